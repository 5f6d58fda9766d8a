"""Methods that interpolate the three Euler angles separately."""

import numpy as np

from viewer.motion.methods.hermite import cubic_segments, monotone_slope_limits
from viewer.motion.methods.knots import Knots, Segments


def linear(knots: Knots) -> Segments:
    """Return segments that interpolate each Euler angle linearly."""
    angles = knots.angles
    assert angles is not None
    return lambda i, s: angles[i] + s[:, None] * (angles[i + 1] - angles[i])


def spline(knots: Knots) -> Segments:
    """Return segments that give each Euler angle a cubic Hermite spline that never overshoots.

    The slope at a key is that of the line between its neighbours, clamped to keep the cubics monotone.
    """
    angles, times = knots.angles, knots.times
    assert angles is not None
    chord_slopes = np.diff(angles, axis=0) / knots.durations[:, None]
    neighbour_slopes = (angles[2:] - angles[:-2]) / (times[2:] - times[:-2])[:, None]
    limits = monotone_slope_limits(chord_slopes)
    slopes = np.concatenate([chord_slopes[:1], np.clip(neighbour_slopes, -limits, limits), chord_slopes[-1:]])
    leaving = slopes[:-1] * knots.ease_out_scales[:, None]
    arriving = slopes[1:] * knots.ease_in_scales[:, None]
    return cubic_segments(angles, leaving, arriving, knots.durations)
