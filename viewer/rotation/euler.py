"""Euler angles in all 24 orders: arrays of shape (..., 3), in radians, in the order named."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import BLOCK, Bools, Floats
from viewer.errors import unknown
from viewer.rotation import quaternion as quat

_EXACT_LOCK = 1e-13
"""Nearer the pole than this, how the turn is shared by the outer angles is rounding noise."""


@dataclass(frozen=True)
class Order:
    """Three axes (0, 1, 2 for X, Y, Z), which move with the body if `intrinsic` and otherwise stay fixed."""

    axes: tuple[int, int, int]
    intrinsic: bool = True

    @property
    def letters(self) -> str:
        return "".join("XYZ"[axis] for axis in self.axes)

    @property
    def kind(self) -> str:
        return "intrinsic" if self.intrinsic else "extrinsic"

    @property
    def name(self) -> str:
        """As on the command line: intrinsic-zyx."""
        return f"{self.kind}-{self.letters.lower()}"

    @property
    def title(self) -> str:
        return f"{self.kind} {'-'.join(self.letters)}"

    @property
    def repeats(self) -> bool:
        """Whether the first axis returns, as in Z-X-Z."""
        return self.axes[0] == self.axes[2]

    @property
    def rings(self) -> tuple[int, int, int]:
        """Which of the three angles turns the outer, the middle and the inner ring."""
        return (0, 1, 2) if self.intrinsic else (2, 1, 0)

    @property
    def ring_axes(self) -> tuple[int, int, int]:
        """The axes from the outer ring to the inner one."""
        return self.axes if self.intrinsic else self.axes[::-1]

    @property
    def twin(self) -> "Order":
        """The same mechanism named from its other end: extrinsic X-Y-Z for intrinsic Z-Y-X."""
        return Order(self.axes[::-1], not self.intrinsic)


_TRIPLES = [(i, j, k) for i, j, k in product((2, 1, 0), repeat=3) if i != j != k]
SEQUENCES = tuple(sorted((Order(axes) for axes in _TRIPLES), key=lambda order: order.repeats))
ORDERS = SEQUENCES + tuple(Order(order.axes, intrinsic=False) for order in SEQUENCES)
DEFAULT_ORDER = Order((2, 1, 0))
ORDER_NAMES = {order.name: order for order in ORDERS}


def order_named(name: str) -> Order:
    if name.lower() not in ORDER_NAMES:
        listing = "intrinsic- or extrinsic- followed by " + ", ".join(o.letters.lower() for o in SEQUENCES)
        raise unknown("order", name, ORDER_NAMES, listing)
    return ORDER_NAMES[name.lower()]


def wrap(angles: Floats) -> Floats:
    """Into [−π, π]."""
    return angles - 2 * np.pi * np.rint(angles / (2 * np.pi))


def to_quaternion(angles: Floats, order: Order) -> Floats:
    """The product of the three axis quaternions. Its sign follows the angles continuously."""
    (c1, s1), (c2, s2), (c3, s3) = ((np.cos(half := angles[..., ring] / 2), np.sin(half)) for ring in order.rings)
    i, j, k = order.ring_axes
    w, v = c1 * c2, {i: s1 * c2, j: c1 * s2, 3 - i - j: s1 * s2 if (j - i) % 3 == 1 else -s1 * s2}
    m, n = (k + 1) % 3, (k + 2) % 3
    w, v = w * c3 - v[k] * s3, {k: v[k] * c3 + w * s3, m: v[m] * c3 + v[n] * s3, n: v[n] * c3 - v[m] * s3}
    return quat.pack(w, v[0], v[1], v[2])


def _extract(q: Floats, order: Order, third: ArrayLike) -> tuple[Floats, Bools]:
    """The angles and where they are locked, by the method of Bernardes and Viollet (2022)."""
    i, j, _ = order.ring_axes[::-1]
    k = 3 - i - j
    parity = (i - j) * (j - k) * (k - i) // 2
    a, b, c, d = q[..., 0], q[..., i + 1], q[..., j + 1], q[..., k + 1] * parity
    if not order.repeats:
        a, b, c, d = a - c, b + d, c + a, d - b
    near, far = np.sqrt(a * a + b * b), np.sqrt(c * c + d * d)
    middle = 2 * np.arctan2(far, near) - (0 if order.repeats else np.pi / 2)
    half_sum, half_difference = np.arctan2(b, a), np.arctan2(d, c)

    sign = 1 if order.repeats else parity
    locked = np.minimum(near, far) < _EXACT_LOCK
    if locked.any():
        # One of the two half angles is unknown: choose it so that the third angle comes out as asked.
        wanted = np.asarray(third, dtype=float)
        if order.intrinsic:
            new_sum, new_difference = wanted + half_difference, half_sum - wanted
        else:
            new_sum, new_difference = sign * wanted - half_difference, sign * wanted - half_sum
        half_sum = np.where(near < _EXACT_LOCK, new_sum, half_sum)
        half_difference = np.where(far < _EXACT_LOCK, new_difference, half_difference)
    inner, outer = wrap(half_sum - half_difference), wrap(sign * (half_sum + half_difference))
    return (quat.pack(outer, middle, inner) if order.intrinsic else quat.pack(inner, middle, outer)), locked


def from_quaternion(q: Floats, order: Order) -> Floats:
    """The principal angles: the middle one in [−π/2, π/2], or [0, π] when the first axis repeats.

    At exact lock only the sum or difference of the other two is known, and the third is put at zero.
    """
    return _extract(q, order, 0.0)[0]


def other_branch(angles: Floats, order: Order) -> Floats:
    """The second set of angles for the same pose."""
    middle = -angles[..., 1] if order.repeats else np.pi - angles[..., 1]
    return quat.pack(angles[..., 0] + np.pi, middle, angles[..., 2] + np.pi)


def nearest(q: Floats, order: Order, reference: Floats) -> Floats:
    """The angles for q that are nearest to `reference`, on either branch and in any whole turn."""
    principal, _ = _extract(q, order, reference[..., 2])
    one, other = wrap(principal - reference), wrap(other_branch(principal, order) - reference)
    keep = quat.dot(one, one) <= quat.dot(other, other) + 1e-9
    return reference + np.where(keep[..., None], one, other)


def along_path(q: Floats, order: Order, start: Floats | None = None) -> Floats:
    """Angles for a path of shape (n, 4), each nearest to the one before, the first nearest to `start`."""
    pieces = []
    for first in range(0, len(q), BLOCK):
        pieces.append(_along_block(q[first : first + BLOCK], order, start))
        start = pieces[-1][-1]
    return np.concatenate(pieces) if pieces else np.empty((0, 3))


def _along_block(q: Floats, order: Order, start: Floats | None) -> Floats:
    if start is not None:
        q = np.concatenate([to_quaternion(start, order)[None], q])
    angles, locked = _extract(q, order, 0.0)
    if start is not None:
        angles[0], locked[0] = start, False
    if locked.any() and not locked.all():
        known = np.maximum.accumulate(np.where(locked, np.argmin(locked), np.arange(len(q))))
        angles[locked] = _extract(q[locked], order, angles[known[locked], 2])[0]

    other = other_branch(angles, order)
    stay, switch = wrap(angles[1:] - angles[:-1]), wrap(other[1:] - angles[:-1])
    switches = quat.dot(switch, switch) + 1e-9 < quat.dot(stay, stay)
    on_other = np.concatenate([[False], np.logical_xor.accumulate(switches)])
    angles[on_other] = other[on_other]
    angles[1:] -= 2 * np.pi * np.cumsum(np.rint(np.diff(angles, axis=0) / (2 * np.pi)), axis=0)
    return angles if start is None else angles[1:]
