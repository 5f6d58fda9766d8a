"""Whether a lesson's task is done, judged from the real state. Angles here are in degrees."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats
from viewer.formats.expression import Result
from viewer.formats.lesson import Check, Task
from viewer.motion import ratings
from viewer.rotation import quaternion as quat
from viewer.state import exhibits, motors
from viewer.state.lab import Lab

_UNKNOWN = np.full(4, np.nan)


def _calculated(lab: Lab, part: int) -> Floats:
    """0 is the result; 1 and 2 are the factors of its last product."""
    result = exhibits.calculation(lab)
    return (result.value, *(result.product or (_UNKNOWN, _UNKNOWN)))[part] if isinstance(result, Result) else _UNKNOWN


def _body_axis(lab: Lab, row: int) -> Floats:
    return quat.rotate(lab.pose.quaternion, lab.scene.convention.upright[row])


def _pq_gap(lab: Lab) -> Floats:
    p, q = exhibits.factors(lab.stage)
    return quat.distance(quat.multiply(p, q), quat.multiply(q, p))


def _turn(q: Floats) -> Floats:
    return quat.distance(q, quat.IDENTITY)


_ANGLES: dict[str, Callable[[Lab], ArrayLike]] = {
    "lock_distance": lambda lab: lab.lock_distance,
    "motion_lock_distance": lambda lab: lab.motion.closest.distance,
    "angles": lambda lab: lab.pose.angles * lab.scene.convention.angle_signs(lab.scene.order),
    "angle": lambda lab: lab.pose.angle,
    "gap": lambda lab: quat.distance(lab.pose.quaternion, (lab.compared or lab.motion).curve(lab.playback.time)),
    "velocity_jump": lambda lab: ratings.largest_jump(lab.motion, 1),
    "acceleration_jump": lambda lab: ratings.largest_jump(lab.motion, 2),
    "largest_error": lambda lab: motors.flight(lab).errors.max(),
    "pq_gap": _pq_gap,
    "smaller_turn": lambda lab: _turn(np.array(exhibits.factors(lab.stage))).min(),
    "mirror_turn": lambda lab: _turn(exhibits.mirrors(lab)[2]),
    "scalar_shift": lambda lab: quat.separation(exhibits.turned_in_4d(lab.stage, quat.IDENTITY), quat.IDENTITY),
    "cube_turn": lambda lab: _turn(exhibits.cube_factors(lab.stage)[0]),
}
_NUMBERS: dict[str, Callable[[Lab], ArrayLike]] = {
    "time": lambda lab: lab.playback.time,
    "top_speed": lambda lab: lab.stage.top_speed,
    "quaternion": lambda lab: lab.pose.quaternion,
    "nose": lambda lab: _body_axis(lab, 0),
    "top": lambda lab: _body_axis(lab, 2),
    "point": lambda lab: lab.stage.point,
    "point_result": lambda lab: exhibits.sandwich(lab).result[1:],
    "rotor_result": lambda lab: exhibits.rotor(lab.stage)[2][:2],
    "result": lambda lab: _calculated(lab, 0),
    "left_factor": lambda lab: _calculated(lab, 1),
    "right_factor": lambda lab: _calculated(lab, 2),
}


def measure(lab: Lab, name: str) -> Floats:
    return (
        np.degrees(np.asarray(_ANGLES[name](lab))) if name in _ANGLES else np.asarray(_NUMBERS[name](lab), dtype=float)
    )


def _holds(lab: Lab, check: Check) -> bool:
    if check.one_of:
        return (lab.scene.method if check.measure == "method" else lab.scene.order.name) in check.one_of
    value = measure(lab, check.measure)
    return bool(
        (check.min is None or value >= check.min)
        and (check.max is None or value <= check.max)
        and (check.equals is None or np.abs(value - check.equals).max() <= check.within)
    )


def is_done(lab: Lab, task: Task) -> bool:
    return all(_holds(lab, check) for check in task.checks)
