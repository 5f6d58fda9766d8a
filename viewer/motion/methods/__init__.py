"""The interpolation methods, and the table that lists them. A new method is a module and an entry here."""

import enum
from collections.abc import Callable
from dataclasses import dataclass

from viewer.errors import unknown
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import angles, arc, bezier, fcurves, hermite, linear, smooth, squad
from viewer.motion.methods.knots import Knots, Segments


class KnotSource(enum.Enum):
    """What the knots that a method interpolates are made from."""

    KEYS = "the keys alone"
    ROUTE = "the keys and the waypoints of their routes"
    ANGLES = "Euler angles, which the method also returns"
    TANGENTS = "the keys with their own signs and tangents"


@dataclass(frozen=True)
class Method:
    """A way of interpolating between keys."""

    name: str
    """The name used in commands and files."""
    title: str
    explanation: str
    build: Callable[[Knots], Segments]
    """The function that makes the curve through some knots."""
    continuity: int
    """How many derivatives are continuous at the keys; −1 when the pose itself jumps."""
    knot_source: KnotSource = KnotSource.ROUTE
    reach: int = 0
    """How many knots beyond a segment affect its shape, and so must be copied across the seam of a loop."""
    has_handles: bool = False
    """Whether the method plays F-curves, whose handles the user can set."""
    build_preview: Callable[[Knots], Segments] | None = None
    """A quick approximation of `build`, for a method that is too slow to build within a frame."""

    @property
    def is_euler(self) -> bool:
        """Whether the method interpolates Euler angles, and not quaternions."""
        return self.knot_source is KnotSource.ANGLES

    @property
    def is_stepped(self) -> bool:
        """Whether the method holds each key and then jumps to the next."""
        return self.continuity < 0

    @property
    def is_spline(self) -> bool:
        """Whether the method keeps the velocity continuous at the keys."""
        return self.continuity > 0


_METHODS = (
    Method(
        "step",
        "Step",
        "Holds each key's pose, then jumps to the next key.",
        linear.slerp,
        continuity=-1,
        knot_source=KnotSource.KEYS,
    ),
    Method(
        "euler",
        "Euler linear",
        "Moves each Euler angle at a steady rate. Whole turns are kept, but the path depends on the Euler order.",
        angles.linear,
        continuity=0,
        knot_source=KnotSource.ANGLES,
    ),
    Method(
        "euler-spline",
        "Euler spline",
        "Gives each Euler angle its own cubic curve, with slopes from the nearby keys. No angle overshoots.",
        angles.spline,
        continuity=1,
        knot_source=KnotSource.ANGLES,
        reach=1,
    ),
    Method(
        "fcurve",
        "Euler F-curves",
        "Plays Euler keys as Blender does: each angle eases in and out, and has handles to drag.",
        fcurves.build_channels,
        continuity=1,
        knot_source=KnotSource.ANGLES,
        reach=fcurves.REACH,
        has_handles=True,
    ),
    Method(
        "fcurve-quat",
        "Quaternion F-curves",
        "Plays quaternion keys as Blender does: w, x, y and z each have a curve, and the result is normalised.",
        fcurves.build_quaternions,
        continuity=1,
        reach=fcurves.REACH,
        has_handles=True,
    ),
    Method(
        "nlerp",
        "Nlerp",
        "Blends w, x, y and z linearly, then normalises. The path is slerp's, but faster midway between keys.",
        linear.nlerp,
        continuity=0,
    ),
    Method(
        "slerp",
        "Slerp",
        "Takes the shortest turn between keys at a steady speed. The velocity jumps at each key.",
        linear.slerp,
        continuity=0,
    ),
    Method(
        "squad",
        "Squad (C¹)",
        "Blends the slerp between keys with a slerp between control points, so the velocity never jumps.",
        squad.build,
        continuity=1,
        reach=1,
    ),
    Method(
        "bezier",
        "Bézier (C¹)",
        "Shoemake's cubic curve, built from six slerps. The velocity never jumps, but the acceleration does.",
        bezier.build,
        continuity=1,
        reach=1,
    ),
    Method(
        "arc-c1",
        "Arc blend (C¹)",
        "Fits a circle through every three keys, and blends the circles linearly. The velocity never jumps.",
        arc.build_c1,
        continuity=1,
        reach=1,
    ),
    Method(
        "arc",
        "Arc blend (C²)",
        "Fits a circle through every three keys, and blends the circles smoothly. The acceleration never jumps.",
        arc.build_c2,
        continuity=2,
        reach=1,
    ),
    Method(
        "smooth",
        "Smooth (C²)",
        "The curve through the keys with the least angular acceleration.",
        smooth.build,
        continuity=2,
        reach=smooth.REACH,
        build_preview=bezier.build,
    ),
)
METHODS = {method.name: method for method in _METHODS}

GLTF_CUBIC = Method(
    "gltf-cubic",
    "glTF cubic",
    "Plays the tangents stored in the glTF file, as any glTF player does.",
    hermite.build,
    continuity=0,
    knot_source=KnotSource.TANGENTS,
)
"""This method is not in `METHODS`, since it can play only keys that have glTF tangents."""


def method_named(name: str) -> Method:
    """Return the method with this name. Raise `InputError` if there is none."""
    if name == GLTF_CUBIC.name:
        return GLTF_CUBIC
    if name not in METHODS:
        raise unknown("method", str(name), METHODS)
    return METHODS[name]


def methods_for(keys: Keys) -> list[Method]:
    """Return the methods that can play these keys: all of `METHODS`, and glTF cubic if the keys have tangents."""
    methods = list(METHODS.values())
    if keys.has_tangents:
        methods.append(GLTF_CUBIC)
    return methods
