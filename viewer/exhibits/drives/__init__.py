"""Exhibits that compare Euler angles with a quaternion: on the same keys, on one joystick, and on one motion."""
