"""What a method interpolates: the keys, made ready once so that every method treats them alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from viewer.arrays import Floats, Ints
from viewer.motion.keys import EASE_IN, EASE_OUT
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER, Order

Segments = Callable[[Ints, Floats], Floats]
"""Values at fractions s of segments i. It must carry on smoothly a little outside 0 ≤ s ≤ 1."""

_GENTLEST = 40.0
"""Beside a segment that is more than this many times slower, a spline slows towards rest."""
_ROUNDING = 1e-5
"""A speed that is this share of its neighbour's is rounding, and counts as none."""


@dataclass(frozen=True)
class Knots:
    """At least two times, with quaternions whose signs already choose each segment's way."""

    times: Floats
    quaternions: Floats
    angles: Floats | None = None
    order: Order = DEFAULT_ORDER
    tangents: Floats | None = None
    shapes: NDArray[np.int8] | None = None
    """Each knot's easing, which the method is to carry out."""
    slopes: Floats | None = None
    """(n, channels, 2): the F-curves' slopes into and out of each knot; NaN where automatic."""
    lengths: Floats | None = None
    """Of the four components that F-curves pass through, where that is not 1."""

    @cached_property
    def durations(self) -> Floats:
        return np.diff(self.times)

    @cached_property
    def steps(self) -> Floats:
        """Each segment's rotation vector. It is the same in the body axes of both its keys."""
        return quat.to_rotvec(quat.relative(self.quaternions[:-1], self.quaternions[1:]))

    @cached_property
    def speeds(self) -> Floats:
        """Each segment's mean."""
        return quat.norm(self.steps) / self.durations

    @cached_property
    def freedom(self) -> Floats:
        """For each knot, from 0 beside a hold to 1: how much of its natural velocity a spline keeps.

        It falls steadily as a segment slows towards a hold, so the curve is continuous in its keys.
        """
        slow, fast = np.minimum(self.speeds[:-1], self.speeds[1:]), np.maximum(self.speeds[:-1], self.speeds[1:])
        inner = np.clip(_GENTLEST * (slow / np.maximum(fast, quat.TINY) - _ROUNDING), 0, 1)
        return np.pad(inner, 1, constant_values=1.0)

    @cached_property
    def uneased(self) -> tuple[Floats, Floats]:
        """For each segment, 0 where it eases out of its first knot and into its last, and otherwise 1."""
        shapes = np.zeros(len(self.times), dtype=np.int8) if self.shapes is None else self.shapes
        return 1.0 * (shapes[:-1] & EASE_OUT == 0), 1.0 * (shapes[1:] & EASE_IN == 0)

    def repeated(self, extra: int) -> "Knots":
        """Continued for `extra` knots before its start and after its end, each lap starting where the last ended."""
        count = len(self.times) - 1
        laps, index = np.divmod(np.arange(-extra, count + 1 + extra), count)
        laps[extra + count], index[extra + count] = 0, count
        sign = 1.0 if self.quaternions[0] @ self.quaternions[-1] > 0 else -1.0
        lap = quat.to_rotvec(sign * quat.multiply(self.quaternions[-1], quat.conjugate(self.quaternions[0])))
        signs = sign ** np.abs(laps)
        poses = quat.multiply(quat.from_rotvec(laps[:, None] * lap), self.quaternions[index]) * signs[:, None]
        angles, shapes = self.angles, self.shapes
        if shapes is not None:
            shapes = shapes.copy()
            shapes[[0, -1]] = shapes[0] & EASE_OUT | shapes[-1] & EASE_IN
        return replace(
            self,
            times=self.times[index] + laps * (self.times[-1] - self.times[0]),
            quaternions=poses,
            angles=None if angles is None else angles[index] + laps[:, None] * (angles[-1] - angles[0]),
            shapes=None if shapes is None else shapes[index],
            slopes=None
            if self.slopes is None
            else self.slopes[index] * (signs if angles is None else signs**2)[:, None, None],
            lengths=None if self.lengths is None else self.lengths[index],
        )


class Table:
    """Terms worked out once for each segment, stored by column so that looking them up is quick."""

    def __init__(self, *terms: Floats) -> None:
        self._columns = [np.ascontiguousarray(term.T) for term in terms]

    def __getitem__(self, segments: Ints) -> list[Floats]:
        return [column.take(segments, axis=-1, mode="clip").T for column in self._columns]
