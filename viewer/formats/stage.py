"""The exhibits: teaching views that take the place of the rig and the model, and their settings."""

from typing import Annotated, Literal

import msgspec

from viewer.formats.scene import Record

Exhibit = Literal[
    "none",
    "axles",
    "build",
    "apollo",
    "calculator",
    "product",
    "sandwich",
    "rodrigues",
    "rotor",
    "mirrors",
    "cube",
    "cover",
    "sphere",
]
TOP_SPEED_RANGE = (5.0, 360.0)

Part = Annotated[float, msgspec.Meta(ge=-1e6, le=1e6)]
Vector = tuple[Part, Part, Part]


class Stage(Record, frozen=True):
    """Angles here are in degrees, because a lesson file sets these fields by name."""

    exhibit: Exhibit = "none"
    progress: Annotated[float, msgspec.Meta(ge=0, le=1)] = 1.0
    """How far the exhibit's own animation has run."""
    spin: Vector | None = None
    """The world axis that the ring rates are shown for; None follows the weak axis."""
    top_speed: Annotated[float, msgspec.Meta(ge=TOP_SPEED_RANGE[0], le=TOP_SPEED_RANGE[1])] = 60.0
    fourth_ring: bool = False
    expression: str = "(1-2i+3j-4k)(5+6i-7j+8k)"
    p: str = "rot(k, 90)"
    q: str = "rot(i, 90)"
    point: Vector = (2.0, 0.0, 1.0)
    z: tuple[Part, Part] = (2.0, 1.0)
    rotor_angle: Part = 60.0
    mirror_angle: Part = 40.0
    left_axis: Vector = (0.0, 0.0, 1.0)
    left_angle: Part = 50.0
    right_axis: Vector = (0.0, 0.0, 1.0)
    right_angle: Part = 0.0
    conjugate: bool = False
    """Whether the 4D cube is mirrored, by taking x̄ for x."""
    all_paths: bool = False
    construction: bool = True
    locked_poses: bool = True


PANES: dict[Exhibit, tuple[str, ...]] = {
    "axles": ("rig", "axles"),
    "build": ("moving axes", "fixed axes"),
    "apollo": ("motors", "platform"),
    "calculator": ("working", "matrices"),
    "product": ("pq", "qp"),
    "sandwich": ("sandwich", "sandwich working"),
    "rodrigues": ("rodrigues", "rodrigues working"),
    "rotor": ("argand", "rotor working"),
    "mirrors": ("mirrors", "mirror working"),
    "cube": ("cube", "cube working"),
    "cover": ("model", "half angle"),
    "sphere": ("sphere", "model"),
}
ANIMATED: frozenset[Exhibit] = frozenset({"build", "product", "sandwich", "rotor", "mirrors", "cube"})
"""The exhibits that `progress` moves."""
ANIMATION_SECONDS = 5.0
