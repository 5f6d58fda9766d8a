"""Carrying out an export between the window's frames."""

import time

from viewer.app import handouts
from viewer.app.recording import Recording, record
from viewer.errors import GraphicsError, InputError
from viewer.formats.pictures import Shot
from viewer.lessons.handout import Handout
from viewer.state.messages import Tone
from viewer.ui.context import Ui

_SLICE = 0.1


class Recorder:
    """Carries out the window's `shot` between its frames."""

    def __init__(self) -> None:
        self._shot: Shot | Handout | None = None
        self._recording: Recording | None = None

    def stop(self) -> None:
        if self._recording:
            self._recording.close()
        self._shot = self._recording = None

    def update(self, ui: Ui) -> None:
        if ui.shot is not self._shot:
            self.stop()
            self._shot = ui.shot
            if isinstance(ui.shot, Handout):
                self._recording = handouts.record(ui.shot.lesson, ui.shot.path)
            elif ui.shot:
                self._recording = record(ui.lab, ui.shot, ui)
        deadline = time.perf_counter() + _SLICE
        try:
            while self._recording and time.perf_counter() < deadline:
                ui.shot_progress = next(self._recording)
        except StopIteration as finished:
            ui.lab.say(*finished.value)
            ui.shot = None
        except (InputError, GraphicsError) as error:
            ui.lab.say(str(error), tone=Tone.ERROR)
            ui.shot = None
