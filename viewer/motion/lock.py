"""How near a motion comes to gimbal lock, between its keys as well as at them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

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
_SAME = 1e-12


@dataclass(frozen=True)
class Approach:
    distance: float
    time: float


def _distances(samples: Samples, order: Order) -> Floats:
    return in_blocks(lambda part: gimbal.lock_distance(samples.poses[part], order), len(samples.poses))


def _dips(samples: Samples, distances: Floats, below: float) -> Ints:
    """The intervals that may get nearer lock than `below`. The distance changes no faster than the body turns."""
    return np.flatnonzero((distances[:-1] + distances[1:]) / 2 - samples.steps <= below)


def _least_of_each(values: Floats, owners: Ints, count: int) -> Floats:
    least = np.full(count, np.inf)
    np.minimum.at(least, owners, values)
    return least


@dataclass(frozen=True)
class _Intervals:
    """Intervals between samples, each for one of some orders: an array call costs much the same for many as for one."""

    samples: Samples
    orders: Sequence[Order]
    starts: Ints
    owners: Ints
    """The order of each."""

    def __getitem__(self, rows: Ints | slice) -> "_Intervals":
        return replace(self, starts=self.starts[rows], owners=self.owners[rows])

    def _passing(self) -> Floats:
        outer, _, inner = quat.BASIS[np.array([order.ring_axes for order in self.orders])[self.owners].T]
        a, b = quat.rotate(self.samples.poses[np.stack([self.starts, self.starts + 1])], inner)
        first, last, cosine = quat.dot(a, outer), quat.dot(b, outer), quat.dot(a, b)
        # The inner axle's height along the outer is rising as it leaves a, and falling as it comes to b.
        passes = ((last - cosine * first) * first > 0) & ((cosine * last - first) * last < 0)
        tilt = np.abs(quat.dot(quat.unit(quat.cross(a, b)), outer))
        return np.where(passes, np.arcsin(np.minimum(tilt, 1)), np.inf)

    def passing(self) -> Floats:
        """How near lock each comes between its ends if the inner axle follows a great circle, or else infinity."""
        return in_blocks(lambda part: self[part]._passing(), len(self.starts))

    def zoomed(self, curve: Curve, every: bool) -> tuple[Floats, Floats, Ints]:
        """The time, the value and the owner of the least distance within each.

        Unless `every` one is wanted, an interval is given up as soon as it cannot hold its order's least.
        """
        planes, owners = np.array([gimbal.lock_planes(order) for order in self.orders]), self.owners
        low, high = self.samples.times[self.starts], self.samples.times[self.starts + 1]
        turned = self.samples.steps[self.starts]
        for _ in range(_ZOOMS):
            times = low[:, None] + (high - low)[:, None] * _GRID
            distances = gimbal.distance_from_planes(curve(times), planes[owners])
            best, found, turned = distances.argmin(axis=1), distances.min(axis=1), turned / 8
            least = _least_of_each(found, owners, len(planes))
            rows = np.flatnonzero((found - turned <= least[owners] + _SAME) | every)
            best, found, owners, turned = best[rows], found[rows], owners[rows], turned[rows]
            low, high = times[rows, np.maximum(best - 1, 0)], times[rows, np.minimum(best + 1, len(_GRID) - 1)]
        return times[rows, best], found, owners


def closest_in(curve: Curve, samples: Samples, orders: Sequence[Order]) -> list[Approach]:
    """Each order's closest approach; of equal ones, the first."""
    sampled, starts, ends = [], [], []
    for order in orders:
        distances = _distances(samples, order)
        least = float(distances.min())
        sampled.append(Approach(least, float(samples.times[(distances <= least + _SAME).argmax()])))
        starts.append(i := _dips(samples, distances, least))
        ends.append(np.minimum(distances[i], distances[i + 1]))
    owners = np.repeat(np.arange(len(orders)), [len(i) for i in starts])
    dips = _Intervals(samples, orders, np.concatenate(starts), owners)
    estimates = np.minimum(dips.passing(), np.concatenate(ends))
    hopes = estimates - samples.steps[dips.starts] / 2
    rows = np.flatnonzero(hopes <= _least_of_each(estimates, owners, len(orders))[owners])
    rows = rows[np.lexsort((estimates[rows], owners[rows]))]
    ranks = np.arange(len(rows)) - np.searchsorted(owners[rows], owners[rows])
    found = [[approach] for approach in sampled]
    for time, distance, owner in zip(*dips[rows[ranks < _CANDIDATES]].zoomed(curve, every=False), strict=True):
        found[owner].append(Approach(float(distance), float(time)))
    return [_first_least(approaches) for approaches in found]


def _first_least(approaches: list[Approach]) -> Approach:
    least = min(one.distance for one in approaches)
    return Approach(least, min(one.time for one in approaches if one.distance <= least + _SAME))


class LockSearch:
    """Where one curve is near lock in one order."""

    def __init__(self, curve: Curve, samples: Samples, order: Order) -> None:
        self.curve, self.samples, self.order = curve, samples, order
        self.distances = _distances(samples, order)

    def _at(self, times: Floats) -> Floats:
        return gimbal.lock_distance(self.curve(times), self.order)

    def passes(self, within: float) -> Floats:
        """The times of the closest approaches that fall between samples and come nearer than `within`."""
        starts = _dips(self.samples, self.distances, within)
        dips = _Intervals(self.samples, [self.order], starts, np.zeros_like(starts))
        estimates, ends = dips.passing(), np.minimum(self.distances[starts], self.distances[starts + 1])
        between = np.flatnonzero((estimates < ends) & (estimates < within + 1e-3))
        # Passes that the samples alone would miss altogether come first.
        ranked = between[np.lexsort((estimates[between], ends[between] <= within))]
        return dips[ranked[:_MOST_PASSES]].zoomed(self.curve, every=True)[0] if len(ranked) else np.empty(0)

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
