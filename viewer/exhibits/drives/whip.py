"""Gimbal rings copying a smooth motion that passes near lock, where they must whip round to keep up."""

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.drives import side_by_side
from viewer.exhibits.drives.side_by_side import TRAIL_WIDTH
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import CommonControl, Control, Heading, Text
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.motion.analysis import drive_comparison
from viewer.motion.keys import examples
from viewer.render.picture import Gauge, Picture
from viewer.render.views import rig, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import LockMargin
from viewer.scene.mesh import Colour
from viewer.scene.scene import Drive
from viewer.state.lab import Lab

_MIN_WHIP_RATIO = 3.0
"""The rings are said to whip if they need more than this many times the model's own top speed."""
_MIN_GAUGE_SPEED = 1e-9
_TRAIL_STEP_SECONDS = 0.01
_TRAIL_STEPS_PER_DOT = 10


def _sampled_speeds(lab: Lab) -> tuple[Floats, Floats, Floats]:
    """Return times along the motion, and the fastest ring's speed and the model's speed at each, in rad/s."""
    motion = lab.motion
    return lab.cached(
        drive_comparison.ring_and_body_speeds, (motion,), lambda: drive_comparison.ring_and_body_speeds(motion)
    )


def _speed_gauge(lab: Lab, name: str, speeds: Floats, colour: Colour) -> Gauge:
    """Return a gauge, labelled `name`, of the angular speed at the playhead.

    `speeds` is the fastest ring's or the model's speeds along the motion, in rad/s. Both gauges share one scale.
    """
    times, ring_speeds, model_speeds = _sampled_speeds(lab)
    full_bar = max(float(ring_speeds.max()), float(model_speeds.max()), _MIN_GAUGE_SPEED)
    speed = float(np.interp(lab.playback.time, times, speeds))
    text = f"{name} now: {drawing.format_angle(lab, speed)}/s"
    return Gauge(text, speed / full_bar, float(speeds.max()) / full_bar, colour)


def _draw_outer_ring_trail(picture: Picture, lab: Lab) -> None:
    """Draw the path of the bearing on the side of the outer ring, with a dot every tenth of a second."""
    motion = lab.motion
    order = lab.scene.order

    def compute_path() -> Floats:
        outer_axis, middle_axis, _ = order.ring_axes
        _, angles = motion.evaluate(np.arange(motion.keys.start, motion.keys.end, _TRAIL_STEP_SECONDS))
        outer_ring_poses = quat.from_axis_angle(quat.BASIS[outer_axis], angles[:, order.ring_angle_indices[0]])
        return 1.24 * quat.rotate(outer_ring_poses, quat.BASIS[middle_axis])

    path = lab.cached(_draw_outer_ring_trail, (motion,), compute_path)
    pink = picture.palette.ghost
    with picture.xray():
        picture.add_line(path, pink, width=2.0)
        picture.add_dots(path[::_TRAIL_STEPS_PER_DOT], pink, size=7)
    picture.add_label(path[len(path) // 2], "the outer ring's path", pink, "a dot every 0.1 s")


def _following_rings_view(lab: Lab) -> Picture:
    """Return the left picture: gimbal rings that copy the motion, with the speed that they need to do so."""
    picture = side_by_side.blank_side(lab, "Rings that follow", "The rings copy the model on the right")
    palette = picture.palette
    colour = side_by_side.side_colour(palette, is_euler=True)
    picture.lock_distance = lab.derived.lock_distance
    scenery.draw_floor(picture, lab.scene.convention)
    rings = rig.labelled_rings(lab, picture, lab.pose.angles, LockMargin.from_distance(lab.derived.lock_distance))
    rig.draw_gimbal(picture, rings, lab.model, slim=True)
    _draw_outer_ring_trail(picture, lab)

    _, ring_speeds, model_speeds = _sampled_speeds(lab)
    picture.gauge = _speed_gauge(lab, "Fastest ring", ring_speeds, colour)
    if ring_speeds.max() > _MIN_WHIP_RATIO * model_speeds.max():
        picture.verdict = ("The rings must whip round fast", colour)
    else:
        picture.verdict = ("The rings keep up easily", palette.text)
    closest = drawing.format_angle(lab, lab.motion.closest_approach.distance)
    peak = drawing.format_angle(lab, float(ring_speeds.max()))
    reason = f"The smooth motion passes {closest} from gimbal lock. The rings need up to {peak}/s."
    picture.caption.append((reason, palette.text))
    return picture


def _leading_model_view(lab: Lab) -> Picture:
    """Return the right picture: the model alone, playing the smooth motion, with its trail and its speed."""
    picture = side_by_side.blank_side(lab, "Quaternion", f"{lab.motion.method.title}: the motion to copy")
    palette = picture.palette
    colour = side_by_side.side_colour(palette, is_euler=False)
    scenery.draw_floor(picture, lab.scene.convention)
    picture.add_model(lab.model, matrix.from_quaternion(lab.pose.quaternion), rig.SLIM_RIG_MODEL_SIZE)
    nose = rig.SLIM_RIG_MODEL_SIZE * picture.upright[0]
    trail.draw(picture, lab.motion, lab.playback.time, colour, ticks=False, tip=nose, width=TRAIL_WIDTH)

    _, _, model_speeds = _sampled_speeds(lab)
    picture.gauge = _speed_gauge(lab, "Model", model_speeds, colour)
    picture.verdict = ("The model turns calmly", palette.text)
    peak = drawing.format_angle(lab, float(model_speeds.max()))
    picture.caption.append((f"The model never turns faster than {peak}/s. Only rings can lock.", palette.text))
    return picture


def _panel_controls(lab: Lab) -> list[Control]:
    """Return the exhibit's side panel: the examples, an explanation, and the rings' order and angles."""
    return [
        Heading("Why quaternions?"),
        *side_by_side.example_buttons(lab),
        Text(
            "A quaternion slowly pitches the model's nose up and past vertical, and the rings must copy that motion. "
            "Near vertical, yaw and roll must each make half a turn almost instantly. Neither real motors nor "
            "interpolated angles can turn that fast."
        ),
        Heading("The rings' angles"),
        CommonControl.ORDER,
        CommonControl.ANGLES,
        side_by_side.BACK_BUTTON,
    ]


def _is_whip_example(lab: Lab) -> bool:
    """Return whether the built-in Whip example is open, with its keys unedited and played by a quaternion."""
    return lab.editor.document.is_example and lab.scene.keys is examples.APOLLO and lab.drive is Drive.QUATERNION


EXHIBITS = [
    Exhibit(
        "whip",
        Topic("Pose", "Whip", "Rings that follow a smooth motion", panel=_panel_controls),
        views={"following rings": _following_rings_view, "leading model": _leading_model_view},
        presenter_controls=("examples",),
        auto_show_when=_is_whip_example,
    )
]
