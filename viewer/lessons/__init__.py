"""Reading, running and checking lessons."""
