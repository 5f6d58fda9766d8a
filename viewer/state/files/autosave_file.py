"""One autosave on disk: a scene file, and beside it all that is needed to carry on with it after a crash.

Each running window holds a lock on its own autosave. The system releases the lock however the process ends, so an
autosave whose lock can be taken was left by a crash.
"""

import contextlib
import os
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING

import msgspec

from viewer.errors import InputError
from viewer.formats import files, readers, scene_file, source_files
from viewer.formats.files import Stamp
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.scene.models.choice import ModelChoice
from viewer.scene.scene import Scene
from viewer.scene.source import OutsideLinks, SourceCopy
from viewer.scene.view import View
from viewer.state.files.document import Document

if TYPE_CHECKING:
    from filelock import BaseFileLock

_SAVE_PATH_SUFFIX = ".origin"
_DETAILS_SUFFIX = ".details"
_SOURCE_COPY_SUFFIX = ".source"
_LOCK_SUFFIX = ".lock"


class Details(msgspec.Struct, frozen=True):
    """What an autosave records of its document. Paths are the system's own bytes, since a name may not be text."""

    title: bytes = b""
    saved_stamp: Stamp | None = None
    """The version of the scene file that the work started from. If it is None, that is not known."""
    files_read: tuple[tuple[bytes, Stamp | None], ...] = ()
    outside_models: tuple[bytes, ...] = ()
    outside_sources: tuple[bytes, ...] = ()

    @classmethod
    def of(cls, scene: Scene, document: Document) -> "Details":
        """Collect the details of an open scene and its document."""
        return cls(
            title=os.fsencode(document.title),
            saved_stamp=document.stamps.get(document.path) if document.path else None,
            files_read=tuple((os.fsencode(path), stamp) for path, stamp in document.files_read.items()),
            outside_models=tuple(map(os.fsencode, scene.outside_links.models)),
            outside_sources=tuple(map(os.fsencode, scene.outside_links.sources)),
        )


def _paths(encoded_paths: tuple[bytes, ...]) -> tuple[Path, ...]:
    return tuple(Path(os.fsdecode(path)) for path in encoded_paths)


@dataclass
class AutosaveFile:
    """An autosave that this window has locked. `path` is its scene file, and its other files have the same stem."""

    path: Path
    lock: "BaseFileLock"

    @classmethod
    def try_to_lock(cls, path: Path) -> "AutosaveFile | None":
        """Lock the autosave at `path`. Return None if another window holds the lock, or the lock cannot be made."""
        from filelock import FileLock

        lock = FileLock(path.with_suffix(_LOCK_SUFFIX), thread_local=False)
        try:
            lock.acquire(timeout=0)
        except OSError:
            return None
        return cls(path, lock)

    @property
    def save_path(self) -> Path | None:
        """The scene file that the autosaved work belongs to; None if the work was never saved."""
        with contextlib.suppress(InputError):
            name = files.read_text(self.path.with_suffix(_SAVE_PATH_SUFFIX))
            return Path(name) if name else None
        return None

    @property
    def details(self) -> Details:
        """The recorded details. They are empty if they cannot be read, or if an older release wrote the autosave."""
        with contextlib.suppress(InputError, msgspec.DecodeError):
            return msgspec.msgpack.decode(files.read_bytes(self.path.with_suffix(_DETAILS_SUFFIX)), type=Details)
        return Details()

    @property
    def title(self) -> str:
        """The name of the file or example that the work belongs to, or "" if that is not known."""
        save_path = self.save_path
        return save_path.name if save_path else os.fsdecode(self.details.title)

    def write_companions(self, scene: Scene, document: Document) -> None:
        """Write the files that stay the same while the work goes on: its document's details, and its character."""
        save_path = str(document.path.absolute()) if document.path else ""
        files.write_bytes(self.path.with_suffix(_SAVE_PATH_SUFFIX), save_path.encode(errors="replace"))
        files.write_bytes(self.path.with_suffix(_DETAILS_SUFFIX), msgspec.msgpack.encode(Details.of(scene, document)))
        if scene.character:
            copy = msgspec.msgpack.encode(source_files.copy_of(scene.character))
            files.write_bytes(self.path.with_suffix(_SOURCE_COPY_SUFFIX), copy)

    def write_scene(self, scene: Scene, view: View, progress: Progress) -> None:
        """Replace the autosaved scene. A model on a network share is left out: no scene may link there."""
        is_model_on_network_share = PureWindowsPath(scene.model.source).drive.startswith("\\\\")
        if is_model_on_network_share:
            scene = replace(scene, model=ModelChoice())
        scene_file.write(self.path, scene, view, progress, has_source_copy=True)

    def _read_source_copy(self) -> SourceCopy | None:
        with contextlib.suppress(InputError, msgspec.DecodeError):
            return msgspec.msgpack.decode(files.read_bytes(self.path.with_suffix(_SOURCE_COPY_SUFFIX)), type=SourceCopy)
        return None

    def read_scene(self) -> tuple[Scene, View, list[Notice]]:
        """Read the autosaved scene with its character, its view, and notices of anything that is missing."""
        scene, view, notices = readers.open_scene(self.path, source_copy=self._read_source_copy())
        details = self.details
        outside_links = OutsideLinks(_paths(details.outside_models), _paths(details.outside_sources))
        return replace(scene, outside_links=outside_links), view, notices

    def read_document(self, scene: Scene) -> Document:
        """Return the document for the recovered scene. Its saved scene is known only if that file is unchanged."""
        save_path, details = self.save_path, self.details
        files_read = {Path(os.fsdecode(path)): stamp for path, stamp in details.files_read}
        if scene.source_file:
            # An older release's autosave has no details.
            files_read = dict.fromkeys([scene.source_file.path, *scene.source_file.stamps]) | files_read
        document = Document(self.title or "Recovered work", None, files_read=files_read)
        if save_path is None:
            return document
        document = replace(document, path=save_path, stamps={save_path: details.saved_stamp})
        if details.saved_stamp and files.stamp_of(save_path) == details.saved_stamp:
            with contextlib.suppress(InputError):
                saved_scene, _, missing_parts = readers.open_scene(save_path)
                if not missing_parts:
                    links_to_source = source_files.is_linked(saved_scene)
                    return replace(document, saved_scene=saved_scene, links_to_source=links_to_source)
        return document

    def discard(self) -> None:
        """Delete the autosave's files and release its lock."""
        for suffix in (scene_file.SUFFIX, _SAVE_PATH_SUFFIX, _DETAILS_SUFFIX, _SOURCE_COPY_SUFFIX):
            with contextlib.suppress(OSError):
                self.path.with_suffix(suffix).unlink()
        self.lock.release()
        with contextlib.suppress(OSError):
            self.path.with_suffix(_LOCK_SUFFIX).unlink()
