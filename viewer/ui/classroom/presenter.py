"""The bar under the views while presenting: the tools, the drive switch, and the controls that suit what is shown."""

import math
from functools import partial

from imgui_bundle import imgui

from viewer.exhibits import runtime
from viewer.lessons import course
from viewer.render.camera import Rect
from viewer.scene.scene import Drive
from viewer.ui.commands import dispatch, teaching
from viewer.ui.context import Tool, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import Icon
from viewer.ui.side import exhibit_controls

_MIN_HEIGHT = 110
_HEIGHT_STEP = 11
_MAX_SCREEN_FRACTION = 0.5
_BOTTOM_PADDING = 8
_MAX_CONTROLS_WIDTH = 300
_TOOL_BUTTON_WIDTH = 28
_LESSONS_BUTTON_WIDTH = 90
_LESSONS_LIST_WIDTH = 330
_DEMO_BUTTON_LABEL = f"{Icon.PLAY}  Why quaternions?"
_POSE_CONTROLS = {Drive.EULER: ("angles",), Drive.QUATERNION: ("axis", "angle")}


def draw_tools(ui: Ui) -> None:
    """Draw the buttons that stop presenting, turn on the pointer or the pen, and blank the screen."""
    dispatch.button(ui, "present", Icon.CLOSE, flat=True)
    for action, icon, is_on in (
        ("pointer", Icon.POINTER, ui.tool is Tool.POINTER),
        ("pen", Icon.PEN, ui.tool is Tool.PEN),
        ("blank", Icon.BLANK, False),
    ):
        imgui.same_line(0, 0)
        dispatch.button(ui, action, icon, on=is_on, width=_TOOL_BUTTON_WIDTH, flat=True)
    imgui.same_line()


def _draw_lessons_dropdown(ui: Ui) -> None:
    """Draw the drop-down list of the course's lessons, and start the one that is clicked."""
    widgets.same_line_if_fits(_LESSONS_BUTTON_WIDTH)
    tip = "Start one of the built-in lessons"
    if widgets.begin_dropdown(ui, "lessons", "Lessons", tip, _LESSONS_BUTTON_WIDTH, _LESSONS_LIST_WIDTH):
        titles = course.numbered_titles()
        for name, (_, summary) in course.titles_and_summaries().items():
            if widgets.list_row(ui, f"lessons: {name}", titles[name], tip=summary):
                ui.queue_action(partial(teaching.start_lesson, ui, name))
        imgui.end_popup()


class PresenterBar:
    """The bar of controls under the views while presenting. Its height follows what it held in the last frame."""

    def __init__(self) -> None:
        self._content_height = 0.0

    def required_height(self, screen_height: float) -> int:
        """Return the bar's height: enough for the last frame's content, rounded up so that the views seldom move.

        The height has a fixed minimum, and is at most half of `screen_height`.
        """
        height = math.ceil(self._content_height / _HEIGHT_STEP) * _HEIGHT_STEP
        return min(max(height, _MIN_HEIGHT), round(screen_height * _MAX_SCREEN_FRACTION))

    def draw(self, ui: Ui, rect: Rect) -> None:
        """Draw the bar: the tools and playback at the left, and the pose's or the exhibit's controls at the right."""
        exhibit = runtime.current_exhibit(ui.lab)
        right_controls = exhibit.presenter_controls if exhibit else _POSE_CONTROLS[ui.lab.drive]
        main_control: tuple[str, ...] = ("method",)
        time_control: tuple[str, ...] = ("time",)
        if exhibit and not exhibit.has_timeline:
            # With nothing to play, the exhibit's first control takes the place of the method and the time.
            main_control = right_controls[:1]
            right_controls = right_controls[1:]
            time_control = ()
        right_width = min(_MAX_CONTROLS_WIDTH, rect.width / 2)
        with widgets.region("caption", rect._replace(width=rect.width - right_width), scrolls=True):
            imgui.set_cursor_pos_y(7)
            draw_tools(ui)
            exhibit_controls.draw_by_name(ui, ("drive",))
            _draw_lessons_dropdown(ui)
            exhibit_controls.draw_by_name(ui, main_control)
            if ui.lab.has_demo_keys and not exhibit:
                widgets.same_line_if_fits(widgets.button_width(_DEMO_BUTTON_LABEL))
                dispatch.button(ui, "swerve example", _DEMO_BUTTON_LABEL)
            exhibit_controls.draw_by_name(ui, time_control)
            left_height = imgui.get_cursor_pos_y()
        with widgets.region("controls", Rect(rect.right - right_width, rect.y, right_width, rect.height), scrolls=True):
            exhibit_controls.draw_by_name(ui, right_controls)
            right_height = imgui.get_cursor_pos_y()
        content_height = max(left_height, right_height) + _BOTTOM_PADDING
        if content_height != self._content_height:
            self._content_height = content_height
            ui.needs_redraw = True
