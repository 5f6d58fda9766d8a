"""A rotation as a matrix: its columns, how a quaternion gives it, what it costs, and how it drifts."""

import math
from functools import lru_cache, partial
from typing import Annotated, Literal

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import at
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation import markup, number_text
from viewer.notation.markup import inked, quaternion
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import model, scenery
from viewer.rotation import algebra, matrix
from viewer.rotation import quaternion as quat
from viewer.scene.record import Record
from viewer.state.lab import Lab

_STEP = quat.from_axis_angle(quat.unit(np.array([1.0, 2.0, 3.0])), math.radians(7))
MOST_PRODUCTS = 300


class Settings(Record, frozen=True):
    block: Literal["left", "right", "both"] = "both"
    counted: Literal["numbers", "composing", "turning"] = "numbers"
    decimals: Annotated[int, msgspec.Meta(ge=2, le=6)] = 2
    """To which each product is rounded."""


def columns(lab: Lab) -> Picture:
    picture, attitude = scenery.blank(lab, "", 1.4, 0.0), matrix.from_quaternion(lab.pose.quaternion)
    picture.model(lab.model, attitude, 0.85)
    picture.handles.append(model.ball_handle(0.7))
    for world, own, letter, colour in zip(quat.BASIS, attitude.T, "XYZ", picture.palette.axes, strict=True):
        picture.dashed_line(ORIGIN, 1.35 * world, picture.palette.dim, 1.2)
        picture.label(1.45 * world, letter, picture.palette.dim)
        picture.arrow(ORIGIN, 1.15 * own, colour, width=3.6, size=0.13)
    picture.formulas.append("M = " + markup.matrix(attitude, 2))
    return picture


def blocks(lab: Lab) -> Picture:
    picture, q, which = drawing.sheet(lab, "", 1.35), lab.pose.quaternion, lab.stage.of(Settings).block
    left, right = algebra.left_matrix(q), algebra.right_matrix(quat.conjugate(q))
    name, cells = {"left": ("L(q)", left), "right": ("R(\\bar{q})", right), "both": ("L(q) R(\\bar{q})", left @ right)}[
        which
    ]
    palette, places = picture.palette, [0.56 * (n - 1.5) for n in range(4)]
    picture.write(0, 1.2, name, 0.22)
    for side in (-1, 1):
        picture.line(
            [at(side * x, y) for x, y in ((1.12, 0.85), (1.2, 0.85), (1.2, -0.85), (1.12, -0.85))], palette.text, 2.0
        )
    if which == "both":
        drawing.box(picture, 0.28, -0.2, 0.84, 0.6, palette.metal, 0.2)
    for (row, column), value in np.ndenumerate(cells):
        colour = palette.text if which != "both" else palette.axes[column - 1] if row and column else palette.dim
        picture.write(places[column], -places[row] * 0.72, short(value, 2), 0.19, colour)
    picture.write(0, -1.15, f"q = {quaternion(q, 2)}", 0.16)
    return picture


def costs(lab: Lab) -> Picture:
    title, counts = {
        "numbers": ("numbers to store", ((2, 2), (3, 3))),
        "composing": ("multiplications to join two turns", ((4, 4), (3, 9))),
        "turning": ("multiplications to turn one point", ((3, 6), (3, 3))),
    }[lab.stage.of(Settings).counted]
    picture = drawing.sheet(lab, "", 1.35)
    picture.write(0, 1.22, title, 0.16)
    for x, name, (across, down), colour in zip(
        (-0.65, 0.65), ("quaternion", "matrix"), counts, (picture.palette.violet, picture.palette.amber), strict=True
    ):
        for row, column in np.ndindex(down, across):
            drawing.box(picture, x + 0.2 * (column - (across - 1) / 2), -0.8 + 0.2 * row, 0.08, 0.08, colour, 0.9)
        picture.write(x, -1.12, f"{name}: {across * down}", 0.17, colour)
    return picture


@lru_cache(maxsize=8)
def drifted(decimals: int) -> tuple[Floats, Floats]:
    """The matrix after each number of products: of matrices, and of quaternions scaled back to length 1."""
    step, turn = matrix.from_quaternion(_STEP).round(decimals), _STEP.round(decimals)
    matrices, quaternions = [np.eye(3)], [quat.IDENTITY]
    for _ in range(MOST_PRODUCTS):
        matrices.append((step @ matrices[-1]).round(decimals))
        quaternions.append(quat.unit(quat.multiply(turn, quaternions[-1]).round(decimals)))
    return np.array(matrices), matrix.from_quaternion(np.array(quaternions))


def _drift(lab: Lab, side: int) -> Picture:
    count = round(lab.stage.progress * MOST_PRODUCTS)
    linear = drifted(lab.stage.of(Settings).decimals)[side][count]
    picture = scenery.blank(lab, ("Matrix", "Quaternion")[side], 1.7, 0.0)
    picture.model(lab.model, linear, 0.8)
    for own, colour in zip(linear.T, picture.palette.axes, strict=True):
        picture.arrow(ORIGIN, 0.85 * own, colour, width=3.0)
    lengths = ", ".join(
        inked(ink, number_text.fixed(length, 2))
        for ink, length in zip("xyz", quat.norm(linear.T).tolist(), strict=True)
    )
    corners = ", ".join(
        drawing.degrees(lab, float(angle))
        for angle in quat.separation(quat.unit(linear.T), np.roll(quat.unit(linear.T), 1, axis=0))
    )
    picture.formulas += [inked("dim", f"after {count} products"), f"lengths {lengths}", f"angles {corners}"]
    return picture


EXHIBITS = [
    Exhibit("columns", None, views={"columns": columns}, settings=Settings, extras={"blocks": blocks, "costs": costs}),
    Exhibit(
        "drift",
        None,
        views={"matrix drift": partial(_drift, side=0), "quaternion drift": partial(_drift, side=1)},
        is_animated=True,
    ),
]
