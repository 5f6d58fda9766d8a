"""Finding how near a motion comes to gimbal lock, and when, between its samples as well as at them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from viewer.arrays import Bools, Floats, Ints, compute_in_blocks
from viewer.motion.analysis.sampling import Samples
from viewer.motion.curve import Curve
from viewer.rotation import gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order

_MAX_CANDIDATES_PER_ORDER = 48
_MAX_PASSES = 2000
_GRID_FRACTIONS = np.linspace(0, 1, 17)
"""Where each round of a search samples its interval."""
_CLOSEST_SEARCH_ROUNDS = 7
_NARROWING_PER_ROUND = 8
"""A search for a minimum keeps 2 of the grid's 16 steps in each round."""
_CROSSING_SEARCH_ROUNDS = 4
_TIE_RADIANS = 1e-12
_ESTIMATE_MARGIN_RADIANS = 1e-3


@dataclass(frozen=True)
class Approach:
    """An extreme of an angle along a motion, such as the least distance from gimbal lock, and when it happens."""

    distance: float
    """In radians."""
    time: float


def _lock_distances(samples: Samples, order: Order) -> Floats:
    """Return each sample's distance from gimbal lock."""
    return compute_in_blocks(lambda rows: gimbal.lock_distance(samples.poses[rows], order), len(samples.poses))


def _candidate_rows(samples: Samples, distances: Floats, max_distance: float) -> Ints:
    """Return the rows of the samples after which the motion may come within `max_distance` of lock before the next.

    The bound holds because the distance from lock changes no faster than the body turns.
    """
    return np.flatnonzero((distances[:-1] + distances[1:]) / 2 - samples.step_angles <= max_distance)


def _minimum_per_group(values: Floats, groups: Ints, group_count: int) -> Floats:
    """Return the smallest value in each group, given each value's group index. An empty group gives infinity."""
    minima = np.full(group_count, np.inf)
    np.minimum.at(minima, groups, values)
    return minima


@dataclass(frozen=True)
class _Intervals:
    """Intervals between consecutive samples, each to be searched for lock in one of several Euler orders.

    The orders are searched together because an array call costs much the same for many intervals as for one.
    """

    samples: Samples
    orders: Sequence[Order]
    start_rows: Ints
    """The sample at which each interval starts."""
    order_indices: Ints
    """The index in `orders` of each interval's order."""

    def __getitem__(self, rows: Ints | slice) -> "_Intervals":
        """Return the intervals picked by a slice or an array of indices."""
        return replace(self, start_rows=self.start_rows[rows], order_indices=self.order_indices[rows])

    def estimated_minima(self) -> Floats:
        """Estimate the least distance from lock strictly inside each interval. It is infinity if an end is nearer.

        The estimate takes the inner axle to follow a great circle between the two samples.
        """
        return compute_in_blocks(lambda rows: self[rows]._estimate_block(), len(self.start_rows))

    def _estimate_block(self) -> Floats:
        """Estimate the least lock distance strictly inside each interval, all at once: infinity if an end is nearer."""
        ring_axes = np.array([order.ring_axes for order in self.orders])[self.order_indices]
        outer, _, inner = quat.BASIS[ring_axes.T]
        # a and b are the inner axle at the two ends, and their heights are measured along the outer axle.
        a, b = quat.rotate(self.samples.poses[np.stack([self.start_rows, self.start_rows + 1])], inner)
        height_a, height_b = quat.dot(a, outer), quat.dot(b, outer)
        cosine = quat.dot(a, b)
        rises_from_a = (height_b - cosine * height_a) * height_a > 0
        falls_to_b = (cosine * height_b - height_a) * height_b < 0
        sine_of_distance = np.abs(quat.dot(quat.unit(quat.cross(a, b)), outer))
        return np.where(rises_from_a & falls_to_b, np.arcsin(np.minimum(sine_of_distance, 1)), np.inf)

    def search_minima(self, curve: Curve, keep_all: bool) -> tuple[Floats, Floats, Ints]:
        """Find the least distance from lock within each interval, by sampling the curve on ever finer grids.

        Return the times, the distances and the order indices. Unless `keep_all` is true, an interval is dropped as
        soon as it cannot hold the least distance of its order.
        """
        planes = np.array([gimbal.lock_planes(order) for order in self.orders])
        order_indices = self.order_indices
        low, high = self.samples.times[self.start_rows], self.samples.times[self.start_rows + 1]
        uncertainty = self.samples.step_angles[self.start_rows]
        for _ in range(_CLOSEST_SEARCH_ROUNDS):
            grid_times = low[:, None] + (high - low)[:, None] * _GRID_FRACTIONS
            distances = gimbal.lock_distance_from_planes(curve(grid_times), planes[order_indices])
            minima = distances.min(axis=1)
            uncertainty = uncertainty / _NARROWING_PER_ROUND
            order_minima = _minimum_per_group(minima, order_indices, len(planes))
            may_be_least = minima - uncertainty <= order_minima[order_indices] + _TIE_RADIANS

            rows = np.flatnonzero(may_be_least | keep_all)
            best_columns = distances.argmin(axis=1)[rows]
            order_indices = order_indices[rows]
            uncertainty = uncertainty[rows]
            low = grid_times[rows, np.maximum(best_columns - 1, 0)]
            high = grid_times[rows, np.minimum(best_columns + 1, len(_GRID_FRACTIONS) - 1)]
        return grid_times[rows, best_columns], minima[rows], order_indices


