"""The data that the program shows and saves: scenes, tracks, characters, meshes and view settings."""
