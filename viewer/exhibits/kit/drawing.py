"""Pictures that several exhibits draw: boards of formulas, and flat diagrams."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.notation import number_text
from viewer.render import camera
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab
from viewer.state.stage import Stage

X, Y, _ = quat.BASIS


def halves(stage: Stage) -> tuple[float, float]:
    """How far the first and the second half of an animation have run."""
    return min(2 * stage.progress, 1.0), max(2 * stage.progress - 1, 0.0)


def board(lab: Lab, title: str, *formulas: str) -> Picture:
    picture = scenery.blank(lab, title)
    picture.formulas, picture.is_board, picture.face_on = list(formulas), True, True
    return picture


def sheet(lab: Lab, title: str, reach: float) -> Picture:
    """An empty flat diagram, with room for this much on every side of its middle."""
    picture = scenery.blank(lab, title, 1.08 * reach, 0.0)
    picture.upright, picture.face_on = np.eye(3), True
    return picture


def at(x: float, y: float) -> Floats:
    return np.array([x, y, 0.0])


def polar(radius: float, angle: float) -> Floats:
    return at(radius * math.cos(angle), radius * math.sin(angle))


def box(
    picture: Picture, x: float, y: float, half_width: float, half_height: float, colour: Colour, opacity: float
) -> None:
    corners = at(x, y) + np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]) * (half_width, half_height, 0)
    picture.fan(corners[0], corners[1:], colour, opacity)


def ball(picture: Picture, lab: Lab) -> None:
    """A see-through unit ball, with lines of latitude and longitude that fade towards its back."""
    right, up, towards = camera.basis(lab.view) @ picture.upright
    # In perspective the outline is a little nearer and smaller than the equator.
    near = 1 / (camera.DISTANCE * picture.radius)
    rim = near * towards + math.sqrt(1 - near * near) * arc(right, up, 0, 2 * math.pi)
    picture.fan(near * towards, rim, picture.palette.metal, 0.1)
    picture.line(rim, picture.palette.metal, 1.4)
    z = quat.BASIS[2]
    circles = [h * z + math.sqrt(1 - h * h) * arc(X, Y, 0, 2 * math.pi, 49) for h in (-0.5, 0.0, 0.5, 0.866)]
    for circle in circles + [arc(polar(1, n * math.pi / 4), z, 0, 2 * math.pi, 49) for n in range(4)]:
        picture.line(circle, picture.palette.metal, 1.0, np.where(circle @ towards > near, 0.4, 0.1))


def degrees(lab: Lab, angle: float) -> str:
    return number_text.angle(angle, lab.preferences.radians, 0)


def plane(lab: Lab, title: str, reach: float, names: tuple[str, str]) -> Picture:
    picture = sheet(lab, title, reach)
    for direction, name in zip((X, Y), names, strict=True):
        picture.arrow(-reach * direction, reach * direction, picture.palette.dim, width=1.4, size=0.06 * reach)
        picture.label(reach * (0.97 * direction + 0.09 * (X + Y - direction)), name, picture.palette.dim)
    picture.line(arc(X, Y, 0, 2 * math.pi), picture.palette.dim, 1.6)
    return picture


def hand(picture: Picture, tip: np.ndarray, colour: Colour, name: str) -> None:
    picture.line([ORIGIN, tip], colour, 3.0)
    picture.dots(tip, colour, 13)
    if name:
        picture.label(tip + 0.11 * picture.radius * quat.unit(tip), name, colour)


def sweep(picture: Picture, start: np.ndarray, angle: float, colour: Colour) -> None:
    rim = arc(start, quat.cross(quat.BASIS[2], start), 0, math.copysign(min(abs(angle), 2 * math.pi), angle))
    picture.fan(ORIGIN, rim, colour, 0.22)
    picture.line(rim, colour, 2.0)
