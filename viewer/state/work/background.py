"""A cache for a derived value that is too slow to compute within a frame."""

from collections.abc import Callable
from typing import Generic, TypeVar

from viewer.progress import Progress
from viewer.state.work.jobs import Job

T = TypeVar("T")

_MAX_WAIT_SECONDS = 0.005
"""How long a frame waits for a running job, so that quick work does not show a stale value for longer than needed."""


class BackgroundMemo(Generic[T]):
    """A cached value that is recomputed on a thread when its inputs change.

    `value` is the latest result, or None before the first. It stays available while the next one is computed.
    `is_current` says whether `value` belongs to the inputs of the last `update`.
    """

    def __init__(self) -> None:
        self.value: T | None = None
        self.is_current = False
        self._inputs: tuple[object, ...] | None = None
        self._job: Job[T] | None = None

    def _store_value(self, value: T) -> None:
        self.value = value

    def update(self, inputs: tuple[object, ...], work: Callable[[Progress], T], may_start: bool = True) -> None:
        """Collect a finished result, and start `work` on a thread if `inputs` have changed. Call this every frame.

        Work for older inputs is cancelled. While `may_start` is false, as during a drag, no new work is started.
        """
        if self._job and inputs != self._inputs:
            self._job.cancel()
            self._inputs = None
        if self._job and self._job.wait(_MAX_WAIT_SECONDS):
            # The job is forgotten first, because delivering its result may raise.
            finished_job = self._job
            self._job = None
            finished_job.deliver_result()
        if not self._job and inputs != self._inputs and may_start:
            self._inputs = inputs
            self._job = Job("", work, self._store_value)
        self.is_current = not self._job and inputs == self._inputs
