"""Pictures that several exhibits draw: boards of formulas, and flat diagrams."""

import math

import numpy as np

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


def plane(lab: Lab, title: str, reach: float, names: tuple[str, str]) -> Picture:
    picture = scenery.blank(lab, title, 1.08 * reach, 0.0)
    picture.upright, picture.face_on = np.eye(3), True
    for direction, name in zip((X, Y), names, strict=True):
        picture.arrow(-reach * direction, reach * direction, picture.palette.dim, width=1.4, size=0.06 * reach)
        picture.label(reach * (0.97 * direction + 0.09 * (X + Y - direction)), name, picture.palette.dim)
    picture.line(arc(X, Y, 0, 2 * math.pi), picture.palette.dim, 1.6)
    return picture


def hand(picture: Picture, tip: np.ndarray, colour: Colour, name: str) -> None:
    picture.line([ORIGIN, tip], colour, 3.0)
    picture.dots(tip, colour, 13)
    picture.label(tip + 0.11 * picture.radius * quat.unit(tip), name, colour)


def sweep(picture: Picture, start: np.ndarray, angle: float, colour: Colour) -> None:
    rim = arc(start, quat.cross(quat.BASIS[2], start), 0, math.copysign(min(abs(angle), 2 * math.pi), angle))
    picture.fan(ORIGIN, rim, colour, 0.22)
    picture.line(rim, colour, 2.0)
