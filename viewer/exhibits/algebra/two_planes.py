"""The sandwich product in the two planes where it acts: the plane of 1 and the axis u, and the plane across u.

Multiplying by q on the left turns both planes by θ/2. Multiplying by q⁻¹ on the right turns the first plane back, and
the second plane on by another θ/2.
"""

import math

from viewer.arrays import Floats
from viewer.exhibits.algebra import sandwich
from viewer.exhibits.algebra.sandwich import SandwichSteps
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import X, Y, xy_point
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.markup import in_colour
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab

_EXTENT = 1.35
_MIN_LENGTH = 1e-9
_MIN_ARROW_RADIANS = 0.02


def _scale_to_fit(steps: SandwichSteps) -> float:
    """Return the factor that gives length 1 to the longer of the point's two parts, along and across the axis."""
    return 1 / max(float(quat.norm(steps.along)), float(quat.norm(steps.across)), _MIN_LENGTH)


def _project(q: Floats, horizontal: Floats, vertical: Floats) -> Floats:
    """Return the diagram position of q in the plane that is spanned by two orthogonal unit quaternions."""
    return xy_point(float(q @ horizontal), float(q @ vertical))


def _draw_both_turns(picture: Picture, lab: Lab, start: Floats, right_direction: int) -> None:
    """Draw the point's start and circle in one plane, with an arrow for the turn that each product has made so far.

    `right_direction` is 1 if the right product continues the left product's turn, and −1 if it reverses that turn.
    """
    palette = picture.palette
    half_angle = sandwich.rotation_angle(lab) / 2
    left_progress, right_progress = drawing.two_phase_progress(lab.exhibit_state)
    radius = float(quat.norm(start))
    heading = math.atan2(start[1], start[0])
    picture.add_line(radius * arc(X, Y, 0, 2 * math.pi), palette.dim, width=1.4)
    arrows = (
        (0.8 * radius, heading, left_progress * half_angle, palette.amber),
        (0.55 * radius, heading + half_angle, right_progress * half_angle * right_direction, palette.ghost),
    )
    for arrow_radius, start_angle, swept, colour in arrows:
        if abs(swept) > _MIN_ARROW_RADIANS and radius > _MIN_LENGTH:
            path = arrow_radius * arc(X, Y, start_angle, start_angle + swept)
            picture.add_line(path, colour, width=3.5)
            picture.add_arrowhead(path[-1], quat.unit(path[-1] - path[-2]), colour, size=0.12)
    picture.add_dashed_line(ORIGIN, start, palette.dim, width=1.6)


def _along_plane_view(lab: Lab) -> Picture:
    """Return an animated diagram of the plane of 1 and u, in which the two products cancel."""
    picture = drawing.axes_diagram(lab, "The plane of 1 and u", _EXTENT, ("1", "u"))
    steps = sandwich.sandwich_steps(lab)
    scale = _scale_to_fit(steps)
    u = quat.pure(lab.pose.unit_axis)
    start = scale * _project(steps.p, quat.IDENTITY, u)
    current = scale * _project(steps.current, quat.IDENTITY, u)

    _draw_both_turns(picture, lab, start, right_direction=-1)
    drawing.draw_pointer(picture, current, picture.palette.axes[2], "along")
    picture.add_line([ORIGIN, current[0] * X], picture.palette.violet, width=6.0)
    picture.formulas.append(in_colour("violet", f"scalar part {short(steps.current[0], 2)}"))
    return picture


def _across_plane_view(lab: Lab) -> Picture:
    """Return an animated diagram of the plane across u, in which the two products add up to the full angle.

    The point starts on the horizontal axis.
    """
    picture = drawing.axes_diagram(lab, "The plane across u", _EXTENT)
    steps = sandwich.sandwich_steps(lab)
    scale = _scale_to_fit(steps)
    outward = quat.unit(steps.across)
    horizontal = quat.pure(outward)
    vertical = quat.pure(quat.cross(lab.pose.unit_axis, outward))
    start = scale * _project(steps.p, horizontal, vertical)
    current = scale * _project(steps.current, horizontal, vertical)

    _draw_both_turns(picture, lab, start, right_direction=1)
    drawing.draw_pointer(picture, current, picture.palette.axes[0], "across")
    angle_so_far = sum(drawing.two_phase_progress(lab.exhibit_state)) * sandwich.rotation_angle(lab) / 2
    picture.formulas.append(in_colour("orange", f"turned {drawing.format_angle(lab, angle_so_far)}"))
    return picture


EXHIBITS = [
    Exhibit(
        "planes",
        topic=None,
        views={"along plane": _along_plane_view, "across plane": _across_plane_view},
        is_animated=True,
    )
]
