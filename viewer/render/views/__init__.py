"""The table of views. Each is a function from the state to a picture."""

from collections.abc import Callable

from viewer.render.picture import Picture
from viewer.render.views import apollo, axles, build_up, model, rig
from viewer.state.lab import Lab

VIEWS: dict[str, Callable[[Lab], Picture]] = {
    "rig": rig.view,
    "model": model.view,
    "axles": axles.view,
    "moving axes": build_up.moving,
    "fixed axes": build_up.fixed,
    "motors": apollo.mechanism,
    "platform": apollo.platform,
}
