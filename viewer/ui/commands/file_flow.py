"""Opening, saving and quitting, with the questions that keep the user's work from being lost."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from viewer.exhibits import runtime
from viewer.formats import files, readers, results_file, scene_file
from viewer.formats.contract import NoMotion, UnclearTable
from viewer.formats.meshes import loader
from viewer.lessons import exploring, lesson_file
from viewer.state.edits import models, recordings
from viewer.state.files import exporting, opening, reloading, saving, watching
from viewer.state.files.autosave import Autosave
from viewer.state.files.autosave_file import AutosaveFile
from viewer.state.files.reloading import ReloadQuestion
from viewer.state.messages import Tone, for_window
from viewer.ui.commands import learning
from viewer.ui.context import Ui
from viewer.ui.dialogs import class_results, file_chooser
from viewer.ui.dialogs.file_chooser import PathCallback
from viewer.ui.dialogs.import_table import ImportTableDialog
from viewer.ui.dialogs.model_picker import ModelPicker
from viewer.ui.dialogs.question import Answer, QuestionDialog

Callback = Callable[[], object]

_ANIMATING_WAIT_SECONDS = 0.002
_IDLE_WAIT_SECONDS = 0.04
_MAX_NOTICES_IN_DIALOG = 4


def _do_nothing() -> None:
    """Do nothing. This is the default for what follows a save."""


def starting_folder(ui: Ui) -> Path:
    """Return the folder in which a file dialog starts: that of the open file, or else the working directory."""
    open_file = ui.lab.editor.document.namesake
    return open_file.absolute().parent if open_file else Path().absolute()


def _suggested_path(ui: Ui, ending: str) -> Path:
    """Return a path to offer in a Save dialog: the open file's stem, or "motion", followed by `ending`."""
    open_file = ui.lab.editor.document.namesake
    stem = open_file.stem if open_file else "motion"
    return starting_folder(ui) / f"{stem}{ending}"


def save_as(ui: Ui, on_saved: Callback = _do_nothing) -> None:
    """Ask for a path, save the scene there, and then call `on_saved`. An imported file is never suggested."""
    suggestion = _suggested_path(ui, scene_file.SUFFIX)
    if any(files.is_same_file(suggestion, path) for path in ui.lab.files_read):
        suggestion = _suggested_path(ui, f"-scene{scene_file.SUFFIX}")
    file_chooser.ask_to_save(
        ui,
        "Save the scene",
        suggestion,
        lambda path: saving.save(ui.lab, path, on_saved),
        check=lambda path: files.refuse_to_overwrite(path, ui.lab.files_read),
    )


def save(ui: Ui, on_saved: Callback = _do_nothing) -> None:
    """Save the scene to its file, and then call `on_saved`.

    If the scene has no file yet, ask for a path. If the file has changed since the edits began, ask first.
    """
    document = ui.lab.editor.document
    path = document.path
    if path is None:
        save_as(ui, on_saved)
        return
    if not saving.would_replace_other_version(ui.lab.editor):
        saving.save(ui.lab, path, on_saved)
        return
    answers = (
        Answer("Save as…", lambda: save_as(ui, on_saved)),
        Answer("Replace", lambda: saving.save(ui.lab, path, on_saved)),
    )
    text = (
        f"{path.name} on disk is not the version that your edits started from. Replacing it loses that other version."
    )
    ui.show_dialog(QuestionDialog("The file has changed", text, answers))


def _confirm_discard_explored_keys(ui: Ui, proceed: Callback) -> None:
    """Offer to save the keys that were edited while exploring a lesson's step, and then go on to the user's scene."""

    def leave_lesson() -> None:
        ui.lab.resume()
        confirm_discard_scene(ui, proceed)

    answers = (Answer("Save", lambda: save(ui, leave_lesson)), Answer("Discard", leave_lesson))
    text = "The keys that you edited while exploring the lesson's step are not saved."
    ui.show_dialog(QuestionDialog("Save these keys?", text, answers))


def confirm_discard_scene(ui: Ui, proceed: Callback) -> None:
    """Leave any lesson, then call `proceed`, which discards the scene. With unsaved changes, offer to save first."""
    if exploring.has_unsaved_keys(ui.lab):
        _confirm_discard_explored_keys(ui, proceed)
        return
    ui.lab.resume()
    watching.check_linked_source(ui.lab)
    if not ui.lab.editor.has_unsaved_work:
        proceed()
        return
    document = ui.lab.editor.document
    text = f"{document.title} has changes that are not saved."
    if document.has_lost_source:
        text = f"A file that {document.title} needs has changed or gone. Save, and the scene will keep its own copy."
    if document.opened and not document.path:
        text += " Save writes them to a new scene file, and does not change the original file."
    answers = (Answer("Save", lambda: save(ui, proceed)), Answer("Discard", proceed))
    ui.show_dialog(QuestionDialog("Save your changes?", text, answers))


def ask_about_reload(ui: Ui, question: ReloadQuestion) -> None:
    """Ask whether to load a new version of the open file, although that loses some edits.

    If another dialog is open, the user is only told, and can reload from the File menu.
    """
    if ui.dialog is not None:
        ui.lab.show_message(
            f"{question.file_name} changed on disk, but reloading would lose edits. To reload, choose File > Reload.",
            tone=Tone.HINT,
        )
        return
    losses = [for_window(edit) for edit in question.lost_edits[:_MAX_NOTICES_IN_DIALOG]]
    if len(question.lost_edits) > len(losses):
        losses.append(f"and {len(question.lost_edits) - len(losses):,} more")
    text = f"{question.file_name} has changed on disk. Reloading it would lose {'; '.join(losses)}."
    answers = (Answer("Keep mine", _do_nothing), Answer("Reload", question.reload))
    ui.show_dialog(QuestionDialog("Reload the file?", text, answers, cancel_label=None))


