"""Lessons: reading their files, running them, checking their tasks, drafting new ones, and writing handouts."""
