"""Slow work on another thread, with progress and cancellation. Its result is applied in the frame loop."""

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
    """Raised inside a cancelled job's work when it next reports progress. `except Exception` does not catch it."""


class Job(Generic[T]):
    """A function that runs on its own thread, starting as soon as the job is made.

    `work` is called with a progress callback. `finish` is called with its result later, on the thread that asks for the
    result to be delivered. `title` labels the progress bar.
    """

    def __init__(self, title: str, work: Callable[[Progress], T], finish: Callable[[T], None]) -> None:
        self.title = title
        self.fraction_done = 0.0
        self._finish = finish
        self._is_cancelled = False
        # A list, because None may be a real result.
        self._results: list[T] = []
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def _report_progress(self, fraction: float) -> None:
        """Record the fraction of the work that is done, or raise `Cancelled` if the job has been cancelled."""
        if self._is_cancelled:
            raise Cancelled
        self.fraction_done = fraction

    def _run(self, work: Callable[[Progress], T]) -> None:
        """Run the work on the job's thread, and keep its result or its exception."""
        if sys.platform == "linux":
            # On Linux each thread has its own priority, and a software renderer needs the cores first.
            with contextlib.suppress(OSError):
                os.nice(_NICENESS)
        try:
            self._results.append(work(self._report_progress))
        except Cancelled:
            return
        except MemoryError:
            self._error = InputError("job-out-of-memory", "{message}", message=NO_MEMORY)
        except Exception as error:
            self._error = error

    def cancel(self) -> None:
        """Make the work stop when it next reports progress, and discard any result."""
        self._is_cancelled = True

    def wait(self, seconds: float | None = None) -> bool:
        """Wait up to `seconds` for the work to end, or without limit if that is None. Return whether it has ended."""
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def deliver_result(self) -> None:
        """Pass the result to `finish`, or raise the exception that the work raised. A cancelled job does neither.

        Call this only once the work has ended.
        """
        if self._is_cancelled:
            return
        if self._error is not None:
            raise self._error
        self._finish(self._results[0])
