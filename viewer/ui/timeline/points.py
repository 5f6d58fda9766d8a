"""The keys and their tangent handles as points in the plot, which the mouse can drag or box-select."""

import math
from typing import NamedTuple

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats, Ints
from viewer.motion.analysis.plot_series import Quantity
from viewer.motion.keys import handles
from viewer.motion.keys.keyframes import HELD, LINEAR
from viewer.render.camera import Rect
from viewer.rotation import euler
from viewer.scene.mesh import Colour
from viewer.state.edits import curves, keyframes
from viewer.state.lab import Lab
from viewer.ui.context import Ui
from viewer.ui.kit.theme import packed_colour
from viewer.ui.timeline.axis import TimeAxis, ValueAxis, round_step

_IN_HANDLE = 0
_OUT_HANDLE = 1
_EDITABLE_PLOTS = (Quantity.ANGLES, Quantity.WRAPPED, Quantity.QUATERNION)
_PICK_DISTANCE = 8.0
_ACTIVE_CHANNEL_ADVANTAGE = 3
"""A point of the curve that was last touched is picked as if it were this many UI units nearer to the mouse."""
_MIN_KEY_SPACING = 7.0
"""Keys that are closer than this many UI units, on average, are too many to pick from, and get no points."""
_MAX_KEYS_WITH_HANDLES = 12
_MAX_HIGHLIGHTED_KEYS = 2000
_MAX_RECORDED_POINTS = 199
_WRAP_BIAS_RADIANS = 1e-9
"""Keeps an angle of exactly ±180° at one end of the wrapped range, as the plotted curve does."""
_KEY_HALF_SIZE = 3
_HANDLE_RADIUS = 3.5
_HOVER_GROWTH = 1.5
_SELECTION_BORDER = 1.5
_MIN_HANDLE_WIDTH = 4
"""A dragged handle stays this many UI units to its own side of its key, so that its slope stays finite."""
_COARSE_SNAP_DEGREES = 15.0
_MIN_SNAP_HEIGHT = 0.7
"""A dragged value snaps to the smallest round step that is at least this many UI units high."""


class Point(NamedTuple):
    """A key's value on one curve, or one of that key's tangent handles, at a position on the screen."""

    key_index: int
    channel: int
    side: int | None
    """0 for the handle into the key, 1 for the handle out of it, and None for the key itself."""
    x: float
    y: float

    @property
    def id(self) -> tuple[int, int, int | None]:
        """The (key index, channel, side) that identifies this point wherever it moves."""
        return self.key_index, self.channel, self.side

    @property
    def key_id(self) -> tuple[int, int, None]:
        """The `id` of the key that this point belongs to, on the same curve."""
        return self.key_index, self.channel, None


def _key_values(lab: Lab, key_indices: Ints) -> Floats:
    """Return the plotted values at these keys: (n, 4) quaternion components, or (n, 3) angles in radians."""
    quaternions, angles = lab.derived.left_and_right_motions[0].evaluate(lab.scene.keys.times[key_indices])
    if lab.view.plot is Quantity.QUATERNION:
        return quaternions
    if lab.view.plot is Quantity.WRAPPED:
        return euler.wrap(angles - _WRAP_BIAS_RADIANS)
    return angles


def _shows_handles(lab: Lab) -> bool:
    """Return whether the plot shows tangent handles: it plots an F-curve's own channels, with few keys selected."""
    motion = lab.derived.left_and_right_motions[0]
    if motion is not lab.motion or not motion.method.has_handles:
        return False
    if len(lab.scene.keys) < 2 or len(lab.selection) > _MAX_KEYS_WITH_HANDLES:
        return False
    plots_angles = lab.view.plot is not Quantity.QUATERNION
    return plots_angles == motion.method.is_euler


def _handle_points(lab: Lab, key_points: list[Point], axis: TimeAxis, value_axis: ValueAxis) -> list[Point]:
    """Return the tangent handles of the selected keys, each a third of the way to the neighbouring key in time."""
    motion = lab.motion
    times = lab.scene.keys.times
    slopes = lab.cached(handles.key_slopes, (motion,), lambda: handles.key_slopes(motion))
    handle_points = []
    for key_index, channel, _, x, y in key_points:
        if key_index not in lab.selection:
            continue
        for side, neighbour in ((_IN_HANDLE, key_index - 1), (_OUT_HANDLE, key_index + 1)):
            if not 0 <= neighbour < len(times):
                continue
            span_shape = motion.keys.shapes[min(key_index, neighbour)]
            if span_shape & (LINEAR | HELD):
                continue
            seconds = float(times[neighbour] - times[key_index]) / 3
            rise = float(slopes[key_index, channel, side]) * seconds * value_axis.height_per_raw_unit(channel)
            handle_points.append(Point(key_index, channel, side, x + seconds / axis.seconds_per_unit, y - rise))
    return handle_points


def visible_points(lab: Lab, axis: TimeAxis, value_axis: ValueAxis) -> list[Point]:
    """Return a point for each visible key on each curve, followed by the tangent handles of the selected keys.

    There are none if the plot cannot be edited, or if the keys are too close together.
    """
    times = lab.scene.keys.times
    key_indices = np.arange(*axis.visible_slice(times))
    if lab.view.plot not in _EDITABLE_PLOTS or not 0 < len(key_indices) <= axis.width / _MIN_KEY_SPACING:
        return []
    xs = axis.x_at(times[key_indices]).tolist()
    ys = value_axis.y_at_raw(_key_values(lab, key_indices)).tolist()
    points = []
    for key_index, x, channel_ys in zip(key_indices.tolist(), xs, ys, strict=True):
        points += [Point(key_index, channel, None, x, y) for channel, y in enumerate(channel_ys)]
    if _shows_handles(lab):
        return points + _handle_points(lab, points, axis, value_axis)
    return points


