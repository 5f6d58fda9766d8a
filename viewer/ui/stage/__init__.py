"""The 3D views, and what is written over them."""
