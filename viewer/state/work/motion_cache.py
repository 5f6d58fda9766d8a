"""The cache of the selected track's motion. A long log's is computed on a thread, while a preview is drawn."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from time import sleep

import numpy as np

from viewer.motion.keys.keyframes import Keys
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import Method
from viewer.motion.motion import Motion
from viewer.progress import Progress
from viewer.rotation.euler import Order
from viewer.state.work.jobs import Job
from viewer.state.work.memo import Memo

MotionInputs = tuple[Keys, Method, Order, Loop | None, bool]
"""The arguments of `Motion`: the keys, the method, the order, the loop, and whether the motion is a draft."""

_MIN_KEYS_FOR_PREVIEW = 30_000
_PREVIEW_KEYS_OVERALL = 1500
_PREVIEW_KEYS_EACH_SIDE_OF_PLAYHEAD = 300
_DEBOUNCE_SECONDS = 0.1

_ANALYSIS_PROGRESS_START = 0.7
"""Opening a file reports the progress up to this fraction for reading it."""
_ANALYSIS_PROGRESS_STEP = 0.08


def precompute_analysis(motion: Motion, progress: Progress) -> Motion:
    """Compute and cache everything that drawing a frame needs from a motion, and return the same motion."""
    steps: list[Callable[[], object]] = [
        lambda: motion.samples,
        lambda: motion.ring_path,
        lambda: motion.near_lock_intervals,
        lambda: motion.locked_intervals,
    ]
    for steps_done, compute in enumerate(steps):
        progress(_ANALYSIS_PROGRESS_START + steps_done * _ANALYSIS_PROGRESS_STEP)
        compute()
    # The keys cache their checksum, which the next edit needs in order to tell its keys from these.
    hash(motion.keys)
    return motion


def _compute_after_debounce(inputs: MotionInputs, progress: Progress) -> Motion:
    """Wait a moment, then build and analyse the full motion.

    The wait leaves the processor to the frame that made the edit, and lets another edit cancel the work early.
    """
    sleep(_DEBOUNCE_SECONDS)
    progress(0.0)
    return precompute_analysis(Motion(*inputs), progress)


def _build_preview(inputs: MotionInputs, playhead_time: float) -> Motion:
    """Build a quick draft motion from an even sample of the keys, plus every key near the playhead."""
    keys, method, order, loop, _ = inputs
    if method.build_preview:
        method = replace(method, build=method.build_preview)
    playhead_row = int(np.searchsorted(keys.times, playhead_time))
    nearby_rows = np.arange(
        max(playhead_row - _PREVIEW_KEYS_EACH_SIDE_OF_PLAYHEAD, 0),
        min(playhead_row + _PREVIEW_KEYS_EACH_SIDE_OF_PLAYHEAD, len(keys)),
    )
    spread_rows = np.linspace(0, len(keys) - 1, _PREVIEW_KEYS_OVERALL).astype(np.intp)
    return Motion(keys[np.union1d(spread_rows, nearby_rows)], method, order, loop, is_draft=True)


class MotionCache:
    """A cache of one motion. For a long log it can return a preview while a thread computes the full motion."""

    def __init__(self) -> None:
        self.allows_preview = False
        """Whether a preview may be returned. Only the window allows it, since it can draw the full motion later."""
        self._memo: Memo[Motion] = Memo()
        self._job: Job[Motion] | None = None
        self._scipy_import: Job[object] | None = None

    def allow_previews(self) -> None:
        """From now on, let a preview stand in for a long log's motion while that is computed in the background."""
        self.allows_preview = True

    @property
    def is_computing(self) -> bool:
        """Whether a full motion is being computed on a thread, or has not been collected from it yet."""
        return self._job is not None

    def put(self, motion: Motion) -> None:
        """Cache a full motion that was computed elsewhere, and cancel any computation that is running."""
        self._cancel_job()
        is_draft = False
        self._memo.put((motion.keys, motion.method, motion.order, motion.loop, is_draft), motion)

    def get(self, inputs: MotionInputs, playhead_time: float) -> Motion:
        """Return the motion for these inputs, building it if they have changed.

        For a long log the result may be a preview, which is accurate only near `playhead_time`. A later call returns
        the full motion once that is ready.
        """
        self._collect_finished_job()
        keys = inputs[0]
        if self._wants_preview(keys) and self._scipy_import is None:
            # The `smooth` method needs scipy. Importing it during the work on an edit would hold up frames.
            self._scipy_import = Job("", lambda _: import_module("scipy.linalg"), lambda _: None)
        return self._memo.get(inputs, lambda: self._build_motion_or_preview(inputs, playhead_time))

    def _wants_preview(self, keys: Keys) -> bool:
        """Return whether previews are allowed, and there are so many keys that the full motion would delay a frame."""
        return self.allows_preview and len(keys) >= _MIN_KEYS_FOR_PREVIEW

    def _cancel_job(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = None

    def _collect_finished_job(self) -> None:
        """Cache the full motion if the thread has finished computing it, or raise the error that the thread met."""
        job = self._job
        if job and job.wait(0):
            self._job = None
            job.deliver_result()

    def _build_motion_or_preview(self, inputs: MotionInputs, playhead_time: float) -> Motion:
        """Build the full motion, or for a long log build a preview and start computing the full motion on a thread.

        No thread is started for a draft, since the keys are about to change again.
        """
        self._cancel_job()
        keys, *_, is_draft = inputs
        # Keys with added turns may be refused, and the edit has to know that at once.
        if not self._wants_preview(keys) or keys.turns.any() or keys.follows_angles.any():
            return Motion(*inputs)
        preview = _build_preview(inputs, playhead_time)
        if not is_draft:
            self._job = Job("", partial(_compute_after_debounce, inputs), self.put)
        return preview
