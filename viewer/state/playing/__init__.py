"""State that changes with time: the playhead, the character's pose, and short demonstration animations."""
