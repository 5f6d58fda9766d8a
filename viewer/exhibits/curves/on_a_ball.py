"""Splines on an ordinary ball, where they can be seen whole.

The quaternions with no k part form such a ball, so the curves here come from the same code that plays keys.
"""

import math
from functools import cache, partial
from itertools import pairwise
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.curves import casteljau
from viewer.exhibits.kit import bound, drawing
from viewer.exhibits.kit.controls import Control
from viewer.exhibits.kit.drawing import polar
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.motion import constructions
from viewer.motion.keys import Keys
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.render.picture import Grip, Handle, Picture
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.mesh import Colour
from viewer.scene.record import Part, Record
from viewer.state.lab import Lab

Place = tuple[Part, Part]
"""Longitude and latitude."""

_ALONG = np.linspace(0, 1, 33)
_ARC_KEYS = ((-52.0, 2.0), (-26.0, 40.0), (20.0, 12.0), (52.0, 42.0))


class Settings(Record, frozen=True):
    three_keys: tuple[Place, Place, Place] = ((-48.0, 0.0), (-10.0, 27.0), (42.0, -2.0))
    construction_step: Literal["corner", "double", "bisect", "third", "free"] = "third"
    control: Place = (-5.0, 52.0)
    """Where the learner has put the control point after the middle key."""
    circles: Literal[1, 2, 3] = 3
    """The first circle, both, or both with their blend."""


def _point(place: Place) -> Floats:
    longitude, latitude = map(math.radians, place)
    return np.append(polar(math.cos(latitude), longitude)[:2], math.sin(latitude))


def _place(point: Floats) -> Place:
    return math.degrees(math.atan2(point[1], point[0])), math.degrees(math.atan2(point[2], math.hypot(*point[:2])))


def _ball(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "", 1.1, 0.0)
    picture.upright = np.eye(3)
    drawing.ball(picture, lab)
    return picture


def _spot(picture: Picture, point: Floats, name: str, colour: Colour) -> None:
    picture.dots(point, colour, 12)
    picture.label(point + 0.11 * quat.BASIS[2], name, colour)


def double(p: Floats, q: Floats) -> Floats:
    """As far beyond q as p is before it."""
    beyond: Floats = 2 * (p @ q) * q - p
    return beyond


def control_points(lab: Lab) -> tuple[Floats, Floats, Floats]:
    """The bisector, and the control points before and after the middle key."""
    settings = lab.stage.of(Settings)
    before, key, after = map(_point, settings.three_keys)
    bisector = quat.unit(double(before, key) + after)
    leaving = quat.slerp(key, bisector, 1 / 3)
    return bisector, double(leaving, key), _point(settings.control) if settings.construction_step == "free" else leaving


def corner(lab: Lab) -> float:
    """The angle by which the curve changes direction at the middle key."""
    key, (_, arriving, leaving) = _point(lab.stage.of(Settings).three_keys[1]), control_points(lab)
    return float(quat.separation(quat.unit(quat.cross(arriving, key)), quat.unit(quat.cross(key, leaving))))


def _bezier(points: Floats) -> Floats:
    level = np.repeat(points[:, None], len(_ALONG), axis=1)
    while len(level) > 1:
        level = quat.slerp(level[:-1], level[1:], _ALONG)
    curve: Floats = level[0]
    return curve


def _drag_key(index: int, lab: Lab, direction: Floats) -> None:
    keys = lab.stage.of(Settings).three_keys
    lab.arrange(Settings, three_keys=(*keys[:index], _place(direction), *keys[index + 1 :]))


def _drag_control(lab: Lab, direction: Floats) -> None:
    lab.arrange(Settings, control=_place(direction))


def tangents(lab: Lab) -> Picture:
    picture, settings = _ball(lab), lab.stage.of(Settings)
    palette, step, (orange, green, blue) = picture.palette, settings.construction_step, picture.palette.axes
    before, key, after = keys = np.array([_point(place) for place in settings.three_keys])
    beyond, (bisector, arriving, leaving) = double(before, key), control_points(lab)
    for point, name in zip(keys, "pqr", strict=True):
        _spot(picture, point, name, palette.text)
    for start, end in pairwise(keys):
        picture.line(
            quat.slerp(start, end, _ALONG),
            palette.text,
            3.0 if step == "corner" else 1.4,
            1.0 if step == "corner" else 0.5,
        )
    if step in ("double", "bisect", "third"):
        picture.dashes(quat.slerp(key, beyond, _ALONG), orange, 2.4)
        _spot(picture, beyond, "Double", orange)
    if step in ("bisect", "third"):
        picture.dashes(quat.slerp(beyond, after, _ALONG), green, 1.6)
        picture.line(quat.slerp(key, bisector, _ALONG), green, 2.0)
        _spot(picture, bisector, "Bisect", green)
    if step in ("third", "free"):
        for points in (
            (before, quat.slerp(before, arriving, 0.5), arriving, key),
            (key, leaving, quat.slerp(leaving, after, 0.5), after),
        ):
            picture.line(_bezier(np.array(points)), palette.ghost, 4.0)
        for control in (arriving, leaving):
            picture.line(quat.slerp(key, control, _ALONG), blue, 2.4)
            picture.dots(control, blue, 12)
    if step == "free":
        picture.label(leaving + 0.11 * quat.BASIS[2], "drag me", blue)
        picture.handles.append(Handle(Grip.ON_SPHERE, leaving[None], 0.08, "Drag this control point", _drag_control))
    else:
        picture.handles += [
            Handle(Grip.ON_SPHERE, point[None], 0.08, "Drag this key", partial(_drag_key, n))
            for n, point in enumerate(keys)
        ]
    return picture


def bezier(lab: Lab) -> Picture:
    picture = _ball(lab)
    points = np.array([_point(place) for place in ((-50, -8), (-42, 48), (38, 55), (50, -8))])
    casteljau.construct(picture, points, lab.stage.progress, 3, quat.slerp)
    return picture


@cache
def _arc_motion() -> Motion:
    keys = Keys.from_quaternions(np.arange(4), [np.append(_point(place), 0) for place in _ARC_KEYS])
    return Motion(keys, METHODS["arc"], DEFAULT_ORDER)


def arcs(lab: Lab) -> Picture:
    picture, motion, count = _ball(lab), _arc_motion(), lab.stage.of(Settings).circles
    palette, now = picture.palette, 1 + min(lab.stage.progress, 1 - 1e-9)
    circles = constructions.blended_circles(motion, now)
    for circle, colour in zip(list(circles.values())[:count], palette.axes[1:], strict=False):
        picture.line(circle.whole[:, :3], colour, 1.6, 0.7)
        picture.line(circle.arc[:, :3], colour, 3.0)
        if count == 3:
            picture.dots(circle.point[:3], colour, 10)
    if count == 3:
        picture.line(motion.curve(1 + (now - 1) * _ALONG)[:, :3], palette.ghost, 4.5)
        picture.dots(motion.curve(now)[:3], palette.ghost, 14)
    for number, point in enumerate(motion.keys.quaternions[:, :3], start=1):
        _spot(picture, point, str(number), palette.text)
    return picture


def _control_fields(lab: Lab) -> list[Control]:
    return [bound.vector(lab.stage.of(Settings), "control", "at", "The control point's longitude and latitude")]


EXHIBITS = [
    Exhibit(
        "ball",
        None,
        views={"tangents": tangents},
        settings=Settings,
        controls={"control": _control_fields},
        measures={"corner": Measure.angle(corner)},
        is_animated=True,
        extras={"bezier on a ball": bezier, "arcs on a ball": arcs},
    )
]
