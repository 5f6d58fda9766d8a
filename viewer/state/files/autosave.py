"""A copy of unsaved work that outlives a crash.

Each running window holds a lock on its own autosave. The system releases the lock however the
process ends, so an autosave whose lock can be taken was left by a crash.
"""

import contextlib
import os
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING

from viewer.errors import InputError
from viewer.formats import files, readers, scene_file
from viewer.formats.files import stamp_of
from viewer.notices import Notice
from viewer.progress import Progress, ignore_progress
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Scene
from viewer.scene.view import View
from viewer.state.edits import models
from viewer.state.files import opening
from viewer.state.files.document import Document
from viewer.state.lab import Lab
from viewer.state.messages import Tone, for_window
from viewer.state.work.jobs import Cancelled

if TYPE_CHECKING:
    from filelock import BaseFileLock


def _try_lock(autosave_path: Path) -> "BaseFileLock | None":
    """Take the lock that goes with an autosave. Return None if another window holds it, or it cannot be made."""
    from filelock import FileLock

    lock = FileLock(autosave_path.with_suffix(".lock"), thread_local=False)
    try:
        lock.acquire(timeout=0)
    except OSError:
        return None
    return lock


@dataclass
class AutosaveFile:
    """One autosave on disk, locked by this window: a scene file, and beside it the path that Save would write."""

    path: Path
    lock: "BaseFileLock"

    @property
    def save_path(self) -> Path | None:
        """The scene file that the autosaved work belongs to; None if the work was never saved."""
        with contextlib.suppress(InputError):
            name = files.read_text(self.path.with_suffix(".origin"))
            return Path(name) if name else None
        return None

    def write(self, scene: Scene, view: View, save_path: Path | None, progress: Progress) -> None:
        """Replace the autosave with this scene. A model on a network share is left out: no scene may link there."""
        name = str(save_path.absolute()) if save_path else ""
        files.write_bytes(self.path.with_suffix(".origin"), name.encode(errors="replace"))
        is_model_on_network_share = PureWindowsPath(scene.model.source).drive.startswith("\\\\")
        if is_model_on_network_share:
            scene = replace(scene, model=ModelChoice())
        scene_file.write(self.path, scene, view, progress)

    def discard(self) -> None:
        """Release the lock and delete the autosave's files."""
        self.lock.release()
        for suffix in (".json", ".origin", ".lock"):
            with contextlib.suppress(OSError):
                self.path.with_suffix(suffix).unlink()


class Autosave:
    """Keeps one window's autosave up to date on a background thread, and recovers those that crashes left."""

    def __init__(self, home: Path) -> None:
        self._folder = home / "autosave"
        self._slot: AutosaveFile | None = None
        self._written_scene: Scene | None = None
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
                if lock := _try_lock(path):
                    return AutosaveFile(path, lock)
        return None

    def recover(self, lab: Lab, slot: AutosaveFile) -> None:
        """Open an abandoned autosave as unsaved work. It stays on disk, as this window's, until the work is saved."""
        scene, view, scene_notices = readers.open_scene(slot.path)
        save_path = slot.save_path
        saved_scene = None
        if save_path and len(scene.tracks) > 1:
            # The saved file tells which of the tracks were edited.
            with contextlib.suppress(InputError):
                saved_scene, _, _ = readers.open_scene(save_path)
        if save_path:
            document = Document(save_path.name, saved_scene, save_path, stamp=stamp_of(save_path))
        else:
            document = Document("Recovered work", saved_scene)
        opening.replace_work(lab, scene, document)
        self.discard()
        self._slot = slot
        self._written_scene = scene
        lab.set_view(view)
        meshes, model_notices = models.load_meshes(scene.model, ignore_progress)
        lab.add_meshes(meshes)
        lab.show_message(*scene_notices, *model_notices)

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

    def _create_slot(self) -> AutosaveFile:
        """Choose a new, random name in the autosave folder, and lock it."""
        self._folder.mkdir(parents=True, exist_ok=True)
        path = self._folder / f"{os.urandom(6).hex()}.json"
        lock = _try_lock(path)
        if lock is None:
            raise InputError("autosave-folder-unwritable", "Cannot write in {folder}.", folder=self._folder)
        return AutosaveFile(path, lock)

    def _write(self, scene: Scene, view: View, save_path: Path | None) -> None:
        """Write the autosave. A failure is recorded for `update` to report, and is not raised."""
        try:
            if self._slot is None:
                self._slot = self._create_slot()
            self._slot.write(scene, view, save_path, self._wait_for_frame)
        except Cancelled:
            return
        except InputError as error:
            self._failure = error.notice
        except OSError as error:
            self._failure = str(error)

    def update(self, lab: Lab) -> None:
        """Start writing the user's work in the background if it has changed, or delete the autosave if all is saved."""
        if self._writer and self._writer.is_alive():
            return
        if self._failure and not self._has_warned:
            lab.show_message(f"Autosave is not working, so save often. {for_window(self._failure)}", tone=Tone.ERROR)
            self._has_warned = True
        work = lab.users_work
        if not work.editor.has_unsaved_work:
            self.discard()
        elif work.editor.scene is not self._written_scene:
            self._written_scene = work.editor.scene
            arguments = work.editor.scene, work.display.view, work.editor.document.path
            self._writer = threading.Thread(target=self._write, args=arguments)
            self._writer.start()

    def flush(self, lab: Lab) -> Path | None:
        """Write the user's unsaved work now. Return the autosave's path, or None if there is no work or it failed."""
        self._stop_writer()
        work = lab.users_work
        if not work.editor.has_unsaved_work:
            return None
        self._failure = None
        self._write(work.editor.scene, work.display.view, work.editor.document.path)
        return self._slot.path if self._slot and not self._failure else None

    def discard(self) -> None:
        """Stop writing, and delete this window's autosave."""
        self._stop_writer()
        if self._slot:
            self._slot.discard()
        self._slot = None
        self._written_scene = None
