"""Both drives on one joystick: the left adds it to three angles, and the right multiplies it into a quaternion.

It is flown in the default axes and order, whatever the scene's are, and leaves the scene as it is.
"""

import math
from functools import partial

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.drives import sides
from viewer.exhibits.drives.sides import Settings, Start
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Button, Choice, Control, Heading, Note, Stick, Text
from viewer.exhibits.kit.exhibit import Clockwork, Exhibit, Measure, Topic
from viewer.render.picture import ORIGIN, Gauge, Picture
from viewer.render.views import rig, scenery
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import DEFAULT
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.rotation.gimbal import Margin
from viewer.scene.scene import Drive
from viewer.state.edits import drives
from viewer.state.lab import Lab

_RATE = math.radians(60)
_HIT = math.radians(8)
_LONGEST_STEP = 1 / 30
_TRAIL = 400
_SENSES = np.array([-1.0, -1.0, 1.0])
"""From pushing right, up and round to the right, to yaw, pitch and roll."""
_STARTS = {"level": np.zeros(3), "nose-up": np.radians([0.0, -90.0, 0.0])}
_LABELS: dict[str, Start] = {"Start level": "level", "Start nose up": "nose-up"}
_NOSE, _, _TOP = quat.BASIS
TARGET = quat.multiply(
    euler.to_quaternion(_STARTS["nose-up"], DEFAULT_ORDER), quat.from_axis_angle(_TOP, math.radians(-60))
)
"""Nose up, and then yawed to the right: a turn about the lost axis."""


class Flown(msgspec.Struct, frozen=True, eq=False):
    """One side's poses so far, newest last, and the angle that it has turned through."""

    poses: Floats
    travel: float = 0.0

    def to(self, q: Floats) -> "Flown":
        return Flown(np.vstack([self.poses[-_TRAIL:], q]), self.travel + float(quat.distance(self.poses[-1], q)))


class Flight(msgspec.Struct, frozen=True, eq=False):
    angles: Floats
    left: Flown
    right: Flown
    push: tuple[float, float, float] = (0.0, 0.0, 0.0)


def flight(lab: Lab) -> Flight:
    if Flight in lab.stage.kept:
        return lab.stage.of(Flight)
    angles = _STARTS.get(lab.stage.of(Settings).flying, _STARTS["level"])
    start = Flown(euler.to_quaternion(angles, DEFAULT_ORDER)[None])
    return Flight(angles, start, start)


def start(lab: Lab, where: Start) -> None:
    lab.stage = lab.stage.without(Flight).keeping(Settings(where))


def fly(lab: Lab) -> None:
    drives.set_drive(lab, Drive.BOTH)
    start(lab, "level")
    lab.playback.playing = False
    lab.look(azimuth=196.0, elevation=16.0, zoom=1.0)


def _push(lab: Lab, push: tuple[float, float, float]) -> None:
    lab.stage = lab.stage.keeping(msgspec.structs.replace(flight(lab), push=push))


def _advance(lab: Lab, seconds: float) -> None:
    now = flight(lab)
    if not seconds or not any(now.push):
        return
    steps = math.ceil(seconds / _LONGEST_STEP)
    change = _RATE * seconds / steps * _SENSES * now.push
    angles, left, right = now.angles, now.left, now.right
    for _ in range(steps):
        angles = angles + change
        left = left.to(euler.to_quaternion(angles, DEFAULT_ORDER))
        right = right.to(quat.unit(quat.multiply(right.poses[-1], quat.from_rotvec(change[::-1]))))
    lab.stage = lab.stage.keeping(Flight(angles, left, right, now.push))


def _miss(flown: Flown) -> float:
    return float(quat.distance(flown.poses[-1], TARGET))


def _advice(flown: Flown) -> str:
    """The one key that brings the quaternion's side nearest to the target."""
    wanted = quat.to_rotvec(quat.facing(quat.relative(flown.poses[-1], TARGET)))[::-1] * _SENSES
    most = int(np.abs(wanted).argmax())
    return f"{('←→', '↓↑', 'QE')[most][int(wanted[most] > 0)]} goes towards the ghost."


def _words(lab: Lab, now: Flight, is_euler: bool) -> tuple[str, str, bool]:
    """A headline, its reason, and whether this side has gone wrong."""
    flown = now.left if is_euler else now.right
    are_apart = bool(quat.distance(now.left.poses[-1], now.right.poses[-1]) > _HIT)
    from_lock = float(gimbal.lock_distance(now.left.poses[-1], DEFAULT_ORDER))
    if _miss(flown) < _HIT:
        return "On the target", f"It is within {drawing.degrees(lab, _HIT)} of the ghost.", False
    if Margin.at(from_lock) is not Margin.FREE and is_euler:
        reason = (
            f"Their axes are {drawing.degrees(lab, from_lock)} apart, so both do little but spin it about its nose."
        )
        return ("Wrong: yaw" if are_apart else "Yaw") + " and roll do one thing", reason, are_apart
    if Margin.at(from_lock) is not Margin.FREE:
        return "Yaw and roll do two things", f"Yaw swings the nose, and roll spins about it. {_advice(flown)}", False
    if not are_apart:
        return "So far the two agree", "Hold ↑ until the nose points straight up. Then try → and E.", False
    if is_euler:
        return "Wrong: it leaves the stick", "Its yaw turns about the world's vertical, not about its own.", True
    return "It follows the stick", f"Each push turns it about its own axes. {_advice(flown)}", False


