"""Converts between `Keys` and the records in which scenes and lessons store them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, TypeVar, get_args

import msgspec
import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.motion.keys.keyframes import AS_QUATERNION, EASE_IN, EASE_OUT, HELD, LENGTH_ROW, LINEAR, Keys
from viewer.notices import Notice
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order, order_named
from viewer.scene.record import Record

T = TypeVar("T")
BoundedFloat = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]
Wxyz = tuple[BoundedFloat, BoundedFloat, BoundedFloat, BoundedFloat]
Channel = Literal["1", "2", "3", "w", "x", "y", "z"]
"""The first, second or third Euler angle, or a component of the quaternion."""

_CHANNELS = get_args(Channel)
_EASE_FLAGS: dict[Any, int] = {None: 0, "in": EASE_IN, "out": EASE_OUT, "both": EASE_IN | EASE_OUT}
_EASE_NAMES = {flags: name for name, flags in _EASE_FLAGS.items()}
_SPAN_FLAGS: dict[Any, int] = {None: 0, "linear": LINEAR, "held": HELD}
_MIN_KEY_GAP_SECONDS = 1e-13
_UNIT_LENGTH_TOLERANCE = 1e-14
_MAX_SLOPE = 1e12


class KeyRecord(Record, frozen=True, omit_defaults=True, gc=False):
    """One key as a file stores it. It has either `wxyz` or `euler`."""

    t: BoundedFloat
    """The time, in seconds."""
    wxyz: Wxyz | None = None
    euler: tuple[BoundedFloat, BoundedFloat, BoundedFloat] | None = None
    """Euler angles in degrees, in `order`, or in the track's order if the key names none."""
    order: str | None = None
    turns: Annotated[int, msgspec.Meta(ge=-limits.TURNS.maximum, le=limits.TURNS.maximum)] = 0
    """Extra whole turns between this key and the next."""
    follow_angles: bool = False
    tangents: tuple[Wxyz, Wxyz] | None = None
    """glTF's cubic tangents into and out of the key."""
    ease: Literal["in", "out", "both"] | None = None
    span: Literal["linear", "held"] | None = None
    # Not `BoundedFloat`: a bounded float in a union with a fixed tuple crashes the interpreter under msgspec 0.23.
    handles: dict[Channel, float | tuple[BoundedFloat, BoundedFloat]] | None = None
    """Each channel's slope, or its slopes into and out of the key if the handle is broken."""
    length: Annotated[float, msgspec.Meta(ge=1e-6, le=1e6)] | None = None
    """The length of the key's quaternion, for the methods that interpolate its components."""


def damaged_field_error(place: str, reason: Notice) -> InputError:
    """Make the error for a stored field that is invalid. `place` is the field's path, such as "keys[2].t"."""
    return InputError("damaged-field", "The file is damaged at {place}: {reason}", place=place, reason=reason)


def look_up_field(place: str, look_up: Callable[[str], T], name: str) -> T:
    """Return `look_up(name)` for a name stored in the field `place`. An unknown name is reported as damage there."""
    try:
        return look_up(name)
    except InputError as error:
        raise damaged_field_error(place, error.notice) from error


def _handle_array(record: KeyRecord) -> Floats:
    """Return one key's entry of `Keys.handles`, with NaN where the record sets nothing.

    Each channel has a row of (slope in, slope out, 1 if broken or else 0). The last row holds the length.
    """
    handles = np.full((len(_CHANNELS) + 1, 3), np.nan)
    for channel, slope in (record.handles or {}).items():
        handles[_CHANNELS.index(channel)] = (*slope, 1) if isinstance(slope, tuple) else (slope, slope, 0)
    handles[LENGTH_ROW, 0] = record.length or np.nan
    return handles


def _span_name(shape: int) -> str | None:
    """Return the stored name of the span type that a key's shape flags select, or None for the default."""
    if shape & HELD:
        return "held"
    if shape & LINEAR:
        return "linear"
    return None


def _shape_fields(shape: int, handles: list[list[float]]) -> dict[str, Any]:
    """Return a `KeyRecord`'s ease, span, handles and length fields, from a key's shape flags and handle rows."""
    slopes = {}
    for channel, (slope_in, slope_out, is_broken) in zip(_CHANNELS, handles, strict=False):
        if not math.isnan(slope_in):
            slopes[channel] = (slope_in, slope_out) if is_broken else slope_in
    has_length = bool(handles) and not math.isnan(handles[LENGTH_ROW][0])
    return {
        "ease": _EASE_NAMES[shape & (EASE_IN | EASE_OUT)],
        "span": _span_name(shape),
        "handles": slopes or None,
        "length": handles[LENGTH_ROW][0] if has_length else None,
    }


