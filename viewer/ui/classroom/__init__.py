"""The screens and controls for lessons and for presenting."""
