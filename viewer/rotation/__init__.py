"""Quaternions, Euler angles, matrices, gimbal kinematics and conventions."""
