"""Quaternions drawn in two parts: the scalar part as a bar, and the vector part as an arrow in space."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Control, NumberFields
from viewer.exhibits.kit.drawing import X, Y, xy_point
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.notation.markup import in_colour, quaternion
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.scene.record import BoundedFloat, Record
from viewer.state.lab import Lab

_LARGEST_COMPONENT_LENGTH = 1.15
"""The length at which the largest component of any quaternion is drawn."""
_MIN_LENGTH = 1e-9
_MIN_SQUARED_LENGTH = 1e-12
_MIN_BAR_HALF_HEIGHT = 0.012


class Settings(Record, frozen=True):
    """What to draw, and the two quaternions (w, x, y, z) to draw it from."""

    drawn: Literal["quaternion", "sum", "conjugate", "inverse", "unit", "pure"] = "quaternion"
    """With "sum", both quaternions are added. "pure" multiplies their vector parts. The others use only `first`."""
    first: tuple[BoundedFloat, BoundedFloat, BoundedFloat, BoundedFloat] = (1.0, 2.0, 2.0, 4.0)
    second: tuple[BoundedFloat, BoundedFloat, BoundedFloat, BoundedFloat] = (2.0, 1.0, -3.0, -1.0)


class _NamedQuaternion(NamedTuple):
    """A quaternion to draw, with its label and the name of its colour."""

    name: str
    value: Floats
    colour_name: str


def _quaternions_to_draw(lab: Lab) -> list[_NamedQuaternion]:
    """Return the operands of the chosen operation, followed by its result if it has one."""
    settings = lab.exhibit_state.get(Settings)
    first = np.array(settings.first, dtype=float)
    second = np.array(settings.second, dtype=float)
    match settings.drawn:
        case "quaternion":
            return [_NamedQuaternion("q", first, "violet")]
        case "sum":
            return [
                _NamedQuaternion("p", first, "violet"),
                _NamedQuaternion("q", second, "pink"),
                _NamedQuaternion("p + q", first + second, "amber"),
            ]
        case "pure":
            u, v = quat.pure(first[1:]), quat.pure(second[1:])
            return [
                _NamedQuaternion("u", u, "violet"),
                _NamedQuaternion("v", v, "pink"),
                _NamedQuaternion("uv", quat.multiply(u, v), "amber"),
            ]
        case "conjugate":
            result = quat.conjugate(first)
        case "inverse":
            result = quat.conjugate(first) / max(first @ first, _MIN_SQUARED_LENGTH)
        case "unit":
            result = quat.unit(first)
    return [_NamedQuaternion("q", first, "violet"), _NamedQuaternion(settings.drawn, result, "amber")]


def _picture_with_axes(lab: Lab, title: str, names: Sequence[str], colour_names: Sequence[str]) -> Picture:
    """Return a 3D picture that holds only the three coordinate axes, with these labels and colour names."""
    picture = scenery.blank_picture(lab, title, radius=1.35, target_drop=-0.15)
    picture.upright = np.eye(3)
    for direction, name, colour_name in zip(quat.BASIS, names, colour_names, strict=True):
        picture.add_dashed_line(-0.7 * direction, ORIGIN, picture.palette.line, width=1.2)
        picture.add_arrow(
            ORIGIN, 1.25 * direction, picture.palette.markup_colours[colour_name], name, width=1.6, size=0.08
        )
    return picture


def _scale_to_fit(quaternions: list[_NamedQuaternion]) -> float:
    """Return the factor by which to scale these quaternions so that their largest component fits the picture."""
    largest_component = max(float(np.abs(item.value).max()) for item in quaternions)
    return _LARGEST_COMPONENT_LENGTH / max(largest_component, _MIN_LENGTH)


def _draw_component_steps(picture: Picture, tip: Floats) -> None:
    """Draw a path from the origin to `tip` in three steps, along x, y and z, each in its axis's colour."""
    x, y, _ = tip
    corners = [ORIGIN, xy_point(x, 0), xy_point(x, y), tip]
    for axis, colour in enumerate(picture.palette.axes):
        picture.add_line(corners[axis : axis + 2], colour, width=3.0, opacity=0.7)


