"""Edits to the keys, and selecting them."""

import enum
from dataclasses import replace
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Ints
from viewer.errors import InputError
from viewer.formats import scene_file
from viewer.motion import edits, handles, routes
from viewer.motion.keys import Keys
from viewer.notices import counted
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose
from viewer.scene.scene import Scene
from viewer.scene.view import View
from viewer.state.edits import posing
from viewer.state.lab import NOTHING, Lab
from viewer.state.messages import Tone
from viewer.state.playing import transport


class Keyed(enum.Enum):
    """How the pose on screen stands to the keys."""

    ON_KEY = enum.auto()
    BETWEEN = enum.auto()
    NOT_KEYED = enum.auto()


def status(lab: Lab) -> Keyed:
    keys, here, held = lab.scene.keys, lab.key_here, lab.held
    if not len(keys):
        return Keyed.NOT_KEYED
    if held is not None:
        played = lab.played
        other_angles = (lab.euler_drive or held.by_angles) and not np.allclose(played.angles, held.angles)
        if other_angles or quat.distance(played.quaternion, held.quaternion) > 1e-9:
            return Keyed.NOT_KEYED
    return Keyed.BETWEEN if here is None else Keyed.ON_KEY


def replace_keys(lab: Lab, label: str, keys: Keys, selection: Ints = NOTHING) -> None:
    scene = lab.scene.edited(keys=keys)
    lab.commit(label, scene if scene.track.can_play(scene.method) else scene.edited(method="slerp"))
    lab.selection = selection


def set_key(lab: Lab) -> None:
    time, motion = lab.playback.time, lab.motion
    keys = posing.keyed_as(lab, time, lab.pose)
    if motion.method.has_handles and status(lab) is Keyed.BETWEEN and motion.keys.start < time < motion.keys.end:
        keys = handles.keeping_shape(lab.exact_motion, keys, int(np.searchsorted(lab.scene.keys.times, time)))
    replace_keys(lab, "key", keys)


def put_key(lab: Lab, row: int, pose: Pose) -> None:
    replace_keys(lab, "key edit", posing.keyed_as(lab, float(lab.scene.keys.times[row]), pose), lab.selection)


def chosen(lab: Lab) -> Ints:
    """The selected keys, or else the one under the playhead."""
    here = lab.key_here
    return lab.selection if len(lab.selection) or here is None else np.array([here])


def delete(lab: Lab) -> None:
    if len(rows := chosen(lab)):
        replace_keys(lab, "delete", edits.without(lab.scene.keys, rows))
    else:
        lab.say("There is no key at the playhead. Click a key, then delete it.", tone=Tone.HINT)


def select(lab: Lab, rows: Ints) -> None:
    lab.selection = np.unique(rows)


def pick(lab: Lab, row: int, toggle: bool = False, extend: bool = False) -> None:
    """A click on a key: alone it also brings the playhead there."""
    if toggle:
        lab.selection = np.setxor1d(lab.selection, [row])
    elif extend and len(lab.selection):
        lab.selection = np.arange(min(lab.selection[0], row), max(lab.selection[-1], row) + 1)
    else:
        lab.selection = np.array([row])
        transport.pause_at(lab, lab.scene.keys.times[row])


def drag_selection(lab: Lab, seconds: float) -> None:
    """Move the selection this far from where the drag found it. It does not settle on another key."""
    start = lab.history.before_drag("drag", lab.snapshot())
    if not len(start.selection):
        return
    try:
        keys, rows = edits.shifted(start.scene.keys, start.selection, seconds)
    except InputError:
        return
    if keys != lab.scene.keys:
        replace_keys(lab, "drag", keys, rows)
        if len(rows) == 1:
            transport.pause_at(lab, keys.times[rows[0]])


def set_time(lab: Lab, row: int, seconds: float) -> None:
    keys = lab.scene.keys
    replace_keys(lab, "move", *edits.shifted(keys, np.array([row]), seconds - keys.times[row]))
    transport.pause_at(lab, lab.scene.keys.times[lab.selection[0]])


def copied(lab: Lab) -> str:
    """The chosen keys as the text of a scene, so that they paste into another window too."""
    limits.COPIED.check(len(rows := chosen(lab)))
    return scene_file.encode(Scene.of(lab.scene.keys[rows]), View(), Path()).decode()


def paste(lab: Lab, text: str) -> None:
    """With the first key at the playhead."""
    new = scene_file.decode(text, Path())[0].keys
    new = replace(new, times=np.round(new.times - new.start + lab.playback.time, 12))
    replace_keys(lab, "paste", *edits.merged(lab.scene.keys, new))
    lab.say(f"Pasted {counted(len(new), 'key')}.")


def set_route(lab: Lab, segment: int, turns: int, follows: bool = False) -> None:
    replace_keys(lab, "turns", edits.with_route(lab.scene.keys, np.array([segment]), turns, follows), lab.selection)


def keep_turns(lab: Lab) -> None:
    keys = lab.scene.keys
    replace_keys(lab, "turns", edits.with_route(keys, routes.dropped_turns(keys), follows=True), lab.selection)


def retime_evenly(lab: Lab) -> None:
    replace_keys(
        lab,
        "retime",
        edits.evenly_timed(lab.scene.keys, lab.method, lab.scene.order, lab.scene.track.loop),
        lab.selection,
    )


def euler_filter(lab: Lab) -> None:
    keys, order = lab.scene.keys, lab.scene.order
    filtered = edits.euler_filtered(keys, order)
    moved = np.abs(routes.key_angles(filtered, order) - routes.key_angles(keys, order)).max(axis=1, initial=0) > 1e-6
    if moved.any():
        replace_keys(lab, "Euler filter", filtered, lab.selection)
        lab.say(f"The Euler filter changed the angles of {counted(int(moved.sum()), 'key')}. No pose changed.")
    else:
        lab.say("The Euler filter changed nothing: each key already has the angles nearest to those of the key before.")
