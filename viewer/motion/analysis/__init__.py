"""Measurements of a motion: gimbal lock, flaws, overshoots, ratings, plots and comparisons."""
