"""q p q⁻¹ for one point: by its two products, and by Rodrigues' formula."""

import math
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import bound, drawing
from viewer.exhibits.kit.controls import Common, Control
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.notation import number_text
from viewer.notation.markup import inked, quaternion, vector
from viewer.render.picture import ORIGIN, Grip, Handle, Picture, arc
from viewer.render.views import model, scenery
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.scene.record import Record, Vector
from viewer.state.lab import Lab

_REACH = 1.1


class Settings(Record, frozen=True):
    point: Vector = (2.0, 0.0, 1.0)
    inside_out: bool = False
    """Whether it is q⁻¹ p q that is made."""


@dataclass(frozen=True)
class Sandwich:
    p: Floats
    left: Floats
    """q p."""
    result: Floats
    now: Floats
    """Part of the way through: first q grows on the left, then q⁻¹ on the right."""
    along: Floats
    across: Floats
    """The vector p's parts along the axis and across it."""
    by_rodrigues: Floats


def turn(lab: Lab) -> float:
    return -lab.pose.angle if lab.stage.of(Settings).inside_out else lab.pose.angle


def names(lab: Lab) -> tuple[str, str]:
    """Of the first product and of the whole."""
    return ("q⁻¹ p", "q⁻¹ p q") if lab.stage.of(Settings).inside_out else ("q p", "q p q⁻¹")


def sandwich(lab: Lab) -> Sandwich:
    point, axis, angle = np.array(lab.stage.of(Settings).point, dtype=float), lab.pose.unit_axis, turn(lab)
    p, q, (early, late) = quat.pure(point), quat.from_axis_angle(axis, angle), drawing.halves(lab.stage)
    now = quat.multiply(
        quat.multiply(quat.from_axis_angle(axis, early * angle), p), quat.from_axis_angle(axis, -late * angle)
    )
    along = (point @ axis) * axis
    turned = along + math.cos(angle) * (point - along) + math.sin(angle) * quat.cross(axis, point)
    return Sandwich(p, quat.multiply(q, p), algebra.sandwich(q, p), now, along, point - along, turned)


def _aim_point(lab: Lab, direction: Floats) -> None:
    length = quat.norm(np.array(lab.stage.of(Settings).point, dtype=float))
    lab.arrange(Settings, point=tuple((length * direction).round(2).tolist()))


def _setting(lab: Lab, title: str) -> tuple[Picture, Sandwich, float]:
    """The axis, the point and its circle; and the scale at which the point is drawn."""
    picture, parts = scenery.blank(lab, title, 1.1, -0.25), sandwich(lab)
    palette, axis, scale = picture.palette, lab.pose.unit_axis, _REACH / max(float(quat.norm(parts.p)), 1e-9)
    for direction, letter in zip(quat.BASIS, "ijk", strict=True):
        picture.line([-0.4 * direction, 1.15 * direction], palette.dim, 1.2, 0.6)
        picture.label(1.22 * direction, letter, palette.dim)
    picture.arrow(-0.4 * axis, 1.3 * axis, palette.violet, "axis u")
    picture.handles.append(model.axis_handle(1.25 * axis, 0.1))
    picture.line(
        scale * (parts.along + arc(parts.across, quat.cross(axis, parts.across), 0, 2 * math.pi)), palette.dim, 1.3
    )
    point = scale * parts.p[1:]
    picture.arrow(ORIGIN, point, palette.text, "p", 2.6)
    picture.handles.append(Handle(Grip.ON_SPHERE, point[None], 0.12, tip="Drag to move the point", move=_aim_point))
    return picture, parts, scale


