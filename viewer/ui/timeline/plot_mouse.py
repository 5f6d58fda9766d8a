"""The mouse in the plot: it drags points, box-selects keys, moves the playhead, pans and zooms."""

import math
from dataclasses import dataclass, field

from imgui_bundle import imgui

from viewer.arrays import Ints
from viewer.render.camera import Rect
from viewer.state.edits import keyframes
from viewer.state.history import NO_SELECTION
from viewer.state.playing import transport
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.widgets import LEFT_BUTTON
from viewer.ui.timeline import legend, points
from viewer.ui.timeline.axis import RULER_HEIGHT, TimeAxis, ValueAxis
from viewer.ui.timeline.points import Point

_PLAYHEAD_PICK_DISTANCE = 5.0
_PAN_PER_WHEEL_STEP = 30
_RANGE_FACTOR_PER_WHEEL_STEP = 0.8
_POINT_OVERHANG = 5
"""How far outside the graph a point may be drawn, so that one on the edge is not cut in half."""
_MAX_SELECTION_BYTES_COMPARED = 4096
_RULER_TIP = "Drag to move the playhead, scroll to zoom, and right-drag to pan  [Left, Right]"
_KEY_TIP = "Drag to change this value. Ctrl snaps to 15°, and Shift turns snapping off"
_HANDLE_TIP = "Drag to set the curve's slope. Hold Alt to move only this handle"


@dataclass
class _PlotPress:
    """A press of the left button in the plot. A drag from it moves a point, the playhead, or else a selection box."""

    x: float
    y: float
    point: Point | None = None
    """The key or handle that was pressed, if any."""
    key_value: float = 0.0
    """The displayed value of that point's key at the time of the press."""
    drags_playhead: bool = False
    already_selected: Ints = field(default_factory=lambda: NO_SELECTION)
    """The keys that stay selected whatever the selection box holds."""
    has_moved: bool = False


def _cached_points(ui: Ui, axis: TimeAxis, value_axis: ValueAxis | None) -> list[Point]:
    """Return the plot's draggable points. There are none in a lesson, or while a long log's curve is a preview."""
    lab = ui.lab
    if value_axis is None or ui.lesson or lab.derived.is_preview:
        return []
    selection = lab.selection.tobytes()[:_MAX_SELECTION_BYTES_COMPARED]
    inputs = lab.derived.left_and_right_motions[0], axis, value_axis, lab.view.plot, selection
    return lab.cached(_cached_points, inputs, lambda: points.visible_points(lab, axis, value_axis))


def _tooltip_text(hovered_point: Point | None, graph: Rect) -> str:
    """Return the tooltip for a point or for the ruler. Elsewhere there is none, since it would hide the curves."""
    if hovered_point:
        return _KEY_TIP if hovered_point.side is None else _HANDLE_TIP
    is_over_ruler = imgui.get_io().mouse_pos.y > graph.bottom
    return _RULER_TIP if is_over_ruler else ""


def _select_pressed_key(ui: Ui, key_index: int) -> None:
    """Select a key that was pressed in the plot.

    With Ctrl, an unselected key is added to the selection, and a selected key becomes the only one. Without Ctrl, a
    press on a selected key keeps the selection, so that all of it can be dragged.
    """
    selection = ui.lab.selection
    is_selected = key_index in selection
    holds_ctrl = imgui.get_io().key_ctrl
    if holds_ctrl or not is_selected:
        adds_to_selection = holds_ctrl and not is_selected and len(selection) > 0
        ui.queue_edit(keyframes.click_key, key_index, toggle=adds_to_selection)


def _press_on_background(ui: Ui, axis: TimeAxis, graph: Rect, has_points: bool) -> _PlotPress:
    """Return the record of a mouse press in the plot that hit no key or handle.

    Dragging moves the playhead if the press is on the playhead or the ruler, or if the plot has no draggable points.
    Otherwise dragging draws a selection box.
    """
    io = imgui.get_io()
    x, y = io.mouse_pos.x, io.mouse_pos.y
    is_on_ruler = y > graph.bottom
    is_on_playhead = abs(x - axis.x_at(ui.lab.playback.time)) < _PLAYHEAD_PICK_DISTANCE
    return _PlotPress(
        x,
        y,
        drags_playhead=is_on_ruler or is_on_playhead or not has_points,
        already_selected=ui.lab.selection if io.key_ctrl else NO_SELECTION,
    )


def _pan_or_zoom(ui: Ui, axis: TimeAxis, is_dragging: bool) -> None:
    """Pan the time range with a drag of another button or a sideways scroll, or zoom it with the wheel."""
    io = imgui.get_io()
    if is_dragging:
        ui.time_range = axis.panned_range(-io.mouse_delta.x)
    elif imgui.is_window_hovered() and io.mouse_wheel_h:
        ui.time_range = axis.panned_range(-_PAN_PER_WHEEL_STEP * io.mouse_wheel_h)
    elif imgui.is_window_hovered() and io.mouse_wheel:
        ui.time_range = axis.zoomed_range(_RANGE_FACTOR_PER_WHEEL_STEP ** widgets.wheel_steps(), io.mouse_pos.x)


