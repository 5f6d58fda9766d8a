"""Euler angles beside a quaternion: on the same keys, on the same stick, and following one motion."""