def _most_promising(intervals: _Intervals, end_distances: Floats) -> _Intervals:
    """Return the few intervals of each order that are most likely to hold its closest approach to lock.

    `end_distances` holds the smaller of the lock distances at the two ends of each interval.
    """
    order_indices = intervals.order_indices
    estimates = np.minimum(intervals.estimated_minima(), end_distances)
    lower_bounds = estimates - intervals.samples.step_angles[intervals.start_rows] / 2
    best_estimates = _minimum_per_group(estimates, order_indices, len(intervals.orders))
    rows = np.flatnonzero(lower_bounds <= best_estimates[order_indices])
    rows = rows[np.lexsort((estimates[rows], order_indices[rows]))]
    rank_in_order = np.arange(len(rows)) - np.searchsorted(order_indices[rows], order_indices[rows])
    return intervals[rows[rank_in_order < _MAX_CANDIDATES_PER_ORDER]]


def _earliest_closest(approaches: list[Approach]) -> Approach:
    """Return the smallest distance among the approaches, with the earliest time of those that tie for it."""
    distance = min(approach.distance for approach in approaches)
    time = min(approach.time for approach in approaches if approach.distance <= distance + _TIE_RADIANS)
    return Approach(distance, time)


def closest_approaches(curve: Curve, samples: Samples, orders: Sequence[Order]) -> list[Approach]:
    """Return the curve's closest approach to gimbal lock in each order. Of equally close ones, it is the earliest."""
    approaches_by_order = []
    start_rows = []
    end_distances = []
    for order in orders:
        distances = _lock_distances(samples, order)
        min_distance = float(distances.min())
        closest_row = (distances <= min_distance + _TIE_RADIANS).argmax()
        approaches_by_order.append([Approach(min_distance, float(samples.times[closest_row]))])
        rows = _candidate_rows(samples, distances, min_distance)
        start_rows.append(rows)
        end_distances.append(np.minimum(distances[rows], distances[rows + 1]))

    order_indices = np.repeat(np.arange(len(orders)), [len(rows) for rows in start_rows])
    intervals = _Intervals(samples, orders, np.concatenate(start_rows), order_indices)
    minima = _most_promising(intervals, np.concatenate(end_distances)).search_minima(curve, keep_all=False)
    for time, distance, order_index in zip(*minima, strict=True):
        approaches_by_order[order_index].append(Approach(float(distance), float(time)))
    return [_earliest_closest(approaches) for approaches in approaches_by_order]


class LockSearch:
    """A search for the times at which one curve is near gimbal lock in one Euler order."""

    def __init__(self, curve: Curve, samples: Samples, order: Order) -> None:
        self._curve = curve
        self._samples = samples
        self._order = order
        self._sample_distances = _lock_distances(samples, order)

    def _distances_at(self, times: Floats) -> Floats:
        """Return the curve's distance from gimbal lock at each time."""
        return gimbal.lock_distance(self._curve(times), self._order)

    def pass_times(self, max_distance: float) -> Floats:
        """Return the times of the close passes to lock that fall between samples and come within about `max_distance`.

        The times are not sorted, and at most 2,000 are returned. `max_distance` is in radians.
        """
        distances = self._sample_distances
        start_rows = _candidate_rows(self._samples, distances, max_distance)
        intervals = _Intervals(self._samples, [self._order], start_rows, np.zeros_like(start_rows))
        estimates = intervals.estimated_minima()
        end_distances = np.minimum(distances[start_rows], distances[start_rows + 1])
        rows = np.flatnonzero((estimates < end_distances) & (estimates < max_distance + _ESTIMATE_MARGIN_RADIANS))
        if not len(rows):
            return np.empty(0)
        # Passes that the samples alone would miss altogether come first.
        is_seen_by_samples = end_distances[rows] <= max_distance
        rows = rows[np.lexsort((estimates[rows], is_seen_by_samples))]
        times, _, _ = intervals[rows[:_MAX_PASSES]].search_minima(self._curve, keep_all=True)
        return times

    def _narrow_crossings(
        self, low: Floats, high: Floats, starts_inside: Bools, threshold: float
    ) -> tuple[Floats, Floats]:
        """Narrow each time interval from `low` to `high` around where the lock distance first crosses `threshold`.

        `starts_inside` says whether the distance is within the threshold at `low`. Return the new `low` and `high`.
        """
        rows = np.arange(len(low))
        for _ in range(_CROSSING_SEARCH_ROUNDS):
            grid_times = low[:, None] + (high - low)[:, None] * _GRID_FRACTIONS
            has_crossed = (self._distances_at(grid_times[:, 1:-1]) <= threshold) != starts_inside[:, None]
            # The curve is known to have crossed by the end of the grid.
            columns = np.column_stack([has_crossed, np.ones(len(rows), dtype=bool)]).argmax(axis=1)
            low, high = grid_times[rows, columns], grid_times[rows, columns + 1]
        return low, high

    def intervals_within(self, max_distance: float, exact: bool = True) -> Floats:
        """Return the start and end times, shape (n, 2), of the intervals spent within `max_distance` of lock.

        Unless `exact` is true, only the samples are used, and nothing is searched between them.
        """
        threshold = max_distance + gimbal.THRESHOLD_TOLERANCE_RADIANS
        pass_times = self.pass_times(max_distance) if exact else np.empty(0)
        positions = np.searchsorted(self._samples.times, pass_times)
        times = np.insert(self._samples.times, positions, pass_times)
        is_inside = np.insert(self._sample_distances, positions, self._distances_at(pass_times)) <= threshold

        crossing_rows = np.flatnonzero(is_inside[:-1] != is_inside[1:])
        low, high = times[crossing_rows], times[crossing_rows + 1]
        if exact and len(crossing_rows):
            low, high = self._narrow_crossings(low, high, is_inside[crossing_rows], threshold)
        bounds = (low + high) / 2
        if is_inside[0]:
            bounds = np.append(times[0], bounds)
        if is_inside[-1]:
            bounds = np.append(bounds, times[-1])
        return bounds.reshape(-1, 2)
