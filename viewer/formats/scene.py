"""A scene: everything that Save keeps."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

import msgspec

from viewer.formats.track import Track
from viewer.motion.keys import NO_KEYS, Keys
from viewer.motion.methods import method_named
from viewer.motion.motion import Motion
from viewer.motion.series import Quantity
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order

Direction = Literal["+x", "-x", "+y", "-y", "+z", "-z"]
Pane = Literal["rig", "model", "sphere"]
Repeat = Literal["once", "loop", "ping-pong"]
ZOOM_RANGE = (0.2, 8.0)
SPEED_RANGE = (0.01, 100.0)
RATE_RANGE = (0.001, 100_000.0)


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A value that is stored field for field. A misspelt field is an error, not a silent default."""


class ModelChoice(Record, frozen=True):
    source: str = "aircraft"
    """A built-in model's name, or the path of a mesh file."""
    forward: Direction | None = None
    up: Direction | None = None
    """The file's axes that point forward and up; None leaves them to the kind of file."""


class View(Record, frozen=True):
    """How the scene is looked at. It is saved, but changing it is not an edit."""

    azimuth: Annotated[float, msgspec.Meta(ge=-360, le=360)] = 38.0
    elevation: Annotated[float, msgspec.Meta(ge=-90, le=90)] = 24.0
    zoom: Annotated[float, msgspec.Meta(ge=ZOOM_RANGE[0], le=ZOOM_RANGE[1])] = 1.0
    panes: Annotated[tuple[Pane, ...], msgspec.Meta(min_length=1, max_length=3)] = ("rig", "model")
    plot: Quantity = Quantity.ANGLES
    axes: bool = True
    rotation_axis: bool = True
    trail: bool = True
    ticks: bool = False
    ghosts: bool = False
    repeat: Repeat = "loop"
    speed: Annotated[float, msgspec.Meta(ge=SPEED_RANGE[0], le=SPEED_RANGE[1])] = 1.0
    snap: bool = True
    frame_rate: Annotated[float, msgspec.Meta(ge=RATE_RANGE[0], le=RATE_RANGE[1])] = 30.0


@dataclass(frozen=True)
class Scene:
    keys: Keys = NO_KEYS
    method: str = "slerp"
    order: Order = DEFAULT_ORDER
    convention: Convention = DEFAULT
    compare: str | None = None
    model: ModelChoice = field(default_factory=ModelChoice)

    @classmethod
    def of(cls, track: Track) -> "Scene":
        return cls(track.keys, track.method, track.order, track.convention)

    def motion(self) -> Motion:
        """Made anew. It refuses keys that the method cannot play."""
        return Motion(self.keys, method_named(self.method), self.order)
