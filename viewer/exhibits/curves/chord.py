"""Blending two points of a circle: along the chord, along the arc, and by the two sines."""

import math
from typing import Annotated, Literal

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Control, Scale, Slider
from viewer.exhibits.kit.drawing import X, Y, polar
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.notation.markup import inked
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.rotation import quaternion as quat
from viewer.scene.record import Record
from viewer.state.lab import Lab

_TICKS = np.linspace(0, 1, 9)


class Settings(Record, frozen=True):
    opening: Annotated[float, msgspec.Meta(ge=1, le=179)] = 140.0
    """The angle between the two ends."""
    blend: Literal["ends", "lerp", "nlerp", "slerp", "sines", "both"] = "lerp"


def _ends(lab: Lab) -> tuple[Floats, Floats, float]:
    opening = math.radians(lab.stage.of(Settings).opening)
    return polar(1, (math.pi + opening) / 2), polar(1, (math.pi - opening) / 2), opening


def lag(lab: Lab) -> float:
    """How far nlerp is behind slerp."""
    (p, q, opening), t = _ends(lab), lab.stage.progress
    return t * opening - float(quat.separation(p, quat.unit(p + t * (q - p))))


def _sines(picture: Picture, p: Floats, q: Floats, opening: float, t: float) -> None:
    of_p, of_q = (math.sin(share * opening) / math.sin(opening) for share in (1 - t, t))
    picture.arrow(ORIGIN, of_p * p, picture.palette.axes[0], width=4.5)
    picture.arrow(of_p * p, of_p * p + of_q * q, picture.palette.axes[2], width=4.5)
    picture.formulas.append(
        f"t = {short(t, 2)}:   {inked('orange', short(of_p, 2) + ' p')} + {inked('blue', short(of_q, 2) + ' q')}"
    )


def view(lab: Lab) -> Picture:
    (p, q, opening), t, blend = _ends(lab), lab.stage.progress, lab.stage.of(Settings).blend
    picture = drawing.sheet(lab, "", 1.2)
    palette = picture.palette
    picture.line(arc(X, Y, 0, 2 * math.pi), palette.dim, 1.4)
    drawing.sweep(picture, 0.2 * q, opening, palette.dim)
    picture.label(-0.12 * Y, f"Ω = {drawing.degrees(lab, opening)}", palette.dim)
    steps, now = p + _TICKS[:, None] * (q - p), p + t * (q - p)
    if blend in ("lerp", "nlerp", "both"):
        picture.line([p, q], palette.amber, 2.2)
        picture.dots(steps, palette.amber, 7)
    if blend == "lerp":
        drawing.hand(picture, now, palette.amber, "")
        picture.formulas.append(f"t = {short(t, 2)}:   length {inked('amber', short(float(quat.norm(now)), 2))}")
    if blend in ("nlerp", "both"):
        picture.dots(quat.unit(steps), palette.ghost, 7)
        drawing.hand(picture, quat.unit(now), palette.ghost, "nlerp")
    if blend == "nlerp":
        for step in steps:
            picture.line([ORIGIN, quat.unit(step)], palette.ghost, 1.0, 0.4)
    if blend in ("slerp", "sines", "both"):
        picture.dots(quat.slerp(p, q, _TICKS), palette.axes[1], 7)
        drawing.hand(picture, quat.slerp(p, q, t), palette.axes[1], "slerp")
    if blend == "sines":
        _sines(picture, p, q, opening, t)
    if blend == "both":
        picture.formulas.append(f"t = {short(t, 2)}")
    drawing.hand(picture, p, palette.axes[0], "p")
    drawing.hand(picture, q, palette.axes[2], "q")
    return picture


def _controls(lab: Lab) -> list[Control]:
    def edit(lab: Lab, value: float) -> None:
        lab.arrange(Settings, opening=math.degrees(value))

    scale = Scale(math.radians(1), math.radians(179), (math.pi / 2,))
    return [Slider("opening", "Ω", "The angle between p and q", _ends(lab)[2], scale, edit, "angle")]


EXHIBITS = [
    Exhibit(
        "chord",
        None,
        views={"chord": view},
        settings=Settings,
        controls={"opening": _controls},
        measures={"nlerp_lag": Measure.angle(lag), "progress": Measure(1, lambda lab: lab.stage.progress)},
        glides=("opening",),
        is_animated=True,
    )
]
