"""Whether a curve carries on smoothly from its last key into its first."""

import enum

import numpy as np

from viewer.motion.keys import Keys
from viewer.rotation import quaternion as quat

_ROUNDING = 2.5e-4
"""Radians. A whole turn that is typed as 6.283 is out by less."""
_SHARE = 1e-3
"""Of the largest step. Ends that are further apart than this are slow motion, and not rounding."""


class Loop(enum.StrEnum):
    OFF = "off"
    ON = "on"
    FOUND = "found"
    """The keys ended where they began when they were read. F-curves take no notice, as Blender's do not."""


def is_closed(keys: Keys) -> bool:
    poses = keys.quaternions
    if len(keys) < 3 or (gap := quat.distance(poses[0], poses[-1])) > _ROUNDING:
        return False
    return bool(
        gap <= 1e-12
        or keys.turns.any()
        or keys.follows.any()
        or gap <= _SHARE * max(keys.steps.max(), np.radians(np.ptp(keys.degrees, axis=0)).max())
    )


def found(keys: Keys) -> Loop:
    return Loop.FOUND if is_closed(keys) else Loop.OFF
