"""The kinematics of a gimbal: where its rings and axles are, and what it loses at lock."""

import enum
import math
from collections.abc import Iterable
from functools import cache

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

# Apollo's guidance software lit its lamp at 70° of middle gimbal angle and gave up at 85°.
NEAR_LOCK_RADIANS = math.radians(20)
LOCKED_RADIANS = math.radians(5)

AXIS_LOST_RADIANS = 1e-4
"""Nearer lock than this, the weak axis is called lost."""

THRESHOLD_TOLERANCE_RADIANS = 1e-9
"""Added to a threshold, so that a pose exactly on it counts as inside whatever the rounding."""

_MIN_INVERTIBLE_DETERMINANT = 1e-12
_NEGLIGIBLE_FRACTION = 1e-9


class LockMargin(enum.Enum):
    """How near a pose is to gimbal lock, in three bands."""

    FREE = "free"
    NEAR = "near lock"
    LOCKED = "locked"

    @classmethod
    def from_distance(cls, distance: float) -> "LockMargin":
        """Classify a lock distance, in radians, as free, near lock or locked."""
        if distance <= LOCKED_RADIANS + THRESHOLD_TOLERANCE_RADIANS:
            return cls.LOCKED
        if distance <= NEAR_LOCK_RADIANS + THRESHOLD_TOLERANCE_RADIANS:
            return cls.NEAR
        return cls.FREE


def ring_frames(axes: Iterable[int], angles: Iterable[float]) -> list[Floats]:
    """Return the world_from_ring matrix of each of some nested rings, outermost first.

    Each ring turns by its angle, in radians, about its axis (0, 1, 2 for X, Y, Z). The last matrix is the body's pose.
    """
    frames = [np.eye(3)]
    for axis, angle in zip(axes, angles, strict=True):
        frames.append(frames[-1] @ matrix.about_axis(axis, angle))
    return frames[1:]


def axle_matrix(angles: Floats, order: Order) -> Floats:
    """Return the 3x3 Jacobian J, whose columns are the world directions of the three angles' axles: ω = J θ̇."""
    frames = ring_frames(order.ring_axes, angles[list(order.ring_angle_indices)])
    return np.column_stack([frames[order.ring_angle_indices[n]][:, order.axes[n]] for n in range(3)])


@cache
def lock_planes(order: Order) -> Floats:
    """Return the 4x4 matrix P from which `lock_distance_from_planes` measures the distance to lock in this order.

    The squares of the first two entries of P q sum to 1 + c, and those of the last two to 1 − c, up to a common
    factor. c is the cosine between the outer and inner axles. The sums are accurate near zero, where 1 ± c worked out
    from c is not.
    """
    outer, middle, inner = order.ring_axes
    w, a, b, c = np.eye(4)[[0, 1 + outer, 1 + middle, 4 - outer - middle]]
    if outer == inner:
        return np.array([w, a, b, c])
    if (outer - inner) % 3 != 1:
        b = -b
    return np.array([w + b, a + c, w - b, a - c])


def lock_distance_from_planes(q: Floats, planes: Floats) -> Floats:
    """Return `lock_distance` for q of shape (..., n, 4), given `lock_planes` of shape (..., 4, 4).

    Each stack of n poses can so have an order of its own. The formula is tan²(d/2) = (1 − |c|) / (1 + |c|).
    """
    squares = planes @ q.swapaxes(-1, -2)
    squares *= squares
    one_plus_cosine = squares[..., 0, :] + squares[..., 1, :]
    one_minus_cosine = squares[..., 2, :] + squares[..., 3, :]
    ratio = np.minimum(one_plus_cosine, one_minus_cosine) / np.maximum(one_plus_cosine, one_minus_cosine)
    distance: Floats = 2 * np.arctan(np.sqrt(ratio))
    return distance


def lock_distance(q: Floats, order: Order) -> Floats:
    """Return how far each pose is from gimbal lock: 0 at lock, and π/2 at best.

    The distance is the angle between the lines of the outer and inner axles.
    """
    return lock_distance_from_planes(q.reshape(-1, 4), lock_planes(order)).reshape(q.shape[:-1])


def weak_direction(angles: Floats, order: Order) -> Floats:
    """Return the world axis that the outer and middle rings cannot turn about. At lock, no ring can."""
    jacobian = axle_matrix(angles, order)
    return quat.cross(jacobian[:, order.ring_angle_indices[0]], jacobian[:, 1])


def ring_rates(angles: Floats, order: Order, angular_velocity: Floats) -> Floats:
    """Return the rates θ̇ of the three Euler angles that give an angular velocity ω in the world frame: J θ̇ = ω.

    At exact lock, an ω with any part along the weak direction needs infinite rates of the outer and inner rings.
    Any other ω is shared equally between those two.
    """
    jacobian = axle_matrix(angles, order)
    if abs(matrix.determinant(jacobian)) > _MIN_INVERTIBLE_DETERMINANT:
        return np.linalg.solve(jacobian, angular_velocity).astype(np.float64)
    rates: Floats = np.linalg.pinv(jacobian, rcond=_NEGLIGIBLE_FRACTION) @ angular_velocity
    if abs(weak_direction(angles, order) @ angular_velocity) > _NEGLIGIBLE_FRACTION * quat.norm(angular_velocity):
        rates[[0, 2]] = np.inf
    return rates


def lock_sign(angles: Floats, order: Order) -> int:
    """Return the sign s, +1 or −1, for which only (first angle + s · third angle) matters at the nearest lock."""
    jacobian = axle_matrix(angles, order)
    return 1 if jacobian[:, 0] @ jacobian[:, 2] > 0 else -1


def nearest_lock(angles: Floats, order: Order) -> Floats:
    """Return the angles with the middle one moved to the nearest value that causes gimbal lock."""
    offset = 0.0 if order.repeats_axis else math.pi / 2
    middle = offset + math.pi * math.floor((angles[1] - offset) / math.pi + 0.5)
    return np.array([angles[0], middle, angles[2]])
