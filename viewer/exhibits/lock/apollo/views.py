"""The rig with motors of limited speed, and how far its platform is from the commanded attitude."""

import math
from dataclasses import replace

import numpy as np

from viewer.exhibits.lock.apollo import flying
from viewer.notation import number_text
from viewer.render.picture import Lamp, Picture
from viewer.render.views import model, rig, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.state.lab import Lab

HELD = math.radians(1)


def mechanism(lab: Lab) -> Picture:
    flown, angles = flying.rig(lab), flying.angles(lab)
    picture = scenery.blank(lab, "Four gimbals" if flown.fourth else "Three gimbals")
    palette, distance = picture.palette, float(flown.lock_distance(angles))
    margin, radians = Margin.at(distance), lab.preferences.radians
    rings = rig.rings_for(lab, picture, angles[-3:][list(lab.scene.order.rings)], margin)
    if flown.fourth:
        extra = rig.Ring(
            flown.axes[0], float(angles[0]), palette.violet, f"fourth {number_text.angle(angles[0], radians, 0)}"
        )
        rings = [extra, *(replace(ring, index=None) for ring in rings)]
    scenery.floor(picture, lab.scene.convention)
    rig.mechanism(picture, rings, lab.model)
    picture.lamps += [
        Lamp(
            "70°",
            palette.amber,
            margin is not Margin.FREE,
            "Apollo lit its gimbal lock lamp past 70° of middle gimbal angle",
        ),
        Lamp("85°", palette.red, margin is Margin.LOCKED, "Past 85°, Apollo's software gave up the attitude"),
    ]
    tilt, speed = (
        number_text.angle(math.pi / 2 - distance, radians, 0),
        number_text.angle(flown.top_speed, radians, 0),
    )
    if flown.fourth:
        text = f"The violet ring takes over the tilt, so the middle gimbal stays at {tilt}. No motor passes {speed}/s."
    elif margin is Margin.FREE:
        text = f"The middle gimbal is at {tilt}. No motor can pass {speed}/s."
    else:
        text = f"The middle gimbal is at {tilt}. Near lock the other two must whip round, and cannot pass {speed}/s."
    picture.caption.append((text, palette.margin(margin, palette.text)))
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
