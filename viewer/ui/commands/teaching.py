"""Starting lessons, handing them out, and making one's own."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files
from viewer.lessons import course, drafting, handout, lesson_file, running
from viewer.lessons.drafting import Draft
from viewer.lessons.handout import Handout
from viewer.lessons.lesson import Lesson
from viewer.notices import quoted
from viewer.scene.models.builtin import BUILT_IN
from viewer.ui.commands import file_flow
from viewer.ui.context import Ui
from viewer.ui.dialogs import file_chooser
from viewer.ui.dialogs.caption import Caption
from viewer.ui.dialogs.question import Answer, Question


def start(ui: Ui, name: str) -> None:
    running.start(ui.lab, course.built_in(name))


def ask_for_lesson(ui: Ui) -> None:
    file_chooser.ask_to_open(
        ui, "Open a lesson", file_flow.folder(ui), (lesson_file.SUFFIX,), partial(file_flow.open_path, ui)
    )


def _file_name(title: str, suffix: str) -> str:
    return (re.sub(r"\W+", "-", title.lower()).strip("-") or "lesson") + suffix


def hand_out(ui: Ui, lesson: Lesson) -> None:
    suggestion = file_flow.folder(ui) / _file_name(lesson.title, handout.SUFFIX)
    file_chooser.ask_to_save(ui, "Write a handout", suggestion, lambda path: setattr(ui, "shot", Handout(lesson, path)))


def draft(ui: Ui) -> Draft:
    ui.draft = ui.draft or drafting.kept()
    return ui.draft


def change(ui: Ui, changed: Draft) -> None:
    ui.draft = changed
    drafting.keep(changed)


def add_step(ui: Ui) -> None:
    step = drafting.step_of(ui.lab, "")
    index, has_own_model = len(draft(ui).steps), ui.lab.scene.model.source not in BUILT_IN

    def done(text: str, notes: str) -> None:
        change(ui, draft(ui).with_step(index, step | {"text": text, "notes": notes}))
        remarks = ["A lesson cannot hold your own model, so the step shows the aircraft."] * has_own_model
        ui.lab.say(f"Added step {index + 1}. The Lessons tab lists the steps, to reorder, play and save.", *remarks)

    ui.show(Caption(f"Add this view as step {index + 1}", done))


def edit_step(ui: Ui, index: int) -> None:
    step = draft(ui).steps[index]

    def done(text: str, notes: str) -> None:
        change(ui, draft(ui).with_step(index, step | {"text": text, "notes": notes}))

    ui.show(Caption(f"Step {index + 1}", done, step["text"], step.get("notes", "")))


def remove_step(ui: Ui, index: int) -> None:
    answer = Answer("Remove", lambda: change(ui, draft(ui).with_step(index, None)))
    ui.show(Question(f"Remove step {index + 1}?", draft(ui).steps[index]["text"][:300], (answer,)))


def play_draft(ui: Ui) -> None:
    running.start(ui.lab, draft(ui).lesson())


def save_draft(ui: Ui) -> None:
    def write(path: Path) -> None:
        draft(ui).write(path)
        ui.lab.say(f"Saved {path.name}. Anyone can open it from the Lessons menu, or drop it on the window.")

    draft(ui).lesson()
    suggestion = file_flow.folder(ui) / _file_name(draft(ui).title, lesson_file.SUFFIX)
    file_chooser.ask_to_save(ui, "Save the lesson", suggestion, write)


def replace_draft(ui: Ui, then: Callable[[], object]) -> None:
    if not draft(ui).steps:
        then()
        return
    text = f"{quoted(draft(ui).title)} will be cleared from this tab. Save it first if you want to keep it."
    ui.show(Question("Put this lesson away?", text, (Answer("Clear it", then),)))


def edit_file(ui: Ui) -> None:
    def chosen(path: Path) -> None:
        try:
            opened = Draft.of(files.read_text(path, limits.TEXT_BYTES))
        except InputError as error:
            raise files.naming(path, error) from None
        replace_draft(ui, lambda: change(ui, opened))

    file_chooser.ask_to_open(ui, "Edit a lesson", file_flow.folder(ui), (lesson_file.SUFFIX,), chosen)
