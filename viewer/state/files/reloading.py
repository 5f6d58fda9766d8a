"""Reloading the open file: the new version is read, and the user's edits are applied to it again."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from viewer.formats.contract import ReadOptions
from viewer.formats.readers import OpenedFile
from viewer.notices import Notice
from viewer.scene import revision
from viewer.scene.scene import Scene
from viewer.state.editor import Editor
from viewer.state.files import opening
from viewer.state.files.document import Document
from viewer.state.files.opening import LoadedFile
from viewer.state.lab import Lab
from viewer.state.work.jobs import Job


@dataclass(frozen=True)
class ReloadQuestion:
    """A reload that waits for the user's consent, because it would lose edits."""

    file_name: str
    lost_edits: list[Notice]
    """What would be lost, each as a phrase such as "your edits to the keys of 'hip'"."""
    reload: Callable[[], None]
    """Reloads anyway, as an edit that can be undone."""


def _is_same_content(old: Scene, new: Scene) -> bool:
    """Whether two readings of a file gave the same scene, with the same character."""
    if old.character and new.character:
        has_same_bytes = old.character.file_bytes == new.character.file_bytes
        return old == new and has_same_bytes and old.character.side_files == new.character.side_files
    return old == new and old.character is new.character


def _reloaded_document(editor: Editor, opened: OpenedFile) -> Document:
    """Return the document of the new version. What counted as saved, such as a start-up option, still does."""
    old = editor.document
    document = opening.document_of(opened, opened.scene)
    if old.path is None and old.original_scene and old.saved_scene:
        saved_scene, _ = revision.reapply_edits(old.original_scene, old.saved_scene, opened.scene)
        document = replace(document, saved_scene=saved_scene)
    readings_in_history = {
        step.snapshot.scene.reading_id for step in editor.history.undo_steps + editor.history.redo_steps
    }
    old_originals = (*old.earlier_originals, old.original_scene)
    return replace(
        document,
        files_read={**old.files_read, **document.files_read},
        earlier_originals=tuple(scene for scene in old_originals if scene and scene.reading_id in readings_in_history),
    )


def _carry_over_history(lab: Lab, new: Scene) -> None:
    """Move the undo and redo steps to the new version. A step whose edits do not fit keeps the old version whole."""

    def carried_over(scene: Scene) -> Scene:
        reapplied = _reapplied(lab.editor.document, scene, new)
        return scene if reapplied.lost_edits else reapplied.scene

    lab.editor.history.replace_scenes(carried_over)


def _reapplied(document: Document, edited: Scene, new: Scene) -> revision.Reapplied:
    """Return the new version with the edits in `edited`. If the old version is not known, all of them are lost."""
    old = document.original_of(edited)
    if old is None:
        return revision.Reapplied(new, [Notice("lost-recovered-work", "the recovered work")])
    return revision.reapply_edits(old, edited, new)


def _show_new_version(lab: Lab, loaded: LoadedFile) -> None:
    """Replace the open scene by a new version of its file, with the user's edits. The playhead and the view stay.

    If an edit is lost, the reload is an undo step of its own, so that the edit can be brought back.
    """
    document, new = lab.editor.document, loaded.opened.scene
    scene, lost_edits = _reapplied(document, lab.scene, new)
    lab.add_meshes(loaded.meshes)
    if scene.keys is loaded.motion.keys:
        lab.cache.motions.put(loaded.motion)
    if lost_edits:
        lab.commit("reload", scene)
    else:
        _carry_over_history(lab, new)
        lab.editor.replace_scene_without_undo(scene)
    lab.editor.set_document(_reloaded_document(lab.editor, loaded.opened))

    summary = f"Reloaded {loaded.opened.path.name}, which changed on disk."
    if lost_edits:
        summary += " Undo brings back the old version with all your edits."
    elif lab.editor.has_unsaved_work:
        summary += " Your edits were kept."
    opening.show_reading_notices(lab, [summary, *loaded.file_notices, *scene.track.notices])


def _offer_new_version(lab: Lab, loaded: LoadedFile, ask: Callable[[ReloadQuestion], object]) -> None:
    """Show a new version of the open file, unless that would lose edits: then pass a question to `ask`."""
    document, opened = lab.editor.document, loaded.opened
    is_of_present_version = document.earlier_original_of(lab.scene) is None
    if is_of_present_version and document.original_scene and _is_same_content(document.original_scene, opened.scene):
        touched = opening.document_of(opened, opened.scene)
        files_read = {**document.files_read, **touched.files_read}
        lab.editor.set_document(replace(document, stamps=touched.stamps, files_read=files_read))
        return
    _, lost_edits = _reapplied(document, lab.scene, opened.scene)
    if lost_edits:
        ask(ReloadQuestion(opened.path.name, lost_edits, partial(_show_new_version, lab, loaded)))
    else:
        _show_new_version(lab, loaded)


def reload(
    lab: Lab, ask: Callable[[ReloadQuestion], object], on_interrupted: Callable[[], object] = lambda: None
) -> None:
    """Start a job that reads the open file again. If edits would be lost, nothing changes and `ask` gets a question.

    If a lesson has started or the document has changed once the file is read, `on_interrupted` is called instead.
    """
    document = lab.editor.document
    path = document.watched_path
    if path is None:
        return
    options = replace(document.opened.options, track=None) if document.opened else ReadOptions()

    def finish(loaded: LoadedFile) -> None:
        """Offer the new version, unless a lesson has started or the document has changed meanwhile."""
        if lab.suspension or lab.editor.document.stamps is not document.stamps:
            on_interrupted()
        else:
            _offer_new_version(lab, loaded, ask)

    lab.add_job(Job(f"Reloading {path.name}", partial(opening.load, path, options), finish))
