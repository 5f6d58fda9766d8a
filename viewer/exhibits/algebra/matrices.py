"""A rotation as a matrix: its columns, how a quaternion gives it, what it costs, and how rounding makes it drift."""

import math
from functools import lru_cache
from typing import Annotated, Literal, NamedTuple

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import xy_point
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation import markup, number_text
from viewer.notation.markup import in_colour, quaternion
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import model, scenery
from viewer.rotation import algebra, matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.scene.record import Record
from viewer.state.lab import Lab

_DRIFT_STEP = quat.from_axis_angle(quat.unit(np.array([1.0, 2.0, 3.0])), math.radians(7))
"""The small rotation that is applied again and again to show drift."""
_DRIFT_STEP_COUNT = 300


class Settings(Record, frozen=True):
    """The options of the "blocks", "costs" and drift views."""

    block: Literal["left", "right", "both"] = "both"
    """Which 4x4 matrix to show: L(q), R(q̄) or their product."""
    counted: Literal["numbers", "composing", "turning"] = "numbers"
    """Which cost to compare: storage, composing two rotations, or rotating one point."""
    decimals: Annotated[int, msgspec.Meta(ge=2, le=6)] = 2
    """The number of decimals to which each product is rounded in the drift views."""


class _Cost(NamedTuple):
    """A cost of quaternions and of matrices. Each count is drawn as a grid of (columns, rows) squares."""

    title: str
    quaternion_grid: tuple[int, int]
    matrix_grid: tuple[int, int]


_COSTS = {
    "numbers": _Cost("numbers to store", (2, 2), (3, 3)),
    "composing": _Cost("multiplications to combine two turns", (4, 4), (3, 9)),
    "turning": _Cost("multiplications to turn one point", (3, 6), (3, 3)),
}


def _columns_view(lab: Lab) -> Picture:
    """Return a picture of the model with its rotation matrix, whose columns are drawn as the model's axes."""
    picture = scenery.blank_picture(lab, "", radius=1.4, target_drop=0.0)
    attitude = matrix.from_quaternion(lab.pose.quaternion)
    picture.add_model(lab.model, attitude, size=0.85)
    picture.handles.append(model.trackball_handle(0.7))
    for world_axis, body_axis, letter, colour in zip(quat.BASIS, attitude.T, "XYZ", picture.palette.axes, strict=True):
        picture.add_dashed_line(ORIGIN, 1.35 * world_axis, picture.palette.dim, width=1.2)
        picture.add_label(1.45 * world_axis, letter, picture.palette.dim)
        picture.add_arrow(ORIGIN, 1.15 * body_axis, colour, width=3.6, size=0.13)
    picture.formulas.append("M = " + markup.matrix(attitude, 2))
    return picture


def _blocks_view(lab: Lab) -> Picture:
    """Return a diagram of the pose's 4x4 matrix L(q), R(q̄) or L(q) R(q̄).

    Each entry of L and R has the colour of its part of q. In the product, the 3x3 rotation matrix is highlighted.
    """
    picture = drawing.flat_diagram(lab, "", extent=1.35)
    palette = picture.palette
    q = lab.pose.quaternion
    left = algebra.left_matrix(q)
    right = algebra.right_matrix(quat.conjugate(q))
    matrices = {"left": ("L(q)", left), "right": ("R(\\bar{q})", right), "both": ("L(q) R(\\bar{q})", left @ right)}
    block = lab.exhibit_state.get(Settings).block
    name, cells = matrices[block]

    picture.add_diagram_formula(0, 1.2, name, 0.22)
    right_bracket = ((1.12, 0.85), (1.2, 0.85), (1.2, -0.85), (1.12, -0.85))
    for side in (-1, 1):
        picture.add_line([xy_point(side * x, y) for x, y in right_bracket], palette.text, width=2.0)
    if block == "both":
        drawing.draw_box(picture, 0.28, -0.2, 0.84, 0.6, palette.metal, opacity=0.2)
    offsets = [0.56 * (n - 1.5) for n in range(4)]
    for (row, column), value in np.ndenumerate(cells):
        if block != "both":
            # Units multiply as their indices combine by exclusive or, so this is the part of q that the entry holds.
            colour = (palette.violet, *palette.axes)[row ^ column]
        elif row > 0 and column > 0:
            colour = palette.axes[column - 1]
        else:
            colour = palette.dim
        picture.add_diagram_formula(offsets[column], -offsets[row] * 0.72, short(value, 2), 0.19, colour)
    picture.add_diagram_formula(0, -1.15, f"q = {quaternion(q, 2)}", 0.16)
    return picture


