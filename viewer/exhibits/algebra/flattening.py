"""Stereographic projection of a circle onto a line, and of a sphere onto a plane."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import bound, drawing
from viewer.exhibits.kit.controls import Control, Scale
from viewer.exhibits.kit.drawing import X, Y, at
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.markup import inked
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.scene.record import Part, Record
from viewer.state.lab import Lab

_FAR = 2.1


class Settings(Record, frozen=True):
    from_top: Part = 60.0
    """How far round from 1 the point is."""


def projected(points: Floats) -> Floats:
    """From the lowest point of the unit sphere onto the plane z = 0."""
    flat: Floats = points * (1, 1, 0) / np.maximum(1 + points[..., 2:], 1e-9)
    return flat


def _ray(picture: Picture, lamp: Floats, point: Floats, shadow: Floats) -> None:
    palette, is_near = picture.palette, quat.norm(shadow) < _FAR and quat.norm(point - lamp) > 1e-6
    end = shadow if is_near else lamp + _FAR * (quat.unit(point - lamp) if quat.norm(point - lamp) > 1e-6 else X)
    picture.line([lamp, max(point, end, key=lambda place: float(quat.norm(place - lamp)))], palette.amber, 1.8, 0.8)
    picture.dots(lamp, palette.amber, 14)
    picture.label(1.22 * lamp, "lamp at −1", palette.amber)
    picture.dots(point, palette.violet, 14)
    if is_near:
        picture.dots(shadow, palette.ghost, 14)
    picture.label(end + 0.2 * lamp, "shadow" if is_near else "shadow: far out", palette.ghost)
    picture.dots(-lamp, palette.text, 8)
    picture.label(-1.18 * lamp, "1", palette.text)


def _angle(lab: Lab) -> float:
    return math.radians(lab.stage.of(Settings).from_top)


def circle(lab: Lab) -> Picture:
    picture, angle = drawing.sheet(lab, "", 1.7), _angle(lab)
    picture.line([-2.2 * X, 2.2 * X], picture.palette.dim, 2.0)
    for start, colour in ((0, picture.palette.axes[1]), (math.pi, picture.palette.axes[2])):
        picture.line(arc(X, Y, start, start + math.pi), colour, 3.0)
    picture.line([-X, X], picture.palette.axes[1], 4.0)
    for side in (-1, 1):
        picture.line([side * X, side * 2.2 * X], picture.palette.axes[2], 4.0)
    _ray(picture, -Y, at(math.sin(angle), math.cos(angle)), math.tan(min(angle, math.pi - 1e-9) / 2) * X)
    picture.formulas.append(f"{inked('violet', drawing.degrees(lab, angle))} round from 1")
    return picture


def sphere(lab: Lab) -> Picture:
    picture, angle = scenery.blank(lab, "", 2.0, 0.0), _angle(lab)
    picture.upright, palette, z = np.eye(3), picture.palette, quat.BASIS[2]
    ring = arc(X, Y, 0, 2 * math.pi, 73)
    picture.fan(ORIGIN, 2.3 * ring, palette.axes[2], 0.12)
    picture.fan(ORIGIN, ring, palette.axes[1], 0.3)
    drawing.ball(picture, lab)
    latitude = math.sin(angle) * ring + math.cos(angle) * z
    picture.line(latitude, palette.violet, 3.0)
    if quat.norm(projected(latitude)[0]) < _FAR and angle < 3:
        picture.line(projected(latitude), palette.ghost, 3.0)
    _ray(picture, -z, latitude[18], projected(latitude[18]))
    return picture


def _controls(lab: Lab) -> list[Control]:
    return [
        bound.angle(
            lab.stage.of(Settings),
            "from_top",
            "point",
            Scale(0, math.pi, (math.pi / 2,)),
            "How far round from 1 the point is",
        )
    ]


EXHIBITS = [
    Exhibit(
        "flatten",
        None,
        views={"flat circle": circle},
        settings=Settings,
        controls={"flatten": _controls},
        glides=("from_top",),
        extras={"flat sphere": sphere},
    )
]
