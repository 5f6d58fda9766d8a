"""Where the speed-limited rig is: flown along the timeline, or chasing a pose set by hand."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.motion import motors
from viewer.motion.motors import Flight, Rig
from viewer.state.lab import Lab


def rig(lab: Lab, fourth: bool | None = None) -> Rig:
    stage = lab.stage
    return Rig(lab.scene.order, math.radians(stage.top_speed), stage.fourth_ring if fourth is None else fourth)


def flight(lab: Lab, fourth: bool | None = None) -> Flight:
    flown, motion = rig(lab, fourth), lab.motion
    stretch = motors.stretch_at(motion, lab.playback.time)
    return lab.flights[flown.fourth].get((flown, motion, stretch), lambda: motors.fly(flown, motion, *stretch))


def angles(lab: Lab) -> Floats:
    if lab.held is not None and lab.chase and lab.chase[0].axes == rig(lab).axes:
        return lab.chase[1]
    return flight(lab).at(lab.playback.time)


def _next(lab: Lab, now: Floats, seconds: float) -> Floats:
    return rig(lab).moved(now, lab.pose.quaternion, lab.pose.angles, seconds)


def is_chasing(lab: Lab) -> bool:
    if lab.stage.exhibit != "apollo" or lab.held is None:
        return False
    now = angles(lab)
    return bool(np.abs(_next(lab, now, motors.STEP) - now).max() > 1e-7)


def advance(lab: Lab, seconds: float) -> None:
    if lab.stage.exhibit != "apollo" or lab.held is None:
        lab.chase = None
    elif seconds > 0 and is_chasing(lab):
        now, steps = angles(lab), math.ceil(seconds / motors.STEP)
        for _ in range(steps):
            now = _next(lab, now, seconds / steps)
        lab.chase = rig(lab), now
