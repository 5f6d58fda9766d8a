"""A copy of unsaved work that outlives a crash.

Each running window holds a lock on its own autosave. The system lets go of the lock however the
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
from viewer.progress import Progress, unwatched
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Scene
from viewer.scene.view import View
from viewer.state.edits import models
from viewer.state.files import opening
from viewer.state.files.document import Document
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.state.work.jobs import Cancelled

if TYPE_CHECKING:
    from filelock import BaseFileLock


def _take_lock(path: Path) -> "BaseFileLock | None":
    from filelock import FileLock

    lock = FileLock(path.with_suffix(".lock"), thread_local=False)
    try:
        lock.acquire(timeout=0)
    except OSError:
        return None
    return lock


@dataclass
class Slot:
    """One autosave, with the name of the scene file that it is a draft of."""

    path: Path
    lock: "BaseFileLock"

    @property
    def origin(self) -> Path | None:
        with contextlib.suppress(InputError):
            name = files.read_text(self.path.with_suffix(".origin"))
            return Path(name) if name else None
        return None

    def write(self, scene: Scene, view: View, origin: Path | None, give_way: Progress) -> None:
        name = str(origin.absolute()) if origin else ""
        files.write_bytes(self.path.with_suffix(".origin"), name.encode(errors="replace"))
        is_linkable = not PureWindowsPath(scene.model.source).drive.startswith("\\\\")
        scene_file.write(self.path, scene if is_linkable else replace(scene, model=ModelChoice()), view, give_way)

    def discard(self) -> None:
        self.lock.release()
        for suffix in (".json", ".origin", ".lock"):
            with contextlib.suppress(OSError):
                self.path.with_suffix(suffix).unlink()


class Autosave:
    def __init__(self, home: Path) -> None:
        self._folder = home / "autosave"
        self._slot: Slot | None = None
        self._written: Scene | None = None
        self._writer: threading.Thread | None = None
        self._is_free, self._is_wanted = threading.Event(), True
        self._is_free.set()
        self._fault: str | None = None
        self._warned = False

    def abandoned(self) -> Slot | None:
        """The newest autosave that no running window owns."""
        with contextlib.suppress(OSError):
            for path in sorted(self._folder.glob("*.json"), key=lambda p: stamp_of(p) or (0, 0), reverse=True):
                if lock := _take_lock(path):
                    return Slot(path, lock)
        return None

    def recover(self, lab: Lab, slot: Slot) -> None:
        """The autosave stays on the disk, now as this window's, until the work is saved."""
        scene, view, missing = readers.open_scene(slot.path)
        origin = slot.origin
        title = origin.name if origin else "Recovered work"
        saved = None
        if origin and len(scene.tracks) > 1:
            # It tells which of the tracks were edited.
            with contextlib.suppress(InputError):
                saved = readers.open_scene(origin)[0]
        opening.begin(lab, scene, Document(title, saved, origin, None, stamp_of(origin) if origin else None))
        self.discard()
        lab.view, self._slot, self._written = view, slot, scene
        lab.meshes, notices = models.fetch(scene.model, unwatched)
        lab.say(*missing, *notices)

    @contextlib.contextmanager
    def waiting(self) -> Iterator[None]:
        """Writing is all Python, and so would slow a frame that ran beside it by far more than its own share."""
        self._is_free.clear()
        try:
            yield
        finally:
            self._is_free.set()

    def _give_way(self, _: float) -> None:
        self._is_free.wait()
        if not self._is_wanted:
            raise Cancelled

    def _stop_writer(self) -> None:
        """The last whole autosave stays."""
        self._is_wanted = False
        self._is_free.set()
        if self._writer:
            self._writer.join()
        self._is_wanted = True

    def _write(self, scene: Scene, view: View, origin: Path | None) -> None:
        try:
            if self._slot is None:
                self._folder.mkdir(parents=True, exist_ok=True)
                path = self._folder / f"{os.urandom(6).hex()}.json"
                if (lock := _take_lock(path)) is None:
                    raise InputError(f"Cannot write in {self._folder}.")
                self._slot = Slot(path, lock)
            self._slot.write(scene, view, origin, self._give_way)
        except Cancelled:
            return
        except (OSError, InputError) as error:
            self._fault = str(error)

    def update(self, lab: Lab) -> None:
        """Start writing any new work in the background, or drop the autosave when nothing is unsaved."""
        if self._writer and self._writer.is_alive():
            return
        if self._fault and not self._warned:
            lab.say(f"Autosave is not working, so save often. {self._fault}", tone=Tone.ERROR)
            self._warned = True
        if not lab.unsaved:
            self.discard()
        elif lab.scene is not self._written:
            self._written = lab.scene
            self._writer = threading.Thread(target=self._write, args=(lab.scene, lab.view, lab.document.path))
            self._writer.start()

    def flush(self, lab: Lab) -> Path | None:
        """Write unsaved work now, and say where it is."""
        self._stop_writer()
        if not lab.unsaved:
            return None
        self._fault = None
        self._write(lab.scene, lab.view, lab.document.path)
        return self._slot.path if self._slot and not self._fault else None

    def discard(self) -> None:
        self._stop_writer()
        if self._slot:
            self._slot.discard()
        self._slot = self._written = None
