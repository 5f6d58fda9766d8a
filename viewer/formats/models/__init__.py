"""Triangle meshes: the built-in models, and users' own."""
