"""Euler angles in all 24 orders: arrays of shape (..., 3), in radians, in the order named."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import BLOCK_ROWS, Bools, Floats
from viewer.errors import unknown
from viewer.rotation import quaternion as quat

EXACT_LOCK_TOLERANCE = 1e-13
"""Nearer the pole than this, rounding noise decides how the first and third angles share the turn."""
_BRANCH_TIE_TOLERANCE = 1e-9
"""In square radians. The other branch is taken only if it is nearer by more than this."""


@dataclass(frozen=True)
class Order:
    """An Euler order: three axes (0, 1, 2 for X, Y, Z), which move with the body if `intrinsic` or else are fixed."""

    axes: tuple[int, int, int]
    intrinsic: bool = True

    @property
    def letters(self) -> str:
        """The axes as capital letters, such as "ZYX"."""
        return "".join("XYZ"[axis] for axis in self.axes)

    @property
    def kind(self) -> str:
        """The word "intrinsic" or "extrinsic"."""
        return "intrinsic" if self.intrinsic else "extrinsic"

    @property
    def name(self) -> str:
        """The name used in commands and files, such as "intrinsic-zyx"."""
        return f"{self.kind}-{self.letters.lower()}"

    @property
    def title(self) -> str:
        """The name shown to the user, such as "intrinsic Z-Y-X"."""
        return f"{self.kind} {'-'.join(self.letters)}"

    @property
    def repeats_axis(self) -> bool:
        """Whether the third axis is the same as the first, as in Z-X-Z."""
        return self.axes[0] == self.axes[2]

    @property
    def ring_angle_indices(self) -> tuple[int, int, int]:
        """The indices of the angles that turn the outer, the middle and the inner ring."""
        return (0, 1, 2) if self.intrinsic else (2, 1, 0)

    @property
    def ring_axes(self) -> tuple[int, int, int]:
        """The axes from the outer ring to the inner one."""
        return self.axes if self.intrinsic else self.axes[::-1]

    @property
    def reversed_equivalent(self) -> "Order":
        """The order that gives the same rotation from the angles reversed: extrinsic X-Y-Z for intrinsic Z-Y-X."""
        return Order(self.axes[::-1], not self.intrinsic)


_AXIS_TRIPLES = [(i, j, k) for i, j, k in product((2, 1, 0), repeat=3) if i != j and j != k]
SEQUENCES = tuple(sorted((Order(axes) for axes in _AXIS_TRIPLES), key=lambda order: order.repeats_axis))
"""The twelve intrinsic orders: first the six with three different axes, then the six that repeat one."""
ORDERS = SEQUENCES + tuple(Order(order.axes, intrinsic=False) for order in SEQUENCES)
DEFAULT_ORDER = Order((2, 1, 0))
ORDER_NAMES = {order.name: order for order in ORDERS}


def order_named(name: str) -> Order:
    """Return the order with a name such as "intrinsic-zyx", in any letter case. Raise `InputError` if unknown."""
    if name.lower() not in ORDER_NAMES:
        listing = "intrinsic- or extrinsic- followed by " + ", ".join(order.letters.lower() for order in SEQUENCES)
        raise unknown("order", name, ORDER_NAMES, listing)
    return ORDER_NAMES[name.lower()]


def wrap(angles: Floats) -> Floats:
    """Return the angles wrapped into [−π, π]."""
    return angles - 2 * np.pi * np.rint(angles / (2 * np.pi))


def to_quaternion(angles: Floats, order: Order) -> Floats:
    """Return the quaternion for Euler angles. Its sign follows the angles continuously.

    It is the product (c₁ + s₁ eᵢ)(c₂ + s₂ eⱼ)(c₃ + s₃ eₖ) from the outer ring in, where c and s are the cosines and
    sines of the half angles.
    """
    half_angles = [angles[..., index] / 2 for index in order.ring_angle_indices]
    c1, c2, c3 = (np.cos(half) for half in half_angles)
    s1, s2, s3 = (np.sin(half) for half in half_angles)
    i, j, k = order.ring_axes

    # The product of the first two factors is [w, v], with v indexed by axis.
    is_cyclic = (j - i) % 3 == 1
    w = c1 * c2
    v = {i: s1 * c2, j: c1 * s2, 3 - i - j: s1 * s2 if is_cyclic else -s1 * s2}

    m, n = (k + 1) % 3, (k + 2) % 3
    vector = {k: v[k] * c3 + w * s3, m: v[m] * c3 + v[n] * s3, n: v[n] * c3 - v[m] * s3}
    return quat.pack(w * c3 - v[k] * s3, vector[0], vector[1], vector[2])


def _extract_angles(q: Floats, order: Order, third_at_lock: ArrayLike) -> tuple[Floats, Bools]:
    """Return the principal Euler angles of q, and a mask of the poses that are at exact gimbal lock.

    A locked pose gets `third_at_lock` as its third angle. The method and its letters are those of Bernardes and
    Viollet (2022).
    """
    i, j, _ = order.ring_axes[::-1]
    k = 3 - i - j
    parity = (i - j) * (j - k) * (k - i) // 2
    a, b, c, d = q[..., 0], q[..., i + 1], q[..., j + 1], q[..., k + 1] * parity
    if not order.repeats_axis:
        a, b, c, d = a - c, b + d, c + a, d - b
    length_ab, length_cd = np.sqrt(a * a + b * b), np.sqrt(c * c + d * d)
    middle = 2 * np.arctan2(length_cd, length_ab) - (0 if order.repeats_axis else np.pi / 2)
    half_sum, half_difference = np.arctan2(b, a), np.arctan2(d, c)

    sign = 1 if order.repeats_axis else parity
    is_locked = np.minimum(length_ab, length_cd) < EXACT_LOCK_TOLERANCE
    if is_locked.any():
        # One of the two half angles is unknown: choose it so that the third angle comes out as asked.
        third = np.asarray(third_at_lock, dtype=float)
        if order.intrinsic:
            chosen_sum, chosen_difference = third + half_difference, half_sum - third
        else:
            chosen_sum, chosen_difference = sign * third - half_difference, sign * third - half_sum
        half_sum = np.where(length_ab < EXACT_LOCK_TOLERANCE, chosen_sum, half_sum)
        half_difference = np.where(length_cd < EXACT_LOCK_TOLERANCE, chosen_difference, half_difference)

    inner = wrap(half_sum - half_difference)
    outer = wrap(sign * (half_sum + half_difference))
    angles = quat.pack(outer, middle, inner) if order.intrinsic else quat.pack(inner, middle, outer)
    return angles, is_locked


def from_quaternion(q: Floats, order: Order) -> Floats:
    """Return the principal Euler angles of q: the middle one is in [−π/2, π/2], or [0, π] if the first axis repeats.

    At exact lock only the sum or difference of the other two is known, and the third is set to zero.
    """
    angles, _ = _extract_angles(q, order, third_at_lock=0.0)
    return angles


def other_branch(angles: Floats, order: Order) -> Floats:
    """Return the second set of Euler angles that gives the same pose. The result is not wrapped."""
    middle = -angles[..., 1] if order.repeats_axis else np.pi - angles[..., 1]
    return quat.pack(angles[..., 0] + np.pi, middle, angles[..., 2] + np.pi)


def nearest_angles(q: Floats, order: Order, reference: Floats) -> Floats:
    """Return the Euler angles of q that are nearest to `reference`, on either branch and with any whole turns."""
    principal, _ = _extract_angles(q, order, third_at_lock=reference[..., 2])
    to_principal = wrap(principal - reference)
    to_other = wrap(other_branch(principal, order) - reference)
    is_principal_nearer = quat.dot(to_principal, to_principal) <= quat.dot(to_other, to_other) + _BRANCH_TIE_TOLERANCE
    return reference + np.where(is_principal_nearer[..., None], to_principal, to_other)


def continuous_angles(q: Floats, order: Order, start: Floats | None = None) -> Floats:
    """Return Euler angles without flips or wraps for a sequence of poses of shape (n, 4).

    Each pose gets the angles nearest to those of the pose before. The first gets those nearest to `start`, or else
    its principal angles.
    """
    blocks = []
    for first in range(0, len(q), BLOCK_ROWS):
        block = _continuous_block(q[first : first + BLOCK_ROWS], order, start)
        blocks.append(block)
        start = block[-1]
    return np.concatenate(blocks) if blocks else np.empty((0, 3))


def _continuous_block(q: Floats, order: Order, start: Floats | None) -> Floats:
    """Return Euler angles without flips or wraps for one block of poses, continuing from the angles `start`."""
    if start is not None:
        q = np.concatenate([to_quaternion(start, order)[None], q])
    angles, is_locked = _extract_angles(q, order, third_at_lock=0.0)
    if start is not None:
        angles[0] = start
        is_locked[0] = False
    if is_locked.any() and not is_locked.all():
        # A locked pose keeps the third angle of the last free pose before it, or else of the first free pose.
        first_free_row = np.argmin(is_locked)
        free_rows = np.maximum.accumulate(np.where(is_locked, first_free_row, np.arange(len(q))))
        angles[is_locked], _ = _extract_angles(q[is_locked], order, third_at_lock=angles[free_rows[is_locked], 2])

    other = other_branch(angles, order)
    same_step = wrap(angles[1:] - angles[:-1])
    other_step = wrap(other[1:] - angles[:-1])
    switches_branch = quat.dot(other_step, other_step) + _BRANCH_TIE_TOLERANCE < quat.dot(same_step, same_step)
    is_on_other = np.concatenate([[False], np.logical_xor.accumulate(switches_branch)])
    angles[is_on_other] = other[is_on_other]

    whole_turns = np.cumsum(np.rint(np.diff(angles, axis=0) / (2 * np.pi)), axis=0)
    angles[1:] -= 2 * np.pi * whole_turns
    return angles if start is None else angles[1:]
