"""Carrying key edits that were made on a trimmed, zeroed or mounted track back to its original frames and times.

Whatever the user did not touch comes back exactly as it was, with its typed angles and whole turns.
"""

from dataclasses import replace

import numpy as np

from viewer.arrays import Bools, Floats
from viewer.motion.keys import edits, frame_change
from viewer.motion.keys.keyframes import SAME_TIME_SECONDS, Keys
from viewer.motion.methods import method_named
from viewer.rotation import quaternion as quat
from viewer.scene import track_edits
from viewer.scene.track import Adjusted, Track

_MAX_DEVIATION_RADIANS = 3 * frame_change.TOLERANCE_RADIANS
"""The keys have been refined on the way there and on the way back, each time within the tolerance."""


def _is_in(keys: Keys, others: Keys) -> Bools:
    """Return, for each key, whether `others` has a key that is the same in every way."""
    if not len(others):
        return np.zeros(len(keys), dtype=bool)
    matches = others[np.minimum(np.searchsorted(others.times, keys.times), len(others) - 1)]
    keys, matches = edits.with_matching_handles(keys, matches)
    is_same = np.ones(len(keys), dtype=bool)
    for column, other_column in zip(keys.columns, matches.columns, strict=True):
        if column.shape != other_column.shape:
            return np.zeros(len(keys), dtype=bool)
        is_equal = (column == other_column) | (np.isnan(column) & np.isnan(other_column))
        is_same &= is_equal.all(axis=tuple(range(1, column.ndim)))
    return is_same


def _has_time_between(times: Floats, starts: Floats, ends: Floats) -> Bools:
    """Return, for each interval from a start to an end, whether one of the sorted `times` lies in it, ends included."""
    first = np.searchsorted(times, starts - SAME_TIME_SECONDS)
    return np.searchsorted(times, ends + SAME_TIME_SECONDS, "right") > first


def _kept_rows(record: Adjusted) -> slice:
    """Return the rows of the original keys that the trim keeps."""
    trim = record.settings.trim
    return track_edits.rows_between(record.original, *trim) if trim else slice(None)


def _plays_alike(track: Track, keys: Keys) -> bool:
    """Whether the track's method plays `keys` as it plays the track's own keys."""
    samples = track.motion().samples
    other_curve = replace(track, keys=keys).motion().curve
    return bool(quat.distance(samples.poses, other_curve(samples.times)).max() <= _MAX_DEVIATION_RADIANS)


def in_original_frames(track: Track, record: Adjusted) -> Keys:
    """Return the keys that an adjusted and edited track shows, with the zero, the mounting and the time shift undone.

    Untouched keys are the original ones. Keys that adjusting added are dropped from the spans that have no edit. If the
    method would then play another motion, every key is converted instead.
    """
    converted = track_edits.shifted_earlier(track, -record.time_shift)
    if record.settings.rotates:
        converted = track_edits.rotated(converted, quat.conjugate(record.left), quat.conjugate(record.right))
    original_keys = record.original.keys[_kept_rows(record)]

    new_times = track.keys.times[~_is_in(track.keys, record.keys)]
    old_times = record.keys.times[~_is_in(record.keys, track.keys)]
    edit_times = np.union1d(new_times, old_times) + record.time_shift
    untouched = original_keys[~_has_time_between(edit_times, original_keys.times, original_keys.times)]
    if not len(untouched):
        return converted.keys

    # A converted key is needed only if the span between the untouched keys on each side of it has an edit.
    bounds = np.concatenate([[-np.inf], untouched.times, [np.inf]])
    next_bound = np.searchsorted(bounds, converted.keys.times)
    is_needed = _has_time_between(edit_times, bounds[next_bound - 1], bounds[next_bound])
    needed = frame_change.with_whole_turns_of(converted.keys, untouched[:1])[is_needed]
    keys, _ = edits.with_keys_inserted(needed, untouched)
    has_dropped_keys = len(keys) < len(converted.keys)
    may_play_differently = has_dropped_keys or frame_change.depends_on_frame(converted.keys, method_named(track.method))
    if may_play_differently and not _plays_alike(converted, keys):
        return converted.keys
    return keys


def with_trimmed_off_keys(keys: Keys, record: Adjusted) -> Keys:
    """Return keys in the original frames together with those that the trim hides. At equal times, `keys` wins."""
    if not record.settings.trim:
        return keys
    is_hidden = np.ones(len(record.original.keys), dtype=bool)
    is_hidden[_kept_rows(record)] = False
    merged, _ = edits.with_keys_inserted(record.original.keys[is_hidden], keys)
    return merged
