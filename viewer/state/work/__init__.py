"""Work that is kept, or done off the frame loop."""
