"""glTF 2.0 and GLB: reading rotation tracks, and writing a model with its motion."""
