"""The tangents of squad and Bézier splines: one angular velocity at each knot, shared by its two segments."""

from collections.abc import Callable

import numpy as np

from viewer.arrays import Floats
from viewer.motion.methods.knots import Knots
from viewer.rotation import quaternion as quat

_HALF_TURN_TOLERANCE_RADIANS = 1e-9


def _max_velocity_scale(velocity: Floats, rotvec: Floats, duration: Floats) -> Floats:
    """Return the largest factor λ ≤ 1 on a key's velocity ω for which |λ ω h − r| ≤ π.

    r and h are the rotation vector and duration of a segment beside the key. Without this limit, a quick short segment
    would throw a long neighbour's control points past the antipode, where slerp changes sides. Evenly timed keys never
    reach the limit.
    """
    extrapolated = velocity * duration[:, None]
    # λ is the larger root of a λ² − 2b λ + c = 0.
    a = quat.dot(extrapolated, extrapolated)
    b = quat.dot(extrapolated, rotvec)
    c = quat.dot(rotvec, rotvec) - np.pi**2
    root = (b + np.sqrt(np.maximum(b * b - a * c, 0))) / np.maximum(a, quat.TINY)
    return np.where(quat.norm(extrapolated - rotvec) > np.pi + _HALF_TURN_TOLERANCE_RADIANS, root, 1.0)


def segment_end_velocities(knots: Knots, average: Callable[[Floats, Floats], Floats]) -> tuple[Floats, Floats]:
    """Return the angular velocities, in the body frame, at the start and at the end of each segment.

    `average` combines the rotation vectors before and after a knot, once both are scaled to the same duration. The
    first and last knots take their segment's mean velocity. Velocities are zero where a key eases or a hold is next.
    """
    rotvecs, durations = knots.rotvecs, knots.durations
    mean_velocities = rotvecs / durations[:, None]
    shorter_duration = np.minimum(durations[:-1], durations[1:])[:, None]
    inner = average(mean_velocities[:-1] * shorter_duration, mean_velocities[1:] * shorter_duration) / shorter_duration
    scale = np.minimum(
        _max_velocity_scale(inner, rotvecs[:-1], durations[:-1]), _max_velocity_scale(inner, rotvecs[1:], durations[1:])
    )
    velocities = np.concatenate([mean_velocities[:1], inner * scale[:, None], mean_velocities[-1:]])
    velocities *= knots.velocity_scales[:, None]
    return velocities[:-1] * knots.ease_out_scales[:, None], velocities[1:] * knots.ease_in_scales[:, None]
