"""Adding, selecting, moving, deleting, copying and pasting the keys of the selected track."""

import enum
from dataclasses import replace
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Ints
from viewer.errors import InputError
from viewer.formats import scene_file
from viewer.motion.keys import edits, handles, routes
from viewer.motion.keys.keyframes import Keys
from viewer.notices import counted
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose
from viewer.scene.scene import Scene
from viewer.scene.view import View
from viewer.state.edits import posing
from viewer.state.history import NO_SELECTION
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.playing import transport

_PASTED_TIME_DECIMALS = 12
"""Pasted times are rounded, so that 0.1 + 0.2 lands on a key that is already at 0.3."""


class KeyStatus(enum.Enum):
    """Whether the pose on screen comes from the keys."""

    ON_KEY = enum.auto()
    """It is the pose of the key at the playhead."""
    BETWEEN = enum.auto()
    """It is the timeline's pose at a time that has no key."""
    NOT_KEYED = enum.auto()
    """It was set by hand and differs from the timeline's, or there are no keys."""


def _differs_from_timeline(lab: Lab, pose: Pose) -> bool:
    """Whether a pose is another rotation than the timeline's, or has other angles where the angles matter."""
    timeline_pose = lab.derived.timeline_pose
    angles_matter = lab.method.is_euler or pose.by_angles
    if angles_matter and not np.allclose(timeline_pose.angles, pose.angles):
        return True
    return bool(quat.distance(timeline_pose.quaternion, pose.quaternion) > posing.SAME_POSE_RADIANS)


def key_status(lab: Lab) -> KeyStatus:
    """Return whether the pose on screen is a key's, is interpolated, or has not been keyed."""
    override = lab.editor.pose_override
    if not len(lab.scene.keys) or (override is not None and _differs_from_timeline(lab, override)):
        return KeyStatus.NOT_KEYED
    return KeyStatus.BETWEEN if lab.editor.key_at_playhead is None else KeyStatus.ON_KEY


def require_keys(lab: Lab) -> None:
    """Raise an `InputError` if the selected track has no keys."""
    if not len(lab.scene.keys):
        raise InputError("no-keys-yet", "There are no keys yet. Pose the model and press K to make one.")


def replace_keys(lab: Lab, label: str, keys: Keys, selection: Ints = NO_SELECTION) -> None:
    """Replace the selected track's keys as one undo step called `label`, and select the keys in `selection`.

    If the track's method cannot play the new keys, because it needs tangents that they lack, it becomes slerp.
    """
    scene = lab.scene.with_track_changes(keys=keys)
    if not scene.track.can_play(scene.method):
        scene = scene.with_track_changes(method="slerp")
    lab.commit(label, scene)
    lab.editor.select_keys(selection)


def set_key(lab: Lab) -> None:
    """Store the pose on screen as a key at the playhead. A key inserted on an F-curve keeps the curve's shape."""
    time, motion = lab.playback.time, lab.motion
    keys = posing.keys_with_pose(lab, time, lab.pose)
    if (
        motion.method.has_handles
        and key_status(lab) is KeyStatus.BETWEEN
        and motion.keys.start < time < motion.keys.end
    ):
        new_index = int(np.searchsorted(lab.scene.keys.times, time))
        keys = handles.with_curve_preserved(lab.derived.exact_motion, keys, new_index)
    replace_keys(lab, "key", keys)


def set_key_pose(lab: Lab, index: int, pose: Pose) -> None:
    """Replace the pose of the key with this index. Its time and the selection stay."""
    keys = posing.keys_with_pose(lab, float(lab.scene.keys.times[index]), pose)
    replace_keys(lab, "key edit", keys, lab.selection)


def target_keys(lab: Lab) -> Ints:
    """Return the indices of the keys that an edit acts on: the selected keys, or else the key at the playhead."""
    at_playhead = lab.editor.key_at_playhead
    if len(lab.selection) or at_playhead is None:
        return lab.selection
    return np.array([at_playhead])


