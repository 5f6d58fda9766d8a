"""The Lessons tab: the course, or the step under way."""

from functools import partial

from imgui_bundle import imgui

from viewer.formats import lesson
from viewer.ui import actions, documents, lesson_parts, widgets
from viewer.ui.context import Ui


def _course(ui: Ui) -> None:
    widgets.note(ui, "Each takes a few minutes. Your own scene waits until you leave.")
    for number, (name, one) in enumerate(lesson.built_in().items(), start=1):
        if widgets.row(ui, f"lesson {name}", f"{number}.  {one.title}", tip=one.summary, height=24):
            ui.later(partial(documents.start_lesson, ui, one))
    imgui.dummy((0, 4))
    actions.button(ui, "open lesson", width=widgets.room())


class LessonsTab:
    def draw(self, ui: Ui) -> None:
        if (run := ui.lab.lesson) is None:
            _course(ui)
            return
        widgets.heading(ui, run.lesson.title)
        lesson_parts.navigation(ui, run)
        imgui.same_line(imgui.get_cursor_pos_x() + widgets.room() - 130)
        actions.button(ui, "present", "Present", width=68)
        imgui.same_line(0, 2)
        actions.button(ui, "leave lesson", "Leave", width=60)
        imgui.dummy((0, 4))
        lesson_parts.words(ui, run, 15)
        imgui.dummy((0, 4))
        lesson_parts.step_formula(ui, run)
        lesson_parts.controls(ui, run.step.record.controls)
