"""Edits to the pose."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.motion import keyed
from viewer.motion.keys import Keys
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose, with_component
from viewer.scene.scene import Drive
from viewer.state.lab import Lab
from viewer.state.messages import Tone, for_window

if TYPE_CHECKING:
    from viewer.notation.pasted_readings import Candidate


def keyed_as(lab: Lab, time: float, pose: Pose) -> Keys:
    return keyed.with_key(lab.scene.keys, time, pose, lab.scene.order, lab.drive is not Drive.QUATERNION)


def set_pose(lab: Lab, pose: Pose) -> None:
    """Hold the pose. A key that is being edited takes it too."""
    if lab.edited_key is None:
        lab.commit("pose", lab.scene, pose)
    else:
        lab.commit("key edit", lab.scene.edited(keys=keyed_as(lab, lab.playback.time, pose)), pose)
    lab.playback.playing = False


def set_angles(lab: Lab, angles: Floats) -> None:
    limits.TURNS.check(float(np.abs(angles).max()) / (2 * np.pi))
    set_pose(lab, lab.pose.with_angles(angles, lab.scene.order))


def set_angle(lab: Lab, index: int, value: float) -> None:
    angles = lab.pose.angles.copy()
    angles[index] = value
    set_angles(lab, angles)


def set_quaternion(lab: Lab, q: Floats) -> None:
    set_pose(lab, lab.pose.with_quaternion(q, lab.scene.order))


def drag_component(lab: Lab, index: int, value: float, start: Pose) -> None:
    """The other three keep the proportions that they had at the `start` of the drag, even through ±1."""
    set_quaternion(lab, with_component(start, index, value))


def type_component(lab: Lab, index: int, value: float) -> None:
    if abs(value) > 1:
        lab.say("Each part of a unit quaternion lies between −1 and 1, so the pose stays.", tone=Tone.HINT)
    elif value == 0 and quat.norm(np.delete(lab.pose.quaternion, index)) < 1e-12:
        lab.say("A zero quaternion is no rotation, so the pose stays. Type another part first.", tone=Tone.HINT)
    else:
        typed = lab.typed_components if lab.held else ()
        set_quaternion(lab, with_component(lab.pose, index, value, typed))
        lab.typed_components = (*(n for n in typed if n != index), index)


def set_axis_angle(lab: Lab, axis: Floats, angle: float) -> None:
    if axis.any():
        set_pose(lab, lab.pose.with_axis_angle(axis, angle, lab.scene.order))
    else:
        # The zeros stay in the fields, so that the next number typed completes the axis.
        set_pose(lab, replace(lab.pose, axis=axis, angle=angle))
        lab.say("A zero axis gives nothing to turn about, so the pose stays. Set x, y or z.", tone=Tone.HINT)


def aim_axis(lab: Lab, axis: Floats) -> None:
    set_axis_angle(lab, axis, lab.pose.angle)


def reset(lab: Lab) -> None:
    set_pose(lab, Pose.of(quat.IDENTITY, np.zeros(3)))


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


def take_pasted(lab: Lab, candidate: "Candidate") -> None:
    if candidate.angles is None:
        set_quaternion(lab, candidate.quaternion)
    else:
        set_angles(lab, candidate.angles)
    lab.say(f"Pasted as: {candidate.title}.", *map(for_window, candidate.notices))
