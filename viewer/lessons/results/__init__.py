"""Homework: the results of one student, and those of a class as tables."""
