"""One attitude in every representation at once, each holding what the others would forget."""

from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order


@dataclass(frozen=True, eq=False)
class Pose:
    quaternion: Floats
    angles: Floats
    """The ring angles in the scene's order, in any turn and on either branch."""
    axis: Floats
    """As typed, so not always of unit length."""
    angle: float

    @classmethod
    def of(cls, q: Floats, angles: Floats, fallback_axis: Floats = quat.BASIS[2]) -> "Pose":
        axis, angle = quat.to_axis_angle(q, fallback_axis)
        return cls(q, angles, axis, float(angle))

    @property
    def unit_axis(self) -> Floats:
        return quat.safe_unit(self.axis) if self.axis.any() else quat.to_axis_angle(self.quaternion)[0]

    def with_angles(self, angles: Floats, order: Order) -> "Pose":
        return Pose.of(euler.to_quaternion(angles, order), angles, self.unit_axis)

    def with_quaternion(self, q: Floats, order: Order) -> "Pose":
        """The rings follow on the nearest branch."""
        return Pose.of(q, euler.nearest(q, order, self.angles), self.unit_axis)

    def with_axis_angle(self, axis: Floats, angle: float, order: Order) -> "Pose":
        q = quat.from_axis_angle(quat.safe_unit(axis), angle)
        return Pose(q, euler.nearest(q, order, self.angles), axis, angle)

    def in_order(self, old: Order, new: Order) -> "Pose":
        angles = self.angles[::-1] if new == old.twin else euler.from_quaternion(self.quaternion, new)
        return Pose(self.quaternion, self.angles if new == old else angles, self.axis, self.angle)


def with_component(pose: Pose, index: int, value: float, pinned: tuple[int, ...] = ()) -> Floats:
    """A unit quaternion with one component set, the others scaled to make room.

    `pinned` components, newest last, keep their values as long as there is room, so that four typed
    one after another all stay as typed.
    """
    q = pose.quaternion.copy()
    q[index] = value
    held = [*(n for n in pinned if n != index), index]
    while len(held) > 1 and ((size := quat.norm(q[held])) > 1 + 2e-3 or (len(held) == 4 and size < 1 - 2e-3)):
        held.pop(0)
    free = np.isin(np.arange(4), held, invert=True)
    fallback = quat.pure(pose.unit_axis) if index == 0 else quat.IDENTITY
    for direction in np.array([q, fallback, np.ones(4)]) * free:
        if quat.norm(direction) > 1e-12:
            room = np.sqrt(max(1 - float(q[held] @ q[held]), 0))
            return quat.unit(q * ~free + room * quat.unit(direction))
    return quat.unit(q)
