"""The dialog for a step of the teacher's own lesson: its caption, its notes, and its question or task."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property

from imgui_bundle import imgui

from viewer.errors import InputError
from viewer.lessons import pose_task
from viewer.lessons.lesson_writer import Fields
from viewer.lessons.records import MAX_ANSWERS
from viewer.lessons.step_form import Activity, AnswerRow, StepForm
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import Icon

_CAPTION_HEIGHT = 64
_NOTES_HEIGHT = 42
_LABEL_WIDTH = 110
_ANSWER_X = 56
_REASON_X = 270
_REMOVE_WIDTH = 26
_NUMBER_WIDTH = 70
_VISIBLE_ANSWERS = 5

_ACTIVITIES = {
    Activity.NOTHING: ("Nothing", "The step only shows its picture and caption"),
    Activity.CHOICE: ("Multiple choice", "The student chooses an answer, and is told why it is right or wrong"),
    Activity.NUMBER: ("Number question", "The student types a number, and is told why it is right or wrong"),
    Activity.TASK: ("Reach this pose", "The step's pose becomes a target, and the student turns the model to it"),
}


def _draw_text_box(ui: Ui, name: str, text: str, height: float, tip: str) -> str:
    """Draw a text box of several lines across the dialog, and return its text after this frame's typing."""
    flags = imgui.InputTextFlags_.word_wrap | imgui.InputTextFlags_.ctrl_enter_for_new_line
    _, typed = imgui.input_text_multiline(f"##{name}", text, (widgets.available_width(), height), flags)
    widgets.register_item(ui, name, tip)
    return typed


def _draw_text_line(ui: Ui, name: str, text: str, tip: str, width: float, hint: str = "") -> str:
    """Draw a text box of one line, and return its text after this frame's typing."""
    imgui.set_next_item_width(width)
    _, typed = imgui.input_text_with_hint(f"##{name}", hint, text)
    widgets.register_item(ui, name, tip)
    return typed


def _draw_labelled_line(ui: Ui, label: str, text: str, tip: str, width: float = 0.0) -> str:
    """Draw a label and a text box of one line, and return the text. A `width` of 0 fills the line."""
    start = imgui.get_cursor_pos_x()
    widgets.inline_text(label)
    imgui.same_line(start + _LABEL_WIDTH)
    return _draw_text_line(ui, f"step {label.lower()}", text, tip, width or widgets.available_width())


def _draw_answer(ui: Ui, form: StepForm, index: int) -> bool:
    """Draw one answer's row: whether it is right, the answer and its reason. Return whether to remove the row."""
    row, name = form.rows[index], f"answer {index + 1}"
    if imgui.radio_button(f"{index + 1}##right", row.is_right):
        for other in form.rows:
            other.is_right = other is row
    widgets.register_item(ui, f"{name} is right", "Mark this answer as the right one")

    hint, tip = "An answer", "An answer to choose. Empty rows are left out"
    if form.activity is Activity.NUMBER:
        hint = "The right number" if row.is_right else "Any other number"
        tip = "A number, such as 12.5 or 1/3. A wrong answer with no number stands for any other number"
    imgui.same_line(_ANSWER_X)
    row.answer = _draw_text_line(ui, name, row.answer, tip, _REASON_X - _ANSWER_X - theme.GAP, hint)
    imgui.same_line(_REASON_X)
    width = widgets.available_width() - _REMOVE_WIDTH - theme.GAP
    hint = "Why this is right" if row.is_right else "Why this is wrong"
    row.why = _draw_text_line(ui, f"{name} reason", row.why, "The student reads this after answering", width, hint)
    imgui.same_line()
    with widgets.enabled_if(len(form.rows) > 1):
        return widgets.button(ui, f"remove {name}", Icon.TRASH, "Remove this answer", width=_REMOVE_WIDTH, flat=True)


