"""The drive, method, order and convention through which the keys and the pose are seen."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.methods import method_named
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Convention
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.scene.scene import Scene
from viewer.state.lab import Lab


def method_for(lab: Lab, euler_drive: bool) -> str:
    if lab.euler_drive == euler_drive:
        return lab.scene.method
    other = method_named(lab.other_method)
    if other.is_euler == euler_drive and lab.scene.track.can_play(other.name):
        return other.name
    return "euler" if euler_drive else "slerp"


def commit(lab: Lab, label: str, scene: Scene, held: Pose | None) -> None:
    """An edit that may switch the drive, whose method is then remembered for switching back."""
    before = lab.method
    lab.commit(label, scene, held)
    if before.is_euler != lab.euler_drive:
        lab.other_method = before.name


def _keeping_pose(lab: Lab, label: str, scene: Scene) -> None:
    """Change how the keys are played without moving the model, unless it is playing."""
    pose, was_held = lab.pose.in_order(lab.scene.order, scene.order), lab.held is not None
    same_rings = scene.order in (lab.scene.order, lab.scene.order.twin)
    commit(lab, label, scene, None)
    lab.say()
    moved = quat.distance(lab.pose.quaternion, pose.quaternion) > 1e-9
    if not lab.playback.playing and (
        was_held or moved or (same_rings and not np.allclose(lab.pose.angles, pose.angles))
    ):
        lab.held = pose


def set_drive(lab: Lab, euler_drive: bool) -> None:
    if euler_drive != lab.euler_drive:
        _keeping_pose(lab, "drive", lab.scene.edited(method=method_for(lab, euler_drive)))


def set_order(lab: Lab, order: Order) -> None:
    if order != lab.scene.order:
        _keeping_pose(lab, "order", lab.scene.edited(order=order))


def set_method(lab: Lab, name: str) -> None:
    scene = lab.scene.edited(method=name)
    if method_named(name).is_euler != lab.euler_drive:
        _keeping_pose(lab, "method", scene)
    elif name != lab.scene.method:
        lab.commit("method", scene, lab.held)


def set_compare(lab: Lab, name: str | None) -> None:
    if name != lab.scene.compare:
        scene = replace(lab.scene, compare=name)
        lab.commit("comparison", scene, lab.held)


def set_convention(lab: Lab, convention: Convention) -> None:
    """The numbers stay as they are, and take on the tool's meaning."""
    if (convention, convention.order) != (lab.scene.convention, lab.scene.order):
        _keeping_pose(lab, "convention", lab.scene.edited(convention=convention, order=convention.order))


def reorder(lab: Lab, order: Order, angles: Floats) -> None:
    """Unlike `set_order`, this keeps the angles and so moves the model."""
    scene = lab.scene.edited(order=order, method=method_for(lab, True))
    commit(lab, "order", scene, lab.pose.with_angles(angles, order))
    lab.playback.playing = False
