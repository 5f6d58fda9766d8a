"""The three axles apart from the rig: the plane that they fall into at lock, and the turn that is lost."""

import math

import numpy as np

from viewer.formats import number_text
from viewer.render.picture import ORIGIN, Grip, Handle, Picture, arc
from viewer.render.views import scenery
from viewer.rotation import gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.state.lab import Lab

_LENGTH = 1.15


def view(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "The three axles", 1.5, 0.0)
    palette, order, angles = picture.palette, lab.scene.order, lab.pose.angles
    jacobian, weak = gimbal.axles(angles, order), scenery.near_end(lab, gimbal.weak_direction(angles, order))
    outer, middle, inner = (jacobian[:, n] for n in order.rings)
    names, distance = lab.scene.convention.angle_names(order), lab.lock_distance
    warning = palette.margin(Margin.at(distance), palette.text)

    attitude = matrix.from_quaternion(lab.pose.quaternion)
    picture.model(lab.model, attitude, 0.5)
    picture.handles.append(Handle(Grip.MODEL, ORIGIN[None], 0.5))
    for axis, letter in zip(attitude.T, "xyz", strict=True):
        picture.dashed_line(ORIGIN, 0.7 * axis, palette.dim, 1.2)
        picture.label(0.78 * axis, f"{letter}′", palette.dim)
    rim = _LENGTH * arc(outer, middle, 0, 2 * math.pi)
    picture.fan(ORIGIN, rim, palette.metal, 0.2)
    picture.line(rim, palette.metal, 1.2)
    for axle, name, colour in zip(jacobian.T, names, palette.angles(order), strict=True):
        picture.line([-_LENGTH * axle, ORIGIN], colour, 1.6, 0.6)
        picture.arrow(ORIGIN, _LENGTH * axle, colour, f"{name} axle", 4.0, 0.16)

    lift = float(inner @ weak)
    picture.dashed_line(_LENGTH * inner, _LENGTH * (inner - lift * weak), warning, 1.6)
    wedge = 0.85 * arc(math.copysign(1, inner @ outer) * outer, math.copysign(1, lift) * weak, 0, distance)
    picture.fan(ORIGIN, wedge, warning, 0.3)
    picture.arrow(ORIGIN, 1.3 * weak, warning, "lost axis" if distance < gimbal.LOST else "weak axis")
    scenery.turn_arc(picture, weak, 4.5, 1.0, 0.16, warning)
    if lab.stage.spin and any(lab.stage.spin):
        picture.arrow(
            ORIGIN, 1.3 * quat.safe_unit(np.array(lab.stage.spin, dtype=float)), palette.violet, "wanted turn"
        )

    first, second, third = (names[n] for n in order.rings)
    if distance < gimbal.LOST:
        text = "All three axles lie in the disc, so no mix of them turns the model about the axis through it."
    else:
        tilt = number_text.angle(distance, lab.preferences.radians)
        text = (
            f"The {first} and {second} axles span the disc. Only the {third} axle leaves it, by {tilt}, to turn the "
            "model about the weak axis."
        )
    picture.caption.append((text, warning))
    return picture
