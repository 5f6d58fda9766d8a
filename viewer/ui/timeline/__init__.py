"""The timeline: transport, keys and plots on one time axis."""

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import PADDING, packed
from viewer.ui.timeline import toolbar
from viewer.ui.timeline.axis import TimeAxis, ruler, shortest_span
from viewer.ui.timeline.key_strip import KeyStrip
from viewer.ui.timeline.plot import Plot
from viewer.ui.timeline.plot_mouse import PlotMouse

_GUTTER = 46.0
_STRIP = 20.0
_RULER = 20.0


def _fitted(ui: Ui) -> tuple[float, float]:
    """All the keys, with room after them to add another."""
    keys, (first, last) = ui.lab.scene.keys, ui.lab.scene.span
    start = min(first, 0.0) if first < last - first + 1 else first
    span = max(last - start, 1e-3) if last > first else max(last - start + 1, 4.0)
    return start - 0.02 * span, start + span * (1.1 if 1 < len(keys) < 50 else 1.02)


def _edge(ui: Ui, rect: Rect) -> None:
    imgui.set_cursor_screen_pos((rect.x, rect.y))
    imgui.invisible_button("edge", (max(rect.width, 1), 7))
    if imgui.is_item_active():
        ui.timeline_height, ui.busy = rect.bottom - imgui.get_io().mouse_pos.y + 3, True
    colour = ui.palette.text if imgui.is_item_hovered() or imgui.is_item_active() else ui.palette.line
    widgets.finish(ui, "timeline edge", "Drag to make the plot taller")
    imgui.get_window_draw_list().add_rect_filled(
        (rect.centre[0] - 22, rect.y + 2), (rect.centre[0] + 22, rect.y + 5), packed(colour), 2
    )


class Timeline:
    def __init__(self) -> None:
        self._strip, self._plot, self._mouse = KeyStrip(), Plot(), PlotMouse()
        self._fitted_to: tuple[object, int] = (None, 0)
        self._time = self._last_key = 0.0

    def _range(self, ui: Ui) -> tuple[float, float]:
        """Fitted for each new scene, and moved to keep new keys and a playhead that has moved in sight."""
        lab, now = ui.lab, ui.lab.playback.time
        if ui.time_range is None or self._fitted_to != (lab.history, lab.scene.selected):
            ui.time_range, self._fitted_to = _fitted(ui), (lab.history, lab.scene.selected)
        start, end = ui.time_range
        if self._last_key <= end < lab.scene.keys.end and not imgui.is_mouse_down(0):
            ui.time_range = start, end = start, _fitted(ui)[1]
        self._last_key = lab.scene.keys.end
        if now != self._time and not start <= now <= end and not imgui.is_mouse_down(0):
            span = end - start
            if start <= lab.scene.keys.start and lab.scene.keys.end <= end:
                ui.time_range = min(start, now - 0.02 * span), max(end, now + 0.25 * span)
            else:
                ui.time_range = now - 0.1 * span, now + 0.9 * span
        self._time = now
        start, end = ui.time_range
        return start, max(end, start + shortest_span(start))

    def draw(self, ui: Ui, rect: Rect) -> None:
        with widgets.region("timeline", rect):
            imgui.set_cursor_pos_y(8)
            if ui.lesson:
                toolbar.plot_title(ui)
            else:
                toolbar.draw(ui)
                toolbar.plot_chooser(ui)
            top = imgui.get_cursor_screen_pos().y
            strip = Rect(rect.x + _GUTTER, top, rect.width - _GUTTER - PADDING, _STRIP)
            graph = Rect(strip.x, strip.bottom, strip.width, max(rect.bottom - strip.bottom - _RULER, 1))
            axis = TimeAxis(*self._range(ui), graph.x, max(graph.width, 1))
            ruler(ui, axis, graph)
            values = self._plot.draw(ui, axis, graph, self._mouse.frozen)
            if graph.x <= (x := round(axis.x(ui.lab.playback.time))) <= graph.right:
                imgui.get_window_draw_list().add_rect_filled(
                    (x - 1, strip.y), (x + 1, graph.bottom), packed(ui.palette.text)
                )
            self._mouse.handle(ui, axis, graph, _RULER, values)
            self._strip.draw(ui, axis, strip)
            if not ui.lesson:
                _edge(ui, rect)
