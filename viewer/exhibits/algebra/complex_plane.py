"""Complex numbers as points: adding, multiplying, conjugating and inverting them, and their matrices."""

import cmath
from functools import partial
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import bound, drawing
from viewer.exhibits.kit.controls import Control
from viewer.exhibits.kit.drawing import X, Y, at, polar
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.notation import markup
from viewer.notation.markup import inked, quaternion
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Grip, Handle, Picture
from viewer.scene.mesh import Colour
from viewer.scene.record import Part, Record
from viewer.state.lab import Lab

_REACH, _CLOSE_REACH = 4.4, 2.6


class Settings(Record, frozen=True):
    operation: Literal["point", "add", "multiply", "polar", "conjugate", "inverse", "matrix"] = "point"
    a: tuple[Part, Part] = (3.0, 1.0)
    b: tuple[Part, Part] = (1.0, 2.0)


def _point(z: complex) -> Floats:
    return at(z.real, z.imag)


def _text(z: complex, ink: str) -> str:
    return inked(ink, quaternion(np.array([z.real, z.imag, 0, 0]), 2, coloured=False))


def _numbers(lab: Lab) -> tuple[complex, complex]:
    settings = lab.stage.of(Settings)
    return complex(*settings.a), complex(*settings.b)


def result(lab: Lab) -> complex:
    a, b = _numbers(lab)
    inverse = 1 / a if abs(a) > 1e-9 else 0j
    return {"point": a, "add": a + b, "conjugate": a.conjugate(), "inverse": inverse}.get(
        lab.stage.of(Settings).operation, a * b
    )


def _drag(name: str, lab: Lab, point: Floats) -> None:
    bound.adjust(lab, Settings, **{name: tuple(((np.clip(point[:2], -4, 4) * 4).round() / 4 + 0.0).tolist())})


def _factor(picture: Picture, z: complex, name: str, colour: Colour) -> None:
    drawing.hand(picture, _point(z), colour, name)
    picture.handles.append(Handle(Grip.IN_PLANE, _point(z)[None], 0.35, f"Drag to move {name}", partial(_drag, name)))


def _wedge(picture: Picture, radius: float, start: float, angle: float, colour: Colour) -> None:
    drawing.sweep(picture, polar(radius, start), angle, colour)


def _multiplying(picture: Picture, lab: Lab) -> None:
    (a, b), (orange, green, blue), operation = _numbers(lab), picture.palette.axes, lab.stage.of(Settings).operation
    part = abs(b) ** lab.stage.progress * cmath.exp(1j * cmath.phase(b) * lab.stage.progress)
    if operation == "matrix":
        square = np.array([_point(part * corner) for corner in (0, 1, 1 + 1j, 1j, 0)])
        picture.fan(ORIGIN, square[1:4], blue, 0.18)
        picture.arrow(ORIGIN, square[1], blue, "1 goes here", 3.0, 0.25)
        picture.arrow(ORIGIN, square[3], picture.palette.ghost, "i goes here", 3.0, 0.25)
        picture.handles.append(Handle(Grip.IN_PLANE, _point(b)[None], 0.35, "Drag to move b", partial(_drag, "b")))
        cells = [
            [inked("blue", short(b.real, 2)), inked("pink", short(-b.imag, 2))],
            [inked("blue", short(b.imag, 2)), inked("pink", short(b.real, 2))],
        ]
        picture.formulas.append(f"times {_text(b, 'blue')}  is  {markup.grid(cells)}")
        return
    if operation == "polar":
        _wedge(picture, 1.0, 0, cmath.phase(a), orange)
        _wedge(picture, 0.6, 0, cmath.phase(b), blue)
    _wedge(picture, 1.4, cmath.phase(a), cmath.phase(part), blue)
    if lab.stage.progress:
        drawing.hand(picture, _point(a * part), green, "ab" * (lab.stage.progress == 1))
    _factor(picture, a, "a", orange)
    _factor(picture, b, "b", blue)
    if lab.stage.progress < 1:
        picture.formulas.append(f"a = {_text(a, 'orange')},   b = {_text(b, 'blue')}")
    elif operation == "polar":
        lengths = [inked(ink, short(abs(z), 2)) for z, ink in ((a, "orange"), (b, "blue"), (a * b, "green"))]
        turns = [
            inked(ink, drawing.degrees(lab, angle))
            for angle, ink in (
                (cmath.phase(a), "orange"),
                (cmath.phase(b), "blue"),
                (cmath.phase(a) + cmath.phase(b), "green"),
            )
        ]
        picture.formulas += ["lengths:  {} × {} = {}".format(*lengths), "angles:  {} + {} = {}".format(*turns)]
    else:
        picture.formulas.append(f"({_text(a, 'orange')})({_text(b, 'blue')}) = {_text(a * b, 'green')}")


