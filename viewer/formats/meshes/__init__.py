"""Reads the user's own mesh files, to be shown as the model."""
