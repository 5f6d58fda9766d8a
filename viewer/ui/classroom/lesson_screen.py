"""The window during a lesson: a slim bar at the top, the 3D views, and the lesson's text in a large font."""

import math
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.exhibits import runtime
from viewer.lessons import course, exploring, running
from viewer.lessons.running import LessonRun
from viewer.render.camera import Rect
from viewer.ui.classroom import activity, presenter
from viewer.ui.commands import dispatch, homework, learning
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import formula, prose, theme, widgets
from viewer.ui.kit.theme import Icon, packed_colour

_BAR_HEIGHT = 38.0
_TITLE_LEFT = 280
_NAVIGATION_WIDTH = 216
"""The width of the step counter and the Previous and Next buttons, at the right of the bar."""
_STEP_BUTTONS_WIDTH = 144
_NEXT_BUTTON_WIDTH = 100
_RESULTS_WIDTH = 132
_MIN_TITLE_WIDTH = 40
_START_OVER_WIDTH = 80
_START_OVER_SPACING = _START_OVER_WIDTH + 4
_WAY_BACK_HEIGHT = 100
"""How far above the foot of the views the button back to a lesson starts, which is clear of their captions."""

_TEXT_COLUMN_WIDTH = 330.0
_BOTTOM_PANEL_HEIGHT = 240.0
_BOTTOM_ACTIVITY_WIDTH = 380.0
_MIN_ASPECT_FOR_COLUMN = 1.5
"""On a screen less wide than this, two views would be too narrow beside a column of text."""
_EARLIER_CAPTION_OPACITY = 0.62
_FEEDBACK_LINES = 3.6
"""The space kept free for feedback, so that the page need not be laid out again when the learner answers."""

_MAX_RECAP_WIDTH = 720
_RECAP_HEADING_SIZE = 26
_RECAP_POINT_SIZE = 20
_RECAP_FOOTNOTE_SIZE = 18
_RECAP_BULLET_INDENT = 22


class _TextStyle(NamedTuple):
    """A way to set a page's text: the font size, and whether the step's earlier captions stay on screen."""

    size: float
    shows_earlier_captions: bool


_TEXT_STYLES = (
    *(_TextStyle(size, shows_earlier_captions=True) for size in (21, 19, 17.5)),
    *(_TextStyle(size, shows_earlier_captions=False) for size in (19, 17.5, 16)),
)
"""From the style that needs the most space to the one that needs the least. A page uses the first that fits."""


def _draw_progress_line(ui: Ui, run: LessonRun, bar: Rect) -> None:
    """Draw a line along the bottom of the bar, whose length shows how far through the lesson the learner is."""
    positions = running.page_positions(run.lesson)
    right = bar.x + bar.width * (positions.index(run.position) + 1) / len(positions)
    draw_list = imgui.get_foreground_draw_list()
    draw_list.add_rect_filled((bar.x, bar.bottom - 2), (right, bar.bottom), packed_colour(ui.palette.accent))


def _draw_left_buttons(ui: Ui, run: LessonRun) -> None:
    """Draw Leave, Present and Handout (or the presenter's tools), Explore, and Notes if a page so far has notes."""
    if ui.mode is Mode.PRESENTING:
        presenter.draw_tools(ui)
    else:
        for action, label in (("leave lesson", f"{Icon.CLOSE} Leave"), ("present", "Present"), ("handout", "Handout")):
            dispatch.button(ui, action, label, flat=True)
            imgui.same_line(0, 0)
    if not run.is_recap:
        dispatch.button(ui, "explore", "Explore", flat=True)
        imgui.same_line(0, 0)
    if any(page.record.notes for page in run.pages):
        dispatch.button(ui, "notes", "Notes", on=ui.shows_notes, flat=True)
        imgui.same_line()


def _draw_step_buttons(ui: Ui, run: LessonRun) -> None:
    """Draw Previous and Next. Next reads "Check", "Show answer" or "Finish" when that is what it would do."""
    with widgets.enabled_if(running.can_turn_page(run, -1)):
        dispatch.button(ui, "previous step", Icon.LEFT, width=34)
    imgui.same_line(0, theme.TIGHT_GAP)
    if not run.is_typed_text_checked:
        dispatch.button(ui, "next step", "Check", on=True, width=_NEXT_BUTTON_WIDTH)
    elif running.has_answer_to_show(run):
        dispatch.button(ui, "next step", "Show answer", width=_NEXT_BUTTON_WIDTH)
    elif running.can_turn_page(run, 1):
        dispatch.button(ui, "next step", f"Next {Icon.RIGHT}", on=True, width=_NEXT_BUTTON_WIDTH)
    else:
        dispatch.button(ui, "leave lesson", "Finish", on=True, width=_NEXT_BUTTON_WIDTH, button_id="finish lesson")


def _can_save_results(ui: Ui) -> bool:
    """Return whether to offer a results file: in a lesson with questions or tasks, and not to a presenter."""
    return ui.mode is not Mode.PRESENTING and homework.has_results(ui.lab)


