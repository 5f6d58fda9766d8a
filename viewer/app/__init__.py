"""The window, its input and frame loop, and off-screen drawing. This is the only layer that uses pyglet."""
