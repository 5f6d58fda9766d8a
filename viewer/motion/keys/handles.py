"""Reading and setting the handles of F-curves.

A channel is one F-curve of a motion: one of the three Euler angles, or one of the four quaternion components.
"""

import enum
import math
from collections.abc import Sequence

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.motion.interpolation import prepare_knots
from viewer.motion.keys import routes
from viewer.motion.keys.keyframes import (
    ANGLE_CHANNELS,
    EASE_IN,
    EASE_OUT,
    HELD,
    LENGTH_ROW,
    LINEAR,
    QUATERNION_CHANNELS,
    Keys,
)
from viewer.motion.methods import fcurves
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS

_SAME_SLOPE_TOLERANCE = 1e-9


class HandleType(enum.StrEnum):
    """How the slopes into and out of a key are chosen, on one channel."""

    AUTOMATIC = "Automatic"
    """The method chooses them."""
    FLAT = "Flat"
    """Both are zero."""
    ALIGNED = "Aligned"
    """The user sets one slope for both sides."""
    BROKEN = "Broken"
    """The user sets each side separately."""


def key_slopes(motion: Motion) -> Floats:
    """Return the slopes into and out of each key as the F-curves play, automatic ones included.

    The shape is (keys, channels, 2). The unit is radians a second for angles, and per second for components.
    """
    knots, padding, key_indices = prepare_knots(motion.keys, motion.method, motion.order, motion.loop)
    leaving, arriving = fcurves.segment_slopes(fcurves.channel_values(knots), knots)
    # The first and last knots have only one side, whose slope is used for both.
    slopes_in = np.vstack([leaving[:1], arriving])
    slopes_out = np.vstack([leaving, arriving[-1:]])
    return np.stack([slopes_in, slopes_out], axis=-1)[key_indices + padding]


def _handle_rows(motion: Motion, key_order: int) -> Ints:
    """Return, for each F-curve that the motion's method plays, the row of a key's handles that stores its slopes.

    `key_order` is the key's entry in `Keys.orders`.
    """
    if not motion.method.is_euler:
        return np.arange(QUATERNION_CHANNELS.start, QUATERNION_CHANNELS.stop)
    rows = np.arange(ANGLE_CHANNELS.start, ANGLE_CHANNELS.stop)
    return rows[::-1] if key_order == ORDERS.index(motion.order.reversed_equivalent) else rows


def handle_type_at(motion: Motion, row: int, channel: int) -> HandleType:
    """Return the type of the handle of the key at `row` on one channel. A key that eases both ways counts as flat."""
    key = motion.keys[row : row + 1]
    handle_row = _handle_rows(motion, key.orders[0])[channel]
    slope_in, slope_out, is_broken = key.full_handles[0, handle_row].tolist()
    if key.shapes[0] & EASE_IN and key.shapes[0] & EASE_OUT:
        return HandleType.FLAT
    if math.isnan(slope_in):
        return HandleType.AUTOMATIC
    if motion.method.is_euler:
        _, (is_authored,) = key.authored_angles(motion.order)
        if not is_authored:
            return HandleType.AUTOMATIC
    if is_broken:
        return HandleType.BROKEN
    return HandleType.ALIGNED if slope_in or slope_out else HandleType.FLAT


def _with_euler_keys(motion: Motion, rows: Ints) -> Keys:
    """Return the motion's keys, with those at `rows` authored as angles in the motion's order.

    A key that has to be converted keeps its pose, and gets automatic angle handles.
    """
    _, is_authored = motion.keys.authored_angles(motion.order)
    rows = rows[~is_authored[rows]]
    angles = routes.key_angles(motion.keys, motion.order)[rows]
    converted = Keys.from_angles(motion.keys.times[rows], angles, motion.order)

    handles = motion.keys.full_handles
    handles[rows, ANGLE_CHANNELS] = np.nan
    signs = np.sign(quat.dot(converted.quaternions, motion.keys.quaternions[rows]))
    handles[rows, QUATERNION_CHANNELS, :2] *= signs[:, None, None]

    keys = Keys(*(column.copy() for column in motion.keys.columns))
    keys.degrees[rows] = converted.degrees
    keys.orders[rows] = converted.orders
    keys.quaternions[rows] = converted.quaternions
    return keys.with_handles(handles)


