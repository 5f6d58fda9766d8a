"""Knots, which are what a method interpolates: the keys, prepared once so that every method treats them alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from viewer.arrays import Floats, Ints
from viewer.motion.keys.keyframes import EASE_IN, EASE_OUT
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER, Order

Segments = Callable[[Ints, Floats], Floats]
"""A piecewise curve: a function that returns the values at fractions s of segments i.

It must continue smoothly a little outside 0 ≤ s ≤ 1, since derivatives are taken by central differences.
"""

_MAX_SPEED_RATIO = 40.0
"""Beside a segment that is more than this many times slower, a spline slows towards rest."""
_NEGLIGIBLE_SPEED_FRACTION = 1e-5
"""A speed that is this fraction of its neighbour's is rounding, and counts as zero."""


@dataclass(frozen=True)
class Knots:
    """Two or more poses at increasing times. The quaternions' signs already choose which way each segment turns."""

    times: Floats
    quaternions: Floats
    angles: Floats | None = None
    """(n, 3) Euler angles in `order`, for the methods that interpolate those."""
    order: Order = DEFAULT_ORDER
    tangents: Floats | None = None
    """(n, 2, 4) glTF in and out tangents."""
    shapes: NDArray[np.int8] | None = None
    """(n,) the easing bits that the method itself must apply, through its tangents."""
    slopes: Floats | None = None
    """(n, channels, 2) the F-curves' slopes into and out of each knot, with NaN where automatic."""
    lengths: Floats | None = None
    """(n,) the length of the four components that quaternion F-curves pass through. None means 1."""

    @cached_property
    def durations(self) -> Floats:
        """The duration of each segment."""
        return np.diff(self.times)

    @cached_property
    def rotvecs(self) -> Floats:
        """The rotation vector of each segment. It is the same in the body frames of both its knots."""
        return quat.to_rotvec(quat.relative(self.quaternions[:-1], self.quaternions[1:]))

    @cached_property
    def speeds(self) -> Floats:
        """The mean angular speed of each segment."""
        return quat.norm(self.rotvecs) / self.durations

    @cached_property
    def velocity_scales(self) -> Floats:
        """The fraction of its natural velocity that a spline keeps at each knot: 0 beside a hold, and normally 1.

        It falls steadily as a segment slows towards a hold, so that the curve depends continuously on its keys.
        """
        slower = np.minimum(self.speeds[:-1], self.speeds[1:])
        faster = np.maximum(self.speeds[:-1], self.speeds[1:])
        speed_fraction = slower / np.maximum(faster, quat.TINY) - _NEGLIGIBLE_SPEED_FRACTION
        inner_scales = np.clip(_MAX_SPEED_RATIO * speed_fraction, 0, 1)
        return np.pad(inner_scales, 1, constant_values=1.0)

    @cached_property
    def ease_out_scales(self) -> Floats:
        """The factor on each segment's starting tangent: 0 if it eases out of its first knot, and otherwise 1."""
        if self.shapes is None:
            return np.ones(len(self.durations))
        return np.where(self.shapes[:-1] & EASE_OUT, 0.0, 1.0)

    @cached_property
    def ease_in_scales(self) -> Floats:
        """The factor on each segment's ending tangent: 0 if it eases into its last knot, and otherwise 1."""
        if self.shapes is None:
            return np.ones(len(self.durations))
        return np.where(self.shapes[1:] & EASE_IN, 0.0, 1.0)

    def with_loop_padding(self, padding: int) -> "Knots":
        """Return the knots extended by `padding` knots at each end, taken from the laps before and after.

        Each lap starts where the last one ended, in time, pose, sign and Euler angles.
        """
        segment_count = len(self.times) - 1
        laps, source = np.divmod(np.arange(-padding, segment_count + 1 + padding), segment_count)
        # The last knot stays itself, and does not become the first knot of the next lap.
        laps[padding + segment_count] = 0
        source[padding + segment_count] = segment_count

        first, last = self.quaternions[0], self.quaternions[-1]
        lap_sign = 1.0 if first @ last > 0 else -1.0
        lap_rotvec = quat.to_rotvec(lap_sign * quat.multiply(last, quat.conjugate(first)))
        signs = lap_sign ** np.abs(laps)
        poses = quat.multiply(quat.from_rotvec(laps[:, None] * lap_rotvec), self.quaternions[source]) * signs[:, None]

        angles = shapes = slopes = lengths = None
        if self.angles is not None:
            angles = self.angles[source] + laps[:, None] * (self.angles[-1] - self.angles[0])
        if self.shapes is not None:
            # The first and last knots are the same point of the loop, so they share their easing.
            seam_shapes = self.shapes.copy()
            seam_shapes[[0, -1]] = (self.shapes[0] & EASE_OUT) | (self.shapes[-1] & EASE_IN)
            shapes = seam_shapes[source]
        if self.slopes is not None:
            slopes = self.slopes[source]
            if self.angles is None:
                slopes = slopes * signs[:, None, None]
        if self.lengths is not None:
            lengths = self.lengths[source]
        times = self.times[source] + laps * (self.times[-1] - self.times[0])
        return replace(
            self, times=times, quaternions=poses, angles=angles, shapes=shapes, slopes=slopes, lengths=lengths
        )


class SegmentTable:
    """Terms that are worked out once for each segment, stored by column so that looking them up is quick."""

    def __init__(self, *terms: Floats) -> None:
        """Store the terms, each of which is an array with one row for each segment."""
        self._columns = [np.ascontiguousarray(term.T) for term in terms]

    def __getitem__(self, segments: Ints) -> list[Floats]:
        """Return a new array for each term, with its rows for these segments."""
        return [column.take(segments, axis=-1, mode="clip").T for column in self._columns]
