"""The orbit camera, which projects a picture into one rectangle of the window."""

import math
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.render.picture import Picture
from viewer.scene.view import View

EYE_DISTANCE_RADII = 4.6
"""The distance from the eye to its target, in radii of the picture. Zooming changes the focal length, not this."""
MARGINS = (24.0, 30.0)
"""The space kept clear above and below a view for its title and its caption, in UI units."""
_HEIGHT_PER_WIDTH = 1.08
"""The aspect ratio that the camera frames. The floor makes a picture taller than it is wide."""
_NEAR_PLANE_FRACTION = 0.3
_FAR_PLANE_FRACTION = 2.5
"""The distances of the clipping planes, as fractions of the eye's distance."""
_MIN_CLIP_W = 1e-3
"""Keeps the perspective division finite for a point at or behind the eye."""


class Rect(NamedTuple):
    """A rectangle of the window, measured from the top left in UI units (pixels before HiDPI and text scaling)."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        """The x coordinate of the right edge."""
        return self.x + self.width

    @property
    def bottom(self) -> float:
        """The y coordinate of the bottom edge."""
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        """The middle of the rectangle, as (x, y)."""
        return self.x + self.width / 2, self.y + self.height / 2

    @property
    def corners(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The top left and bottom right corners, each as (x, y)."""
        return (self.x, self.y), (self.right, self.bottom)

    def overlaps(self, other: "Rect") -> bool:
        """Return whether the two rectangles share any area. Touching edges do not count."""
        return self.x < other.right and other.x < self.right and self.y < other.bottom and other.y < self.bottom


def basis(view: View) -> Floats:
    """Return the camera's right, up and backward directions as the rows of a 3x3 matrix, in a world with Z up."""
    azimuth, elevation = math.radians(view.azimuth), math.radians(view.elevation)
    cos_a, sin_a = math.cos(azimuth), math.sin(azimuth)
    cos_e, sin_e = math.cos(elevation), math.sin(elevation)
    return np.array(
        [(-sin_a, cos_a, 0), (-sin_e * cos_a, -sin_e * sin_a, cos_e), (cos_e * cos_a, cos_e * sin_a, sin_e)]
    )


class Camera:
    """The view and projection matrices that fit a picture into a rectangle, between a top and a bottom margin.

    "World" here means the scene's own axes, which are those of the picture's points.
    """

    right: Floats
    up: Floats
    to_viewer: Floats
    """The world direction that points out of the screen, at the viewer."""
    pixels_per_unit: float
    """The length on screen, in UI units, of one world unit at the depth of the camera's target."""

    def __init__(self, view: View, picture: Picture, rect: Rect, margins: tuple[float, float] = MARGINS) -> None:
        """Place the camera at the view's azimuth, elevation and zoom. `margins` is (top, bottom), in UI units."""
        self.rect = rect
        camera_axes = np.eye(3) if picture.is_flat_diagram else basis(view)
        distance = EYE_DISTANCE_RADII * picture.radius
        self.view_from_world = np.eye(4)
        self.view_from_world[:3, :3] = camera_axes @ picture.upright
        upwards = camera_axes[:, 1] if picture.is_flat_diagram else camera_axes[:, 2]
        self.view_from_world[:3, 3] = upwards * picture.target_drop - (0, 0, distance)
        self.right, self.up, self.to_viewer = self.view_from_world[:3, :3]

        width, height = max(rect.width, 1), max(rect.height, 1)
        top_margin, bottom_margin = margins
        framed_height = max(min(width * _HEIGHT_PER_WIDTH, height - sum(margins)), 1)
        self.pixels_per_unit = view.zoom * framed_height / (2 * picture.radius)
        focal = 2 * self.pixels_per_unit * distance
        near, far = _NEAR_PLANE_FRACTION * distance, _FAR_PLANE_FRACTION * distance
        self.clip_from_view = np.array(
            [
                (focal / width, 0, 0, 0),
                (0, focal / height, (top_margin - bottom_margin) / height, 0),
                (0, 0, (near + far) / (near - far), 2 * near * far / (near - far)),
                (0, 0, -1, 0),
            ]
        )
        self.clip_from_world = self.clip_from_view @ self.view_from_world

    @property
    def eye(self) -> Floats:
        """The camera's position in the world."""
        return -self.view_from_world[:3, 3] @ self.view_from_world[:3, :3]

    def project(self, points: Floats) -> Floats:
        """Project (..., 3) world points to (..., 2) window positions, in UI units from the top left."""
        clip = points @ self.clip_from_world[:, :3].T + self.clip_from_world[:, 3]
        half_size = self.rect.width / 2, -self.rect.height / 2
        positions: Floats = clip[..., :2] / np.maximum(clip[..., 3:], _MIN_CLIP_W) * half_size + self.rect.centre
        return positions

    def world_movement(self, movement: Floats) -> Floats:
        """Convert a mouse movement (right, down) to a world vector parallel to the screen, at the target's depth."""
        vector: Floats = (movement[0] * self.right - movement[1] * self.up) / self.pixels_per_unit
        return vector
