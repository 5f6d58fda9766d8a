"""The angular velocity at each key, in its body axes, shared by the two segments that meet there."""

from collections.abc import Callable

import numpy as np

from viewer.arrays import Floats
from viewer.motion.knots import Knots
from viewer.rotation import quaternion as quat


def _tamed(velocity: Floats, step: Floats, duration: Floats) -> Floats:
    """The largest λ ≤ 1 with |λ ω h − step| ≤ π.

    A quick short segment beside a long one would otherwise throw the long one's control points past
    the antipode, where slerp changes sides. Evenly timed keys never reach this bound.
    """
    reach = velocity * duration[:, None]
    a, b, c = quat.dot(reach, reach), quat.dot(reach, step), quat.dot(step, step) - np.pi**2
    root = (b + np.sqrt(np.maximum(b * b - a * c, 0))) / np.maximum(a, quat.TINY)
    return np.where(quat.norm(reach - step) > np.pi + 1e-9, root, 1.0)


def key_velocities(knots: Knots, mean: Callable[[Floats, Floats], Floats]) -> tuple[Floats, Floats]:
    """On leaving and on arriving, for each segment. `mean` averages a key's two steps, scaled to one duration."""
    steps, durations = knots.steps, knots.durations
    rates = steps / durations[:, None]
    common = np.minimum(durations[:-1], durations[1:])[:, None]
    inner = mean(rates[:-1] * common, rates[1:] * common) / common
    scale = np.minimum(_tamed(inner, steps[:-1], durations[:-1]), _tamed(inner, steps[1:], durations[1:]))
    velocities = np.concatenate([rates[:1], inner * scale[:, None], rates[-1:]])
    velocities *= knots.freedom[:, None]
    return velocities[:-1] * knots.uneased[0][:, None], velocities[1:] * knots.uneased[1][:, None]
