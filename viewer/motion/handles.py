"""Reading and setting the handles of F-curves."""

import enum
import math
from collections.abc import Sequence

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.motion import routes
from viewer.motion.interpolation import prepared
from viewer.motion.keys import ANGLE_CHANNELS, EASE_IN, EASE_OUT, HELD, LENGTH, LINEAR, QUATERNION_CHANNELS, Keys
from viewer.motion.methods import fcurves
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS


class Kind(enum.StrEnum):
    AUTOMATIC = "Automatic"
    FLAT = "Flat"
    ALIGNED = "Aligned"
    BROKEN = "Broken"


def slopes(motion: Motion) -> Floats:
    """(keys, channels, 2): into and out of each key as it plays, in the channels' own units a second."""
    knots, extra, places = prepared(motion.keys, motion.method, motion.order, motion.loop)
    leaving, arriving = fcurves.slopes(fcurves.channels(knots), knots)
    both = np.stack([np.vstack([leaving[:1], arriving]), np.vstack([leaving, arriving[-1:]])], axis=-1)
    return both[places + extra]


def _rows(motion: Motion, key_order: int) -> Ints:
    """Where each channel of the motion is among a key's handles."""
    if not motion.method.is_euler:
        return np.arange(3, 7)
    return np.arange(3)[:: -1 if key_order == ORDERS.index(motion.order.twin) else 1]


def kind(motion: Motion, row: int, channel: int) -> Kind:
    key = motion.keys[row : row + 1]
    into, out, broken = key.every_handle[0, _rows(motion, key.orders[0])[channel]].tolist()
    if key.shapes[0] & EASE_IN and key.shapes[0] & EASE_OUT:
        return Kind.FLAT
    if math.isnan(into) or (motion.method.is_euler and not key.authored_angles(motion.order)[1][0]):
        return Kind.AUTOMATIC
    return Kind.BROKEN if broken else Kind.ALIGNED if into or out else Kind.FLAT


def with_slopes(motion: Motion, rows: Ints, channels: Sequence[int], new: Floats, is_broken: bool | Bools) -> Keys:
    """`new` is (rows, channels, 2) as `slopes` gives them, or NaN for automatic."""
    keys, handles = motion.keys, motion.keys.every_handle
    if motion.method.is_euler:
        foreign = rows[~keys.authored_angles(motion.order)[1][rows]]
        spelt = Keys.from_angles(keys.times[foreign], routes.key_angles(keys, motion.order)[foreign], motion.order)
        keys = Keys(*(column.copy() for column in keys.columns))
        keys.degrees[foreign], keys.orders[foreign], handles[foreign, ANGLE_CHANNELS] = (
            spelt.degrees,
            spelt.orders,
            np.nan,
        )
        signs = np.sign(quat.dot(spelt.quaternions, keys.quaternions[foreign]))
        keys.quaternions[foreign] = spelt.quaternions
        handles[foreign, QUATERNION_CHANNELS, :2] *= signs[:, None, None]
        stored = np.degrees(new)
    else:
        stored = new * np.sign(quat.dot(motion.curve(keys.times[rows]), keys.quaternions[rows]))[:, None, None]
    flags = np.where(np.isnan(stored[..., :1]), np.nan, np.broadcast_to(is_broken, stored.shape[:2])[..., None])
    for row, values in zip(rows.tolist(), np.concatenate([stored + 0.0, flags], axis=-1), strict=True):
        handles[row, _rows(motion, keys.orders[row])[list(channels)]] = values
    return keys.with_handles(handles)


def with_kind(motion: Motion, rows: Ints, channels: Sequence[int], new: Kind) -> Keys:
    now = slopes(motion)[rows][:, list(channels)]
    wanted = {
        Kind.AUTOMATIC: now * np.nan,
        Kind.FLAT: now * 0,
        Kind.ALIGNED: now.mean(axis=-1, keepdims=True) + 0 * now,
        Kind.BROKEN: now,
    }[new]
    return with_slopes(motion, rows, channels, wanted, new is Kind.BROKEN)


def keeping_shape(before: Motion, keys: Keys, row: int) -> Keys:
    """With the key at `row`, which was put on the curve, given the handles that leave the curve as it was."""
    knots, extra, _ = prepared(before.keys, before.method, before.order, before.loop)
    if len(knots.times) - 2 * extra != len(before.keys) or before.keys.shapes[row - 1] & (LINEAR | HELD):
        return keys
    h, old = knots.durations[row - 1 + extra], slopes(before)
    s = (keys.times[row] - keys.times[row - 1]) / h
    start, end = fcurves.channels(knots)[row - 1 + extra : row + 1 + extra]
    out, into = old[row - 1, :, 1], old[row, :, 0]
    slope = 6 * s * (1 - s) * (end - start) / h + (1 - s) * (1 - 3 * s) * out + s * (3 * s - 2) * into
    if not before.method.is_euler:
        handles = keys.every_handle
        handles[row, LENGTH, 0] = quat.norm(fcurves.of_channels(knots)(np.array([row - 1 + extra]), np.array([s]))[0])
        keys = keys.with_handles(handles)
    wanted = np.insert(old, row, slope[:, None], axis=0)
    for rows in ([row], [row - 1, row, row + 1]):
        after = Motion(keys, before.method, before.order, before.loop)
        for channel in np.flatnonzero(np.abs(slopes(after) - wanted).max(axis=(0, 2)) > 1e-9).tolist():
            pinned = np.array([one for one in rows if kind(after, one, channel) is Kind.AUTOMATIC], dtype=np.intp)
            values = wanted[pinned][:, [channel]]
            keys = with_slopes(after, pinned, [channel], values, values[..., 0] != values[..., 1])
            after = Motion(keys, before.method, before.order, before.loop)
    return keys
