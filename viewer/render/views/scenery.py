"""What the views have in common: the floor, the world's axes, and a turn drawn round its axis."""

import math
from functools import lru_cache

import numpy as np

from viewer.arrays import Floats
from viewer.render import camera
from viewer.render.palette import THEMES, Palette
from viewer.render.picture import Picture, Vertices, arc, segments, vertices
from viewer.rotation import matrix
from viewer.rotation.conventions import Convention
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab

FLOOR = -1.42
_FLOOR_RADIUS = 1.5


def palette_of(lab: Lab) -> Palette:
    return THEMES[lab.preferences.theme]


def blank(lab: Lab, title: str, radius: float = 1.6, drop: float = 0.1) -> Picture:
    return Picture(palette_of(lab), lab.scene.convention.upright, radius, drop=drop, title=title)


def near_end(lab: Lab, direction: Floats) -> Floats:
    """Whichever way along a line points more towards the camera."""
    return direction if camera.basis(lab.view)[2] @ lab.scene.convention.upright @ direction >= 0 else -direction


@lru_cache(maxsize=8)
def _grid(palette: Palette, convention: Convention) -> Vertices:
    forward, left, up = convention.upright
    parts = [
        segments(vertices(arc(forward, left, 0, 2 * math.pi, 49) * radius + FLOOR * up, palette.line, opacity, 1.0))
        for radius, opacity in ((0.5, 0.9), (1.0, 0.75), (_FLOOR_RADIUS, 0.45))
    ]
    for spoke in arc(forward, left, 0, 2 * math.pi, 13)[:-1]:
        ends = np.outer([0.5, _FLOOR_RADIUS + 0.2], spoke) + FLOOR * up
        parts.append(vertices(ends, palette.line, [0.8, 0.1], 1.0))
    return np.concatenate(parts)


def floor(picture: Picture, convention: Convention) -> None:
    picture.lines.append(_grid(picture.palette, convention))


def world_axes(picture: Picture) -> None:
    """Standing on the floor, out of the model's way."""
    foot = FLOOR * picture.upright[2]
    for axis, letter, colour in zip(np.eye(3), "XYZ", picture.palette.axes, strict=True):
        length = 0.34 if axis @ picture.upright[2] else 0.8
        picture.arrow(foot, foot + length * axis, colour, letter, width=1.4, size=0.075)


def body_axes(picture: Picture, attitude: Floats, length: float = 1.3) -> None:
    for n, (axis, colour) in enumerate(zip(attitude.T, picture.palette.axes, strict=True)):
        picture.arrow(0 * axis, length * axis, colour, width=1.6, size=0.09)
        # A little to one side, since the rotation's axis often runs along a body axis.
        picture.label((length + 0.06) * axis - 0.13 * attitude[:, n - 1], f"{'xyz'[n]}′", colour)


def turn_arc(picture: Picture, axis: Floats, angle: float, height: float, radius: float, colour: Colour) -> None:
    """An arrow that winds `angle` round a unit axis. Past one turn it spirals, so that turns can be counted."""
    if abs(angle) < 0.02:
        return
    shown = math.copysign(min(abs(angle), 6 * math.pi), angle)
    first, second, _ = matrix.frame_along(axis).T
    rim = arc(first, second, 0, shown)
    growth = 1 + np.maximum(np.linspace(0, abs(shown), len(rim)) - 1.5 * math.pi, 0)[:, None] * 0.04
    centre = height * axis
    rim = centre + radius * growth * rim
    picture.fan(centre, rim, colour, 0.2)
    picture.line(rim, colour, 2.0)
    heading = math.copysign(1, angle) * (math.cos(shown) * second - math.sin(shown) * first)
    size = min(0.08, abs(angle) * radius)
    picture.head(rim[-1] + 0.3 * size * heading, heading, colour, size)