def _readout_time(ui: Ui, axis: TimeAxis, highlighted: Point | None) -> float:
    """Return the time whose values the readout shows: that of the highlighted point's key, or else the mouse's."""
    keys = ui.lab.scene.keys
    if highlighted and highlighted.key_index < len(keys):
        return float(keys.times[highlighted.key_index])
    return axis.time_at(imgui.get_io().mouse_pos.x)


class PlotMouse:
    """Turns mouse input in the plot and its ruler into edits, and remembers the press that is in progress."""

    def __init__(self) -> None:
        self._press: _PlotPress | None = None
        self.frozen_value_axis: ValueAxis | None = None
        """The vertical axis while a point is being dragged, which must stay still. None at other times."""

    def _begin_point_drag(self, ui: Ui, point: Point, all_points: list[Point], value_axis: ValueAxis) -> None:
        """Start dragging a key or a handle: freeze the vertical axis, make its curve active, and select a key."""
        mouse = imgui.get_io().mouse_pos
        key = next(candidate for candidate in all_points if candidate.id == point.key_id)
        self._press = _PlotPress(mouse.x, mouse.y, point, key_value=value_axis.value_at(key.y))
        self.frozen_value_axis = value_axis
        ui.active_channel = point.channel
        if point.side is None:
            _select_pressed_key(ui, point.key_index)

    def _continue_drag(self, ui: Ui, press: _PlotPress, all_points: list[Point], axis: TimeAxis) -> None:
        """Move the playhead, the selection box or the pressed point to follow the mouse."""
        io = imgui.get_io()
        x, y = io.mouse_pos.x, io.mouse_pos.y
        if math.hypot(x - press.x, y - press.y) > widgets.DRAG_THRESHOLD:
            press.has_moved = True
        if press.drags_playhead:
            if io.mouse_delta.x or imgui.is_mouse_clicked(LEFT_BUTTON):
                ui.queue_edit(transport.pause_at, axis.snapped_time_at(ui, x))
            return
        if not press.has_moved:
            return
        if press.point is None:
            box = Rect(min(x, press.x), min(y, press.y), abs(x - press.x), abs(y - press.y))
            points.box_select(ui, all_points, box, press.already_selected)
            return
        mouse_moved = io.mouse_delta.x or io.mouse_delta.y
        key_still_exists = press.point.key_index < len(ui.lab.scene.keys)
        if self.frozen_value_axis and mouse_moved and key_still_exists:
            if press.point.side is None:
                points.drag_key(ui, press.point, press.y, press.key_value, self.frozen_value_axis)
            else:
                points.drag_handle(ui, press.point, press.key_value, axis, self.frozen_value_axis)

    def _end_press(self, ui: Ui, press: _PlotPress, axis: TimeAxis) -> None:
        """Finish a press and unfreeze the vertical axis. A plain click on the background moves the playhead there."""
        if not (press.has_moved or press.drags_playhead or press.point):
            ui.queue_edit(transport.pause_at, axis.snapped_time_at(ui, press.x))
        self._press = None
        self.frozen_value_axis = None
        ui.needs_redraw = True

    def update_and_draw(self, ui: Ui, axis: TimeAxis, graph: Rect, value_axis: ValueAxis | None) -> None:
        """Handle this frame's mouse input over the graph and the ruler, then draw the points and the value readout."""
        widgets.mouse_area("plot", graph._replace(height=graph.height + RULER_HEIGHT), widgets.ANY_BUTTON)
        is_active = imgui.is_item_active()
        is_hovered = imgui.is_item_hovered()
        just_pressed = imgui.is_item_activated()
        is_left_down = imgui.is_mouse_down(LEFT_BUTTON)
        all_points = _cached_points(ui, axis, value_axis)
        hovered_point = None
        if is_hovered and (just_pressed or not is_active):
            hovered_point = points.point_under_mouse(ui, all_points)
        widgets.register_item(ui, "plot", _tooltip_text(hovered_point, graph))

        if just_pressed and is_left_down:
            if hovered_point and value_axis:
                self._begin_point_drag(ui, hovered_point, all_points, value_axis)
            else:
                self._press = _press_on_background(ui, axis, graph, has_points=bool(all_points))
        if self._press is None:
            _pan_or_zoom(ui, axis, is_dragging=is_active)
        elif is_active and is_left_down:
            self._continue_drag(ui, self._press, all_points, axis)
        else:
            self._end_press(ui, self._press, axis)

        highlighted = self._press.point if self._press else hovered_point
        colours = [colour for _, colour in legend.curve_names_and_colours(ui)]
        imgui.push_clip_rect(
            (graph.x - _POINT_OVERHANG, graph.y - _POINT_OVERHANG),
            (graph.right + _POINT_OVERHANG, graph.bottom + _POINT_OVERHANG),
            intersect_with_current_clip_rect=True,
        )
        points.draw(ui, all_points, colours, highlighted)
        imgui.pop_clip_rect()
        if value_axis and (is_hovered or is_active):
            legend.draw_readout(ui, _readout_time(ui, axis, highlighted), value_axis, graph)
