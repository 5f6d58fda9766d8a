"""Lerp, nlerp and slerp between two points of a circle, and slerp's two sine weights."""

import math
from typing import Annotated, Literal

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Control, Slider, SliderRange
from viewer.exhibits.kit.drawing import X, Y, polar_point
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.notation import number_text
from viewer.notation.markup import in_colour
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.scene.record import Record
from viewer.state.lab import Lab

_TICK_FRACTIONS = np.linspace(0, 1, 9)
_MIN_EXTENT = 0.7
_LABEL_MARGIN = 0.08
_ANGLE_MARK_RADIUS = 0.1
_MIN_SIDE_LENGTH = 0.15
"""A triangle with a shorter side than this has no room for the marks of its angles."""
_MIN_OPENING_DEGREES = 1
_MAX_OPENING_DEGREES = 179


class Settings(Record, frozen=True):
    """The two end points p and q, and which blend of them to show."""

    opening: Annotated[float, msgspec.Meta(ge=_MIN_OPENING_DEGREES, le=_MAX_OPENING_DEGREES)] = 140.0
    """The angle Ω between p and q, in degrees."""
    blend: Literal["ends", "lerp", "nlerp", "slerp", "sines", "both"] = "lerp"
    """With "ends", only p and q are shown. "sines" is slerp with its weights, and "both" is nlerp with slerp."""


def _opening_angle(lab: Lab) -> float:
    """Return the angle Ω between the end points p and q, in radians."""
    return math.radians(lab.exhibit_state.get(Settings).opening)


def _end_points(opening: float) -> tuple[Floats, Floats]:
    """Return p and q on the unit circle, `opening` radians apart, to the left and the right of the top."""
    return polar_point(1, (math.pi + opening) / 2), polar_point(1, (math.pi - opening) / 2)


def _nlerp_lag(lab: Lab) -> float:
    """Return the angle by which nlerp is behind slerp at the current t, in radians. It is negative when ahead."""
    opening = _opening_angle(lab)
    p, q = _end_points(opening)
    t = lab.exhibit_state.progress
    return t * opening - float(quat.vector_angle(p, quat.unit(p + t * (q - p))))


def _mark_angle(picture: Picture, corner: Floats, ends: tuple[Floats, Floats], name: str, colour: Colour) -> None:
    """Shade and name the angle at `corner` between the lines to two `ends`."""
    first, second = (quat.unit(end - corner) for end in ends)
    rim = corner + _ANGLE_MARK_RADIUS * quat.slerp(first, second, _TICK_FRACTIONS)
    picture.add_fan(corner, rim, colour, opacity=0.3)
    picture.add_line(rim, colour, width=2.0)
    picture.add_label(corner + 2.2 * _ANGLE_MARK_RADIUS * quat.unit(first + second), name, colour)


def _draw_sine_weights(picture: Picture, opening: float, t: float) -> None:
    """Draw slerp's result as two arrows head to tail: p and q, each scaled by its weight. Write both weights.

    Each angle of the triangle that they make is marked in the colour of the opposite side.
    """
    p, q = _end_points(opening)
    p_weight = math.sin((1 - t) * opening) / math.sin(opening)
    q_weight = math.sin(t * opening) / math.sin(opening)
    orange, green, blue = picture.palette.axes
    joint = p_weight * p
    tip = joint + q_weight * q
    if min(p_weight, q_weight) > _MIN_SIDE_LENGTH:
        _mark_angle(picture, ORIGIN, (joint, tip), "tΩ", blue)
        _mark_angle(picture, joint, (ORIGIN, tip), "180° − Ω", green)
        _mark_angle(picture, tip, (ORIGIN, joint), "(1 − t)Ω", orange)
    picture.add_arrow(ORIGIN, joint, orange, width=4.5)
    picture.add_arrow(joint, tip, blue, width=4.5)
    p_term = in_colour("orange", f"{short(p_weight, 2)} p")
    q_term = in_colour("blue", f"{short(q_weight, 2)} q")
    picture.formulas.append(f"t = {short(t, 2)}:   {p_term} + {q_term}")


