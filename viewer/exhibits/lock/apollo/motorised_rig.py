"""The state of a gimbal rig with speed-limited motors, as it follows the timeline or chases a pose set by hand."""

import math
from typing import Annotated

import msgspec
import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit.exhibit import Simulation
from viewer.motion.analysis import motor_simulation
from viewer.motion.analysis.motor_simulation import MotorisedGimbal, MotorRun
from viewer.scene.record import Record
from viewer.state.lab import Lab

MIN_DEGREES_PER_SECOND = 5.0
MAX_DEGREES_PER_SECOND = 360.0
_MIN_STEP_RADIANS = 1e-7
"""The rings have arrived when none would move further than this in one step of the controller."""


class Settings(Record, frozen=True):
    """The motors' top speed in degrees per second, and whether the rig has a fourth ring."""

    top_speed: Annotated[float, msgspec.Meta(ge=MIN_DEGREES_PER_SECOND, le=MAX_DEGREES_PER_SECOND)] = 60.0
    fourth_ring: bool = False


class _Chase(msgspec.Struct, frozen=True):
    """The rings' angles on their way to a pose set by hand. They are valid only for a rig with these axes."""

    axes: tuple[int, ...] = ()
    angles: tuple[float, ...] = ()


def current_rig(lab: Lab, has_fourth_ring: bool | None = None) -> MotorisedGimbal:
    """Return the motorised gimbal for the scene's Euler order and the exhibit's top speed and ring count.

    `has_fourth_ring`, unless None, overrides the exhibit's setting.
    """
    settings = lab.exhibit_state.get(Settings)
    if has_fourth_ring is None:
        has_fourth_ring = settings.fourth_ring
    return MotorisedGimbal(lab.scene.order, math.radians(settings.top_speed), has_fourth_ring)


def simulated_flight(lab: Lab, has_fourth_ring: bool | None = None) -> MotorRun:
    """Return the cached simulation of the rig following the motion. `has_fourth_ring` overrides that setting.

    Of a long motion, only the part around the playhead is simulated.
    """
    rig = current_rig(lab, has_fourth_ring)
    motion = lab.motion
    time_span = motor_simulation.simulated_interval(motion, lab.playback.time)
    return lab.cached(
        (MotorRun, rig.has_fourth_ring),
        (rig, motion, time_span),
        lambda: motor_simulation.simulate(rig, motion, *time_span),
    )


def ring_angles(lab: Lab) -> Floats:
    """Return the actual angles of the three or four rings, outermost first, in radians. They may lag the command."""
    chase = lab.exhibit_state.get(_Chase)
    if lab.editor.pose_override is not None and chase.axes == current_rig(lab).axes:
        return np.array(chase.angles)
    return simulated_flight(lab).angles_at(lab.playback.time)


def lock_distance(lab: Lab) -> float:
    """Return how far the motorised rig's three inner rings actually are from gimbal lock, in radians."""
    return float(current_rig(lab).lock_distance(ring_angles(lab)))


def _step_towards_pose(lab: Lab, angles: Floats, seconds: float) -> Floats:
    """Return the ring angles after the motors have driven from `angles` towards the current pose for `seconds`."""
    return current_rig(lab).next_angles(angles, lab.pose.quaternion, lab.pose.angles, seconds)


def _largest_next_step(lab: Lab) -> float:
    """Return the furthest that any ring would turn towards the current pose in one controller step, in radians."""
    angles = ring_angles(lab)
    return float(np.abs(_step_towards_pose(lab, angles, motor_simulation.STEP_SECONDS) - angles).max())


def fastest_motor_speed(lab: Lab) -> float:
    """Return the current speed of whichever motor is turning fastest, in radians per second."""
    if lab.editor.pose_override is not None:
        return _largest_next_step(lab) / motor_simulation.STEP_SECONDS
    flight = simulated_flight(lab)
    row = int(np.searchsorted(flight.times, lab.playback.time))
    row = min(max(row, 1), len(flight.times) - 1)
    largest_step = np.abs(flight.angles[row] - flight.angles[row - 1]).max()
    return float(largest_step / (flight.times[row] - flight.times[row - 1]))


def _is_chasing(lab: Lab) -> bool:
    """Return whether the rings are still moving towards a pose set by hand."""
    return lab.editor.pose_override is not None and _largest_next_step(lab) > _MIN_STEP_RADIANS


def _advance_chase(lab: Lab, seconds: float) -> None:
    """Run the motors for `seconds`, turning the rings towards the pose that the user has set by hand.

    With no such pose, the stored ring angles are dropped, so that the rings follow the timeline again.
    """
    if lab.editor.pose_override is None and lab.exhibit_state.get(_Chase).axes:
        lab.set_exhibit_state(lab.exhibit_state.without_value(_Chase))
    elif seconds > 0 and _is_chasing(lab):
        angles = ring_angles(lab)
        step_count = math.ceil(seconds / motor_simulation.STEP_SECONDS)
        for _ in range(step_count):
            angles = _step_towards_pose(lab, angles, seconds / step_count)
        lab.update_exhibit(_Chase, axes=current_rig(lab).axes, angles=tuple(angles.tolist()))


SIMULATION = Simulation(_advance_chase, _is_chasing)
