"""A lesson step's text and task, as the Lessons tab and presenting both show them."""

from imgui_bundle import imgui

from viewer.lessons import running
from viewer.lessons.running import LessonRun
from viewer.ui.context import Ui
from viewer.ui.kit import formula, widgets
from viewer.ui.kit.theme import Icon


def navigation(ui: Ui, run: LessonRun) -> None:
    count = len(run.lesson.steps)
    with widgets.enabled(running.page(run, -1) is not None):
        if widgets.button(ui, "previous step", Icon.LEFT, "The step before  [Page Up]"):
            ui.do(running.turn_page, -1)
    imgui.same_line(0, 2)
    with widgets.enabled(running.page(run, 1) is not None):
        if widgets.button(
            ui,
            "next step",
            f"Next {Icon.RIGHT}",
            "The next step, and after the last the next lesson  [Page Down]",
            on=True,
        ):
            ui.do(running.turn_page, 1)
    imgui.same_line(0, 10)
    widgets.beside(f"{run.index + 1} of {count}", ui.palette.dim)


def words(ui: Ui, run: LessonRun, size: float) -> None:
    record = run.step.record
    with widgets.font(size=size):
        widgets.text(" ".join(record.text.split()))
        if task := record.task:
            with widgets.font(ui.fonts.bold):
                text = f"{Icon.CHECK} {task.done}" if run.is_solved else f"Your turn: {task.ask}"
                widgets.text(text, ui.palette.axes[1] if run.is_solved else ui.palette.violet)
            widgets.finish(ui, "task")


def step_formula(ui: Ui, run: LessonRun) -> None:
    if source := run.step.record.formula:
        formula.draw(ui, source, 19, centred=True)
