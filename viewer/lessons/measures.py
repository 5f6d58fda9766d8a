"""What a task can check: these measures of the scene, and those of the exhibits."""

from functools import partial

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit.exhibit import Measure
from viewer.exhibits.table import catalogue
from viewer.motion import ratings
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab


def _ring_angle(ring: int, lab: Lab) -> Floats:
    return euler.wrap(lab.pose.angles[lab.scene.order.rings[ring]])


def _body_axis(lab: Lab, row: int) -> Floats:
    return quat.rotate(lab.pose.quaternion, lab.scene.convention.upright[row])


_OF_THE_SCENE = {
    "lock_distance": Measure.angle(lambda lab: lab.lock_distance),
    "motion_lock_distance": Measure.angle(lambda lab: lab.motion.closest.distance),
    "angles": Measure.angle(lambda lab: lab.pose.angles * lab.scene.convention.angle_signs(lab.scene.order), 3),
    **{f"{ring}_angle": Measure.angle(partial(_ring_angle, n)) for n, ring in enumerate(("outer", "middle", "inner"))},
    "angle": Measure.angle(lambda lab: lab.pose.angle),
    "gap": Measure.angle(
        lambda lab: quat.distance(lab.pose.quaternion, (lab.compared or lab.motion).curve(lab.playback.time))
    ),
    "velocity_jump": Measure.angle(lambda lab: ratings.largest_jump(lab.motion, 1)),
    "acceleration_jump": Measure.angle(lambda lab: ratings.largest_jump(lab.motion, 2)),
    "time": Measure(1, lambda lab: lab.playback.time),
    "quaternion": Measure(4, lambda lab: lab.pose.quaternion),
    "quaternion_w": Measure(1, lambda lab: lab.pose.quaternion[0]),
    "nose": Measure(3, lambda lab: _body_axis(lab, 0)),
    "top": Measure(3, lambda lab: _body_axis(lab, 2)),
}


def every() -> dict[str, Measure]:
    return _OF_THE_SCENE | catalogue().measures


def measure(lab: Lab, name: str) -> Floats:
    return np.asarray(every()[name].of(lab), dtype=float)


PASSING = (
    "time",
    "gap",
    "lock_distance",
    "angles",
    "angle",
    "quaternion",
    "quaternion_w",
    "motor_lock_distance",
    "nose",
    "top",
)
"""What playback only passes through, and so cannot earn."""
