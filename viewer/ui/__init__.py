"""The panels. They read the state and issue edits, and hold no maths."""
