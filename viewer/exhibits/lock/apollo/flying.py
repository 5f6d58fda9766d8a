"""Where the speed-limited rig is: flown along the timeline, or chasing a pose set by hand."""

import math
from typing import Annotated

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.motion import motors
from viewer.motion.motors import Flight, Rig
from viewer.scene.record import Record
from viewer.state.lab import Lab

TOP_SPEED_RANGE = (5.0, 360.0)


class Settings(Record, frozen=True):
    top_speed: Annotated[float, msgspec.Meta(ge=TOP_SPEED_RANGE[0], le=TOP_SPEED_RANGE[1])] = 60.0
    fourth_ring: bool = False


class _Chase(msgspec.Struct, frozen=True):
    """Where the rings have got to on their way to a held pose, and their axes."""

    axes: tuple[int, ...] = ()
    angles: tuple[float, ...] = ()


def rig(lab: Lab, fourth: bool | None = None) -> Rig:
    settings = lab.stage.of(Settings)
    return Rig(lab.scene.order, math.radians(settings.top_speed), settings.fourth_ring if fourth is None else fourth)


def flight(lab: Lab, fourth: bool | None = None) -> Flight:
    flown, motion = rig(lab, fourth), lab.motion
    stretch = motors.stretch_at(motion, lab.playback.time)
    return lab.derived((Flight, flown.fourth), (flown, motion, stretch), lambda: motors.fly(flown, motion, *stretch))


def angles(lab: Lab) -> Floats:
    chase = lab.stage.of(_Chase)
    if lab.held is not None and chase.axes == rig(lab).axes:
        return np.array(chase.angles)
    return flight(lab).at(lab.playback.time)


def _next(lab: Lab, now: Floats, seconds: float) -> Floats:
    return rig(lab).moved(now, lab.pose.quaternion, lab.pose.angles, seconds)


def fastest_motor(lab: Lab) -> float:
    """Its speed now."""
    now = angles(lab)
    if lab.held is not None:
        return float(np.abs(_next(lab, now, motors.STEP) - now).max()) / motors.STEP
    flown = flight(lab)
    row = min(max(int(np.searchsorted(flown.times, lab.playback.time)), 1), len(flown.times) - 1)
    return float(np.abs(flown.angles[row] - flown.angles[row - 1]).max() / (flown.times[row] - flown.times[row - 1]))


def is_chasing(lab: Lab) -> bool:
    if lab.held is None:
        return False
    now = angles(lab)
    return bool(np.abs(_next(lab, now, motors.STEP) - now).max() > 1e-7)


def advance(lab: Lab, seconds: float) -> None:
    if lab.held is None and lab.stage.of(_Chase).axes:
        lab.stage = lab.stage.without(_Chase)
    elif seconds > 0 and is_chasing(lab):
        now, steps = angles(lab), math.ceil(seconds / motors.STEP)
        for _ in range(steps):
            now = _next(lab, now, seconds / steps)
        lab.arrange(_Chase, axes=rig(lab).axes, angles=tuple(now.tolist()))
