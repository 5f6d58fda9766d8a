"""Reads and writes every kind of file that the program supports."""
