"""Merges the X, Y and Z curves of a property, each with its own key times, into one set of keys or one series."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from viewer import limits
from viewer.arrays import Bools, Floats, Ints
from viewer.formats.fbx.curves import MIN_KEY_GAP_SECONDS, STEP_SECONDS, HermiteCurve
from viewer.motion.analysis import sampling
from viewer.motion.keys.keyframes import ANGLE_CHANNELS, HELD, Keys
from viewer.rotation.euler import Order
from viewer.scene.time_series import TimeSeries

_STRAIGHT_TOLERANCE = 1e-7
_CONSTANT_TOLERANCE_DEGREES = 1e-9
_MAX_STEP_SECONDS = 1.01 * STEP_SECONDS
_SAME_SLOPE_TOLERANCE = 1e-9
_MAX_SLOPE = 1e12
_MAX_FRAMES_PER_SPAN = 256
_SAMPLES_PER_FRAME = 2


class _MergedCurves(NamedTuple):
    """Three curves evaluated at the n times at which any of them has a key."""

    times: Floats
    values: Floats
    """(n, 3)."""
    slopes_in: Floats
    slopes_out: Floats
    """(n, 3) each: the slopes just before and just after each time."""
    is_curved: Bools
    """(n - 1,) whether any of the curves is not a straight line from each time to the next."""


def _merge_curves(curves: Sequence[HermiteCurve]) -> _MergedCurves:
    """Evaluate the curves at all their key times together, or at time zero if none has a key."""
    times = np.unique(np.concatenate([curve.times for curve in curves]))
    times = times[np.append(True, np.diff(times) > MIN_KEY_GAP_SECONDS)] if len(times) else np.zeros(1)
    values, slopes_out = np.transpose([curve.evaluate(times) for curve in curves], (1, 2, 0))
    slopes_in = np.column_stack([curve.evaluate(times, side="left")[1] for curve in curves])
    durations = np.diff(times)[:, None]
    rises = np.diff(values, axis=0)
    deviations = np.maximum(np.abs(slopes_out[:-1] * durations - rises), np.abs(slopes_in[1:] * durations - rises))
    is_curved = deviations.max(axis=1, initial=0) > _STRAIGHT_TOLERANCE
    return _MergedCurves(times, values, slopes_in, slopes_out, is_curved)


def _step_start_rows(merged: _MergedCurves) -> Ints:
    """Return the rows at which all three angles, after being constant, begin the brief ramp that stands for a step."""
    changes = np.abs(np.diff(merged.values, axis=0)).max(axis=1, initial=0)
    is_constant = ~merged.is_curved & (changes < _CONSTANT_TOLERANCE_DEGREES)
    is_brief = np.diff(merged.times) < _MAX_STEP_SECONDS
    return np.flatnonzero(is_constant[:-1] & is_brief[1:] & ~is_constant[1:]) + 1


def _with_slope_handles(keys: Keys, slopes_in: Floats, slopes_out: Floats) -> Keys:
    """Return the keys with F-curve handles for their angles, from the (n, 3) slopes into and out of each key.

    The first row of `slopes_in` and the last row of `slopes_out` are overwritten with the slope on the other side.
    """
    slopes_in[0], slopes_out[-1] = slopes_out[0], slopes_in[-1]
    is_broken = np.abs(slopes_in - slopes_out) > _SAME_SLOPE_TOLERANCE * (1 + np.abs(slopes_out))
    handles = keys.full_handles
    # Adding zero turns -0.0 into 0.0.
    handles[:, ANGLE_CHANNELS] = (
        np.stack([np.where(is_broken, slopes_in, slopes_out), slopes_out, is_broken], axis=-1) + 0.0
    )
    return keys.with_handles(np.clip(handles, -_MAX_SLOPE, _MAX_SLOPE))


def rotation_keys(curves: Sequence[HermiteCurve], order: Order) -> tuple[Keys, str]:
    """Merge X, Y and Z angle curves into Euler keys. Return them, and the method that plays them as the file does.

    A cubic span that is split at another curve's key keeps its shape.
    """
    merged = _merge_curves([curves[axis] for axis in order.axes])
    keys = Keys.from_degrees(merged.times, merged.values, order)
    # A held key does the job of a step's ramp, so the key at the start of the ramp is dropped.
    step_starts = _step_start_rows(merged)
    keys.shapes[step_starts - 1] = HELD
    needs_handles = np.delete(merged.is_curved, step_starts).any()
    if needs_handles:
        keys = _with_slope_handles(keys, merged.slopes_in, merged.slopes_out)
    kept_rows = np.delete(np.arange(len(keys)), step_starts)
    return keys[kept_rows], "fcurve" if needs_handles else "euler"


def sample_vector_curves(curves: Sequence[HermiteCurve], frame_rate: float) -> TimeSeries:
    """Sample X, Y and Z curves at their keys, and twice a frame where they bend, for playing with straight lines."""
    merged = _merge_curves(curves)
    times = merged.times
    frame_counts = np.clip(np.round(np.diff(times) * frame_rate), 1, _MAX_FRAMES_PER_SPAN)
    sample_counts = np.where(merged.is_curved, frame_counts * _SAMPLES_PER_FRAME, 1).astype(np.intp)
    limits.ROWS.check(sample_counts.sum())
    times = np.union1d(times, sampling.subdivision_times(times[:-1], times[1:], sample_counts))
    return TimeSeries(times, np.column_stack([curve.evaluate(times)[0] for curve in curves]))
