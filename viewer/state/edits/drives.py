"""The drive, method, order and convention through which the keys and the pose are seen."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.methods import method_named
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Convention
from viewer.rotation.euler import Order
from viewer.scene.scene import Drive, Scene
from viewer.state.lab import Lab


def _keeping_pose(lab: Lab, label: str, scene: Scene) -> None:
    """Change how the keys are played without moving the model, unless it is playing."""
    pose, was_held = lab.pose.in_order(lab.scene.order, scene.order), lab.held is not None
    same_rings = scene.order in (lab.scene.order, lab.scene.order.twin)
    before = lab.method
    lab.commit(label, scene)
    if before.is_euler != lab.euler_drive:
        lab.other_method = before.name
    lab.say()
    moved = quat.distance(lab.pose.quaternion, pose.quaternion) > 1e-9
    if not lab.playback.playing and (
        was_held or moved or (same_rings and not np.allclose(lab.pose.angles, pose.angles))
    ):
        lab.held = pose


def with_drive(scene: Scene, drive: Drive, remembered: str | None = None) -> Scene:
    if drive is Drive.BOTH:
        return replace(scene, beside=scene.counterpart(scene.beside, scene.compare, remembered))
    alone = replace(scene, beside=None)
    return (
        alone
        if alone.drive is drive
        else alone.edited(method=scene.counterpart(scene.beside, remembered, "euler", "slerp"))
    )


def set_drive(lab: Lab, drive: Drive) -> None:
    if drive is Drive.BOTH and lab.drive is not drive:
        lab.commit("drive", with_drive(lab.scene, drive, lab.other_method), lab.held)
    elif drive is not lab.drive:
        _keeping_pose(lab, "drive", with_drive(lab.scene, drive, lab.other_method))


def next_drive(lab: Lab) -> None:
    set_drive(lab, {Drive.QUATERNION: Drive.EULER, Drive.EULER: Drive.BOTH, Drive.BOTH: Drive.QUATERNION}[lab.drive])


def set_order(lab: Lab, order: Order) -> None:
    if order != lab.scene.order:
        _keeping_pose(lab, "order", lab.scene.edited(order=order))


def set_method(lab: Lab, name: str) -> None:
    """With both drives, it is for the side that can play it."""
    scene, is_other_drive = lab.scene.edited(method=name), method_named(name).is_euler != lab.euler_drive
    if is_other_drive and lab.drive is Drive.BOTH:
        lab.commit("method", replace(lab.scene, beside=name), lab.held)
    elif is_other_drive:
        _keeping_pose(lab, "method", scene)
    elif name != lab.scene.method:
        lab.commit("method", scene, lab.held)


def set_compare(lab: Lab, name: str | None) -> None:
    if name != lab.scene.compare or lab.scene.against:
        scene = replace(lab.scene, compare=name, against=None)
        lab.commit("comparison", scene, lab.held)


def set_convention(lab: Lab, convention: Convention) -> None:
    """The numbers stay as they are, and take on the tool's meaning."""
    if (convention, convention.order) != (lab.scene.convention, lab.scene.order):
        _keeping_pose(
            lab, "convention", lab.scene.edited(convention=convention, order=convention.order, is_recognised=False)
        )


def reorder(lab: Lab, order: Order, angles: Floats) -> None:
    """Unlike `set_order`, this keeps the angles and so moves the model."""
    lab.commit(
        "order", lab.scene.edited(order=order), lab.pose.in_order(lab.scene.order, order).with_angles(angles, order)
    )
    lab.playback.playing = False
