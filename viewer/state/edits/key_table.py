"""Keys as rows of numbers in one representation, and typing into those rows."""

import enum

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.motion import routes
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose, with_component
from viewer.scene.scene import Scene
from viewer.state.edits import keying
from viewer.state.lab import Lab


class Representation(enum.Enum):
    ANGLES = enum.auto()
    QUATERNION = enum.auto()
    AXIS_ANGLE = enum.auto()


def headings(scene: Scene, shown_as: Representation) -> tuple[str, ...]:
    if shown_as is Representation.ANGLES:
        return scene.convention.angle_names(scene.order)
    return tuple("wxyz" if shown_as is Representation.QUATERNION else "xyzθ")


def is_angle(shown_as: Representation, column: int) -> bool:
    return shown_as is Representation.ANGLES or (shown_as is Representation.AXIS_ANGLE and column == 3)


def values(scene: Scene, shown_as: Representation) -> Floats:
    match shown_as:
        case Representation.ANGLES:
            return routes.key_angles(scene.keys, scene.order) * scene.convention.angle_signs(scene.order)
        case Representation.QUATERNION:
            return scene.keys.quaternions
        case Representation.AXIS_ANGLE:
            return np.column_stack(quat.to_axis_angle(scene.keys.quaternions))


def set_value(lab: Lab, row: int, shown_as: Representation, column: int, value: float) -> None:
    keys, order = lab.scene.keys, lab.scene.order
    numbers = values(lab.scene, shown_as)[row].copy()
    numbers[column] = value
    pose = Pose.of(keys.quaternions[row], routes.key_angles(keys[: row + 1], order)[row])
    if shown_as is Representation.ANGLES:
        limits.TURNS.check(abs(value) / (2 * np.pi))
        pose = pose.with_angles(numbers * lab.scene.convention.angle_signs(order), order)
    elif shown_as is Representation.QUATERNION:
        if abs(value) > 1 or quat.norm(numbers) < 1e-12:
            raise InputError("A key's quaternion has parts from −1 to 1, and cannot be zero. Type another value.")
        pose = pose.with_quaternion(with_component(pose, column, value), order)
    elif numbers[:3].any():
        pose = pose.with_axis_angle(numbers[:3], numbers[3], order)
    else:
        raise InputError("A zero axis gives nothing to turn about. Type another part of it first.")
    keying.put_key(lab, row, pose)
