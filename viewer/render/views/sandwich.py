"""q p q⁻¹ for one point: by its two products, and by Rodrigues' formula."""

import math

from viewer.formats import number_text
from viewer.render.picture import ORIGIN, Grip, Handle, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.state import exhibits
from viewer.state.exhibits import Sandwich
from viewer.state.lab import Lab

_REACH = 1.1


def _setting(lab: Lab, title: str) -> tuple[Picture, Sandwich, float]:
    """The axis, the point and its circle; and the scale at which the point is drawn."""
    picture, parts = scenery.blank(lab, title, 1.1, -0.25), exhibits.sandwich(lab)
    palette, axis, scale = picture.palette, lab.pose.unit_axis, _REACH / max(float(quat.norm(parts.p)), 1e-9)
    for direction, letter in zip(quat.BASIS, "ijk", strict=True):
        picture.line([-0.4 * direction, 1.15 * direction], palette.line, 1.2)
        picture.label(1.22 * direction, letter, palette.dim)
    picture.arrow(-0.4 * axis, 1.3 * axis, palette.violet, "u")
    picture.handles.append(Handle(Grip.AXIS_TIP, 1.25 * axis[None], 0.1))
    picture.line(
        scale * (parts.along + arc(parts.across, quat.cross(axis, parts.across), 0, 2 * math.pi)), palette.dim, 1.3
    )
    point = scale * parts.p[1:]
    picture.arrow(ORIGIN, point, palette.text, "p", 2.6)
    picture.handles.append(Handle(Grip.POINT, point[None], 0.12))
    return picture, parts, scale


def products(lab: Lab) -> Picture:
    picture, parts, scale = _setting(lab, "The sandwich")
    palette, half, sideways = (picture.palette, lab.pose.angle / 2, quat.cross(lab.pose.unit_axis, parts.across))
    early, late = exhibits.halves(lab.stage)
    colours, centre = (palette.axes[0], palette.axes[1]), scale * parts.along
    for start, done, colour in zip((0, half), (early, late), colours, strict=True):
        if done * half:
            rim = centre + scale * arc(parts.across, sideways, start, start + done * half)
            picture.fan(centre, rim, colour, 0.3)
            picture.line(rim, colour, 3.0)
            if done == 1:
                picture.label(centre + 0.62 * (rim[len(rim) // 2] - centre), "θ/2", colour)
    if early == 1:
        picture.arrow(ORIGIN, scale * parts.left[1:], colours[0], "q p", 1.6)
    if 0 < lab.stage.progress != 0.5:
        picture.arrow(ORIGIN, scale * parts.now[1:], colours[late > 0], "q p q⁻¹" if late == 1 else "", 3.2)
    scalar = number_text.short(parts.now[0], 3)
    picture.caption.append(
        (f"Scalar part now: {scalar}" + (", so this is no point of 3-space." if scalar != "0" else "."), palette.violet)
    )
    return picture


def rodrigues(lab: Lab) -> Picture:
    picture, parts, scale = _setting(lab, "Rodrigues' formula")
    palette, angle = picture.palette, lab.pose.angle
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
