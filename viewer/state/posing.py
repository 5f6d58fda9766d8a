"""Edits to the pose, and to the drive, method and order that it is seen through."""

from dataclasses import replace

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.formats.pasted import Candidate
from viewer.formats.scene import Scene
from viewer.motion import edits
from viewer.motion.keys import Keys
from viewer.motion.methods import AUTHORED, method_named
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Convention
from viewer.rotation.euler import Order
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.pose import Pose, with_component


def as_key(pose: Pose, time: float, scene: Scene) -> Keys:
    """In the terms of the drive that the scene is in."""
    if method_named(scene.method).is_euler:
        return Keys.from_angles([time], pose.angles, scene.order)
    return Keys.from_quaternions([time], pose.quaternion)


def _method_for(lab: Lab, euler_drive: bool) -> str:
    if lab.euler_drive == euler_drive:
        return lab.scene.method
    other = method_named(lab.other_method)
    if other.is_euler == euler_drive and (other is not AUTHORED or lab.scene.keys.has_tangents):
        return other.name
    return "euler" if euler_drive else "slerp"


def _commit(lab: Lab, label: str, scene: Scene, held: Pose | None) -> None:
    before = lab.method
    lab.commit(label, scene, held)
    if before.is_euler != lab.euler_drive:
        lab.other_method = before.name


def set_pose(lab: Lab, pose: Pose, euler_drive: bool) -> None:
    """Switch to that drive and hold the pose. A key that is being edited takes it too."""
    scene = replace(lab.scene, method=_method_for(lab, euler_drive))
    if (edited := lab.edited_key) is not None:
        scene = replace(scene, keys=edits.with_pose(scene.keys, as_key(pose, lab.playback.time, scene)))
    _commit(lab, "pose" if edited is None else "key edit", scene, pose)
    lab.playback.playing = False


def set_angles(lab: Lab, angles: Floats) -> None:
    limits.TURNS.check(float(np.abs(angles).max()) / (2 * np.pi))
    set_pose(lab, lab.pose.with_angles(angles, lab.scene.order), euler_drive=True)


def set_angle(lab: Lab, index: int, value: float) -> None:
    angles = lab.pose.angles.copy()
    angles[index] = value
    set_angles(lab, angles)


def set_quaternion(lab: Lab, q: Floats) -> None:
    set_pose(lab, lab.pose.with_quaternion(q, lab.scene.order), euler_drive=False)


def drag_component(lab: Lab, index: int, value: float, start: Pose) -> None:
    """The other three keep the proportions that they had at the `start` of the drag, even through ±1."""
    set_quaternion(lab, with_component(start, index, value))


def type_component(lab: Lab, index: int, value: float) -> None:
    if abs(value) > 1:
        lab.say("Each part of a unit quaternion lies between −1 and 1, so the pose stays.", tone=Tone.HINT)
    elif value == 0 and quat.norm(np.delete(lab.pose.quaternion, index)) < 1e-12:
        lab.say(
            "A zero quaternion is no rotation, so the pose stays. Type another part first.", tone=Tone.HINT
        )
    else:
        typed = lab.typed_components if lab.held else ()
        set_quaternion(lab, with_component(lab.pose, index, value, typed))
        lab.typed_components = (*(n for n in typed if n != index), index)


def set_axis_angle(lab: Lab, axis: Floats, angle: float) -> None:
    if axis.any():
        set_pose(lab, lab.pose.with_axis_angle(axis, angle, lab.scene.order), euler_drive=False)
    else:
        # The zeros stay in the fields, so that the next number typed completes the axis.
        set_pose(lab, replace(lab.pose, axis=axis, angle=angle), euler_drive=False)
        lab.say("A zero axis gives nothing to turn about, so the pose stays. Set x, y or z.", tone=Tone.HINT)


def reset(lab: Lab) -> None:
    set_pose(lab, Pose.of(quat.IDENTITY, np.zeros(3)), lab.euler_drive)


def _keeping_pose(lab: Lab, label: str, scene: Scene) -> None:
    """Change how the keys are played without moving the model, unless it is playing."""
    pose, was_held = lab.pose.in_order(lab.scene.order, scene.order), lab.held is not None
    same_rings = scene.order in (lab.scene.order, lab.scene.order.twin)
    _commit(lab, label, scene, None)
    moved = quat.distance(lab.pose.quaternion, pose.quaternion) > 1e-9
    if not lab.playback.playing and (
        was_held or moved or (same_rings and not np.allclose(lab.pose.angles, pose.angles))
    ):
        lab.held = pose


def set_drive(lab: Lab, euler_drive: bool) -> None:
    if euler_drive != lab.euler_drive:
        _keeping_pose(lab, "drive", replace(lab.scene, method=_method_for(lab, euler_drive)))


def set_order(lab: Lab, order: Order) -> None:
    if order != lab.scene.order:
        _keeping_pose(lab, "order", replace(lab.scene, order=order))


def set_method(lab: Lab, name: str) -> None:
    scene = replace(lab.scene, method=name)
    if method_named(name).is_euler != lab.euler_drive:
        _keeping_pose(lab, "method", scene)
    elif name != lab.scene.method:
        lab.commit("method", scene, lab.held)


def set_compare(lab: Lab, name: str | None) -> None:
    if name != lab.scene.compare:
        scene = replace(lab.scene, compare=name)
        lab.commit("comparison", scene, lab.held)


def undo(lab: Lab, back: bool = True) -> None:
    if snapshot := lab.history.step(lab.snapshot(), back):
        lab.restore(snapshot)


def turn_ring(lab: Lab, index: int, by: float) -> None:
    """In the direction that the convention counts as positive."""
    sign = lab.scene.convention.angle_signs(lab.scene.order)[index]
    set_angle(lab, index, lab.pose.angles[index] + sign * by)


def turn_model(lab: Lab, rotvec: Floats) -> None:
    """About a world axis."""
    set_quaternion(lab, quat.unit(quat.multiply(quat.from_rotvec(rotvec), lab.pose.quaternion)))


def swing_axis(lab: Lab, around: float, upwards: float) -> None:
    """Move the rotation's axis round the vertical, and towards it."""
    axis, (_, left, up) = lab.pose.unit_axis, lab.scene.convention.upright
    hinge = quat.cross(axis, up)
    hinge = quat.unit(hinge) if quat.norm(hinge) > 1e-9 else left
    set_axis_angle(lab, quat.rotate(quat.from_rotvec(around * up + upwards * hinge), axis), lab.pose.angle)


def set_convention(lab: Lab, convention: Convention) -> None:
    """The numbers stay as they are, and take on the tool's meaning."""
    if (convention, convention.order) != (lab.scene.convention, lab.scene.order):
        _keeping_pose(lab, "convention", replace(lab.scene, convention=convention, order=convention.order))


def take_pasted(lab: Lab, candidate: Candidate) -> None:
    if candidate.angles is None:
        set_quaternion(lab, candidate.quaternion)
    else:
        set_angles(lab, candidate.angles)
    lab.say(f"Pasted as: {candidate.title}.", *candidate.notices)


def reorder(lab: Lab, order: Order, angles: Floats) -> None:
    """Unlike `set_order`, this keeps the angles and so moves the model."""
    scene = replace(lab.scene, order=order, method=_method_for(lab, True))
    _commit(lab, "order", scene, lab.pose.with_angles(angles, order))
    lab.playback.playing = False
