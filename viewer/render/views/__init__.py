"""The table of views. Each is a function from the state to a picture."""

from collections.abc import Callable

from viewer.render.picture import Picture
from viewer.render.views import model, rig
from viewer.state.lab import Lab

VIEWS: dict[str, Callable[[Lab], Picture]] = {
    "rig": rig.view,
    "model": model.view,
}