def _check_poses_and_times(keys: Keys, place: str) -> None:
    """Raise `InputError` if a quaternion is zero or the times do not increase."""
    is_zero = ~keys.quaternions.any(axis=1)
    if is_zero.any():
        reason = Notice("stored-zero-quaternion", "a zero quaternion is not a rotation.")
        raise damaged_field_error(f"{place}[{is_zero.argmax()}].wxyz", reason)
    is_too_early = np.diff(keys.times) < _MIN_KEY_GAP_SECONDS
    if is_too_early.any():
        reason = Notice("stored-key-too-early", "each key must be later than the one before.")
        raise damaged_field_error(f"{place}[{is_too_early.argmax() + 1}].t", reason)


def _basic_keys(records: list[KeyRecord], default_order: Order, place: str) -> Keys:
    """Build keys from only the times and the poses of the records, raising `InputError` if one is invalid.

    Euler keys that name no order are in `default_order`. `place` is the path of the list, for error messages.
    """
    keys = Keys.from_quaternions([record.t for record in records], [record.wxyz or (1, 0, 0, 0) for record in records])
    for row, record in enumerate(records):
        if (record.wxyz is None) == (record.euler is None):
            reason = Notice(
                "stored-key-needs-one-pose", "a key must have exactly one of the fields 'wxyz' and 'euler'."
            )
            raise damaged_field_error(f"{place}[{row}]", reason)
        if record.euler is not None:
            order = default_order
            if record.order:
                order = look_up_field(f"{place}[{row}].order", order_named, record.order)
            keys.degrees[row] = record.euler
            keys.orders[row] = ORDERS.index(order)
    _check_poses_and_times(keys, place)

    # Normalising a quaternion that is already of unit length would change its last digits in the next save.
    is_not_unit = np.abs(quat.norm(keys.quaternions) - 1) > _UNIT_LENGTH_TOLERANCE
    keys.quaternions[is_not_unit] = quat.safe_unit(keys.quaternions[is_not_unit])
    for index in set(keys.orders.tolist()) - {AS_QUATERNION}:
        rows = keys.orders == index
        keys.quaternions[rows] = Keys.from_degrees(keys.times[rows], keys.degrees[rows], ORDERS[index]).quaternions
    return keys


def keys_from_records(records: list[KeyRecord], order: Order, place: str = "keys") -> Keys:
    """Build keys from their stored records, raising `InputError` if one is invalid.

    Euler keys that name no order of their own are in `order`. `place` is the path of the list, for error messages.
    """
    limits.ROWS.check(len(records))
    keys = _basic_keys(records, order, place)
    keys.turns[:] = [record.turns for record in records]
    keys.follows_angles[:] = [record.follow_angles for record in records]
    keys.shapes[:] = [_EASE_FLAGS[record.ease] | _SPAN_FLAGS[record.span] for record in records]
    if any(record.handles or record.length for record in records):
        keys = keys.with_handles(np.array([_handle_array(record) for record in records]))
        is_too_steep = (np.abs(keys.handles) > _MAX_SLOPE).any(axis=(1, 2))
        if is_too_steep.any():
            reason = Notice("stored-slope-too-steep", "a handle's slope must be at most 1e12.")
            raise damaged_field_error(f"{place}[{is_too_steep.argmax()}].handles", reason)
    if any(record.tangents for record in records):
        tangents = np.array([record.tangents or np.zeros((2, 4)) for record in records], dtype=float)
        return replace(keys, tangents=tangents)
    return keys


def records_from_keys(keys: Keys) -> Iterator[KeyRecord]:
    """Yield the record to store for each key, as a quaternion or as Euler angles, whichever it was authored as."""
    columns = (column.tolist() for column in keys.columns)
    for time, wxyz, degrees, order, turns, follows, tangents, shape, handles in zip(*columns, strict=True):
        is_quaternion = order == AS_QUATERNION
        shape_fields = _shape_fields(shape, handles) if shape or handles else {}
        yield KeyRecord(
            t=time,
            wxyz=wxyz if is_quaternion else None,
            euler=None if is_quaternion else degrees,
            order=None if is_quaternion else ORDERS[order].name,
            turns=turns,
            follow_angles=follows,
            tangents=tangents or None,
            **shape_fields,
        )
