"""A gimbal whose ring motors have a top speed, with three rings or with four.

Angles here run from the outer ring in. The fourth ring goes outside the other three, on the middle
ring's axis.
"""

import math
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.rotation import euler, gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

STEP = 1 / 50
"""Seconds between the controller's decisions."""
STRETCH = 30.0
"""A longer motion is flown in stretches of this many seconds, each starting with the rig settled."""
_CHOICES = np.linspace(-1, 1, 21)
_KEENNESS = 3.0
"""How much of its speed the fourth ring spends on keeping the other three away from lock."""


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

    def _nearness(self, options: Floats) -> Floats:
        """1 at lock, and 0 as far from it as can be."""
        return np.square(np.cos(options[:, 2]) if self.order.repeats else np.sin(options[:, 2]))

    def settled(self, command: Floats, ideal: Floats) -> Floats:
        """At rest on a command. `ideal` are the three angles that motors of no limit would have."""
        if not self.fourth:
            return ideal[list(self.order.rings)]
        options = self._completed(np.radians(np.arange(-90.0, 91)), command, np.zeros(3))
        best: Floats = options[(self._nearness(options) + 1e-6 * options[:, 0] ** 2).argmin()]
        return best

    def moved(self, angles: Floats, command: Floats, ideal: Floats, seconds: float) -> Floats:
        """One decision of the controller, which knows only where the rings are and the command of this moment."""
        most = self.top_speed * seconds
        if not self.fourth:
            return angles + np.clip(euler.wrap(ideal[list(self.order.rings)] - angles), -most, most)
        options = self._completed(angles[0] + most * _CHOICES, command, angles[1:])
        effort = (options - angles) / most
        too_fast = np.maximum(np.abs(effort).max(axis=1) - 1, 0)
        cost = quat.dot(effort, effort) + 1e3 * too_fast**2 + _KEENNESS * self._nearness(options) / most
        best: Floats = options[cost.argmin()]
        return angles + np.clip(best - angles, -most, most)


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
