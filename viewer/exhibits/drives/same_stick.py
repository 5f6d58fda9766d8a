"""Two aircraft flown by one joystick. The left adds its input to Euler angles, and the right multiplies a quaternion.

The flight uses the default axes and Euler order, whatever the scene's are, and does not change the scene.
"""

import math

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.drives import side_by_side
from viewer.exhibits.drives.side_by_side import TRAIL_WIDTH, FlightStart, Settings, Verdict
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Button, Choice, Control, Heading, Note, Stick, Text
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Simulation, Topic
from viewer.render.picture import ORIGIN, Gauge, Picture
from viewer.render.views import rig, scenery
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import DEFAULT
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.rotation.gimbal import LockMargin
from viewer.scene.mesh import Colour
from viewer.scene.scene import Drive
from viewer.state.edits import drives
from viewer.state.lab import Lab

_FULL_STICK_RADIANS_PER_SECOND = math.radians(60)
_SAME_POSE_RADIANS = math.radians(8)
"""Poses within this angle count as the same, both for reaching the target and for comparing the two sides."""
_MIN_GHOST_RADIANS = _SAME_POSE_RADIANS / 3
"""The target's ghost is hidden when the aircraft is nearer to it than this."""
_MAX_STEP_SECONDS = 1 / 30
_MAX_TRAIL_STEPS = 400
_STICK_SIGNS = np.array([-1.0, -1.0, 1.0])
"""Converts the stick's right, up and clockwise deflections to yaw, pitch and roll."""
_STICK_KEYS = (("←", "→"), ("↓", "↑"), ("Q", "E"))
"""For each of the stick's three axes, the keyboard keys for its negative and positive directions."""
_START_ANGLES = {"level": np.zeros(3), "nose-up": np.radians([0.0, -90.0, 0.0])}
_STARTS_BY_LABEL: dict[str, FlightStart] = {"Start level": "level", "Start nose up": "nose-up"}
_FORWARD, _, _UP = quat.BASIS
_TARGET = quat.multiply(
    euler.to_quaternion(_START_ANGLES["nose-up"], DEFAULT_ORDER), quat.from_axis_angle(_UP, math.radians(-60))
)
"""The pose to fly to: nose up, and then yawed to the right, which is a turn about the axis lost in gimbal lock."""


class FlightPath(msgspec.Struct, frozen=True, eq=False):
    """The recent history of one aircraft."""

    poses: Floats
    """(n, 4) quaternions, with the newest last."""
    travel: float = 0.0
    """The total angle turned since the start, in radians."""

    @property
    def pose(self) -> Floats:
        """The aircraft's current quaternion."""
        newest: Floats = self.poses[-1]
        return newest

    def with_pose(self, q: Floats) -> "FlightPath":
        """Return a copy with q appended as the newest pose. The oldest poses of a long path are dropped."""
        poses = np.vstack([self.poses[-_MAX_TRAIL_STEPS:], q])
        return FlightPath(poses, self.travel + float(quat.distance(self.pose, q)))


class StickFlight(msgspec.Struct, frozen=True, eq=False):
    """The state of both aircraft and of the joystick."""

    angles: Floats
    """The Euler side's yaw, pitch and roll, in radians."""
    left: FlightPath
    """The aircraft driven by Euler angles."""
    right: FlightPath
    """The aircraft driven by a quaternion."""
    push: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """The stick's deflection, as in `Stick.push`."""


def current_flight(lab: Lab) -> StickFlight:
    """Return the state of the joystick flight. Before the stick is touched, both aircraft are in the start pose."""
    if StickFlight in lab.exhibit_state.values:
        return lab.exhibit_state.get(StickFlight)
    angles = _START_ANGLES.get(lab.exhibit_state.get(Settings).flying, _START_ANGLES["level"])
    path = FlightPath(euler.to_quaternion(angles, DEFAULT_ORDER)[None])
    return StickFlight(angles, left=path, right=path)


def reset_flight(lab: Lab, start: FlightStart) -> None:
    """Discard the joystick flight so far, and put both aircraft in the `start` pose. A `start` of "no" ends flying."""
    lab.set_exhibit_state(lab.exhibit_state.without_value(StickFlight).with_value(Settings(start)))


def start_flying(lab: Lab) -> None:
    """Open the joystick exhibit, with Euler angles beside a quaternion and both aircraft level.

    This also pauses playback, and moves the camera behind the aircraft.
    """
    drives.set_drive(lab, Drive.BOTH)
    reset_flight(lab, "level")
    lab.playback.pause()
    lab.update_view(azimuth=196.0, elevation=16.0, zoom=1.0)


def _set_stick(lab: Lab, push: tuple[float, float, float]) -> None:
    """Store the joystick's deflection, which turns both aircraft in the following frames."""
    lab.set_exhibit_state(lab.exhibit_state.with_value(msgspec.structs.replace(current_flight(lab), push=push)))


