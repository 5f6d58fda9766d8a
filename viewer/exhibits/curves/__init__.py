"""Exhibits about getting from key to key."""
