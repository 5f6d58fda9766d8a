"""The presenter's pointer and pen, and the blank screen."""

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.ui.context import Tool, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed

_POINTER = (1.0, 0.25, 0.2)
INK = (0.0, 0.78, 0.92)
"""Like nothing else on the stage."""


class Marking:
    def __init__(self) -> None:
        self._strokes: list[list[tuple[float, float]]] = []
        self._page: object = None

    def draw(self, ui: Ui, area: Rect) -> None:
        """Ink lasts until the tools are put down or the page turns."""
        page = ui.tool is Tool.HAND, ui.lab.history, imgui.get_io().display_size.x
        if page != self._page:
            self._page, self._strokes = page, []
        mouse, canvas = imgui.get_io().mouse_pos, imgui.get_foreground_draw_list()
        if ui.tool is Tool.PEN:
            with widgets.region("pen", area, front=True):
                imgui.set_cursor_screen_pos((area.x, area.y))
                imgui.invisible_button("paper", (max(area.width, 1), max(area.height, 1)))
                widgets.finish(ui, "view paper")
                if imgui.is_item_activated():
                    self._strokes.append([])
                if imgui.is_item_active() and self._strokes and self._strokes[-1][-1:] != [(mouse.x, mouse.y)]:
                    self._strokes[-1].append((mouse.x, mouse.y))
        for stroke in self._strokes:
            canvas.add_polyline(stroke, packed(INK), 3.5, 0)  # type: ignore[arg-type]
        if ui.tool is not Tool.HAND and area.overlaps(Rect(mouse.x, mouse.y, 0.1, 0.1)):
            colour, radius = (_POINTER, 7) if ui.tool is Tool.POINTER else (INK, 3)
            for grown, opacity in ((2.6, 0.15), (1.7, 0.3), (1.0, 1.0)):
                canvas.add_circle_filled((mouse.x, mouse.y), radius * grown, packed(colour, opacity), 24)
