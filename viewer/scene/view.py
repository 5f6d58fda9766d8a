"""How a scene is looked at."""

from typing import Annotated, Literal

import msgspec

from viewer.motion.series import Quantity
from viewer.scene.record import Record

Pane = Literal["rig", "model", "sphere"]

Repeat = Literal["once", "loop", "ping-pong"]

ZOOM_RANGE = (0.2, 8.0)

SPEED_RANGE = (0.01, 100.0)

RATE_RANGE = (0.001, 100_000.0)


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
