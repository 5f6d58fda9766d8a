"""The orbit camera, as it looks into one rectangle of the window."""

import math
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.render.picture import Picture
from viewer.scene.view import View

DISTANCE = 4.6
"""From the eye to what it looks at, in radii of the picture. Zooming changes the lens, not this."""
_WIDER = 1.08
"""The floor makes a picture taller than it is wide."""
MARGINS = (24.0, 30.0)
"""Kept clear above and below a view, for its title and its caption."""
_NEAR, _FAR = 0.3, 2.5


class Rect(NamedTuple):
    """In the panels' units, from the window's top left."""

    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.x + self.width / 2, self.y + self.height / 2

    @property
    def corners(self) -> tuple[tuple[float, float], tuple[float, float]]:
        return (self.x, self.y), (self.right, self.bottom)

    def overlaps(self, other: "Rect") -> bool:
        return self.x < other.right and other.x < self.right and self.y < other.bottom and other.y < self.bottom


def basis(view: View) -> Floats:
    """The camera's right, up and backward directions, as rows."""
    azimuth, elevation = math.radians(view.azimuth), math.radians(view.elevation)
    cos_a, sin_a, cos_e, sin_e = (math.cos(azimuth), math.sin(azimuth), math.cos(elevation), math.sin(elevation))
    return np.array(
        [(-sin_a, cos_a, 0), (-sin_e * cos_a, -sin_e * sin_a, cos_e), (cos_e * cos_a, cos_e * sin_a, sin_e)]
    )


class Camera:
    def __init__(self, view: View, picture: Picture, rect: Rect, margins: tuple[float, float] = MARGINS) -> None:
        self.rect = rect
        rows = np.eye(3) if picture.face_on else basis(view)
        distance = DISTANCE * picture.radius
        self.view_from_world = np.eye(4)
        self.view_from_world[:3, :3] = rows @ picture.upright
        self.view_from_world[:3, 3] = rows[:, 2] * picture.drop - (0, 0, distance)
        self.right, self.up, self.towards = self.view_from_world[:3, :3]

        width, height = max(rect.width, 1), max(rect.height, 1)
        self.pixels_per_unit = view.zoom * max(min(width * _WIDER, height - sum(margins)), 1) / (2 * picture.radius)
        focal, near, far = 2 * self.pixels_per_unit * distance, _NEAR * distance, _FAR * distance
        self.clip_from_view = np.array(
            [
                (focal / width, 0, 0, 0),
                (0, focal / height, (margins[0] - margins[1]) / height, 0),
                (0, 0, (near + far) / (near - far), 2 * near * far / (near - far)),
                (0, 0, -1, 0),
            ]
        )
        self.clip_from_world = self.clip_from_view @ self.view_from_world

    @property
    def eye(self) -> Floats:
        return -self.view_from_world[:3, 3] @ self.view_from_world[:3, :3]

    def project(self, points: Floats) -> Floats:
        """(..., 3) world points as (..., 2) window positions."""
        clip = points @ self.clip_from_world[:, :3].T + self.clip_from_world[:, 3]
        half = self.rect.width / 2, -self.rect.height / 2
        screen: Floats = clip[..., :2] / np.maximum(clip[..., 3:], 1e-3) * half + self.rect.centre
        return screen

    def across(self, movement: Floats) -> Floats:
        """The world vector that a movement of the mouse spans."""
        vector: Floats = (movement[0] * self.right - movement[1] * self.up) / self.pixels_per_unit
        return vector
