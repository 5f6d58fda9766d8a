"""How other tools lay out their axes and list their angles, and how to carry a pose between them."""

import enum
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from viewer.arrays import Floats
from viewer.errors import unknown
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER, Order, order_named


class Axes(enum.StrEnum):
    """What a change from one tool to another keeps."""

    WORLD = "world"
    MODEL = "model"
    """Its front and top, as asset pipelines do, so that a nod stays a nod."""

    @property
    def other(self) -> "Axes":
        return Axes.MODEL if self is Axes.WORLD else Axes.WORLD

    @property
    def kept(self) -> str:
        return "the world's axes" if self is Axes.WORLD else "the model's front and top"


def direction(name: str) -> Floats:
    """The unit vector for a name such as +x or -z."""
    vector: Floats = quat.BASIS["xyz".index(name[1])] * (-1.0 if name[0] == "-" else 1.0)
    return vector


def _rows(names: str) -> Floats:
    return np.array([direction(name) for name in names.split()])


@dataclass(frozen=True, eq=False)
class Convention:
    """One tool's axes and angles. `names`, `signs` and `listing` refer to the angles of `order`."""

    name: str
    title: str
    meaning: str
    body: str
    """The body's forward, left and up directions in the tool's axes."""
    order: Order = DEFAULT_ORDER
    names: tuple[str, str, str] = ("yaw", "pitch", "roll")
    signs: tuple[int, int, int] = (1, 1, 1)
    listing: tuple[int, int, int] = (0, 1, 2)
    scalar_first: bool = False
    ros_world: str = "+x +y +z"
    """ROS's world x, y and z in the tool's world axes."""
    ros_body: str = ""
    """The same for the body axes, where they differ."""
    asset_body: str = ""
    """The same as `body` for an imported model, where that faces another way."""

    @cached_property
    def upright(self) -> Floats:
        """Takes the tool's axes to forward, left, up: a reflection for a left-handed tool."""
        return _rows(self.body)

    @property
    def is_tool(self) -> bool:
        return self.name in TOOLS

    def angle_names(self, order: Order) -> tuple[str, ...]:
        """A word for each angle of `order`: the tool's own, or else the ring that it turns."""
        if order in (self.order, self.order.twin):
            return self.names if order == self.order else self.names[::-1]
        return tuple(("outer", "middle", "inner")[ring] for ring in order.rings)

    def sense_of_pitch(self, order: Order, index: int) -> str:
        """Which way the angle goes, if it is the one that tilts the nose. It differs from tool to tool."""
        forward, _, up = self.upright
        rise = quat.cross(quat.BASIS[order.axes[index]], forward) @ up * self.angle_signs(order)[index]
        return "" if order.repeats or not rise else f"+ is nose {'up' if rise > 0 else 'down'}"

    def angle_signs(self, order: Order) -> Floats:
        """What to multiply the angles of `order` by to show them as the tool does."""
        return np.array(self.signs if order == self.order else (1, 1, 1), dtype=float)


DEFAULT = Convention(
    "z-up",
    "Z up (default)",
    "Right-handed, Z up, the nose along +X and the left wing along +Y. Positive pitch lowers the nose.",
    "+x +y +z",
)
Y_UP = Convention(
    "y-up",
    "Y up (glTF, BVH)",
    "Right-handed, Y up, the nose along +Z and the left wing along +X. Positive pitch lowers the nose.",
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
        "raises the nose. Lists pitch yaw roll, and quaternions as x y z w.",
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
        "Right-handed: the world is east, north, up and the body forward, left, up. Roll, then pitch, then "
        "yaw, on fixed axes; positive pitch lowers the nose. Lists quaternions as x y z w.",
        "+x +y +z",
        order_named("extrinsic-xyz"),
        names=("roll", "pitch", "yaw"),
    ),
    Convention(
        "aerospace",
        "Aerospace",
        "Right-handed: the world is north, east, down and the body forward, right, down. Yaw, then pitch, "
        "then roll, on moving axes; positive pitch raises the nose. Lists quaternions as w x y z.",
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
    if name not in CONVENTIONS:
        raise unknown("convention", name, CONVENTIONS)
    return CONVENTIONS[name]


def change_axes(q: Floats, world: Floats, body: Floats) -> Floats:
    """The quaternion of world · R(q) · bodyᵀ. Both matrices are rotations, or both are reflections."""
    handedness = np.sign(matrix.determinant(world))
    left, right = matrix.to_quaternion(handedness * world), matrix.to_quaternion(handedness * body)
    return quat.multiply(quat.multiply(left, q), quat.conjugate(right))


def between_tools(q: Floats, source: Convention, target: Convention, axes: Axes = Axes.WORLD) -> Floats:
    """The same physical attitude, told in another tool's axes."""
    if axes is Axes.MODEL:
        both = _rows(target.asset_body or target.body).T @ _rows(source.asset_body or source.body)
        return change_axes(q, both, both)
    world = _rows(target.ros_world).T @ _rows(source.ros_world)
    body = _rows(target.ros_body or target.ros_world).T @ _rows(source.ros_body or source.ros_world)
    return change_axes(q, world, body)
