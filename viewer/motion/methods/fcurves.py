"""F-curves, as Blender plays them by default: a cubic for each channel, with handles a third of the way along.

Automatic handles are flat at both ends and at every extreme. The others take the least acceleration that is
possible without overshoot, which makes it continuous wherever that limit is not reached.
"""

import numpy as np

from viewer.arrays import Floats
from viewer.motion.knots import Knots, Segments
from viewer.motion.methods.hermite import cubics, normalised

REACH = 24
"""A key's pull falls by a factor of about four at each key that it passes."""

_MOST_SWEEPS = 60


def slopes(values: Floats, knots: Knots) -> tuple[Floats, Floats]:
    """Each segment's, on leaving and on arriving."""
    h = knots.durations[:, None]
    chords = np.diff(values, axis=0) / h
    # A handle that stays within its neighbour's value has at most three times the chord's slope.
    most = (
        3 * np.sign(chords[1:]) * np.minimum(np.abs(chords[:-1]), np.abs(chords[1:])) * (chords[:-1] * chords[1:] > 0)
    )
    low, high = np.minimum(most, 0), np.maximum(most, 0)
    given = np.full((*values.shape, 2), np.nan) if knots.slopes is None else knots.slopes.copy()
    given[:-1, :, 1][knots.uneased[0] == 0], given[1:, :, 0][knots.uneased[1] == 0] = 0, 0
    is_free, fixed, free = np.isnan(given), np.nan_to_num(given), np.zeros_like(values)
    before, after = h[1:] / (h[:-1] + h[1:]), h[:-1] / (h[:-1] + h[1:])
    load = 1.5 * (before * chords[:-1] + after * chords[1:])
    # Projected Gauss-Seidel on the natural spline's equations, every other key at once. A sweep quarters the error.
    for _ in range(_MOST_SWEEPS if len(values) > 2 else 0):
        change = 0.0
        for first in (0, 1):
            rows, inner = slice(first, None, 2), slice(first + 1, -1, 2)
            left = np.where(is_free[:-2, :, 1][rows], free[:-2][rows], fixed[:-2, :, 1][rows])
            right = np.where(is_free[2:, :, 0][rows], free[2:][rows], fixed[2:, :, 0][rows])
            new = np.clip(load[rows] - (before[rows] * left + after[rows] * right) / 2, low[rows], high[rows])
            change, free[inner] = max(change, float(np.abs(new - free[inner]).max(initial=0))), new
        if change <= 1e-13 * np.abs(load).max():
            break
    both = np.where(is_free, free[..., None], fixed)
    return both[:-1, :, 1], both[1:, :, 0]


def channels(knots: Knots) -> Floats:
    if knots.angles is not None:
        return knots.angles
    return knots.quaternions if knots.lengths is None else knots.quaternions * knots.lengths[:, None]


def of_channels(knots: Knots) -> Segments:
    values = channels(knots)
    return cubics(values, *slopes(values, knots), knots.durations)


def of_quaternions(knots: Knots) -> Segments:
    return normalised(of_channels(knots), knots)