def _draw_results_offer(ui: Ui, run: LessonRun) -> None:
    """On a lesson's last page, draw the button that saves the learner's results."""
    if _can_save_results(ui) and run.position == running.page_positions(run.lesson)[-1]:
        imgui.dummy((0, 2))
        imgui.separator()
        # Highlighted under an open question, it would look like the button that checks the answer.
        is_next_thing_to_do = not run.is_handed_in and not running.has_answer_to_show(run)
        dispatch.button(ui, "save results", on=is_next_thing_to_do, button_id="save results at end")


def _draw_top_bar(ui: Ui, run: LessonRun, bar: Rect) -> None:
    """Draw the lesson's top bar: its buttons, its title, the step counter and the progress line."""
    with widgets.region("lesson bar", bar):
        imgui.set_cursor_pos((6, (_BAR_HEIGHT - theme.ROW_HEIGHT) / 2 - 1))
        _draw_left_buttons(ui, run)

        min_title_left = 0 if ui.mode is Mode.PRESENTING else _TITLE_LEFT
        title_right = bar.right - _NAVIGATION_WIDTH
        if run.is_changed:
            title_right -= _START_OVER_SPACING
        imgui.set_cursor_pos_x(max(imgui.get_cursor_pos_x() + 10, min_title_left))
        has_room = title_right - _RESULTS_WIDTH - imgui.get_cursor_pos_x() > _MIN_TITLE_WIDTH
        offers_results = has_room and _can_save_results(ui)
        if offers_results:
            title_right -= _RESULTS_WIDTH
        with widgets.font(ui.fonts.bold):
            widgets.inline_text(widgets.elided_text(run.lesson.title, title_right - imgui.get_cursor_pos_x() - 8))

        imgui.same_line(title_right)
        if offers_results:
            dispatch.button(ui, "save results", width=_RESULTS_WIDTH - theme.GAP, flat=True)
            title_right += _RESULTS_WIDTH
            imgui.same_line(title_right)
        if run.is_changed:
            dispatch.button(ui, "restore step", "Start over", width=_START_OVER_WIDTH, flat=True)
            imgui.same_line(title_right + _START_OVER_SPACING)
        step_index, _ = run.position
        widgets.inline_text("Recap" if run.is_recap else f"{step_index + 1} of {len(run.lesson.steps)}", ui.palette.dim)
        imgui.same_line(bar.right - _STEP_BUTTONS_WIDTH)
        _draw_step_buttons(ui, run)
    if ui.dialog is None:
        _draw_progress_line(ui, run, bar)


def _draw_recap(ui: Ui, run: LessonRun, area: Rect) -> None:
    """Draw a lesson's last page: a list of what was learned, and what comes next in the course."""
    width = min(area.width - 40, _MAX_RECAP_WIDTH)
    with widgets.region("recap", Rect(area.centre[0] - width / 2, area.y + 14, width, area.height - 14), scrolls=True):
        prose.draw(ui, "What you learned", _RECAP_HEADING_SIZE, is_bold=True)
        for point in run.lesson.recap:
            imgui.dummy((0, 4))
            cursor = imgui.get_cursor_screen_pos()
            imgui.get_window_draw_list().add_circle_filled(
                (cursor.x + 6, cursor.y + 11), 4, packed_colour(ui.palette.violet)
            )
            imgui.indent(_RECAP_BULLET_INDENT)
            prose.draw(ui, point, _RECAP_POINT_SIZE)
            imgui.unindent(_RECAP_BULLET_INDENT)
        imgui.dummy((0, 10))
        if run.lesson.name and run.lesson.name not in ui.lab.preferences.finished:
            text = "This lesson gets its tick once you have tried its questions and tasks yourself."
            prose.draw(ui, text, _RECAP_FOOTNOTE_SIZE, ui.palette.dim)
        if next_lesson_name := course.adjacent_lesson_name(run.lesson, 1):
            _, summary = course.titles_and_summaries()[next_lesson_name]
            prose.draw(ui, f"Next lesson: {summary}", _RECAP_FOOTNOTE_SIZE, ui.palette.dim)
        elif run.lesson.name:
            text = "That was the last lesson. Click Finish, and try these ideas on your own motion."
            prose.draw(ui, text, _RECAP_FOOTNOTE_SIZE, ui.palette.dim)
        _draw_results_offer(ui, run)
        ui.lesson_overflow = imgui.get_cursor_pos_y() - imgui.get_window_height()


def _draw_further_mark(ui: Ui, run: LessonRun) -> None:
    """Draw the line that marks a step as going further, with a button to pass it by if there is anywhere to go."""
    widgets.inline_text("Going further", ui.palette.amber)
    if running.next_required_position(run):
        imgui.same_line()
        dispatch.button(ui, "skip further")


