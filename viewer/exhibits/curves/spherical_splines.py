"""Splines on an ordinary sphere, where the whole curve can be seen.

The unit quaternions with no k part form such a sphere, so these curves come from the same code that plays keys.
"""

import math
from functools import cache, partial
from itertools import pairwise
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.curves import casteljau
from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import Control
from viewer.exhibits.kit.drawing import Z
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.motion.analysis import constructions
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.render.picture import DragMode, Handle, Picture
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.mesh import Colour
from viewer.scene.record import BoundedFloat, Record
from viewer.state.lab import Lab

LonLat = tuple[BoundedFloat, BoundedFloat]
"""A longitude and a latitude, in degrees."""

_SAMPLE_FRACTIONS = np.linspace(0, 1, 33)
_BEZIER_POINTS = ((-50, -8), (-42, 48), (38, 55), (50, -8))
_ARC_KEYS = ((-52.0, 2.0), (-26.0, 40.0), (20.0, 12.0), (52.0, 42.0))
_CIRCLES_WITH_BLEND = 3
_MAX_SPAN_PROGRESS = 1 - 1e-9
"""At exactly 1, the circles of the next span would be shown."""


class Settings(Record, frozen=True):
    """The options of the "tangents" and "arcs on a ball" views."""

    three_keys: tuple[LonLat, LonLat, LonLat] = ((-48.0, 0.0), (-10.0, 27.0), (42.0, -2.0))
    construction_step: Literal["corner", "double", "bisect", "third", "free"] = "third"
    """How far to take Shoemake's construction of the control points. With "free", the learner places one."""
    control: LonLat = (-5.0, 52.0)
    """Where the learner has put the control point after the middle key."""
    circles: Literal[1, 2, 3] = 3
    """1 shows the first circle, 2 shows both circles, and 3 adds the curve that blends them."""


def _to_point(lon_lat: LonLat) -> Floats:
    """Return the 3D point of the unit sphere at this longitude and latitude."""
    longitude, latitude = map(math.radians, lon_lat)
    return np.array(
        [math.cos(latitude) * math.cos(longitude), math.cos(latitude) * math.sin(longitude), math.sin(latitude)]
    )


def _to_lon_lat(point: Floats) -> LonLat:
    """Return the longitude and latitude of a 3D direction, in degrees."""
    x, y, z = point
    return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))


def _sphere_picture(lab: Lab) -> Picture:
    """Return a picture that holds only a see-through unit sphere."""
    picture = scenery.blank_picture(lab, "", radius=1.1, target_drop=0.0)
    picture.upright = np.eye(3)
    drawing.draw_unit_sphere(picture, lab)
    return picture


def _draw_labelled_dot(picture: Picture, point: Floats, label: str, colour: Colour) -> None:
    """Draw a dot with a label just above it."""
    picture.add_dots(point, colour, size=12)
    picture.add_label(point + 0.11 * Z, label, colour)


def _great_arc(start: Floats, end: Floats) -> Floats:
    """Return evenly spaced points along the great circle from one unit vector to another."""
    return quat.slerp(start, end, _SAMPLE_FRACTIONS)


def double_arc(p: Floats, q: Floats) -> Floats:
    """Return the point as far beyond q as p is before it, on their great circle. This is Shoemake's Double(p, q)."""
    beyond: Floats = 2 * (p @ q) * q - p
    return beyond


def _key_points(lab: Lab) -> Floats:
    """Return the three keys of the "tangents" view as (3, 3) unit vectors."""
    return np.array([_to_point(key) for key in lab.exhibit_state.get(Settings).three_keys])


def _bisector(keys: Floats) -> Floats:
    """Return Shoemake's Bisect point for three keys on the unit sphere, which gives the middle key's tangent.

    It lies midway between the third key and the point as far beyond the second key as the first is before it.
    """
    previous_key, middle_key, next_key = keys
    return quat.unit(double_arc(previous_key, middle_key) + next_key)


def _control_points(lab: Lab) -> tuple[Floats, Floats]:
    """Return the Bézier control points before and after the middle of the three keys, as unit vectors.

    In the "free" construction step, the second is wherever the learner has put it.
    """
    settings = lab.exhibit_state.get(Settings)
    keys = _key_points(lab)
    outgoing = quat.slerp(keys[1], _bisector(keys), 1 / 3)
    incoming = double_arc(outgoing, keys[1])
    if settings.construction_step == "free":
        return incoming, _to_point(settings.control)
    return incoming, outgoing


def _corner_angle(lab: Lab) -> float:
    """Return the angle by which the curve changes direction at the middle key, in radians. Zero means smooth."""
    middle_key = _key_points(lab)[1]
    incoming, outgoing = _control_points(lab)
    incoming_normal = quat.unit(quat.cross(incoming, middle_key))
    outgoing_normal = quat.unit(quat.cross(middle_key, outgoing))
    return float(quat.vector_angle(incoming_normal, outgoing_normal))


def _bezier_curve(points: Floats) -> Floats:
    """Return samples of the spherical Bézier curve with these (n, 3) control points, found by repeated slerp."""
    level = np.repeat(points[:, None], len(_SAMPLE_FRACTIONS), axis=1)
    while len(level) > 1:
        level = quat.slerp(level[:-1], level[1:], _SAMPLE_FRACTIONS)
    curve: Floats = level[0]
    return curve


def _drag_key(index: int, lab: Lab, direction: Floats) -> None:
    """Move one of the three keys to the dragged direction on the sphere."""
    keys = list(lab.exhibit_state.get(Settings).three_keys)
    keys[index] = _to_lon_lat(direction)
    lab.update_exhibit(Settings, three_keys=tuple(keys))


