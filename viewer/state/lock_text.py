"""Gimbal lock in words."""

from viewer.notation.number_text import angle
from viewer.rotation import euler, gimbal
from viewer.rotation.gimbal import Margin
from viewer.state.lab import Lab


def combination(lab: Lab) -> tuple[str, float]:
    """The one mix of the first and third angles that matters at the nearest lock, and its value."""
    order, convention, angles = lab.scene.order, lab.scene.convention, lab.pose.angles
    names, signs = convention.angle_names(order), convention.angle_signs(order)
    sign = gimbal.lock_sign(angles, order)
    operator = "+" if sign * signs[0] * signs[2] > 0 else "−"
    return f"{names[0]} {operator} {names[2]}", float(euler.wrap(signs[0] * (angles[0] + sign * angles[2])))


def sentence(lab: Lab, distance: float) -> str:
    """What the rig has lost at this distance from lock; nothing when it is far."""
    first, _, third = lab.scene.convention.angle_names(lab.scene.order)
    apart = f"The {first} and {third} axles are {angle(distance, lab.preferences.radians)} apart"
    match Margin.at(distance):
        case Margin.LOCKED if distance < gimbal.LOST:
            return (
                f"Gimbal lock: the {first} and {third} axles line up, so both rings do the same thing. "
                "No ring can turn the model about the lost axis."
            )
        case Margin.LOCKED:
            return f"Gimbal lock: {apart[0].lower()}{apart[1:]}, so the turn about the weak axis is all but lost."
        case Margin.NEAR:
            return f"Near lock. {apart}, so turning about the weak axis takes fast rings."
        case Margin.FREE:
            return ""
