"""Drawing the pictures and clips of a lesson's handout."""

import contextlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from viewer.app.capture import Capture
from viewer.app.recording import Recording
from viewer.formats import files, pictures
from viewer.formats.settings import Preferences
from viewer.lessons import handout, running
from viewer.lessons.handout import Figure
from viewer.lessons.lesson import Lesson
from viewer.state.lab import Lab
from viewer.state.playing import transport
from viewer.state.playing.playhead import Playback

_SIZE = (800, 440)
_RATE = 8.0
_MOST_FRAMES = 36
_BUDGET = 10_000_000
"""Bytes of pictures. Written as text they grow by a third, and the page is to stay under 15 MB."""


def _figure(capture: Capture, lab: Lab, budget: float) -> Iterator[Figure | None]:
    """Yields nothing while it works on a clip. A clip that would not fit the budget is left out."""
    moments, frames = list[Callable[[], None]](), []
    if tween := lab.tween:
        count = min(round(tween.seconds * _RATE), _MOST_FRAMES)
        moments, seconds = [partial(tween.show, s) for s in np.linspace(0, 1, count + 1).tolist()], tween.seconds
    elif lab.playback.playing:
        keys = lab.scene.keys
        seconds, lab.playback = keys.end - keys.start, Playback(keys.start, is_filmed=True)
        count = max(min(round(seconds * _RATE), _MOST_FRAMES), 2)
        moments = [partial(transport.seek, lab, t) for t in np.linspace(keys.start, keys.end, count + 1).tolist()]
    lab.tween = None
    for moment in moments if budget > 100_000 else ():
        moment()
        frames.append(capture.picture(smooth=False))
        yield None
    if moments:
        moments[-1 if tween else len(moments) // 2]()
    still = pictures.webp([capture.picture(settle=True)], quality=85 if budget > 40_000 else 30)
    clip = pictures.webp(frames, count / seconds, 55) if frames else b""
    yield Figure(still, clip if len(still) + len(clip) <= budget else b"")


def record(lesson: Lesson, path: Path) -> Recording:
    lab, figures, left = Lab(preferences=Preferences(theme="light")), {}, float(_BUDGET)
    places = [
        (index, reveal)
        for index, step in enumerate(lesson.steps)
        for reveal, page in enumerate(step.pages)
        if page.restages
    ]
    with files.replacing(path) as stream, contextlib.closing(Capture(lab, _SIZE)) as capture:
        for done, place in enumerate(places):
            running.start(lab, lesson, place)
            lab.finish_arriving()
            for figure in _figure(capture, lab, min(3 * left / (len(places) - done), left)):
                if figure:
                    figures[place], left = figure, left - len(figure.still) - len(figure.clip)
                yield done / len(places)
        stream.write(handout.page_of(lesson, figures).encode(errors="replace"))
    return [f"Wrote {path.name}, which opens in any browser."]
