"""The rig with motors of limited speed, and how far its platform is from the commanded attitude."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from viewer.exhibits.kit import drawing
from viewer.exhibits.lock.apollo import flying
from viewer.notation import number_text
from viewer.render.picture import Lamp, Picture
from viewer.render.views import model, rig, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.state.lab import Lab

HELD = math.radians(1)


def _rings_now(lab: Lab) -> str:
    say, distance = partial(drawing.degrees, lab), float(flying.rig(lab).lock_distance(flying.angles(lab)))

    flown, text = flying.rig(lab), f"The middle gimbal is at {say(math.pi / 2 - distance)}"
    if flown.fourth:
        text += f"; with three rings it would be at {say(math.pi / 2 - lab.lock_distance)}"
    if (speed := flying.fastest_motor(lab)) > 0.999 * flown.top_speed:
        return f"{text}. A motor is flat out, at {say(flown.top_speed)}/s."
    return f"{text}. The fastest motor is at {say(speed)}/s, and can do {say(flown.top_speed)}/s."


def outcome(lab: Lab) -> str:
    """What the fourth ring does for this manoeuvre."""
    three, four = (float(flying.flight(lab, fourth).errors.max()) for fourth in (False, True))
    say = partial(number_text.angle, radians=lab.preferences.radians)
    if max(three, four) <= HELD:
        return "Three rings hold this manoeuvre already, so the fourth buys nothing here."
    if four <= HELD:
        return f"Three rings fall up to {say(three)} behind on this manoeuvre. Four hold it."
    if four < 0.7 * three:
        return f"The fourth ring cuts the error from {say(three)} to {say(four)}, but the motors are still too slow."
    return f"The fourth ring does not help here: it errs by {say(four)}, and three rings by {say(three)}."


def _margin(lab: Lab) -> Margin:
    return Margin.at(float(flying.rig(lab).lock_distance(flying.angles(lab))))


def rings(lab: Lab, picture: Picture) -> list[rig.Ring]:
    flown, angles = flying.rig(lab), flying.angles(lab)
    three = rig.rings_for(lab, picture, angles[-3:][list(lab.scene.order.rings)], _margin(lab))
    if not flown.fourth:
        return three
    extra = rig.Ring(
        flown.axes[0], float(angles[0]), picture.palette.violet, f"fourth {drawing.degrees(lab, angles[0])}"
    )
    return [extra, *(replace(ring, index=None, note="") for ring in three)]


def lamps(lab: Lab) -> list[Lamp]:
    palette, margin = scenery.palette_of(lab), _margin(lab)
    return [
        Lamp(
            "70°",
            palette.amber,
            margin is not Margin.FREE,
            "Apollo lit its gimbal lock lamp past 70° of middle gimbal angle",
        ),
        Lamp("85°", palette.red, margin is Margin.LOCKED, "Past 85°, Apollo's software gave up the attitude"),
    ]


def mechanism(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "Four gimbals" if flying.rig(lab).fourth else "Three gimbals")
    scenery.floor(picture, lab.scene.convention)
    rig.mechanism(picture, rings(lab, picture), lab.model)
    picture.lamps, picture.footer = lamps(lab), 52
    picture.caption.append((_rings_now(lab), picture.palette.margin(_margin(lab), picture.palette.text)))
    return picture


def platform(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "Held and commanded")
    palette, command = picture.palette, lab.pose.quaternion
    flown, angles = flying.rig(lab), flying.angles(lab)
    actual, picture.lock_distance = flown.attitude(angles), float(flown.lock_distance(angles))
    error, nose = float(quat.distance(actual, command)), trail.REACH * picture.upright[0]
    scenery.floor(picture, lab.scene.convention)
    picture.model(lab.model, matrix.from_quaternion(actual), trail.REACH)
    picture.handles.append(model.ball_handle(0.85))
    if len(lab.scene.keys):
        trail.draw(picture, lab.motion, lab.playback.time, palette.trail, ticks=False)
    shown = number_text.angle(error, lab.preferences.radians)
    if error <= HELD:
        picture.caption.append((f"The rings hold the commanded attitude: the error is {shown}.", palette.text))
        return picture
    picture.model(lab.model, matrix.from_quaternion(command), 0.99 * trail.REACH, palette.ghost, 0.45)
    gap = quat.rotate(quat.slerp(actual, quat.facing(command, actual), np.linspace(0, 1, 17)), 1.08 * nose)
    picture.line(gap, palette.red, 3.5)
    picture.label(1.12 * gap[8], f"{shown} behind", palette.red)
    picture.caption.append(
        (f"The rings have fallen {shown} behind the commanded attitude, the pink ghost.", palette.red)
    )
    return picture
