"""The two planes in which a quaternion acts: that of 1 and its axis u, and the one across u."""

import math
from functools import partial

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.algebra import sandwich
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import X, Y
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.markup import inked
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab


def coordinates(lab: Lab, q: Floats) -> tuple[Floats, Floats]:
    """In the plane of 1 and u; and in the plane across u, with the point's own part there along its first axis."""
    axis = lab.pose.unit_axis
    first = quat.unit(sandwich.sandwich(lab).across)
    return np.array([q[0], q[1:] @ axis, 0]), np.array([q[1:] @ first, q[1:] @ quat.cross(axis, first), 0])


def _view(lab: Lab, side: int) -> Picture:
    parts, half, (early, late) = sandwich.sandwich(lab), sandwich.turn(lab) / 2, drawing.halves(lab.stage)
    scale = 1 / max(*(float(quat.norm(part)) for part in (parts.along, parts.across)), 1e-9)
    picture = drawing.plane(
        lab, ("The plane of 1 and u", "The plane across u")[side], 1.35, (("1", "u"), ("", ""))[side]
    )
    picture.labels = [label for label in picture.labels if label.text]
    picture.lines.pop()
    palette, start = picture.palette, scale * coordinates(lab, parts.p)[side]
    radius, heading = float(quat.norm(start)), math.atan2(start[1], start[0])
    picture.line(radius * arc(X, Y, 0, 2 * math.pi), palette.dim, 1.4)
    # From the right, the inverse turns the plane of 1 and u back, and the other plane onwards.
    turns = (
        (0.8, heading, early * half, palette.amber),
        (0.55, heading + half, late * half * (1 if side else -1), palette.ghost),
    )
    for share, begin, angle, colour in turns:
        if abs(angle) > 0.02 and radius > 1e-9:
            path = share * radius * arc(X, Y, begin, begin + angle)
            picture.line(path, colour, 3.5)
            picture.head(path[-1], quat.unit(path[-1] - path[-2]), colour, 0.12)
    picture.dashed_line(ORIGIN, start, palette.dim, 1.6)
    now = scale * coordinates(lab, parts.now)[side]
    drawing.hand(picture, now, palette.axes[0 if side else 2], ("along", "across")[side])
    if not side:
        picture.line([ORIGIN, now[0] * X], palette.violet, 6.0)
    text = f"turned {drawing.degrees(lab, (early + late) * half)}" if side else f"scalar part {short(parts.now[0], 2)}"
    picture.formulas.append(inked("orange" if side else "violet", text))
    return picture


EXHIBITS = [
    Exhibit(
        "planes",
        None,
        views={"along plane": partial(_view, side=0), "across plane": partial(_view, side=1)},
        is_animated=True,
    )
]
