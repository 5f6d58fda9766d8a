"""Methods that move the three Euler angles separately."""

import numpy as np

from viewer.motion.knots import Knots, Segments
from viewer.motion.methods.hermite import cubics


def linear(knots: Knots) -> Segments:
    angles = knots.angles
    assert angles is not None
    return lambda i, s: angles[i] + s[:, None] * (angles[i + 1] - angles[i])


def spline(knots: Knots) -> Segments:
    """Automatic clamped tangents: the slope between a key's neighbours, limited so as never to overshoot.

    A cubic is monotone while its end slopes stay within three times its chord's (Fritsch and Carlson).
    """
    angles, times = knots.angles, knots.times
    assert angles is not None
    chords = np.diff(angles, axis=0) / knots.durations[:, None]
    across = (angles[2:] - angles[:-2]) / (times[2:] - times[:-2])[:, None]
    most = 3 * np.minimum(np.abs(chords[:-1]), np.abs(chords[1:])) * (chords[:-1] * chords[1:] > 0)
    slopes = np.concatenate([chords[:1], np.clip(across, -most, most), chords[-1:]])
    return cubics(
        angles, slopes[:-1] * knots.uneased[0][:, None], slopes[1:] * knots.uneased[1][:, None], knots.durations
    )
