"""Exhibits about Euler angles and gimbal lock."""
