"""Setting the pose by hand, through any of its representations. All angles here are in radians."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.motion.keys import key_from_pose
from viewer.motion.keys.keyframes import Keys
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose, quaternion_with_component
from viewer.scene.scene import Drive
from viewer.state.lab import Lab
from viewer.state.messages import Tone

if TYPE_CHECKING:
    from viewer.notation.pasted_readings import Candidate

SAME_POSE_RADIANS = 1e-9
"""Two poses that are closer than this differ only by rounding."""
MIN_QUATERNION_LENGTH = 1e-12
"""A typed quaternion that is shorter than this counts as zero."""
_MIN_SINE_FROM_VERTICAL = 1e-9


def keys_with_pose(lab: Lab, time: float, pose: Pose) -> Keys:
    """Return the selected track's keys with this pose keyed at this time. The lab is not changed."""
    plays_angles = lab.drive is not Drive.QUATERNION
    return key_from_pose.with_pose_keyed(lab.scene.keys, time, pose, lab.scene.order, plays_angles)


def set_pose(lab: Lab, pose: Pose) -> None:
    """Pause and show this pose, as an undo step. If a key is selected under the playhead, that key takes it too."""
    if lab.editor.edited_key is None:
        lab.commit("pose", lab.scene, pose)
    else:
        lab.commit("key edit", lab.scene.with_track_changes(keys=keys_with_pose(lab, lab.playback.time, pose)), pose)
    lab.playback.pause()


def set_angles(lab: Lab, angles: Floats) -> None:
    """Pose by three Euler angles in the scene's order. They are kept as given, whole turns included."""
    limits.TURNS.check(float(np.abs(angles).max()) / (2 * np.pi))
    set_pose(lab, lab.pose.with_angles(angles, lab.scene.order))


def set_angle(lab: Lab, index: int, value: float) -> None:
    """Set one of the pose's three Euler angles, and keep the other two."""
    angles = lab.pose.angles.copy()
    angles[index] = value
    set_angles(lab, angles)


def set_quaternion(lab: Lab, quaternion: Floats) -> None:
    """Pose by a unit quaternion (w, x, y, z). Its sign is kept."""
    set_pose(lab, lab.pose.with_quaternion(quaternion, lab.scene.order))


def drag_component(lab: Lab, index: int, value: float, start: Pose) -> None:
    """Set one quaternion component during a drag, and scale the other three to keep unit length.

    The three keep the proportions that they had at the `start` of the drag, even if the drag passes through ±1.
    """
    set_quaternion(lab, quaternion_with_component(start, index, value))


def type_component(lab: Lab, index: int, value: float) -> None:
    """Set one quaternion component to a typed value. Unit length is kept by changing components not yet typed."""
    if abs(value) > 1:
        lab.show_message(
            "Each component of a unit quaternion is between −1 and 1, so the pose was not changed.", tone=Tone.HINT
        )
    elif value == 0 and quat.norm(np.delete(lab.pose.quaternion, index)) < MIN_QUATERNION_LENGTH:
        lab.show_message(
            "A zero quaternion is not a rotation, so the pose was not changed. Type another component first.",
            tone=Tone.HINT,
        )
    else:
        typed_before = lab.editor.typed_components if lab.editor.pose_override else ()
        set_quaternion(lab, quaternion_with_component(lab.pose, index, value, typed_before))
        lab.editor.set_typed_components((*(other for other in typed_before if other != index), index))


def set_axis_angle(lab: Lab, axis: Floats, angle: float) -> None:
    """Pose by a turn about an axis of any length. A zero axis leaves the rotation as it is, and gives a hint."""
    if axis.any():
        set_pose(lab, lab.pose.with_axis_angle(axis, angle, lab.scene.order))
    else:
        # The zeros stay in the fields, so that the next number typed completes the axis.
        set_pose(lab, replace(lab.pose, axis=axis, angle=angle))
        lab.show_message(
            "A zero axis gives nothing to turn about, so the pose was not changed. Set x, y or z.", tone=Tone.HINT
        )


def set_axis(lab: Lab, axis: Floats) -> None:
    """Set the axis of the pose's rotation, and keep its angle."""
    set_axis_angle(lab, axis, lab.pose.angle)


def reset(lab: Lab) -> None:
    """Set the pose to the identity, with all three angles zero."""
    set_pose(lab, Pose.from_quaternion_and_angles(quat.IDENTITY, np.zeros(3)))


def turn_ring(lab: Lab, index: int, angle: float) -> None:
    """Turn one ring by this angle, in the direction that the scene's convention counts as positive."""
    sign = lab.scene.convention.angle_signs(lab.scene.order)[index]
    set_angle(lab, index, lab.pose.angles[index] + sign * angle)


def turn_model(lab: Lab, rotation_vector: Floats) -> None:
    """Turn the model from its current pose by a rotation vector in the world frame."""
    set_quaternion(lab, quat.unit(quat.multiply(quat.from_rotvec(rotation_vector), lab.pose.quaternion)))


def swing_axis(lab: Lab, around: float, upwards: float) -> None:
    """Move the axis of the pose's rotation by one angle round the vertical, and by another towards the vertical."""
    axis = lab.pose.unit_axis
    _, left, up = lab.scene.convention.upright
    hinge = quat.cross(axis, up)
    hinge = quat.unit(hinge) if quat.norm(hinge) > _MIN_SINE_FROM_VERTICAL else left
    set_axis(lab, quat.rotate(quat.from_rotvec(around * up + upwards * hinge), axis))


def set_pasted_pose(lab: Lab, candidate: "Candidate") -> None:
    """Set the pose from one reading of pasted text, and say which reading that was."""
    if candidate.angles is None:
        set_quaternion(lab, candidate.quaternion)
    else:
        set_angles(lab, candidate.angles)
    lab.show_message(f"Pasted as: {candidate.title}.", *candidate.notices)
