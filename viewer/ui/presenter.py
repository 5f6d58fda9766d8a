"""The bar under the views while presenting: the caption, and only the controls that the step needs."""

import math

from imgui_bundle import imgui

from viewer.formats.lesson import Control
from viewer.formats.stage import Exhibit
from viewer.render.camera import Rect
from viewer.ui import actions, lesson_parts, widgets
from viewer.ui.context import Ui
from viewer.ui.theme import Icon

_CONTROLS_WIDTH = 300
_WITHOUT_A_LESSON: dict[Exhibit, tuple[Control, ...]] = {
    "none": ("angles",),
    "axles": ("angles", "lock"),
    "build": ("angles", "player"),
    "apollo": ("motors",),
    "calculator": ("calculator",),
    "product": ("product", "player"),
    "sandwich": ("angle", "point", "player"),
    "rodrigues": ("angle", "point"),
    "rotor": ("rotor", "player"),
    "mirrors": ("mirrors", "player"),
    "cube": ("cube", "player"),
    "cover": ("angle",),
    "sphere": ("sphere",),
}


class Presenter:
    def __init__(self) -> None:
        self._needed = 0.0

    def height(self, screen_height: float) -> int:
        """As much as the last frame's content took, in steps so that the views seldom move."""
        return min(max(math.ceil(self._needed / 22) * 22, 110), round(screen_height * 0.5))

    def draw(self, ui: Ui, rect: Rect) -> None:
        lab, run = ui.lab, ui.lab.lesson
        controls = run.step.record.controls if run else _WITHOUT_A_LESSON[lab.stage.exhibit]
        side = (
            min(_CONTROLS_WIDTH, rect.width / 2) if set(controls) - {"plot"} or (run and run.step.record.formula) else 0
        )
        with widgets.region("caption", rect._replace(width=rect.width - side), scrolls=True):
            imgui.set_cursor_pos_y(7)
            actions.button(ui, "present", Icon.CLOSE, flat=True)
            imgui.same_line()
            if run:
                lesson_parts.navigation(ui, run)
                imgui.same_line(0, 10)
                widgets.beside(widgets.elided(run.lesson.title, widgets.room()), ui.palette.dim)
                lesson_parts.words(ui, run, 17)
            else:
                lesson_parts.controls(ui, ("drive", "method", "time"))
            needed = imgui.get_cursor_pos_y()
        if side:
            with widgets.region("controls", Rect(rect.right - side, rect.y, side, rect.height), scrolls=True):
                if run:
                    lesson_parts.step_formula(ui, run)
                lesson_parts.controls(ui, controls)
                needed = max(needed, imgui.get_cursor_pos_y())
        ui.busy |= self._needed != needed + 8
        self._needed = needed + 8
