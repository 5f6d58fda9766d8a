"""How the Euler drive's way through some keys differs from the quaternion's."""

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat

_MOST_POINTS = 600


class Travel:
    """The angle turned along a motion."""

    def __init__(self, motion: Motion) -> None:
        self._times, self._sums = motion.samples.times, np.append(0, np.cumsum(motion.samples.steps))
        self.total = float(self._sums[-1])

    def by(self, time: float) -> float:
        return float(np.interp(time, self._times, self._sums))


def stray(motion: Motion, other: Motion, point: Floats) -> float:
    """The furthest that a unit point of the body gets from the path that it takes in the other motion, as an angle."""
    if len(motion.keys) > _MOST_POINTS // 10:
        # Among many keys the paths cross everywhere, so only the same moment is a fair match.
        times = motion.samples.times[:: len(motion.samples.times) // (50 * _MOST_POINTS) + 1]
        return float(quat.separation(*(quat.rotate(one.curve(times), point) for one in (motion, other))).max())
    times = np.linspace(motion.keys.start, motion.keys.end, _MOST_POINTS + 1)
    own, others = (quat.rotate(one.curve(times), point) for one in (motion, other))
    return float(quat.separation(own, others[(own @ others.T).argmax(axis=1)]).max())


def speeds(motion: Motion) -> tuple[Floats, Floats, Floats]:
    """Times along the motion, the speed of its fastest ring at each, and the body's own speed."""
    times = np.linspace(motion.keys.start, motion.keys.end, 10 * _MOST_POINTS + 1)
    steps, (poses, angles) = np.diff(times), motion.at(times)
    return (
        times[:-1] + steps / 2,
        np.abs(np.diff(angles, axis=0)).max(axis=1) / steps,
        quat.steps(poses) / steps,
    )
