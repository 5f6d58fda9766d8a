"""Running the export of a picture, a clip or a handout between the window's frames."""

import time

from viewer.app import handout_export
from viewer.app.recording import Recording, record
from viewer.errors import GraphicsError, InputError
from viewer.formats import source_files
from viewer.formats.pictures import RenderRequest
from viewer.lessons.handout import HandoutRequest
from viewer.state.messages import Tone
from viewer.ui.context import Ui

_TIME_SLICE_SECONDS = 0.1


class ExportRunner:
    """Carries out the export that the user has requested, a little in each frame so that the window stays usable."""

    def __init__(self) -> None:
        self._request: RenderRequest | HandoutRequest | None = None
        self._recording: Recording | None = None

    def cancel(self) -> None:
        """Abandon any export in progress, which then leaves no file."""
        if self._recording:
            self._recording.close()
        self._request = None
        self._recording = None

    def update(self, ui: Ui) -> None:
        """Work on the requested export for one time slice, and show a message when it finishes or fails.

        If the request has changed or been withdrawn, the old export is cancelled first.
        """
        request = ui.render_request
        if request is not self._request:
            self.cancel()
            self._request = request
            if isinstance(request, HandoutRequest):
                self._recording = handout_export.record_handout(request.lesson, request.path)
            elif request:
                self._recording = record(ui.lab, request, ui)
        deadline = time.perf_counter() + _TIME_SLICE_SECONDS
        try:
            while self._recording and time.perf_counter() < deadline:
                ui.render_progress = next(self._recording)
        except StopIteration as finished:
            shows_scene = isinstance(request, RenderRequest)
            outside = source_files.outside_content_notices(ui.lab.scene, has_model=True) if shows_scene else []
            ui.lab.show_message(*finished.value, *outside)
            ui.render_request = None
        except (InputError, GraphicsError) as error:
            ui.lab.show_message(error.notice, tone=Tone.ERROR)
            ui.render_request = None
