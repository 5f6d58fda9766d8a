"""Writing a lesson's handout: drawing a picture or a clip of each page, within a budget of bytes."""

import contextlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from viewer.app.capture import Capture
from viewer.app.recording import Recording
from viewer.formats import files, pictures
from viewer.formats.settings import Preferences
from viewer.lessons import handout, running
from viewer.lessons.handout import Figure
from viewer.lessons.lesson import Lesson, PagePosition
from viewer.state.lab import Lab
from viewer.state.playing import transport
from viewer.state.playing.playhead import Playback

_FIGURE_SIZE = (800, 440)
_CLIP_FRAMES_PER_SECOND = 8.0
_MAX_CLIP_INTERVALS = 36
"""A clip has one frame more than it has intervals between frames."""
_TOTAL_BUDGET_BYTES = 10_000_000
"""For all the figures together. Base64 makes them a third larger, and the page must stay under 15 MB."""
_MAX_EQUAL_SHARES = 3
"""One figure may use this many equal shares of the budget that remains."""
_MIN_CLIP_BUDGET_BYTES = 100_000
_MIN_GOOD_STILL_BUDGET_BYTES = 40_000
_GOOD_STILL_QUALITY = 85
_POOR_STILL_QUALITY = 30
_CLIP_QUALITY = 55


class _ClipPlan(NamedTuple):
    """How to film what moves on a page."""

    frame_setups: list[Callable[[], None]]
    """One function for each frame, which puts the lab in that frame's state."""
    seconds: float
    still_frame: int
    """The index of the frame to use as the still picture."""


def _take_over_animation(lab: Lab) -> _ClipPlan | None:
    """Stop the page's running tween or playback, and return a plan for filming it. Return None if nothing moves.

    The plan has at most 37 frames, however long the animation is.
    """
    if tween := lab.tween:
        lab.stop_tween()
        intervals = min(round(tween.seconds * _CLIP_FRAMES_PER_SECOND), _MAX_CLIP_INTERVALS)
        fractions = np.linspace(0, 1, intervals + 1).tolist()
        return _ClipPlan([partial(tween.show, fraction) for fraction in fractions], tween.seconds, still_frame=-1)
    if lab.playback.playing:
        keys = lab.scene.keys
        lab.editor.set_playback(Playback(keys.start, is_recording=True))
        seconds = keys.end - keys.start
        intervals = max(min(round(seconds * _CLIP_FRAMES_PER_SECOND), _MAX_CLIP_INTERVALS), 2)
        times = np.linspace(keys.start, keys.end, intervals + 1).tolist()
        return _ClipPlan([partial(transport.seek, lab, time) for time in times], seconds, still_frame=len(times) // 2)
    return None


def _draw_figure(capture: Capture, lab: Lab, budget_bytes: float) -> Iterator[Figure | None]:
    """Draw the current page's figure. Yield None after each frame of its clip, and then the finished figure.

    This stops the page's animation. If `budget_bytes` is too small, the clip is left out and the still picture has a
    lower quality.
    """
    plan = _take_over_animation(lab)
    frames = []
    if plan:
        if budget_bytes > _MIN_CLIP_BUDGET_BYTES:
            for set_up_frame in plan.frame_setups:
                set_up_frame()
                frames.append(capture.screenshot(multisample=False))
                yield None
        set_up_still = plan.frame_setups[plan.still_frame]
        set_up_still()
    quality = _GOOD_STILL_QUALITY if budget_bytes > _MIN_GOOD_STILL_BUDGET_BYTES else _POOR_STILL_QUALITY
    still = pictures.encode_webp([capture.screenshot(settle=True)], quality=quality)
    clip = b""
    if plan and frames:
        clip = pictures.encode_webp(frames, (len(frames) - 1) / plan.seconds, quality=_CLIP_QUALITY)
    yield Figure(still, clip if len(still) + len(clip) <= budget_bytes else b"")


def _illustrated_pages(lesson: Lesson) -> list[PagePosition]:
    """Return (step index, reveal index) for each page that needs a figure, because it sets up a new picture."""
    positions = []
    for step_index, step in enumerate(lesson.steps):
        for reveal_index, page in enumerate(step.pages):
            if page.resets_picture:
                positions.append((step_index, reveal_index))
    return positions


def record_handout(lesson: Lesson, path: Path) -> Recording:
    """Draw a lesson's figures and write its handout to an HTML file, yielding the fraction done along the way."""
    lab = Lab(preferences=Preferences(theme="light"))
    positions = _illustrated_pages(lesson)
    figures = {}
    remaining_bytes = float(_TOTAL_BUDGET_BYTES)
    with files.open_for_atomic_write(path) as stream, contextlib.closing(Capture(lab, _FIGURE_SIZE)) as capture:
        for index, position in enumerate(positions):
            running.start(lab, lesson, position)
            lab.finish_transition()
            budget_bytes = min(_MAX_EQUAL_SHARES * remaining_bytes / (len(positions) - index), remaining_bytes)
            for figure in _draw_figure(capture, lab, budget_bytes):
                if figure:
                    figures[position] = figure
                    remaining_bytes -= len(figure.still) + len(figure.clip)
                yield index / len(positions)
        stream.write(handout.html_document(lesson, figures).encode(errors="replace"))
    return [f"Wrote {path.name}, which opens in any browser."]
