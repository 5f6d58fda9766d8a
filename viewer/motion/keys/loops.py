"""Loops: tracks whose curve continues smoothly from the last key into the first."""

import enum

import numpy as np

from viewer.motion.keys.keyframes import Keys
from viewer.rotation import quaternion as quat

_MIN_LOOP_KEYS = 3
_EXACT_GAP_RADIANS = 1e-12
_MAX_GAP_RADIANS = 2.5e-4
"""A whole turn that is typed as 6.283 is out by less than this."""
_MAX_GAP_FRACTION = 1e-3
"""Ends that are further apart than this fraction of the largest movement are slow motion, and not rounding."""


class Loop(enum.StrEnum):
    """A track's loop setting."""

    OFF = "off"
    ON = "on"
    FOUND = "found"
    """Detected: the keys ended where they began when they were read. F-curves ignore this, as Blender's do."""


def is_closed(keys: Keys) -> bool:
    """Return whether there are three or more keys, and the last has the same pose as the first up to rounding."""
    if len(keys) < _MIN_LOOP_KEYS:
        return False
    gap = quat.distance(keys.quaternions[0], keys.quaternions[-1])
    if gap > _MAX_GAP_RADIANS:
        return False
    if gap <= _EXACT_GAP_RADIANS or keys.turns.any() or keys.follows_angles.any():
        return True
    largest_angle_range = np.radians(np.ptp(keys.degrees, axis=0)).max()
    return bool(gap <= _MAX_GAP_FRACTION * max(keys.step_angles.max(), largest_angle_range))


def detect_loop(keys: Keys) -> Loop:
    """Return `Loop.FOUND` if the keys end in the pose that they begin in, and otherwise `Loop.OFF`."""
    return Loop.FOUND if is_closed(keys) else Loop.OFF
