"""What a scene, a track and a mesh are."""
