"""Keyframes as they were authored, held in arrays so that a million cost little."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.arrays import Bools, Floats
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order

AS_QUATERNION = -1

EASE_IN, EASE_OUT, LINEAR, HELD = 1, 2, 4, 8
"""The bits of a key's shape. The last two are of the span that follows it."""

ANGLE_CHANNELS, QUATERNION_CHANNELS, LENGTH = slice(0, 3), slice(3, 7), 7
"""The rows of a key's handles."""


@dataclass(frozen=True, eq=False)
class Keys:
    """n keys at increasing times. The arrays are never changed in place."""

    times: Floats
    """(n,) seconds."""
    quaternions: Floats
    """(n, 4) of unit length, with their authored signs."""
    degrees: Floats
    """(n, 3) authored Euler angles. Degrees, so that what was typed is saved to the last digit."""
    orders: NDArray[np.int8]
    """(n,) the index in `ORDERS` of each key's angles, or `AS_QUATERNION`."""
    turns: NDArray[np.int16]
    """(n,) whole turns added on the way to the next key; −1 is the long way round."""
    follows: Bools
    """(n,) whether the way to the next key follows the authored angles."""
    tangents: Floats
    """(n, 2, 4) glTF in and out tangents, or (n, 0, 4) when there are none."""
    shapes: NDArray[np.int8]
    """(n,) how each key eases, and how the span after it is played."""
    handles: Floats
    """(n, 8, 3), or (n, 0, 3) when all are automatic.

    For each F-curve channel: its slopes a second into and out of the key, which are NaN where automatic, and 1 if
    the two are set apart. The angles' are in degrees and in the key's own order. The last row starts with the
    length of the four components before they are normalised.
    """

    @classmethod
    def from_quaternions(cls, times: ArrayLike, quaternions: ArrayLike) -> "Keys":
        stamps = np.asarray(times, dtype=float)
        n = len(stamps)
        return cls(
            stamps,
            np.asarray(quaternions, dtype=float).reshape(n, 4),
            np.zeros((n, 3)),
            np.full(n, AS_QUATERNION, dtype=np.int8),
            np.zeros(n, dtype=np.int16),
            np.zeros(n, dtype=bool),
            np.zeros((n, 0, 4)),
            np.zeros(n, dtype=np.int8),
            np.zeros((n, 0, 3)),
        )

    @classmethod
    def from_degrees(cls, times: ArrayLike, degrees: ArrayLike, order: Order) -> "Keys":
        angles = np.asarray(degrees, dtype=float).reshape(-1, 3)
        keys = cls.from_quaternions(times, euler.to_quaternion(np.radians(angles), order))
        keys.degrees[:], keys.orders[:] = angles, ORDERS.index(order)
        return keys

    @classmethod
    def from_angles(cls, times: ArrayLike, angles: Floats, order: Order) -> "Keys":
        """From radians, rounded so that 30° is stored as 30 and not 29.999999999999996."""
        return cls.from_degrees(times, np.round(np.degrees(angles), 11) + 0.0, order)

    @classmethod
    def joined(cls, *runs: "Keys") -> "Keys":
        """A log's angles are nearly all unused, and zeros that are never written take neither time nor memory."""
        names = [field.name for field in fields(cls) if field.name != "degrees"]
        columns = {name: np.concatenate([getattr(run, name) for run in runs]) for name in names}
        degrees = np.zeros((len(columns["times"]), 3))
        degrees[np.flatnonzero(columns["orders"] != AS_QUATERNION)] = np.concatenate(
            [run.degrees[np.flatnonzero(run.orders != AS_QUATERNION)] for run in runs]
        )
        return cls(degrees=degrees, **columns)

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: Any) -> "Keys":
        """The keys picked by a slice, a mask or a list of indices."""
        return Keys(*(column[rows] for column in self.columns))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Keys):
            return NotImplemented
        if self is other or len(self) != len(other) or self._checksum != other._checksum:
            return self is other
        pairs = zip(self.columns, other.columns, strict=True)
        return all(np.array_equal(a, b, equal_nan=a.ndim == 3) for a, b in pairs)

    @cached_property
    def _checksum(self) -> int:
        """Tells most long keys apart at once. It leaves out the sign bits, since −0 equals 0."""
        return sum(int(column.view(np.uint64).sum()) for column in (self.times, self.quaternions[:, 0])) % 2**63

    def __hash__(self) -> int:
        return self._checksum

    @property
    def columns(self) -> list[NDArray[Any]]:
        return [getattr(self, field.name) for field in fields(self)]

    @property
    def start(self) -> float:
        return float(self.times[0]) if len(self) else 0.0

    @property
    def end(self) -> float:
        return float(self.times[-1]) if len(self) else 0.0

    @cached_property
    def steps(self) -> Floats:
        """The angle of the shortest turn from each key to the next."""
        return quat.steps(self.quaternions)

    @property
    def has_tangents(self) -> bool:
        return bool(self.tangents.size)

    @property
    def every_handle(self) -> Floats:
        """A copy at full size."""
        return self.handles.copy() if self.handles.size else np.full((len(self), 8, 3), np.nan)

    def with_handles(self, handles: Floats) -> "Keys":
        return replace(self, handles=handles[:, :0] if np.isnan(handles).all() else handles)

    def angle_slopes(self, order: Order) -> Floats:
        """(n, 3, 2) in radians a second. Those of a key in another order are automatic."""
        slopes = np.radians(self.every_handle[:, ANGLE_CHANNELS, :2])
        slopes = np.where((self.orders == ORDERS.index(order.twin))[:, None, None], slopes[:, ::-1], slopes)
        return np.where(self.authored_angles(order)[1][:, None, None], slopes, np.nan)

    def authored_angles(self, order: Order) -> tuple[Floats, Bools]:
        """The angles in `order`, in radians, and which keys were authored that way."""
        twin = self.orders == ORDERS.index(order.twin)
        degrees = np.where(twin[:, None], self.degrees[:, ::-1], self.degrees)
        return np.radians(degrees), twin | (self.orders == ORDERS.index(order))

    def index_at(self, time: float, tolerance: float = 1e-9) -> int | None:
        """The key at this time, if there is one."""
        after = int(np.searchsorted(self.times, time))
        near = [i for i in (after - 1, after) if 0 <= i < len(self)]
        best = min(near, key=lambda i: abs(self.times[i] - time), default=None)
        return best if best is not None and abs(self.times[best] - time) <= tolerance else None


NO_KEYS = Keys.from_quaternions([], [])
