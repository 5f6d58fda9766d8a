"""A rotation as a function of time."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Bools, Floats, Ints, in_blocks
from viewer.errors import InputError
from viewer.motion.knots import Segments
from viewer.rotation import quaternion as quat

_VELOCITY_STEP = 1e-5
_ACCELERATION_STEP = 2e-4


class Curve:
    """An interpolated rotation. Calling it and `angular_velocity` are public; the rest is internal."""

    def __init__(
        self, times: Floats, segments: Segments, angles: Segments | None = None, held: Bools | None = None
    ) -> None:
        self.times = times
        self.segments = segments
        self.angles = angles
        """The ring angles, when the method moves those and not a quaternion."""
        self.durations = np.diff(times) if len(times) > 1 else np.ones(1)
        self.held = np.zeros(len(self.durations), dtype=bool) if held is None else held
        """The segments that stand still, and then jump to their end."""

    def __call__(self, t: ArrayLike) -> Floats:
        """Unit quaternions w, x, y, z of shape (..., 4) at times t, clamped to the first and last key."""
        return self.sample(self.segments, t, 4)

    def angular_velocity(self, t: ArrayLike) -> Floats:
        """Radians a second in the world frame, shape (..., 3).

        At a key it is the velocity on leaving (on arriving, at the last). Outside the keys it is zero.
        """
        velocity = self.sample(self.velocities, t, 3)
        times = np.asarray(t, dtype=float)
        velocity[(times < self.times[0]) | (times > self.times[-1])] = 0
        return velocity

    def locate(self, times: Floats) -> tuple[Ints, Floats]:
        """The segment that holds each time, and the fraction of it gone."""
        clamped = np.clip(times, self.times[0], self.times[-1])
        segment = np.searchsorted(self.times[1:-1], clamped, side="right")
        return segment, (clamped - self.times[segment]) / self.durations[segment]

    def sample(self, values: Segments, t: ArrayLike, width: int) -> Floats:
        times = np.asarray(t, dtype=float)
        if np.isnan(times).any():
            raise InputError("A time to sample at is NaN.")
        flat = times.reshape(-1)
        out = in_blocks(lambda part: values(*self.locate(flat[part])), len(flat), width)
        return out.reshape(*times.shape, width)

    # Both derivatives are central differences of one segment's own formula, so they stay one-sided
    # and true at the keys, where the curve may have a corner.

    def velocities(self, i: Ints, s: Floats) -> Floats:
        """ω = 2 q̇ q̄."""
        before, after = self.segments(i, s - _VELOCITY_STEP), self.segments(i, s + _VELOCITY_STEP)
        turn = quat.multiply(after - before, quat.conjugate(before))[:, 1:]
        turn[self.held[i]] = 0
        return turn / (_VELOCITY_STEP * self.durations[i])[:, None]

    def accelerations(self, i: Ints, s: Floats) -> Floats:
        """ω̇ is the vector part of 2 q̈ q̄."""
        here = self.segments(i, s)
        bend = self.segments(i, s - _ACCELERATION_STEP) + self.segments(i, s + _ACCELERATION_STEP) - 2 * here
        turn = quat.multiply(bend, quat.conjugate(here))[:, 1:]
        # Below this the second difference is rounding, which a short segment would magnify into a plot.
        turn[(quat.norm(turn) < 4e-15) | self.held[i]] = 0
        return 2 * turn / ((_ACCELERATION_STEP * self.durations[i]) ** 2)[:, None]
