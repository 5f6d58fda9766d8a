"""Saving the scene, and keeping the list of recent files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from viewer.formats import scene_file
from viewer.formats.files import stamp_of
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


def save(lab: Lab, path: Path, then: Callable[[], object] = lambda: None) -> None:
    """Write the scene to a file, as a job if it has many keys. Then call `then`, unless it was edited meanwhile."""
    scene, view, document = lab.scene, lab.view, lab.editor.document

    def finish(_: None) -> None:
        lab.show_message(f"Saved {path.name}.")
        add_recent_file(lab, path)
        # While a job was writing, a lesson may have set the scene aside, or another file may have been opened.
        for editor in (lab.editor, lab.users_work.editor):
            if editor.document is document:
                editor.set_document(Document(path.name, scene, path, stamp=stamp_of(path)))
                if not editor.has_unsaved_work:
                    then()
                return

    if sum(len(track.keys) for track in scene.tracks) > _MAX_KEYS_SAVED_IN_A_FRAME:
        lab.add_job(Job(f"Saving {path.name}", partial(scene_file.write, path, scene, view), finish))
    else:
        scene_file.write(path, scene, view)
        finish(None)
