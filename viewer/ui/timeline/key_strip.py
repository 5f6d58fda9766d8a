"""The row of keys above the plot: click a key to select it, drag it to move it, or drag beside keys to select many."""

import math
from dataclasses import dataclass

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Ints
from viewer.motion.keys.keyframes import EASE_IN, EASE_OUT, HELD, LINEAR, Keys
from viewer.render.camera import Rect
from viewer.state.edits import keyframes
from viewer.state.history import NO_SELECTION
from viewer.state.lab import Lab
from viewer.state.playing import transport
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed_colour
from viewer.ui.timeline.axis import TimeAxis

_KEY_RADIUS = 6.5
_KEY_PICK_DISTANCE = _KEY_RADIUS + 1
_MAX_RADIUS_PER_KEY_SPACING = 0.45
_SELECTED_KEY_GROWTH = 1.5
_MIN_KEY_SPACING = 7
"""Keys that are closer than this many UI units, on average, are drawn as one bar."""
_MAX_LABELLED_KEYS = 39
_RANGE_HANDLE_PICK_DISTANCE = 8
_RANGE_END_MARGIN = 1e-6
"""A box starts this far outside the key at its fixed end, so that rounding never drops that key."""

# While keys are dragged, their markers move in every frame, but the curve of many keys is rebuilt less often.
# Counted in frames, the rebuilds take the same small share of the time on a slow machine as on a quick one.
_MAX_KEYS_REBUILT_EVERY_FRAME = 30
_MAX_KEYS_REBUILT_DURING_DRAG = 2000
_REBUILD_INTERVAL_FRAMES = 5

_TIP = (
    "Click a key to edit it, or drag it to move it. Double-click an empty place to add a key. To select several "
    "keys, drag from an empty place, Ctrl+click or Shift+click"
)


@dataclass
class _StripPress:
    """A press of the mouse on the strip, and the drag that may follow it."""

    x: float
    key_time: float | None = None
    """The time of the key that was pressed. None means that a drag selects a range of keys."""
    box_start_x: float | None = None
    """The fixed end of the selection box, if that is not `x`."""
    has_moved: bool = False
    dragged_seconds: float = 0.0
    """How far the mouse has dragged the selected keys."""
    applied_seconds: float = 0.0
    """How far the keys in the scene have been moved so far."""
    last_applied_frame: float = -math.inf


def _is_rebuild_due(press: _StripPress, key_count: int) -> bool:
    """Return whether a drag should move the keys in the scene, and so rebuild the curve, in this frame.

    That is every frame for a few keys, every few frames for more, and never (until release) for very many.
    """
    if key_count <= _MAX_KEYS_REBUILT_EVERY_FRAME:
        return True
    if key_count <= _MAX_KEYS_REBUILT_DURING_DRAG:
        return imgui.get_frame_count() - press.last_applied_frame >= _REBUILD_INTERVAL_FRAMES
    return False


def _apply_drag(ui: Ui, press: _StripPress) -> None:
    """Queue the edit that moves the selected keys as far as they have been dragged, unless they are already there."""
    if press.dragged_seconds != press.applied_seconds:
        press.applied_seconds = press.dragged_seconds
        press.last_applied_frame = imgui.get_frame_count()
        ui.queue_edit(keyframes.drag_selection, press.dragged_seconds)


def _is_dense(keys: Keys, axis: TimeAxis) -> bool:
    """Return whether the visible keys are too close together to tell apart, and so are drawn as one bar."""
    first, stop = axis.visible_slice(keys.times)
    return stop - first > axis.width / _MIN_KEY_SPACING


def _range_handle_xs(lab: Lab, axis: TimeAxis) -> tuple[float, float]:
    """Return the x of the first and of the last selected key, or of the track's two ends if under two are selected."""
    times = lab.scene.keys.times
    if len(lab.selection) > 1:
        first, last = lab.selection[0], lab.selection[-1]
    else:
        first, last = 0, len(times) - 1
    return axis.x_at(float(times[first])), axis.x_at(float(times[last]))


def _press_on_dense_keys(lab: Lab, axis: TimeAxis, x: float) -> _StripPress:
    """Return a mouse press at `x` on the bar that stands for dense keys. Dragging from it selects a range of keys.

    A press on one end of the selected range moves that end, and keeps the other end fixed.
    """
    left, right = _range_handle_xs(lab, axis)
    if x < (left + right) / 2:
        near, far = left, right
    else:
        near, far = right, left
    if abs(x - near) < _RANGE_HANDLE_PICK_DISTANCE:
        return _StripPress(x, box_start_x=far + math.copysign(_RANGE_END_MARGIN, far - near))
    return _StripPress(x)


