"""What a method interpolates: the keys, made ready once so that every method treats them alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER, Order

Segments = Callable[[Ints, Floats], Floats]
"""Values at fractions s of segments i. It must carry on smoothly a little outside 0 ≤ s ≤ 1."""

SAME_POSE = 1e-12
"""Keys closer than this many radians are equal."""


@dataclass(frozen=True)
class Knots:
    """At least two times, with quaternions whose signs already choose each segment's way."""

    times: Floats
    quaternions: Floats
    angles: Floats | None = None
    order: Order = DEFAULT_ORDER
    tangents: Floats | None = None

    @cached_property
    def durations(self) -> Floats:
        return np.diff(self.times)

    @cached_property
    def steps(self) -> Floats:
        """Each segment's rotation vector. It is the same in the body axes of both its keys."""
        return quat.to_rotvec(quat.relative(self.quaternions[:-1], self.quaternions[1:]))

    @cached_property
    def holds(self) -> Bools:
        """The segments between equal keys."""
        return quat.norm(self.steps) < SAME_POSE

    @cached_property
    def rests(self) -> Bools:
        """The keys at either end of a hold."""
        return np.pad(self.holds, (0, 1)) | np.pad(self.holds, (1, 0))

    def repeated(self, extra: int) -> "Knots":
        """A closed loop, continued for `extra` knots before its start and after its end."""
        count = len(self.times) - 1
        laps, index = np.divmod(np.arange(-extra, count + 1 + extra), count)
        sign = 1.0 if self.quaternions[0] @ self.quaternions[-1] > 0 else -1.0
        angles = self.angles
        times = self.times[index] + laps * (self.times[-1] - self.times[0])
        times[extra + count] = self.times[-1]
        return replace(
            self,
            times=times,
            quaternions=self.quaternions[index] * (sign ** np.abs(laps))[:, None],
            angles=None if angles is None else angles[index] + laps[:, None] * (angles[-1] - angles[0]),
        )


class Table:
    """Terms worked out once for each segment, stored by column so that looking them up is quick."""

    def __init__(self, *terms: Floats) -> None:
        self._columns = [np.ascontiguousarray(term.T) for term in terms]

    def __getitem__(self, segments: Ints) -> list[Floats]:
        return [column.take(segments, axis=-1, mode="clip").T for column in self._columns]
