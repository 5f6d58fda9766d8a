"""Putting a lesson's page on the stage, by a glide from whatever was there."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from viewer.exhibits import showing
from viewer.lessons.lesson import Page
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.state.files.document import Document
from viewer.state.history import History, Snapshot
from viewer.state.lab import NOTHING, Lab, Tween
from viewer.state.playing import demonstrations, transport

_ARRIVAL = 0.9


def _held_pose(page: Page) -> Pose | None:
    record, order, rest = page.record, page.scene.order, Pose.of(quat.IDENTITY, np.zeros(3))
    if record.angles:
        return rest.with_angles(np.radians(record.angles) * page.scene.convention.angle_signs(order), order)
    if record.axis:
        return rest.with_axis_angle(np.array(record.axis, dtype=float), math.radians(record.angle), order)
    return None


def _between(start: Pose, end: Pose, s: float, order: Order) -> Pose:
    """By the road that the page is about: the rings' angles, the angle about one axis, or the shortest turn."""
    if end.by_angles:
        return end.with_angles(start.angles + s * (end.angles - start.angles), order)
    if np.array_equal(start.axis, end.axis):
        return end.with_axis_angle(end.axis, start.angle + s * (end.angle - start.angle), order)
    return end.with_quaternion(quat.slerp(quat.facing(start.quaternion, end.quaternion), end.quaternion, s), order)


def _blended(old: Any, new: Any, s: float) -> Any:
    if isinstance(new, tuple):
        return tuple(_blended(a, b, s) for a, b in zip(old, new, strict=True))
    return (1 - s) * old + s * new


def _begin_playing(lab: Lab, page: Page) -> None:
    match page.record.play:
        case "keys":
            transport.toggle_play(lab)
        case "exhibit":
            demonstrations.play_exhibit(lab, *page.record.span)
        case "rings":
            demonstrations.spin_both_rings(lab)


def arrive(lab: Lab, page: Page, title: str) -> None:
    record, order, held = page.record, page.scene.order, _held_pose(page)
    old_pose, old_view = lab.pose.in_order(lab.scene.order, order), lab.view
    old_stage = lab.stage if lab.stage.exhibit == page.stage.exhibit else page.stage
    lab.restore(Snapshot(page.scene, held, record.time, NOTHING))
    lab.document, lab.history, lab.message = Document(title, page.scene), History(), None
    lab.view = record.view
    lab.stage = stage = replace(page.stage, progress=record.span[0]) if record.play == "exhibit" else page.stage
    new_pose, gliding = lab.pose, exhibit.glides if (exhibit := showing.current(lab)) else ()
    swing = (record.view.azimuth - old_view.azimuth + 180) % 360 - 180

    def show(s: float) -> None:
        if s == 1:
            lab.held, lab.view, lab.stage = held, record.view, stage
            _begin_playing(lab, page)
            return
        lab.held = _between(old_pose, new_pose, s, order)
        camera = {
            name: _blended(getattr(old_view, name), getattr(record.view, name), s) for name in ("elevation", "zoom")
        }
        lab.look(azimuth=record.view.azimuth - (1 - s) * swing, **camera)
        showing.arrange(
            lab,
            **{name: _blended(showing.setting(old_stage, name), showing.setting(stage, name), s) for name in gliding},
        )

    lab.tween = Tween(_ARRIVAL, show, must_finish=True)
    show(0)