def _draw_captions(ui: Ui, run: LessonRun, style: _TextStyle) -> None:
    """Draw the captions and formulas of the step's pages so far, and then the teacher's notes if they are on.

    Earlier pages' captions are dimmed, or left out if `style` says so.
    """
    if run.goes_further:
        _draw_further_mark(ui, run)
    for page in run.pages:
        is_current = page is run.page
        shows_caption = is_current or style.shows_earlier_captions
        if shows_caption:
            prose.draw(ui, page.record.text, style.size, opacity=1.0 if is_current else _EARLIER_CAPTION_OPACITY)
        if page.record.formula:
            formula.draw(ui, page.record.formula, style.size + 2, centred=True)
        if shows_caption or page.record.formula:
            imgui.dummy((0, 1))
    if ui.shows_notes:
        notes = " ".join(page.record.notes for page in run.pages).strip() or "This step has no notes."
        prose.draw(ui, f"Notes: {notes}", style.size - 3, ui.palette.amber)


def _split_page(ui: Ui, screen: Rect, area: Rect) -> tuple[Rect, list[Rect]]:
    """Divide the area under the top bar, and return (the area for the 3D views, the text panels).

    There is one text panel at the right. For several views on a nearly square screen, there are two panels underneath.
    """
    if len(runtime.visible_views(ui.lab)) > 1 and screen.width < _MIN_ASPECT_FOR_COLUMN * screen.height:
        viewport = area._replace(height=area.height - _BOTTOM_PANEL_HEIGHT)
        caption_panel = Rect(0, viewport.bottom, area.width - _BOTTOM_ACTIVITY_WIDTH, _BOTTOM_PANEL_HEIGHT)
        activity_panel = Rect(caption_panel.right, viewport.bottom, _BOTTOM_ACTIVITY_WIDTH, _BOTTOM_PANEL_HEIGHT)
        return viewport, [caption_panel, activity_panel]
    viewport = area._replace(width=area.width - _TEXT_COLUMN_WIDTH)
    return viewport, [Rect(viewport.right, area.y, _TEXT_COLUMN_WIDTH, area.height)]


def _is_awaiting_feedback(ui: Ui, run: LessonRun) -> bool:
    """Return whether the page has a task or a question for which no feedback has been drawn in this frame."""
    record = run.page.record
    has_feedback = "right" in ui.rects or "wrong" in ui.rects
    return bool(record.task or record.question) and not has_feedback


def _draw_text_panels(ui: Ui, run: LessonRun, panels: list[Rect], style: _TextStyle) -> bool:
    """Draw the captions in the first panel and the task or question in the last. Return whether everything fits.

    Space for feedback that is still to come must fit too. This also sets `ui.lesson_overflow`.
    """
    fits = True
    ui.lesson_overflow = -math.inf
    for panel in panels:
        has_captions = panel is panels[0]
        has_activity = panel is panels[-1]
        with widgets.region("lesson captions" if has_captions else "lesson activity", panel, scrolls=True):
            if has_captions:
                _draw_captions(ui, run, style)
            if has_activity:
                activity.draw(ui, run, style.size - 1)
                _draw_results_offer(ui, run)
            used_height = imgui.get_cursor_pos_y()
        ui.lesson_overflow = max(ui.lesson_overflow, used_height - 4 - panel.height)
        free_height = panel.height - used_height - 6
        if has_activity and _is_awaiting_feedback(ui, run):
            free_height -= _FEEDBACK_LINES * style.size
        if free_height < 0:
            fits = False
    return fits


def draw_way_back(ui: Ui, viewport: Rect) -> None:
    """While a lesson's step is being explored, draw the button that returns to it, at the foot of the 3D views."""
    if exploring.current_exploration(ui.lab) is None:
        return
    label = f"{Icon.LEFT} {learning.continue_label(ui.lab)}  (F6)"
    width = widgets.button_width(label)
    area = Rect(viewport.centre[0] - width / 2, viewport.bottom - _WAY_BACK_HEIGHT, width, theme.ROW_HEIGHT)
    with widgets.region("way back", area, front=True, flags=widgets.WindowFlags.no_background):
        imgui.set_cursor_pos((0, 0))
        dispatch.button(ui, "continue lesson", label, on=True, width=width, button_id="back to lesson")


class LessonScreen:
    """Draws a running lesson. A page that does not fit is drawn in a more compact style each frame, until it does."""

    def __init__(self) -> None:
        self._layout_key: object = None
        """The page and screen size for which `_style_index` was chosen."""
        self._style_index = 0

    def draw(self, ui: Ui, run: LessonRun, screen: Rect) -> Rect | None:
        """Draw the top bar and the page's text. Return the area left for the 3D views, or None on the recap page."""
        _draw_top_bar(ui, run, screen._replace(height=_BAR_HEIGHT))
        area = Rect(0, _BAR_HEIGHT, screen.width, screen.height - _BAR_HEIGHT)
        if run.is_recap:
            _draw_recap(ui, run, area)
            return None
        layout_key = run.page.record, screen, ui.shows_notes
        if layout_key != self._layout_key:
            self._layout_key = layout_key
            self._style_index = 0
        viewport, panels = _split_page(ui, screen, area)
        fits = _draw_text_panels(ui, run, panels, _TEXT_STYLES[self._style_index])
        can_shrink = self._style_index + 1 < len(_TEXT_STYLES) and not imgui.is_mouse_down(widgets.LEFT_BUTTON)
        if not fits and can_shrink:
            self._style_index += 1
            ui.needs_redraw = True
        return viewport
