"""The plot under the keys: its curves, and its vertical axis."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from imgui_bundle import ImVec2, imgui

from viewer.arrays import Floats
from viewer.motion.analysis.plot_series import Plotter, Quantity, Series
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab
from viewer.state.work.memo import Memo
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed_colour
from viewer.ui.timeline import legend, marks
from viewer.ui.timeline.axis import TimeAxis, ValueAxis, multiples, round_step
from viewer.ui.timeline.legend import ANGLE_PLOTS

_QUATERNION_RANGE = (-1.12, 1.12)
_MARGIN_FRACTION = 0.08
_MIN_MARGIN_DEGREES = 1.0
_MIN_MARGIN_RADIANS = 0.02
_FLAT_ANGLES_MARGIN_FACTOR = 45
"""Angles that are all zero get a margin this many times the minimum, which leaves space to drag a key."""
_MAGNITUDE_BOTTOM_MARGIN_FACTOR = 0.3
"""Speed, acceleration and error are never negative, so they need less margin below than above."""

_TICK_FONT_SIZE = 12
_MIN_TICK_SPACING = 22
_DEGREE_STEPS = (15, 30, 45, 90, 180, 360, 720)
_MAX_DECIMAL_DEGREE_STEP = 10
_TICKS_IN_THOUSANDS = (1e4, 1e7)
"""Ticks in this range are written with a "k"."""

_LINE_WIDTH = 2.0
_FAINT_LINE_WIDTH = 1.3
_FAINT_OPACITY = 0.45
_MIN_COLUMNS = 8
_MAX_READABLE_TURNS = 12
_SIMPLIFY_PASSES = 3
_SIMPLIFY_TOLERANCE = 0.12
"""A point this near to the line through its neighbours adds triangles and nothing that can be seen."""


class _Polyline(NamedTuple):
    """A curve, or part of one, ready to draw."""

    points: list[ImVec2]
    colour: int
    width: float


@dataclass(frozen=True)
class _Geometry:
    """The plot's curves and ticks in screen coordinates, kept from frame to frame."""

    polylines: list[_Polyline]
    envelope_bars: list[marks.FilledRect]
    ticks: list[tuple[float, str]]
    """The y and the text of each tick on the vertical axis."""
    value_axis: ValueAxis


def _simplified_polyline(points: Floats) -> Floats:
    """Return (n, 2) screen points without those that lie almost on the straight line between their neighbours."""
    for _ in range(_SIMPLIFY_PASSES):
        # Each pass tests every second point, so that it never removes two neighbours.
        before = points[:-2:2]
        middle = points[1:-1:2]
        after = points[2::2]
        chord_x, chord_y = (after - before).T
        dx, dy = (middle - before).T
        is_between = (dx * chord_x + dy * chord_y >= 0) & (dx * dx + dy * dy <= chord_x * chord_x + chord_y * chord_y)
        is_near_chord = np.abs(dx * chord_y - dy * chord_x) <= _SIMPLIFY_TOLERANCE * np.hypot(chord_x, chord_y)
        points = np.delete(points, 2 * np.flatnonzero(is_between & is_near_chord) + 1, axis=0)
    return points


def _fitted_value_range(lab: Lab, displayed_values: list[Floats]) -> tuple[float, float]:
    """Return the (low, high) of a vertical axis that shows all these values and zero, with a margin."""
    if lab.view.plot is Quantity.QUATERNION:
        return _QUATERNION_RANGE
    is_angles = lab.view.plot in ANGLE_PLOTS
    low = min(float(values.min(initial=0)) for values in displayed_values)
    high = max(float(values.max(initial=0)) for values in displayed_values)
    min_margin = _MIN_MARGIN_RADIANS if lab.preferences.radians else _MIN_MARGIN_DEGREES
    if is_angles and high == low:
        min_margin *= _FLAT_ANGLES_MARGIN_FACTOR
    top_margin = max(_MARGIN_FRACTION * (high - low), min_margin)
    bottom_margin = top_margin if is_angles else top_margin * _MAGNITUDE_BOTTOM_MARGIN_FACTOR
    return low - bottom_margin, high + top_margin


def _tick_step(min_step: float, in_degrees: bool) -> float:
    """Return a round step between ticks of at least `min_step`. Angles in degrees prefer steps such as 45 and 90."""
    if in_degrees and min_step > _MAX_DECIMAL_DEGREE_STEP:
        for step in _DEGREE_STEPS:
            if step >= min_step:
                return step
    return round_step(min_step)


def _tick_text(value: float, in_degrees: bool) -> str:
    """Return the label for a tick on the vertical axis, such as "90°" or "20k"."""
    low, high = _TICKS_IN_THOUSANDS
    text = f"{value / 1000:g}k" if low <= abs(value) < high else number_text.short(value, 3)
    return f"{text}°" if in_degrees else text