def delete(lab: Lab) -> None:
    """Delete the selected keys, or else the key at the playhead."""
    indices = target_keys(lab)
    if len(indices):
        replace_keys(lab, "delete", edits.without_rows(lab.scene.keys, indices))
    else:
        lab.show_message("There is no key at the playhead. Click a key, then delete it.", tone=Tone.HINT)


def select(lab: Lab, indices: Ints) -> None:
    """Select exactly these keys. The indices may be in any order, and may repeat."""
    lab.editor.select_keys(np.unique(indices))


def click_key(lab: Lab, index: int, toggle: bool = False, extend: bool = False) -> None:
    """Handle a click on a key: select it alone and pause the playhead on it.

    With `toggle` the key is added to the selection or removed from it, and with `extend` the selection becomes a
    range that reaches it. Neither moves the playhead.
    """
    selection = lab.selection
    if toggle:
        lab.editor.select_keys(np.setxor1d(selection, [index]))
    elif extend and len(selection):
        lab.editor.select_keys(np.arange(min(selection[0], index), max(selection[-1], index) + 1))
    else:
        lab.editor.select_keys(np.array([index]))
        transport.pause_at(lab, lab.scene.keys.times[index])


def drag_selection(lab: Lab, seconds: float) -> None:
    """Move the selected keys in time, counting from the start of the drag. A move onto another key is ignored."""
    start = lab.editor.history.state_before_drag("drag", lab.editor.snapshot())
    if not len(start.selection):
        return
    try:
        keys, moved_indices = edits.with_rows_shifted(start.scene.keys, start.selection, seconds)
    except InputError:
        return
    if keys != lab.scene.keys:
        replace_keys(lab, "drag", keys, moved_indices)
        if len(moved_indices) == 1:
            transport.pause_at(lab, keys.times[moved_indices[0]])


def set_key_time(lab: Lab, index: int, seconds: float) -> None:
    """Move one key to this time, select it, and pause the playhead on it."""
    old_keys = lab.scene.keys
    keys, moved_indices = edits.with_rows_shifted(old_keys, np.array([index]), seconds - old_keys.times[index])
    replace_keys(lab, "move", keys, moved_indices)
    transport.pause_at(lab, keys.times[moved_indices[0]])


def clipboard_text(lab: Lab) -> str:
    """Return the selected keys, or else the key at the playhead, as the text of a scene file for the clipboard."""
    indices = target_keys(lab)
    limits.COPIED_KEYS.check(len(indices))
    return scene_file.encode(Scene.from_keys(lab.scene.keys[indices]), View(), Path()).decode()


def paste(lab: Lab, text: str) -> None:
    """Add the keys from the text of a scene file, with the first one at the playhead, and select them."""
    scene, _ = scene_file.decode(text, Path())
    times = np.round(scene.keys.times - scene.keys.start + lab.playback.time, _PASTED_TIME_DECIMALS)
    keys, pasted_indices = edits.with_keys_inserted(lab.scene.keys, replace(scene.keys, times=times))
    replace_keys(lab, "paste", keys, pasted_indices)
    lab.show_message(f"Pasted {counted(len(times), 'key')}.")


def set_route(lab: Lab, span: int, turns: int, follows_angles: bool = False) -> None:
    """Choose which way round one span goes: by whole turns added to the short way, or as its keyed angles turn.

    `turns` of 0 is the short way, and −1 the long way.
    """
    keys = edits.with_route(lab.scene.keys, np.array([span]), turns, follows_angles)
    replace_keys(lab, "turns", keys, lab.selection)


def keep_turns(lab: Lab) -> None:
    """Make every span whose keyed angles turn further than the short way follow those angles."""
    keys = lab.scene.keys
    replace_keys(
        lab, "turns", edits.with_route(keys, routes.spans_with_dropped_turns(keys), follows_angles=True), lab.selection
    )


def retime_evenly(lab: Lab) -> None:
    """Move the inner keys in time so that every span has the same average angular speed."""
    scene = lab.scene
    keys = edits.with_even_speed(scene.keys, lab.method, scene.order, scene.track.loop)
    replace_keys(lab, "retime", keys, lab.selection)
