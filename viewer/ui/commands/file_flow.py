"""Opening, saving and quitting, with the questions that keep work from being lost."""

from collections.abc import Callable
from pathlib import Path

from viewer.exhibits import showing
from viewer.formats import readers, scene_file
from viewer.formats.contract import NoMotion, UnclearTable
from viewer.formats.files import stamp_of
from viewer.formats.meshes import loader
from viewer.lessons import lesson_file, running
from viewer.state.edits import models, recordings
from viewer.state.files import opening
from viewer.state.files.autosave import Autosave, Slot
from viewer.state.messages import for_window
from viewer.ui.context import Ui
from viewer.ui.dialogs import file_chooser
from viewer.ui.dialogs.import_table import ImportTable
from viewer.ui.dialogs.model_picker import ModelPicker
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


def save_as(ui: Ui, then: Then = _nothing) -> None:
    file_chooser.ask_to_save(
        ui, "Save the scene", suggested(ui, scene_file.SUFFIX), lambda path: opening.save(ui.lab, path, then)
    )


def save(ui: Ui, then: Then = _nothing) -> None:
    document = ui.lab.document
    path = document.path
    if path is None:
        save_as(ui, then)
    elif stamp_of(path) in (None, document.stamp):
        opening.save(ui.lab, path, then)
    else:
        answers = (
            Answer("Save as…", lambda: save_as(ui, then)),
            Answer("Replace", lambda: opening.save(ui.lab, path, then)),
        )
        ui.show(
            Question(
                "The file has changed", f"Another program has changed {path.name} since it was opened here.", answers
            )
        )


def replace_scene(ui: Ui, then: Then) -> None:
    """Do something that discards the scene, asking first if that would lose work."""
    ui.lab.end_detour()
    if not ui.lab.unsaved:
        then()
        return
    document = ui.lab.document
    text = f"{document.title} has changes that are not saved."
    if document.source and not document.path:
        text += " Save keeps them in a new scene file, and leaves that one as it is."
    ui.show(Question("Save your changes?", text, (Answer("Save", lambda: save(ui, then)), Answer("Discard", then))))


def open_path(ui: Ui, path: Path) -> None:
    if path.suffix.lower() == lesson_file.SUFFIX:
        running.start(ui.lab, lesson_file.read(path))
    elif path.suffix.lower() in loader.MESH_ONLY:
        models.open_model(ui.lab, path)
    else:
        replace_scene(ui, lambda: opening.open_file(ui.lab, path))


def dropped(ui: Ui, paths: list[Path]) -> None:
    """One motion and one model may come together. A model's side files are found by the model."""
    meshes = [path for path in paths if path.suffix.lower() in loader.MESH_ONLY]
    motions = [path for path in paths if path.suffix.lower() in readers.SUFFIXES or path.is_dir()]
    for path in motions[:1] + meshes[:1] or paths[:1]:
        open_path(ui, path)


def collect_job(ui: Ui) -> None:
    lab = ui.lab
    # Waiting here leaves the processor to the job, when there is nothing to animate.
    if not lab.job or not lab.job.wait(0.002 if showing.is_moving(lab) else 0.04):
        return
    try:
        lab.jobs.pop(0).deliver()
    except UnclearTable as unclear:
        ask_how_to_read(ui, unclear)
    except NoMotion as still:
        models.open_model(lab, still.path)


def ask_how_to_read(ui: Ui, unclear: UnclearTable) -> None:
    reason = for_window(unclear.notice)
    ui.show(ImportTable(unclear.path, reason, unclear.options, unclear.readings, unclear.excerpt))


def read_differently(ui: Ui) -> None:
    if source := ui.lab.document.source:
        dialog = ImportTable(
            source.path,
            " ".join(map(for_window, source.notices[:4])) or f"{source.path.name} was read as its header says.",
            source.options,
        )
        replace_scene(ui, lambda: ui.show(dialog))


def pick_model(ui: Ui) -> None:
    def chosen(path: Path) -> None:
        models.open_model(ui.lab, path)
        pick_model(ui)

    ui.show(ModelPicker(lambda: file_chooser.ask_to_open(ui, "Open a model", folder(ui), loader.SUFFIXES, chosen)))


def ask_where(ui: Ui, suffix: str, chosen: Callable[[Path], object]) -> None:
    """For an export. The name suggested is never that of the open file."""
    suggestion = suggested(ui, f"-export{suffix}")
    file_chooser.ask_to_save(ui, "Export", suggestion, chosen)


def ask_to_open(ui: Ui) -> None:
    file_chooser.ask_to_open(
        ui, "Open", folder(ui), (*readers.SUFFIXES, *loader.MESH_ONLY), lambda path: open_path(ui, path)
    )


def ask_to_compare(ui: Ui) -> None:
    def chosen(path: Path) -> None:
        recordings.compare_with_file(ui.lab, path)
        ui.tab = "Log"

    file_chooser.ask_to_open(ui, "Compare with", folder(ui), readers.SUFFIXES, chosen)


def ask_to_quit(ui: Ui) -> None:
    replace_scene(ui, lambda: setattr(ui, "quit", True))


def offer_recovery(ui: Ui, autosave: Autosave, slot: Slot) -> None:
    origin = slot.origin
    what = f"unsaved changes to {origin.name}" if origin else "unsaved work"
    answers = (Answer("Recover", lambda: autosave.recover(ui.lab, slot)), Answer("Discard", slot.discard))
    ui.show(
        Question("Recover your work?", f"Gimbal Lab did not close normally, and it kept your {what}.", answers, "Later")
    )
