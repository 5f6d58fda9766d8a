"""Three channels, each with keys of its own, as one track or series."""

from collections.abc import Sequence

import numpy as np

from viewer import limits
from viewer.arrays import Bools, Floats
from viewer.formats.fbx.curves import JUMP, Curve
from viewer.motion import sampling
from viewer.motion.keys import ANGLE_CHANNELS, HELD, Keys
from viewer.rotation.euler import Order
from viewer.scene.bundle import Series

_MOST_FRAMES = 256


def _together(curves: Sequence[Curve]) -> tuple[Floats, Floats, Floats, Floats, Bools]:
    """The times of all their keys; values and both slopes there; and the spans in which some channel bends."""
    times = np.unique(np.concatenate([curve.times for curve in curves]))
    times = times[np.append(True, np.diff(times) > 1e-8)] if len(times) else np.zeros(1)
    values, out = np.transpose([curve.at(times) for curve in curves], (1, 2, 0))
    into, h = np.column_stack([curve.at(times, "left")[1] for curve in curves]), np.diff(times)[:, None]
    rise = np.diff(values, axis=0)
    bends = np.maximum(np.abs(out[:-1] * h - rise), np.abs(into[1:] * h - rise)).max(axis=1, initial=0) > 1e-7
    return times, values, into, out, bends


def keys_of(curves: Sequence[Curve], order: Order) -> tuple[Keys, str]:
    """With the method that plays them as the file does. A cubic that is cut at another's key keeps its shape."""
    times, degrees, into, out, bends = _together([curves[axis] for axis in order.axes])
    keys = Keys.from_degrees(times, degrees, order)
    is_still = ~bends & (np.abs(np.diff(degrees, axis=0)).max(axis=1, initial=0) < 1e-9)
    brinks = np.flatnonzero(is_still[:-1] & (np.diff(times)[1:] < 1.01 * JUMP) & ~is_still[1:]) + 1
    keys.shapes[brinks - 1], bends[brinks] = HELD, False
    if bends.any():
        handles = keys.every_handle
        into[0], out[-1] = out[0], into[-1]
        is_broken = np.abs(into - out) > 1e-9 * (1 + np.abs(out))
        handles[:, ANGLE_CHANNELS] = np.stack([np.where(is_broken, into, out), out, is_broken], axis=-1) + 0.0
        keys = keys.with_handles(np.clip(handles, -1e12, 1e12))
    return keys[np.delete(np.arange(len(keys)), brinks)], "fcurve" if bends.any() else "euler"


def series_of(curves: Sequence[Curve], rate: float) -> Series:
    times, _, _, _, bends = _together(curves)
    pieces = np.where(bends, np.clip(np.round(np.diff(times) * rate), 1, _MOST_FRAMES) * 2, 1).astype(np.intp)
    limits.ROWS.check(pieces.sum())
    times = np.union1d(times, sampling.subdivided(times[:-1], times[1:], pieces))
    return Series(times, np.column_stack([curve.at(times)[0] for curve in curves]))
