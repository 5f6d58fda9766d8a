"""Applying a track's trim, zero and mounting, and taking them off again.

They are settings: an adjusted track keeps its original keys, and its own keys follow from those and the settings. So
the order in which the settings were made does not matter, and each can be reset. Keys that the user edits afterwards
are carried back to the original frames when a setting changes.
"""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.keys import frame_change, loops
from viewer.motion.keys.keyframes import Keys
from viewer.motion.keys.loops import Loop
from viewer.rotation import quaternion as quat
from viewer.scene import adjusted_edits, track_edits
from viewer.scene.track import NO_ADJUSTMENTS, Adjusted, Adjustments, Track

MIN_KEYS_AFTER_TRIM = 2
"""The window refuses a trim that keeps fewer keys, since the Log tab that resets it needs this many."""
_KEYS_AROUND_ZERO = 50
"""A long log's pose at the zero time is computed from this many keys on each side, which is far quicker."""
_SAME_POSE_RADIANS = 1e-9
_SAME_TIME_SECONDS = 1e-9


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


def _trimmed(original: Track, settings: Adjustments) -> Track:
    """Return the part of an unadjusted track that the settings keep, with its times and frames unchanged."""
    if not settings.trim:
        return original
    keys = original.keys[track_edits.rows_between(original, *settings.trim)]
    return replace(original, keys=keys, loop=_chosen_loop(original, original.keys))


def _zero_pose(original: Track, trimmed: Track, settings: Adjustments) -> Floats | None:
    """Return the recorded quaternion that the settings make the identity, or None if they have no zero."""
    if settings.zero_pose:
        return quat.safe_unit(np.array(settings.zero_pose))
    if settings.zero_time is None or not len(original.keys):
        return None
    is_within_trim = len(trimmed.keys) and trimmed.keys.start <= settings.zero_time <= trimmed.keys.end
    return pose_at(trimmed if is_within_trim else original, settings.zero_time)


def _time_shift(trimmed: Track, settings: Adjustments) -> float:
    """Return the seconds that the settings subtract from every time."""
    if not settings.trim:
        return 0.0
    return trimmed.keys.start if settings.time_origin is None else settings.time_origin


def _applied(original: Track, settings: Adjustments) -> Track:
    """Return an unadjusted track with the settings applied.

    Zeroing also multiplies any pre- and post-rotation into the keys, so that the whole rotation becomes the identity.
    """
    result = _trimmed(original, settings)
    zero_pose = _zero_pose(original, result, settings)
    time_shift = _time_shift(result, settings)
    left, right = quat.IDENTITY, quat.conjugate(settings.mounting_quaternion)
    if zero_pose is not None:
        if original.pre_post_rotation:
            right = quat.multiply(np.array(original.pre_post_rotation[1]), right)
        left = quat.conjugate(quat.multiply(zero_pose, right))
        result = replace(result, pre_post_rotation=None)
    if settings.rotates:
        result = track_edits.rotated(result, left, right)
    if settings.zero_time is not None:
        result = replace(result, keys=frame_change.without_whole_turns_at(result.keys, settings.zero_time))
    result = track_edits.shifted_earlier(result, time_shift)
    return replace(result, adjusted=Adjusted(settings, original, result.keys, time_shift, left, right, zero_pose))


def has_edits_since_adjusting(track: Track) -> bool:
    """Whether the track is adjusted and its keys were edited afterwards, so the settings alone do not give them."""
    return track.adjusted is not None and track.keys != track.adjusted.keys


def _original_with_keys(track: Track, record: Adjusted, keys: Keys) -> Track:
    """Return an adjusted track in its original frames and times, with these keys."""
    return replace(
        track,
        keys=keys,
        loop=_chosen_loop(track, record.keys) or loops.detect_loop(record.original.keys),
        non_unit_times=record.original.non_unit_times,
        pre_post_rotation=record.original.pre_post_rotation,
        clock_offset=record.original.clock_offset,
        adjusted=None,
    )


def unadjusted(track: Track) -> Track:
    """Return the track with no trim, zero or mounting. Every other edit is kept, including edits to its keys."""
    record = track.adjusted
    if record is None:
        return track
    if not has_edits_since_adjusting(track):
        return _original_with_keys(track, record, record.original.keys)
    shown_keys = adjusted_edits.in_original_frames(track, record)
    return _original_with_keys(track, record, adjusted_edits.with_trimmed_off_keys(shown_keys, record))


def _pinned(settings: Adjustments, record: Adjusted, original: Track) -> Adjustments:
    """Return the settings with the zero's pose and the start of time fixed, where edited keys would move them.

    Without that, changing one setting after editing the first key or the zero's key would shift or turn every key.
    """
    trimmed = _trimmed(original, settings)
    old = record.settings
    keeps_zero = (settings.zero_time, settings.zero_pose) == (old.zero_time, old.zero_pose)
    zero_pose = _zero_pose(original, trimmed, settings)
    if keeps_zero and record.zero_pose is not None:
        has_moved = zero_pose is None or quat.distance(zero_pose, record.zero_pose) > _SAME_POSE_RADIANS
        settings = replace(settings, zero_pose=tuple(record.zero_pose.tolist())) if has_moved else settings
    if settings.trim == old.trim and abs(_time_shift(trimmed, settings) - record.time_shift) > _SAME_TIME_SECONDS:
        settings = replace(settings, time_origin=record.time_shift)
    return settings


def _with_same_trim(track: Track, record: Adjusted, settings: Adjustments) -> Track:
    """Change the zero or the mounting of a trimmed track whose keys were edited.

    Keys that were added or moved beyond the trim stay on show, and the trimmed-off keys there stay hidden.
    """
    assert settings.trim
    shown = _original_with_keys(track, record, adjusted_edits.in_original_frames(track, record))
    within_trim = shown.keys[track_edits.rows_between(shown, *settings.trim)]
    original = replace(shown, keys=adjusted_edits.with_trimmed_off_keys(within_trim, record))
    result = _applied(original, _pinned(settings, record, original))
    if len(within_trim) == len(shown.keys):
        return result
    assert result.adjusted
    if settings.rotates:
        shown = track_edits.rotated(shown, result.adjusted.left, result.adjusted.right)
    return replace(result, keys=track_edits.shifted_earlier(shown, result.adjusted.time_shift).keys)


def adjusted(track: Track, settings: Adjustments) -> Track:
    """Return the track with these settings in place of any that it has. A trim may leave it with no keys."""
    if settings == NO_ADJUSTMENTS:
        return unadjusted(track)
    record = track.adjusted
    if record is None or not has_edits_since_adjusting(track):
        return _applied(unadjusted(track), settings)
    if settings.trim and settings.trim == record.settings.trim:
        return _with_same_trim(track, record, settings)
    original = unadjusted(track)
    return _applied(original, _pinned(settings, record, original))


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
    times = _trimmed(record.original, record.settings).keys.times
    return times - record.time_shift if len(times) < len(track.keys) else None