def _blend_view(lab: Lab) -> Picture:
    """Return a diagram of the chosen blend from p to q, with t set by the animation and dots at equal steps of t."""
    blend = lab.exhibit_state.get(Settings).blend
    t = lab.exhibit_state.progress
    opening = _opening_angle(lab)
    p, q = _end_points(opening)
    lerp_point = p + t * (q - p)
    lerp_ticks = p + _TICK_FRACTIONS[:, None] * (q - p)

    picture = drawing.flat_diagram(lab, "", extent=max(_MIN_EXTENT, math.sin(opening / 2) + _LABEL_MARGIN))
    picture.target_drop = -0.5
    palette = picture.palette
    orange, green, blue = palette.axes
    picture.add_line(arc(X, Y, 0, math.pi), palette.dim, width=1.4)
    if blend != "sines":
        drawing.draw_sector(picture, 0.2 * q, opening, palette.dim)
    picture.add_label(-0.08 * Y, f"Ω = {drawing.format_angle(lab, opening)}", palette.dim)

    if blend in ("lerp", "nlerp", "both"):
        picture.add_line([p, q], palette.amber, width=2.2)
        picture.add_dots(lerp_ticks, palette.amber, size=7)
    if blend == "lerp":
        drawing.draw_pointer(picture, lerp_point, palette.amber)
        length_text = in_colour("amber", short(float(quat.norm(lerp_point)), 2))
        picture.formulas.append(f"t = {short(t, 2)}:   length {length_text}")
    if blend in ("nlerp", "both"):
        picture.add_dots(quat.unit(lerp_ticks), palette.ghost, size=7)
        drawing.draw_pointer(picture, quat.unit(lerp_point), palette.ghost, "nlerp")
    if blend == "nlerp":
        for tick in lerp_ticks:
            picture.add_line([ORIGIN, quat.unit(tick)], palette.ghost, width=1.0, opacity=0.4)
    if blend in ("slerp", "sines", "both"):
        picture.add_dots(quat.slerp(p, q, _TICK_FRACTIONS), green, size=7)
        drawing.draw_pointer(picture, quat.slerp(p, q, t), green, "slerp")
    if blend == "sines":
        _draw_sine_weights(picture, opening, t)
    if blend == "both":
        lag = _nlerp_lag(lab)
        gap = number_text.angle(abs(lag), lab.preferences.radians, 1)
        picture.formulas.append(f"t = {short(t, 2)}:   nlerp is {gap} {'behind' if lag >= 0 else 'ahead'}")
    drawing.draw_pointer(picture, p, orange, "p")
    drawing.draw_pointer(picture, q, blue, "q")
    return picture


def _opening_controls(lab: Lab) -> list[Control]:
    """Return the slider for the angle Ω between p and q. Moving it leaves t where it is."""

    def set_opening(lab: Lab, radians: float) -> None:
        lab.update_exhibit(Settings, opening=math.degrees(radians))

    slider_range = SliderRange(
        math.radians(_MIN_OPENING_DEGREES), math.radians(_MAX_OPENING_DEGREES), marks=(math.pi / 2,)
    )
    tooltip = "The angle between p and q"
    return [Slider("opening", "Ω", tooltip, _opening_angle(lab), slider_range, set_opening, unit="angle")]


EXHIBITS = [
    Exhibit(
        "chord",
        topic=None,
        views={"chord": _blend_view},
        settings=Settings,
        controls={"opening": _opening_controls},
        measures={
            "nlerp_lag": Measure.from_radians(_nlerp_lag),
            "progress": Measure(1, lambda lab: lab.exhibit_state.progress),
        },
        tweened_settings=("opening",),
        is_animated=True,
    )
]
