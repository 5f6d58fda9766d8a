"""The bar under the views while presenting: the drive, and only the controls that suit it."""

import math
from functools import partial

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.lessons import course
from viewer.render.camera import Rect
from viewer.scene.scene import Drive
from viewer.ui.commands import dispatch, teaching
from viewer.ui.context import Tool, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import Icon
from viewer.ui.side import described

_CONTROLS_WIDTH = 300
_WHY = f"{Icon.PLAY}  Why quaternions?"
_POSING = {Drive.EULER: ("angles",), Drive.QUATERNION: ("axis", "angle")}


def tools(ui: Ui) -> None:
    dispatch.button(ui, "present", Icon.CLOSE, flat=True)
    for name, icon, tool in (
        ("pointer", Icon.POINTER, Tool.POINTER),
        ("pen", Icon.PEN, Tool.PEN),
        ("blank", Icon.BLANK, None),
    ):
        imgui.same_line(0, 0)
        dispatch.button(ui, name, icon, on=ui.tool is tool, width=28, flat=True)
    imgui.same_line()


def _lessons(ui: Ui) -> None:
    widgets.flow(90)
    if widgets.begin_picker(ui, "lessons", "Lessons", "Start a lesson of the course", 90, 330):
        for number, (name, (title, summary)) in enumerate(course.contents().items(), start=1):
            if widgets.row(ui, f"lessons: {name}", f"{number}.  {title}", tip=summary):
                ui.later(partial(teaching.start, ui, name))
        imgui.end_popup()


class Presenter:
    def __init__(self) -> None:
        self._needed = 0.0

    def height(self, screen_height: float) -> int:
        """As much as the last frame's content took, in steps so that the views seldom move."""
        return min(max(math.ceil(self._needed / 11) * 11, 110), round(screen_height * 0.5))

    def draw(self, ui: Ui, rect: Rect) -> None:
        exhibit = showing.current(ui.lab)
        controls = exhibit.presented if exhibit else _POSING[ui.lab.drive]
        beneath: tuple[str, ...] = ("method", "time")
        if exhibit and not exhibit.has_timeline:
            controls, beneath = controls[1:], controls[:1]
        side = min(_CONTROLS_WIDTH, rect.width / 2)
        with widgets.region("caption", rect._replace(width=rect.width - side), scrolls=True):
            imgui.set_cursor_pos_y(7)
            tools(ui)
            described.draw_named(ui, ("drive",))
            _lessons(ui)
            described.draw_named(ui, beneath[:1])
            if ui.lab.has_demo_keys and not exhibit:
                widgets.flow(widgets.button_width(_WHY))
                dispatch.button(ui, "swerve example", _WHY)
            described.draw_named(ui, beneath[1:])
            needed = imgui.get_cursor_pos_y()
        with widgets.region("controls", Rect(rect.right - side, rect.y, side, rect.height), scrolls=True):
            described.draw_named(ui, controls)
            needed = max(needed, imgui.get_cursor_pos_y())
        ui.busy |= self._needed != needed + 8
        self._needed = needed + 8