def _drag_control_point(lab: Lab, direction: Floats) -> None:
    """Move the learner's control point to the dragged direction on the sphere."""
    lab.update_exhibit(Settings, control=_to_lon_lat(direction))


def _draw_spline(picture: Picture, keys: Floats, incoming: Floats, outgoing: Floats) -> None:
    """Draw the two Bézier curves that join three keys, and the middle key's control points and tangents."""
    previous_key, middle_key, next_key = keys
    first_span = np.array([previous_key, quat.slerp(previous_key, incoming, 0.5), incoming, middle_key])
    second_span = np.array([middle_key, outgoing, quat.slerp(outgoing, next_key, 0.5), next_key])
    for control_points in (first_span, second_span):
        picture.add_line(_bezier_curve(control_points), picture.palette.ghost, width=4.0)
    blue = picture.palette.axes[2]
    for control_point in (incoming, outgoing):
        picture.add_line(_great_arc(middle_key, control_point), blue, width=2.4)
        picture.add_dots(control_point, blue, size=12)


def _tangents_view(lab: Lab) -> Picture:
    """Return a picture of Shoemake's construction of the control points at a key, up to the chosen step."""
    picture = _sphere_picture(lab)
    palette = picture.palette
    orange, green, blue = palette.axes
    step = lab.exhibit_state.get(Settings).construction_step
    keys = _key_points(lab)
    previous_key, middle_key, next_key = keys
    doubled = double_arc(previous_key, middle_key)
    bisector = _bisector(keys)
    incoming, outgoing = _control_points(lab)

    for key, name in zip(keys, "pqr", strict=True):
        _draw_labelled_dot(picture, key, name, palette.text)
    for start, end in pairwise(keys):
        if step == "corner":
            picture.add_line(_great_arc(start, end), palette.text, width=3.0)
        else:
            picture.add_line(_great_arc(start, end), palette.text, width=1.4, opacity=0.5)
    if step in ("double", "bisect", "third"):
        picture.add_dashed_path(_great_arc(middle_key, doubled), orange, width=2.4)
        _draw_labelled_dot(picture, doubled, "Double", orange)
    if step in ("bisect", "third"):
        picture.add_dashed_path(_great_arc(doubled, next_key), green, width=1.6)
        picture.add_line(_great_arc(middle_key, bisector), green, width=2.0)
        _draw_labelled_dot(picture, bisector, "Bisect", green)
    if step in ("third", "free"):
        _draw_spline(picture, keys, incoming, outgoing)

    if step == "free":
        picture.add_label(outgoing + 0.11 * Z, "drag me", blue)
        tooltip = "Drag this control point"
        picture.handles.append(Handle(DragMode.ON_SPHERE, outgoing[None], 0.08, tooltip, _drag_control_point))
    else:
        for index, key in enumerate(keys):
            picture.handles.append(
                Handle(DragMode.ON_SPHERE, key[None], 0.08, "Drag this key", partial(_drag_key, index))
            )
    return picture


def _bezier_view(lab: Lab) -> Picture:
    """Return an animated picture of de Casteljau's construction on the sphere, with slerp in place of lerp."""
    picture = _sphere_picture(lab)
    points = np.array([_to_point(point) for point in _BEZIER_POINTS])
    casteljau.draw_construction(picture, points, lab.exhibit_state.progress, casteljau.ALL_ROUNDS, quat.slerp)
    return picture


@cache
def _arc_motion() -> Motion:
    """Return the "arc" method's motion through four fixed keys with no k part, one second apart."""
    keys = Keys.from_quaternions(np.arange(4), [np.append(_to_point(key), 0) for key in _ARC_KEYS])
    return Motion(keys, METHODS["arc"], DEFAULT_ORDER)


def _arcs_view(lab: Lab) -> Picture:
    """Return an animated picture of the two circles that the "arc" method blends between keys 2 and 3 of four."""
    picture = _sphere_picture(lab)
    palette = picture.palette
    motion = _arc_motion()
    circle_count = lab.exhibit_state.get(Settings).circles
    shows_blend = circle_count == _CIRCLES_WITH_BLEND
    start_time = 1
    time = start_time + min(lab.exhibit_state.progress, _MAX_SPAN_PROGRESS)

    circles = list(constructions.blended_circles(motion, time).values())
    for circle, colour in zip(circles[:circle_count], palette.axes[1:], strict=False):
        picture.add_line(circle.whole[:, :3], colour, width=1.6, opacity=0.7)
        picture.add_line(circle.arc[:, :3], colour, width=3.0)
        if shows_blend:
            picture.add_dots(circle.point[:3], colour, size=10)
    if shows_blend:
        times_so_far = start_time + (time - start_time) * _SAMPLE_FRACTIONS
        picture.add_line(motion.curve(times_so_far)[:, :3], palette.ghost, width=4.5)
        picture.add_dots(motion.curve(time)[:3], palette.ghost, size=14)
    for number, key in enumerate(motion.keys.quaternions[:, :3], start=1):
        _draw_labelled_dot(picture, key, str(number), palette.text)
    return picture


def _control_point_fields(lab: Lab) -> list[Control]:
    """Return the number boxes for the longitude and latitude of the learner's control point."""
    tooltip = "The control point's longitude and latitude"
    return [setting_controls.vector_fields(lab.exhibit_state.get(Settings), "control", "at", tooltip)]


EXHIBITS = [
    Exhibit(
        "ball",
        topic=None,
        views={"tangents": _tangents_view},
        settings=Settings,
        controls={"control": _control_point_fields},
        measures={"corner": Measure.from_radians(_corner_angle)},
        is_animated=True,
        extra_views={"bezier on a ball": _bezier_view, "arcs on a ball": _arcs_view},
    )
]
