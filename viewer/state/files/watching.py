"""Noticing when another program changes the open file, or any other file that the scene was read from."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from viewer.formats import source_files
from viewer.formats.files import Stamp, stamp_of
from viewer.state.editor import Editor
from viewer.state.files import reloading
from viewer.state.files.reloading import ReloadQuestion
from viewer.state.lab import Lab
from viewer.state.messages import Tone


def check_linked_source(lab: Lab) -> None:
    """Count the user's scene as unsaved while a file that its scene file links to is changed or gone, and say so once.

    The open scene still has everything, so saving it makes the scene file whole again.
    """
    editor = lab.users_work.editor
    document = editor.document
    saved = document.saved_scene
    if not (document.links_to_source and saved and saved.source_file):
        return
    source = saved.source_file
    stamps = {path: stamp_of(path) for path in (source.path, *source.stamps)}
    is_on_disk = stamps == source.stamps or lab.cached(
        check_linked_source, (source, stamps), lambda: source_files.is_on_disk(saved)
    )
    if is_on_disk != document.has_lost_source:
        return
    editor.set_document(replace(document, has_lost_source=not is_on_disk))
    if not is_on_disk:
        lab.show_message(
            f"{document.title} needs {source.path.name}, which has changed or gone. Save now, and the scene will keep "
            "its own copy.",
            tone=Tone.ERROR,
        )


def changed_input_notices(editor: Editor) -> list[str]:
    """Return a sentence if files have changed whose content the scene took in but does not reload. Each is named once.

    Such files are a compared recording, and an imported file once the work has been saved as a scene or recovered.
    """
    document, scene = editor.document, editor.scene
    followed = set(document.stamps)
    if scene.source_file and (document.links_to_source or (scene.character and document.path)):
        # Saving and `check_linked_source` say what becomes of these.
        followed |= {scene.source_file.path, *scene.source_file.stamps}
    changed = [
        path
        for path, stamp in document.files_read.items()
        if stamp and path not in followed and stamp_of(path) not in (stamp, None)
    ]
    if not changed:
        return []
    editor.set_document(replace(document, files_read={**document.files_read, **dict.fromkeys(changed)}))
    names = ", ".join(path.name for path in changed)
    return [f"Changed on disk: {names}. The scene keeps what was read before. Open the file again for the new version."]


class Watcher:
    """Polls the modification times and sizes of the open file and its side files."""

    def __init__(self, ask: Callable[[ReloadQuestion], object]) -> None:
        """`ask` puts a question to the user, when a reload would lose edits."""
        self._ask = ask
        self._last_seen_stamps: dict[Path, Stamp | None] = {}
        self._handled_stamps: dict[Path, Stamp | None] = {}

    def _try_again_later(self) -> None:
        self._handled_stamps = {}

    def check(self, lab: Lab) -> None:
        """Start reloading the open file if it has changed. Call this at regular intervals.

        The file must have stayed the same since the last call, so that it is not read while it is being written. Each
        version is offered only once.
        """
        if lab.job:
            return
        if not lab.suspension and (notices := changed_input_notices(lab.editor)):
            lab.show_message(*notices)
        # Even during a lesson, work that has lost its source must reach the autosave.
        check_linked_source(lab)
        if lab.suspension:
            return
        document = lab.editor.document
        if document.original_scene is None:
            # Recovered work cannot be applied to a version that it did not start from.
            return
        stamps = {path: stamp_of(path) for path in document.stamps}
        is_stable = stamps == self._last_seen_stamps
        self._last_seen_stamps = stamps
        is_new = stamps not in (document.stamps, self._handled_stamps)
        exists = document.watched_path is not None and stamp_of(document.watched_path) is not None
        if is_stable and is_new and exists:
            self._handled_stamps = stamps
            reloading.reload(lab, self._ask, self._try_again_later)
