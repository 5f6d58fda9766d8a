"""One attitude in every representation at once, each holding what the others would forget."""

import math
from dataclasses import dataclass, replace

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
    by_angles: bool | None = None
    """Whether it was set through its angles or as a quaternion; None if it was not set by hand."""

    @classmethod
    def of(cls, q: Floats, angles: Floats, fallback_axis: Floats = quat.BASIS[2]) -> "Pose":
        axis, angle = quat.to_axis_angle(q, fallback_axis)
        return cls(q, angles, axis, float(angle))

    @property
    def unit_axis(self) -> Floats:
        return quat.safe_unit(self.axis) if self.axis.any() else quat.to_axis_angle(self.quaternion)[0]

    def _nearest_turn(self, q: Floats) -> tuple[Floats, float]:
        """The axis and angle of q that are nearest to these, in any whole turn that keeps q's sign."""
        axis, angle = quat.to_axis_angle(q, self.unit_axis)
        along = float(axis @ self.unit_axis) * self.angle
        turn = float(angle) + 4 * math.pi * round((along - float(angle)) / (4 * math.pi))
        return (axis, turn) if turn * self.angle >= 0 else (-axis, -turn)

    def with_angles(self, angles: Floats, order: Order) -> "Pose":
        """The quaternion's sign carries on from this pose's."""
        sign = math.copysign(1, euler.to_quaternion(self.angles, order) @ self.quaternion)
        q = sign * euler.to_quaternion(angles, order)
        return Pose(q, angles, *self._nearest_turn(q), by_angles=True)

    def with_quaternion(self, q: Floats, order: Order) -> "Pose":
        """The rings follow on the nearest branch."""
        return Pose(q, euler.nearest(q, order, self.angles), *self._nearest_turn(q), by_angles=False)

    def with_axis_angle(self, axis: Floats, angle: float, order: Order) -> "Pose":
        q = quat.from_axis_angle(quat.safe_unit(axis), angle)
        return Pose(q, euler.nearest(q, order, self.angles), axis, angle, by_angles=False)

    def in_order(self, old: Order, new: Order) -> "Pose":
        angles = self.angles[::-1] if new == old.twin else euler.from_quaternion(self.quaternion, new)
        return self if new == old else replace(self, angles=angles)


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