def products(lab: Lab) -> Picture:
    picture, parts, scale = _setting(lab, "The point in space")
    palette, half, sideways = (picture.palette, turn(lab) / 2, quat.cross(lab.pose.unit_axis, parts.across))
    early, late = drawing.halves(lab.stage)
    colours, centre = (palette.axes[0], palette.axes[1]), scale * parts.along
    for start, done, colour in zip((0, half), (early, late), colours, strict=True):
        if done * half:
            rim = centre + scale * arc(parts.across, sideways, start, start + done * half)
            picture.fan(centre, rim, colour, 0.3)
            picture.line(rim, colour, 3.0)
            if done == 1:
                picture.label(centre + 0.62 * (rim[len(rim) // 2] - centre), drawing.degrees(lab, abs(half)), colour)
    if early == 1:
        picture.arrow(ORIGIN, scale * parts.left[1:], colours[0], names(lab)[0], 1.6)
    if 0 < lab.stage.progress != 0.5:
        picture.arrow(ORIGIN, scale * parts.now[1:], colours[late > 0], names(lab)[1] if late == 1 else "", 3.2)
    scalar = number_text.short(parts.now[0], 3)
    picture.formulas.append(f"now: {quaternion(parts.now, 2)}")
    picture.caption.append(
        (f"Scalar part now: {scalar}" + (", so this is no point of 3-space." if scalar != "0" else "."), palette.violet)
    )
    return picture


def rodrigues(lab: Lab) -> Picture:
    picture, parts, scale = _setting(lab, "Rodrigues' formula")
    palette, angle = picture.palette, turn(lab)
    centre, across = scale * parts.along, scale * parts.across
    sideways = quat.cross(lab.pose.unit_axis, across)
    image = scale * parts.by_rodrigues
    picture.arrow(ORIGIN, centre, palette.axes[2], "", 4.0)
    picture.label(centre / 2 - 0.14 * quat.unit(sideways), "along", palette.axes[2])
    picture.arrow(centre, centre + across, palette.axes[0], "", 2.4)
    picture.label(centre + 0.55 * across, "across", palette.axes[0])
    picture.arrow(centre, centre + sideways, palette.ghost, "u×p", 1.6)
    picture.fan(centre, centre + arc(across, sideways, 0, math.fmod(angle, 2 * math.pi)), palette.violet, 0.2)
    for foot in (centre + math.cos(angle) * across, centre + math.sin(angle) * sideways):
        picture.dashed_line(foot, image, palette.dim, 1.2)
    picture.arrow(ORIGIN, image, palette.axes[1], "p′", 3.2)
    picture.caption.append(("The part along u stays. The part across it turns by θ.", palette.text))
    return picture


def _products_working(lab: Lab) -> Picture:
    first, whole = (name.replace("⁻¹", "^{-1}") for name in names(lab))
    parts, (early, late) = sandwich(lab), drawing.halves(lab.stage)
    return drawing.board(
        lab,
        "One product at a time",
        f"q = {quaternion(lab.pose.quaternion)}",
        f"p = {quaternion(parts.p)}",
        f"{first} = {quaternion(parts.left)}" if early else inked("dim", "q p = …"),
        f"{whole} = {quaternion(parts.result)}" if late else inked("dim", "q p q^{-1} = …"),
    )


def _rodrigues_working(lab: Lab) -> Picture:
    parts = sandwich(lab)
    return drawing.board(
        lab,
        "The same point, by vectors",
        "p′ = \\z{p_{∥}} + cos θ \\x{p_{⊥}} + sin θ u×p",
        f"\\z{{p_{{∥}}}} = (u·p) u = {vector(parts.along, 2)}",
        f"\\x{{p_{{⊥}}}} = p - \\z{{p_{{∥}}}} = {vector(parts.across, 2)}",
        f"p′ = {vector(parts.by_rodrigues)}",
        inked("dim", f"q p q^{{-1}} = {quaternion(parts.result, coloured=False)}"),
    )


def split(lab: Lab) -> Picture:
    picture, parts, scale = _setting(lab, "")
    centre, palette = scale * parts.along, picture.palette
    picture.fan(
        centre,
        centre + scale * arc(parts.across, quat.cross(lab.pose.unit_axis, parts.across), 0, 2 * math.pi),
        palette.axes[0],
        0.12,
    )
    picture.arrow(ORIGIN, centre, palette.axes[2], "", 5.0)
    picture.label(centre / 2, "along", palette.axes[2])
    picture.arrow(centre, scale * parts.p[1:], palette.axes[0], "", 3.2)
    picture.label(centre + 0.55 * scale * parts.across, "across", palette.axes[0])
    picture.formulas.append(f"p = {quaternion(parts.p, 2)}")
    return picture


def _controls(lab: Lab) -> list[Control]:
    return [
        bound.vector(lab.stage.of(Settings), "point", "point p", "The point that is turned. Its tip can be dragged too")
    ]


def _everyday_pose(rest: Pose, order: Order) -> Pose:
    return rest.with_axis_angle(np.array([0.0, 0.0, 1.0]), math.radians(110), order)


EXHIBITS = [
    Exhibit(
        "sandwich",
        Topic(
            "Algebra",
            "Sandwich",
            "q p q⁻¹, one product at a time",
            "Each product turns the part of p across the axis by θ/2, which is why q holds half the angle. "
            "The first also leaks the part along the axis into the scalar, and the second takes that back.",
            lambda lab: [Common.AXIS, Common.ANGLE, *_controls(lab), Common.PLAYER],
        ),
        views={"sandwich": products, "sandwich working": _products_working},
        presented=("angle", "point", "player"),
        settings=Settings,
        controls={"point": _controls},
        measures={
            "point": Measure(3, lambda lab: lab.stage.of(Settings).point),
            "point_result": Measure(3, lambda lab: sandwich(lab).result[1:]),
        },
        is_animated=True,
        extras={"split point": split},
        everyday_pose=_everyday_pose,
    ),
    Exhibit(
        "rodrigues",
        Topic(
            "Algebra",
            "Rodrigues",
            "The same turn, by vectors alone",
            "Split p into its parts along the axis and across it. The first stays. The second goes round a "
            "circle, whose other radius is u×p.",
            lambda lab: [Common.AXIS, Common.ANGLE, *_controls(lab)],
        ),
        views={"rodrigues": rodrigues, "rodrigues working": _rodrigues_working},
        presented=("angle", "point"),
        everyday_pose=_everyday_pose,
    ),
]
