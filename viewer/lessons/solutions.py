"""Playing a task's solution: its moves run one after another, as a hand would make them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from viewer.exhibits import runtime
from viewer.exhibits.kit.controls import Stick
from viewer.lessons import page_setup
from viewer.lessons.records import Move
from viewer.rotation.euler import order_named
from viewer.state.edits import drives
from viewer.state.lab import Lab
from viewer.state.tween import Tween

_ShowFraction = Callable[[float], None]
"""Shows one part of a move, given the fraction of it that is done."""


def _pose_change(lab: Lab, move: Move) -> _ShowFraction:
    """Return the change to a move's Euler angles, or to its axis and angle. An axis or angle that it omits stays."""
    start, order = lab.pose, lab.scene.order
    if move.angles:
        end = start.with_angles(np.radians(move.angles) * lab.scene.convention.angle_signs(order), order)
        return lambda fraction: lab.editor.override_pose(page_setup.interpolated_pose(start, end, fraction, order))
    end_axis = np.array(move.axis, dtype=float) if move.axis else start.axis
    end_angle = start.angle if move.angle is None else math.radians(move.angle)

    def show(fraction: float) -> None:
        axis = page_setup.lerp(start.axis, end_axis, fraction)
        angle = page_setup.lerp(start.angle, end_angle, fraction)
        lab.editor.override_pose(start.with_axis_angle(axis if axis.any() else end_axis, angle, order))

    return show


def _time_change(lab: Lab, end: float) -> _ShowFraction:
    """Return the movement of the playhead to the time `end`."""
    start = lab.playback.time
    lab.editor.override_pose(None)
    return lambda fraction: lab.playback.move_to(page_setup.lerp(start, end, fraction))


def _setting_change(lab: Lab, name: str, end: object) -> _ShowFraction:
    """Return the change of one entry of a move's `stage`. Numbers glide, and anything else changes at once."""
    if name == "progress":
        start = lab.exhibit_state.progress
        return lambda fraction: lab.set_exhibit_state(
            replace(lab.exhibit_state, progress=page_setup.lerp(start, end, fraction))
        )
    start_value = runtime.read_setting(lab.exhibit_state, name)
    end_value = runtime.converted_setting(name, end)
    glides = page_setup.can_lerp(start_value, end_value)
    return lambda fraction: runtime.update_settings(
        lab, **{name: page_setup.lerp(start_value, end_value, fraction) if glides else end_value}
    )


def _stick_push(lab: Lab, move: Move) -> _ShowFraction:
    """Return the flight that holding the joystick for the whole move gives, at any frame rate."""
    assert move.stick
    push, flown_fraction = move.stick, 0.0

    def show(fraction: float) -> None:
        nonlocal flown_fraction
        exhibit = runtime.current_exhibit(lab)
        stick = next(control for control in runtime.build_controls(lab, ["stick"]) if isinstance(control, Stick))
        if exhibit and exhibit.simulation:
            stick.edit(lab, push)
            exhibit.simulation.advance(lab, (fraction - flown_fraction) * move.seconds)
            stick.edit(lab, (0.0, 0.0, 0.0))
        flown_fraction = fraction

    return show


def _start_move(lab: Lab, move: Move) -> list[_ShowFraction]:
    """Make the parts of a move that happen at once, and return those that take its whole time."""
    if move.method:
        drives.set_method(lab, move.method)
    if move.order:
        drives.set_order(lab, order_named(move.order))
    parts = [_setting_change(lab, name, value) for name, value in move.stage.items()]
    if move.time is not None:
        parts.append(_time_change(lab, move.time))
    if move.angles or move.axis or move.angle is not None:
        parts.append(_pose_change(lab, move))
    if move.stick:
        parts.append(_stick_push(lab, move))
    return parts


def play(lab: Lab, moves: Sequence[Move], on_end: Callable[[], object] = lambda: None) -> None:
    """Pause the timeline and start playing these moves, from whatever is on screen. `on_end` follows the last one.

    An edit by the user stops them, and then `on_end` is not called.
    """
    if not moves:
        on_end()
        return
    lab.playback.pause()
    parts = _start_move(lab, moves[0])

    def show(fraction: float) -> None:
        for show_part in parts:
            show_part(fraction)
        if fraction == 1:
            play(lab, moves[1:], on_end)

    lab.start_tween(Tween(moves[0].seconds, show))


def skip_to_end(lab: Lab) -> None:
    """Jump to the end of the running animation, and of each one that it leads to."""
    while tween := lab.tween:
        lab.stop_tween()
        tween.show(1.0)
