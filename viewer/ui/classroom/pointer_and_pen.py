"""The presenter's laser pointer and freehand pen, drawn over the 3D views."""

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.scene.mesh import Colour
from viewer.ui.context import Tool, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed_colour

POINTER_COLOUR = (1.0, 0.25, 0.2)
PEN_COLOUR = (0.0, 0.78, 0.92)
"""A colour that nothing else in the views has."""
_POINTER_RADIUS = 7
_PEN_TIP_RADIUS = 3
_PEN_WIDTH = 3.5


def _draw_glowing_dot(centre: tuple[float, float], radius: float, colour: Colour) -> None:
    """Draw a dot with a soft halo, in front of everything else."""
    for scale, opacity in ((2.6, 0.15), (1.7, 0.3), (1.0, 1.0)):
        imgui.get_foreground_draw_list().add_circle_filled(centre, radius * scale, packed_colour(colour, opacity), 24)


class PointerAndPen:
    """Draws the pointer and the pen, and keeps the lines that have been drawn with the pen."""

    def __init__(self) -> None:
        self._strokes: list[list[tuple[float, float]]] = []
        self._page_key: object = None
        """What was on screen when the strokes were drawn. They are erased when this changes."""

    def draw(self, ui: Ui, area: Rect) -> None:
        """Record and draw the pen's strokes, and draw the tool's dot at the mouse while it is inside `area`.

        Strokes are erased when the tools are turned off, the page or scene is replaced, or the window's width changes.
        """
        io = imgui.get_io()
        page_key = ui.tool is Tool.HAND, ui.lab.editor.history, io.display_size.x
        if page_key != self._page_key:
            self._page_key = page_key
            self._strokes = []
        mouse = io.mouse_pos.x, io.mouse_pos.y
        if ui.tool is Tool.PEN:
            self._record_stroke(ui, area, mouse)
        draw_list = imgui.get_foreground_draw_list()
        for stroke in self._strokes:
            draw_list.add_polyline(stroke, packed_colour(PEN_COLOUR), _PEN_WIDTH, 0)  # type: ignore[arg-type]
        if area.overlaps(Rect(*mouse, 0.1, 0.1)):
            if ui.tool is Tool.POINTER:
                _draw_glowing_dot(mouse, _POINTER_RADIUS, POINTER_COLOUR)
            elif ui.tool is Tool.PEN:
                _draw_glowing_dot(mouse, _PEN_TIP_RADIUS, PEN_COLOUR)

    def _record_stroke(self, ui: Ui, area: Rect, mouse: tuple[float, float]) -> None:
        """Capture the mouse over `area`: start a stroke on a press, and extend it as the mouse is dragged."""
        with widgets.region("pen", area, front=True):
            widgets.mouse_area("paper", area)
            widgets.register_item(ui, "view paper")
            if imgui.is_item_activated():
                self._strokes.append([])
            if imgui.is_item_active() and self._strokes:
                stroke = self._strokes[-1]
                if not stroke or stroke[-1] != mouse:
                    stroke.append(mouse)
