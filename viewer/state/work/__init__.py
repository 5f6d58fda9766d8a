"""Caches of derived values, and jobs that do slow work on other threads."""
