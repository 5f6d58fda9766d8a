"""Why q and −q are the same rotation: the quaternion's half angle on a circle, beside the model."""

import math
from typing import NamedTuple

import numpy as np

from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import CommonControl
from viewer.exhibits.kit.drawing import X, polar_point
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.notation import markup
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import model, scenery
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab


class _Route(NamedTuple):
    """One of the two ways round the rotation axis from the identity to the pose."""

    name: str
    """The quaternion at which the route ends: "q" or "−q"."""
    angle: float
    """The signed angle that the model turns, in radians."""
    colour: Colour
    colour_name: str
    """The name of `colour` in formula markup."""


def _half_angle_view(lab: Lab) -> Picture:
    """Return a diagram of q and −q on the unit circle in the plane of w and the rotation axis u."""
    picture = drawing.unit_circle_diagram(lab, "The quaternion turns half as far", 1.35, ("w", "u"))
    palette = picture.palette
    pose = lab.pose
    q_point = drawing.xy_point(pose.quaternion[0], float(pose.quaternion[1:] @ pose.unit_axis))
    drawing.draw_sector(picture, X, pose.angle / 2, palette.violet)
    drawing.draw_pointer(picture, q_point, palette.violet, "q")
    picture.add_dashed_line(ORIGIN, -q_point, palette.dim)
    picture.add_dots(-q_point, palette.dim, size=10)
    picture.add_label(-1.17 * q_point, "−q", palette.dim)
    angle = drawing.format_angle(lab, pose.angle)
    half_angle = drawing.format_angle(lab, pose.angle / 2)
    picture.formulas.append(
        f"θ = {angle},   \\frac{{θ}}{{2}} = {half_angle},   q = {markup.quaternion(pose.quaternion, 2)}"
    )
    return picture


def _routes_to_pose(lab: Lab) -> tuple[_Route, _Route]:
    """Return the turn that ends at q and the turn that ends at −q. Their angles differ by one full turn."""
    palette = scenery.palette_of(lab)
    angle = lab.pose.angle % (4 * math.pi)
    return _Route("q", angle, palette.violet, "violet"), _Route("−q", angle - 2 * math.pi, palette.ghost, "pink")


def _routes_on_circle_view(lab: Lab) -> Picture:
    """Return an animated diagram of two pointers that move round the unit circle from 1, to q and to −q."""
    picture = drawing.unit_circle_diagram(lab, "The quaternion", 1.35, ("w", "u"))
    picture.add_dots(X, picture.palette.text, size=8)
    picture.add_label(drawing.xy_point(1.12, -0.12), "1", picture.palette.text)
    for route in _routes_to_pose(lab):
        end_angle = route.angle / 2
        current_angle = end_angle * lab.exhibit_state.progress
        drawing.draw_sector(picture, X, current_angle, route.colour)
        picture.add_dashed_line(ORIGIN, polar_point(1, end_angle), route.colour)
        picture.add_dots(polar_point(1, end_angle), route.colour, size=9)
        picture.add_label(polar_point(1.18, end_angle), route.name, route.colour)
        drawing.draw_pointer(picture, polar_point(1, current_angle), route.colour)
    return picture


def _routes_of_model_view(lab: Lab) -> Picture:
    """Return an animated picture of the model turning to q, and of a ghost turning the other way round to −q."""
    picture = scenery.blank_picture(lab, "The aircraft", radius=1.3, target_drop=0.0)
    forward = picture.upright[0]
    to_q, to_minus_q = _routes_to_pose(lab)
    # The ghost is slightly smaller, to avoid z-fighting when the two coincide.
    for route, size, ghost_colour in ((to_q, 1.0, None), (to_minus_q, 0.99, to_minus_q.colour)):
        current_angle = route.angle * lab.exhibit_state.progress
        poses = quat.from_axis_angle(lab.pose.unit_axis, np.linspace(0, current_angle, 80))
        picture.add_model(lab.model, matrix.from_quaternion(poses[-1]), size, ghost_colour, opacity=0.55)
        picture.add_line(quat.rotate(poses, 1.05 * forward), route.colour, width=4.0)
        text = f"for {route.name}, turned {drawing.format_angle(lab, abs(current_angle))}"
        picture.formulas.append(markup.in_colour(route.colour_name, text))
    picture.add_label(1.2 * forward, "start", picture.palette.dim)
    return picture


EXHIBITS = [
    Exhibit(
        "ways",
        topic=None,
        views={"ways of the model": _routes_of_model_view, "ways on the circle": _routes_on_circle_view},
        is_animated=True,
    ),
    Exhibit(
        "cover",
        Topic(
            "Algebra",
            "720°",
            "Why q and −q are the same rotation",
            note="After 360° the model is back at its start, but q has gone only half way round its circle, to −q. "
            "After 720°, both the model and q are back at the start.",
            panel=lambda _: [CommonControl.AXIS, CommonControl.ANGLE],
        ),
        views={"model": model.view, "half angle": _half_angle_view},
        presenter_controls=("angle",),
    ),
]
