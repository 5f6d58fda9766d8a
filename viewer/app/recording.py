"""Making a picture or a clip, a frame at a time, so that the window can carry on meanwhile."""

import contextlib
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial

from viewer import limits
from viewer.app.capture import Capture
from viewer.errors import InputError
from viewer.exhibits import showing
from viewer.formats import pictures, table_export
from viewer.formats.pictures import Shot
from viewer.lessons import running
from viewer.notices import counted
from viewer.state.history import History
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport
from viewer.state.playing.demonstrations import ANIMATION_SECONDS
from viewer.state.playing.playhead import Playback
from viewer.ui.context import Mode, Ui

Recording = Generator[float, None, list[str]]
"""Yields the fraction done, and returns what to tell the user. Closing it early leaves no file."""


def _moments(lab: Lab, shot: Shot) -> list[Callable[[], None]]:
    """What to do to the state before each frame."""
    if not shot.is_clip:
        return [lambda: None]
    exhibit, run = showing.current(lab), running.current(lab)
    # Any step of a lesson can be filmed, even one in which nothing moves.
    is_exhibit = bool(exhibit and exhibit.is_animated) or (run is not None and len(lab.scene.keys) < 2)
    first, last = (0.0, ANIMATION_SECONDS) if is_exhibit else lab.scene.span
    start, end = first if shot.start is None else shot.start, last if shot.end is None else shot.end
    if end <= start:
        raise InputError("A clip needs some motion: two or more keys, and an end that is after its start.")
    times = table_export.frame_times(start, end, shot.rate, limits.FRAMES).tolist()
    if run and run.page.record.play == "rings":
        demonstrations.spin_both_rings(lab)
        spin, lab.tween = lab.tween, None
        assert spin
        return [partial(spin.show, min(max(t / last, 0), 1)) for t in times]
    if is_exhibit:
        return [partial(demonstrations.scrub_exhibit, lab, min(max(t / last, 0), 1)) for t in times]
    return [partial(transport.seek, lab, t) for t in times]


def record(source: Lab, shot: Shot, like: Ui | None = None) -> Recording:
    """Of a copy of the state, so that what the user does meanwhile is not in it. `like` gives the tab and mode."""
    lab = replace(
        source,
        playback=Playback(source.playback.time, is_filmed=shot.is_clip),
        history=History(),
        jobs=[],
        message=None,
        tween=None,
    )
    lab.detour = replace(source.detour) if source.detour else None
    moments = _moments(lab, shot)
    mode = Mode.VIEWS if not shot.whole_window else like.mode if like else Mode.WORKING
    with contextlib.closing(pictures.encoder(shot)) as encoder:
        next(encoder)
        with contextlib.closing(Capture(lab, shot.size, mode, shot.transparent)) as capture:
            ui = capture.screen.ui
            ui.tab, ui.topics = (like.tab, dict(like.topics)) if like else (ui.tab, {})
            for done, moment in enumerate(moments):
                yield done / len(moments)
                moment()
                encoder.send(capture.picture())
        next(encoder, None)
    return [f"Wrote {shot.path.name}" + f", {counted(len(moments), 'frame')}" * shot.is_clip + ".", *shot.notices]
