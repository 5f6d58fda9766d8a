"""Finding where a spline swings far outside its keys, as in a moving hold or between times that come in bursts."""

from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats, Ints, compute_in_blocks
from viewer.motion.curve import Curve
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import Method
from viewer.rotation import quaternion as quat

_MIN_OVERSHOOT_RADIANS = np.radians(2)
_COARSE_FRACTIONS = np.array([0.3, 0.7])
_FINE_FRACTIONS = np.linspace(0, 1, 41)[1:-1]


class Overshoot(NamedTuple):
    """A span in which the curve swings far outside its two keys."""

    key: int
    """The index of the key that the span starts from."""
    time: float
    """When the overshoot is largest."""
    angle: float
    """The size of the overshoot, in radians."""


def _overshoot_angles(keys: Keys, curve: Curve, spans: Ints, fractions: Floats) -> Floats:
    """Return how far the curve is outside the keys of each span at each fraction, with shape (spans, fractions).

    The measure is (d(q₀, q) + d(q, q₁) − d(q₀, q₁)) / 2: half of what going by way of q adds to the direct turn. About
    a single axis, that is the angle by which q overshoots.
    """
    q0, q1 = keys.quaternions[spans, None], keys.quaternions[spans + 1, None]
    durations = keys.times[spans + 1] - keys.times[spans]
    q = curve(keys.times[spans, None] + durations[:, None] * fractions)
    return (quat.distance(q0, q) + quat.distance(q, q1) - quat.distance(q0, q1)) / 2


def find_overshoots(keys: Keys, method: Method, curve: Curve) -> list[Overshoot]:
    """Return the spans that overshoot by more than they turn, and by more than 2°.

    Spans that have added turns or follow their Euler angles are skipped. Only quaternion splines without handles are
    checked: any other method gives an empty list.
    """
    can_overshoot = method.is_spline and not method.is_euler and not method.has_handles
    if not can_overshoot or len(keys) < 3:
        return []
    allowed = np.maximum(keys.step_angles, _MIN_OVERSHOOT_RADIANS)
    spans = np.flatnonzero((keys.turns[:-1] == 0) & ~keys.follows_angles[:-1])
    coarse_angles = compute_in_blocks(
        lambda rows: _overshoot_angles(keys, curve, spans[rows], _COARSE_FRACTIONS).max(axis=1), len(spans)
    )
    suspects = spans[coarse_angles > allowed[spans] / 2]
    angles = compute_in_blocks(
        lambda rows: _overshoot_angles(keys, curve, suspects[rows], _FINE_FRACTIONS),
        len(suspects),
        len(_FINE_FRACTIONS),
    )
    peak_times = keys.times[suspects] + np.diff(keys.times)[suspects] * _FINE_FRACTIONS[angles.argmax(axis=1)]
    peaks = zip(suspects.tolist(), peak_times.tolist(), angles.max(axis=1).tolist(), strict=True)
    return [Overshoot(span, time, angle) for span, time, angle in peaks if angle > allowed[span]]
