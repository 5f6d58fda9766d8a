"""What rings must do to follow a smooth motion past lock."""

from functools import partial

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.drives import sides
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Common, Control, Heading, Text
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.motion import contrast, examples
from viewer.render.picture import Gauge, Picture
from viewer.render.views import rig, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.scene.scene import Drive
from viewer.state.lab import Lab

_WHIPPING = 3.0
"""Rings that need this many times the model's own speed are said to whip."""


def _bearing_trail(picture: Picture, lab: Lab) -> None:
    """Where the outer ring's side goes, with a dot at every tenth of a second."""
    motion, order = lab.motion, lab.scene.order

    def work() -> Floats:
        times = np.arange(motion.keys.start, motion.keys.end, 0.01)
        turns = quat.from_axis_angle(quat.BASIS[order.ring_axes[0]], motion.at(times)[1][:, order.rings[0]])
        return 1.24 * quat.rotate(turns, quat.BASIS[order.ring_axes[1]])

    path = lab.derived(_bearing_trail, (motion,), work)
    with picture.seen_through():
        picture.line(path, picture.palette.ghost, 2.0)
        picture.dots(path[::10], picture.palette.ghost, 7)
    picture.label(path[len(path) // 2], "the outer ring's way", picture.palette.ghost, "a dot every 0.1 s")


def _side(lab: Lab, is_rig: bool) -> Picture:
    motion, now = lab.motion, lab.playback.time
    times, rings, body = lab.derived(contrast.speeds, (motion,), lambda: contrast.speeds(motion))
    speeds, fastest = rings if is_rig else body, max(float(rings.max()), float(body.max()), 1e-9)
    speed, peak = float(np.interp(now, times, speeds)), drawing.degrees(lab, float(speeds.max()))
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
        _bearing_trail(picture, lab)
        picture.verdict = ("The rings must whip round", colour) if whips else ("The rings keep up easily", palette.text)
        near = drawing.degrees(lab, motion.closest.distance)
        reason = f"To copy that smooth motion as it passes {near} from lock, they need up to {peak}/s."
    else:
        picture.model(lab.model, matrix.from_quaternion(lab.pose.quaternion), rig.LARGE)
        trail.draw(picture, motion, now, colour, False, tip=rig.LARGE * picture.upright[0], width=4.5)
        picture.verdict, reason = (
            ("The motion itself is calm", palette.text),
            f"It never turns faster than {peak}/s. A pose has no lock: only rings do.",
        )
    text = f"{'Fastest ring' if is_rig else 'Model'} now: {drawing.degrees(lab, speed)}/s"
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
        sides.BACK,
    ]


EXHIBITS = [
    Exhibit(
        "whip",
        Topic("Pose", "Whip", "Rings that follow a smooth motion", panel=_panel),
        views={"following rings": partial(_side, is_rig=True), "leading model": partial(_side, is_rig=False)},
        presented=("examples",),
        applies=lambda lab: (
            lab.document.is_example and lab.scene.keys is examples.APOLLO and lab.drive is Drive.QUATERNION
        ),
    )
]
