"""Applying a track's trim, zero and mounting, and taking them off again.

They are settings: an adjusted track keeps its original keys, and its own keys follow from those and the settings. So
the order in which the settings were made does not matter, and each can be reset.
"""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.keys import edits, frame_change, loops
from viewer.motion.keys.keyframes import Keys
from viewer.motion.keys.loops import Loop
from viewer.rotation import quaternion as quat
from viewer.scene import track_edits
from viewer.scene.track import NO_ADJUSTMENTS, Adjusted, Adjustments, Track

_KEYS_AROUND_ZERO = 50
"""A long log's pose at the zero time is computed from this many keys on each side, which is far quicker."""


def _chosen_loop(track: Track, keys: Keys) -> Loop | None:
    """Return the track's loop setting, or None if that is only what is detected from `keys`."""
    return None if track.loop is loops.detect_loop(keys) else track.loop


def pose_at(track: Track, time: float) -> Floats:
    """Return the quaternion that a track plays at a time."""
    row = track.keys.index_at(time)
    if row is not None:
        pose: Floats = track.keys.quaternions[row]
        return pose
    if len(track.keys) > frame_change.MAX_KEYS_TO_REFINE:
        row = int(np.searchsorted(track.keys.times, time))
        track = replace(track, keys=track.keys[max(row - _KEYS_AROUND_ZERO, 0) : row + _KEYS_AROUND_ZERO])
    return track.motion().curve(time)


def _frame_rotations(original: Track, trimmed: Track, settings: Adjustments) -> tuple[Floats, Floats]:
    """Return the quaternions `left` and `right` for which each adjusted pose is left · q · right.

    Zeroing also multiplies any pre- and post-rotation into the keys, so that the whole rotation becomes the identity.
    """
    right = quat.conjugate(settings.mounting_quaternion)
    if settings.zero_time is None or not len(trimmed.keys):
        return quat.IDENTITY, right
    if original.pre_post_rotation:
        right = quat.multiply(np.array(original.pre_post_rotation[1]), right)
    is_within_trim = trimmed.keys.start <= settings.zero_time <= trimmed.keys.end
    zero_pose = pose_at(trimmed if is_within_trim else original, settings.zero_time)
    return quat.conjugate(quat.multiply(zero_pose, right)), right


def adjusted(track: Track, settings: Adjustments) -> Track:
    """Return the track with these settings in place of any that it has. A trim may leave it with no keys."""
    original = unadjusted(track)
    if settings == NO_ADJUSTMENTS:
        return original
    result = original
    if settings.trim:
        keys = original.keys[track_edits.rows_between(original, *settings.trim)]
        result = replace(original, keys=keys, loop=_chosen_loop(original, original.keys))
    left, right = _frame_rotations(original, result, settings)
    if settings.rotates:
        result = track_edits.rotated(result, left, right)
    if settings.zero_time is not None and len(result.keys):
        keys = frame_change.without_whole_turns_at(result.keys, settings.zero_time)
        result = replace(result, keys=keys, pre_post_rotation=None)
    time_shift = result.keys.start if settings.trim and settings.restarts_time else 0.0
    result = track_edits.shifted_earlier(result, time_shift)
    return replace(result, adjusted=Adjusted(settings, original, result.keys, time_shift, left, right))


def _edited_keys_unadjusted(track: Track, record: Adjusted) -> Keys:
    """Return keys that were edited after adjusting, in the original frames and times, with the trimmed-off ones."""
    restored = track_edits.shifted_earlier(track, -record.time_shift)
    if record.settings.rotates:
        restored = track_edits.rotated(restored, quat.conjugate(record.left), quat.conjugate(record.right))
    if not record.settings.trim:
        return restored.keys
    original_keys = record.original.keys
    # A key that was moved or added beyond the trim takes the place of the trimmed-off keys that it passed.
    is_replaced = np.zeros(len(original_keys), dtype=bool)
    is_replaced[track_edits.rows_between(record.original, *record.settings.trim)] = True
    if len(restored.keys):
        is_replaced[track_edits.rows_between(record.original, restored.keys.start, restored.keys.end)] = True
    keys, _ = edits.with_keys_inserted(original_keys[~is_replaced], restored.keys)
    return keys


def has_edits_since_adjusting(track: Track) -> bool:
    """Whether the track is adjusted and its keys were edited afterwards, so the settings alone do not give them."""
    return track.adjusted is not None and track.keys != track.adjusted.keys


def unadjusted(track: Track) -> Track:
    """Return the track with no trim, zero or mounting. Every other edit is kept, including edits to its keys."""
    record = track.adjusted
    if record is None:
        return track
    original = record.original
    return replace(
        track,
        keys=_edited_keys_unadjusted(track, record) if has_edits_since_adjusting(track) else original.keys,
        loop=_chosen_loop(track, record.keys) or loops.detect_loop(original.keys),
        non_unit_times=original.non_unit_times,
        pre_post_rotation=original.pre_post_rotation,
        clock_offset=original.clock_offset,
        adjusted=None,
    )


def readjusted(track: Track) -> Track:
    """Return the track with its adjusted keys computed again, after a change of its method, order or loop.

    The zero's pose and any added keys depend on those. Keys that were edited since adjusting stay as they are.
    """
    record = track.adjusted
    if record is None or not record.settings.rotates or has_edits_since_adjusting(track):
        return track
    if len(record.original.keys) > frame_change.MAX_KEYS_TO_REFINE:
        return track
    return adjusted(track, record.settings)


def with_adjustments_baked(track: Track) -> Track:
    """Return the track as it plays, with its settings and its original keys forgotten, as an export holds it."""
    return replace(track, adjusted=None) if track.adjusted else track


def original_key_times(track: Track) -> Floats | None:
    """Return the times of the original keys that the track kept, if adjusting added others. Otherwise return None."""
    record = track.adjusted
    if record is None or has_edits_since_adjusting(track):
        return None
    times = record.original.keys.times
    if record.settings.trim:
        times = times[track_edits.rows_between(record.original, *record.settings.trim)]
    return times - record.time_shift if len(times) < len(track.keys) else None
