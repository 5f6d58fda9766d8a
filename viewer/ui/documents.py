"""Opening, saving and quitting, with the questions that keep work from being lost."""

from collections.abc import Callable
from pathlib import Path

from viewer.formats import readers, scene_file
from viewer.formats.track import ReadOptions
from viewer.state import opening
from viewer.state.autosave import Autosave, Slot
from viewer.state.document import stamp_of
from viewer.ui.context import Ui
from viewer.ui.dialogs import file_chooser
from viewer.ui.dialogs.question import Answer, Question

Then = Callable[[], object]


def _nothing() -> None:
    """What follows a plain Save."""


def folder(ui: Ui) -> Path:
    """Where a file dialog starts."""
    watched = ui.lab.document.watched
    return watched.absolute().parent if watched else Path().absolute()


def suggested(ui: Ui, suffix: str) -> Path:
    watched = ui.lab.document.watched
    return folder(ui) / f"{watched.stem if watched else 'motion'}{suffix}"


def _write(ui: Ui, path: Path, then: Then) -> None:
    opening.save(ui.lab, path)
    then()


def save_as(ui: Ui, then: Then = _nothing) -> None:
    file_chooser.ask_to_save(
        ui, "Save the scene", suggested(ui, scene_file.SUFFIX), lambda path: _write(ui, path, then)
    )


def save(ui: Ui, then: Then = _nothing) -> None:
    document = ui.lab.document
    path = document.path
    if path is None:
        save_as(ui, then)
    elif stamp_of(path) in (None, document.stamp):
        _write(ui, path, then)
    else:
        answers = (
            Answer("Save as…", lambda: save_as(ui, then)),
            Answer("Replace", lambda: _write(ui, path, then)),
        )
        ui.show(
            Question(
                "The file has changed",
                f"Another program has changed {path.name} since it was opened here.",
                answers,
            )
        )


def replace_scene(ui: Ui, then: Then) -> None:
    """Do something that discards the scene, asking first if that would lose work."""
    if not ui.lab.unsaved:
        then()
        return
    answers = (Answer("Save", lambda: save(ui, then)), Answer("Discard", then))
    ui.show(
        Question("Save your changes?", f"{ui.lab.document.title} has changes that are not saved.", answers)
    )


def open_path(ui: Ui, path: Path, options: ReadOptions | None = None) -> None:
    replace_scene(ui, lambda: opening.open_file(ui.lab, path, options))


def ask_to_open(ui: Ui) -> None:
    file_chooser.ask_to_open(ui, "Open", folder(ui), readers.SUFFIXES, lambda path: open_path(ui, path))


def ask_to_quit(ui: Ui) -> None:
    replace_scene(ui, lambda: setattr(ui, "quit", True))


def offer_recovery(ui: Ui, autosave: Autosave, slot: Slot) -> None:
    origin = slot.origin
    what = f"unsaved changes to {origin.name}" if origin else "unsaved work"
    answers = (Answer("Recover", lambda: autosave.recover(ui.lab, slot)), Answer("Discard", slot.discard))
    ui.show(
        Question(
            "Recover your work?",
            f"Gimbal Lab did not close normally, and it kept your {what}.",
            answers,
            "Later",
        )
    )