def grid(picture: Picture, reach: float, most: int) -> None:
    """Numbered outside the unit circle, which would otherwise run through 1 and i."""
    palette, size = picture.palette, 0.075 * reach
    picture.labels.clear()
    for n in (*range(-most, 0), *range(1, most + 1)):
        for along, across in ((X, Y), (Y, X)):
            picture.line([n * across - reach * along, n * across + reach * along], palette.line, 1.0, 0.6)
        place = n * (1 + 0.7 * size * (abs(n) == 1))
        picture.write(place, -0.8 * size, str(n), size, palette.dim)
        picture.write(-size, place, quaternion(np.array([0.0, n, 0, 0]), coloured=False), size, palette.dim)


def view(lab: Lab) -> Picture:
    operation, (a, b), found = lab.stage.of(Settings).operation, _numbers(lab), result(lab)
    reach = _CLOSE_REACH if operation in ("inverse", "matrix") else _REACH
    picture = drawing.plane(lab, "", reach, ("", ""))
    orange, green, blue = picture.palette.axes
    grid(picture, reach, int(reach))
    if operation in ("multiply", "polar", "matrix"):
        _multiplying(picture, lab)
        return picture
    if operation == "point":
        picture.line([at(a.real, 0), _point(a), at(0, a.imag)], orange, 1.4, 0.6)
        picture.formulas.append(f"a = {_text(a, 'orange')}")
    elif operation == "add":
        picture.dashed_line(_point(a), _point(found), blue, 2.4)
        drawing.hand(picture, _point(found), green, "a + b")
        _factor(picture, b, "b", blue)
        picture.formulas.append(f"({_text(a, 'orange')}) + ({_text(b, 'blue')}) = {_text(found, 'green')}")
    else:
        _wedge(picture, 0.2 * reach, 0, cmath.phase(a), orange)
        _wedge(picture, 0.2 * reach, 0, -cmath.phase(a), green)
        drawing.hand(picture, _point(found), green, operation if abs(a) > 1e-9 else "")
        name = "\\bar{a}" if operation == "conjugate" else "a^{-1}"
        picture.formulas.append(
            f"a = {_text(a, 'orange')},   {name} = {_text(found, 'green')}"
            if abs(a) > 1e-9
            else "a = 0, which has no inverse"
        )
    _factor(picture, a, "a", orange)
    return picture


def _fields(name: str, lab: Lab) -> list[Control]:
    return [bound.vector(lab.stage.of(Settings), name, name, f"The two parts of {name}. Its dot can be dragged too")]


EXHIBITS = [
    Exhibit(
        "complex",
        None,
        views={"complex": view},
        settings=Settings,
        controls={name: partial(_fields, name) for name in "ab"},
        measures={
            "complex_result": Measure(2, lambda lab: _point(result(lab))[:2]),
            "complex_a": Measure(2, lambda lab: lab.stage.of(Settings).a),
            "complex_b": Measure(2, lambda lab: lab.stage.of(Settings).b),
        },
        glides=("a", "b"),
        is_animated=True,
    )
]
