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
NEAR_LOCK = math.radians(20)
LOCKED = math.radians(5)

LOST = 1e-4
"""Nearer lock than this, the weak axis is called lost."""


class Margin(enum.Enum):
    FREE = "free"
    NEAR = "near lock"
    LOCKED = "locked"

    @classmethod
    def at(cls, distance: float) -> "Margin":
        if distance <= LOCKED + 1e-9:
            return cls.LOCKED
        return cls.NEAR if distance <= NEAR_LOCK + 1e-9 else cls.FREE


def chain(axes: Iterable[int], angles: Iterable[float]) -> list[Floats]:
    """world_from_ring for nested rings, outermost first. The last is the body's attitude."""
    frames = [np.eye(3)]
    for axis, angle in zip(axes, angles, strict=True):
        frames.append(frames[-1] @ matrix.about(axis, angle))
    return frames[1:]


def axles(angles: Floats, order: Order) -> Floats:
    """J, whose columns are the axles of the three angles in world space, so that ω = J θ̇."""
    frames = chain(order.ring_axes, angles[list(order.rings)])
    return np.column_stack([frames[order.rings[n]][:, order.axes[n]] for n in range(3)])


@cache
def lock_planes(order: Order) -> Floats:
    """(4, 4): two pairs of rows, whose products with q have the sums of squares 1 + c and 1 − c, up to a factor.

    c is the cosine between the outer and inner axles. Sums of squares are exact near zero, where c itself is not.
    """
    outer, middle, inner = order.ring_axes
    w, a, b, c = np.eye(4)[[0, 1 + outer, 1 + middle, 4 - outer - middle]]
    if outer == inner:
        return np.array([w, a, b, c])
    b = b if (outer - inner) % 3 == 1 else -b
    return np.array([w + b, a + c, w - b, a - c])


def distance_from_planes(q: Floats, planes: Floats) -> Floats:
    """`lock_distance` for q of shape (..., n, 4), where each stack of n may have an order of its own."""
    squares = planes @ q.swapaxes(-1, -2)
    squares *= squares
    plus, minus = squares[..., 0, :] + squares[..., 1, :], squares[..., 2, :] + squares[..., 3, :]
    distance: Floats = 2 * np.arctan(np.sqrt(np.minimum(plus, minus) / np.maximum(plus, minus)))
    return distance


def lock_distance(q: Floats, order: Order) -> Floats:
    """The angle between the outer and inner axles as lines: 0 at lock, π/2 at best."""
    return distance_from_planes(q.reshape(-1, 4), lock_planes(order)).reshape(q.shape[:-1])


def weak_direction(angles: Floats, order: Order) -> Floats:
    """The world axis that the outer and middle rings cannot turn about, and at lock no ring can."""
    jacobian = axles(angles, order)
    return quat.cross(jacobian[:, order.rings[0]], jacobian[:, 1])


def ring_rates(angles: Floats, order: Order, spin: Floats) -> Floats:
    """The rates θ̇ that give the world angular velocity `spin`.

    At exact lock a spin with any part along the weak direction needs infinite rates of the outer and
    inner rings; any other spin is shared between the two equally.
    """
    jacobian = axles(angles, order)
    if abs(matrix.determinant(jacobian)) > 1e-12:
        return np.linalg.solve(jacobian, spin).astype(np.float64)
    rates: Floats = np.linalg.pinv(jacobian, rcond=1e-9) @ spin
    if abs(weak_direction(angles, order) @ spin) > 1e-9 * quat.norm(spin):
        rates[[0, 2]] = np.inf
    return rates


def lock_sign(angles: Floats, order: Order) -> int:
    """s such that at the nearest lock only (first angle + s · third angle) matters."""
    jacobian = axles(angles, order)
    return 1 if jacobian[:, 0] @ jacobian[:, 2] > 0 else -1


def nearest_lock(angles: Floats, order: Order) -> Floats:
    """The same angles with the middle one moved to the nearest value that locks."""
    offset = 0.0 if order.repeats else math.pi / 2
    middle = offset + math.pi * math.floor((angles[1] - offset) / math.pi + 0.5)
    return np.array([angles[0], middle, angles[2]])
