"""Keys as scenes and lessons store them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, TypeVar

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import InputError
from viewer.motion.keys import AS_QUATERNION, Keys
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order, order_named
from viewer.scene.record import Record

T = TypeVar("T")
Number = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]

Four = tuple[Number, Number, Number, Number]


class KeyRecord(Record, frozen=True, omit_defaults=True, gc=False):
    t: Number
    wxyz: Four | None = None
    euler: tuple[Number, Number, Number] | None = None
    order: str | None = None
    turns: Annotated[int, msgspec.Meta(ge=-limits.TURNS.most, le=limits.TURNS.most)] = 0
    follow_angles: bool = False
    tangents: tuple[Four, Four] | None = None


def damaged(place: str, fault: str) -> InputError:
    return InputError(f"It is damaged at {place}: {fault}")


def looked_up(place: str, lookup: Callable[[str], T], name: str) -> T:
    try:
        return lookup(name)
    except InputError as error:
        raise damaged(place, str(error)) from error


def keys_from(records: list[KeyRecord], order: Order, place: str = "keys") -> Keys:
    """Euler keys that name no order of their own are in `order`."""
    limits.ROWS.check(len(records))
    keys = Keys.from_quaternions([r.t for r in records], [r.wxyz or (1, 0, 0, 0) for r in records])
    for row, record in enumerate(records):
        if (record.wxyz is None) == (record.euler is None):
            raise damaged(f"{place}[{row}]", "a key has either wxyz or euler.")
        if record.euler is not None:
            own = looked_up(f"{place}[{row}].order", order_named, record.order) if record.order else order
            keys.degrees[row], keys.orders[row] = record.euler, ORDERS.index(own)
    if (zero := ~keys.quaternions.any(axis=1)).any():
        raise damaged(f"{place}[{zero.argmax()}].wxyz", "a zero quaternion is no rotation.")
    if (early := np.diff(keys.times) < 1e-13).any():
        raise damaged(f"{place}[{early.argmax() + 1}].t", "each key must be later than the one before.")

    # Normalising what is unit already would change last digits, and saving again would show it.
    rough = np.abs(quat.norm(keys.quaternions) - 1) > 1e-14
    keys.quaternions[rough] = quat.safe_unit(keys.quaternions[rough])
    for index in set(keys.orders.tolist()) - {AS_QUATERNION}:
        rows = keys.orders == index
        keys.quaternions[rows] = Keys.from_degrees(keys.times[rows], keys.degrees[rows], ORDERS[index]).quaternions
    keys.turns[:], keys.follows[:] = [r.turns for r in records], [r.follow_angles for r in records]
    if any(record.tangents for record in records):
        return replace(keys, tangents=np.array([r.tangents or np.zeros((2, 4)) for r in records], dtype=float))
    return keys


def records_of(keys: Keys) -> Iterator[KeyRecord]:
    for first in range(0, len(keys), 10_000):
        columns = (column.tolist() for column in keys[first : first + 10_000].columns)
        for t, wxyz, degrees, order, turns, follows, tangents in zip(*columns, strict=True):
            if order == AS_QUATERNION:
                yield KeyRecord(t, wxyz, None, None, turns, follows, tangents or None)
            else:
                yield KeyRecord(t, None, degrees, ORDERS[order].name, turns, follows, tangents or None)
