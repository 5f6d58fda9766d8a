"""Gimbal Lab. `interpolate` and the curve it returns are public; every submodule is internal."""

from viewer.motion.interpolation import interpolate

__all__ = ["interpolate"]
