"""The keys and their handles as points in the plot, which the mouse can drag or box in."""

import math
from typing import NamedTuple

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats, Ints
from viewer.motion import handles
from viewer.motion.keys import HELD, LINEAR
from viewer.motion.series import Quantity
from viewer.render.camera import Rect
from viewer.rotation import euler
from viewer.scene.mesh import Colour
from viewer.state.edits import curves, keying
from viewer.state.lab import Lab
from viewer.ui.context import Ui
from viewer.ui.kit.theme import packed
from viewer.ui.timeline.axis import TimeAxis, ValueAxis, round_step

_REACH = 8.0
_CLOSEST = 7.0
"""Keys that are closer than this on average are too many to pick from."""
_MOST_WITH_HANDLES = 12
_EDITABLE = (Quantity.ANGLES, Quantity.WRAPPED, Quantity.QUATERNION)


class Point(NamedTuple):
    row: int
    channel: int
    side: int | None
    """0 for the handle into the key, 1 for that out of it, and None for the key itself."""
    x: float
    y: float


def _key_values(lab: Lab, rows: Ints) -> Floats:
    q, angles = lab.sides[0].at(lab.scene.keys.times[rows])
    return (
        q
        if lab.view.plot is Quantity.QUATERNION
        else euler.wrap(angles - 1e-9)
        if lab.view.plot is Quantity.WRAPPED
        else angles
    )


def _handle_points(lab: Lab, keys: list[Point], axis: TimeAxis, values: ValueAxis) -> list[Point]:
    motion, times, points = lab.sides[0], lab.scene.keys.times, []
    if (
        motion is not lab.motion
        or not motion.method.has_handles
        or len(times) < 2
        or len(lab.selection) > _MOST_WITH_HANDLES
    ):
        return []
    if motion.method.is_euler == (lab.view.plot is Quantity.QUATERNION):
        return []
    slopes, shapes = lab.derived(handles.slopes, (motion,), lambda: handles.slopes(motion)), motion.keys.shapes
    for key in (key for key in keys if key.row in lab.selection):
        for side, other in enumerate((key.row - 1, key.row + 1)):
            if 0 <= other < len(times) and not shapes[min(key.row, other)] & (LINEAR | HELD):
                run = float(times[other] - times[key.row]) / 3
                rise = float(slopes[key.row, key.channel, side]) * run * values.per_unit(key.channel)
                points.append(Point(key.row, key.channel, side, key.x + run / axis.seconds_per_unit, key.y - rise))
    return points


def laid_out(lab: Lab, axis: TimeAxis, values: ValueAxis) -> list[Point]:
    times = lab.scene.keys.times
    rows = np.arange(*np.searchsorted(times, [axis.start, axis.end]))
    if lab.view.plot not in _EDITABLE or not 0 < len(rows) <= axis.width / _CLOSEST:
        return []
    places = zip(rows.tolist(), axis.x(times[rows]).tolist(), values.y(_key_values(lab, rows)).tolist(), strict=True)
    keys = [Point(row, channel, None, x, y) for row, x, heights in places for channel, y in enumerate(heights)]
    return keys + _handle_points(lab, keys, axis, values)


def under(ui: Ui, points: list[Point]) -> Point | None:
    """Of points that lie on one another, that of the curve last touched, or else the first."""
    mouse = imgui.get_io().mouse_pos
    near = [
        (math.hypot(point.x - mouse.x, point.y - mouse.y), point) for point in points if abs(point.x - mouse.x) < _REACH
    ]
    ranked = [
        (round(away) + 3 * (point.channel != ui.channel), n) for n, (away, point) in enumerate(near) if away < _REACH
    ]
    return near[min(ranked)[1]][1] if ranked else None


def draw(ui: Ui, points: list[Point], colours: list[Colour], lit: Point | None) -> None:
    canvas, selected = imgui.get_window_draw_list(), set(ui.lab.selection[:2000].tolist())
    keys = {point[:2]: point for point in points if point.side is None}
    for point in sorted(points, key=lambda point: (point.channel == ui.channel, -point.channel)):
        colour, place, grown = (
            packed(colours[point.channel]),
            (point.x, point.y),
            1.5 * (lit is not None and point[:3] == lit[:3]),
        )
        if point.side is not None:
            canvas.add_line(keys[point[:2]][3:], place, packed(colours[point.channel], 0.7), 1.2)
            canvas.add_circle_filled(place, 3.5 + grown, packed(ui.palette.panel), 10)
            canvas.add_circle(place, 3.5 + grown, colour, 10, 1.5)
        else:
            half = 3 + grown
            if point.row in selected:
                canvas.add_rect_filled(
                    (point.x - half - 1.5, point.y - half - 1.5),
                    (point.x + half + 1.5, point.y + half + 1.5),
                    packed(ui.palette.text),
                )
            canvas.add_rect_filled((point.x - half, point.y - half), (point.x + half, point.y + half), colour)
        if len(points) < 200:
            ui.points[point[:3]] = place


def drag(ui: Ui, point: Point, pressed_y: float, value: float, axis: TimeAxis, values: ValueAxis) -> None:
    """`value` is the key's, in the plot's units, when it was pressed."""
    io, of_angles = imgui.get_io(), ui.lab.view.plot is not Quantity.QUATERNION
    if point.side is not None:
        run = max((io.mouse_pos.x - axis.x(float(ui.lab.scene.keys.times[point.row]))) * (2 * point.side - 1), 4) * (
            2 * point.side - 1
        )
        rise = (values.y_of(value) - io.mouse_pos.y) / values.per_unit(point.channel)
        ui.do(
            curves.drag_handle, point.row, point.channel, point.side, rise / (run * axis.seconds_per_unit), io.key_alt
        )
        return
    target = value + (pressed_y - io.mouse_pos.y) / values.scale
    if not io.key_shift:
        step = 15.0 if io.key_ctrl and of_angles and not ui.lab.preferences.radians else round_step(0.7 / values.scale)
        target = round(target / step) * step
    ui.do(curves.drag_values, point.channel, (target - value) / float(values.units[point.channel]), of_angles)


def box_select(ui: Ui, points: list[Point], box: Rect, kept: Ints) -> None:
    inside = [point for point in points if point.side is None and box.overlaps(Rect(point.x - 2, point.y - 2, 4, 4))]
    channels = {point.channel for point in inside}
    ui.channel = channels.pop() if len(channels) == 1 else None
    imgui.get_window_draw_list().add_rect_filled(*box.corners, packed(ui.palette.accent, 0.25))
    ui.do(keying.select, np.append(kept, [point.row for point in inside]).astype(np.intp))
