"""The exhibits: teaching views that take the place of the rig and the model, and their settings."""

from typing import Annotated, Literal

import msgspec

from viewer.formats.scene import Record

Exhibit = Literal["none", "axles", "build", "apollo"]
TOP_SPEED_RANGE = (5.0, 360.0)

_Part = Annotated[float, msgspec.Meta(ge=-1e6, le=1e6)]
Vector = tuple[_Part, _Part, _Part]


class Stage(Record, frozen=True):
    """Angles here are in degrees, because a lesson file sets these fields by name."""

    exhibit: Exhibit = "none"
    progress: Annotated[float, msgspec.Meta(ge=0, le=1)] = 1.0
    """How far the exhibit's own animation has run."""
    spin: Vector | None = None
    """The world axis that the ring rates are shown for; None follows the weak axis."""
    top_speed: Annotated[float, msgspec.Meta(ge=TOP_SPEED_RANGE[0], le=TOP_SPEED_RANGE[1])] = 60.0
    fourth_ring: bool = False


PANES: dict[Exhibit, tuple[str, ...]] = {
    "axles": ("rig", "axles"),
    "build": ("moving axes", "fixed axes"),
    "apollo": ("motors", "platform"),
}