def _value_ticks(value_axis: ValueAxis, in_degrees: bool) -> list[tuple[float, str]]:
    """Return the (y, text) of each tick on the vertical axis."""
    min_step = (value_axis.high - value_axis.low) * _MIN_TICK_SPACING / max(value_axis.height, _MIN_TICK_SPACING)
    values = multiples(_tick_step(min_step, in_degrees), value_axis.low, value_axis.high)
    return [(value_axis.y_at(value), _tick_text(value, in_degrees)) for value in values]


def _envelope_bars(x: Floats, y: Floats, colour: int) -> list[marks.FilledRect]:
    """Return a vertical bar for each pixel column of a min/max envelope, stretched to meet the bar before it.

    `x` and `y` hold two points for each column: its two extreme values.
    """
    tops = y.reshape(-1, 2).min(axis=1)
    bottoms = y.reshape(-1, 2).max(axis=1)
    joined_tops = np.append(tops[0], np.minimum(tops[1:], bottoms[:-1]))
    joined_bottoms = np.append(bottoms[0], np.maximum(bottoms[1:], tops[:-1]))
    lefts = np.round(x[::2])
    rights = np.append(lefts[1:], lefts[-1] + 2)
    edges = np.column_stack([lefts, np.round(joined_tops - 0.8), rights, np.round(joined_bottoms + 0.8)])
    return [(ImVec2(left, top), ImVec2(right, bottom), colour) for left, top, right, bottom in edges.tolist()]


def _unit_factor_and_signs(lab: Lab, channel_count: int) -> tuple[float, Floats]:
    """Return what raw values are multiplied by for display: (the factor for the user's unit, each channel's sign)."""
    keeps_raw_unit = lab.preferences.radians or lab.view.plot is Quantity.QUATERNION
    unit_factor = 1.0 if keeps_raw_unit else 180 / math.pi
    if lab.view.plot in ANGLE_PLOTS:
        return unit_factor, lab.scene.convention.angle_signs(lab.scene.order)
    return unit_factor, np.ones(channel_count)


def _second_motion_colours(ui: Ui, colours: list[Colour]) -> list[int]:
    """Return packed colours for the second motion's curves: the ghost's colour for one curve, or else faint colours."""
    if len(colours) == 1:
        return [packed_colour(ui.palette.ghost)]
    return [packed_colour(colour, _FAINT_OPACITY) for colour in colours]


def _split_at_wraps(points: Floats, angles: Floats) -> list[Floats]:
    """Split a curve's (n, 2) points into pieces wherever its (n,) wrapped angles jump from one end to the other."""
    jumps = np.flatnonzero(np.abs(np.diff(angles)) > math.pi)
    return np.split(points, jumps + 1)


def _add_curves(
    geometry: _Geometry, series: Series, x: Floats, y: Floats, colours: list[int], width: float, is_wrapped: bool
) -> None:
    """Add one motion's curves to `geometry`, given the (n,) `x` and the (n, curves) `y` of its samples on screen."""
    if len(x) == 0:
        return
    for channel, colour in enumerate(colours):
        if series.is_envelope:
            geometry.envelope_bars.extend(_envelope_bars(x, y[:, channel], colour))
            continue
        points = np.column_stack([x, y[:, channel]])
        pieces = _split_at_wraps(points, series.values[:, channel]) if is_wrapped else [points]
        for piece in pieces:
            vertices = [ImVec2(*point) for point in _simplified_polyline(piece).tolist()]
            geometry.polylines.append(_Polyline(vertices, colour, width))


def _build_geometry(
    ui: Ui, plotters: list[Plotter], axis: TimeAxis, graph: Rect, frozen_value_axis: ValueAxis | None
) -> _Geometry:
    """Sample each motion over the visible time range, and turn the samples into lines, bars and ticks on screen."""
    lab = ui.lab
    columns = max(int(graph.width), _MIN_COLUMNS)
    all_series = [plotter.series_between(axis.start, axis.end, columns) for plotter in plotters]
    colours = [colour for _, colour in legend.curve_names_and_colours(ui)]
    unit_factor, signs = _unit_factor_and_signs(lab, len(colours))
    displayed_values = [series.values * unit_factor * signs for series in all_series]
    if frozen_value_axis:
        low, high = frozen_value_axis.low, frozen_value_axis.high
    else:
        low, high = _fitted_value_range(lab, displayed_values)
    value_axis = ValueAxis(low, high, graph.bottom, graph.height, tuple((unit_factor * signs).tolist()))
    ticks = _value_ticks(value_axis, legend.plots_angles_in_degrees(lab))
    geometry = _Geometry(polylines=[], envelope_bars=[], ticks=ticks, value_axis=value_axis)

    # The second motion goes first, so that the main one is drawn over it.
    for index in reversed(range(len(all_series))):
        if index == 0:
            packed_colours = [packed_colour(colour) for colour in colours]
            width = _LINE_WIDTH
        else:
            packed_colours = _second_motion_colours(ui, colours)
            width = _FAINT_LINE_WIDTH
        series = all_series[index]
        x = axis.x_at(series.times)
        y = value_axis.y_at(displayed_values[index])
        _add_curves(geometry, series, x, y, packed_colours, width, is_wrapped=lab.view.plot is Quantity.WRAPPED)
    return geometry


