"""The timeline panel: playback controls, the row of keys and the plot, on one shared time axis."""

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.state.lab import Lab
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import PADDING, packed_colour
from viewer.ui.timeline import toolbar
from viewer.ui.timeline.axis import RULER_HEIGHT, TimeAxis, draw_ruler, min_visible_seconds
from viewer.ui.timeline.key_strip import KeyStrip
from viewer.ui.timeline.plot import Plot
from viewer.ui.timeline.plot_mouse import PlotMouse

_VALUE_LABELS_WIDTH = 46.0
_KEY_STRIP_HEIGHT = 20.0
_RESIZE_HANDLE_HEIGHT = 7

_MIN_FITTED_SECONDS = 1e-3
_EMPTY_TIMELINE_SECONDS = 4.0
_MAX_HAND_MADE_KEYS = 49
"""With more keys than this, the user is unlikely to add another at the end."""
# These are fractions of the visible time range.
_EDGE_MARGIN = 0.02
_NEW_KEY_MARGIN = 0.1
_ZOOM_OUT_MARGIN = 0.25
_PLAYHEAD_AFTER_SCROLL = 0.1


def _fitted_range(lab: Lab) -> tuple[float, float]:
    """Return the (start, end) in seconds that shows all the keys, with space after them to add another."""
    first, last = lab.scene.time_range
    starts_near_zero = first < last - first + 1
    start = min(first, 0.0) if starts_near_zero else first
    if last > first:
        duration = max(last - start, _MIN_FITTED_SECONDS)
    else:
        duration = max(last - start + 1, _EMPTY_TIMELINE_SECONDS)
    end_margin = _NEW_KEY_MARGIN if 1 < len(lab.scene.keys) <= _MAX_HAND_MADE_KEYS else _EDGE_MARGIN
    return start - _EDGE_MARGIN * duration, start + duration * (1 + end_margin)


def _range_showing_playhead(lab: Lab, start: float, end: float) -> tuple[float, float]:
    """Return a time range that includes the playhead: zoomed out if all the keys are visible, and else scrolled."""
    keys, time = lab.scene.keys, lab.playback.time
    duration = end - start
    if start <= keys.start and keys.end <= end:
        return min(start, time - _EDGE_MARGIN * duration), max(end, time + _ZOOM_OUT_MARGIN * duration)
    return time - _PLAYHEAD_AFTER_SCROLL * duration, time + (1 - _PLAYHEAD_AFTER_SCROLL) * duration


def _draw_playhead(ui: Ui, axis: TimeAxis, top: float, graph: Rect) -> None:
    """Draw the playhead as a vertical line from `top` to the bottom of the graph, if it is in the visible range."""
    x = round(axis.x_at(ui.lab.playback.time))
    if graph.x <= x <= graph.right:
        imgui.get_window_draw_list().add_rect_filled(
            (x - 1, top), (x + 1, graph.bottom), packed_colour(ui.palette.text)
        )


def _draw_resize_handle(ui: Ui, rect: Rect) -> None:
    """Draw the handle on the timeline's top edge, and change the timeline's height while it is dragged."""
    widgets.mouse_area("edge", rect._replace(height=_RESIZE_HANDLE_HEIGHT))
    if imgui.is_item_active():
        ui.timeline_height = rect.bottom - imgui.get_io().mouse_pos.y + _RESIZE_HANDLE_HEIGHT // 2
        ui.needs_redraw = True
    colour = ui.palette.text if imgui.is_item_hovered() or imgui.is_item_active() else ui.palette.line
    widgets.register_item(ui, "timeline edge", "Drag to change the plot's height")
    x = rect.centre[0]
    imgui.get_window_draw_list().add_rect_filled((x - 22, rect.y + 2), (x + 22, rect.y + 5), packed_colour(colour), 2)


class Timeline:
    """The panel under the 3D views. It lays out its parts, and decides which range of time is visible."""

    def __init__(self) -> None:
        self._key_strip = KeyStrip()
        self._plot = Plot()
        self._plot_mouse = PlotMouse()
        self._fitted_track: tuple[object, int] = (None, 0)
        """The track that the range was last fitted to, as (the scene's undo history, the track's index)."""
        self._previous_playhead_time = 0.0
        self._previous_end_of_keys = 0.0

    def _update_time_range(self, ui: Ui) -> tuple[float, float]:
        """Update `ui.time_range`, and return the (start, end) to show, in seconds.

        The range is fitted to each new scene or track. Unless the mouse is held down, it then grows or scrolls to
        show a key that was added past its end, or a playhead that has moved out of it.
        """
        lab = ui.lab
        track = lab.editor.history, lab.scene.selected_index
        if ui.time_range is None or track != self._fitted_track:
            ui.time_range = _fitted_range(lab)
            self._fitted_track = track
        start, end = ui.time_range
        if not imgui.is_mouse_down(widgets.LEFT_BUTTON):
            if self._previous_end_of_keys <= end < lab.scene.keys.end:
                _, end = _fitted_range(lab)
            playhead_moved = lab.playback.time != self._previous_playhead_time
            if playhead_moved and not start <= lab.playback.time <= end:
                start, end = _range_showing_playhead(lab, start, end)
        ui.time_range = start, end
        self._previous_end_of_keys = lab.scene.keys.end
        self._previous_playhead_time = lab.playback.time
        return start, max(end, start + min_visible_seconds(start))

    def draw(self, ui: Ui, rect: Rect) -> None:
        """Draw the timeline in `rect` and handle its mouse input. In a lesson, a title replaces its toolbar."""
        with widgets.region("timeline", rect):
            imgui.set_cursor_pos_y(8)
            if ui.lesson:
                toolbar.draw_plot_title(ui)
            else:
                toolbar.draw_main_controls(ui)
                toolbar.draw_plot_controls(ui)
            top = imgui.get_cursor_screen_pos().y
            left = rect.x + _VALUE_LABELS_WIDTH
            width = rect.width - _VALUE_LABELS_WIDTH - PADDING
            strip = Rect(left, top, width, _KEY_STRIP_HEIGHT)
            graph = Rect(left, strip.bottom, width, max(rect.bottom - strip.bottom - RULER_HEIGHT, 1))
            start, end = self._update_time_range(ui)
            axis = TimeAxis(start, end, left, max(width, 1))

            draw_ruler(ui, axis, graph)
            value_axis = self._plot.draw(ui, axis, graph, self._plot_mouse.frozen_value_axis)
            _draw_playhead(ui, axis, top, graph)
            self._plot_mouse.update_and_draw(ui, axis, graph, value_axis)
            self._key_strip.draw(ui, axis, strip)
            if not ui.lesson:
                _draw_resize_handle(ui, rect)
