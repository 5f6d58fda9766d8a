"""Setting and resetting the selected track's trim, zero and mounting. Its original keys are kept."""

from dataclasses import replace
from typing import Any

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.notation.number_text import short
from viewer.notices import counted
from viewer.rotation import euler
from viewer.scene import adjusting
from viewer.scene.track import Adjustments, Track
from viewer.state.history import NO_SELECTION
from viewer.state.lab import Lab


def _commit(lab: Lab, label: str, track: Track) -> list[str]:
    """Replace the selected track by this adjusted one, as an undo step. The playhead stays on the same moment.

    Return a sentence for the user if keys had to be added, and otherwise nothing.
    """
    old = lab.scene.track
    settings = track.adjustments
    if track == old:
        return []
    if settings.trim != old.adjustments.trim and settings.trim and len(track.keys) < adjusting.MIN_KEYS_AFTER_TRIM:
        raise InputError("trim-too-short", "That range has fewer than two keys. Choose a longer range.")
    lab.commit(label, lab.scene.with_track(track))
    if settings.trim != old.adjustments.trim or track.trim_shift != old.trim_shift:
        lab.editor.select_keys(NO_SELECTION)
        time = lab.playback.time + old.trim_shift - track.trim_shift
        lab.playback.move_to(min(max(time, track.keys.start), track.keys.end))
    if adjusting.original_key_times(track) is None:
        return []
    return [f"Keys were added, so that {lab.method.title} still follows the same motion."]


def _with_settings(track: Track, **changes: Any) -> Track:
    """Return the track with these of its settings changed, or the very same track if none would change."""
    settings = replace(track.adjustments, **changes)
    return track if settings == track.adjustments else adjusting.adjusted(track, settings)


def _without_zero(track: Track) -> Track:
    return _with_settings(track, zero_time=None, zero_pose=None)


def set_zero_time(lab: Lab, time: float | None) -> None:
    """Turn the world frame so that the pose at this time of the timeline is the identity. None resets the zero."""
    track = lab.scene.track
    if time is None:
        lab.show_message(*_commit(lab, "zero reset", _without_zero(track)))
        return
    time = min(max(time, track.keys.start), track.keys.end)
    zeroed = _with_settings(_without_zero(track), zero_time=time + track.trim_shift)
    if adjusting.has_edits_since_adjusting(zeroed):
        # Keys beyond the trim shape the curve on screen, but are not among the original keys that give the zero.
        recorded = _with_mounting(_without_zero(zeroed), np.zeros(3))
        zeroed = _with_settings(zeroed, zero_pose=tuple(adjusting.pose_at(recorded, time).tolist()))
    remarks = _commit(lab, "zeroing", zeroed)
    lab.show_message(f"Zeroed at {short(time, 3)} s. All poses are now relative to that one.", *remarks)


def zero_here(lab: Lab) -> None:
    """Turn the world frame so that the pose at the playhead is the identity."""
    set_zero_time(lab, lab.playback.time)


def mounting_degrees(lab: Lab) -> Floats:
    """Return the sensor's mounting as three angles in degrees, in the scene's order and signed as its convention is."""
    scene = lab.scene
    settings = scene.track.adjustments
    if settings.mounting and settings.mounting_order == scene.order:
        degrees = np.array(settings.mounting)
    else:
        degrees = np.degrees(euler.from_quaternion(settings.mounting_quaternion, scene.order))
    signed_degrees: Floats = degrees * scene.convention.angle_signs(scene.order)
    return signed_degrees


def _with_mounting(track: Track, degrees: Floats) -> Track:
    """Return the track with a mounting of these angles in its own order, or with none if all the angles are 0."""
    if not degrees.any():
        return _with_settings(track, mounting=None, mounting_order=Adjustments.mounting_order)
    return _with_settings(track, mounting=tuple(degrees.tolist()), mounting_order=track.order)


def set_mounting(lab: Lab, degrees: Floats) -> None:
    """Take a sensor's mounting out of every pose. The angles are as `mounting_degrees` gives them; zeros reset it."""
    signs = lab.scene.convention.angle_signs(lab.scene.order)
    lab.show_message(*_commit(lab, "mounting", _with_mounting(lab.scene.track, degrees * signs)))


def level_here(lab: Lab) -> None:
    """Set the mounting so that the body is level and faces forward at the playhead. Any zero is reset."""
    track = lab.scene.track
    recorded = _with_mounting(_without_zero(track), np.zeros(3))
    degrees = np.degrees(euler.from_quaternion(adjusting.pose_at(recorded, lab.playback.time), lab.scene.order))
    remarks = _commit(lab, "mounting", _with_mounting(recorded, degrees))
    if track.adjustments.zero_time is not None:
        remarks.append("The zero was reset, since it would tilt the body again.")
    lab.show_message("The sensor's mounting was set so that the body is level at the playhead.", *remarks)


def set_trim(lab: Lab, start: float, end: float) -> None:
    """Keep only the keys between two times, given as they were before any trim. Time then counts from the first."""
    remarks = _commit(lab, "trim", _with_settings(lab.scene.track, trim=(start, end), time_origin=None))
    track = lab.scene.track
    assert track.adjusted
    key_count = counted(len(track.adjusted.original.keys), "key")
    lab.show_message(f"Kept {len(track.keys):,} of {key_count}. Time now counts from the first key kept.", *remarks)


def trim_to_selection(lab: Lab) -> None:
    """Keep only the keys from the first selected one to the last."""
    track = lab.scene.track
    start, end = (track.keys.times[lab.selection[[0, -1]]] + track.trim_shift).tolist()
    set_trim(lab, start, end)


def reset_trim(lab: Lab) -> None:
    """Bring back the keys that were trimmed off, and the original times."""
    lab.show_message(*_commit(lab, "trim reset", _with_settings(lab.scene.track, trim=None, time_origin=None)))
