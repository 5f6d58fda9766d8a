"""Moving the camera."""

from viewer.scene.view import ZOOM_RANGE, View
from viewer.state.lab import Lab


def orbit(lab: Lab, right: float, up: float) -> None:
    """Move the camera by so many degrees."""
    view = lab.view
    lab.look(azimuth=(view.azimuth + right + 180) % 360 - 180, elevation=min(max(view.elevation + up, -89), 89))


def zoom(lab: Lab, factor: float) -> None:
    lab.look(zoom=min(max(lab.view.zoom * factor, ZOOM_RANGE[0]), ZOOM_RANGE[1]))


def reset_view(lab: Lab) -> None:
    home = View()
    lab.look(azimuth=home.azimuth, elevation=home.elevation, zoom=home.zoom)
