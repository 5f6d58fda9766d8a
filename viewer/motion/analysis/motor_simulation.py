"""Simulating a gimbal whose ring motors have a top speed, with three rings or with four.

Ring angles here run from the outer ring in. The fourth ring goes outside the other three, on the middle ring's axis.
A command is the pose, as a quaternion, that the motors are asked to hold.
"""

import math
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

STEP_SECONDS = 1 / 50
"""The time between the controller's decisions."""
INTERVAL_SECONDS = 30.0
"""A longer motion is simulated in intervals of this length, each of which starts with the gimbal on its command."""
_FOURTH_RING_SPEEDS = np.linspace(-1, 1, 21)
"""The speeds that the controller tries for the fourth ring, as fractions of the top speed."""
_AVOIDANCE_GAIN = 3.0
"""How hard the fourth ring turns away from lock: the fraction of top speed for each radian that it is off its best."""
_TRACKING_WEIGHT = 1e4
"""How much more the controller's cost counts an error in the pose than a departure from the avoiding speed."""
_MIN_IMPORTANCE = 1e-6


@dataclass(frozen=True)
class MotorisedGimbal:
    """A gimbal of three or four rings, each driven by a motor with a top speed."""

    order: Order
    top_speed: float
    """Radians a second, the same for every motor."""
    has_fourth_ring: bool = False
    """Whether there is a fourth ring, outside the other three."""

    @property
    def _inner_order(self) -> Order:
        """The intrinsic order of the three inner rings, whose angles run from the outermost of them in."""
        return Order(self.order.ring_axes)

    @property
    def axes(self) -> tuple[int, ...]:
        """The axis of each ring (0, 1, 2 for X, Y, Z), from the outermost in."""
        axes = self.order.ring_axes
        return (axes[1], *axes) if self.has_fourth_ring else axes

    def attitude(self, angles: Floats) -> Floats:
        """Return the platform's pose, as a quaternion, for the angles of all the rings."""
        q = euler.to_quaternion(angles[..., -3:], self._inner_order)
        if not self.has_fourth_ring:
            return q
        return quat.multiply(quat.from_axis_angle(quat.BASIS[self.axes[0]], angles[..., 0]), q)

    def lock_distance(self, angles: Floats) -> Floats:
        """Return how far the three inner rings are from gimbal lock, given the angles of all the rings."""
        return gimbal.lock_distance(euler.to_quaternion(angles[..., -3:], self._inner_order), self._inner_order)

    def _solve_inner_rings(self, fourth_angles: Floats, command: Floats, reference: Floats) -> Floats:
        """Return, for each angle of the fourth ring, all four ring angles that give the commanded pose: (n, 4).

        The three inner angles are those nearest to `reference`.
        """
        inner_poses = quat.multiply(quat.from_axis_angle(quat.BASIS[self.axes[0]], -fourth_angles), command)
        return np.column_stack([fourth_angles, euler.nearest_angles(inner_poses, self._inner_order, reference)])

    def _lock_avoiding_turn(self, fourth_angle: float, command: Floats) -> tuple[float, float]:
        """Return the turn of the fourth ring that keeps the others furthest from lock, and its importance, 0 to 1.

        The fourth ring swings the next axle in a plane, and is best with that axle perpendicular to the innermost
        one. The turn matters only as far as the innermost axle lies in that plane.
        """
        fourth_axis, swung_axis, _, innermost_axis = self.axes
        world_from_ring = matrix.about_axis(fourth_axis, fourth_angle)
        swung_axle = world_from_ring[:, swung_axis]
        innermost_axle = quat.rotate(command, quat.BASIS[innermost_axis])
        along = float(innermost_axle @ swung_axle)
        across = float(innermost_axle @ quat.cross(world_from_ring[:, fourth_axis], swung_axle))
        if across == 0:
            across = quat.TINY
        return -math.atan(along / across), math.hypot(along, across)

    def initial_angles(self, command: Floats, ideal_angles: Floats) -> Floats:
        """Return the ring angles with which the gimbal rests on `command`, with any fourth ring at its best.

        `ideal_angles` are the command's Euler angles, which three motors with no top speed would have.
        """
        if not self.has_fourth_ring:
            return ideal_angles[list(self.order.ring_angle_indices)]
        turn, importance = self._lock_avoiding_turn(0.0, command)
        fourth_angle = turn if importance > _MIN_IMPORTANCE else 0.0
        angles: Floats = self._solve_inner_rings(np.array([fourth_angle]), command, np.zeros(3))[0]
        return angles

    def next_angles(self, angles: Floats, command: Floats, ideal_angles: Floats, seconds: float) -> Floats:
        """Return the ring angles after the motors have driven towards `command` for `seconds`, within their top speed.

        The controller knows only the present angles and command. `ideal_angles` are the command's Euler angles.
        """
        max_turn = self.top_speed * seconds
        if not self.has_fourth_ring:
            return angles + np.clip(
                euler.wrap(ideal_angles[list(self.order.ring_angle_indices)] - angles), -max_turn, max_turn
            )
        targets = self._solve_inner_rings(angles[0] + max_turn * _FOURTH_RING_SPEEDS, command, angles[1:])
        candidates = angles + np.clip(targets - angles, -max_turn, max_turn)

        # Holding the pose comes first. Only speed that is spare goes on keeping clear of lock.
        turn, importance = self._lock_avoiding_turn(angles[0], command)
        avoiding_speed = _AVOIDANCE_GAIN * importance * turn
        pose_errors = quat.distance(self.attitude(candidates), command) / max_turn
        costs = _TRACKING_WEIGHT * pose_errors + np.abs(_FOURTH_RING_SPEEDS - avoiding_speed)
        best: Floats = candidates[costs.argmin()]
        return best