def _handle_press(ui: Ui, axis: TimeAxis) -> _StripPress | None:
    """Select the key under a mouse press, or add a key on a double click. Return the press if a drag may follow.

    Where the keys are too dense to tell apart, a press only begins a range selection.
    """
    lab, io = ui.lab, imgui.get_io()
    keys = lab.scene.keys
    x = io.mouse_pos.x
    if _is_dense(keys, axis):
        return _press_on_dense_keys(lab, axis, x)
    key_index = keys.index_at(axis.time_at(x), _KEY_PICK_DISTANCE * axis.seconds_per_unit)
    if key_index is not None:
        if io.key_ctrl or io.key_shift or key_index not in lab.selection:
            ui.queue_edit(keyframes.click_key, key_index, toggle=io.key_ctrl, extend=io.key_shift)
        return _StripPress(x, key_time=float(keys.times[key_index]))
    if imgui.is_mouse_double_clicked(widgets.LEFT_BUTTON):
        ui.queue_edit(transport.pause_at, axis.snapped_time_at(ui, x))
        ui.queue_edit(keyframes.set_key)
        return None
    return _StripPress(x)


def _box_select(ui: Ui, axis: TimeAxis, strip: Rect, start_x: float, end_x: float) -> None:
    """Draw a selection box between two xs, and select the keys in it. With Ctrl, add them to the selection."""
    left, right = sorted((start_x, end_x))
    imgui.get_window_draw_list().add_rect_filled(
        (left, strip.y), (right, strip.bottom), packed_colour(ui.palette.accent, 0.4)
    )
    first, stop = np.searchsorted(ui.lab.scene.keys.times, [axis.time_at(left), axis.time_at(right)])
    already_selected = ui.lab.selection if imgui.get_io().key_ctrl else NO_SELECTION
    ui.queue_edit(keyframes.select, np.append(np.arange(first, stop), already_selected))


def _handle_drag(ui: Ui, axis: TimeAxis, strip: Rect, press: _StripPress) -> None:
    """Continue a drag: stretch the selection box, or move the selected keys, snapped to frames unless Shift is held."""
    lab, io = ui.lab, imgui.get_io()
    x = widgets.clamp(io.mouse_pos.x, strip.x, strip.right)
    if abs(x - press.x) > widgets.DRAG_THRESHOLD:
        press.has_moved = True
    if not press.has_moved:
        return
    if press.key_time is None:
        _box_select(ui, axis, strip, press.x if press.box_start_x is None else press.box_start_x, x)
    elif io.mouse_delta.x:
        new_time = press.key_time + (x - press.x) * axis.seconds_per_unit
        if not io.key_shift:
            new_time = transport.snapped_to_frame(lab, new_time)
        press.dragged_seconds = new_time - press.key_time
    if _is_rebuild_due(press, len(lab.scene.keys)):
        _apply_drag(ui, press)
    if press.dragged_seconds != press.applied_seconds:
        ui.needs_redraw = True


def _handle_release(ui: Ui, axis: TimeAxis, press: _StripPress) -> None:
    """Finish a drag. A plain click on a key selects only that key; elsewhere it deselects and moves the playhead."""
    io = imgui.get_io()
    _apply_drag(ui, press)
    if press.has_moved or io.key_ctrl or io.key_shift:
        return
    if press.key_time is None:
        ui.queue_edit(keyframes.select, NO_SELECTION)
        ui.queue_edit(transport.pause_at, axis.snapped_time_at(ui, press.x))
        return
    key_index = ui.lab.scene.keys.index_at(press.key_time)
    if key_index is not None:
        ui.queue_edit(keyframes.click_key, key_index)


def _selected_between(lab: Lab, first: int, stop: int) -> Ints:
    """Return the indices of the selected keys from index `first` up to, but not including, `stop`."""
    selection_first, selection_stop = np.searchsorted(lab.selection, [first, stop])
    return lab.selection[selection_first:selection_stop]


def _draw_dense_keys(ui: Ui, axis: TimeAxis, strip: Rect) -> None:
    """Draw the visible keys as one bar, with the selected range highlighted and a handle at each end of the range."""
    lab, palette = ui.lab, ui.palette
    draw_list = imgui.get_window_draw_list()
    times = lab.scene.keys.times
    centre_x, y = strip.centre
    first, stop = axis.visible_slice(times)
    bars = [(first, stop - 1, palette.line)]
    selected = _selected_between(lab, first, stop)
    if len(selected) > 0:
        bars.append((selected[0], selected[-1], palette.accent))
    for first_key, last_key, colour in bars:
        left, right = axis.x_at(times[[first_key, last_key]]).tolist()
        draw_list.add_rect_filled((left, y - 7), (right + 1, y + 7), packed_colour(colour))
    for name, x in zip(("range start", "range end"), _range_handle_xs(lab, axis), strict=True):
        if strip.x - 1 <= x <= strip.right + 1:
            ui.rects[name] = Rect(x - 3, y - 9, 6, 18)
            draw_list.add_rect_filled(*ui.rects[name].corners, packed_colour(palette.text), 2)
    with widgets.font(size=12):
        text = f"{stop - first:,} keys: drag to select a range, or scroll to zoom in"
        draw_list.add_text((centre_x - widgets.text_width(text) / 2, y - 6), packed_colour(palette.text), text)


