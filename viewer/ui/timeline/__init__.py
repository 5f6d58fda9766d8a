"""The timeline: transport, keys and plots on one time axis."""

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.state.playing import transport
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import PADDING, packed
from viewer.ui.timeline import toolbar
from viewer.ui.timeline.axis import TimeAxis, ruler, shortest_span
from viewer.ui.timeline.key_strip import KeyStrip
from viewer.ui.timeline.plot import Plot

_GUTTER = 46.0
_STRIP = 20.0
_RULER = 20.0
_TIP = "Drag to move the playhead, scroll to zoom, and right-drag to pan  [Left, Right]"


def _fitted(ui: Ui) -> tuple[float, float]:
    """All the keys, with room after them to add another."""
    keys = ui.lab.scene.keys
    start = min(keys.start, 0.0) if keys.start < keys.end - keys.start + 1 else keys.start
    span = max(keys.end - start, 1e-3) if len(keys) > 1 else max(keys.end - start + 1, 4.0)
    return start - 0.02 * span, start + span * (1.1 if 1 < len(keys) < 50 else 1.02)


class Timeline:
    def __init__(self) -> None:
        self._strip, self._plot = KeyStrip(), Plot()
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

    def _mouse(self, ui: Ui, axis: TimeAxis, area: Rect) -> None:
        io = imgui.get_io()
        imgui.set_cursor_screen_pos((area.x, area.y))
        imgui.invisible_button("plot", (max(area.width, 1), max(area.height, 1)), widgets.ANY_BUTTON)
        held = imgui.is_item_active()
        # Only on the ruler, since over the plot a tooltip would hide the curves.
        widgets.finish(ui, "plot", _TIP if io.mouse_pos.y > area.bottom - _RULER else "")
        if held and imgui.is_mouse_down(0):
            if io.mouse_delta.x or imgui.is_mouse_clicked(0):
                ui.do(transport.pause_at, axis.picked_time(ui, io.mouse_pos.x))
        elif held or (imgui.is_window_hovered() and io.mouse_wheel_h):
            ui.time_range = axis.panned(-io.mouse_delta.x if held else -30 * io.mouse_wheel_h)
        elif imgui.is_window_hovered() and io.mouse_wheel and io.mouse_pos.y > area.y - _STRIP:
            ui.time_range = axis.zoomed(0.8 ** max(min(io.mouse_wheel, 10), -10), io.mouse_pos.x)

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
            self._mouse(ui, axis, Rect(graph.x, graph.y, graph.width, graph.height + _RULER))
            ruler(ui, axis, graph)
            self._plot.draw(ui, axis, graph)
            if graph.x <= (x := round(axis.x(ui.lab.playback.time))) <= graph.right:
                imgui.get_window_draw_list().add_rect_filled(
                    (x - 1, strip.y), (x + 1, graph.bottom), packed(ui.palette.text)
                )
            self._strip.draw(ui, axis, strip)
