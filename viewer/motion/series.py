"""The curves that the timeline plots, cut down to what a given stretch of screen can show."""

import enum
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats, Ints, in_blocks
from viewer.motion.motion import Motion
from viewer.rotation import euler
from viewer.rotation import quaternion as quat


class Quantity(enum.StrEnum):
    ANGLES = "angles"
    WRAPPED = "wrapped"
    QUATERNION = "quaternion"
    SPEED = "speed"
    ACCELERATION = "acceleration"
    ERROR = "error"
    """The angle to another motion."""


@dataclass(frozen=True)
class Series:
    times: Floats
    values: Floats
    """(n, curves), in radians and seconds."""
    is_envelope: bool = False
    """Whether rows alternate between the least and the greatest value in each column of pixels."""


class Plotter:
    """One quantity of one motion."""

    def __init__(self, motion: Motion, quantity: Quantity, other: Motion | None = None) -> None:
        self.motion, self.quantity, self._other = motion, quantity, other or motion
        self._is_angles = quantity in (Quantity.ANGLES, Quantity.WRAPPED)
        self._times = motion.ring_path[0] if self._is_angles else motion.samples.times
        if quantity is Quantity.ERROR:
            self._times = np.unique(np.clip(self._times, self._other.keys.start, self._other.keys.end))
        self._everything: Floats | None = None

    def _shown(self, angles: Floats) -> Floats:
        if self.quantity is not Quantity.WRAPPED:
            return angles
        # An angle that rests on ±180° would flicker between the two with its rounding noise.
        return euler.wrap(angles - 1e-9)

    def _rates(self, segment: Ints, s: Floats) -> Floats:
        curve = self.motion.curve
        derivative = curve.velocities if self.quantity is Quantity.SPEED else curve.accelerations
        return in_blocks(lambda part: quat.norm(derivative(segment[part], s[part]))[:, None], len(s), 1)

    def _exactly(self, times: Floats) -> Series:
        curve = self.motion.curve
        if self._is_angles:
            return Series(times, self._shown(self.motion.at(times)[1]))
        if self.quantity is Quantity.ERROR:
            return Series(times, quat.distance(curve(times), self._other.curve(times))[:, None])
        if self.quantity is Quantity.QUATERNION:
            return Series(times, curve(times))
        # A rate can step at a key, so each key is taken twice: on arriving, and on leaving.
        segment, s = curve.locate(times)
        keys = np.flatnonzero((s == 0) & (segment > 0))
        values = self._rates(np.insert(segment, keys, segment[keys] - 1), np.insert(s, keys, 1.0))
        return Series(np.insert(times, keys, times[keys]), values)

    def at(self, time: float) -> Floats:
        values: Floats = self._exactly(np.array([time])).values[-1]
        return values

    def everything(self) -> Floats:
        """The value at every sample of the motion."""
        if self._everything is None:
            if self._is_angles:
                self._everything = self._shown(self.motion.ring_path[1])
            elif self.quantity is Quantity.QUATERNION:
                self._everything = self.motion.samples.poses
            elif self.quantity is Quantity.ERROR:
                self._everything = self._exactly(self._times).values
            else:
                self._everything = self._rates(*self.motion.curve.locate(self._times))
        return self._everything

    def between(self, start: float, end: float, columns: int) -> Series:
        """Enough points for `columns` pixels. Where samples crowd, each column keeps its extremes."""
        start, end = max(start, self._times[0]), min(end, self._times[-1])
        if start >= end:
            return self._exactly(np.empty(0))
        first, stop = np.searchsorted(self._times, [start, end])
        times = self._times[first : stop + 1]
        if len(times) <= columns:
            filler = np.linspace(start, end, columns // 4 if len(times) < columns // 4 else 2)
            return self._exactly(np.union1d(np.clip(times, start, end), filler))
        edges = np.unique(np.searchsorted(times, np.linspace(start, end, max(columns // 2, 1), endpoint=False)))
        values = self.everything()[first : stop + 1]
        extremes = np.stack([np.minimum.reduceat(values, edges), np.maximum.reduceat(values, edges)], axis=1)
        return Series(np.repeat(times[edges], 2), extremes.reshape(-1, values.shape[1]), is_envelope=True)
