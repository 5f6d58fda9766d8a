"""A gimbal whose ring motors have a top speed, with three rings or with four.

Angles here run from the outer ring in. The fourth ring goes outside the other three, on the middle
ring's axis.
"""

import math
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

STEP = 1 / 50
"""Seconds between the controller's decisions."""
STRETCH = 30.0
"""A longer motion is flown in stretches of this many seconds, each starting with the rig settled."""
_CHOICES = np.linspace(-1, 1, 21)
_KEENNESS = 3.0
"""How hard the fourth ring turns away from lock: its share of top speed for each radian that it is off its best."""


@dataclass(frozen=True)
class Rig:
    order: Order
    top_speed: float
    """Radians a second, the same for every motor."""
    fourth: bool = False

    @property
    def _inner(self) -> Order:
        return Order(self.order.ring_axes)

    @property
    def axes(self) -> tuple[int, ...]:
        axes = self.order.ring_axes
        return (axes[1], *axes) if self.fourth else axes

    def attitude(self, angles: Floats) -> Floats:
        q = euler.to_quaternion(angles[..., -3:], self._inner)
        return quat.multiply(quat.from_axis_angle(quat.BASIS[self.axes[0]], angles[..., 0]), q) if self.fourth else q

    def lock_distance(self, angles: Floats) -> Floats:
        """Of the three inner rings."""
        return gimbal.lock_distance(euler.to_quaternion(angles[..., -3:], self._inner), self._inner)

    def _completed(self, outer: Floats, command: Floats, near: Floats) -> Floats:
        """For each angle of the fourth ring, all four angles that give the commanded attitude."""
        rest = quat.multiply(quat.from_axis_angle(quat.BASIS[self.axes[0]], -outer), command)
        return np.column_stack([outer, euler.nearest(rest, self._inner, near)])

    def _off_best(self, outer: float, command: Floats) -> tuple[float, float]:
        """How far the fourth ring should turn to keep the others furthest from lock, and how much that matters.

        It swings the next axle in a plane, and is best with that square to the innermost axle. It matters only
        as far as the innermost axle lies in that plane.
        """
        fourth, swung, _, innermost = self.axes
        turn = matrix.about(fourth, outer)
        axle = quat.rotate(command, quat.BASIS[innermost])
        along, across = axle @ turn[:, swung], axle @ quat.cross(turn[:, fourth], turn[:, swung])
        return -math.atan(along / (across or quat.TINY)), math.hypot(along, across)

    def settled(self, command: Floats, ideal: Floats) -> Floats:
        """At rest on a command. `ideal` are the three angles that motors of no limit would have."""
        if not self.fourth:
            return ideal[list(self.order.rings)]
        off, weight = self._off_best(0.0, command)
        angles: Floats = self._completed(np.array([off * (weight > 1e-6)]), command, np.zeros(3))[0]
        return angles

    def moved(self, angles: Floats, command: Floats, ideal: Floats, seconds: float) -> Floats:
        """One decision of the controller, which knows only where the rings are and the command of this moment."""
        most = self.top_speed * seconds
        if not self.fourth:
            return angles + np.clip(euler.wrap(ideal[list(self.order.rings)] - angles), -most, most)
        options = self._completed(angles[0] + most * _CHOICES, command, angles[1:])
        reached = angles + np.clip(options - angles, -most, most)
        off, weight = self._off_best(angles[0], command)
        # Holding the attitude comes first. Only speed that is spare goes on keeping clear of lock.
        errors = quat.distance(self.attitude(reached), command) / most
        best: Floats = reached[(1e4 * errors + np.abs(_CHOICES - _KEENNESS * weight * off)).argmin()]
        return best


@dataclass(frozen=True)
class Flight:
    times: Floats
    angles: Floats
    errors: Floats
    """The angle between the platform's attitude and the commanded one."""

    def at(self, time: float) -> Floats:
        return np.array([np.interp(time, self.times, column) for column in self.angles.T])

    @property
    def peak_speeds(self) -> Floats:
        speeds: Floats = (np.abs(np.diff(self.angles, axis=0)) / np.diff(self.times)[:, None]).max(axis=0)
        return speeds

    @property
    def travel(self) -> float:
        """The angle turned by all the motors together."""
        return float(np.abs(np.diff(self.angles, axis=0)).sum())


def stretch_at(motion: Motion, time: float) -> tuple[float, float]:
    start, end = motion.keys.start, motion.keys.end
    start += STRETCH * math.floor(max(min(time, end - STEP) - start, 0) / STRETCH)
    return start, max(min(start + STRETCH, end), start + STEP)


def fly(rig: Rig, motion: Motion, start: float, end: float) -> Flight:
    times = np.linspace(start, end, max(math.ceil((end - start) / STEP), 1) + 1)
    commands, ideals = motion.at(times)
    path = [rig.settled(commands[0], ideals[0])]
    for command, ideal in zip(commands[1:], ideals[1:], strict=True):
        path.append(rig.moved(path[-1], command, ideal, times[1] - times[0]))
    angles = np.array(path)
    return Flight(times, angles, quat.distance(rig.attitude(angles), commands))