def reload(ui: Ui) -> None:
    """Leave any lesson and read the open file again, keeping the user's edits. Ask first if one would be lost."""
    ui.lab.resume()
    reloading.reload(ui.lab, partial(ask_about_reload, ui))


def open_path(ui: Ui, path: Path) -> None:
    """Open a file by its kind: show results, start a lesson, use a mesh as the model, or else replace the scene."""
    suffix = path.suffix.lower()
    if results_file.holds_results(path):
        class_results.show(ui, [path])
    elif suffix == lesson_file.SUFFIX:
        learning.start_or_continue(ui, lesson_file.read(path))
    elif suffix in loader.MESH_ONLY_SUFFIXES:
        models.open_model(ui.lab, path)
    else:
        confirm_discard_scene(ui, lambda: opening.open_file(ui.lab, path))


def open_dropped_files(ui: Ui, paths: list[Path]) -> None:
    """Open the first motion and the first mesh among files dropped on the window, or with neither, the first file.

    The rest are ignored. A mesh's materials and textures need not be opened, since the mesh's loader finds them.
    If any of the files is a student's results, all are read as results.
    """
    if isinstance(ui.dialog, class_results.ClassResultsDialog) or any(map(results_file.holds_results, paths)):
        class_results.show(ui, paths)
        return
    motions = [path for path in paths if path.suffix.lower() in readers.SUFFIXES or path.is_dir()]
    meshes = [path for path in paths if path.suffix.lower() in loader.MESH_ONLY_SUFFIXES]
    recognised = motions[:1] + meshes[:1]
    for path in recognised or paths[:1]:
        open_path(ui, path)


def deliver_finished_job(ui: Ui) -> None:
    """Wait briefly for the oldest background job, and apply its result if it has finished.

    If the job found an ambiguous table, ask how to read it. If it found a file with no motion, use that as the model.
    """
    lab = ui.lab
    if lab.job is None:
        return
    # A longer wait leaves the processor to the job, when there is nothing to animate.
    if not lab.job.wait(_ANIMATING_WAIT_SECONDS if runtime.is_moving(lab) else _IDLE_WAIT_SECONDS):
        return
    try:
        lab.deliver_job()
    except UnclearTable as error:
        ask_how_to_read(ui, error)
    except NoMotion as error:
        models.open_model(lab, error.path)


def ask_how_to_read(ui: Ui, error: UnclearTable) -> None:
    """Show the import dialog for a table that could not be read without the user's help."""
    ui.show_dialog(
        ImportTableDialog(error.path, for_window(error.notice), error.options, error.suggestions, error.excerpt)
    )


def ask_to_reread_table(ui: Ui) -> None:
    """Show the import dialog for the table that is open, after asking about unsaved changes."""
    source = ui.lab.editor.document.opened
    if source is None:
        return
    if source.notices:
        explanation = " ".join(map(for_window, source.notices[:_MAX_NOTICES_IN_DIALOG]))
    else:
        explanation = f"{source.path.name} was read as its header says."
    dialog = ImportTableDialog(source.path, explanation, source.options)
    confirm_discard_scene(ui, lambda: ui.show_dialog(dialog))


def show_model_picker(ui: Ui) -> None:
    """Show the dialog that chooses the model. It comes back after a mesh file is opened, for setting the axes."""

    def open_mesh(path: Path) -> None:
        models.open_model(ui.lab, path)
        show_model_picker(ui)

    def ask_for_mesh_file() -> None:
        file_chooser.ask_to_open(ui, "Open a model", starting_folder(ui), loader.SUFFIXES, open_mesh)

    ui.show_dialog(ModelPicker(ask_for_mesh_file))


def ask_for_export_path(ui: Ui, suffix: str, on_chosen: PathCallback) -> None:
    """Show a Save dialog for an export, and pass the path to `on_chosen`.

    A path that the scene was read from is refused.
    """
    suggestion = _suggested_path(ui, f"-export{suffix}")
    file_chooser.ask_to_save(ui, "Export", suggestion, on_chosen, check=partial(exporting.check_target, ui.lab))


def ask_to_open(ui: Ui) -> None:
    """Show an Open dialog for scenes, motions and meshes, and open the chosen file."""
    suffixes = (*readers.SUFFIXES, *loader.MESH_ONLY_SUFFIXES)
    file_chooser.ask_to_open(ui, "Open", starting_folder(ui), suffixes, lambda path: open_path(ui, path))


def ask_to_compare(ui: Ui) -> None:
    """Ask for a second recording, compare the selected track with it, and switch to the Log tab."""

    def compare(path: Path) -> None:
        recordings.compare_with_file(ui.lab, path)
        ui.tab = "Log"

    file_chooser.ask_to_open(ui, "Compare with", starting_folder(ui), readers.SUFFIXES, compare)


def ask_to_quit(ui: Ui) -> None:
    """Quit the program, after asking about unsaved changes."""

    def request_quit() -> None:
        ui.should_quit = True

    confirm_discard_scene(ui, request_quit)


def offer_recovery(ui: Ui, autosave: Autosave, autosave_file: AutosaveFile) -> None:
    """Ask whether to recover or discard the autosaved work that was left by a run that did not close normally."""
    work = f"unsaved changes to {autosave_file.title}" if autosave_file.title else "unsaved work"
    text = f"Gimbal Lab did not close normally, but it kept your {work}."
    answers = (
        Answer("Recover", lambda: autosave.recover(ui.lab, autosave_file)),
        Answer("Discard", autosave_file.discard),
    )
    ui.show_dialog(QuestionDialog("Recover your work?", text, answers, cancel_label="Later"))
