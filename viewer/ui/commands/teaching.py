"""Starting lessons, writing handouts, and editing the draft of the teacher's own lesson."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files
from viewer.lessons import course, drafting, handout, lesson_file, running
from viewer.lessons.drafting import Draft
from viewer.lessons.handout import HandoutRequest
from viewer.lessons.lesson import Lesson
from viewer.lessons.lesson_writer import Fields
from viewer.lessons.step_form import StepForm
from viewer.notices import quoted
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.ui.commands import file_flow, learning
from viewer.ui.context import Ui
from viewer.ui.dialogs import file_chooser
from viewer.ui.dialogs.lesson_step import StepDialog
from viewer.ui.dialogs.question import Answer, QuestionDialog

_MAX_QUOTED_CAPTION_LENGTH = 300


def start_lesson(ui: Ui, name: str) -> None:
    """Start the built-in lesson that has this name."""
    learning.start_or_continue(ui, course.built_in_lesson(name))


def ask_to_open_lesson(ui: Ui) -> None:
    """Ask for a lesson file, and start that lesson."""
    folder = file_flow.starting_folder(ui)
    file_chooser.ask_to_open(ui, "Open a lesson", folder, (lesson_file.SUFFIX,), partial(file_flow.open_path, ui))


def _suggested_path(ui: Ui, title: str, suffix: str) -> Path:
    """Return a path to offer in a Save dialog, named after a lesson's title in lower case with hyphens."""
    stem = re.sub(r"\W+", "-", title.lower()).strip("-") or "lesson"
    return file_flow.starting_folder(ui) / f"{stem}{suffix}"


def ask_to_write_handout(ui: Ui, lesson: Lesson) -> None:
    """Ask for a path, and have the app layer write the lesson there as one web page."""

    def request_handout(path: Path) -> None:
        ui.render_request = HandoutRequest(lesson, path)

    file_chooser.ask_to_save(ui, "Write a handout", _suggested_path(ui, lesson.title, handout.SUFFIX), request_handout)


def current_draft(ui: Ui) -> Draft:
    """Return the draft of the teacher's own lesson. The first call loads the one stored by the last run."""
    if ui.lesson_draft is None:
        ui.lesson_draft = drafting.load_draft()
    return ui.lesson_draft


def set_draft(ui: Ui, draft: Draft) -> None:
    """Replace the draft lesson, and store it on disk for the next run."""
    ui.lesson_draft = draft
    drafting.autosave_draft(draft)


def ask_to_add_step(ui: Ui) -> None:
    """Capture what is on screen, ask for a caption and any question or task, and append the step to the draft."""
    step = drafting.capture_step(ui.lab, "")
    index = len(current_draft(ui).steps)
    has_custom_model = ui.lab.scene.model.source not in BUILT_IN_MODELS

    def add_step(edited: Fields) -> None:
        set_draft(ui, current_draft(ui).with_step(index, edited))
        lines = [f"Added step {index + 1}. Use the Lessons tab to reorder, play and save the steps."]
        if has_custom_model:
            lines.append("A lesson cannot hold your own model, so the step shows the aircraft.")
        ui.lab.show_message(*lines)

    ui.show_dialog(StepDialog(f"Add this view as step {index + 1}", StepForm.from_step(step), add_step))


def ask_to_edit_step(ui: Ui, index: int) -> None:
    """Show the dialog that changes the caption, notes, question or task of the draft's step at this index."""
    step = current_draft(ui).steps[index]

    def update_step(edited: Fields) -> None:
        set_draft(ui, current_draft(ui).with_step(index, edited))

    ui.show_dialog(StepDialog(f"Step {index + 1}", StepForm.from_step(step), update_step))


def ask_to_remove_step(ui: Ui, index: int) -> None:
    """Ask for confirmation, and then remove the draft's step at this index."""
    caption = current_draft(ui).steps[index]["text"][:_MAX_QUOTED_CAPTION_LENGTH]
    answer = Answer("Remove", lambda: set_draft(ui, current_draft(ui).with_step(index, None)))
    ui.show_dialog(QuestionDialog(f"Remove step {index + 1}?", caption, (answer,)))


def play_draft(ui: Ui) -> None:
    """Start the draft as a lesson."""
    running.start(ui.lab, current_draft(ui).to_lesson())


def ask_to_save_draft(ui: Ui) -> None:
    """Ask for a path, and save the draft there as a lesson file.

    Raise `InputError`, before asking, if the draft is not a valid lesson.
    """

    def save(path: Path) -> None:
        """Write the teacher's draft lesson to this file, and say so."""
        current_draft(ui).write(path)
        ui.lab.show_message(f"Saved {path.name}. Open it from the Lessons menu, or drop the file on the window.")

    draft = current_draft(ui)
    # The user should learn of an invalid draft before choosing a path.
    draft.to_lesson()
    file_chooser.ask_to_save(ui, "Save the lesson", _suggested_path(ui, draft.title, lesson_file.SUFFIX), save)


def ask_to_write_draft_handout(ui: Ui) -> None:
    """Ask for a path, and write the draft there as one web page."""
    ask_to_write_handout(ui, current_draft(ui).to_lesson())


def _confirm_discard_draft(ui: Ui, proceed: Callable[[], object]) -> None:
    """Call `proceed`, which discards the draft. If the draft has steps, ask the user first."""
    draft = current_draft(ui)
    if not draft.steps:
        proceed()
        return
    text = f"The steps of {quoted(draft.title)} will be removed from the Lessons tab. To keep them, save them first."
    ui.show_dialog(QuestionDialog("Clear this lesson?", text, (Answer("Clear it", proceed),)))


def ask_to_clear_draft(ui: Ui) -> None:
    """Replace the draft with an empty one, after asking if that would lose any steps."""
    _confirm_discard_draft(ui, lambda: set_draft(ui, Draft()))


def ask_to_edit_lesson_file(ui: Ui) -> None:
    """Ask for a lesson file, and make it the draft, after asking if that would lose any steps."""

    def load(path: Path) -> None:
        """Read a lesson file as the teacher's draft."""
        try:
            draft = Draft.from_toml(files.read_text(path, limits.TEXT_BYTES))
        except InputError as error:
            raise files.with_file_name(path, error) from None
        _confirm_discard_draft(ui, lambda: set_draft(ui, draft))

    file_chooser.ask_to_open(ui, "Edit a lesson", file_flow.starting_folder(ui), (lesson_file.SUFFIX,), load)
