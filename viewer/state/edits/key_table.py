"""The keys as a table of numbers in one representation, and typing into a cell of that table."""

import enum

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.motion.keys import routes
from viewer.rotation import quaternion as quat
from viewer.rotation.pose import Pose, quaternion_with_component
from viewer.scene.scene import Scene
from viewer.state.edits import keyframes
from viewer.state.edits.posing import MIN_QUATERNION_LENGTH
from viewer.state.lab import Lab

_AXIS_ANGLE_ANGLE_COLUMN = 3


class Representation(enum.Enum):
    """The numbers that the table shows for each key."""

    ANGLES = enum.auto()
    QUATERNION = enum.auto()
    AXIS_ANGLE = enum.auto()


def headings(scene: Scene, representation: Representation) -> tuple[str, ...]:
    """Return the table's column headings."""
    match representation:
        case Representation.ANGLES:
            return scene.convention.angle_names(scene.order)
        case Representation.QUATERNION:
            return "w", "x", "y", "z"
        case Representation.AXIS_ANGLE:
            return "x", "y", "z", "θ"


def is_angle(representation: Representation, column: int) -> bool:
    """Whether this column holds an angle, as opposed to a component of a quaternion or of an axis."""
    if representation is Representation.AXIS_ANGLE:
        return column == _AXIS_ANGLE_ANGLE_COLUMN
    return representation is Representation.ANGLES


def values(scene: Scene, representation: Representation) -> Floats:
    """Return the table's numbers, a row for each key. Angles are in radians, signed as the convention has them."""
    match representation:
        case Representation.ANGLES:
            return routes.key_angles(scene.keys, scene.order) * scene.convention.angle_signs(scene.order)
        case Representation.QUATERNION:
            return scene.keys.quaternions
        case Representation.AXIS_ANGLE:
            return np.column_stack(quat.to_axis_angle(scene.keys.quaternions))


def set_value(lab: Lab, row: int, representation: Representation, column: int, value: float) -> None:
    """Change a key by setting one cell of its row. An angle is in radians. Raises if no rotation has that value."""
    keys, order = lab.scene.keys, lab.scene.order
    numbers = values(lab.scene, representation)[row].copy()
    numbers[column] = value
    pose = Pose.from_quaternion_and_angles(keys.quaternions[row], routes.key_angles(keys[: row + 1], order)[row])
    match representation:
        case Representation.ANGLES:
            limits.TURNS.check(abs(value) / (2 * np.pi))
            pose = pose.with_angles(numbers * lab.scene.convention.angle_signs(order), order)
        case Representation.QUATERNION:
            if abs(value) > 1 or quat.norm(numbers) < MIN_QUATERNION_LENGTH:
                raise InputError(
                    "typed-key-not-unit",
                    "Each component of a key's quaternion is between −1 and 1, and they cannot all be zero. "
                    "Type another value.",
                )
            pose = pose.with_quaternion(quaternion_with_component(pose, column, value), order)
        case Representation.AXIS_ANGLE:
            axis, angle = numbers[:3], numbers[_AXIS_ANGLE_ANGLE_COLUMN]
            if not axis.any():
                raise InputError(
                    "typed-key-zero-axis",
                    "A zero axis gives nothing to turn about. Type another component of the axis first.",
                )
            pose = pose.with_axis_angle(axis, angle, order)
    keyframes.set_key_pose(lab, row, pose)
