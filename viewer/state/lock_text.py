"""Sentences and labels that describe gimbal lock at the pose on screen."""

from viewer.notation.number_text import angle
from viewer.rotation import euler, gimbal
from viewer.rotation.gimbal import LockMargin
from viewer.state.lab import Lab


def locked_angle_combination(lab: Lab) -> tuple[str, float]:
    """Return the sum or difference of the first and third angles that alone decides the pose at the nearest lock.

    The result is its label, such as "yaw − roll", and its value in radians, wrapped to within half a turn.
    """
    order, convention, angles = lab.scene.order, lab.scene.convention, lab.pose.angles
    names, signs = convention.angle_names(order), convention.angle_signs(order)
    sign = gimbal.lock_sign(angles, order)
    operator = "+" if sign * signs[0] * signs[2] > 0 else "−"
    return f"{names[0]} {operator} {names[2]}", float(euler.wrap(signs[0] * (angles[0] + sign * angles[2])))


def warning_sentence(lab: Lab, distance: float) -> str:
    """Return a warning that says what the rig has lost at `distance` radians from lock, or "" if that is far."""
    first, _, third = lab.scene.convention.angle_names(lab.scene.order)
    axles_apart = f"{first} and {third} axles are {angle(distance, lab.preferences.radians)} apart"
    match LockMargin.from_distance(distance):
        case LockMargin.LOCKED if distance < gimbal.AXIS_LOST_RADIANS:
            return (
                f"Gimbal lock: the {first} and {third} axles line up, so both rings do the same thing. "
                "No ring can turn the model about the lost axis."
            )
        case LockMargin.LOCKED:
            return f"Gimbal lock: the {axles_apart}, so the turn about the weak axis is almost lost."
        case LockMargin.NEAR:
            return f"Near lock. The {axles_apart}, so the rings must turn fast to turn the model about the weak axis."
        case LockMargin.FREE:
            return ""
