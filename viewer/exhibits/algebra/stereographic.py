"""Stereographic projection of a circle onto a line, and of a sphere onto a plane, along rays from a lamp."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import Control, SliderRange
from viewer.exhibits.kit.drawing import X, Y, Z, xy_point
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.markup import in_colour
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.scene.record import BoundedFloat, Record
from viewer.state.lab import Lab

_MAX_IMAGE_DISTANCE = 2.1
"""An image further than this from the centre is outside the picture."""
_MAX_IMAGE_RADIANS = 3
"""Beyond this angle from the top, a circle of latitude is too near the lamp to be projected reliably."""
_AT_LAMP_TOLERANCE = 1e-6
_POLE_MARGIN = 1e-9
"""Keeps the projection finite at the lamp itself."""
_POINTS_PER_CIRCLE = 73


class Settings(Record, frozen=True):
    """The position of the projected point."""

    from_top: BoundedFloat = 60.0
    """The point's angle from the top, which stands for the number 1, in degrees."""


def _project_from_south_pole(points: Floats) -> Floats:
    """Project points of the unit sphere stereographically from (0, 0, −1) onto the plane z = 0."""
    projected: Floats = points * (1, 1, 0) / np.maximum(1 + points[..., 2:], _POLE_MARGIN)
    return projected


def _draw_light_ray(picture: Picture, lamp: Floats, point: Floats, image: Floats) -> None:
    """Draw the lamp, the ray from it through `point`, and the point's image. A distant image is only labelled."""
    palette = picture.palette
    is_at_lamp = quat.norm(point - lamp) <= _AT_LAMP_TOLERANCE
    is_image_visible = quat.norm(image) < _MAX_IMAGE_DISTANCE and not is_at_lamp
    if is_image_visible:
        drawn_image = image
    else:
        direction = X if is_at_lamp else quat.unit(point - lamp)
        drawn_image = lamp + _MAX_IMAGE_DISTANCE * direction
    ray_end = max(point, drawn_image, key=lambda end: float(quat.norm(end - lamp)))

    picture.add_line([lamp, ray_end], palette.amber, width=1.8, opacity=0.8)
    picture.add_dots(lamp, palette.amber, size=14)
    picture.add_label(1.22 * lamp, "lamp at −1", palette.amber)
    picture.add_dots(point, palette.violet, size=14)
    if is_image_visible:
        picture.add_dots(image, palette.ghost, size=14)
    picture.add_label(drawn_image + 0.2 * lamp, "image" if is_image_visible else "image: far out", palette.ghost)
    picture.add_dots(-lamp, palette.text, size=8)
    picture.add_label(-1.18 * lamp, "1", palette.text)


def _angle_from_top(lab: Lab) -> float:
    """Return the projected point's angle from the top of the circle or sphere, in radians."""
    return math.radians(lab.exhibit_state.get(Settings).from_top)


def _circle_view(lab: Lab) -> Picture:
    """Return a diagram of a point on a circle projected onto a line. Each half circle has its image's colour."""
    picture = drawing.flat_diagram(lab, "", extent=1.7)
    _, green, blue = picture.palette.axes
    angle = _angle_from_top(lab)
    picture.add_line([-2.2 * X, 2.2 * X], picture.palette.dim, width=2.0)
    picture.add_line(arc(X, Y, 0, math.pi), green, width=3.0)
    picture.add_line(arc(X, Y, math.pi, 2 * math.pi), blue, width=3.0)
    picture.add_line([-X, X], green, width=4.0)
    for side in (-1, 1):
        picture.add_line([side * X, side * 2.2 * X], blue, width=4.0)
    image = math.tan(min(angle, math.pi - _POLE_MARGIN) / 2) * X
    _draw_light_ray(picture, lamp=-Y, point=xy_point(math.sin(angle), math.cos(angle)), image=image)
    picture.formulas.append(f"{in_colour('violet', drawing.format_angle(lab, angle))} round from 1")
    return picture


def _sphere_view(lab: Lab) -> Picture:
    """Return a picture of a sphere's circle of latitude projected onto the plane of its equator."""
    picture = scenery.blank_picture(lab, "", radius=2.0, target_drop=0.0)
    picture.upright = np.eye(3)
    palette = picture.palette
    angle = _angle_from_top(lab)
    equator = arc(X, Y, 0, 2 * math.pi, _POINTS_PER_CIRCLE)
    picture.add_fan(ORIGIN, 2.3 * equator, palette.axes[2], opacity=0.12)
    picture.add_fan(ORIGIN, equator, palette.axes[1], opacity=0.3)
    drawing.draw_unit_sphere(picture, lab)

    latitude = math.sin(angle) * equator + math.cos(angle) * Z
    image = _project_from_south_pole(latitude)
    picture.add_line(latitude, palette.violet, width=3.0)
    if quat.norm(image[0]) < _MAX_IMAGE_DISTANCE and angle < _MAX_IMAGE_RADIANS:
        picture.add_line(image, palette.ghost, width=3.0)
    quarter_way = _POINTS_PER_CIRCLE // 4
    _draw_light_ray(picture, lamp=-Z, point=latitude[quarter_way], image=image[quarter_way])
    return picture


def _point_controls(lab: Lab) -> list[Control]:
    """Return the slider that moves the projected point from the top to the lamp."""
    half_turn = SliderRange(0, math.pi, marks=(math.pi / 2,))
    tooltip = "The angle from the top of the circle, which is the number 1, to the point"
    return [setting_controls.angle_slider(lab.exhibit_state.get(Settings), "from_top", "point", half_turn, tooltip)]


EXHIBITS = [
    Exhibit(
        "flatten",
        topic=None,
        views={"flat circle": _circle_view},
        settings=Settings,
        controls={"flatten": _point_controls},
        tweened_settings=("from_top",),
        extra_views={"flat sphere": _sphere_view},
    )
]
