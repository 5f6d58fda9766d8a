"""The 3D views. A view turns the state into a `Picture`, which is plain data, and the painter draws the picture."""