def _advance_flight(lab: Lab, seconds: float) -> None:
    """Turn both aircraft by the stick's current deflection for `seconds`, in small steps."""
    state = current_flight(lab)
    if not seconds or not any(state.push):
        return
    step_count = math.ceil(seconds / _MAX_STEP_SECONDS)
    yaw_pitch_roll_step = _FULL_STICK_RADIANS_PER_SECOND * seconds / step_count * _STICK_SIGNS * state.push
    # Reversed, the step is roll, pitch and yaw: a rotation vector along the body's x, y and z.
    quaternion_step = quat.from_rotvec(yaw_pitch_roll_step[::-1])
    angles = state.angles
    left, right = state.left, state.right
    for _ in range(step_count):
        angles = angles + yaw_pitch_roll_step
        left = left.with_pose(euler.to_quaternion(angles, DEFAULT_ORDER))
        right = right.with_pose(quat.unit(quat.multiply(right.pose, quaternion_step)))
    lab.set_exhibit_state(lab.exhibit_state.with_value(StickFlight(angles, left, right, state.push)))


def _angle_to_target(path: FlightPath) -> float:
    """Return the angle in radians from an aircraft's current pose to the fixed pose that the user must fly to."""
    return float(quat.distance(path.pose, _TARGET))


def _steering_advice(path: FlightPath) -> str:
    """Return a sentence that names the keyboard key that best turns this aircraft towards the target pose."""
    rotation_vector = quat.to_rotvec(quat.same_hemisphere(quat.relative(path.pose, _TARGET)))
    needed_push = rotation_vector[::-1] * _STICK_SIGNS
    stick_axis = int(np.abs(needed_push).argmax())
    negative_key, positive_key = _STICK_KEYS[stick_axis]
    key = positive_key if needed_push[stick_axis] > 0 else negative_key
    return f"Hold {key} to reach the target."


def _euler_lock_distance(state: StickFlight) -> float:
    """Return the angle between the Euler side's pose and gimbal lock, in radians."""
    return float(gimbal.lock_distance(state.left.pose, DEFAULT_ORDER))


def _verdict(lab: Lab, state: StickFlight, *, is_euler: bool) -> Verdict:
    """Return the verdict on one aircraft: whether it is on the target, is near lock, or still follows the stick."""
    path = state.left if is_euler else state.right
    if _angle_to_target(path) < _SAME_POSE_RADIANS:
        tolerance = drawing.format_angle(lab, _SAME_POSE_RADIANS)
        return Verdict("On the target", f"The aircraft is within {tolerance} of the target.")

    sides_differ = bool(quat.distance(state.left.pose, state.right.pose) > _SAME_POSE_RADIANS)
    lock_distance = _euler_lock_distance(state)
    is_near_lock = LockMargin.from_distance(lock_distance) is not LockMargin.FREE
    if is_near_lock and is_euler:
        headline = "Wrong: yaw and roll act the same" if sides_differ else "Yaw and roll act the same"
        gap = drawing.format_angle(lab, lock_distance)
        reason = f"The yaw and roll axes are {gap} apart, so both mostly spin about the nose."
        return Verdict(headline, reason, is_wrong=sides_differ)
    if is_near_lock:
        reason = f"Yaw swings the nose. Roll spins the body. {_steering_advice(path)}"
        return Verdict("Yaw and roll act differently", reason)
    if not sides_differ:
        return Verdict("So far both aircraft agree", "Hold ↑ until the nose points straight up. Then try → and E.")
    if is_euler:
        reason = "Yaw turns about the world's vertical axis, not the aircraft's."
        return Verdict("Wrong: the stick is not followed", reason, is_wrong=True)
    return Verdict(
        "The aircraft follows the stick", f"Each push turns the aircraft about its own axes. {_steering_advice(path)}"
    )


def _floor_picture(lab: Lab, title: str, subtitle: str) -> Picture:
    """Return one side's picture with only the floor in it, in the default axes whatever the scene's are."""
    picture = side_by_side.blank_side(lab, title, subtitle)
    picture.upright = DEFAULT.upright
    scenery.draw_floor(picture, DEFAULT)
    return picture


def _draw_yaw_and_roll_axes(picture: Picture, yaw_axis: Floats, roll_axis: Floats) -> None:
    """Draw labelled arrows along the unit axes about which the stick's yaw and roll turn the aircraft."""
    picture.add_arrow(ORIGIN, 1.26 * yaw_axis, picture.palette.axes[2], "yaw axis", width=2.6)
    picture.add_arrow(ORIGIN, 1.12 * roll_axis, picture.palette.axes[0], "roll axis", width=2.6)


def _travel_gauge(lab: Lab, state: StickFlight, path: FlightPath, colour: Colour) -> Gauge:
    """Return a gauge of the angle that one aircraft has turned, with the elevation of its nose in the text."""
    nose_height = matrix.from_quaternion(path.pose)[2, 0]
    nose_elevation = math.asin(np.clip(nose_height, -1, 1))
    full_bar = max(state.left.travel, state.right.travel, 2 * math.pi)
    text = f"Turned {drawing.format_angle(lab, path.travel)}, nose {drawing.format_angle(lab, nose_elevation)} up"
    return Gauge(text, path.travel / full_bar, 1.0, colour)


