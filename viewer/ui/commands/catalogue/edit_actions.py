"""The actions that edit keys: undo, the clipboard, selection, easing, retiming and filtering."""

import numpy as np

from viewer.motion.keys.keyframes import EASE_IN, EASE_OUT
from viewer.state.edits import curves, keyframes, repairs
from viewer.state.history import NO_SELECTION
from viewer.state.lab import Lab
from viewer.ui.commands import clipboard
from viewer.ui.commands.catalogue.action import Action, has_keys, view_toggle
from viewer.ui.dialogs.export_motion import ReduceKeysDialog


def _has_target_keys(lab: Lab) -> bool:
    """Return whether there are keys to act on: selected keys, or a key under the playhead."""
    return len(keyframes.target_keys(lab)) > 0


def _has_inner_keys(lab: Lab) -> bool:
    """Return whether the selected track has any key between its first and its last."""
    return len(lab.scene.keys) > 2


ACTIONS = {
    "undo": Action(
        "Undo",
        "Ctrl+Z",
        lambda ui: ui.lab.undo(),
        enabled=lambda lab: bool(lab.editor.history.undo_steps),
        repeats=True,
    ),
    "redo": Action(
        "Redo",
        "Ctrl+Shift+Z, Ctrl+Y",
        lambda ui: ui.lab.redo(),
        enabled=lambda lab: bool(lab.editor.history.redo_steps),
        repeats=True,
    ),
    "set key": Action(
        "Set key", "K", lambda ui: keyframes.set_key(ui.lab), tip="Make a key at the playhead from the pose on screen"
    ),
    "delete": Action(
        "Delete keys",
        "Delete, Backspace",
        lambda ui: keyframes.delete(ui.lab),
        tip="Delete the selected keys, or the key at the playhead",
        enabled=_has_target_keys,
    ),
    "cut": Action("Cut keys", "Ctrl+X", clipboard.cut, enabled=_has_target_keys),
    "copy": Action("Copy", "Ctrl+C", clipboard.copy, tip="Copy the selected keys, or the pose if no keys are selected"),
    "paste": Action(
        "Paste", "Ctrl+V", clipboard.paste, tip="Paste keys at the playhead, or a rotation copied from any program"
    ),
    "select all": Action(
        "Select all keys",
        "Ctrl+A",
        lambda ui: keyframes.select(ui.lab, np.arange(len(ui.lab.scene.keys))),
        enabled=has_keys,
    ),
    "deselect": Action(
        "Select no keys",
        "Esc",
        lambda ui: keyframes.select(ui.lab, NO_SELECTION),
        enabled=lambda lab: len(lab.selection) > 0,
    ),
    "ease": Action(
        "Ease in and out",
        "E",
        lambda ui: curves.toggle_ease(ui.lab, EASE_IN | EASE_OUT),
        tip="Slow to a stop at the selected keys",
        enabled=_has_target_keys,
        checked=lambda ui: curves.has_shape(ui.lab, EASE_IN | EASE_OUT),
    ),
    "loop": Action(
        "Loop the curve",
        "Shift+L",
        lambda ui: curves.toggle_loop(ui.lab),
        tip="Shape the curve as a cycle, so that its speed continues from the last key into the first",
        enabled=lambda lab: len(lab.scene.keys) > 1,
        checked=lambda ui: curves.is_looping(ui.lab),
    ),
    "retime": Action(
        "Retime for even speed",
        "",
        lambda ui: keyframes.retime_evenly(ui.lab),
        tip="Move the inner keys in time so that every span between keys has the same mean speed",
        enabled=_has_inner_keys,
    ),
    "reduce": Action(
        "Reduce the keys…",
        "",
        lambda ui: ui.show_dialog(ReduceKeysDialog()),
        tip="Replace many keys with a few, keeping the motion within an angle that you choose",
        enabled=_has_inner_keys,
    ),
    "euler filter": Action(
        "Euler filter",
        "",
        lambda ui: repairs.apply_euler_filter(ui.lab),
        tip="Remove jumps in the keys' Euler angles, by choosing equivalent angles. The poses stay the same",
        enabled=has_keys,
    ),
    "snap": view_toggle("Snap to frames", "S", "snap", "Keep the playhead and dragged keys on whole frames"),
}
