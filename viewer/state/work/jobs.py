"""Slow work on another thread, with progress and cancel. Its result is applied in the frame loop."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from viewer.errors import NO_MEMORY, InputError
from viewer.progress import Progress

T = TypeVar("T")
_NICENESS = 5


class Cancelled(BaseException):
    """Raised inside the work, at its next report of progress. It is no fault, so no handler of faults takes it."""


class Job(Generic[T]):
    def __init__(self, title: str, work: Callable[[Progress], T], finish: Callable[[T], None]) -> None:
        self.title = title
        self.fraction = 0.0
        self._finish = finish
        self._cancelled = False
        self._results: list[T] = []
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def _report(self, fraction: float) -> None:
        if self._cancelled:
            raise Cancelled
        self.fraction = fraction

    def _run(self, work: Callable[[Progress], T]) -> None:
        if sys.platform == "linux":
            # There each thread has its own priority, and a software renderer needs the cores first.
            with contextlib.suppress(OSError):
                os.nice(_NICENESS)
        try:
            self._results.append(work(self._report))
        except Cancelled:
            return
        except MemoryError:
            self._error = InputError(NO_MEMORY)
        except Exception as error:
            self._error = error

    def cancel(self) -> None:
        self._cancelled = True

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the work has ended."""
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def deliver(self) -> None:
        """Once it has ended: apply the result, or raise what the work raised."""
        if self._cancelled:
            return
        if self._error is not None:
            raise self._error
        self._finish(self._results[0])
