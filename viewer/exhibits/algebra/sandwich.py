"""The rotation of one point by the sandwich product q p q⁻¹, one product at a time, and by Rodrigues' formula."""

import math
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import CommonControl, Control
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import number_text
from viewer.notation.markup import in_colour, quaternion, vector
from viewer.render.picture import ORIGIN, DragMode, Handle, Picture, arc
from viewer.render.views import model, scenery
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.scene.record import Record, Vector
from viewer.state.lab import Lab

_DRAWN_POINT_LENGTH = 1.1
_MIN_POINT_LENGTH = 1e-9


class Settings(Record, frozen=True):
    """The point p to rotate, and the order of the factors."""

    point: Vector = (2.0, 0.0, 1.0)
    inside_out: bool = False
    """Whether to show q⁻¹ p q, the opposite rotation, in place of q p q⁻¹."""


@dataclass(frozen=True)
class SandwichSteps:
    """The intermediate values in rotating the point p by q p q⁻¹."""

    p: Floats
    """The point as a pure quaternion."""
    left_product: Floats
    """The quaternion q p."""
    result: Floats
    """The quaternion q p q⁻¹."""
    current: Floats
    """The quaternion that the animation has reached. First q grows on the left, and then q⁻¹ on the right."""
    along: Floats
    """The part of the point that is parallel to the rotation axis, as a 3D vector."""
    across: Floats
    """The part of the point that is perpendicular to the rotation axis, as a 3D vector."""
    rodrigues_result: Floats
    """The rotated point from Rodrigues' formula, as a 3D vector."""


def rotation_angle(lab: Lab) -> float:
    """Return the angle by which the point turns, in radians: the pose's angle, negated for q⁻¹ p q."""
    return -lab.pose.angle if lab.exhibit_state.get(Settings).inside_out else lab.pose.angle


def _product_names(lab: Lab) -> tuple[str, str]:
    """Return the labels of the first product and of the whole sandwich, such as "q p" and "q p q⁻¹"."""
    return ("q⁻¹ p", "q⁻¹ p q") if lab.exhibit_state.get(Settings).inside_out else ("q p", "q p q⁻¹")


def sandwich_steps(lab: Lab) -> SandwichSteps:
    """Compute the exhibit's point rotated by the current pose, and return every intermediate value.

    With the `inside_out` setting, the rotation is the inverse of the pose.
    """
    point = np.array(lab.exhibit_state.get(Settings).point, dtype=float)
    axis = lab.pose.unit_axis
    angle = rotation_angle(lab)
    p = quat.pure(point)
    q = quat.from_axis_angle(axis, angle)

    left_progress, right_progress = drawing.two_phase_progress(lab.exhibit_state)
    left_so_far = quat.from_axis_angle(axis, left_progress * angle)
    right_so_far = quat.from_axis_angle(axis, -right_progress * angle)
    along = (point @ axis) * axis
    across = point - along
    return SandwichSteps(
        p=p,
        left_product=quat.multiply(q, p),
        result=algebra.sandwich(q, p),
        current=quat.multiply(quat.multiply(left_so_far, p), right_so_far),
        along=along,
        across=across,
        rodrigues_result=along + math.cos(angle) * across + math.sin(angle) * quat.cross(axis, point),
    )


def _drag_point(lab: Lab, direction: Floats) -> None:
    """Move the point p to this unit direction, keeping its length and rounding to two decimals."""
    length = quat.norm(np.array(lab.exhibit_state.get(Settings).point, dtype=float))
    lab.update_exhibit(Settings, point=tuple((length * direction).round(2).tolist()))


def _drawing_scale(steps: SandwichSteps) -> float:
    """Return the factor that scales the point p to a fixed length in the picture."""
    return _DRAWN_POINT_LENGTH / max(float(quat.norm(steps.p)), _MIN_POINT_LENGTH)


def _orbit(steps: SandwichSteps, axis: Floats, start: float = 0.0, end: float = 2 * math.pi) -> Floats:
    """Return the path, scaled for drawing, of the point p as it turns about `axis` from `start` to `end` radians."""
    return _drawing_scale(steps) * (steps.along + arc(steps.across, quat.cross(axis, steps.across), start, end))


