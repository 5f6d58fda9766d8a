"""Keys as scenes and lessons store them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, TypeVar, get_args

import msgspec
import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.motion.keys import AS_QUATERNION, EASE_IN, EASE_OUT, HELD, LENGTH, LINEAR, Keys
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order, order_named
from viewer.scene.record import Record

T = TypeVar("T")
Number = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]

Four = tuple[Number, Number, Number, Number]


Channel = Literal["1", "2", "3", "w", "x", "y", "z"]

_EASES: dict[Any, int] = {None: 0, "in": EASE_IN, "out": EASE_OUT, "both": EASE_IN | EASE_OUT}
_SPANS: dict[Any, int] = {None: 0, "linear": LINEAR, "held": HELD}


class KeyRecord(Record, frozen=True, omit_defaults=True, gc=False):
    t: Number
    wxyz: Four | None = None
    euler: tuple[Number, Number, Number] | None = None
    order: str | None = None
    turns: Annotated[int, msgspec.Meta(ge=-limits.TURNS.most, le=limits.TURNS.most)] = 0
    follow_angles: bool = False
    tangents: tuple[Four, Four] | None = None
    ease: Literal["in", "out", "both"] | None = None
    span: Literal["linear", "held"] | None = None
    # Not `Number`: a bounded float in a union with a fixed tuple crashes the interpreter under msgspec 0.23.
    handles: dict[Channel, float | tuple[Number, Number]] | None = None
    length: Annotated[float, msgspec.Meta(ge=1e-6, le=1e6)] | None = None


def damaged(place: str, fault: str) -> InputError:
    return InputError(f"It is damaged at {place}: {fault}")


def looked_up(place: str, lookup: Callable[[str], T], name: str) -> T:
    try:
        return lookup(name)
    except InputError as error:
        raise damaged(place, str(error)) from error


def _handles_of(record: KeyRecord) -> Floats:
    handles = np.full((8, 3), np.nan)
    for channel, slope in (record.handles or {}).items():
        handles[get_args(Channel).index(channel)] = (*slope, 1) if isinstance(slope, tuple) else (slope, slope, 0)
    handles[LENGTH, 0] = record.length or np.nan
    return handles


def _shape_fields(shape: int, handles: list[list[float]]) -> dict[str, Any]:
    given = {
        name: (into, out) if broken else into
        for name, (into, out, broken) in zip(get_args(Channel), handles, strict=False)
        if not math.isnan(into)
    }
    return {
        "ease": list(_EASES)[shape & (EASE_IN | EASE_OUT)],
        "span": "held" if shape & HELD else "linear" if shape & LINEAR else None,
        "handles": given or None,
        "length": handles[LENGTH][0] if handles and not math.isnan(handles[LENGTH][0]) else None,
    }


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
    keys.shapes[:] = [_EASES[r.ease] | _SPANS[r.span] for r in records]
    if any(record.handles or record.length for record in records):
        keys = keys.with_handles(np.array([_handles_of(record) for record in records]))
        if (steep := (np.abs(keys.handles) > 1e12).any(axis=(1, 2))).any():
            raise damaged(f"{place}[{steep.argmax()}].handles", "a slope is at most 1e12.")
    if any(record.tangents for record in records):
        return replace(keys, tangents=np.array([r.tangents or np.zeros((2, 4)) for r in records], dtype=float))
    return keys


def records_of(keys: Keys) -> Iterator[KeyRecord]:
    columns = (column.tolist() for column in keys.columns)
    for t, wxyz, degrees, order, turns, follows, tangents, shape, handles in zip(*columns, strict=True):
        more = _shape_fields(shape, handles) if shape or handles else {}
        if order == AS_QUATERNION:
            yield KeyRecord(t, wxyz, None, None, turns, follows, tangents or None, **more)
        else:
            yield KeyRecord(t, None, degrees, ORDERS[order].name, turns, follows, tangents or None, **more)
