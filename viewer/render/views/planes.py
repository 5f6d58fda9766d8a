"""Flat diagrams: the complex rotor, and the half angle on its circle."""

import math

import numpy as np

from viewer.formats import markup, number_text
from viewer.formats.models.mesh import Colour
from viewer.render.picture import ORIGIN, Grip, Handle, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.state import exhibits
from viewer.state.lab import Lab

X, Y, _ = quat.BASIS


def _plane(lab: Lab, title: str, reach: float, names: tuple[str, str]) -> Picture:
    picture = scenery.blank(lab, title, 1.08 * reach, 0.0)
    picture.upright, picture.face_on = np.eye(3), True
    for direction, name in zip((X, Y), names, strict=True):
        picture.arrow(-reach * direction, reach * direction, picture.palette.dim, width=1.4, size=0.06 * reach)
        picture.label(reach * (0.97 * direction + 0.09 * (X + Y - direction)), name, picture.palette.dim)
    picture.line(arc(X, Y, 0, 2 * math.pi), picture.palette.dim, 1.6)
    return picture


def _hand(picture: Picture, tip: np.ndarray, colour: Colour, name: str) -> None:
    picture.line([ORIGIN, tip], colour, 3.0)
    picture.dots(tip, colour, 13)
    picture.label(tip + 0.11 * picture.radius * quat.unit(tip), name, colour)


def _sweep(picture: Picture, start: np.ndarray, angle: float, colour: Colour) -> None:
    rim = arc(start, quat.cross(quat.BASIS[2], start), 0, math.copysign(min(abs(angle), 2 * math.pi), angle))
    picture.fan(ORIGIN, rim, colour, 0.22)
    picture.line(rim, colour, 2.0)


def argand(lab: Lab) -> Picture:
    turn, z, product = (np.append(value[:2], 0) for value in exhibits.rotor(lab.stage))
    reach = max(3.0, 1.1 * float(np.abs(z).max()), 0.9 * float(quat.norm(z))) if quat.norm(z) > 4.3 else 3.0
    picture = _plane(lab, "The complex plane", reach, ("1", "i"))
    palette, angle = picture.palette, math.radians(lab.stage.rotor_angle) * lab.stage.progress
    for n in (-2, -1, 1, 2):
        for along, across in ((X, Y), (Y, X)):
            picture.line([n * across - reach * along, n * across + reach * along], palette.line, 1.0, 0.6)
    _sweep(picture, X, angle, palette.violet)
    _sweep(picture, z, angle, palette.axes[1])
    _hand(picture, turn, palette.violet, "r")
    _hand(picture, product, palette.axes[1], "r z")
    _hand(picture, z, palette.text, "z")
    picture.handles += [Handle(Grip.COMPLEX, z[None], 0.2), Handle(Grip.ROTOR, turn[None], 0.2)]
    return picture


def half_angle(lab: Lab) -> Picture:
    picture = _plane(lab, "The quaternion turns half as far", 1.35, ("w", "u"))
    palette, pose = picture.palette, lab.pose
    q = np.array([pose.quaternion[0], pose.quaternion[1:] @ pose.unit_axis, 0])
    _sweep(picture, X, pose.angle / 2, palette.violet)
    _hand(picture, q, palette.violet, "q")
    picture.dashed_line(ORIGIN, -q, palette.dim)
    picture.dots(-q, palette.dim, 10)
    picture.label(-1.17 * q, "−q", palette.dim)
    whole, half = (number_text.angle(pose.angle / n, lab.preferences.radians, 0) for n in (1, 2))
    picture.formulas += [f"θ = {whole},   \\frac{{θ}}{{2}} = {half},   q = {markup.quaternion(pose.quaternion, 2)}"]
    return picture
