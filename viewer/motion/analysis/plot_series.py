"""The series of values that the timeline plots, cut down to what a given width of screen can show."""

import enum
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from viewer.arrays import Floats, Ints, compute_in_blocks
from viewer.motion.motion import Motion
from viewer.rotation import euler
from viewer.rotation import quaternion as quat

_WRAP_OFFSET_RADIANS = 1e-9
"""Without this offset, an angle that rests on ±180° would flicker between the two with its rounding noise."""
_MAX_COLUMNS_PER_POINT = 4
_COLUMNS_PER_BIN = 2


class Quantity(enum.StrEnum):
    """What the timeline can plot. The values are stored in scene files."""

    ANGLES = "angles"
    """The continuous Euler angles."""
    WRAPPED = "wrapped"
    """The Euler angles, wrapped into ±180°."""
    QUATERNION = "quaternion"
    SPEED = "speed"
    ACCELERATION = "acceleration"
    ERROR = "error"
    """The angle to another motion."""


@dataclass(frozen=True)
class Series:
    """The points to plot for one quantity."""

    times: Floats
    values: Floats
    """(n, curves), in radians and seconds."""
    is_envelope: bool = False
    """Whether rows alternate between the least and the greatest value in each narrow bin of time."""


class Plotter:
    """The source of the plotted values of one quantity of one motion."""

    def __init__(self, motion: Motion, quantity: Quantity, other: Motion | None = None) -> None:
        """Prepare to plot. `other` is the motion from which `Quantity.ERROR` is measured."""
        self.motion = motion
        self.quantity = quantity
        self._other = other or motion
        self._is_angles = quantity in (Quantity.ANGLES, Quantity.WRAPPED)
        self._times = motion.ring_path[0] if self._is_angles else motion.samples.times
        if quantity is Quantity.ERROR:
            self._times = np.unique(np.clip(self._times, self._other.keys.start, self._other.keys.end))

    def _plotted_angles(self, angles: Floats) -> Floats:
        """Return Euler angles as they are plotted: wrapped into ±π for `Quantity.WRAPPED`, and otherwise unchanged."""
        if self.quantity is Quantity.WRAPPED:
            return euler.wrap(angles - _WRAP_OFFSET_RADIANS)
        return angles

    def _rate_magnitudes(self, i: Ints, s: Floats) -> Floats:
        """Return the angular speed or acceleration, whichever is plotted, at fractions s of segments i: (n, 1)."""
        curve = self.motion.curve
        derivative = curve.velocities if self.quantity is Quantity.SPEED else curve.accelerations
        return compute_in_blocks(lambda rows: quat.norm(derivative(i[rows], s[rows]))[:, None], len(s), 1)

    def _evaluate(self, times: Floats) -> Series:
        """Return the exact values of the quantity at `times`.

        A speed or acceleration can jump at a knot, so it gets two points there: on arriving, and on leaving.
        """
        curve = self.motion.curve
        if self._is_angles:
            _, angles = self.motion.evaluate(times)
            return Series(times, self._plotted_angles(angles))
        if self.quantity is Quantity.ERROR:
            return Series(times, quat.distance(curve(times), self._other.curve(times))[:, None])
        if self.quantity is Quantity.QUATERNION:
            return Series(times, curve(times))
        i, s = curve.locate(times)
        knot_rows = np.flatnonzero((s == 0) & (i > 0))
        values = self._rate_magnitudes(np.insert(i, knot_rows, i[knot_rows] - 1), np.insert(s, knot_rows, 1.0))
        return Series(np.insert(times, knot_rows, times[knot_rows]), values)

    def value_at(self, time: float) -> Floats:
        """Return the value of each plotted curve at one time. At a knot, it is the value on leaving."""
        values: Floats = self._evaluate(np.array([time])).values[-1]
        return values

    @cached_property
    def _sample_values(self) -> Floats:
        """The values of the quantity at every sample of the motion."""
        if self._is_angles:
            _, angles = self.motion.ring_path
            return self._plotted_angles(angles)
        if self.quantity is Quantity.QUATERNION:
            return self.motion.samples.poses
        if self.quantity is Quantity.ERROR:
            return self._evaluate(self._times).values
        return self._rate_magnitudes(*self.motion.curve.locate(self._times))

    def series_between(self, start: float, end: float, columns: int) -> Series:
        """Return the points to plot from time `start` to `end`, enough for a plot that is `columns` pixels wide.

        If there are more samples than columns, only the least and greatest value of every two columns are kept.
        """
        start, end = max(start, self._times[0]), min(end, self._times[-1])
        if start >= end:
            return self._evaluate(np.empty(0))
        first, last = np.searchsorted(self._times, [start, end])
        times = self._times[first : last + 1]
        if len(times) <= columns:
            min_points = columns // _MAX_COLUMNS_PER_POINT
            extra_times = np.linspace(start, end, min_points if len(times) < min_points else 2)
            return self._evaluate(np.union1d(np.clip(times, start, end), extra_times))

        bin_times = np.linspace(start, end, max(columns // _COLUMNS_PER_BIN, 1), endpoint=False)
        bin_rows = np.unique(np.searchsorted(times, bin_times))
        values = self._sample_values[first : last + 1]
        extremes = np.stack([np.minimum.reduceat(values, bin_rows), np.maximum.reduceat(values, bin_rows)], axis=1)
        return Series(np.repeat(times[bin_rows], 2), extremes.reshape(-1, values.shape[1]), is_envelope=True)
