"""F-curves, as Blender plays them by default: a cubic for each channel, with handles a third of the way along.

Automatic handles are flat at both ends and at every extreme. The others take the least acceleration that is
possible without overshoot, which makes it continuous wherever that limit is not reached.
"""

import numpy as np

from viewer.arrays import Floats
from viewer.motion.methods.hermite import cubic_segments, monotone_slope_limits, normalised_segments
from viewer.motion.methods.knots import Knots, Segments

REACH = 24
"""How many knots beyond a segment affect it. A key's influence falls about fourfold at each key that it passes."""

_MAX_SWEEPS = 60
_RELATIVE_TOLERANCE = 1e-13
_IN = 0
_OUT = 1
"""The indices of the slopes into and out of a knot."""


def _fixed_slopes(values: Floats, knots: Knots) -> Floats:
    """Return the slopes into and out of each knot that handles or easing set: (n, channels, 2), NaN if automatic."""
    fixed = np.full((*values.shape, 2), np.nan) if knots.slopes is None else knots.slopes.copy()
    fixed[:-1, :, _OUT][knots.ease_out_scales == 0] = 0
    fixed[1:, :, _IN][knots.ease_in_scales == 0] = 0
    return fixed


def _automatic_slopes(values: Floats, durations: Floats, fixed: Floats) -> Floats:
    """Return the slope that each knot takes if its handle is automatic, shape (n, channels). It is 0 at both ends.

    The slopes m solve the cubic spline's equations, each clamped to the range that cannot overshoot:

        mₖ + (a mₖ₋₁ + b mₖ₊₁) / 2 = 3 (a dₖ₋₁ + b dₖ) / 2,  with a = hₖ / (hₖ₋₁ + hₖ) and b = 1 − a.

    d and h are each segment's mean slope and duration. A neighbour's `fixed` slope is used where it is not NaN.
    """
    slopes = np.zeros_like(values)
    if len(values) <= 2:
        return slopes
    h = durations[:, None]
    d = np.diff(values, axis=0) / h
    signed_limits = np.sign(d[1:]) * monotone_slope_limits(d)
    low, high = np.minimum(signed_limits, 0), np.maximum(signed_limits, 0)
    a = h[1:] / (h[:-1] + h[1:])
    b = h[:-1] / (h[:-1] + h[1:])
    right_side = 1.5 * (a * d[:-1] + b * d[1:])
    fixed_before, fixed_after = fixed[:-2, :, _OUT], fixed[2:, :, _IN]
    is_automatic_before, is_automatic_after = np.isnan(fixed_before), np.isnan(fixed_after)

    # Projected Gauss-Seidel, on every other key at once. A sweep quarters the error.
    for _ in range(_MAX_SWEEPS):
        largest_change = 0.0
        for parity in (0, 1):
            rows = slice(parity, None, 2)
            before = np.where(is_automatic_before[rows], slopes[:-2][rows], fixed_before[rows])
            after = np.where(is_automatic_after[rows], slopes[2:][rows], fixed_after[rows])
            updated = np.clip(right_side[rows] - (a[rows] * before + b[rows] * after) / 2, low[rows], high[rows])
            largest_change = max(largest_change, float(np.abs(updated - slopes[1:-1][rows]).max(initial=0)))
            slopes[1:-1][rows] = updated
        if largest_change <= _RELATIVE_TOLERANCE * np.abs(right_side).max():
            break
    return slopes


def segment_slopes(values: Floats, knots: Knots) -> tuple[Floats, Floats]:
    """Return the F-curves' slopes, per second, at the start and at the end of each segment through `values`."""
    fixed = _fixed_slopes(values, knots)
    automatic = _automatic_slopes(values, knots.durations, fixed)
    slopes = np.where(np.isnan(fixed), automatic[..., None], fixed)
    return slopes[:-1, :, _OUT], slopes[1:, :, _IN]


def channel_values(knots: Knots) -> Floats:
    """Return the values that the F-curves pass through: the Euler angles, or else the quaternion components."""
    if knots.angles is not None:
        return knots.angles
    if knots.lengths is None:
        return knots.quaternions
    return knots.quaternions * knots.lengths[:, None]


def build_channels(knots: Knots) -> Segments:
    """Return segments with an F-curve for each channel: three Euler angles, or four components not yet normalised."""
    values = channel_values(knots)
    leaving, arriving = segment_slopes(values, knots)
    return cubic_segments(values, leaving, arriving, knots.durations)


def build_quaternions(knots: Knots) -> Segments:
    """Return segments that give unit quaternions, by normalising the F-curves of the four components."""
    return normalised_segments(build_channels(knots), knots)