def _draw_value_ticks(ui: Ui, ticks: list[tuple[float, str]], graph: Rect) -> None:
    """Draw a horizontal grid line for each (y, text) tick, with its text to the left of the graph."""
    draw_list = imgui.get_window_draw_list()
    with widgets.font(size=_TICK_FONT_SIZE * ui.view_text_scale):
        for y, text in ticks:
            draw_list.add_rect_filled((graph.x, round(y)), (graph.right, round(y) + 1), packed_colour(ui.palette.field))
            draw_list.add_text((graph.x - 5 - widgets.text_width(text), y - 6), packed_colour(ui.palette.dim), text)


def _draw_empty_plot_hint(ui: Ui, graph: Rect) -> None:
    """Write how to make the first keys, in the graph of a track that has none."""
    text = "No keys yet. Pose the model and press K, then move the playhead and repeat."
    position = graph.x + 20, graph.centre[1] - 8
    wrap_width = graph.width - 40
    imgui.get_window_draw_list().add_text(
        ui.fonts.regular, 14, position, packed_colour(ui.palette.dim), text, wrap_width
    )


def _draw_many_turns_hint(ui: Ui, value_axis: ValueAxis, graph: Rect) -> None:
    """Suggest the Wrapped plot, if the Angles plot spans so many turns that it is hard to read."""
    height_of_one_turn = abs(value_axis.height_per_raw_unit(0)) * math.tau
    if ui.lab.view.plot is Quantity.ANGLES and height_of_one_turn * _MAX_READABLE_TURNS < graph.height:
        text = "The angles cover many turns. The Wrapped plot is easier to read"
        imgui.get_window_draw_list().add_text((graph.x + 6, graph.y + 2), packed_colour(ui.palette.text), text)


class Plot:
    """Draws the plot, and keeps its geometry until the motion, the axes or the preferences change."""

    def __init__(self) -> None:
        self._plotters: Memo[list[Plotter]] = Memo()
        self._geometry: Memo[_Geometry] = Memo()
        self._lock_bands: Memo[list[marks.FilledRect]] = Memo()

    def draw(self, ui: Ui, axis: TimeAxis, graph: Rect, frozen_value_axis: ValueAxis | None) -> ValueAxis | None:
        """Draw the grid, curves and marks in `graph`. Return the vertical axis used, or None if there are no keys.

        The vertical axis is fitted to the curves, unless `frozen_value_axis` holds it still during a drag.
        """
        lab = ui.lab
        if len(lab.scene.keys) == 0:
            _draw_empty_plot_hint(ui, graph)
            return None
        motions = legend.plotted_motions(lab)
        plotters = self._plotters.get(
            (*motions, lab.view.plot, lab.derived.compared_motion),
            lambda: [Plotter(motion, lab.view.plot, lab.derived.compared_motion) for motion in motions],
        )
        geometry = self._geometry.get(
            (plotters, axis, graph, lab.preferences, lab.scene.convention, frozen_value_axis),
            lambda: _build_geometry(ui, plotters, axis, graph, frozen_value_axis),
        )
        _draw_value_ticks(ui, geometry.ticks, graph)

        draw_list = imgui.get_window_draw_list()
        draw_list.push_clip_rect(*graph.corners, intersect_with_current_clip_rect=True)
        if not ui.lesson or "meter" in ui.lesson.page.record.show:
            inputs = motions[0], axis, graph, ui.palette
            for band in self._lock_bands.get(inputs, lambda: marks.lock_bands(ui, axis, graph)):
                draw_list.add_rect_filled(*band)
        for bar in geometry.envelope_bars:
            draw_list.add_rect_filled(*bar)
        for points, colour, width in geometry.polylines:
            draw_list.add_polyline(points, colour, width, 0)  # type: ignore[arg-type]
        if lab.view.plot is Quantity.ACCELERATION:
            marks.draw_velocity_jumps(ui, axis, graph)
        marks.draw_gaps(ui, axis, graph)
        marks.draw_overshoots(ui, axis, graph)
        _draw_many_turns_hint(ui, geometry.value_axis, graph)
        draw_list.pop_clip_rect()
        return geometry.value_axis
