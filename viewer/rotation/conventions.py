"""How other tools lay out their axes and list their angles, and how to convert a pose between tools."""

import enum
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from viewer.arrays import Floats
from viewer.errors import unknown
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER, Order, order_named

_RING_NAMES = ("outer", "middle", "inner")


class Axes(enum.StrEnum):
    """What stays the same when a pose is converted from one tool's axes to another's."""

    WORLD = "world"
    """The world's axes."""
    MODEL = "model"
    """The model's front and top, as in asset pipelines, so that a nod stays a nod."""

    @property
    def other(self) -> "Axes":
        """The opposite choice."""
        return Axes.MODEL if self is Axes.WORLD else Axes.WORLD


def axis_vector(name: str) -> Floats:
    """Return the unit vector for a signed axis name such as "+x" or "-z"."""
    vector: Floats = quat.BASIS["xyz".index(name[1])] * (-1.0 if name[0] == "-" else 1.0)
    return vector


def _axis_rows(names: str) -> Floats:
    """Return the matrix whose rows are the unit vectors named in a string such as "+z -x +y"."""
    return np.array([axis_vector(name) for name in names.split()])


@dataclass(frozen=True, eq=False)
class Convention:
    """A layout of axes and a way of listing angles: that of another tool, or a generic Z-up or Y-up one."""

    name: str
    title: str
    description: str
    body_axes: str
    """The body's forward, left and up directions in the tool's axes, such as "+x +y +z"."""
    order: Order = DEFAULT_ORDER
    names: tuple[str, str, str] = ("yaw", "pitch", "roll")
    """What the tool calls each angle of `order`."""
    signs: tuple[int, int, int] = (1, 1, 1)
    """The sign with which the tool shows each angle of `order`."""
    listing: tuple[int, int, int] = (0, 1, 2)
    """The indices of the angles of `order`, in the sequence in which the tool lists them."""
    scalar_first: bool = False
    """Whether the tool lists a quaternion as w x y z, and not as x y z w."""
    ros_world: str = "+x +y +z"
    """ROS's world x, y and z in the tool's world axes."""
    ros_body: str = ""
    """ROS's body x, y and z in the tool's body axes, or "" if that is the same as `ros_world`."""
    asset_body: str = ""
    """An imported model's forward, left and up directions, or "" if they are the same as `body_axes`."""

    @cached_property
    def upright(self) -> Floats:
        """The matrix from the tool's axes to (forward, left, up). It is a reflection for a left-handed tool."""
        return _axis_rows(self.body_axes)

    @property
    def is_tool(self) -> bool:
        """Whether this is the convention of a named tool, and not the generic Z-up or Y-up one."""
        return self.name in TOOLS

    def angle_names(self, order: Order) -> tuple[str, ...]:
        """Return a name for each angle of `order`: the tool's own name, or else that of the ring that it turns."""
        if order == self.order:
            return self.names
        if order == self.order.reversed_equivalent:
            return self.names[::-1]
        return tuple(_RING_NAMES[ring] for ring in order.ring_angle_indices)

    def pitch_direction_note(self, order: Order, index: int) -> str:
        """Return "+ is nose up" or "+ is nose down" if the angle at `index` is the pitch, or else an empty string.

        An order that repeats an axis has no pitch.
        """
        forward, _, up = self.upright
        nose_rise = quat.cross(quat.BASIS[order.axes[index]], forward) @ up * self.angle_signs(order)[index]
        if order.repeats_axis or not nose_rise:
            return ""
        return "+ is nose up" if nose_rise > 0 else "+ is nose down"

    def angle_signs(self, order: Order) -> Floats:
        """Return the three signs by which to multiply the angles of `order` to show them as the tool does."""
        return np.array(self.signs if order == self.order else (1, 1, 1), dtype=float)


DEFAULT = Convention(
    "z-up",
    "Z up (default)",
    "Right-handed, Z up. The nose points along +X and the left wing along +Y. Positive pitch lowers the nose.",
    "+x +y +z",
)
Y_UP = Convention(
    "y-up",
    "Y up (glTF, BVH)",
    "Right-handed, Y up. The nose points along +Z and the left wing along +X. Positive pitch lowers the nose.",
    "+z +x +y",
    order_named("intrinsic-yxz"),
)