def point_under_mouse(ui: Ui, points: list[Point]) -> Point | None:
    """Return the nearest point within reach of the mouse, or None.

    Where points overlap, the curve that was last touched wins, and after that the first point in the list.
    """
    mouse = imgui.get_io().mouse_pos
    mouse_x, mouse_y = mouse.x, mouse.y
    nearest = None
    nearest_distance = math.inf
    for point in points:
        distance = math.hypot(point.x - mouse_x, point.y - mouse_y)
        if distance < _PICK_DISTANCE:
            distance = round(distance)
            if point.channel == ui.active_channel:
                distance -= _ACTIVE_CHANNEL_ADVANTAGE
            if distance < nearest_distance:
                nearest = point
                nearest_distance = distance
    return nearest


def _draw_square(point: Point, half_size: float, colour: Colour) -> None:
    """Draw a filled square centred on a point."""
    imgui.get_window_draw_list().add_rect_filled(
        (point.x - half_size, point.y - half_size), (point.x + half_size, point.y + half_size), packed_colour(colour)
    )


def _draw_handle(ui: Ui, handle: Point, key: Point, radius: float, colour: Colour) -> None:
    """Draw a tangent handle as a hollow circle, with a line to its key."""
    draw_list = imgui.get_window_draw_list()
    centre = handle.x, handle.y
    draw_list.add_line((key.x, key.y), centre, packed_colour(colour, 0.7), 1.2)
    draw_list.add_circle_filled(centre, radius, packed_colour(ui.palette.panel), 10)
    draw_list.add_circle(centre, radius, packed_colour(colour), 10, 1.5)


def draw(ui: Ui, points: list[Point], colours: list[Colour], highlighted: Point | None) -> None:
    """Draw keys as squares and handles as circles, in their channel's colour, with `highlighted` a little larger."""
    selected = set(ui.lab.selection[:_MAX_HIGHLIGHTED_KEYS].tolist())
    points_by_id = {point.id: point for point in points}
    highlighted_id = highlighted.id if highlighted else None
    # The points that would be picked first are drawn last, so that they are on top.
    for point in sorted(points, key=lambda point: (point.channel == ui.active_channel, -point.channel)):
        colour = colours[point.channel]
        growth = _HOVER_GROWTH if point.id == highlighted_id else 0.0
        if point.side is None:
            if point.key_index in selected:
                _draw_square(point, _KEY_HALF_SIZE + growth + _SELECTION_BORDER, ui.palette.text)
            _draw_square(point, _KEY_HALF_SIZE + growth, colour)
        else:
            _draw_handle(ui, point, points_by_id[point.key_id], _HANDLE_RADIUS + growth, colour)
        if len(points) <= _MAX_RECORDED_POINTS:
            ui.plot_points[point.id] = point.x, point.y


def drag_handle(ui: Ui, handle: Point, key_value: float, axis: TimeAxis, value_axis: ValueAxis) -> None:
    """Queue the edit that aims a tangent handle at the mouse. With Alt, the key's other handle stays as it is.

    `key_value` is the displayed value of the handle's key.
    """
    io = imgui.get_io()
    side = _OUT_HANDLE if handle.side == _OUT_HANDLE else _IN_HANDLE
    dx = io.mouse_pos.x - axis.x_at(float(ui.lab.scene.keys.times[handle.key_index]))
    dx = max(dx, _MIN_HANDLE_WIDTH) if side == _OUT_HANDLE else min(dx, -_MIN_HANDLE_WIDTH)
    rise = (value_axis.y_at(key_value) - io.mouse_pos.y) / value_axis.height_per_raw_unit(handle.channel)
    slope = rise / (dx * axis.seconds_per_unit)
    ui.queue_edit(curves.drag_handle, handle.key_index, handle.channel, side, slope, io.key_alt)


def drag_key(ui: Ui, key: Point, press_y: float, value_at_press: float, value_axis: ValueAxis) -> None:
    """Queue the edit that moves the selected keys up or down on one curve, so that `key` follows the mouse.

    `value_at_press` is the key's displayed value when the drag began. The new value snaps to a round number, or with
    Ctrl to 15°. Shift turns snapping off.
    """
    io = imgui.get_io()
    is_angle = ui.lab.view.plot is not Quantity.QUATERNION
    value = value_at_press + (press_y - io.mouse_pos.y) / value_axis.height_per_displayed_unit
    if not io.key_shift:
        if io.key_ctrl and is_angle and not ui.lab.preferences.radians:
            step = _COARSE_SNAP_DEGREES
        else:
            step = round_step(_MIN_SNAP_HEIGHT / value_axis.height_per_displayed_unit)
        value = round(value / step) * step
    raw_change = (value - value_at_press) / float(value_axis.display_factors[key.channel])
    ui.queue_edit(curves.drag_values, key.channel, raw_change, is_angle)


def box_select(ui: Ui, points: list[Point], box: Rect, already_selected: Ints) -> None:
    """Draw a selection box, and select the keys that have a point in it as well as those in `already_selected`.

    If the points in the box are all on one curve, that curve becomes the active channel.
    """
    key_points = [point for point in points if point.side is None]
    inside = [point for point in key_points if box.overlaps(Rect(point.x - 2, point.y - 2, 4, 4))]
    channels = {point.channel for point in inside}
    ui.active_channel = channels.pop() if len(channels) == 1 else None
    imgui.get_window_draw_list().add_rect_filled(*box.corners, packed_colour(ui.palette.accent, 0.25))
    ui.queue_edit(keyframes.select, np.append(already_selected, [point.key_index for point in inside]).astype(np.intp))
