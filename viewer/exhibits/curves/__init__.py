"""Exhibits about interpolation between keys."""
