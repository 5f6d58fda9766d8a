"""Homework in the window: a student saves their results, and a teacher reads those of a class."""

from functools import partial
from pathlib import Path

from viewer.formats import files, results_file
from viewer.lessons import running
from viewer.lessons.results import student
from viewer.lessons.running import LessonRun
from viewer.state.lab import Lab
from viewer.ui.commands import file_flow
from viewer.ui.context import Ui
from viewer.ui.dialogs import class_results, file_chooser
from viewer.ui.dialogs.save_results import SaveResultsDialog


def has_results(lab: Lab) -> bool:
    """Return whether a lesson with a question or a task is running."""
    run = running.current_run(lab)
    return run is not None and student.has_activities(run.lesson)


def _results_folder(ui: Ui, lesson_path: Path | None) -> Path:
    """Return the folder to offer for results: where the last ones were saved, or else the lesson's or the scene's."""
    return ui.results_folder or (lesson_path.parent if lesson_path else file_flow.starting_folder(ui))


def _ask_for_path(ui: Ui, run: LessonRun, name: str) -> None:
    """Ask where to save a student's results, and write them there."""

    def save(path: Path) -> None:
        results_file.write(path, student.results_of(name, run.lesson, run.attempts))
        ui.results_folder = path.parent
        running.mark_handed_in(ui.lab, run)
        ui.lab.show_message(f"Saved your results as {path}. Give this file to your teacher.")

    stem = student.file_stem(name, run.lesson.title, "results")
    suggestion = _results_folder(ui, run.lesson.path) / f"{stem}{results_file.SUFFIX}"
    check = partial(files.refuse_to_overwrite, inputs=ui.lab.files_read)
    file_chooser.ask_to_save(ui, "Save my results", suggestion, save, check)


def ask_to_save_results(ui: Ui) -> None:
    """Ask for the student's name and a path, and save their results for the lesson that is running."""
    if run := ui.lesson:
        activities = student.results_of("", run.lesson, run.attempts).activities
        tried_count = sum(not activity.is_untried for activity in activities)
        ui.show_dialog(SaveResultsDialog(len(activities), tried_count, partial(_ask_for_path, ui, run)))


def ask_to_read_results(ui: Ui) -> None:
    """Ask for a folder of results files, and show their tables."""
    file_chooser.ask_for_folder(
        ui,
        "Choose the folder of results files",
        _results_folder(ui, lesson_path=None),
        (results_file.SUFFIX,),
        lambda folder: class_results.show(ui, [folder]),
    )
