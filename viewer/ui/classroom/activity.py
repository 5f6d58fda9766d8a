"""The interactive part of a lesson page: a question or a task, with its controls, hint and feedback."""

from imgui_bundle import imgui

from viewer.lessons import answering
from viewer.lessons.records import Question, Task
from viewer.lessons.running import LessonRun
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.render.palette import mix
from viewer.scene.mesh import Colour
from viewer.state.messages import for_window
from viewer.ui.commands import chords, dispatch
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import prose, theme, widgets
from viewer.ui.kit.theme import Icon, packed_colour
from viewer.ui.side import exhibit_controls

_ANSWER_FIELD_WIDTH = 150
_CHOICE_TEXT_INDENT = 31
_CHOSEN_TINT = 0.3


def _feedback_colour(ui: Ui, is_right: bool) -> Colour:
    """Return the colour for a right answer (the Y axis's green) or a wrong one (the ghost's colour)."""
    return ui.palette.axes[1] if is_right else ui.palette.ghost


def _draw_feedback(ui: Ui, text: str, size: float, *, is_right: bool) -> None:
    """Draw feedback on the learner's attempt at this font size, after a tick if it was right or else a cross."""
    icon = Icon.CHECK if is_right else Icon.CLOSE
    prose.draw(ui, f"{icon} {text}", size, _feedback_colour(ui, is_right))
    widgets.register_item(ui, "right" if is_right else "wrong")


def _draw_hint(ui: Ui, run: LessonRun, hint: str, size: float) -> None:
    """Draw the Hint button, or the hint itself once the learner has asked for it. Draw nothing if there is no hint."""
    if not hint:
        return
    if run.position in run.hinted_pages:
        prose.draw(ui, f"Hint: {hint}", size, ui.palette.dim)
        widgets.register_item(ui, "hint text")
    elif widgets.button(ui, "hint", "Hint", "Show a hint  [H]") or dispatch.is_pressed(ui, "H"):
        ui.queue_edit(answering.ask_for_hint)


def _choice_button(ui: Ui, number: int, text: str, size: float, tint: Colour | None) -> bool:
    """Draw one numbered answer of a multiple-choice question. Return whether it was clicked or its key was pressed.

    `number` counts from 1, and is also the answer's key on the keyboard. `size` is the font size, and `tint` colours
    the answer that was chosen.
    """
    palette = ui.palette
    name = f"choice {number}"
    text_width = widgets.available_width() - (_CHOICE_TEXT_INDENT + theme.GAP)
    clicked = imgui.invisible_button(
        name, (widgets.available_width(), prose.required_height(ui, text, size, text_width) + 7)
    )
    if tint:
        fill = mix(palette.field, tint, _CHOSEN_TINT)
    elif imgui.is_item_hovered():
        fill = mix(palette.field, palette.text, widgets.HOVER_TINT)
    else:
        fill = palette.field
    rect = widgets.register_item(ui, name, f"Choose this answer  [{number}]")
    draw_list = imgui.get_window_draw_list()
    draw_list.add_rect_filled(*rect.corners, packed_colour(fill), theme.ROUNDING)
    draw_list.add_circle_filled((rect.x + 14, rect.y + 4 + size / 2), 8.5, packed_colour(palette.panel), 16)
    draw_list.add_text(
        ui.fonts.regular, 12, (rect.x + 10.8, rect.y - 2 + size / 2), packed_colour(palette.dim), str(number)
    )
    prose.draw_at(ui, text, size, Rect(rect.x + _CHOICE_TEXT_INDENT, rect.y + 4, text_width, 0))
    return clicked or dispatch.is_pressed(ui, str(number))


