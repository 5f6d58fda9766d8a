"""Measures of how the Euler drive's path through some keys differs from the quaternion drive's."""

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat

_PATH_STEPS = 600
_SPEED_STEPS = 6000
_MAX_KEYS_TO_MATCH_PATHS = 60
_MAX_COMPARED_SAMPLES = 30_000


class CumulativeAngle:
    """The angle that a motion has turned through since its start, as a function of time."""

    def __init__(self, motion: Motion) -> None:
        self._times = motion.samples.times
        self._angles = np.append(0, np.cumsum(motion.samples.step_angles))
        self.total = float(self._angles[-1])
        """The angle turned over the whole motion, in radians."""

    def angle_at(self, time: float) -> float:
        """Return the angle turned from the start of the motion until `time`, in radians."""
        return float(np.interp(time, self._times, self._angles))


def max_path_deviation(motion: Motion, other: Motion, point: Floats) -> float:
    """Return the furthest that a point of the body gets from the path that it takes in the other motion, as an angle.

    `point` is a unit vector in the body frame. Among many keys the paths cross everywhere, so the two positions are
    then compared at equal times.
    """
    if len(motion.keys) > _MAX_KEYS_TO_MATCH_PATHS:
        times = motion.samples.times[:: len(motion.samples.times) // _MAX_COMPARED_SAMPLES + 1]
        path = quat.rotate(motion.curve(times), point)
        matching_points = quat.rotate(other.curve(times), point)
    else:
        times = np.linspace(motion.keys.start, motion.keys.end, _PATH_STEPS + 1)
        path = quat.rotate(motion.curve(times), point)
        other_path = quat.rotate(other.curve(times), point)
        matching_points = other_path[(path @ other_path.T).argmax(axis=1)]
    return float(quat.vector_angle(path, matching_points).max())


def ring_and_body_speeds(motion: Motion) -> tuple[Floats, Floats, Floats]:
    """Return times along the motion, the speed of its fastest gimbal ring at each, and the body's angular speed."""
    times = np.linspace(motion.keys.start, motion.keys.end, _SPEED_STEPS + 1)
    intervals = np.diff(times)
    poses, angles = motion.evaluate(times)
    ring_speeds = np.abs(np.diff(angles, axis=0)).max(axis=1) / intervals
    body_speeds = quat.step_angles(poses) / intervals
    return times[:-1] + intervals / 2, ring_speeds, body_speeds
