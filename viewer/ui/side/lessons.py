"""The Lessons tab: the course, or the step under way."""

from functools import partial

from imgui_bundle import imgui

from viewer.lessons import lesson_file
from viewer.ui.classroom import step
from viewer.ui.commands import dispatch, file_flow
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.side import described


def _course(ui: Ui) -> None:
    widgets.note(ui, "Each takes a few minutes. Your own scene waits until you leave.")
    for number, (name, one) in enumerate(lesson_file.built_in().items(), start=1):
        if widgets.row(ui, f"lesson {name}", f"{number}.  {one.title}", tip=one.summary, height=24):
            ui.later(partial(file_flow.start_lesson, ui, one))
    imgui.dummy((0, 4))
    dispatch.button(ui, "open lesson", width=widgets.room())


class LessonsTab:
    def draw(self, ui: Ui) -> None:
        if (run := ui.lesson) is None:
            _course(ui)
            return
        widgets.heading(ui, run.lesson.title)
        step.navigation(ui, run)
        imgui.same_line(imgui.get_cursor_pos_x() + widgets.room() - 130)
        dispatch.button(ui, "present", "Present", width=68)
        imgui.same_line(0, 2)
        dispatch.button(ui, "leave lesson", "Leave", width=60)
        imgui.dummy((0, 4))
        step.words(ui, run, 15)
        imgui.dummy((0, 4))
        step.step_formula(ui, run)
        described.draw_named(ui, run.step.record.controls)
