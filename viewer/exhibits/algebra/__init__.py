"""Exhibits about the algebra of rotation."""
