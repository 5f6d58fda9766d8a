"""Keyframes and their edits: how keys are stored, routed, looped, changed and resampled."""
