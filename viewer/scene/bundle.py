"""Many series looked up at once, so that a frame of a whole character costs a few array operations."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats


class Series(NamedTuple):
    """Values at times that never fall, close enough to be joined by straight lines."""

    times: Floats
    values: Floats


class Bundle:
    """The series are laid end to end on one axis, where a single search finds every one's place."""

    def __init__(self, series: Sequence[Series], width: int) -> None:
        self._starts, self._ends = (np.array([one.times[end] for one in series]) for end in (0, -1))
        lengths = self._ends - self._starts + 1
        self._shifts = np.cumsum(lengths) - lengths - self._starts
        self._lasts = np.cumsum([len(one.times) for one in series], dtype=np.intp) - 1
        self._times = np.concatenate(
            [[], *(one.times + shift for one, shift in zip(series, self._shifts, strict=True))]
        )
        self._values = np.concatenate([np.empty((0, width)), *(one.values for one in series)])

    def around(self, times: Floats) -> tuple[Floats, Floats, Floats]:
        """For each time and series: the values before and after, and the share of the way between them."""
        places = np.minimum(np.maximum(times[..., None], self._starts), self._ends) + self._shifts
        before = np.searchsorted(self._times, places, "right") - 1
        after = np.minimum(before + 1, self._lasts)
        share = (places - self._times[before]) / np.maximum(self._times[after] - self._times[before], 1e-12)
        return self._values[before], self._values[after], share

    def at(self, times: Floats) -> Floats:
        before, after, share = self.around(times)
        return before + share[..., None] * (after - before)
