"""A lesson step's text, task and controls, as the Lessons tab and presenting both show them."""

from collections.abc import Callable

from imgui_bundle import imgui

from viewer.formats.lesson import Control
from viewer.state import lessons
from viewer.state.lab import LessonRun
from viewer.ui import formula, menu, widgets
from viewer.ui.context import Ui
from viewer.ui.tabs import algebra, apollo, build_up, exhibits, lost_turn, pose
from viewer.ui.theme import Icon
from viewer.ui.timeline import toolbar

CONTROLS: dict[Control, Callable[[Ui], None] | None] = {
    "angles": pose.euler_sliders,
    "order": pose.order_picker,
    "axis": pose.axis_sliders,
    "angle": pose.angle_slider,
    "drive": menu.drive_switch,
    "lock": lost_turn.lock_buttons,
    "rates": lost_turn.rate_bars,
    "combination": lost_turn.combination,
    "gallery": build_up.gallery,
    "player": exhibits.player,
    "motors": apollo.motor_controls,
    "time": toolbar.scrubber,
    "method": toolbar.method_and_comparison,
    "plot": None,
    "calculator": algebra.calculator,
    "product": algebra.factors,
    "point": algebra.point,
    "rotor": algebra.rotor,
    "mirrors": algebra.mirrors,
    "cube": algebra.cube,
    "sphere": algebra.sphere,
}
"""The plot has no controls: it asks presenting to keep the timeline in sight."""


def controls(ui: Ui, names: tuple[Control, ...]) -> None:
    for name in dict.fromkeys(names):
        if draw := CONTROLS[name]:
            draw(ui)


def navigation(ui: Ui, run: LessonRun) -> None:
    count = len(run.lesson.steps)
    with widgets.enabled(lessons.page(run, -1) is not None):
        if widgets.button(ui, "previous step", Icon.LEFT, "The step before  [Page Up]"):
            ui.do(lessons.turn_page, -1)
    imgui.same_line(0, 2)
    with widgets.enabled(lessons.page(run, 1) is not None):
        if widgets.button(
            ui,
            "next step",
            f"Next {Icon.RIGHT}",
            "The next step, and after the last the next lesson  [Page Down]",
            on=True,
        ):
            ui.do(lessons.turn_page, 1)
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
