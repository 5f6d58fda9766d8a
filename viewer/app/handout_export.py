"""Writing a lesson's handout: drawing a picture or a clip of each page and solution, within a budget of bytes."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from viewer.app.capture import Capture
from viewer.app.recording import Recording
from viewer.formats import files, pictures
from viewer.formats.settings import Preferences
from viewer.lessons import handout, page_setup, picture_description, running, solutions
from viewer.lessons.handout import Figure, Figures
from viewer.lessons.lesson import Lesson, Page, PagePosition
from viewer.lessons.records import Move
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
_STILL_COPIES = 2
"""A still picture may be in the page twice, since the answer sheet has its own copy."""
_ROUNDING_SECONDS = 1e-9
"""Added to each frame's time, so that rounding cannot leave a move unfinished."""


class _ClipPlan(NamedTuple):
    """How to film what moves on a page."""

    frame_setups: list[Callable[[], None]]
    """One function for each frame, which puts the lab in that frame's state. They are called in order."""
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


def _plan_solution(lab: Lab, moves: Sequence[Move]) -> _ClipPlan:
    """Return a plan for filming a task's solution from the page as it stands. Its still picture is the solved task."""
    seconds = sum(move.seconds for move in moves)
    rate = min(_CLIP_FRAMES_PER_SECOND, _MAX_CLIP_INTERVALS / seconds)
    is_started = False

    def advance(by_seconds: float) -> None:
        """Let the solution play on, starting it if need be."""
        nonlocal is_started
        if not is_started:
            is_started = True
            solutions.play(lab, moves)
        transport.advance(lab, by_seconds + _ROUNDING_SECONDS)

    def finish() -> None:
        """Jump to the solution's end."""
        advance(0)
        solutions.skip_to_end(lab)

    frame_setups: list[Callable[[], None]] = [lambda: None]
    for move in moves:
        intervals = max(int(move.seconds * rate), 1)
        frame_setups += [partial(advance, move.seconds / intervals)] * intervals
    frame_setups[-1] = finish
    return _ClipPlan(frame_setups, seconds, still_frame=-1)


def _description(lab: Lab, page: Page, is_solution: bool, has_clip: bool) -> str:
    """Return the page's own description of its figure, or else one of the still picture that is on screen."""
    if page.record.description and not is_solution:
        return page.record.description
    on_screen = picture_description.describe(lab, page.record.model)
    if is_solution:
        return f"The task, solved. {on_screen}"
    return f"One moment of a motion. {on_screen}" if has_clip else on_screen


def _draw_figure(
    capture: Capture, lab: Lab, page: Page, is_solution: bool, budget_bytes: float
) -> Iterator[Figure | None]:
    """Draw the current page, or its task's solution. Yield None after each frame of the clip, and then the figure.

    This stops the page's animation. If `budget_bytes` is too small, the clip is left out and the still picture has a
    lower quality.
    """
    plan: _ClipPlan | None
    if is_solution and page.record.task:
        page_setup.show_page(lab, page, title="", then=lambda: None)
        lab.finish_transition()
        plan = _plan_solution(lab, page.record.task.solution)
    else:
        lab.finish_transition()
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
    description = _description(lab, page, is_solution, has_clip=plan is not None)
    yield Figure(description, still, clip if len(still) + len(clip) <= budget_bytes else b"")


def _wanted_figures(lesson: Lesson) -> Iterator[tuple[PagePosition, Page, bool]]:
    """Yield (position, page, is_solution) for each page that sets up a new picture, and for each task's solution."""
    for step_index, step in enumerate(lesson.steps):
        for reveal_index, page in enumerate(step.pages):
            if page.resets_picture:
                yield (step_index, reveal_index), page, False
            if page.record.task and page.record.task.solution:
                yield (step_index, reveal_index), page, True


def record_handout(lesson: Lesson, path: Path) -> Recording:
    """Draw a lesson's figures and write its handout to an HTML file, yielding the fraction done along the way.

    The lesson runs in a lab with preferences of its own, so the user's bookmarks and ticks stay as they are.
    """
    lab = Lab(preferences=Preferences(theme="light"))
    wanted = list(_wanted_figures(lesson))
    page_figures: dict[PagePosition, Figure] = {}
    solution_figures: dict[PagePosition, Figure] = {}
    remaining_bytes = float(_TOTAL_BUDGET_BYTES)
    with files.open_for_atomic_write(path) as stream, contextlib.closing(Capture(lab, _FIGURE_SIZE)) as capture:
        for index, (position, page, is_solution) in enumerate(wanted):
            running.start(lab, lesson, position)
            figures = solution_figures if is_solution else page_figures
            budget_bytes = min(_MAX_EQUAL_SHARES * remaining_bytes / (len(wanted) - index), remaining_bytes)
            for figure in _draw_figure(capture, lab, page, is_solution, budget_bytes):
                if figure:
                    figures[position] = figure
                    remaining_bytes -= _STILL_COPIES * len(figure.still) + len(figure.clip)
                yield index / len(wanted)
        document = handout.html_document(lesson, Figures(page_figures, solution_figures))
        stream.write(document.encode(errors="replace"))
    return [f"Wrote {path.name}, which opens in any browser."]
