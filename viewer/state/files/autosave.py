"""Keeps a copy of unsaved work that outlives a crash, and recovers such copies."""

import contextlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path

from viewer.errors import InputError
from viewer.formats.files import stamp_of
from viewer.notices import Notice
from viewer.progress import ignore_progress
from viewer.scene.scene import Scene
from viewer.scene.view import View
from viewer.state.edits import models
from viewer.state.files import opening, saving, watching
from viewer.state.files.autosave_file import AutosaveFile, Details
from viewer.state.files.document import Document
from viewer.state.lab import Lab
from viewer.state.messages import Tone, for_window
from viewer.state.work.jobs import Cancelled


class Autosave:
    """Keeps one window's autosave up to date on a background thread, and recovers those that crashes left."""

    def __init__(self, home: Path) -> None:
        self._folder = home / "autosave"
        self._file: AutosaveFile | None = None
        self._companions: object = None
        """What the file's companions were written from."""
        self._written: tuple[Scene, Document] | None = None
        self._writer: threading.Thread | None = None
        self._may_write = threading.Event()
        self._may_write.set()
        self._is_cancelled = False
        self._failure: Notice | str | None = None
        """Why the last write failed."""
        self._has_warned = False

    def find_abandoned(self) -> AutosaveFile | None:
        """Lock and return the newest autosave that no running window owns, if there is one."""
        with contextlib.suppress(OSError):
            newest_first = sorted(self._folder.glob("*.json"), key=lambda path: stamp_of(path) or (0, 0), reverse=True)
            for path in newest_first:
                if autosave_file := AutosaveFile.try_to_lock(path):
                    return autosave_file
        return None

    def recover(self, lab: Lab, autosave_file: AutosaveFile) -> None:
        """Open an abandoned autosave as unsaved work. It stays on disk, as this window's, until the work is saved."""
        scene, view, scene_notices = autosave_file.read_scene()
        document = autosave_file.read_document(scene)
        opening.replace_work(lab, scene, document)
        self.discard()
        self._file = autosave_file
        lab.set_view(view)
        meshes, model_notices = models.load_meshes(scene.model, ignore_progress)
        lab.add_meshes(meshes)
        lines: list[Notice | str] = [*scene_notices, *model_notices, *watching.changed_input_notices(lab.editor)]
        if saving.would_replace_other_version(lab.editor):
            lines.append(f"{document.title} may be newer than this recovered work. Save will ask before replacing it.")
        lab.show_message(*lines)

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Pause the background writer during a frame. Writing holds Python's lock, and would slow the frame greatly."""
        self._may_write.clear()
        try:
            yield
        finally:
            self._may_write.set()

    def _wait_for_frame(self, _fraction: float) -> None:
        """The writer's progress callback: block while a frame is being drawn, and raise if the write was cancelled."""
        self._may_write.wait()
        if self._is_cancelled:
            raise Cancelled

    def _stop_writer(self) -> None:
        """Cancel any write that is under way, and wait for its thread. The last complete autosave stays on disk."""
        self._is_cancelled = True
        self._may_write.set()
        if self._writer:
            self._writer.join()
        self._is_cancelled = False

    def _write_new_file(self, scene: Scene, view: View, document: Document) -> AutosaveFile:
        """Write a complete autosave under a new, random name. If that fails, nothing of it is left."""
        self._folder.mkdir(parents=True, exist_ok=True)
        new_file = AutosaveFile.try_to_lock(self._folder / f"{os.urandom(6).hex()}.json")
        if new_file is None:
            raise InputError("autosave-folder-unwritable", "Cannot write in {folder}.", folder=self._folder)
        try:
            new_file.write_companions(scene, document)
            new_file.write_scene(scene, view, self._wait_for_frame)
        except BaseException:
            new_file.discard()
            raise
        return new_file

    def _write(self, scene: Scene, view: View, document: Document) -> None:
        """Write the autosave. A failure is recorded for `update` to report, and is not raised.

        When the companion files would change, a new autosave replaces the old one, so that a crash at any moment
        leaves a scene with its own companions.
        """
        companions = document.path, Details.of(scene, document), scene.character
        try:
            if self._file and companions == self._companions:
                self._file.write_scene(scene, view, self._wait_for_frame)
                return
            new_file = self._write_new_file(scene, view, document)
            if self._file:
                self._file.discard()
            self._file = new_file
            self._companions = companions
        except Cancelled:
            return
        except InputError as error:
            self._failure = error.notice
        except OSError as error:
            self._failure = str(error)

    def _is_written(self, scene: Scene, document: Document) -> bool:
        """Whether the last write was of these very objects. Comparing their values could take long."""
        return self._written is not None and self._written[0] is scene and self._written[1] is document

    def update(self, lab: Lab) -> None:
        """Start writing the user's work in the background if it has changed, or delete the autosave if all is saved."""
        if self._writer and self._writer.is_alive():
            return
        if self._failure and not self._has_warned:
            lab.show_message(f"Autosave is not working, so save often. {for_window(self._failure)}", tone=Tone.ERROR)
            self._has_warned = True
        work = lab.users_work
        scene, document = work.editor.scene, work.editor.document
        if not work.editor.has_unsaved_work:
            self.discard()
        elif not self._is_written(scene, document):
            self._written = scene, document
            self._writer = threading.Thread(target=self._write, args=(scene, work.display.view, document))
            self._writer.start()

    def flush(self, lab: Lab) -> Path | None:
        """Write the user's unsaved work now. Return the autosave's path, or None if there is no work or it failed."""
        self._stop_writer()
        work = lab.users_work
        if not work.editor.has_unsaved_work:
            return None
        self._failure = None
        self._write(work.editor.scene, work.display.view, work.editor.document)
        return self._file.path if self._file and not self._failure else None

    def discard(self) -> None:
        """Stop writing, and delete this window's autosave."""
        self._stop_writer()
        if self._file:
            self._file.discard()
        self._file = None
        self._companions = None
        self._written = None
