"""Reads glTF 2.0 and GLB files as characters or models, and writes both back with their motion."""
