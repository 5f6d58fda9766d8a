"""Setting up the scene of a lesson's page, with a smooth transition from whatever was on screen."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from viewer.exhibits import runtime
from viewer.lessons.lesson import Page
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.scene.view import View
from viewer.state.exhibit_state import ExhibitState
from viewer.state.files.document import Document
from viewer.state.history import NO_SELECTION, Snapshot
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport
from viewer.state.tween import Tween

_TRANSITION_SECONDS = 0.9


def _pose_override(page: Page) -> Pose | None:
    """Return the pose that a page gives as Euler angles or as an axis and angle, or None if it gives none."""
    record, order = page.record, page.scene.order
    identity = Pose.from_quaternion_and_angles(quat.IDENTITY, np.zeros(3))
    if record.angles:
        return identity.with_angles(np.radians(record.angles) * page.scene.convention.angle_signs(order), order)
    if record.axis:
        return identity.with_axis_angle(np.array(record.axis, dtype=float), math.radians(record.angle), order)
    return None


def interpolated_pose(start: Pose, end: Pose, fraction: float, order: Order) -> Pose:
    """Return the pose this fraction of the way from `start` to `end`.

    It interpolates the Euler angles if `end` was given as those, the angle if the axes are equal, and otherwise slerps.
    """
    if end.by_angles:
        return end.with_angles(start.angles + fraction * (end.angles - start.angles), order)
    if np.array_equal(start.axis, end.axis):
        return end.with_axis_angle(end.axis, start.angle + fraction * (end.angle - start.angle), order)
    start_quaternion = quat.same_hemisphere(start.quaternion, end.quaternion)
    return end.with_quaternion(quat.slerp(start_quaternion, end.quaternion, fraction), order)


def can_lerp(start: object, end: object) -> bool:
    """Whether two settings are both numbers that need not be whole, or equally long tuples of such numbers."""
    if isinstance(start, tuple) and isinstance(end, tuple):
        return len(start) == len(end) and all(map(can_lerp, start, end))
    return isinstance(start, int | float) and isinstance(end, float)


def lerp(start: Any, end: Any, fraction: float) -> Any:
    """Interpolate linearly between two numbers, or between two tuples of numbers element by element."""
    if isinstance(end, tuple):
        return tuple(lerp(a, b, fraction) for a, b in zip(start, end, strict=True))
    return (1 - fraction) * start + fraction * end


def _move_camera(lab: Lab, start: View, end: View, fraction: float) -> None:
    """Put the camera this fraction of the way from one view to another, orbiting the shorter way round."""
    azimuth_change = (end.azimuth - start.azimuth + 180) % 360 - 180
    lab.update_view(
        azimuth=end.azimuth - (1 - fraction) * azimuth_change,
        elevation=lerp(start.elevation, end.elevation, fraction),
        zoom=lerp(start.zoom, end.zoom, fraction),
    )


def _blend_exhibit_settings(
    lab: Lab, names: tuple[str, ...], start: ExhibitState, end: ExhibitState, fraction: float
) -> None:
    """Set each named exhibit setting to this fraction of the way from its value in `start` to its value in `end`."""
    values = {
        name: lerp(runtime.read_setting(start, name), runtime.read_setting(end, name), fraction) for name in names
    }
    runtime.update_settings(lab, **values)


def _start_page_animation(lab: Lab, page: Page) -> None:
    """Start whatever the page's `play` field asks for: the keys, the exhibit's animation, or spinning rings."""
    match page.record.play:
        case "keys":
            transport.toggle_play(lab)
        case "exhibit":
            demonstrations.play_exhibit(lab, *page.record.span)
        case "rings":
            demonstrations.spin_both_rings(lab)


def show_page(lab: Lab, page: Page, title: str, then: Callable[[], object] | None = None) -> None:
    """Replace the lab's scene, view and exhibit with a page's, as a new document with this title and no undo history.

    A tween moves the pose, the camera and the exhibit's settings there smoothly, and then starts the page's animation.
    If `then` is given, it is called in place of starting that animation.
    """
    record, order = page.record, page.scene.order
    old_pose = lab.pose.with_order(lab.scene.order, order)
    old_view = lab.view
    # The settings of a different exhibit have nothing to move from.
    old_exhibit_state = (
        lab.exhibit_state if lab.exhibit_state.exhibit == page.exhibit_state.exhibit else page.exhibit_state
    )

    pose_override = _pose_override(page)
    exhibit_state = page.exhibit_state
    if record.play == "exhibit":
        exhibit_state = replace(exhibit_state, progress=record.span[0])
    lab.open_scene(Snapshot(page.scene, pose_override, record.time, NO_SELECTION), Document(title, page.scene))
    lab.set_view(record.view)
    lab.set_exhibit_state(exhibit_state)

    new_pose = lab.pose
    exhibit = runtime.current_exhibit(lab)
    blended_settings = exhibit.tweened_settings if exhibit else ()

    def show_transition(fraction: float) -> None:
        """Show the state this fraction of the way to the page's."""
        if fraction == 1:
            lab.editor.override_pose(pose_override)
            lab.set_view(record.view)
            lab.set_exhibit_state(exhibit_state)
            if then:
                then()
            else:
                _start_page_animation(lab, page)
            return
        lab.editor.override_pose(interpolated_pose(old_pose, new_pose, fraction, order))
        _move_camera(lab, old_view, record.view, fraction)
        _blend_exhibit_settings(lab, blended_settings, old_exhibit_state, exhibit_state, fraction)

    lab.start_tween(Tween(_TRANSITION_SECONDS, show_transition, must_finish=True))
    show_transition(0)