@dataclass(frozen=True)
class MotorRun:
    """The record of a motorised gimbal following a motion."""

    times: Floats
    angles: Floats
    """(n, rings) the ring angles at each time."""
    errors: Floats
    """(n,) the angle between the platform's pose and the commanded one."""

    def angles_at(self, time: float) -> Floats:
        """Return the ring angles at `time`, interpolated linearly between the controller's steps."""
        return np.array([np.interp(time, self.times, ring_angles) for ring_angles in self.angles.T])

    @property
    def peak_speeds(self) -> Floats:
        """The highest speed of each ring's motor, in radians a second."""
        speeds: Floats = (np.abs(np.diff(self.angles, axis=0)) / np.diff(self.times)[:, None]).max(axis=0)
        return speeds

    @property
    def travel(self) -> float:
        """The total angle turned by all the motors together."""
        return float(np.abs(np.diff(self.angles, axis=0)).sum())


def simulated_interval(motion: Motion, time: float) -> tuple[float, float]:
    """Return the start and end of the part of the motion to simulate for `time`: the 30-second interval that holds it.

    The interval stops at the last key, but is at least one controller step long.
    """
    elapsed = max(min(time, motion.keys.end - STEP_SECONDS) - motion.keys.start, 0)
    start = motion.keys.start + INTERVAL_SECONDS * math.floor(elapsed / INTERVAL_SECONDS)
    end = min(start + INTERVAL_SECONDS, motion.keys.end)
    return start, max(end, start + STEP_SECONDS)


def simulate(motorised_gimbal: MotorisedGimbal, motion: Motion, start: float, end: float) -> MotorRun:
    """Simulate the motorised gimbal following the motion from `start` to `end`, and return its angles and errors."""
    step_count = max(math.ceil((end - start) / STEP_SECONDS), 1)
    times = np.linspace(start, end, step_count + 1)
    commands, ideal_path = motion.evaluate(times)
    path = [motorised_gimbal.initial_angles(commands[0], ideal_path[0])]
    for command, ideal_angles in zip(commands[1:], ideal_path[1:], strict=True):
        path.append(motorised_gimbal.next_angles(path[-1], command, ideal_angles, times[1] - times[0]))
    angles = np.array(path)
    return MotorRun(times, angles, errors=quat.distance(motorised_gimbal.attitude(angles), commands))