def _draw_answer_field(ui: Ui, run: LessonRun) -> None:
    """Draw the field for a question whose answer is a number, and check what is typed there on Enter."""
    is_right = run.answer is not None and run.answer.right
    shown_text = run.typed_text
    if run.answer and is_right and not shown_text and run.answer.number is not None:
        shown_text = number_text.short(run.answer.number)
    if run.wants_keyboard and not (is_right or ui.dialog or imgui.is_any_mouse_down()):
        imgui.set_keyboard_focus_here()
        ui.queue_edit(answering.mark_keyboard_taken)
        ui.needs_redraw = True
    tip = "Type a number, such as 12.5, -1/3 or cos 60, and press Enter"
    # Each page and each shown answer gets a new box, since a box that has the keyboard keeps its own text.
    imgui.push_id(f"{run.position} {is_right}")
    imgui.set_next_item_width(_ANSWER_FIELD_WIDTH)
    is_edited, text = imgui.input_text_with_hint(
        "##answer", "Type a number", shown_text, imgui.InputTextFlags_.auto_select_all
    )
    is_entered = imgui.is_item_deactivated() and (chords.is_pressed("Enter") or chords.is_pressed("Keypad enter"))
    widgets.register_item(ui, "answer", tip)
    imgui.pop_id()
    if is_edited and ui.mode is Mode.PRESENTING and text.lower() == "b":
        # That is the blank-screen button of a presenter's remote, and no number starts with it.
        dispatch.run(ui, "blank")
    elif is_entered:
        ui.queue_edit(answering.type_answer, text)
    elif is_edited:
        ui.queue_edit(answering.edit_typed_text, text)


def _draw_question(ui: Ui, run: LessonRun, question: Question, size: float) -> None:
    """Draw a question with its answer field or choices, then the feedback on the last answer, and the hint.

    `size` is the font size. After a right answer, the wrong choices and the hint are hidden.
    """
    last_answer = run.answer
    is_right = last_answer is not None and last_answer.right
    small_size = size - 1
    prose.draw(ui, question.ask, size, ui.palette.violet, is_bold=True)
    if question.is_typed:
        _draw_answer_field(ui, run)
    else:
        for index, answer in enumerate(question.answers):
            if is_right and not answer.right:
                continue  # The wrong choices are hidden once the right one has been chosen.
            tint = _feedback_colour(ui, is_right) if answer == last_answer else None
            if _choice_button(ui, index + 1, answer.text, small_size, tint):
                ui.queue_edit(answering.choose_answer, index)
    if run.typing_error:
        _draw_feedback(ui, for_window(run.typing_error), small_size, is_right=False)
    elif last_answer:
        _draw_feedback(ui, last_answer.why, small_size, is_right=is_right)
    if not is_right:
        _draw_hint(ui, run, question.hint, small_size)


def _draw_task_help(ui: Ui, run: LessonRun, task: Task, size: float) -> None:
    """Draw a task's hint or its button, and the button that plays the solution. Nothing is drawn while that plays."""
    if run.is_solution_shown and ui.lab.tween:
        return
    has_hint_button = task.hint and run.position not in run.hinted_pages
    _draw_hint(ui, run, task.hint, size)
    if task.solution:
        if has_hint_button:
            imgui.same_line()
        dispatch.button(ui, "show me")


def draw(ui: Ui, run: LessonRun, size: float) -> None:
    """Draw the current page's task or question, its controls and any feedback, at this font size.

    The feedback goes under the controls, so that they never move while they are in use.
    """
    record = run.page.record
    small_size = size - 1
    if record.task:
        prose.draw(ui, f"Your turn: {record.task.ask}", size, ui.palette.violet, is_bold=True)
        widgets.register_item(ui, "task")
    exhibit_controls.draw_by_name(ui, record.controls)
    imgui.dummy((0, 2))
    if record.question:
        _draw_question(ui, run, record.question, size)
    elif record.task and run.is_solved:
        _draw_feedback(ui, record.task.done, small_size, is_right=True)
    elif record.task:
        if run.task_feedback:
            _draw_feedback(ui, run.task_feedback, small_size, is_right=False)
        _draw_task_help(ui, run, record.task, small_size)
