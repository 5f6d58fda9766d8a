"""Saving the scene, and keeping the list of recent files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from viewer.formats import files, scene_file
from viewer.formats.scene_file import SavedScene
from viewer.state.editor import Editor
from viewer.state.files.document import Document
from viewer.state.lab import Lab
from viewer.state.work.jobs import Job

_MAX_RECENT_FILES = 10
_MAX_KEYS_SAVED_IN_A_FRAME = 50_000


def add_recent_file(lab: Lab, path: Path) -> None:
    """Put a file first in the list of recent files, unless its name cannot be shown."""
    name = str(path.absolute())
    if name.isprintable():
        others = [other for other in lab.preferences.recent if other != name]
        lab.update_preferences(recent=(name, *others)[:_MAX_RECENT_FILES])


def would_replace_other_version(editor: Editor) -> bool:
    """Whether the document's scene file is on disk in another version than the one that the open scene started from."""
    document = editor.document
    if document.path is None:
        return False
    stamp = files.stamp_of(document.path)
    if stamp is None:
        return False
    return stamp != document.stamps.get(document.path) or document.earlier_original_of(editor.scene) is not None


def save(lab: Lab, path: Path, then: Callable[[], object] = lambda: None) -> None:
    """Write the scene to a file, as a job if it has many keys. Then call `then`, unless it was edited meanwhile.

    Raises `InputError` if the file is one that the scene was read from, other than its own scene file.
    """
    files.refuse_to_overwrite(path, lab.files_read)
    path = path.absolute()
    scene, view, history = lab.scene, lab.view, lab.editor.history

    def finish(saved: SavedScene) -> None:
        """Report the save and mark the scene as saved. Call `then`, unless the scene was edited meanwhile."""
        lab.show_message(f"Saved {path.name}.", *saved.notices)
        add_recent_file(lab, path)
        # While a job was writing, a lesson may have set the scene aside, or another file may have been opened.
        for editor in (lab.editor, lab.users_work.editor):
            if editor.history is history:
                document = Document(
                    title=path.name,
                    saved_scene=scene,
                    path=path,
                    stamps={path: files.stamp_of(path)},
                    files_read=editor.document.files_read,
                    links_to_source=saved.links_to_source,
                )
                editor.set_document(document)
                if not editor.has_unsaved_work:
                    then()
                return

    if sum(len(track.keys) for track in scene.tracks) > _MAX_KEYS_SAVED_IN_A_FRAME:
        lab.add_job(Job(f"Saving {path.name}", partial(scene_file.write, path, scene, view), finish))
    else:
        finish(scene_file.write(path, scene, view))
