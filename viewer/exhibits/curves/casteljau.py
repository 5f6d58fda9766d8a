"""De Casteljau's construction of a cubic Bézier curve, in the plane."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.number_text import short
from viewer.render.picture import DragMode, Handle, Picture
from viewer.scene.record import BoundedFloat, Record
from viewer.state.lab import Lab

Point = tuple[BoundedFloat, BoundedFloat]
Blend = Callable[[Floats, Floats, float], Floats]
"""A function such as lerp or slerp, which takes two arrays of points and a fraction t."""

ALL_ROUNDS = 3
"""The rounds of blending that reduce a cubic's four points to one."""
_END_POINTS = np.array([[-1.05, -0.6, 0], [1.05, -0.6, 0]])
_SAMPLE_FRACTIONS = np.linspace(0, 1, 25)
_MAX_DRAGGED_COORDINATE = 1.2


class Settings(Record, frozen=True):
    """The curve's shape, and how much of the construction to show."""

    handles: tuple[Point, Point] = ((-0.8, 0.7), (0.6, 0.9))
    """The two inner control points, as (x, y)."""
    levels: Literal[0, 1, 2, 3] = 3
    """How many rounds of blending to show."""


def _blend_levels(points: Floats, t: float, blend: Blend) -> list[Floats]:
    """Return de Casteljau's levels: `points`, then each round of blending neighbours at t, down to a single point."""
    levels = [points]
    while len(levels[-1]) > 1:
        levels.append(blend(levels[-1][:-1], levels[-1][1:], t))
    return levels


def _curve_points(points: Floats, end: float, blend: Blend) -> list[Floats]:
    """Return samples of the Bézier curve with these control points, from t = 0 to t = `end`."""
    return [_blend_levels(points, t, blend)[-1][0] for t in end * _SAMPLE_FRACTIONS]


def draw_construction(picture: Picture, points: Floats, t: float, rounds: int, blend: Blend) -> None:
    """Draw the first `rounds` rounds of de Casteljau's construction at t. With all three, draw the curve too.

    `points` is (4, 3): a key, two control points and a second key. `blend` interpolates between points: lerp in the
    plane, or slerp on a sphere.
    """
    orange, green, blue = picture.palette.axes
    pink = picture.palette.ghost
    levels = _blend_levels(points, t, blend)[: rounds + 1]
    for level, colour in zip(levels, (blue, green, orange, pink), strict=False):
        for start, end in pairwise(level):
            picture.add_line([blend(start, end, fraction) for fraction in _SAMPLE_FRACTIONS], colour, width=2.0)
        picture.add_dots(level, colour, size=15 if len(level) == 1 else 11)
    if rounds == ALL_ROUNDS:
        picture.add_line(_curve_points(points, 1.0, blend), pink, width=2.0, opacity=0.45)
        picture.add_line(_curve_points(points, t, blend), pink, width=4.0)
    for point, name in zip(points, ("key", "control", "control", "key"), strict=True):
        picture.add_label(1.16 * point, name, blue)
    if rounds:
        picture.formulas.append(f"t = {short(t, 2)}")


def _lerp(p: Floats, q: Floats, t: float) -> Floats:
    """Return the point that is the fraction t of the way along the straight line from p to q."""
    return p + t * (q - p)


def _drag_control_point(index: int, lab: Lab, point: Floats) -> None:
    """Move inner control point 0 or 1 to the dragged point, kept inside the diagram and rounded to two decimals."""
    control_points = list(lab.exhibit_state.get(Settings).handles)
    x, y = np.clip(point[:2], -_MAX_DRAGGED_COORDINATE, _MAX_DRAGGED_COORDINATE).round(2).tolist()
    control_points[index] = (x, y)
    lab.update_exhibit(Settings, handles=tuple(control_points))


def _casteljau_view(lab: Lab) -> Picture:
    """Return a diagram of the construction in the plane, with t set by the animation and draggable control points."""
    picture = drawing.flat_diagram(lab, "", extent=1.3)
    settings = lab.exhibit_state.get(Settings)
    control_points = [drawing.xy_point(x, y) for x, y in settings.handles]
    points = np.array([_END_POINTS[0], *control_points, _END_POINTS[1]])
    draw_construction(picture, points, lab.exhibit_state.progress, settings.levels, _lerp)
    for index, point in enumerate(control_points):
        drag = partial(_drag_control_point, index)
        picture.handles.append(Handle(DragMode.IN_PLANE, point[None], 0.1, "Drag this control point", drag))
    return picture


EXHIBITS = [Exhibit("casteljau", topic=None, views={"casteljau": _casteljau_view}, settings=Settings, is_animated=True)]