def _base_picture(lab: Lab, title: str, steps: SandwichSteps) -> Picture:
    """Return a picture of the coordinate axes, the rotation axis, the point p and the circle on which p turns."""
    picture = scenery.blank_picture(lab, title, radius=1.1, target_drop=-0.25)
    palette = picture.palette
    axis = lab.pose.unit_axis
    for direction, letter in zip(quat.BASIS, "ijk", strict=True):
        picture.add_line([-0.4 * direction, 1.15 * direction], palette.dim, width=1.2, opacity=0.6)
        picture.add_label(1.22 * direction, letter, palette.dim)
    picture.add_arrow(-0.4 * axis, 1.3 * axis, palette.violet, "axis u")
    picture.handles.append(model.axis_handle(1.25 * axis, 0.1))
    picture.add_line(_orbit(steps, axis), palette.dim, width=1.3)
    point = _drawing_scale(steps) * steps.p[1:]
    picture.add_arrow(ORIGIN, point, palette.text, "p", width=2.6)
    picture.handles.append(Handle(DragMode.ON_SPHERE, point[None], 0.12, "Drag to move the point", _drag_point))
    return picture


def _draw_half_angle_sectors(picture: Picture, lab: Lab, steps: SandwichSteps) -> None:
    """Shade the angle by which each product in q p q⁻¹ has turned p so far, and label it once it reaches θ/2."""
    half_angle = rotation_angle(lab) / 2
    centre = _drawing_scale(steps) * steps.along
    orange, green, _ = picture.palette.axes
    left_progress, right_progress = drawing.two_phase_progress(lab.exhibit_state)
    for start, progress, colour in ((0, left_progress, orange), (half_angle, right_progress, green)):
        swept = progress * half_angle
        if swept == 0:
            continue
        rim = _orbit(steps, lab.pose.unit_axis, start, start + swept)
        picture.add_fan(centre, rim, colour, opacity=0.3)
        picture.add_line(rim, colour, width=3.0)
        if progress == 1:
            middle = rim[len(rim) // 2]
            picture.add_label(centre + 0.62 * (middle - centre), drawing.format_angle(lab, abs(half_angle)), colour)


def _products_view(lab: Lab) -> Picture:
    """Return an animated picture of the vector part of p as it is multiplied on the left and then on the right."""
    steps = sandwich_steps(lab)
    scale = _drawing_scale(steps)
    picture = _base_picture(lab, "The point in space", steps)
    _draw_half_angle_sectors(picture, lab, steps)

    orange, green, _ = picture.palette.axes
    left_name, result_name = _product_names(lab)
    left_progress, right_progress = drawing.two_phase_progress(lab.exhibit_state)
    current_tip = scale * steps.current[1:]
    if left_progress == 1:
        picture.add_arrow(ORIGIN, scale * steps.left_product[1:], orange, left_name, width=1.6)
    if 0 < left_progress < 1:
        picture.add_arrow(ORIGIN, current_tip, orange, width=3.2)
    elif right_progress > 0:
        picture.add_arrow(ORIGIN, current_tip, green, result_name if right_progress == 1 else "", width=3.2)

    picture.formulas.append(f"now: {quaternion(steps.current, 2)}")
    scalar_text = number_text.short(steps.current[0], 3)
    if scalar_text == "0":
        caption = "Scalar part now: 0."
    else:
        caption = f"Scalar part now: {scalar_text}. A 3D point must have 0."
    picture.caption.append((caption, picture.palette.violet))
    return picture


def _rodrigues_view(lab: Lab) -> Picture:
    """Return a picture of the three vectors in Rodrigues' formula, and of the rotated point that they add up to."""
    steps = sandwich_steps(lab)
    scale = _drawing_scale(steps)
    picture = _base_picture(lab, "Rodrigues' formula", steps)
    palette = picture.palette
    orange, green, blue = palette.axes
    angle = rotation_angle(lab)
    centre = scale * steps.along
    across = scale * steps.across
    sideways = quat.cross(lab.pose.unit_axis, across)
    rotated = scale * steps.rodrigues_result

    picture.add_arrow(ORIGIN, centre, blue, width=4.0)
    picture.add_label(centre / 2 - 0.14 * quat.unit(sideways), "along", blue)
    picture.add_arrow(centre, centre + across, orange, width=2.4)
    picture.add_label(centre + 0.55 * across, "across", orange)
    picture.add_arrow(centre, centre + sideways, palette.ghost, "u×p", width=1.6)
    picture.add_fan(
        centre, centre + arc(across, sideways, 0, math.fmod(angle, 2 * math.pi)), palette.violet, opacity=0.2
    )
    for projection in (centre + math.cos(angle) * across, centre + math.sin(angle) * sideways):
        picture.add_dashed_line(projection, rotated, palette.dim, width=1.2)
    picture.add_arrow(ORIGIN, rotated, green, "p′", width=3.2)
    picture.caption.append(("Only the part of p across the axis u turns, by θ.", palette.text))
    return picture


def _products_board(lab: Lab) -> Picture:
    """Return a board with the values of q, p and both products. Each product appears when its animation starts."""
    left_name, result_name = (name.replace("⁻¹", "^{-1}") for name in _product_names(lab))
    steps = sandwich_steps(lab)
    left_progress, right_progress = drawing.two_phase_progress(lab.exhibit_state)
    return drawing.formula_board(
        lab,
        "One product at a time",
        f"q = {quaternion(lab.pose.quaternion)}",
        f"p = {quaternion(steps.p)}",
        f"{left_name} = {quaternion(steps.left_product)}" if left_progress else in_colour("dim", "q p = …"),
        f"{result_name} = {quaternion(steps.result)}" if right_progress else in_colour("dim", "q p q^{-1} = …"),
    )


def _rodrigues_board(lab: Lab) -> Picture:
    """Return a board that works out Rodrigues' formula for the point, with q p q⁻¹ below for comparison."""
    steps = sandwich_steps(lab)
    return drawing.formula_board(
        lab,
        "The same point, by vectors",
        "p′ = \\z{p_{∥}} + cos θ \\x{p_{⊥}} + sin θ u×p",
        f"\\z{{p_{{∥}}}} = (u·p) u = {vector(steps.along, 2)}",
        f"\\x{{p_{{⊥}}}} = p - \\z{{p_{{∥}}}} = {vector(steps.across, 2)}",
        f"p′ = {vector(steps.rodrigues_result)}",
        in_colour("dim", f"q p q^{{-1}} = {quaternion(steps.result, coloured=False)}"),
    )


def _split_point_view(lab: Lab) -> Picture:
    """Return a picture of the point p split into its parts along the rotation axis and across it."""
    steps = sandwich_steps(lab)
    scale = _drawing_scale(steps)
    picture = _base_picture(lab, "", steps)
    orange, _, blue = picture.palette.axes
    centre = scale * steps.along
    picture.add_fan(centre, _orbit(steps, lab.pose.unit_axis), orange, opacity=0.12)
    picture.add_arrow(ORIGIN, centre, blue, width=5.0)
    picture.add_label(centre / 2, "along", blue)
    picture.add_arrow(centre, scale * steps.p[1:], orange, width=3.2)
    picture.add_label(centre + 0.55 * scale * steps.across, "across", orange)
    picture.formulas.append(f"p = {quaternion(steps.p, 2)}")
    return picture


def _point_controls(lab: Lab) -> list[Control]:
    """Return the number boxes for the point p."""
    tooltip = "The point to rotate. You can also drag the tip of its arrow"
    return [setting_controls.vector_fields(lab.exhibit_state.get(Settings), "point", "point p", tooltip)]


def _starting_pose(identity: Pose, order: Order) -> Pose:
    """Return the pose to show in place of the identity: a turn of 110° about Z."""
    return identity.with_axis_angle(np.array([0.0, 0.0, 1.0]), math.radians(110), order)


EXHIBITS = [
    Exhibit(
        "sandwich",
        Topic(
            "Algebra",
            "Sandwich",
            "Rotating a point p by q p q⁻¹, one product at a time",
            note="Each of the two products turns the part of p across the axis by θ/2, so q holds half the angle. "
            "The first product also moves some of the part along the axis into the scalar part. The second product "
            "moves that amount back.",
            panel=lambda lab: [CommonControl.AXIS, CommonControl.ANGLE, *_point_controls(lab), CommonControl.PLAYER],
        ),
        views={"sandwich": _products_view, "sandwich working": _products_board},
        presenter_controls=("angle", "point", "player"),
        settings=Settings,
        controls={"point": _point_controls},
        measures={
            "point": Measure(3, lambda lab: lab.exhibit_state.get(Settings).point),
            "point_result": Measure(3, lambda lab: sandwich_steps(lab).result[1:]),
        },
        is_animated=True,
        extra_views={"split point": _split_point_view},
        starting_pose=_starting_pose,
    ),
    Exhibit(
        "rodrigues",
        Topic(
            "Algebra",
            "Rodrigues",
            "Rotating a point with vectors only, without quaternions",
            note="Split the point p into a part along the axis u and a part across u. The part along u does not move. "
            "The part across u moves round a circle. The cross product u×p is that part turned by 90° about u.",
            panel=lambda lab: [CommonControl.AXIS, CommonControl.ANGLE, *_point_controls(lab)],
        ),
        views={"rodrigues": _rodrigues_view, "rodrigues working": _rodrigues_board},
        presenter_controls=("angle", "point"),
        starting_pose=_starting_pose,
    ),
]
