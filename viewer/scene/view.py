"""The settings for viewing a scene: the camera, the panes, the overlays and playback."""

from typing import Annotated, Literal

import msgspec

from viewer.motion.analysis.plot_series import Quantity
from viewer.scene.record import Record

Pane = Literal["rig", "model", "sphere"]

Repeat = Literal["once", "loop", "ping-pong"]

ZOOM_RANGE = (0.2, 8.0)

SPEED_RANGE = (0.01, 100.0)

RATE_RANGE = (0.001, 100_000.0)
"""The lowest and the highest frame rate, in frames a second."""


class View(Record, frozen=True):
    """The camera, overlay and playback settings. They are saved with the scene, but changing them is not an edit."""

    azimuth: Annotated[float, msgspec.Meta(ge=-360, le=360)] = 38.0
    """The camera's angle round the vertical axis, in degrees."""
    elevation: Annotated[float, msgspec.Meta(ge=-90, le=90)] = 24.0
    """The camera's angle above the horizontal, in degrees."""
    zoom: Annotated[float, msgspec.Meta(ge=ZOOM_RANGE[0], le=ZOOM_RANGE[1])] = 1.0
    panes: Annotated[tuple[Pane, ...], msgspec.Meta(min_length=1, max_length=3)] = ("rig", "model")
    """The 3D views that are shown side by side."""
    plot: Quantity = Quantity.ANGLES
    """What the timeline plots."""
    axes: bool = True
    """Whether to draw the coordinate axes."""
    rotation_axis: bool = True
    """Whether to draw the axis and the angle of the one turn that takes the model from rest to its pose."""
    trail: bool = True
    """Whether to draw the path of the model's nose."""
    ticks: bool = False
    """Whether to draw dots on the trail at equal times."""
    ghosts: bool = False
    """Whether to draw a faint model at the keys."""
    repeat: Repeat = "loop"
    speed: Annotated[float, msgspec.Meta(ge=SPEED_RANGE[0], le=SPEED_RANGE[1])] = 1.0
    """The playback speed, where 1 is real time."""
    snap: bool = True
    """Whether times that are dragged on the timeline snap to whole frames."""
    frame_rate: Annotated[float, msgspec.Meta(ge=RATE_RANGE[0], le=RATE_RANGE[1])] = 30.0
