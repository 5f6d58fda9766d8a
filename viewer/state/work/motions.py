"""The selected track's motion. That of a long log is worked out off the frame loop, while a sketch stands in."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from time import sleep

import numpy as np

from viewer.motion.keys import Keys
from viewer.motion.loops import Loop
from viewer.motion.methods import Method
from viewer.motion.motion import Motion
from viewer.progress import Progress
from viewer.rotation.euler import Order
from viewer.state.work.jobs import Job
from viewer.state.work.memo import Memo

Inputs = tuple[Keys, Method, Order, Loop | None, bool]

_LONG = 30_000
_SKETCHED, _NEAR = 1500, 300
_BREATH = 0.1


def analysed(motion: Motion, progress: Progress) -> Motion:
    """With all that a frame will ask of it."""
    for done, part in enumerate(("samples", "ring_path", "near_lock", "locked")):
        progress(0.7 + done * 0.08)
        getattr(motion, part)
    # The keys keep their checksum, by which the next edit is told from them.
    hash(motion.keys)
    return motion


def _after_the_frame(inputs: Inputs, progress: Progress) -> Motion:
    """The frame that made the edit has enough to do. Another edit may follow at once, too."""
    sleep(_BREATH)
    progress(0.0)
    return analysed(Motion(*inputs), progress)


def _sketch(inputs: Inputs, time: float) -> Motion:
    """A few of the keys, but all of those near this time."""
    keys, method, order, loop, _ = inputs
    method = replace(method, build=method.rough) if method.rough else method
    here = int(np.searchsorted(keys.times, time))
    near = np.arange(max(here - _NEAR, 0), min(here + _NEAR, len(keys)))
    return Motion(
        keys[np.union1d(np.linspace(0, len(keys) - 1, _SKETCHED).astype(np.intp), near)], method, order, loop, True
    )


class Motions:
    def __init__(self) -> None:
        self.may_defer = False
        """Only a window can wait for a later frame."""
        self._memo: Memo[Motion] = Memo()
        self._job: Job[Motion] | None = None
        self._loading: Job[object] | None = None

    @property
    def is_settling(self) -> bool:
        return self._job is not None

    def adopt(self, motion: Motion) -> None:
        self._stop()
        self._memo.put((motion.keys, motion.method, motion.order, motion.loop, False), motion)

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = None

    def _make(self, inputs: Inputs, time: float) -> Motion:
        self._stop()
        keys, *_, is_draft = inputs
        # Added turns may be refused, and that has to be known at once.
        if not self.may_defer or len(keys) < _LONG or keys.turns.any() or keys.follows.any():
            return Motion(*inputs)
        sketch = _sketch(inputs, time)
        if not is_draft:
            self._job = Job("", partial(_after_the_frame, inputs), self.adopt)
        return sketch

    def of(self, inputs: Inputs, time: float) -> Motion:
        if (job := self._job) and job.wait(0):
            self._job = None
            job.deliver()
        if self.may_defer and len(inputs[0]) >= _LONG and self._loading is None:
            # `smooth` needs it. Loaded beside the work on an edit, it would hold up frames.
            self._loading = Job("", lambda _: import_module("scipy.linalg"), lambda _: None)
        return self._memo.get(inputs, lambda: self._make(inputs, time))
