"""What the learner is asked to do on a page: a question or a task, with its hint and what came of it."""

from imgui_bundle import imgui

from viewer.lessons import running
from viewer.lessons.records import Question
from viewer.lessons.running import LessonRun
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.render.palette import mix
from viewer.scene.mesh import Colour
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, prose, widgets
from viewer.ui.kit.theme import Icon, packed
from viewer.ui.side import described


def _outcome(ui: Ui, is_right: bool, text: str, size: float) -> None:
    colour = ui.palette.axes[1] if is_right else ui.palette.ghost
    prose.draw(ui, f"{Icon.CHECK if is_right else Icon.CLOSE} {text}", size, colour)
    widgets.finish(ui, "right" if is_right else "wrong")


def _hint(ui: Ui, run: LessonRun, hint: str, size: float) -> None:
    if hint and run.place in run.hinted:
        prose.draw(ui, f"Hint: {hint}", size, ui.palette.dim)
        widgets.finish(ui, "hint text")
    elif hint and (
        widgets.button(ui, "hint", "Hint", "A nudge towards the answer  [H]") or dispatch.is_pressed(ui, "H")
    ):
        ui.do(running.ask_for_hint)


def _choice(ui: Ui, number: int, text: str, size: float, colour: Colour | None) -> bool:
    room = widgets.room() - 37
    clicked = imgui.invisible_button(f"choice {number}", (widgets.room(), prose.height(ui, text, size, room) + 7))
    fill = mix(ui.palette.field, colour or ui.palette.text, 0.3 if colour else 0.12 * imgui.is_item_hovered())
    rect, canvas = (
        widgets.finish(ui, f"choice {number}", f"Choose this answer  [{number}]"),
        imgui.get_window_draw_list(),
    )
    canvas.add_rect_filled(*rect.corners, packed(fill), 5)
    canvas.add_circle_filled((rect.x + 14, rect.y + 4 + size / 2), 8.5, packed(ui.palette.panel), 16)
    canvas.add_text(ui.fonts.regular, 12, (rect.x + 10.8, rect.y - 2 + size / 2), packed(ui.palette.dim), str(number))
    prose.paint(ui, text, size, Rect(rect.x + 31, rect.y + 4, room, 0))
    return clicked or dispatch.is_pressed(ui, str(number))


def _question(ui: Ui, run: LessonRun, question: Question, size: float) -> None:
    given = run.answer
    is_right = given is not None and given.right
    prose.draw(ui, question.ask, size, ui.palette.violet, is_bold=True)
    if question.is_typed:
        shown = number_text.short(given.number) if given and given.number is not None else ""
        typed = fields.entry(ui, "answer", shown, "Type a number, and press Enter", 150, "Type a number")
        if typed is not None:
            ui.do(lambda lab: running.type_answer(lab, number_text.parse(typed)))
    for index, answer in enumerate(() if question.is_typed else question.answers):
        colour = None if answer != given else ui.palette.axes[1] if is_right else ui.palette.ghost
        if (answer.right or not is_right) and _choice(ui, index + 1, answer.text, size - 1, colour):
            ui.do(running.choose, index)
    if given:
        _outcome(ui, is_right, given.why, size - 1)
    if not is_right:
        _hint(ui, run, question.hint, size - 1)


def draw(ui: Ui, run: LessonRun, size: float) -> None:
    """What comes of an attempt is written under the controls, so that they never move under the hand."""
    record = run.page.record
    if record.task:
        prose.draw(ui, f"Your turn: {record.task.ask}", size, ui.palette.violet, is_bold=True)
        widgets.finish(ui, "task")
    described.draw_named(ui, record.controls)
    imgui.dummy((0, 2))
    if record.question:
        _question(ui, run, record.question, size)
    elif record.task and run.is_solved:
        _outcome(ui, True, record.task.done, size - 1)
    elif record.task:
        if run.why_not:
            _outcome(ui, False, run.why_not, size - 1)
        _hint(ui, run, record.task.hint, size - 1)
