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
"""The entry in `Keys.orders` of a key that was authored as a quaternion, and not as Euler angles."""

MIN_LOG_KEYS = 50
"""A track with at least this many keys is treated as a recorded log, and not as keys placed by hand."""

SAME_TIME_SECONDS = 1e-9
"""Two times that are no further apart than this are the same time."""

# The bits of `Keys.shapes`.
EASE_IN = 1
"""The motion slows to rest as it arrives at the key."""
EASE_OUT = 2
"""The motion starts from rest as it leaves the key."""
LINEAR = 4
"""The span after the key is interpolated linearly, whatever the method."""
HELD = 8
"""The span after the key stands still, and then jumps to the next key."""

# The rows of one key's entry in `Keys.handles`.
ANGLE_CHANNELS = slice(0, 3)
QUATERNION_CHANNELS = slice(3, 7)
LENGTH_ROW = 7
HANDLE_ROW_COUNT = 8

_DEGREE_DECIMALS = 11


@dataclass(frozen=True, eq=False)
class Keys:
    """A sequence of n keyframes at increasing times, with one array for each attribute.

    The arrays are never changed in place once the keys are in use.
    """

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
    follows_angles: Bools
    """(n,) whether the route to the next key follows the authored Euler angles, and not the shortest turn."""
    tangents: Floats
    """(n, 2, 4) glTF in and out tangents, or (n, 0, 4) when there are none."""
    shapes: NDArray[np.int8]
    """(n,) the bits `EASE_IN`, `EASE_OUT`, `LINEAR` and `HELD` of each key."""
    handles: Floats
    """(n, 8, 3) F-curve handles, or (n, 0, 3) when all are automatic.

    Each of the seven channels has a row: the slope into the key, the slope out of it, and 1 if the handle is broken,
    which means that the two are set separately. Slopes are per second, and NaN where automatic. The angle channels
    are in degrees and in the key's own order. The eighth row starts with the length of the four quaternion
    components before they are normalised.
    """

    @classmethod
    def from_quaternions(cls, times: ArrayLike, quaternions: ArrayLike) -> "Keys":
        """Make keys from times and unit quaternions, with no added turns, easing or handles. Nothing is checked."""
        key_times = np.asarray(times, dtype=float)
        count = len(key_times)
        return cls(
            times=key_times,
            quaternions=np.asarray(quaternions, dtype=float).reshape(count, 4),
            degrees=np.zeros((count, 3)),
            orders=np.full(count, AS_QUATERNION, dtype=np.int8),
            turns=np.zeros(count, dtype=np.int16),
            follows_angles=np.zeros(count, dtype=bool),
            tangents=np.zeros((count, 0, 4)),
            shapes=np.zeros(count, dtype=np.int8),
            handles=np.zeros((count, 0, 3)),
        )

    @classmethod
    def from_degrees(cls, times: ArrayLike, degrees: ArrayLike, order: Order) -> "Keys":
        """Make keys that are authored as Euler angles, given in degrees."""
        angles = np.asarray(degrees, dtype=float).reshape(-1, 3)
        keys = cls.from_quaternions(times, euler.to_quaternion(np.radians(angles), order))
        keys.degrees[:] = angles
        keys.orders[:] = ORDERS.index(order)
        return keys

    @classmethod
    def from_angles(cls, times: ArrayLike, angles: Floats, order: Order) -> "Keys":
        """Make keys that are authored as Euler angles, given in radians.

        The degrees are rounded, so that 30° is stored as 30 and not as 29.999999999999996.
        """
        # Adding zero turns −0 into 0.
        return cls.from_degrees(times, np.round(np.degrees(angles), _DEGREE_DECIMALS) + 0.0, order)

    @classmethod
    def concatenate(cls, *parts: "Keys") -> "Keys":
        """Join several sequences of keys end to end. Their times are not changed or checked."""
        names = [field.name for field in fields(cls) if field.name != "degrees"]
        columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
        # A log's angles are nearly all unused, and zeros that are never written take neither time nor memory.
        degrees = np.zeros((len(columns["times"]), 3))
        degrees[np.flatnonzero(columns["orders"] != AS_QUATERNION)] = np.concatenate(
            [part.degrees[np.flatnonzero(part.orders != AS_QUATERNION)] for part in parts]
        )
        return cls(degrees=degrees, **columns)

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, rows: Any) -> "Keys":
        """Return the keys picked by a slice, a mask or a list of indices."""
        return Keys(*(column[rows] for column in self.columns))

    def __eq__(self, other: object) -> bool:
        """Compare every column by value. The NaNs that mark automatic handles count as equal."""
        if not isinstance(other, Keys):
            return NotImplemented
        if self is other:
            return True
        if len(self) != len(other) or self._checksum != other._checksum:
            return False
        pairs = zip(self.columns, other.columns, strict=True)
        return all(np.array_equal(a, b, equal_nan=a.ndim == 3) for a, b in pairs)

    @cached_property
    def _checksum(self) -> int:
        """A quick sum of the bits of the times and w components, which tells most long tracks apart.

        It leaves out the sign bits, since −0 equals 0.
        """
        return sum(int(column.view(np.uint64).sum()) for column in (self.times, self.quaternions[:, 0])) % 2**63

    def __hash__(self) -> int:
        return self._checksum

    @property
    def columns(self) -> list[NDArray[Any]]:
        """All the arrays, in the order of the fields."""
        return [getattr(self, field.name) for field in fields(self)]

    @property
    def start(self) -> float:
        """The time of the first key, or 0 if there are no keys."""
        return float(self.times[0]) if len(self) else 0.0

    @property
    def end(self) -> float:
        """The time of the last key, or 0 if there are no keys."""
        return float(self.times[-1]) if len(self) else 0.0

    @cached_property
    def step_angles(self) -> Floats:
        """The angle of the shortest turn from each key to the next, shape (n − 1,)."""
        return quat.step_angles(self.quaternions)

    @property
    def has_tangents(self) -> bool:
        """Whether the keys have glTF CUBICSPLINE tangents."""
        return bool(self.tangents.size)

    @property
    def full_handles(self) -> Floats:
        """A new copy of the handles, of shape (n, 8, 3) even when all are automatic."""
        return self.handles.copy() if self.handles.size else np.full((len(self), HANDLE_ROW_COUNT, 3), np.nan)

    def with_handles(self, handles: Floats) -> "Keys":
        """Return the keys with these handles, which are stored as an empty array if all are automatic."""
        return replace(self, handles=handles[:, :0] if np.isnan(handles).all() else handles)

    def angle_slopes(self, order: Order) -> Floats:
        """Return the slopes of the Euler angles' handles into and out of each key: (n, 3, 2), in radians a second.

        They are NaN where automatic, and for a key that was not authored in `order` or its reversed equivalent.
        """
        slopes = np.radians(self.full_handles[:, ANGLE_CHANNELS, :2])
        is_reversed = self.orders == ORDERS.index(order.reversed_equivalent)
        slopes = np.where(is_reversed[:, None, None], slopes[:, ::-1], slopes)
        _, is_authored = self.authored_angles(order)
        return np.where(is_authored[:, None, None], slopes, np.nan)

    def authored_angles(self, order: Order) -> tuple[Floats, Bools]:
        """Return the stored Euler angles in radians, (n, 3), and a mask of the keys for which they are valid.

        They are valid for the keys that were authored in `order` or its reversed equivalent.
        """
        is_reversed = self.orders == ORDERS.index(order.reversed_equivalent)
        degrees = np.where(is_reversed[:, None], self.degrees[:, ::-1], self.degrees)
        return np.radians(degrees), is_reversed | (self.orders == ORDERS.index(order))

    def index_at(self, time: float, tolerance: float = SAME_TIME_SECONDS) -> int | None:
        """Return the index of the key nearest to `time`, or None if no key is within `tolerance` seconds."""
        next_row = int(np.searchsorted(self.times, time))
        candidates = [row for row in (next_row - 1, next_row) if 0 <= row < len(self)]
        if not candidates:
            return None
        nearest = min(candidates, key=lambda row: abs(self.times[row] - time))
        return nearest if abs(self.times[nearest] - time) <= tolerance else None


NO_KEYS = Keys.from_quaternions([], [])
