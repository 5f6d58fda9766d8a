"""Moving the camera."""

from viewer.scene.view import ZOOM_RANGE, View
from viewer.state.lab import Lab

_MAX_ELEVATION_DEGREES = 89
"""Straight above or below, the camera would have no direction that is up."""


def orbit(lab: Lab, right: float, up: float) -> None:
    """Move the camera round the model by these numbers of degrees."""
    azimuth = (lab.view.azimuth + right + 180) % 360 - 180
    elevation = min(max(lab.view.elevation + up, -_MAX_ELEVATION_DEGREES), _MAX_ELEVATION_DEGREES)
    lab.update_view(azimuth=azimuth, elevation=elevation)


def zoom(lab: Lab, factor: float) -> None:
    """Multiply the camera's zoom by `factor`, within the allowed range."""
    min_zoom, max_zoom = ZOOM_RANGE
    lab.update_view(zoom=min(max(lab.view.zoom * factor, min_zoom), max_zoom))


def reset_view(lab: Lab) -> None:
    """Return the camera to its default direction and zoom. The other view settings stay."""
    default = View()
    lab.update_view(azimuth=default.azimuth, elevation=default.elevation, zoom=default.zoom)
