"""The window while a lesson has it: a slim bar, the picture, and the words set large."""

import math

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.lessons import course, running
from viewer.lessons.running import LessonRun
from viewer.render.camera import Rect
from viewer.ui.classroom import activity, presenter
from viewer.ui.commands import dispatch
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import formula, prose, theme, widgets
from viewer.ui.kit.theme import Icon, packed

_BAR = 38.0
_COLUMN = 330.0
_LOW = 240.0
_FITS = ((21, True), (19, True), (17.5, True), (19, False), (17.5, False), (16, False))
"""From the roomiest down: a size of text, and whether the step's earlier captions stay."""
_ROOM_FOR_AN_OUTCOME = 3.6
"""In lines. It is kept free, so that the page need not be set anew when the learner answers."""


def _progress(ui: Ui, run: LessonRun, rect: Rect) -> None:
    every = running.places(run.lesson)
    done = rect.x + rect.width * (every.index(run.place) + 1) / len(every)
    imgui.get_foreground_draw_list().add_rect_filled(
        (rect.x, rect.bottom - 2), (done, rect.bottom), packed(ui.palette.accent)
    )


def _bar(ui: Ui, run: LessonRun, rect: Rect) -> None:
    is_presenting, count = ui.mode is Mode.PRESENTING, len(run.lesson.steps)
    with widgets.region("lesson bar", rect):
        imgui.set_cursor_pos((6, (_BAR - theme.ROW) / 2 - 1))
        if is_presenting:
            presenter.tools(ui)
        else:
            for name, label in (
                ("leave lesson", f"{Icon.CLOSE} Leave"),
                ("present", "Present"),
                ("handout", "Handout"),
            ):
                dispatch.button(ui, name, label, flat=True)
                imgui.same_line(0, 0)
        if any(page.record.notes for page in run.pages):
            dispatch.button(ui, "notes", "Notes", on=ui.shows_notes, flat=True)
            imgui.same_line()
        right = rect.right - 216 - 84 * run.is_changed
        imgui.set_cursor_pos_x(max(imgui.get_cursor_pos_x() + 10, 280 * (not is_presenting)))
        with widgets.font(ui.fonts.bold):
            widgets.beside(widgets.elided(run.lesson.title, right - imgui.get_cursor_pos_x() - 8))
        imgui.same_line(right)
        if run.is_changed:
            dispatch.button(ui, "restore step", "Start over", width=80, flat=True)
            imgui.same_line(right + 84)
        widgets.beside("Recap" if run.is_recap else f"{run.place[0] + 1} of {count}", ui.palette.dim)
        imgui.same_line(rect.right - 144)
        with widgets.enabled(running.can_turn(run, -1)):
            dispatch.button(ui, "previous step", Icon.LEFT, width=34)
        imgui.same_line(0, 2)
        is_asking = bool(run.pages and run.page.record.question and not (run.answer and run.answer.right))
        if is_asking or running.can_turn(run, 1):
            dispatch.button(ui, "next step", "Show answer" if is_asking else f"Next {Icon.RIGHT}", not is_asking, 100)
        else:
            dispatch.button(ui, "leave lesson", "Finish", True, 100)
    if ui.dialog is None:
        _progress(ui, run, rect)


def _recap(ui: Ui, run: LessonRun, rect: Rect) -> None:
    width = min(rect.width - 40, 720)
    with widgets.region("recap", Rect(rect.centre[0] - width / 2, rect.y + 14, width, rect.height - 14), scrolls=True):
        prose.draw(ui, "What you learned", 26, is_bold=True)
        for line in run.lesson.recap:
            imgui.dummy((0, 4))
            corner = imgui.get_cursor_screen_pos()
            imgui.get_window_draw_list().add_circle_filled((corner.x + 6, corner.y + 11), 4, packed(ui.palette.violet))
            imgui.indent(22)
            prose.draw(ui, line, 20)
            imgui.unindent(22)
        imgui.dummy((0, 10))
        if name := course.neighbour(run.lesson, 1):
            _, summary = course.contents()[name]
            prose.draw(ui, f"Next lesson: {summary}", 18, ui.palette.dim)
        elif run.lesson.name:
            prose.draw(
                ui, "That was the last lesson. Leave, and try it all on a motion of your own.", 18, ui.palette.dim
            )
        ui.overflow = imgui.get_cursor_pos_y() - imgui.get_window_height()


def _words(ui: Ui, run: LessonRun, size: float, keeps_earlier: bool) -> None:
    for page in run.pages:
        if page is run.page or keeps_earlier:
            prose.draw(ui, page.record.text, size, opacity=1.0 if page is run.page else 0.62)
        if page.record.formula:
            formula.draw(ui, page.record.formula, size + 2, centred=True)
        if page is run.page or keeps_earlier or page.record.formula:
            imgui.dummy((0, 1))
    if ui.shows_notes:
        notes = " ".join(page.record.notes for page in run.pages).strip() or "This step has none."
        prose.draw(ui, f"Notes: {notes}", size - 3, ui.palette.amber)


class LessonScreen:
    def __init__(self) -> None:
        self._fitted: tuple[object, int] = (None, 0)

    def draw(self, ui: Ui, run: LessonRun, screen: Rect) -> Rect | None:
        """Returns the room that is left for the picture, if the page has one."""
        _bar(ui, run, screen._replace(height=_BAR))
        body = Rect(0, _BAR, screen.width, screen.height - _BAR)
        if run.is_recap:
            _recap(ui, run, body)
            return None
        record = run.page.record
        # Two views would be too narrow beside a column on a squarish screen, so there the words go underneath.
        if len(showing.views(ui.lab)) > 1 and screen.width < 1.5 * screen.height:
            stage, split = body._replace(height=body.height - _LOW), body.width - _COLUMN - 50
            parts = [Rect(0, stage.bottom, split, _LOW), Rect(split, stage.bottom, body.width - split, _LOW)]
        else:
            stage = body._replace(width=body.width - _COLUMN)
            parts = [Rect(stage.right, body.y, _COLUMN, body.height)]
        page = record, screen, ui.shows_notes
        fit = self._fitted[1] if self._fitted[0] == page else 0
        (size, keeps_earlier), spare, ui.overflow = _FITS[fit], math.inf, -math.inf
        for rect in parts:
            with widgets.region(f"lesson {rect is parts[0]}", rect, scrolls=True):
                if rect is parts[0]:
                    _words(ui, run, size, keeps_earlier)
                if rect is parts[-1]:
                    activity.draw(ui, run, size - 1)
                is_untried = (
                    rect is parts[-1]
                    and bool(record.task or record.question)
                    and not ui.rects.keys() & {"right", "wrong"}
                )
                ui.overflow = max(ui.overflow, imgui.get_cursor_pos_y() - 4 - rect.height)
                spare = min(
                    spare, rect.height - imgui.get_cursor_pos_y() - 6 - is_untried * _ROOM_FOR_AN_OUTCOME * size
                )
        is_tight = spare < 0 and fit + 1 < len(_FITS) and not imgui.is_mouse_down(0)
        self._fitted, ui.busy = (page, fit + is_tight), ui.busy or is_tight
        return stage