_TOOLS = (
    Convention(
        "unity",
        "Unity",
        "Left-handed: X right, Y up, Z forward. Turns about Z, then X, then Y, on fixed axes. "
        "Lists angles as x y z and quaternions as x y z w.",
        "+z -x +y",
        order_named("intrinsic-yxz"),
        names=("y", "x", "z"),
        listing=(1, 0, 2),
        ros_world="+z -x +y",
    ),
    Convention(
        "unreal",
        "Unreal",
        "Left-handed: X forward, Y right, Z up. Yaw, then pitch, then roll, on moving axes; positive pitch "
        "raises the nose. Lists angles as pitch yaw roll and quaternions as x y z w.",
        "+x -y +z",
        signs=(1, -1, -1),
        listing=(1, 0, 2),
        ros_world="+x -y +z",
    ),
    Convention(
        "godot",
        "Godot",
        "Right-handed: Y up, forward along −Z. Turns about Y, then X, then Z, on moving axes. "
        "Lists angles as x y z and quaternions as x y z w.",
        "-z -x +y",
        order_named("intrinsic-yxz"),
        names=("y", "x", "z"),
        listing=(1, 0, 2),
        ros_world="+x -z +y",
        asset_body="+z +x +y",
    ),
    Convention(
        "blender",
        "Blender",
        "Right-handed: Z up, models face −Y. Its XYZ Euler turns about X, then Y, then Z, on fixed axes. "
        "Lists angles as x y z and quaternions as w x y z.",
        "-y +x +z",
        order_named("extrinsic-xyz"),
        names=("x", "y", "z"),
        scalar_first=True,
    ),
    Convention(
        "threejs",
        "three.js",
        "Right-handed: Y up, models face +Z. Its XYZ Euler turns about X, then Y, then Z, on moving axes. "
        "Lists angles as x y z and quaternions as x y z w.",
        "+z +x +y",
        order_named("intrinsic-xyz"),
        names=("x", "y", "z"),
        ros_world="+x -z +y",
    ),
    Convention(
        "ros",
        "ROS",
        "Right-handed: X, Y, Z are east, north, up in the world, and forward, left, up on the body. "
        "Roll, then pitch, then yaw, on fixed axes; positive pitch lowers the nose. "
        "Lists quaternions as x y z w.",
        "+x +y +z",
        order_named("extrinsic-xyz"),
        names=("roll", "pitch", "yaw"),
    ),
    Convention(
        "aerospace",
        "Aerospace",
        "Right-handed: X, Y, Z are north, east, down in the world, and forward, right, down on the body. "
        "Yaw, then pitch, then roll, on moving axes; positive pitch raises the nose. "
        "Lists quaternions as w x y z.",
        "+x -y -z",
        scalar_first=True,
        ros_world="+y +x -z",
        ros_body="+x -y -z",
    ),
    Convention(
        "camera",
        "Camera",
        "Right-handed, as in OpenCV, KITTI and COLMAP: X right, Y down, Z forward. Yaw about Y, then pitch about X, "
        "then roll, on moving axes. Lists quaternions as w x y z.",
        "+z -x -y",
        order_named("intrinsic-yxz"),
        scalar_first=True,
        ros_world="+z -x -y",
    ),
)
TOOLS = {tool.name: tool for tool in _TOOLS}
CONVENTIONS = {DEFAULT.name: DEFAULT, Y_UP.name: Y_UP, **TOOLS}


def convention_named(name: str) -> Convention:
    """Return the convention with this name. Raise `InputError` if there is none."""
    if name not in CONVENTIONS:
        raise unknown("convention", name, CONVENTIONS)
    return CONVENTIONS[name]


def change_axes(q: Floats, world: Floats, body: Floats) -> Floats:
    """Return the rotation q in new world and body axes: the quaternion of world · R(q) · bodyᵀ.

    The two 3x3 matrices must both be rotations, or both be reflections.
    """
    handedness = np.sign(matrix.determinant(world))
    left, right = matrix.to_quaternion(handedness * world), matrix.to_quaternion(handedness * body)
    return quat.multiply(quat.multiply(left, q), quat.conjugate(right))


def convert_between_tools(q: Floats, source: Convention, target: Convention, axes: Axes = Axes.WORLD) -> Floats:
    """Return the same physical pose as q, converted from the source tool's axes to the target tool's."""
    if axes is Axes.MODEL:
        target_from_source = _axis_rows(target.asset_body or target.body_axes).T @ _axis_rows(
            source.asset_body or source.body_axes
        )
        return change_axes(q, target_from_source, target_from_source)
    world = _axis_rows(target.ros_world).T @ _axis_rows(source.ros_world)
    body = _axis_rows(target.ros_body or target.ros_world).T @ _axis_rows(source.ros_body or source.ros_world)
    return change_axes(q, world, body)
