"""Pictures and captions of the motorised rig, and of how far its platform is from the commanded attitude."""

import math
from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.lock.apollo import motorised_rig
from viewer.notation import number_text
from viewer.render.picture import Lamp, Picture
from viewer.render.views import model, rig, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import LockMargin
from viewer.state.lab import Lab

MAX_HELD_ERROR_RADIANS = math.radians(1)
"""The platform counts as holding the commanded attitude while its error is at most this."""
_FLAT_OUT_FRACTION = 0.999
"""A motor above this fraction of its top speed counts as being at top speed."""
_MAX_HELPFUL_ERROR_RATIO = 0.7
"""The fourth ring counts as helping if it cuts the error to less than this fraction."""
_FOOTER_HEIGHT = 52


def _gimbals_caption(lab: Lab) -> str:
    """Return a caption with the middle gimbal's current angle, and the fastest motor's speed against its limit."""
    motor_rig = motorised_rig.current_rig(lab)
    middle_angle = drawing.format_angle(lab, math.pi / 2 - motorised_rig.lock_distance(lab))
    text = f"The middle gimbal is at {middle_angle}"
    if motor_rig.has_fourth_ring:
        text += (
            f"; with three rings it would be at {drawing.format_angle(lab, math.pi / 2 - lab.derived.lock_distance)}"
        )
    speed = motorised_rig.fastest_motor_speed(lab)
    top_speed_text = drawing.format_angle(lab, motor_rig.top_speed)
    if speed > _FLAT_OUT_FRACTION * motor_rig.top_speed:
        return f"{text}. A motor is at its top speed, {top_speed_text}/s."
    return f"{text}. The fastest motor is at {drawing.format_angle(lab, speed)}/s (limit {top_speed_text}/s)."


def fourth_ring_summary(lab: Lab) -> str:
    """Return text that says whether a fourth ring helps on this motion, from the largest errors with and without it."""
    three_ring_error = float(motorised_rig.simulated_flight(lab, has_fourth_ring=False).errors.max())
    four_ring_error = float(motorised_rig.simulated_flight(lab, has_fourth_ring=True).errors.max())
    three_text = number_text.angle(three_ring_error, lab.preferences.radians)
    four_text = number_text.angle(four_ring_error, lab.preferences.radians)
    if max(three_ring_error, four_ring_error) <= MAX_HELD_ERROR_RADIANS:
        return "Three rings already keep up with this manoeuvre, so a fourth ring is not needed."
    if four_ring_error <= MAX_HELD_ERROR_RADIANS:
        return f"Three rings fall up to {three_text} behind on this manoeuvre. Four rings keep up."
    if four_ring_error < _MAX_HELPFUL_ERROR_RATIO * three_ring_error:
        return f"The fourth ring cuts the error from {three_text} to {four_text}, but the motors are still too slow."
    return f"The fourth ring does not help: the error is {four_text} with four rings, and {three_text} with three."


def _lock_margin(lab: Lab) -> LockMargin:
    """Return whether the motorised rig's actual rings are free, near gimbal lock or locked."""
    return LockMargin.from_distance(motorised_rig.lock_distance(lab))


def rings_to_draw(lab: Lab, picture: Picture) -> list[rig.Ring]:
    """Return the three or four rings at their actual angles, outermost first. With four, none can be dragged."""
    motor_rig = motorised_rig.current_rig(lab)
    angles = motorised_rig.ring_angles(lab)
    euler_angles = angles[-3:][list(lab.scene.order.ring_angle_indices)]
    inner_rings = rig.labelled_rings(lab, picture, euler_angles, _lock_margin(lab))
    if not motor_rig.has_fourth_ring:
        return inner_rings
    label = f"fourth {drawing.format_angle(lab, angles[0])}"
    fourth_ring = rig.Ring(motor_rig.axes[0], float(angles[0]), picture.palette.violet, label)
    return [fourth_ring, *(replace(ring, index=None, note="") for ring in inner_rings)]


def warning_lamps(lab: Lab) -> list[Lamp]:
    """Return Apollo's two gimbal lock lamps, which light past 70° and past 85° of middle gimbal angle."""
    palette = scenery.palette_of(lab)
    margin = _lock_margin(lab)
    is_past_70 = margin is not LockMargin.FREE
    is_past_85 = margin is LockMargin.LOCKED
    return [
        Lamp("70°", palette.amber, is_past_70, "Apollo lit its gimbal lock lamp past 70° of middle gimbal angle"),
        Lamp("85°", palette.red, is_past_85, "Past 85° of middle gimbal angle, Apollo stopped tracking the attitude"),
    ]


def gimbals_view(lab: Lab) -> Picture:
    """Return a picture of the motorised rings at their actual angles, with the warning lamps."""
    title = "Four gimbals" if motorised_rig.current_rig(lab).has_fourth_ring else "Three gimbals"
    picture = scenery.blank_picture(lab, title)
    scenery.draw_floor(picture, lab.scene.convention)
    rig.draw_gimbal(picture, rings_to_draw(lab, picture), lab.model)
    picture.lamps = warning_lamps(lab)
    picture.footer_height = _FOOTER_HEIGHT
    picture.caption.append(
        (_gimbals_caption(lab), picture.palette.lock_warning_colour(_lock_margin(lab), picture.palette.text))
    )
    return picture


def _draw_lag(picture: Picture, lab: Lab, actual: Floats, commanded: Floats, error_text: str) -> None:
    """Draw a ghost at the commanded quaternion, and a labelled red arc from the actual nose to the ghost's nose."""
    palette = picture.palette
    picture.add_model(
        lab.model, matrix.from_quaternion(commanded), 0.99 * trail.NOSE_DISTANCE, palette.ghost, opacity=0.45
    )
    poses = quat.slerp(actual, quat.same_hemisphere(commanded, actual), np.linspace(0, 1, 17))
    nose = trail.NOSE_DISTANCE * picture.upright[0]
    path = quat.rotate(poses, 1.08 * nose)
    picture.add_line(path, palette.red, width=3.5)
    picture.add_label(1.12 * path[len(path) // 2], f"{error_text} behind", palette.red)


def platform_view(lab: Lab) -> Picture:
    """Return a picture of the model at the attitude that the rings hold, and of the command if the rings lag it."""
    picture = scenery.blank_picture(lab, "Actual and commanded")
    picture.lock_distance = motorised_rig.lock_distance(lab)
    palette = picture.palette
    commanded = lab.pose.quaternion
    actual = motorised_rig.current_rig(lab).attitude(motorised_rig.ring_angles(lab))
    scenery.draw_floor(picture, lab.scene.convention)
    picture.add_model(lab.model, matrix.from_quaternion(actual), trail.NOSE_DISTANCE)
    picture.handles.append(model.trackball_handle(0.85))
    if len(lab.scene.keys):
        trail.draw(picture, lab.motion, lab.playback.time, palette.trail, ticks=False)

    error = float(quat.distance(actual, commanded))
    error_text = number_text.angle(error, lab.preferences.radians)
    if error <= MAX_HELD_ERROR_RADIANS:
        picture.caption.append((f"The rings hold the commanded attitude: the error is {error_text}.", palette.text))
    else:
        _draw_lag(picture, lab, actual, commanded, error_text)
        caption = f"The rings have fallen {error_text} behind the commanded attitude, the pink ghost."
        picture.caption.append((caption, palette.red))
    return picture
