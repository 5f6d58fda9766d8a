"""Time series, and sampling many of them at once, so that a frame of a whole character costs a few array operations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats

_PADDING_SECONDS = 1
"""The room left between one series and the next on a batch's shared time axis."""
_MIN_INTERVAL_SECONDS = 1e-12


class TimeSeries(NamedTuple):
    """(n, width) values at (n,) times that never decrease, dense enough to be interpolated linearly."""

    times: Floats
    values: Floats


class SeriesBatch:
    """Many time series with values of one width, which are all sampled in one call.

    The series are laid end to end on one time axis, where a single binary search finds the position in every one.
    """

    def __init__(self, all_series: Sequence[TimeSeries], width: int) -> None:
        self._starts = np.array([series.times[0] for series in all_series])
        self._ends = np.array([series.times[-1] for series in all_series])
        lengths = self._ends - self._starts + _PADDING_SECONDS
        self._shifts = np.cumsum(lengths) - lengths - self._starts
        self._last_rows = np.cumsum([len(series.times) for series in all_series], dtype=np.intp) - 1
        shifted_times = [series.times + shift for series, shift in zip(all_series, self._shifts, strict=True)]
        # The empty arrays let a batch hold no series at all.
        self._times = np.concatenate([np.empty(0), *shifted_times])
        self._values = np.concatenate([np.empty((0, width)), *(series.values for series in all_series)])

    def bracket(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the samples on each side of each time, in every series, and the fraction of the way between them.

        The shapes are (..., series, width) for the values before and after, and (..., series) for the fractions.
        Times are clamped to each series' own range.
        """
        shifted = np.minimum(np.maximum(times[..., None], self._starts), self._ends) + self._shifts
        before = np.searchsorted(self._times, shifted, "right") - 1
        after = np.minimum(before + 1, self._last_rows)
        intervals = np.maximum(self._times[after] - self._times[before], _MIN_INTERVAL_SECONDS)
        return self._values[before], self._values[after], (shifted - self._times[before]) / intervals

    def interpolate(self, times: Floats) -> Floats:
        """Return the (..., series, width) values of every series at these times, by linear interpolation."""
        before, after, fractions = self.bracket(times)
        return before + fractions[..., None] * (after - before)
