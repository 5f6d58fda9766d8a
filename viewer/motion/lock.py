"""How near a motion comes to gimbal lock, between its keys as well as at them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from viewer.arrays import Floats, Ints, in_blocks
from viewer.motion.curve import Curve
from viewer.motion.sampling import Samples
from viewer.rotation import gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

_CANDIDATES = 48
_GRID = np.linspace(0, 1, 17)
_ZOOMS = 7
"""Each zoom narrows a search eightfold."""
_MOST_PASSES = 2000


@dataclass(frozen=True)
class Approach:
    distance: float
    time: float


def _zoomed(curve: Curve, samples: Samples, wanted: Sequence[tuple[Order, Ints]]) -> list[tuple[Floats, Floats]]:
    """For each order, the time and value of the least distance within each of its intervals."""
    intervals, edges = np.concatenate([part for _, part in wanted]), np.cumsum([0] + [len(part) for _, part in wanted])
    low, high, rows = samples.times[intervals], samples.times[intervals + 1], np.arange(len(intervals))
    parts = [slice(*ends) for ends in pairwise(edges.tolist())]
    for _ in range(_ZOOMS):
        poses = curve(times := low[:, None] + (high - low)[:, None] * _GRID)
        distances = np.concatenate(
            [gimbal.lock_distance(poses[part], order) for part, (order, _) in zip(parts, wanted, strict=True)]
        )
        best = distances.argmin(axis=1)
        low, high = (times[rows, np.maximum(best - 1, 0)], times[rows, np.minimum(best + 1, len(_GRID) - 1)])
    return [(times[rows, best][part], distances[rows, best][part]) for part in parts]


def closest_in(curve: Curve, samples: Samples, orders: Sequence[Order]) -> list[Approach]:
    """All at once, since a call of the curve costs much the same for few times as for many."""
    searches = [LockSearch(curve, samples, order) for order in orders]
    found = _zoomed(curve, samples, [(search.order, search.candidates()) for search in searches])
    return [search.least(*part) for search, part in zip(searches, found, strict=True)]


class LockSearch:
    """One order's distance from lock along one curve."""

    def __init__(self, curve: Curve, samples: Samples, order: Order) -> None:
        self.curve, self.samples, self.order = curve, samples, order
        poses = samples.poses
        self.distances = in_blocks(lambda part: gimbal.lock_distance(poses[part], order), len(poses))

    def _at(self, times: Floats) -> Floats:
        return gimbal.lock_distance(self.curve(times), self.order)

    def _dips(self, below: float) -> tuple[Ints, Floats]:
        """The intervals between samples that may get nearer lock than `below`, and an estimate for each.

        The distance changes no faster than the body turns, which rules most out. For the rest, the
        inner axle is taken to move along a great circle.
        """
        d, poses = self.distances, self.samples.poses
        i = np.flatnonzero((d[:-1] + d[1:]) / 2 - self.samples.steps <= below)
        if not len(i):
            return i, d[i]
        outer, _, inner = self.order.ring_axes
        a, b = quat.rotate(poses[i], quat.BASIS[inner]), quat.rotate(poses[i + 1], quat.BASIS[inner])
        normal = quat.unit(quat.cross(a, b))
        passes = quat.cross(normal, a)[:, outer] * a[:, outer] > 0
        passes &= quat.cross(normal, b)[:, outer] * b[:, outer] < 0
        ends = np.minimum(d[i], d[i + 1])
        return i, np.where(passes, np.minimum(np.arcsin(np.minimum(np.abs(normal[:, outer]), 1)), ends), ends)

    def _zoom(self, intervals: Ints) -> tuple[Floats, Floats]:
        return _zoomed(self.curve, self.samples, [(self.order, intervals)])[0]

    def candidates(self) -> Ints:
        """The intervals that may hold the closest approach."""
        intervals, estimates = self._dips(float(self.distances.min()))
        best = np.argsort(estimates, kind="stable")[:_CANDIDATES]
        found: Ints = intervals[
            best[estimates[best] - self.samples.steps[intervals[best]] / 2 <= estimates.min(initial=np.inf)]
        ]
        return found

    def least(self, times: Floats, distances: Floats) -> Approach:
        """Of these and the samples; of equal ones, the first."""
        least = min(float(distances.min(initial=np.inf)), float(self.distances.min()))
        pairs = (times, distances), (self.samples.times, self.distances)
        return Approach(least, min(float(at[far <= least + 1e-12].min(initial=np.inf)) for at, far in pairs))

    def closest(self) -> Approach:
        return self.least(*self._zoom(self.candidates()))

    def passes(self, within: float) -> Floats:
        """The times of the closest approaches that fall between samples and come nearer than `within`."""
        intervals, estimates = self._dips(within)
        ends = np.minimum(self.distances[intervals], self.distances[intervals + 1])
        between = (estimates < ends) & (estimates < within + 1e-3)
        # Passes that the samples alone would miss altogether come first.
        ranked = np.lexsort((estimates[between], ends[between] <= within))
        return self._zoom(intervals[between][ranked[:_MOST_PASSES]])[0] if between.any() else np.empty(0)

    def spans(self, within: float, exact: bool = True) -> Floats:
        """(n, 2): the start and end of each stretch of time spent within this distance of lock."""
        extra = self.passes(within) if exact else np.empty(0)
        places = np.searchsorted(self.samples.times, extra)
        times = np.insert(self.samples.times, places, extra)
        inside = np.insert(self.distances, places, self._at(extra)) <= within + 1e-9
        crossings = np.flatnonzero(inside[:-1] != inside[1:])
        low, high, rows = times[crossings], times[crossings + 1], np.arange(len(crossings))
        for _ in range(4 if exact and len(crossings) else 0):
            grid = low[:, None] + (high - low)[:, None] * _GRID
            crossed = (self._at(grid[:, 1:-1]) <= within + 1e-9) != inside[crossings, None]
            first = np.column_stack([crossed, np.ones(len(grid), dtype=bool)]).argmax(axis=1)
            low, high = grid[rows, first], grid[rows, first + 1]
        return np.concatenate([times[:1][inside[:1]], (low + high) / 2, times[-1:][inside[-1:]]]).reshape(-1, 2)
