"""The 3D views side by side, the mouse in them, and the text drawn over them."""