@dataclass
class StepDialog:
    """A dialog that edits a lesson step. It stays open, and says what is wrong, until the step is valid."""

    title: str
    form: StepForm
    on_keep: Callable[[Fields], object]
    """Called with the edited step when the user keeps it."""
    width: float = 720
    error: str = ""
    """The mistake that stopped the last try to keep the step."""
    _focus_frames_left: int = 2
    """Keyboard focus is asked for twice, since a dialog is hidden for one frame while ImGui measures it."""
    _scrolls_to_last_answer: bool = False

    def __post_init__(self) -> None:
        self._original_form = deepcopy(self.form)

    @cached_property
    def _pose_task_refusal(self) -> str:
        """Why the step cannot be made into a pose task, or "" if it can."""
        try:
            pose_task.check_possible(self.form.step)
        except InputError as error:
            return str(error)
        return ""

    def _draw_texts(self, ui: Ui) -> None:
        """Draw the boxes for the caption and the speaker's notes."""
        form = self.form
        widgets.text("The caption, which the class reads")
        if self._focus_frames_left > 0:
            self._focus_frames_left -= 1
            ui.needs_redraw = True
            imgui.set_keyboard_focus_here()
        tip = "Explain one idea, in two or three sentences"
        form.caption = _draw_text_box(ui, "caption", form.caption, _CAPTION_HEIGHT, tip)
        widgets.note(
            ui,
            "To colour words, write {blue|the yaw ring}. The other colours: green, orange, violet, pink, amber, red.",
        )
        widgets.text("Speaker's notes (optional)")
        tip = "During a lesson, press Ctrl+J to show or hide these notes"
        form.notes = _draw_text_box(ui, "step notes", form.notes, _NOTES_HEIGHT, tip)

    def _draw_question(self, ui: Ui) -> None:
        """Draw the question and its answers, which scroll if there are many."""
        form = self.form
        form.question = _draw_labelled_line(ui, "Question", form.question, "What the student is asked")
        widgets.note(ui, "Click the circle beside the right answer. Give every answer a reason.")
        height = min(len(form.rows), _VISIBLE_ANSWERS) * imgui.get_frame_height_with_spacing()
        imgui.begin_child(f"{form.activity.value} answers", (0, height), imgui.ChildFlags_.nav_flattened)
        removals = [index for index in range(len(form.rows)) if _draw_answer(ui, form, index)]
        if self._scrolls_to_last_answer:
            self._scrolls_to_last_answer = False
            imgui.set_scroll_here_y(1.0)
        imgui.end_child()
        for index in removals:
            del form.rows[index]
        with widgets.enabled_if(len(form.rows) < MAX_ANSWERS):
            if widgets.button(ui, "add answer", "Add an answer", f"A question can have {MAX_ANSWERS} answers"):
                form.rows.append(AnswerRow())
                self._scrolls_to_last_answer = ui.needs_redraw = True
        if form.activity is Activity.NUMBER:
            imgui.same_line(_REASON_X)
            tip = "A typed number matches an answer if it is this near"
            form.within = _draw_labelled_line(ui, "Allowed error", form.within, tip, _NUMBER_WIDTH)

    def _draw_task(self, ui: Ui) -> None:
        """Draw the task's texts, and a pose task's tolerance."""
        form = self.form
        if form.has_other_task:
            widgets.note(ui, "This task comes from a lesson file. Its checks and its solution stay as they are.")
        else:
            widgets.note(
                ui,
                "This step's pose is shown as a pink target. The model starts away from it, and the student turns "
                "the three rings to reach it. Page Down plays the solution.",
            )
        form.task_ask = _draw_labelled_line(ui, "Your turn", form.task_ask, "What the student must do")
        form.task_done = _draw_labelled_line(ui, "When done", form.task_done, "What the student reads on success")
        if not form.has_other_task:
            tip = "The task is done when the model is this near to the target"
            form.tolerance = _draw_labelled_line(ui, "Allowed error", form.tolerance, tip, _NUMBER_WIDTH)
            imgui.same_line()
            widgets.inline_text("degrees")

    def _draw_activity_choice(self, ui: Ui) -> None:
        """Draw the choice of a question or task, and warn if that choice drops the one that the step has."""
        form = self.form
        widgets.text("Ask the student")
        choices = dict(_ACTIVITIES)
        if form.has_other_task:
            choices[Activity.TASK] = ("Task", "The task that the lesson file gave this step")
        chosen = widgets.segmented_buttons(ui, "activity", choices, form.activity, fill=True)
        if chosen:
            form.activity, self.error, ui.needs_redraw = chosen, "", True
        if "task" in form.step and form.activity is not Activity.TASK:
            widgets.note(ui, "Keep will remove this step's task.")
        if "question" in form.step and form.activity in (Activity.NOTHING, Activity.TASK):
            widgets.note(ui, "Keep will remove this step's question.")

    def _keep(self, ui: Ui) -> None:
        """Close the dialog and hand over the step, or show the form's first mistake."""
        try:
            step = self.form.to_step()
        except InputError as error:
            self.error, ui.needs_redraw = str(error), True
            return
        ui.show_dialog(None)
        ui.queue_action(lambda: self.on_keep(step))

    def draw(self, ui: Ui) -> None:
        """Draw the step's texts, its question or task, any mistake, and the buttons."""
        form = self.form
        self._draw_texts(ui)
        self._draw_activity_choice(ui)
        is_refused = form.activity is Activity.TASK and "task" not in form.step and bool(self._pose_task_refusal)
        if is_refused:
            widgets.text(self._pose_task_refusal, ui.palette.red)
        elif form.activity is Activity.TASK:
            self._draw_task(ui)
        elif form.activity is not Activity.NOTHING:
            self._draw_question(ui)
        if self.error:
            widgets.text(self.error, ui.palette.red)
        # One Esc too many, meant for a text box, must not throw away a whole question.
        is_unchanged = form == self._original_form
        if frame.draw_buttons(ui, ["Keep"], is_enabled=not is_refused, closes_on_escape=is_unchanged) is not None:
            self._keep(ui)