def _draw_key_marker(x: float, y: float, radius: float, colour: int, shape_bits: int) -> None:
    """Draw a key as a diamond, rounded on the left if it eases in and on the right if it eases out."""
    draw_list = imgui.get_window_draw_list()
    draw_list.add_quad_filled((x - radius, y), (x, y - radius), (x + radius, y), (x, y + radius), colour)
    for ease_bit, start_angle in ((EASE_IN, math.pi / 2), (EASE_OUT, -math.pi / 2)):
        if shape_bits & ease_bit:
            draw_list.path_arc_to((x, y), radius, start_angle, start_angle + math.pi, 8)
            draw_list.path_fill_convex(colour)


def _span_label(keys: Keys, key_index: int) -> str:
    """Return a word or two on how the span after a key is played, such as "held", or "" for an ordinary span."""
    shape_bits = int(keys.shapes[key_index])
    turns = int(keys.turns[key_index])
    if shape_bits & HELD:
        return "held"
    if shape_bits & LINEAR:
        return "linear"
    if keys.follows_angles[key_index]:
        return "as typed"
    if turns == 0:
        return ""
    if turns == -1:
        return "long way"
    return "+1 turn" if turns == 1 else f"{turns:+d} turns"


def _draw_span_label(ui: Ui, axis: TimeAxis, key_index: int, x: float, y: float) -> None:
    """Write how the span after a key is played beside its marker at (x, y), if the text fits before the next key."""
    keys = ui.lab.scene.keys
    if key_index + 1 >= len(keys):
        return
    text = _span_label(keys, key_index)
    if text and axis.x_at(float(keys.times[key_index + 1])) - x > widgets.text_width(text) + 10:
        draw_list = imgui.get_window_draw_list()
        draw_list.add_text(
            ui.fonts.regular, theme.SMALL_FONT_SIZE, (x + 12, y - 7), packed_colour(ui.palette.dim), text
        )


def _draw_separate_keys(ui: Ui, axis: TimeAxis, strip: Rect, pending_seconds: float) -> None:
    """Draw a marker for each visible key. Selected keys are shifted by the part of a drag that is not yet applied."""
    keys = ui.lab.scene.keys
    y = strip.centre[1]
    first, stop = axis.visible_slice(keys.times)
    selected = set(_selected_between(ui.lab, first, stop).tolist())
    radius = min(_KEY_RADIUS, _MAX_RADIUS_PER_KEY_SPACING * strip.width / max(stop - first, 1))
    for key_index, x in enumerate(axis.x_at(keys.times[first:stop]).tolist(), start=first):
        shape_bits = int(keys.shapes[key_index])
        if key_index in selected:
            x += pending_seconds / axis.seconds_per_unit
            _draw_key_marker(x, y, radius + _SELECTED_KEY_GROWTH, packed_colour(ui.palette.violet), shape_bits)
        else:
            _draw_key_marker(x, y, radius, packed_colour(ui.palette.text), shape_bits)
        if stop - first <= _MAX_LABELLED_KEYS:
            ui.rects[f"key {key_index + 1}"] = Rect(x - radius, strip.y, 2 * radius, strip.height)
            _draw_span_label(ui, axis, key_index, x, y)


class KeyStrip:
    """The row of keys. It remembers the mouse press that is in progress."""

    def __init__(self) -> None:
        self._press: _StripPress | None = None

    def draw(self, ui: Ui, axis: TimeAxis, strip: Rect) -> None:
        """Handle the mouse over the strip, and draw the keys in it."""
        widgets.mouse_area("keys", strip)
        if imgui.is_item_activated():
            self._press = _handle_press(ui, axis)
        elif self._press and imgui.is_item_active():
            _handle_drag(ui, axis, strip, self._press)
        elif self._press:
            _handle_release(ui, axis, self._press)
            self._press = None
        is_dense = _is_dense(ui.lab.scene.keys, axis)
        widgets.register_item(ui, "key strip", "" if is_dense else _TIP)
        if is_dense:
            _draw_dense_keys(ui, axis, strip)
        else:
            pending_seconds = self._press.dragged_seconds - self._press.applied_seconds if self._press else 0.0
            _draw_separate_keys(ui, axis, strip, pending_seconds)