def _draw_progress(picture: Picture, lab: Lab, state: StickFlight, *, is_euler: bool) -> None:
    """Add the target, the nose's trail, the gauge and the verdict to one side's picture."""
    palette = picture.palette
    path = state.left if is_euler else state.right
    colour = side_by_side.side_colour(palette, is_euler=is_euler)
    angle_to_target = _angle_to_target(path)
    if angle_to_target > _MIN_GHOST_RADIANS:
        picture.add_model(
            lab.model, matrix.from_quaternion(_TARGET), 0.99 * rig.SLIM_RIG_MODEL_SIZE, palette.violet, opacity=0.4
        )
    distance_note = f"{drawing.format_angle(lab, angle_to_target)} away"
    picture.add_label(1.08 * quat.rotate(_TARGET, _FORWARD), "target", palette.violet, distance_note)
    if len(path.poses) > 1:
        picture.add_line(rig.SLIM_RIG_MODEL_SIZE * quat.rotate(path.poses, _FORWARD), colour, TRAIL_WIDTH)
    picture.gauge = _travel_gauge(lab, state, path, colour)
    headline_colour = palette.axes[1] if angle_to_target < _SAME_POSE_RADIANS else palette.text
    side_by_side.show_verdict(picture, _verdict(lab, state, is_euler=is_euler), headline_colour)


def _euler_view(lab: Lab) -> Picture:
    """Return the left picture: the aircraft in gimbal rings, whose angles the stick changes directly."""
    state = current_flight(lab)
    picture = _floor_picture(lab, "Euler angles", "Each push adds to yaw, pitch and roll")
    rings = [
        rig.Ring(axis, angle, picture.palette.axes[axis], label="")
        for axis, angle in zip(DEFAULT_ORDER.axes, state.angles.tolist(), strict=True)
    ]
    rig.draw_gimbal(picture, rings, lab.model, slim=True)
    picture.lock_distance = _euler_lock_distance(state)
    picture.divider_text = side_by_side.gap_text(lab, state.left.pose, state.right.pose)
    attitude = matrix.from_quaternion(state.left.pose)
    _draw_yaw_and_roll_axes(picture, yaw_axis=_UP, roll_axis=attitude[:, 0])
    _draw_progress(picture, lab, state, is_euler=True)
    return picture


def _quaternion_view(lab: Lab) -> Picture:
    """Return the right picture: the aircraft alone, which the stick turns about its own axes."""
    state = current_flight(lab)
    picture = _floor_picture(lab, "Quaternion", "Each push is a small turn, and turns are multiplied")
    attitude = matrix.from_quaternion(state.right.pose)
    picture.add_model(lab.model, attitude, rig.SLIM_RIG_MODEL_SIZE)
    _draw_yaw_and_roll_axes(picture, yaw_axis=attitude[:, 2], roll_axis=attitude[:, 0])
    _draw_progress(picture, lab, state, is_euler=False)
    return picture


def _stick_controls(lab: Lab) -> list[Control]:
    """Return the on-screen joystick."""
    return [Stick(current_flight(lab).push, _set_stick)]


def _restart_buttons(_: Lab) -> list[Control]:
    """Return the buttons that restart the flight, level or nose up."""

    def restart(lab: Lab, label: str) -> None:
        reset_flight(lab, _STARTS_BY_LABEL[label])

    options = dict.fromkeys(_STARTS_BY_LABEL, "Reset both aircraft, and start again")
    return [Choice("stick", options, chosen=None, edit=restart)]


def _panel_controls(lab: Lab) -> list[Control]:
    """Return the exhibit's side panel: the examples, the joystick, instructions and a button to stop flying."""
    return [
        Heading("Why quaternions?"),
        *side_by_side.example_buttons(lab),
        Text("One stick flies both aircraft. Pull the nose straight up, then push right to reach the violet target."),
        *_stick_controls(lab),
        *_restart_buttons(lab),
        Note("Drag the stick, or use the keyboard. The arrow keys pitch and yaw. Q and E roll."),
        Note(
            "The left side adds the stick's input to its three angles, as simple game code does. The right side "
            "multiplies its quaternion by each small turn."
        ),
        Button(
            "land",
            "Stop flying",
            "Go back to playing the scene's keys on both sides",
            lambda lab: reset_flight(lab, "no"),
            is_primary=False,
        ),
    ]


EXHIBITS = [
    Exhibit(
        "stick",
        Topic("Pose", "Fly", "Fly Euler angles and a quaternion with one joystick", panel=_panel_controls),
        views={"euler stick": _euler_view, "quaternion stick": _quaternion_view},
        presenter_controls=("stick", "examples", "restart"),
        settings=Settings,
        controls={"stick": _stick_controls, "restart": _restart_buttons},
        measures={
            "left_miss": Measure.from_radians(lambda lab: _angle_to_target(current_flight(lab).left)),
            "right_miss": Measure.from_radians(lambda lab: _angle_to_target(current_flight(lab).right)),
        },
        simulation=Simulation(_advance_flight, is_moving=lambda lab: any(current_flight(lab).push)),
        auto_show_when=side_by_side.is_flying,
        has_timeline=False,
    )
]