def with_slopes(
    motion: Motion, rows: Ints, channels: Sequence[int], new_slopes: Floats, is_broken: bool | Bools
) -> Keys:
    """Return the motion's keys with the handle slopes set, for the keys at `rows` and the given channels.

    `new_slopes` has shape (rows, channels, 2) and the units of `key_slopes`, with NaN for automatic. Under an Euler
    method, those keys become Euler keys in the motion's order.
    """
    if motion.method.is_euler:
        keys = _with_euler_keys(motion, rows)
        stored_slopes = np.degrees(new_slopes)
    else:
        keys = motion.keys
        # The curve may play a key with the opposite sign to the stored one.
        signs = np.sign(quat.dot(motion.curve(keys.times[rows]), keys.quaternions[rows]))
        stored_slopes = new_slopes * signs[:, None, None]
    is_automatic = np.isnan(stored_slopes[..., :1])
    broken_flags = np.where(is_automatic, np.nan, np.broadcast_to(is_broken, stored_slopes.shape[:2])[..., None])
    # Adding zero turns −0 into 0.
    new_handles = np.concatenate([stored_slopes + 0.0, broken_flags], axis=-1)

    handles = keys.full_handles
    for row, key_handles in zip(rows.tolist(), new_handles, strict=True):
        handle_rows = _handle_rows(motion, keys.orders[row])[list(channels)]
        handles[row, handle_rows] = key_handles
    return keys.with_handles(handles)


def with_handle_type(motion: Motion, rows: Ints, channels: Sequence[int], new_type: HandleType) -> Keys:
    """Return the motion's keys with the handle type set, for the keys at `rows` and the given channels.

    An aligned handle takes the mean of its two current slopes, and a broken handle keeps both.
    """
    current = key_slopes(motion)[rows][:, list(channels)]
    match new_type:
        case HandleType.AUTOMATIC:
            new_slopes = np.full_like(current, np.nan)
        case HandleType.FLAT:
            new_slopes = np.zeros_like(current)
        case HandleType.ALIGNED:
            new_slopes = np.repeat(current.mean(axis=-1, keepdims=True), 2, axis=-1)
        case HandleType.BROKEN:
            new_slopes = current
    return with_slopes(motion, rows, channels, new_slopes, is_broken=new_type is HandleType.BROKEN)


def _with_slopes_pinned(motion: Motion, rows: list[int], wanted_slopes: Floats) -> Keys:
    """Return the motion's keys with the automatic handles at `rows` fixed at `wanted_slopes`, on some channels.

    `wanted_slopes` has an entry for every key. A channel whose slopes are all as wanted already is left automatic.
    """
    errors = np.abs(key_slopes(motion) - wanted_slopes).max(axis=(0, 2))
    for channel in np.flatnonzero(errors > _SAME_SLOPE_TOLERANCE).tolist():
        automatic_rows = np.array(
            [row for row in rows if handle_type_at(motion, row, channel) is HandleType.AUTOMATIC], dtype=np.intp
        )
        pinned = wanted_slopes[automatic_rows][:, [channel]]
        keys = with_slopes(motion, automatic_rows, [channel], pinned, is_broken=pinned[..., 0] != pinned[..., 1])
        motion = Motion(keys, motion.method, motion.order, motion.loop)
    return motion.keys


def with_curve_preserved(before: Motion, keys: Keys, row: int) -> Keys:
    """Return `keys` with handles set so that a key inserted on the F-curves of `before` does not change their shape.

    `keys` are those of `before` with the new key at `row`. They are returned unchanged if the track has waypoints, or
    if the span that was split is linear or held.
    """
    knots, padding, _ = prepare_knots(before.keys, before.method, before.order, before.loop)
    has_waypoints = len(knots.times) - 2 * padding != len(before.keys)
    if has_waypoints or before.keys.shapes[row - 1] & (LINEAR | HELD):
        return keys

    segment = row - 1 + padding
    h = knots.durations[segment]
    s = (keys.times[row] - keys.times[row - 1]) / h
    p0, p1 = fcurves.channel_values(knots)[segment : segment + 2]
    old_slopes = key_slopes(before)
    m0, m1 = old_slopes[row - 1, :, 1], old_slopes[row, :, 0]
    # The derivative of the cubic Hermite curve from p0 to p1, with end slopes m0 and m1 and duration h.
    slope = 6 * s * (1 - s) * (p1 - p0) / h + (1 - s) * (1 - 3 * s) * m0 + s * (3 * s - 2) * m1
    if not before.method.is_euler:
        (components,) = fcurves.build_channels(knots)(np.array([segment]), np.array([s]))
        handles = keys.full_handles
        handles[row, LENGTH_ROW, 0] = quat.norm(components)
        keys = keys.with_handles(handles)

    # The new key is pinned first, and its neighbours only if that is not enough.
    wanted_slopes = np.insert(old_slopes, row, slope[:, None], axis=0)
    for rows in ([row], [row - 1, row, row + 1]):
        keys = _with_slopes_pinned(Motion(keys, before.method, before.order, before.loop), rows, wanted_slopes)
    return keys
