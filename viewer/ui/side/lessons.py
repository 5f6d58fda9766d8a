"""The Lessons tab: the built-in course, and the draft of the teacher's own lesson."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.lessons import course
from viewer.lessons.drafting import Draft
from viewer.notation import captions
from viewer.ui.commands import dispatch, learning, teaching
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.kit.theme import Icon

_ICON_BUTTON_WIDTH = 26
_ICON_BUTTON_GAP = 2
_MAX_TITLE_LENGTH = 100


class _DraftButton(NamedTuple):
    """A button that acts on the whole draft lesson."""

    label: str
    tip: str
    run: Callable[[Ui], object]
    is_highlighted: bool = False


_PLAY = _DraftButton("Play", "Run your lesson as a class will see it", teaching.play_draft, is_highlighted=True)
_SAVE = _DraftButton("Save…", "Save the steps as a lesson file", teaching.ask_to_save_draft)
_HANDOUT = _DraftButton("Handout…", "Save the lesson as one web page", teaching.ask_to_write_draft_handout)
_NEW = _DraftButton("New", "Remove all the steps, and start a new lesson", teaching.ask_to_clear_draft)
_EDIT_FILE = _DraftButton("Edit a file…", "Open a lesson file for editing", teaching.ask_to_edit_lesson_file)


def _draw_course(ui: Ui) -> None:
    """Draw the list of built-in lessons, with a tick beside the finished ones. A click starts a lesson."""
    widgets.note(ui, "Each lesson takes about ten minutes. Your own scene returns when you leave the lesson.")
    titles = course.numbered_titles()
    for name, (_, summary) in course.titles_and_summaries().items():
        tick = Icon.CHECK if name in ui.lab.preferences.finished else ""
        subtitle = "going further" if course.goes_further(name) else ""
        if widgets.list_row(
            ui, f"lesson {name}", titles[name], tip=summary, aside=tick, colour=ui.palette.axes[1], subtitle=subtitle
        ):
            ui.queue_action(partial(teaching.start_lesson, ui, name))
    dispatch.button(ui, "open lesson", width=widgets.available_width())


def _draw_icon_button(ui: Ui, name: str, icon: str, tip: str, is_enabled: bool = True) -> bool:
    """Draw a small flat button after the last item on the line, and return whether it was clicked."""
    imgui.same_line(0, _ICON_BUTTON_GAP)
    with widgets.enabled_if(is_enabled):
        return widgets.button(ui, name, icon, tip, width=_ICON_BUTTON_WIDTH, flat=True)


def _draw_step(ui: Ui, draft: Draft, index: int) -> None:
    """Draw one step of the draft as a row of buttons: edit it, move it up, move it down and remove it."""
    name = f"step {index + 1}"
    caption = captions.plain_text(draft.steps[index]["text"])
    width = widgets.available_width() - 3 * (_ICON_BUTTON_WIDTH + _ICON_BUTTON_GAP)
    if widgets.button(
        ui, f"edit {name}", f"{index + 1}. {caption}", "Change this step's caption, question or task", width=width
    ):
        ui.queue_action(partial(teaching.ask_to_edit_step, ui, index))
    if _draw_icon_button(ui, f"raise {name}", Icon.RAISE, "Move this step earlier", is_enabled=index > 0):
        ui.queue_action(partial(teaching.set_draft, ui, draft.with_steps_swapped(index - 1)))
    is_last = index == len(draft.steps) - 1
    if _draw_icon_button(ui, f"lower {name}", Icon.DOWN, "Move this step later", is_enabled=not is_last):
        ui.queue_action(partial(teaching.set_draft, ui, draft.with_steps_swapped(index)))
    if _draw_icon_button(ui, f"remove {name}", Icon.TRASH, "Remove this step"):
        ui.queue_action(partial(teaching.ask_to_remove_step, ui, index))


def _draw_button_row(ui: Ui, *buttons: _DraftButton) -> None:
    """Draw buttons of equal width across the panel."""
    width = (widgets.available_width() + theme.GAP) / len(buttons) - theme.GAP
    for button in buttons:
        if widgets.button(ui, f"draft {button.label}", button.label, button.tip, button.is_highlighted, width):
            ui.queue_action(partial(button.run, ui))
        imgui.same_line()
    imgui.new_line()


def _draw_draft_editor(ui: Ui) -> None:
    """Draw the teacher's own lesson: its title, its steps, and the buttons that add to it, play it and save it."""
    draft = teaching.current_draft(ui)
    widgets.note(
        ui,
        "Set up a view in any tab, and press Ctrl+K to add it as a step, with a question or a task if you like. "
        "Your steps are kept when you quit.",
    )
    dispatch.button(ui, "add step", width=widgets.available_width())
    if not draft.steps:
        _draw_button_row(ui, _EDIT_FILE)
        return
    typed_title = fields.text_field(ui, "lesson title", draft.title, "The lesson's title", widgets.available_width())
    if typed_title and typed_title.strip():
        title = typed_title.strip()[:_MAX_TITLE_LENGTH]
        ui.queue_action(partial(teaching.set_draft, ui, replace(draft, title=title)))
    for index in range(len(draft.steps)):
        _draw_step(ui, draft, index)
    _draw_button_row(ui, _PLAY, _SAVE, _HANDOUT)
    _draw_button_row(ui, _NEW, _EDIT_FILE)


class LessonsTab:
    """The tab for starting a built-in lesson and for writing one's own."""

    def draw(self, ui: Ui) -> None:
        """Draw the tab. The course starts folded if the draft lesson has steps."""
        if ui.lab.preferences.bookmarks:
            label = learning.continue_label(ui.lab)
            dispatch.button(ui, "continue lesson", label, on=True, width=widgets.available_width())
        has_steps = bool(teaching.current_draft(ui).steps)
        if widgets.section(ui, "The course", "Twelve built-in lessons on 3D rotations", start_open=not has_steps):
            _draw_course(ui)
        if widgets.section(ui, "Your own lesson", "Make a lesson from what is on screen"):
            _draw_draft_editor(ui)
