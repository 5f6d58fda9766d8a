"""Where a spline goes far outside its keys, as it does in a moving hold or between stamps that come in bursts."""

from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats, Ints, in_blocks
from viewer.motion.curve import Curve
from viewer.motion.keys import Keys
from viewer.motion.methods import Method
from viewer.rotation import quaternion as quat

_LEAST = np.radians(2)
_ROUGHLY, _FINELY = np.array([0.3, 0.7]), np.linspace(0, 1, 41)[1:-1]


class Stray(NamedTuple):
    key: int
    """The one that its span starts from."""
    time: float
    angle: float


def _excess(keys: Keys, curve: Curve, spans: Ints, shares: Floats) -> Floats:
    """Half of what going by way of the curve adds to the direct turn. On one axis, that is the overshoot."""
    starts, ends = keys.quaternions[spans, None], keys.quaternions[spans + 1, None]
    poses = curve(keys.times[spans, None] + (keys.times[spans + 1] - keys.times[spans])[:, None] * shares)
    return (quat.distance(starts, poses) + quat.distance(poses, ends) - quat.distance(starts, ends)) / 2


def of(keys: Keys, method: Method, curve: Curve) -> list[Stray]:
    """The spans that stray by more than they turn. Methods that cannot overshoot by themselves have none."""
    if method.continuity < 1 or method.is_euler or method.has_handles or len(keys) < 3:
        return []
    spans = np.flatnonzero((keys.turns[:-1] == 0) & ~keys.follows[:-1])
    allowed = np.maximum(keys.steps, _LEAST)
    roughly = in_blocks(lambda part: _excess(keys, curve, spans[part], _ROUGHLY).max(axis=1), len(spans))
    spans = spans[roughly > allowed[spans] / 2]
    excess = in_blocks(lambda part: _excess(keys, curve, spans[part], _FINELY), len(spans), len(_FINELY))
    times = keys.times[spans] + np.diff(keys.times)[spans] * _FINELY[excess.argmax(axis=1)]
    rows = zip(spans.tolist(), times.tolist(), excess.max(axis=1).tolist(), strict=True)
    return [Stray(*row) for row in rows if row[2] > allowed[row[0]]]
