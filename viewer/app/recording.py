"""Writing a picture or a clip one frame at a time, so that the window can carry on meanwhile."""

import contextlib
from collections.abc import Callable, Generator
from functools import partial

from viewer import limits
from viewer.app.capture import Capture
from viewer.errors import InputError
from viewer.exhibits import runtime
from viewer.formats import pictures, table_export
from viewer.formats.pictures import RenderRequest
from viewer.lessons import running
from viewer.notices import Notice, counted
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport
from viewer.state.playing.demonstrations import EXHIBIT_ANIMATION_SECONDS
from viewer.ui.context import Mode, Ui

Recording = Generator[float, None, list[Notice | str]]
"""An export in progress. It yields the fraction done and returns messages to show. Closing it early leaves no file."""


def _frame_setups(lab: Lab, request: RenderRequest) -> list[Callable[[], None]]:
    """Return one function for each frame of the export, which puts `lab` in that frame's state.

    A clip films a lesson page's spinning rings, or else the exhibit's own animation, or else the keys. A still picture
    gets one function, which does nothing. Raise `InputError` if a clip has no duration or too many frames.
    """
    if not request.is_clip:
        return [lambda: None]
    exhibit = runtime.current_exhibit(lab)
    run = running.current_run(lab)
    has_animated_exhibit = bool(exhibit and exhibit.is_animated)
    # Any step of a lesson can be filmed, even one in which nothing moves.
    is_lesson_without_motion = run is not None and len(lab.scene.keys) < 2
    films_exhibit = has_animated_exhibit or is_lesson_without_motion

    full_start, full_end = (0.0, EXHIBIT_ANIMATION_SECONDS) if films_exhibit else lab.scene.time_range
    start = full_start if request.start is None else request.start
    end = full_end if request.end is None else request.end
    if end <= start:
        raise InputError(
            "clip-without-motion", "A clip needs two or more keys, and an end time that is after its start time."
        )
    times = table_export.frame_times(start, end, request.rate, limits.FRAMES).tolist()

    def fraction_at(time: float) -> float:
        """Return how far the animation has run at `time`, clamped to between 0 and 1."""
        return min(max(time / full_end, 0), 1)

    if run and run.page.record.play == "rings":
        demonstrations.spin_both_rings(lab)
        spin = lab.tween
        lab.stop_tween()
        assert spin
        return [partial(spin.show, fraction_at(time)) for time in times]
    if films_exhibit:
        return [partial(demonstrations.scrub_exhibit, lab, fraction_at(time)) for time in times]
    return [partial(transport.seek, lab, time) for time in times]


def _ui_mode(request: RenderRequest, window_ui: Ui | None) -> Mode:
    """Return the layout to export: only the views, or the whole window in the mode that the real window is in.

    With no `window_ui`, the whole window has its normal working layout.
    """
    if not request.whole_window:
        return Mode.VIEWS_ONLY
    return window_ui.mode if window_ui else Mode.WORKING


def record(source: Lab, request: RenderRequest, window_ui: Ui | None = None) -> Recording:
    """Draw the requested picture or clip and write its file, yielding the fraction done before each frame.

    The generator returns the messages to show. It draws a copy of `source`, so that nothing the user does meanwhile
    shows. The mode and the open tab are copied from `window_ui`, if that is given.
    """
    lab = source.copy_for_rendering(request.is_clip)
    frame_setups = _frame_setups(lab, request)
    mode = _ui_mode(request, window_ui)
    with contextlib.closing(pictures.file_encoder(request)) as encoder:
        next(encoder)
        with contextlib.closing(Capture(lab, request.size, mode, request.transparent)) as capture:
            ui = capture.screen.ui
            if window_ui:
                ui.tab = window_ui.tab
            ui.topics = dict(window_ui.topics) if window_ui else {}
            for index, set_up_frame in enumerate(frame_setups):
                yield index / len(frame_setups)
                set_up_frame()
                encoder.send(capture.screenshot())
        # Resuming the encoder with no frame finishes the file.
        next(encoder, None)
    if request.is_clip:
        return [f"Wrote {counted(len(frame_setups), 'frame')} to {request.path.name}.", *request.notices]
    return [f"Wrote {request.path.name}.", *request.notices]
