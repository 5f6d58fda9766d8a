"""Derived values that are too slow to work out within a frame."""

from collections.abc import Callable
from typing import Generic, TypeVar

from viewer.progress import Progress
from viewer.state.work.jobs import Job

T = TypeVar("T")


class Background(Generic[T]):
    """Like `Memo`, but the work runs on a thread and the last result stands until it is done."""

    def __init__(self) -> None:
        self.value: T | None = None
        self.is_current = False
        self._inputs: tuple[object, ...] | None = None
        self._job: Job[T] | None = None

    def _finish(self, value: T) -> None:
        self.value = value

    def update(self, inputs: tuple[object, ...], work: Callable[[Progress], T], may_start: bool = True) -> None:
        if self._job and inputs != self._inputs:
            self._job.cancel()
            self._inputs = None
        if self._job and self._job.wait(0.005):
            job, self._job = self._job, None
            job.deliver()
        if not self._job and inputs != self._inputs and may_start:
            self._inputs, self._job = inputs, Job("", work, self._finish)
        self.is_current = not self._job and inputs == self._inputs
