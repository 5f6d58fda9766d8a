"""The built-in example keys."""

import numpy as np

from viewer.motion.keys import Keys
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER

DEMO = Keys.from_quaternions(
    [0, 1, 2, 3], quat.from_axis_angle(quat.BASIS[[2, 2, 1, 0]], np.radians([0, -90, 180, 90]))
)
"""Identity; −90° about z; 180° about y; 90° about x. Two of the steps are exact half turns."""

THROUGH_LOCK = Keys.from_degrees(
    [0, 1.5, 3.5, 5, 6, 7.5],
    [(0, 0, 0), (0, -55, 0), (172, -55, -172), (172, -90, -172), (60, -45, -60), (0, 0, 0)],
    DEFAULT_ORDER,
)
"""A climb over the top that misses the pole by under 3°, so that the rings whip round, then a return through it."""
