"""Rotations as text: numbers, formulas, the calculator, pasted values and code snippets."""
