"""The bar under the views while presenting: the caption, and only the controls that the step needs."""

import math

from imgui_bundle import imgui

from viewer.exhibits import showing
from viewer.render.camera import Rect
from viewer.scene.scene import Drive
from viewer.ui.classroom import step
from viewer.ui.commands import dispatch
from viewer.ui.context import Tool, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import Icon
from viewer.ui.side import described

_CONTROLS_WIDTH = 300


_POSING = {Drive.EULER: ("angles",), Drive.QUATERNION: ("axis", "angle")}
_DRIVES = {Drive.EULER: "by Euler angles", Drive.QUATERNION: "by a quaternion", Drive.BOTH: "by both"}


def _tools(ui: Ui) -> None:
    dispatch.button(ui, "present", Icon.CLOSE, flat=True)
    for name, icon, tool in (
        ("pointer", Icon.POINTER, Tool.POINTER),
        ("pen", Icon.PEN, Tool.PEN),
        ("blank", Icon.BLANK, None),
    ):
        imgui.same_line(0, 0)
        dispatch.button(ui, name, icon, on=ui.tool is tool, width=28, flat=True)
    imgui.same_line()


class Presenter:
    def __init__(self) -> None:
        self._needed = 0.0

    def height(self, screen_height: float) -> int:
        """As much as the last frame's content took, in steps so that the views seldom move."""
        return min(max(math.ceil(self._needed / 22) * 22, 110), round(screen_height * 0.5))

    def draw(self, ui: Ui, rect: Rect) -> None:
        run, exhibit = ui.lesson, showing.current(ui.lab)
        controls = run.step.record.controls if run else exhibit.presented if exhibit else _POSING[ui.lab.drive]
        beneath: tuple[str, ...] = ("method", "time")
        if not run and exhibit and not exhibit.has_timeline:
            controls, beneath = controls[:1], controls[1:]
        side = (
            min(_CONTROLS_WIDTH, rect.width / 2) if set(controls) - {"plot"} or (run and run.step.record.formula) else 0
        )
        with widgets.region("caption", rect._replace(width=rect.width - side), scrolls=True):
            imgui.set_cursor_pos_y(7)
            _tools(ui)
            if run:
                step.navigation(ui, run)
                imgui.same_line(0, 10)
                widgets.beside(
                    widgets.elided(
                        f"Driven {_DRIVES[ui.lab.drive]}" if len(ui.lab.scene.keys) else run.lesson.title,
                        widgets.room(),
                    ),
                    ui.palette.dim,
                )
                step.words(ui, run, 17)
            else:
                described.draw_named(ui, ("drive", *beneath))
            needed = imgui.get_cursor_pos_y()
        if side:
            with widgets.region("controls", Rect(rect.right - side, rect.y, side, rect.height), scrolls=True):
                if run:
                    step.step_formula(ui, run)
                described.draw_named(ui, controls)
                needed = max(needed, imgui.get_cursor_pos_y())
        ui.busy |= self._needed != needed + 8
        self._needed = needed + 8
