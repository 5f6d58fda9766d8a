"""The window, its input and frame loop, and drawing without one. The only layer that uses pyglet."""
