"""What rings must do to follow a smooth motion past lock."""

from functools import partial

import numpy as np

from viewer.exhibits.drives import sides
from viewer.exhibits.kit.controls import Common, Control, Heading, Text
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.motion import contrast
from viewer.render.picture import Gauge, Picture
from viewer.render.views import rig, scenery, trail
from viewer.rotation import matrix
from viewer.rotation.gimbal import Margin
from viewer.scene.scene import Drive
from viewer.state.files import opening
from viewer.state.lab import Lab

_WHIPPING = 3.0
"""Rings that need this many times the model's own speed are said to whip."""


def _side(lab: Lab, is_rig: bool) -> Picture:
    motion, now = lab.motion, lab.playback.time
    times, rings, body = lab.derived(contrast.speeds, (motion,), lambda: contrast.speeds(motion))
    speeds, fastest = rings if is_rig else body, max(float(rings.max()), float(body.max()), 1e-9)
    speed, peak = float(np.interp(now, times, speeds)), sides.degrees(lab, float(speeds.max()))
    picture = sides.blank(
        lab, is_rig, "They copy the model on the right" if is_rig else f"{motion.method.title}: it leads"
    )
    palette, colour, whips = (
        picture.palette,
        sides.colour(picture.palette, is_rig),
        rings.max() > _WHIPPING * body.max(),
    )
    scenery.floor(picture, lab.scene.convention)
    if is_rig:
        picture.title, picture.lock_distance = "Rings that follow", lab.lock_distance
        rig.mechanism(
            picture, rig.rings_for(lab, picture, lab.pose.angles, Margin.at(lab.lock_distance)), lab.model, slim=True
        )
        picture.verdict = ("The rings must whip round", colour) if whips else ("The rings keep up easily", palette.text)
        near = sides.degrees(lab, motion.closest.distance)
        reason = f"To copy that smooth motion as it passes {near} from lock, they need up to {peak}/s."
    else:
        picture.model(lab.model, matrix.from_quaternion(lab.pose.quaternion), rig.LARGE)
        trail.draw(picture, motion, now, colour, False, tip=rig.LARGE * picture.upright[0], width=4.5)
        picture.verdict, reason = (
            ("The motion itself is calm", palette.text),
            f"It never turns faster than {peak}/s. A pose has no lock: only rings do.",
        )
    text = f"{'Fastest ring' if is_rig else 'Model'} now: {sides.degrees(lab, speed)}/s"
    picture.gauge = Gauge(text, speed / fastest, float(speeds.max()) / fastest, colour)
    picture.caption.append((reason, palette.text))
    return picture


def _panel(lab: Lab) -> list[Control]:
    return [
        Heading("Why quaternions?"),
        *sides.examples(lab),
        Text(
            "Here a quaternion pitches the model slowly over the top, and the rings are made to copy it. Just by the "
            "top, "
            "yaw and roll must each make half a turn at once. Real motors cannot, and neither can angles that are "
            "interpolated."
        ),
        Heading("The rings' angles"),
        Common.ORDER,
        Common.ANGLES,
    ]


EXHIBITS = [
    Exhibit(
        "whip",
        Topic("Pose", "Whip", "Rings that follow a smooth motion", panel=_panel),
        views={"following rings": partial(_side, is_rig=True), "leading model": partial(_side, is_rig=False)},
        presented=("examples",),
        applies=lambda lab: (
            lab.document.title == opening.WHIP and lab.drive is Drive.QUATERNION and len(lab.scene.keys) > 1
        ),
    )
]
