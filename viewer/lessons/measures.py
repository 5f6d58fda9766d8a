"""Measures: the named quantities that a task can check. Those of the scene are here, and exhibits add their own."""

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit.exhibit import Measure
from viewer.exhibits.registry import catalogue
from viewer.motion.analysis import ratings
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab

TRANSIENT_MEASURES = (
    "time",
    "gap",
    "lock_distance",
    "angles",
    "angle",
    "axis",
    "quaternion",
    "quaternion_w",
    "motor_lock_distance",
    "nose",
    "top",
)
"""The measures that change by themselves during playback. A task that checks one is not solved while playing."""


def _ring_angle(lab: Lab, ring: int) -> Floats:
    """Return the angle of the outer (0), middle (1) or inner (2) gimbal ring, in radians and wrapped to ±π."""
    return euler.wrap(lab.pose.angles[lab.scene.order.ring_angle_indices[ring]])


def _model_direction(lab: Lab, index: int) -> Floats:
    """Return the world direction of the model's forward (0), left (1) or up (2) axis in the current pose."""
    return quat.rotate(lab.pose.quaternion, lab.scene.convention.upright[index])


def _angle_to_compared_pose(lab: Lab) -> Floats:
    """Return the angle in radians from the current pose to the ghost's pose at the playhead.

    The ghost plays the method or track that is being compared. If there is none, the track's own motion is used.
    """
    motion = lab.derived.compared_motion or lab.motion
    return quat.distance(lab.pose.quaternion, motion.curve(lab.playback.time))


_SCENE_MEASURES = {
    "lock_distance": Measure.from_radians(lambda lab: lab.derived.lock_distance),
    "motion_lock_distance": Measure.from_radians(lambda lab: lab.motion.closest_approach.distance),
    "angles": Measure.from_radians(
        lambda lab: lab.pose.angles * lab.scene.convention.angle_signs(lab.scene.order), size=3
    ),
    "outer_angle": Measure.from_radians(lambda lab: _ring_angle(lab, 0)),
    "middle_angle": Measure.from_radians(lambda lab: _ring_angle(lab, 1)),
    "inner_angle": Measure.from_radians(lambda lab: _ring_angle(lab, 2)),
    "angle": Measure.from_radians(lambda lab: lab.pose.angle),
    "gap": Measure.from_radians(_angle_to_compared_pose),
    "velocity_jump": Measure.from_radians(lambda lab: ratings.largest_jump(lab.motion, 1)),
    "acceleration_jump": Measure.from_radians(lambda lab: ratings.largest_jump(lab.motion, 2)),
    "axis": Measure(3, lambda lab: lab.pose.unit_axis),
    "time": Measure(1, lambda lab: lab.playback.time),
    "quaternion": Measure(4, lambda lab: lab.pose.quaternion),
    "quaternion_w": Measure(1, lambda lab: lab.pose.quaternion[0]),
    "nose": Measure(3, lambda lab: _model_direction(lab, 0)),
    "top": Measure(3, lambda lab: _model_direction(lab, 2)),
}


def all_measures() -> dict[str, Measure]:
    """Return every measure that a task can check, by name: those of the scene and those of the exhibits."""
    return _SCENE_MEASURES | catalogue().measures


def current_value(lab: Lab, name: str) -> Floats:
    """Return the current value of the measure with this name. Angles are in degrees."""
    return np.asarray(all_measures()[name].evaluate(lab), dtype=float)
