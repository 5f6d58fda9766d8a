"""Keys, interpolation and the analysis of a motion."""
