"""A rotation as a function of time."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Bools, Floats, Ints, compute_in_blocks
from viewer.errors import InputError
from viewer.motion.methods.knots import Segments
from viewer.rotation import quaternion as quat

# The steps of the finite differences, as fractions of a segment.
_VELOCITY_STEP = 1e-5
_ACCELERATION_STEP = 2e-4
_MIN_SECOND_DIFFERENCE = 4e-15
"""A smaller second difference is rounding, which a short segment would magnify until it showed in a plot."""


class Curve:
    """An interpolated rotation. Calling it and `angular_velocity` are public; the rest is internal."""

    def __init__(
        self, times: Floats, segments: Segments, angles: Segments | None = None, held: Bools | None = None
    ) -> None:
        self.times = times
        """The times of the knots."""
        self.segments = segments
        """The function that gives the quaternions at fractions s of segments i."""
        self.angles = angles
        """The same for the Euler angles, if the method interpolates those and not a quaternion."""
        self.durations = np.diff(times) if len(times) > 1 else np.ones(1)
        """The duration of each segment. A curve with one knot has one dummy segment."""
        self.held = np.zeros(len(self.durations), dtype=bool) if held is None else held
        """A mask of the segments that stand still, and then jump to their end."""

    def __call__(self, t: ArrayLike) -> Floats:
        """Return unit quaternions w, x, y, z of shape (..., 4) at times t, clamped to the first and last key."""
        return self.sample(self.segments, t, 4)

    def angular_velocity(self, t: ArrayLike) -> Floats:
        """Return the angular velocity at times t, in radians a second in the world frame, with shape (..., 3).

        At a key it is the velocity on leaving (on arriving, at the last key). Outside the keys it is zero.
        """
        velocity = self.sample(self.velocities, t, 3)
        times = np.asarray(t, dtype=float)
        velocity[(times < self.times[0]) | (times > self.times[-1])] = 0
        return velocity

    def locate(self, times: Floats) -> tuple[Ints, Floats]:
        """Return the index of the segment that holds each time, and the fraction of that segment. Times are clamped."""
        clamped = np.clip(times, self.times[0], self.times[-1])
        segment = np.searchsorted(self.times[1:-1], clamped, side="right")
        return segment, (clamped - self.times[segment]) / self.durations[segment]

    def is_held_at(self, times: Floats) -> Bools:
        """Return whether each time lies in a held segment."""
        segment, _ = self.locate(times)
        return self.held[segment]

    def sample(self, values: Segments, t: ArrayLike, width: int) -> Floats:
        """Evaluate `values`, a function of segments and fractions, at times t. The result has shape (..., width).

        Times are clamped to the first and last knot. A time that is NaN raises `InputError`.
        """
        times = np.asarray(t, dtype=float)
        if np.isnan(times).any():
            raise InputError("sample-time-nan", "Cannot sample the curve at a time that is NaN.")
        flat_times = times.reshape(-1)
        result = compute_in_blocks(lambda rows: values(*self.locate(flat_times[rows])), len(flat_times), width)
        return result.reshape(*times.shape, width)

    # Both derivatives are central differences of one segment's own formula, so they stay one-sided
    # and true at the keys, where the curve may have a corner.

    def velocities(self, i: Ints, s: Floats) -> Floats:
        """Return the world angular velocity ω = 2 q̇ q̄ at fractions s of segments i, in radians a second."""
        before, after = self.segments(i, s - _VELOCITY_STEP), self.segments(i, s + _VELOCITY_STEP)
        difference = quat.multiply(after - before, quat.conjugate(before))[:, 1:]
        difference[self.held[i]] = 0
        return difference / (_VELOCITY_STEP * self.durations[i])[:, None]

    def accelerations(self, i: Ints, s: Floats) -> Floats:
        """Return the world angular acceleration ω̇, the vector part of 2 q̈ q̄, at fractions s of segments i."""
        q = self.segments(i, s)
        before, after = self.segments(i, s - _ACCELERATION_STEP), self.segments(i, s + _ACCELERATION_STEP)
        second_difference = quat.multiply(before + after - 2 * q, quat.conjugate(q))[:, 1:]
        second_difference[(quat.norm(second_difference) < _MIN_SECOND_DIFFERENCE) | self.held[i]] = 0
        return 2 * second_difference / ((_ACCELERATION_STEP * self.durations[i]) ** 2)[:, None]
