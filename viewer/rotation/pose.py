"""One orientation in every representation at once, since each holds something that the others lose."""

import math
from dataclasses import dataclass, replace

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

_TYPED_LENGTH_TOLERANCE = 2e-3
"""How far from 1 the length of a quaternion may be through being typed with few decimals."""
_MIN_DIRECTION_LENGTH = 1e-12


@dataclass(frozen=True, eq=False)
class Pose:
    """An orientation as a quaternion with its sign, as Euler angles, and as an axis and angle. Angles are radians."""

    quaternion: Floats
    angles: Floats
    """The Euler angles in the scene's order, with any whole turns and on either branch."""
    axis: Floats
    """The axis as it was typed, so not always of unit length."""
    angle: float
    by_angles: bool | None = None
    """True if the user set the Euler angles, False if the quaternion or the axis and angle, None if nothing."""

    @classmethod
    def from_quaternion_and_angles(cls, q: Floats, angles: Floats, fallback_axis: Floats = quat.BASIS[2]) -> "Pose":
        """Make a pose from a quaternion and its Euler angles. With no rotation, the axis is `fallback_axis`."""
        axis, angle = quat.to_axis_angle(q, fallback_axis)
        return cls(q, angles, axis, float(angle))

    @property
    def unit_axis(self) -> Floats:
        """The axis scaled to length 1, or the quaternion's own axis if the typed one is zero."""
        if self.axis.any():
            return quat.safe_unit(self.axis)
        axis, _ = quat.to_axis_angle(self.quaternion)
        return axis

    def _nearest_axis_angle(self, q: Floats) -> tuple[Floats, float]:
        """Return the axis and angle of q that are nearest to this pose's.

        The angle may gain multiples of 4π, which keep q's sign, and has the same sign as this pose's angle.
        """
        axis, principal_angle = quat.to_axis_angle(q, self.unit_axis)
        current_angle = float(axis @ self.unit_axis) * self.angle
        double_turns = round((current_angle - float(principal_angle)) / (4 * math.pi))
        angle = float(principal_angle) + 4 * math.pi * double_turns
        return (axis, angle) if angle * self.angle >= 0 else (-axis, -angle)

    def with_angles(self, angles: Floats, order: Order) -> "Pose":
        """Return the pose with these Euler angles. The quaternion's sign continues from this pose's."""
        sign = math.copysign(1, euler.to_quaternion(self.angles, order) @ self.quaternion)
        q = sign * euler.to_quaternion(angles, order)
        return Pose(q, angles, *self._nearest_axis_angle(q), by_angles=True)

    def with_quaternion(self, q: Floats, order: Order) -> "Pose":
        """Return the pose with this unit quaternion, and with the Euler angles nearest to this pose's."""
        return Pose(q, euler.nearest_angles(q, order, self.angles), *self._nearest_axis_angle(q), by_angles=False)

    def with_axis_angle(self, axis: Floats, angle: float, order: Order) -> "Pose":
        """Return the pose with this axis and angle, and with the Euler angles nearest to this pose's."""
        q = quat.from_axis_angle(quat.safe_unit(axis), angle)
        return Pose(q, euler.nearest_angles(q, order, self.angles), axis, angle, by_angles=False)

    def with_order(self, old: Order, new: Order) -> "Pose":
        """Return the same pose with its Euler angles converted from the order `old` to the order `new`."""
        if new == old:
            return self
        if new == old.reversed_equivalent:
            return replace(self, angles=self.angles[::-1])
        return replace(self, angles=euler.from_quaternion(self.quaternion, new))


def _leaves_room(q: Floats, fixed: list[int]) -> bool:
    """Return whether a unit quaternion can have the components of q at the indices `fixed`, up to typed rounding."""
    length = quat.norm(q[fixed])
    is_too_long = length > 1 + _TYPED_LENGTH_TOLERANCE
    is_too_short = len(fixed) == 4 and length < 1 - _TYPED_LENGTH_TOLERANCE
    return not (is_too_long or is_too_short)


def quaternion_with_component(pose: Pose, index: int, value: float, pinned: tuple[int, ...] = ()) -> Floats:
    """Return the pose's quaternion with one component set to `value`, and the others scaled to keep unit length.

    The `pinned` components, newest last, keep their values as long as there is room, so that four components typed
    one after another all stay as typed.
    """
    q = pose.quaternion.copy()
    q[index] = value
    fixed = [component for component in pinned if component != index] + [index]
    while len(fixed) > 1 and not _leaves_room(q, fixed):
        fixed.pop(0)

    # The free components keep their proportions. If they are all zero, they grow along the next direction listed.
    is_free = np.isin(np.arange(4), fixed, invert=True)
    fallback = quat.pure(pose.unit_axis) if index == 0 else quat.IDENTITY
    for direction in np.where(is_free, [q, fallback, np.ones(4)], 0.0):
        if quat.norm(direction) > _MIN_DIRECTION_LENGTH:
            free_length = np.sqrt(max(1 - float(q[fixed] @ q[fixed]), 0))
            return quat.unit(q * ~is_free + free_length * quat.unit(direction))
    return quat.unit(q)
