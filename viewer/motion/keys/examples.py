"""The built-in example keys."""

import numpy as np

from viewer.motion.keys.keyframes import Keys
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER


def _quaternion_keys(times: list[float], degrees: list[tuple[int, int, int]]) -> Keys:
    """Return keys authored as quaternions, with aligned signs, for triples of yaw, pitch and roll in degrees."""
    return Keys.from_quaternions(times, quat.align_signs(euler.to_quaternion(np.radians(degrees), DEFAULT_ORDER)))


DEMO = Keys.from_quaternions(
    [0, 1, 2, 3], quat.from_axis_angle(quat.BASIS[[2, 2, 1, 0]], np.radians([0, -90, 180, 90]))
)
"""Identity; −90° about z; 180° about y; 90° about x. Two of the steps are exact half turns."""

THROUGH_LOCK = _quaternion_keys(
    [0, 1.5, 3.5, 5, 6, 7.5], [(0, 0, 0), (0, -55, 0), (172, -55, -172), (172, -90, -172), (60, -45, -60), (0, 0, 0)]
)
"""A climb over the top that misses the pole by under 3°, so that the rings spin fast, then a return through it."""

APOLLO = _quaternion_keys([0, 3, 6, 9], [(0, 0, 0), (0, -60, 0), (168, -60, -168), (168, 0, -168)])
"""A pitch over the top at about 20° a second, which misses the pole by about 3.5°."""


SWERVE = Keys.from_degrees([0, 3], [(0, -90, 0), (90, 0, -90)], DEFAULT_ORDER)
"""A plain quarter turn about the axis that is lost at its first key."""

TUMBLE = Keys.from_degrees([0, 3], [(-80, -70, -80), (80, -70, 80)], DEFAULT_ORDER)
"""Two poses 56° apart, whose angles are on different branches."""


EXAMPLES = {"demo": DEMO, "through-lock": THROUGH_LOCK, "apollo": APOLLO, "swerve": SWERVE, "tumble": TUMBLE}
"""The examples, by the names that lessons use."""