def _vector_part_view(lab: Lab) -> Picture:
    """Return a picture of each quaternion's vector part as an arrow, with the full values written below."""
    picture = _picture_with_axes(lab, "The vector part", names=("i", "j", "k"), colour_names=("x", "y", "z"))
    quaternions = _quaternions_to_draw(lab)
    scale = _scale_to_fit(quaternions)
    tips = [scale * item.value[1:] for item in quaternions]
    for (name, value, colour_name), tip in zip(quaternions, tips, strict=True):
        picture.add_arrow(ORIGIN, tip, picture.palette.markup_colours[colour_name], name, width=3.6, size=0.13)
        picture.formulas.append(f"{in_colour(colour_name, name)} = {quaternion(value, 2)}")

    operation = lab.exhibit_state.get(Settings).drawn
    if operation == "quaternion":
        _draw_component_steps(picture, tips[0])
    elif operation == "sum":
        picture.add_dashed_line(tips[0], tips[-1], picture.palette.ghost, width=2.4)
    return picture


def _scalar_part_view(lab: Lab) -> Picture:
    """Return a bar chart of each quaternion's scalar part."""
    picture = drawing.flat_diagram(lab, "The scalar part", extent=1.35)
    quaternions = _quaternions_to_draw(lab)
    scale = _scale_to_fit(quaternions)
    picture.add_line([-1.25 * X, 1.25 * X], picture.palette.dim)
    picture.add_diagram_formula(-1.18, -0.12, "0", 0.15, picture.palette.dim)
    for index, (name, value, colour_name) in enumerate(quaternions):
        x = 0.72 * (index - (len(quaternions) - 1) / 2)
        height = 0.85 * scale * value[0]
        colour = picture.palette.markup_colours[colour_name]
        direction = -1 if height < -_MIN_LENGTH else 1
        drawing.draw_box(picture, x, height / 2, 0.13, max(abs(height) / 2, _MIN_BAR_HALF_HEIGHT), colour, opacity=0.9)
        picture.add_diagram_formula(x, height + 0.14 * direction, short(value[0], 2), 0.19, colour)
        picture.add_diagram_formula(x, -0.15 * direction, name, 0.17, colour)
    return picture


def _triple_view(lab: Lab) -> Picture:
    """Return a picture of Hamilton's problem: in a space with only the axes 1, i and j, ij has no place to go."""
    picture = _picture_with_axes(lab, "", names=("1", "i", "j"), colour_names=("w", "x", "y"))
    palette = picture.palette
    picture.add_fan(ORIGIN, 0.9 * arc(X, Y, 0, 2 * math.pi), palette.metal, opacity=0.14)
    picture.add_label(xy_point(0.5, -0.6), "the complex plane", palette.dim)
    guess = np.array([0.2, 0.75, 0.8])
    picture.add_dashed_line(ORIGIN, guess, palette.amber, width=3.0)
    picture.add_dots(guess, palette.amber, size=12)
    picture.add_label(1.15 * guess, "ij = ?", palette.amber)
    return picture


def _vector_part_controls(field: str, label: str, lab: Lab) -> list[Control]:
    """Return number boxes for the vector part of the quaternion in the setting `field`. Its scalar part is kept."""
    w, *vector = getattr(lab.exhibit_state.get(Settings), field)

    def set_vector_part(lab: Lab, new_vector: tuple[float, ...]) -> None:
        lab.update_exhibit(Settings, **{field: (w, *new_vector)})

    return [
        NumberFields(
            field, label, "The vector's components along i, j and k", np.array(vector, dtype=float), set_vector_part
        )
    ]


EXHIBITS = [
    Exhibit(
        "parts",
        topic=None,
        views={"scalar part": _scalar_part_view, "vector part": _vector_part_view},
        settings=Settings,
        controls={
            "u": partial(_vector_part_controls, "first", "u"),
            "v": partial(_vector_part_controls, "second", "v"),
        },
        measures={"last_drawn": Measure(4, lambda lab: _quaternions_to_draw(lab)[-1].value)},
        tweened_settings=("first", "second"),
    ),
    Exhibit("triple", topic=None, views={"triple": _triple_view}),
]
