"""What the views have in common: an empty picture, the floor, coordinate axes, and an arc that shows a rotation."""

import math
from functools import lru_cache

import numpy as np

from viewer.arrays import Floats
from viewer.render import camera
from viewer.render.palette import THEMES, Palette
from viewer.render.picture import ORIGIN, Picture, Vertices, arc, segments, vertices
from viewer.rotation import matrix
from viewer.rotation.conventions import Convention
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab

FLOOR_HEIGHT = -1.42
_FLOOR_RADIUS = 1.5
_MIN_ARC_RADIANS = 0.02
_MAX_ARC_RADIANS = 6 * math.pi
_SPIRAL_START_RADIANS = 1.5 * math.pi
_SPIRAL_GROWTH_PER_RADIAN = 0.04


def palette_of(lab: Lab) -> Palette:
    """Return the colours of the theme that the user has chosen."""
    return THEMES[lab.preferences.theme]


def blank_picture(lab: Lab, title: str, radius: float = 1.6, target_drop: float = 0.1) -> Picture:
    """Return an empty picture in the user's theme and the scene's axes.

    The camera fits a ball of `radius` into the view, and aims `target_drop` below the origin.
    """
    return Picture(palette_of(lab), lab.scene.convention.upright, radius, target_drop=target_drop, title=title)


def direction_facing_camera(lab: Lab, direction: Floats) -> Floats:
    """Return `direction` or its opposite, whichever points more towards the camera."""
    to_viewer = camera.basis(lab.view)[2] @ lab.scene.convention.upright
    return direction if to_viewer @ direction >= 0 else -direction


@lru_cache(maxsize=8)
def _floor_grid(palette: Palette, convention: Convention) -> Vertices:
    """Return the floor's line segments: three circles and twelve spokes, which fade outwards."""
    forward, left, up = convention.upright
    batches = []
    for radius, opacity in ((0.5, 0.9), (1.0, 0.75), (_FLOOR_RADIUS, 0.45)):
        circle = arc(forward, left, 0, 2 * math.pi, 49) * radius + FLOOR_HEIGHT * up
        batches.append(segments(vertices(circle, palette.line, opacity, width=1.0)))
    for spoke in arc(forward, left, 0, 2 * math.pi, 13)[:-1]:
        ends = np.outer([0.5, _FLOOR_RADIUS + 0.2], spoke) + FLOOR_HEIGHT * up
        batches.append(vertices(ends, palette.line, opacity=[0.8, 0.1], width=1.0))
    return np.concatenate(batches)


def draw_floor(picture: Picture, convention: Convention) -> None:
    """Draw a round grid under the model, level in the convention's axes."""
    picture.lines.append(_floor_grid(picture.palette, convention))


def draw_world_axes(picture: Picture) -> None:
    """Draw the world's X, Y and Z as labelled arrows. They start on the floor, out of the model's way."""
    up = picture.upright[2]
    start = FLOOR_HEIGHT * up
    for axis, letter, colour in zip(np.eye(3), "XYZ", picture.palette.axes, strict=True):
        is_vertical = axis @ up != 0
        length = 0.34 if is_vertical else 0.8
        picture.add_arrow(start, start + length * axis, colour, letter, width=1.4, size=0.075)


def draw_body_axes(picture: Picture, attitude: Floats, length: float = 1.3) -> None:
    """Draw the body frame's axes, which are the columns of the matrix `attitude`, as arrows labelled x′, y′ and z′."""
    for index, (axis, letter, colour) in enumerate(zip(attitude.T, "xyz", picture.palette.axes, strict=True)):
        picture.add_arrow(ORIGIN, length * axis, colour, width=1.6, size=0.09)
        # The label is a little to one side, since the rotation's axis often runs along one of these.
        sideways = attitude[:, index - 1]
        picture.add_label((length + 0.06) * axis - 0.13 * sideways, f"{letter}′", colour)


def draw_rotation_arc(
    picture: Picture, axis: Floats, angle: float, height: float, radius: float, colour: Colour
) -> None:
    """Draw a curved arrow that winds `angle` radians round a unit `axis`, at `height` along that axis.

    A long arc spirals outwards so that its turns can be counted, up to three. A tiny angle draws nothing.
    """
    if abs(angle) < _MIN_ARC_RADIANS:
        return
    drawn_angle = math.copysign(min(abs(angle), _MAX_ARC_RADIANS), angle)
    first_axis, second_axis, _ = matrix.frame_along(axis).T
    directions = arc(first_axis, second_axis, 0, drawn_angle)
    spiral_angles = np.maximum(np.linspace(0, abs(drawn_angle), len(directions)) - _SPIRAL_START_RADIANS, 0)
    growth = 1 + spiral_angles[:, None] * _SPIRAL_GROWTH_PER_RADIAN
    centre = height * axis
    rim = centre + radius * growth * directions
    picture.add_fan(centre, rim, colour, opacity=0.2)
    picture.add_line(rim, colour, width=2.0)

    tangent = math.copysign(1, angle) * (math.cos(drawn_angle) * second_axis - math.sin(drawn_angle) * first_axis)
    head_length = min(0.08, abs(angle) * radius)
    picture.add_arrowhead(rim[-1] + 0.3 * head_length * tangent, tangent, colour, head_length)
