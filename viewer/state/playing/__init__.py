"""What changes with time: the playhead, and short animations."""
