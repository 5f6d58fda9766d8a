"""The table of interpolation methods. A new one is a module and a line here."""

import enum
from collections.abc import Callable
from dataclasses import dataclass

from viewer.errors import unknown
from viewer.motion.keys import Keys
from viewer.motion.knots import Knots, Segments
from viewer.motion.methods import angles, arc, bezier, fcurves, hermite, linear, smooth, squad


class Space(enum.Enum):
    """What a method is given."""

    KEYS = "the keys alone"
    ROUTE = "the keys and the waypoints of their added turns"
    ANGLES = "Euler angles, which it also returns"
    TANGENTS = "the keys with their own signs and tangents"


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    explanation: str
    build: Callable[[Knots], Segments]
    continuity: int
    """How many derivatives are continuous at the keys; −1 when the pose itself jumps."""
    space: Space = Space.ROUTE
    reach: int = 0
    """How many keys beyond a segment shape it, and so are borrowed across the seam of a loop."""
    has_handles: bool = False
    rough: Callable[[Knots], Segments] | None = None
    """A quick likeness, where `build` is too slow for a frame."""

    @property
    def is_euler(self) -> bool:
        return self.space is Space.ANGLES


_METHODS = (
    Method("step", "Step", "Holds each key, then jumps to the next.", linear.slerp, -1, Space.KEYS),
    Method(
        "euler",
        "Euler linear",
        "Moves each ring angle at a steady rate: it keeps whole turns, but its path depends on the order.",
        angles.linear,
        0,
        Space.ANGLES,
    ),
    Method(
        "euler-spline",
        "Euler spline",
        "Gives each ring angle its own cubic, aimed from the key before to the key after, that never overshoots.",
        angles.spline,
        1,
        Space.ANGLES,
        reach=1,
    ),
    Method(
        "fcurve",
        "Euler F-curves",
        "What Blender plays for Euler keys: each angle eases in and out, and has handles to drag.",
        fcurves.of_channels,
        1,
        Space.ANGLES,
        fcurves.REACH,
        has_handles=True,
    ),
    Method(
        "fcurve-quat",
        "Quaternion F-curves",
        "What Blender plays for quaternion keys: w, x, y and z each have a curve, and are then normalised.",
        fcurves.of_quaternions,
        1,
        reach=fcurves.REACH,
        has_handles=True,
    ),
    Method(
        "nlerp",
        "Nlerp",
        "Blends the four components and normalises: slerp's path, but faster in the middle.",
        linear.nlerp,
        0,
    ),
    Method(
        "slerp",
        "Slerp",
        "Takes the shortest turn at a steady speed, so the velocity jumps at each key.",
        linear.slerp,
        0,
    ),
    Method(
        "squad",
        "Squad (C¹)",
        "Bends slerp towards a second slerp between control points, so the velocity never jumps.",
        squad.build,
        1,
        reach=1,
    ),
    Method(
        "bezier",
        "Bézier (C¹)",
        "Shoemake's cubic, built from six slerps: the velocity never jumps, but the acceleration does.",
        bezier.build,
        1,
        reach=1,
    ),
    Method(
        "arc-c1",
        "Arc blend (C¹)",
        "Fades evenly from the circle through three keys to the next such circle.",
        arc.build_c1,
        1,
        reach=1,
    ),
    Method(
        "arc",
        "Arc blend (C²)",
        "Eases from the circle through three keys to the next, so even the acceleration never jumps.",
        arc.build_c2,
        2,
        reach=1,
    ),
    Method(
        "smooth",
        "Smooth (C²)",
        "The curve through the keys with the least angular acceleration.",
        smooth.build,
        2,
        reach=smooth.REACH,
        rough=bezier.build,
    ),
)
METHODS = {method.name: method for method in _METHODS}

AUTHORED = Method(
    "gltf-cubic",
    "glTF cubic",
    "Plays the tangents stored in the glTF file, as any glTF player does.",
    hermite.build,
    0,
    Space.TANGENTS,
)


def method_named(name: str) -> Method:
    if name == AUTHORED.name:
        return AUTHORED
    if name not in METHODS:
        raise unknown("method", str(name), METHODS)
    return METHODS[name]


def methods_for(keys: Keys) -> list[Method]:
    return [*METHODS.values(), *([AUTHORED] if keys.has_tangents else [])]