def _draw_count(picture: Picture, x: float, name: str, grid: tuple[int, int], colour: Colour) -> None:
    """Draw a grid of (columns, rows) squares centred on `x`, with its name and the number of squares below."""
    columns, rows = grid
    for row, column in np.ndindex(rows, columns):
        square_x = x + 0.2 * (column - (columns - 1) / 2)
        drawing.draw_box(picture, square_x, -0.8 + 0.2 * row, 0.08, 0.08, colour, opacity=0.9)
    picture.add_diagram_formula(x, -1.12, f"{name}: {columns * rows}", 0.17, colour)


def _costs_view(lab: Lab) -> Picture:
    """Return a chart that compares the storage or the multiplications needed by a quaternion and by a matrix."""
    cost = _COSTS[lab.exhibit_state.get(Settings).counted]
    picture = drawing.flat_diagram(lab, "", extent=1.35)
    picture.add_diagram_formula(0, 1.22, cost.title, 0.16)
    _draw_count(picture, -0.65, "quaternion", cost.quaternion_grid, picture.palette.violet)
    _draw_count(picture, 0.65, "matrix", cost.matrix_grid, picture.palette.amber)
    return picture


@lru_cache(maxsize=8)
def _simulate_drift(decimals: int) -> tuple[Floats, Floats]:
    """Apply a small rotation repeatedly, rounding every product to `decimals`, by matrices and by quaternions.

    Return the two histories as (steps + 1, 3, 3) matrices. Only the quaternions are normalised after each step.
    """
    matrix_step = matrix.from_quaternion(_DRIFT_STEP).round(decimals)
    quaternion_step = _DRIFT_STEP.round(decimals)
    matrices = [np.eye(3)]
    quaternions = [quat.IDENTITY]
    for _ in range(_DRIFT_STEP_COUNT):
        matrices.append((matrix_step @ matrices[-1]).round(decimals))
        quaternions.append(quat.unit(quat.multiply(quaternion_step, quaternions[-1]).round(decimals)))
    return np.array(matrices), matrix.from_quaternion(np.array(quaternions))


def _drift_picture(lab: Lab, title: str, history: Floats) -> Picture:
    """Return a picture of the model under the matrix of `history` that the animation has reached.

    The lengths of the matrix's columns, and the angles between them, are written below.
    """
    step = round(lab.exhibit_state.progress * _DRIFT_STEP_COUNT)
    transform = history[step]
    columns = transform.T
    picture = scenery.blank_picture(lab, title, radius=1.7, target_drop=0.0)
    picture.add_model(lab.model, transform, size=0.8)
    for column, colour in zip(columns, picture.palette.axes, strict=True):
        picture.add_arrow(ORIGIN, 0.85 * column, colour, width=3.0)

    lengths = quat.norm(columns).tolist()
    directions = quat.unit(columns)
    angles = quat.vector_angle(directions, np.roll(directions, 1, axis=0)).tolist()
    length_texts = [
        in_colour(colour_name, number_text.fixed(length, 2)) for colour_name, length in zip("xyz", lengths, strict=True)
    ]
    angle_texts = [drawing.format_angle(lab, angle) for angle in angles]
    picture.formulas += [
        in_colour("dim", f"after {step} products"),
        f"lengths {', '.join(length_texts)}",
        f"angles {', '.join(angle_texts)}",
    ]
    return picture


def _matrix_drift_view(lab: Lab) -> Picture:
    """Return a picture of the model stretching and shearing as rounded matrix products accumulate."""
    by_matrices, _ = _simulate_drift(lab.exhibit_state.get(Settings).decimals)
    return _drift_picture(lab, "Matrix", by_matrices)


def _quaternion_drift_view(lab: Lab) -> Picture:
    """Return a picture of the model staying rigid as rounded but normalised quaternion products accumulate."""
    _, by_quaternions = _simulate_drift(lab.exhibit_state.get(Settings).decimals)
    return _drift_picture(lab, "Quaternion", by_quaternions)


EXHIBITS = [
    Exhibit(
        "columns",
        topic=None,
        views={"columns": _columns_view},
        settings=Settings,
        extra_views={"blocks": _blocks_view, "costs": _costs_view},
    ),
    Exhibit(
        "drift",
        topic=None,
        views={"matrix drift": _matrix_drift_view, "quaternion drift": _quaternion_drift_view},
        is_animated=True,
    ),
]
