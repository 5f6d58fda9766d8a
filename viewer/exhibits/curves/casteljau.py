"""De Casteljau's construction of a Bézier curve, in the plane."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import at
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.number_text import short
from viewer.render.picture import Grip, Handle, Picture
from viewer.scene.record import Part, Record
from viewer.state.lab import Lab

Point = tuple[Part, Part]
Blend = Callable[[Floats, Floats, float], Floats]

_ENDS = np.array([[-1.05, -0.6, 0], [1.05, -0.6, 0]])
_ALONG = np.linspace(0, 1, 25)


class Settings(Record, frozen=True):
    handles: tuple[Point, Point] = ((-0.8, 0.7), (0.6, 0.9))
    levels: Literal[0, 1, 2, 3] = 3
    """How many rounds of blending show."""


def _levels(points: Floats, t: float, blend: Blend) -> list[Floats]:
    levels = [points]
    while len(levels[-1]) > 1:
        levels.append(blend(levels[-1][:-1], levels[-1][1:], t))
    return levels


def construct(picture: Picture, points: Floats, t: float, shown: int, blend: Blend) -> None:
    """From two keys with two control points between them."""
    palette = picture.palette
    colours = (palette.axes[2], palette.axes[1], palette.axes[0], palette.ghost)
    for level, colour in zip(_levels(points, t, blend)[: shown + 1], colours, strict=False):
        for start, end in pairwise(level):
            picture.line([blend(start, end, s) for s in _ALONG], colour, 2.0)
        picture.dots(level, colour, 15 if len(level) == 1 else 11)
    if shown == 3:
        for reach, width, opacity in ((1.0, 2.0, 0.45), (t, 4.0, 1.0)):
            picture.line([_levels(points, s, blend)[-1][0] for s in reach * _ALONG], palette.ghost, width, opacity)
    for point, name in zip(points, ("key", "control", "control", "key"), strict=True):
        picture.label(1.16 * point, name, colours[0])
    if shown:
        picture.formulas.append(f"t = {short(t, 2)}")


def _lerp(p: Floats, q: Floats, t: float) -> Floats:
    return p + t * (q - p)


def _drag(index: int, lab: Lab, point: Floats) -> None:
    handles = list(lab.stage.of(Settings).handles)
    x, y = np.clip(point[:2], -1.2, 1.2).round(2).tolist()
    handles[index] = x, y
    lab.arrange(Settings, handles=tuple(handles))


def view(lab: Lab) -> Picture:
    picture, settings = drawing.sheet(lab, "", 1.3), lab.stage.of(Settings)
    inner = [at(*handle) for handle in settings.handles]
    construct(picture, np.array([_ENDS[0], *inner, _ENDS[1]]), lab.stage.progress, settings.levels, _lerp)
    picture.handles += [
        Handle(Grip.IN_PLANE, point[None], 0.1, "Drag this control point", partial(_drag, n))
        for n, point in enumerate(inner)
    ]
    return picture


EXHIBITS = [Exhibit("casteljau", None, views={"casteljau": view}, settings=Settings, is_animated=True)]