def _side(lab: Lab, is_euler: bool) -> Picture:
    now = flight(lab)
    how = (
        "the stick is added to yaw, pitch and roll"
        if is_euler
        else "each push is a small turn, and turns are multiplied"
    )
    picture = sides.blank(lab, is_euler, how.capitalize())
    picture.upright, palette, flown = DEFAULT.upright, picture.palette, now.left if is_euler else now.right
    attitude, colour = matrix.from_quaternion(flown.poses[-1]), sides.colour(palette, is_euler)
    scenery.floor(picture, DEFAULT)
    if is_euler:
        rings = [
            rig.Ring(axis, angle, palette.axes[axis], "")
            for axis, angle in zip(DEFAULT_ORDER.axes, now.angles.tolist(), strict=True)
        ]
        rig.mechanism(picture, rings, lab.model, slim=True)
        picture.lock_distance = float(gimbal.lock_distance(flown.poses[-1], DEFAULT_ORDER))
        picture.between = sides.apart(lab, now.left.poses[-1], now.right.poses[-1])
    else:
        picture.model(lab.model, attitude, rig.LARGE)
    for axle, name, ink in (
        (_TOP if is_euler else attitude[:, 2], "yaw", palette.axes[2]),
        (attitude[:, 0], "roll", palette.axes[0]),
    ):
        picture.arrow(ORIGIN, (1.26 if name == "yaw" else 1.12) * axle, ink, f"{name} axis", 2.6)
    if _miss(flown) > _HIT / 3:
        picture.model(lab.model, matrix.from_quaternion(TARGET), 0.99 * rig.LARGE, palette.violet, 0.4)
    picture.label(
        1.08 * quat.rotate(TARGET, _NOSE), "target", palette.violet, f"{drawing.degrees(lab, _miss(flown))} away"
    )
    if len(flown.poses) > 1:
        picture.line(rig.LARGE * quat.rotate(flown.poses, _NOSE), colour, 4.5)
    rise = math.asin(np.clip(attitude[2, 0], -1, 1))
    share = flown.travel / max(now.left.travel, now.right.travel, 2 * math.pi)
    picture.gauge = Gauge(
        f"Turned {drawing.degrees(lab, flown.travel)}, nose {drawing.degrees(lab, rise)} up", share, 1.0, colour
    )
    headline, reason, is_wrong = _words(lab, now, is_euler)
    picture.verdict = headline, palette.ghost if is_wrong else palette.axes[1] if _miss(flown) < _HIT else palette.text
    picture.caption.append((reason, palette.text))
    return picture


def _stick(lab: Lab) -> list[Control]:
    return [Stick(flight(lab).push, _push)]


def _restart(_: Lab) -> list[Control]:
    options = dict.fromkeys(_LABELS, "Put both aircraft back, and start again")
    return [
        Choice("stick", options, None, lambda lab, label: start(lab, _LABELS[label])),
    ]


def _panel(lab: Lab) -> list[Control]:
    return [
        Heading("Why quaternions?"),
        *sides.examples(lab),
        Text("One stick flies both aircraft. Pull the nose straight up, then push right to meet the violet ghost."),
        *_stick(lab),
        *_restart(lab),
        Note("Drag the stick, or hold the arrow keys to pitch and yaw, and Q or E to roll."),
        Note(
            "The left side adds the stick to its three angles, as simple game code does. The right multiplies its "
            "quaternion by each small turn."
        ),
        Button(
            "land",
            "Stop flying",
            "Go back to playing the scene's keys on both sides",
            lambda lab: start(lab, "no"),
            is_stressed=False,
        ),
    ]


EXHIBITS = [
    Exhibit(
        "stick",
        Topic("Pose", "Fly", "Both drives on one stick", panel=_panel),
        views={"euler stick": partial(_side, is_euler=True), "quaternion stick": partial(_side, is_euler=False)},
        presented=("stick", "examples", "restart"),
        settings=Settings,
        controls={"stick": _stick, "restart": _restart},
        measures={
            "left_miss": Measure.angle(lambda lab: _miss(flight(lab).left)),
            "right_miss": Measure.angle(lambda lab: _miss(flight(lab).right)),
        },
        clockwork=Clockwork(_advance, lambda lab: any(flight(lab).push)),
        applies=sides.is_flying,
        has_timeline=False,
    )
]
