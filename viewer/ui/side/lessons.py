"""The Lessons tab: the course, and the teacher's own lesson."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from imgui_bundle import imgui

from viewer.lessons import course
from viewer.lessons.drafting import Draft
from viewer.notation import captions
from viewer.ui.commands import dispatch, teaching
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.kit.theme import Icon


def _course(ui: Ui) -> None:
    widgets.note(ui, "Each takes about ten minutes. Your own scene waits until you leave.")
    for number, (name, (title, summary)) in enumerate(course.contents().items(), start=1):
        mark = Icon.CHECK * (name in ui.lab.preferences.finished)
        if widgets.row(ui, f"lesson {name}", f"{number}.  {title}", tip=summary, aside=mark, colour=ui.palette.axes[1]):
            ui.later(partial(teaching.start, ui, name))
    dispatch.button(ui, "open lesson", width=widgets.room())


def _step(ui: Ui, draft: Draft, index: int) -> None:
    name, text = f"step {index + 1}", "".join(words for words, _ in captions.runs(draft.steps[index]["text"]))
    if widgets.button(ui, f"edit {name}", f"{index + 1}. {text}", "Change its caption", width=widgets.room() - 3 * 28):
        ui.later(partial(teaching.edit_step, ui, index))
    for label, icon, tip, first in (
        ("raise", Icon.RAISE, "Move it earlier", index - 1),
        ("lower", Icon.DOWN, "Move it later", index),
    ):
        imgui.same_line(0, 2)
        with widgets.enabled(0 <= first < len(draft.steps) - 1):
            if widgets.button(ui, f"{label} {name}", icon, tip, width=26, flat=True):
                ui.later(partial(teaching.change, ui, draft.swapped(first)))
    imgui.same_line(0, 2)
    if widgets.button(ui, f"remove {name}", Icon.TRASH, "Remove it", width=26, flat=True):
        ui.later(partial(teaching.remove_step, ui, index))


def _buttons(ui: Ui, *buttons: tuple[str, str, Callable[[Ui], object]]) -> None:
    width = (widgets.room() + theme.GAP) / len(buttons) - theme.GAP
    for label, tip, run in buttons:
        if widgets.button(ui, f"draft {label}", label, tip, label == "Play", width):
            ui.later(partial(run, ui))
        imgui.same_line()
    imgui.new_line()


def _own(ui: Ui) -> None:
    draft = teaching.draft(ui)
    widgets.note(
        ui, "Set up any view, in any tab, and press Ctrl+K to add it as a step. The steps are kept here between runs."
    )
    dispatch.button(ui, "add step", width=widgets.room())
    edit = "Edit a file…", "Bring a saved lesson here, to change it", teaching.edit_file
    if not draft.steps:
        _buttons(ui, edit)
        return
    if title := (fields.entry(ui, "lesson title", draft.title, "The lesson's title", widgets.room()) or "").strip():
        ui.later(partial(teaching.change, ui, replace(draft, title=title[:100])))
    for index in range(len(draft.steps)):
        _step(ui, draft, index)
    _buttons(
        ui,
        ("Play", "Take it as a class would", teaching.play_draft),
        ("Save…", "Write it as a lesson file", teaching.save_draft),
        ("Handout…", "Write it as one web page", lambda ui: teaching.hand_out(ui, draft.lesson())),
    )
    _buttons(
        ui,
        (
            "New",
            "Clear these steps, and start again",
            lambda ui: teaching.replace_draft(ui, lambda: teaching.change(ui, Draft())),
        ),
        edit,
    )


class LessonsTab:
    def draw(self, ui: Ui) -> None:
        if widgets.section(
            ui, "The course", "Twelve lessons, from three rings to mirrors", not teaching.draft(ui).steps
        ):
            _course(ui)
        if widgets.section(ui, "Your own lesson", "Make one from what is on screen"):
            _own(ui)
