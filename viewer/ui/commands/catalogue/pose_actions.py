"""The actions that change the pose, the drive or the unit of angles."""

import math
from collections.abc import Callable

import numpy as np

from viewer.state.edits import drives, posing
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations
from viewer.ui.commands.catalogue.action import Action

_NUDGE_RADIANS = math.radians(5)


def _nudge_actions(label: str, keys: str, reverse_keys: str, turn: Callable[[Lab, float], None]) -> dict[str, Action]:
    """Make two actions, which call `turn` with a small angle in radians and with its negative.

    `keys` and `reverse_keys` are their shortcuts. Only the first has a label, so the shortcut sheet lists only that.
    """
    return {
        label: Action(label, keys, lambda ui: turn(ui.lab, _NUDGE_RADIANS), repeats=True),
        f"{label} back": Action("", reverse_keys, lambda ui: turn(ui.lab, -_NUDGE_RADIANS), repeats=True),
    }


def _euler_angle_nudges(index: int) -> dict[str, Action]:
    """Make the two actions that increase and decrease one Euler angle, on the keyboard's 1, 2 or 3."""
    digit = str(index + 1)

    def turn(lab: Lab, angle: float) -> None:
        posing.turn_ring(lab, index, angle)

    return _nudge_actions(f"Turn angle {digit} (Shift: back)", digit, f"Shift+{digit}", turn)


def _world_axis_nudges(letter: str) -> dict[str, Action]:
    """Make the two actions that turn the model each way about the world's X, Y or Z, on the key of that letter."""
    axis = np.eye(3)["XYZ".index(letter)]

    def turn(lab: Lab, angle: float) -> None:
        posing.turn_model(lab, angle * axis)

    return _nudge_actions(f"Turn about world {letter} (Shift: back)", letter, f"Shift+{letter}", turn)


ACTIONS = {
    "drive": Action("Switch drive", "D", lambda ui: drives.next_drive(ui.lab)),
    "reset pose": Action("Reset the pose", "0", lambda ui: posing.reset(ui.lab), tip="Set the rotation to zero"),
    "go to lock": Action(
        "Go to lock",
        "G",
        lambda ui: demonstrations.go_to_lock(ui.lab),
        tip="Go to gimbal lock: turn the middle ring until the outer and inner axles line up",
    ),
    "spin both": Action(
        "Spin both rings",
        "B",
        lambda ui: demonstrations.spin_both_rings(ui.lab),
        tip="Spin the outer and inner rings against each other. At gimbal lock, their turns cancel",
    ),
    **_euler_angle_nudges(0),
    **_euler_angle_nudges(1),
    **_euler_angle_nudges(2),
    **_world_axis_nudges("X"),
    **_world_axis_nudges("Y"),
    **_world_axis_nudges("Z"),
    **_nudge_actions(
        "Swing the axis (Alt+Left: back)", "Alt+Right", "Alt+Left", lambda lab, angle: posing.swing_axis(lab, angle, 0)
    ),
    **_nudge_actions(
        "Raise the axis (Alt+Down: lower)", "Alt+Up", "Alt+Down", lambda lab, angle: posing.swing_axis(lab, 0, angle)
    ),
    **_nudge_actions(
        "Increase angle θ ([: decrease)",
        "]",
        "[",
        lambda lab, angle: posing.set_axis_angle(lab, lab.pose.axis, lab.pose.angle + angle),
    ),
    "radians": Action(
        "Radians",
        "R",
        lambda ui: ui.lab.update_preferences(radians=not ui.lab.preferences.radians),
        tip="Show and type angles in radians or degrees",
        checked=lambda ui: ui.lab.preferences.radians,
    ),
}
