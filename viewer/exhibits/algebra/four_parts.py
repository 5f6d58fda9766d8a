"""A quaternion drawn as what it is: a number on a line, and an arrow in space."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Control, Numbers
from viewer.exhibits.kit.drawing import X, Y, at
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.notation.markup import inked, quaternion
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.scene.record import Part, Record
from viewer.state.lab import Lab

_LONGEST = 1.15


class Settings(Record, frozen=True):
    drawn: Literal["quaternion", "sum", "conjugate", "inverse", "unit", "pure"] = "quaternion"
    first: tuple[Part, Part, Part, Part] = (1.0, 2.0, 2.0, 4.0)
    second: tuple[Part, Part, Part, Part] = (2.0, 1.0, -3.0, -1.0)


def shown(lab: Lab) -> list[tuple[str, Floats, str]]:
    """The name, value and colour of each quaternion in the picture."""
    settings = lab.stage.of(Settings)
    p, q = np.array(settings.first, dtype=float), np.array(settings.second, dtype=float)
    if settings.drawn == "sum":
        return [("p", p, "violet"), ("q", q, "pink"), ("p + q", p + q, "amber")]
    if settings.drawn == "pure":
        u, v = quat.pure(p[1:]), quat.pure(q[1:])
        return [("u", u, "violet"), ("v", v, "pink"), ("uv", quat.multiply(u, v), "amber")]
    derived = {"conjugate": quat.conjugate(p), "inverse": quat.conjugate(p) / max(p @ p, 1e-12), "unit": quat.unit(p)}
    return [("q", p, "violet"), *((name, value, "amber") for name, value in derived.items() if name == settings.drawn)]


def _axes(lab: Lab, title: str, names: Sequence[str], inks: Sequence[str]) -> Picture:
    picture = scenery.blank(lab, title, 1.35, -0.15)
    picture.upright = np.eye(3)
    for direction, name, ink in zip(quat.BASIS, names, inks, strict=True):
        picture.dashed_line(-0.7 * direction, ORIGIN, picture.palette.line, 1.2)
        picture.arrow(ORIGIN, 1.25 * direction, picture.palette.inks[ink], name, 1.6, 0.08)
    return picture


def _scale(lab: Lab) -> float:
    return _LONGEST / max(*(float(np.abs(value).max()) for _, value, _ in shown(lab)), 1e-9)


def vector_part(lab: Lab) -> Picture:
    picture, scale = _axes(lab, "The vector part", "ijk", "xyz"), _scale(lab)
    for name, value, ink in shown(lab):
        tip = scale * value[1:]
        picture.arrow(ORIGIN, tip, picture.palette.inks[ink], name, 3.6, 0.13)
        if name == "q" and lab.stage.of(Settings).drawn == "quaternion":
            for n, colour in enumerate(picture.palette.axes):
                picture.line([tip * (np.arange(3) < n), tip * (np.arange(3) <= n)], colour, 3.0, 0.7)
        if name == "p + q":
            picture.dashed_line(scale * shown(lab)[0][1][1:], tip, picture.palette.ghost, 2.4)
        picture.formulas.append(f"{inked(ink, name)} = {quaternion(value, 2)}")
    return picture


def scalar_part(lab: Lab) -> Picture:
    picture, scale, values = drawing.sheet(lab, "The scalar part", 1.35), _scale(lab), shown(lab)
    picture.line([-1.25 * X, 1.25 * X], picture.palette.dim)
    picture.write(-1.18, -0.12, "0", 0.15, picture.palette.dim)
    for n, (name, value, ink) in enumerate(values):
        x, height, colour = 0.72 * (n - (len(values) - 1) / 2), 0.85 * scale * value[0], picture.palette.inks[ink]
        drawing.box(picture, x, height / 2, 0.13, max(abs(height) / 2, 0.012), colour, 0.9)
        picture.write(x, height + math.copysign(0.14, height + 1e-9), short(value[0], 2), 0.19, colour)
        picture.write(x, -math.copysign(0.15, height + 1e-9), name, 0.17, colour)
    return picture


def triple(lab: Lab) -> Picture:
    picture = _axes(lab, "", ("1", "i", "j"), "wxy")
    picture.fan(ORIGIN, 0.9 * arc(X, Y, 0, 2 * math.pi), picture.palette.metal, 0.14)
    picture.label(at(0.5, -0.6), "the complex plane", picture.palette.dim)
    picture.dashed_line(ORIGIN, guess := np.array([0.2, 0.75, 0.8]), picture.palette.amber, 3.0)
    picture.dots(guess, picture.palette.amber, 12)
    picture.label(1.15 * guess, "ij = ?", picture.palette.amber)
    return picture


def _fields(name: str, label: str, lab: Lab) -> list[Control]:
    settings = lab.stage.of(Settings)
    w, *vector = getattr(settings, name)
    return [
        Numbers(
            name,
            label,
            "The parts along i, j and k",
            np.array(vector, dtype=float),
            lambda lab, typed: lab.arrange(Settings, **{name: (w, *typed)}),
        )
    ]


EXHIBITS = [
    Exhibit(
        "parts",
        None,
        views={"scalar part": scalar_part, "vector part": vector_part},
        settings=Settings,
        controls={"u": partial(_fields, "first", "u"), "v": partial(_fields, "second", "v")},
        measures={"last_drawn": Measure(4, lambda lab: shown(lab)[-1][1])},
        glides=("first", "second"),
    ),
    Exhibit("triple", None, views={"triple": triple}),
]
