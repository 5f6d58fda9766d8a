"""The curves under the keys."""

import math
from dataclasses import dataclass

import numpy as np
from imgui_bundle import ImVec2, imgui

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.motion.series import Plotter, Quantity, Series
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.scene.mesh import Colour
from viewer.scene.scene import Drive
from viewer.state.lab import Lab
from viewer.state.work.memo import Memo
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed
from viewer.ui.timeline import marks
from viewer.ui.timeline.axis import TimeAxis, ValueAxis, multiples, round_step

_ANGLES = (Quantity.ANGLES, Quantity.WRAPPED)
_DEGREE_STEPS = (15, 30, 45, 90, 180, 360, 720)
_MANY_TURNS = 12
_FLAT = 0.12
"""A point this near to the line through its neighbours adds triangles and nothing that can be seen."""


def _motions(lab: Lab) -> list[Motion]:
    """The one that is plotted in full, and any that is plotted faintly."""
    if lab.view.plot is Quantity.ERROR:
        return [lab.motion]
    return list(lab.sides) if lab.drive is Drive.BOTH else [motion for motion in (lab.motion, lab.compared) if motion]


def curves(ui: Ui) -> list[tuple[str, Colour]]:
    scene, palette = ui.lab.scene, ui.palette
    if ui.lab.view.plot in _ANGLES:
        return list(zip(scene.convention.angle_names(scene.order), palette.angles(scene.order), strict=True))
    if ui.lab.view.plot is Quantity.QUATERNION:
        return list(zip("wxyz", palette.components, strict=True))
    if ui.lab.view.plot is Quantity.ERROR:
        return [("error, " + ("rad" if ui.lab.preferences.radians else "°"), palette.ghost)]
    unit = ("rad" if ui.lab.preferences.radians else "°") + ("/s" if ui.lab.view.plot is Quantity.SPEED else "/s²")
    return [(f"{ui.lab.sides[0].method.title}, {unit}", palette.violet)]


def legend(ui: Ui) -> None:
    """At the right of the current line if there is room. In a lesson it may take a line of its own."""
    entries = curves(ui)
    motions, rival = _motions(ui.lab), ui.lab.scene.rival
    other = rival.name[:16] if rival else motions[-1].method.title
    if len(motions) > 1 and len(entries) == 1:
        entries.append((other, ui.palette.ghost))
    elif len(motions) > 1:
        entries.append((f"faint: {other}", ui.palette.dim))
    top, canvas = imgui.get_item_rect_min().y + 6, imgui.get_window_draw_list()
    x = imgui.get_window_pos().x + imgui.get_window_width() - theme.PADDING
    if x - sum(widgets.width_of(text) + 26 for text, _ in entries) < imgui.get_item_rect_max().x - 6:
        if not ui.lesson:
            return
        top = imgui.get_cursor_screen_pos().y
        imgui.dummy((0, 12))
    for text, colour in reversed(entries):
        x -= widgets.width_of(text)
        canvas.add_text((x, top), packed(colour), text)
        canvas.add_rect_filled((x - 15, top + 6), (x - 4, top + 8), packed(colour))
        ui.labels["plot", text] = Rect(x, top, widgets.width_of(text), 13)
        x -= 26


def _thinned(points: Floats) -> Floats:
    for _ in range(3):
        before, here, after = points[:-2:2], points[1:-1:2], points[2::2]
        (run, rise), (dx, dy) = (after - before).T, (here - before).T
        between = (dx * run + dy * rise >= 0) & (dx * dx + dy * dy <= run * run + rise * rise)
        flat = between & (np.abs(dx * rise - dy * run) <= _FLAT * np.hypot(run, rise))
        points = np.delete(points, 2 * np.flatnonzero(flat) + 1, axis=0)
    return points


@dataclass(frozen=True)
class _Drawing:
    strokes: list[tuple[list[ImVec2], int, float]]
    bars: list[marks.Bar]
    ticks: list[tuple[float, str]]
    values: ValueAxis


def _value_range(ui: Ui, values: list[Floats]) -> tuple[float, float]:
    quantity = ui.lab.view.plot
    if quantity is Quantity.QUATERNION:
        return -1.12, 1.12
    low, high = min(float(v.min(initial=0)) for v in values), max(float(v.max(initial=0)) for v in values)
    margin = max(
        0.08 * (high - low),
        (0.02 if ui.lab.preferences.radians else 1.0) * (45 if quantity in _ANGLES and high == low else 1),
    )
    return low - margin * (1 if quantity in _ANGLES else 0.3), high + margin


def _ticks(ui: Ui, low: float, high: float, height: float) -> list[tuple[float, str]]:
    least, degrees = (
        (high - low) * 22 / max(height, 22),
        ui.lab.view.plot in _ANGLES and not ui.lab.preferences.radians,
    )
    step = next((n for n in _DEGREE_STEPS if n >= least), 0) if degrees and least > 10 else 0
    ticks = multiples(step or round_step(least), low, high)
    return [
        (value, (f"{value / 1000:g}k" if 1e4 <= abs(value) < 1e7 else number_text.short(value, 3)) + "°" * degrees)
        for value in ticks
    ]


def _bars(x: Floats, y: Floats, colour: int) -> list[marks.Bar]:
    """An envelope as one upright bar for each column, stretched to meet the one before."""
    top, bottom = y.reshape(-1, 2).min(axis=1), y.reshape(-1, 2).max(axis=1)
    top[1:], bottom[1:] = np.minimum(top[1:], bottom[:-1]), np.maximum(bottom[1:], top[:-1])
    left = np.round(x[::2])
    corners = np.column_stack([left, np.round(top - 0.8), np.append(left[1:], left[-1] + 2), np.round(bottom + 0.8)])
    return [(ImVec2(a, b), ImVec2(c, d), colour) for a, b, c, d in corners.tolist()]


def _lay_out(ui: Ui, plotted: list[Series], axis: TimeAxis, rect: Rect, frozen: ValueAxis | None) -> _Drawing:
    lab, palette = ui.lab, ui.palette
    unit = 1.0 if lab.preferences.radians or lab.view.plot is Quantity.QUATERNION else 180 / math.pi
    signs = lab.scene.convention.angle_signs(lab.scene.order) if lab.view.plot in _ANGLES else np.ones(len(curves(ui)))
    values = [series.values * unit * signs for series in plotted]
    low, high = frozen[:2] if frozen else _value_range(ui, values)
    up, named = ValueAxis(low, high, rect.bottom, rect.height, tuple((unit * signs).tolist())), curves(ui)
    drawing = _Drawing([], [], [(up.y_of(value), text) for value, text in _ticks(ui, low, high, rect.height)], up)
    for is_ghost in reversed(range(len(plotted))):
        series, x = plotted[is_ghost], axis.x(plotted[is_ghost].times)
        for column, (_, own) in enumerate(named if len(x) else ()):
            y = up.y_of(values[is_ghost][:, column])
            colour = packed(palette.ghost) if is_ghost and len(named) == 1 else packed(own, 0.45 if is_ghost else 1.0)
            if series.is_envelope:
                drawing.bars.extend(_bars(x, y, colour))
                continue
            wraps = np.abs(np.diff(series.values[:, column])) > math.pi
            for run in np.split(
                np.column_stack([x, y]), np.flatnonzero(wraps & (lab.view.plot is Quantity.WRAPPED)) + 1
            ):
                drawing.strokes.append(
                    ([ImVec2(*point) for point in _thinned(run).tolist()], colour, 1.3 if is_ghost else 2.0)
                )
    return drawing


def readout(ui: Ui, time: float, values: ValueAxis, rect: Rect) -> None:
    """Every curve's value at a time, in the corner that is further from the mouse."""
    lab, canvas = ui.lab, imgui.get_window_draw_list()
    time = min(max(time, lab.scene.keys.start), lab.scene.keys.end)
    motion, quantity = _motions(lab)[0], lab.view.plot
    plotter = lab.derived(readout, (motion, quantity, lab.compared), lambda: Plotter(motion, quantity, lab.compared))
    shown = plotter.at(time) * values.units
    unit = "°" * (quantity in _ANGLES and not lab.preferences.radians)
    parts = [(f"{number_text.short(time, 3)} s", ui.palette.text)]
    parts += [
        (f"{name.split(', ')[-1]} {number_text.fixed(value, 1 if unit or len(shown) == 1 else 3)}{unit}", colour)
        for (name, colour), value in zip(curves(ui), shown.tolist(), strict=True)
    ]
    with widgets.font(size=theme.SMALL):
        width = sum(widgets.width_of(text) + 10 for text, _ in parts)
        x = rect.x if imgui.get_io().mouse_pos.x > rect.centre[0] else rect.right - width
        canvas.add_rect_filled((x, rect.y), (x + width, rect.y + 17), packed(ui.palette.stage, 0.9), 4)
        ui.labels["readout", " ".join(text for text, _ in parts)] = Rect(x, rect.y, width, 17)
        for text, colour in parts:
            canvas.add_text((x + 5, rect.y + 2), packed(colour), text)
            x += widgets.width_of(text) + 10


class Plot:
    def __init__(self) -> None:
        self._plotters: Memo[list[Plotter]] = Memo()
        self._drawing: Memo[_Drawing] = Memo()
        self._shading: Memo[list[marks.Bar]] = Memo()

    def draw(self, ui: Ui, axis: TimeAxis, rect: Rect, frozen: ValueAxis | None) -> ValueAxis | None:
        """The values are fitted, unless they are `frozen` for a drag. Returns their axis."""
        lab, canvas = ui.lab, imgui.get_window_draw_list()
        if not len(lab.scene.keys):
            text = "No keys yet. Pose the model and press K, then move the playhead here and do it again."
            canvas.add_text(
                ui.fonts.regular, 14, (rect.x + 20, rect.centre[1] - 8), packed(ui.palette.dim), text, rect.width - 40
            )
            return None
        motions = _motions(lab)
        plotters = self._plotters.get(
            (*motions, lab.view.plot, lab.compared),
            lambda: [Plotter(motion, lab.view.plot, lab.compared) for motion in motions],
        )
        drawing = self._drawing.get(
            (plotters, axis, rect, lab.preferences, lab.scene.convention, frozen),
            lambda: _lay_out(
                ui, [p.between(axis.start, axis.end, max(int(rect.width), 8)) for p in plotters], axis, rect, frozen
            ),
        )
        with widgets.font(size=12 * ui.emphasis):
            for y, text in drawing.ticks:
                canvas.add_rect_filled((rect.x, round(y)), (rect.right, round(y) + 1), packed(ui.palette.field))
                canvas.add_text((rect.x - 5 - widgets.width_of(text), y - 6), packed(ui.palette.dim), text)
        canvas.push_clip_rect((rect.x, rect.y), (rect.right, rect.bottom), True)
        shading = self._shading.get((motions[0], axis, rect, ui.palette), lambda: marks.lock(ui, axis, rect))
        for bar in shading * (not ui.lesson or "meter" in ui.lesson.page.record.show) + drawing.bars:
            canvas.add_rect_filled(*bar)
        for points, colour, width in drawing.strokes:
            canvas.add_polyline(points, colour, width, 0)  # type: ignore[arg-type]
        if lab.view.plot is Quantity.ACCELERATION:
            marks.jumps(ui, axis, rect)
        marks.gaps(ui, axis, rect)
        marks.strays(ui, axis, rect)
        if lab.view.plot is Quantity.ANGLES and abs(drawing.values.per_unit(0)) * math.tau * _MANY_TURNS < rect.height:
            hint = "After so many turns, Wrapped shows the angles better"
            canvas.add_text((rect.x + 6, rect.y + 2), packed(ui.palette.text), hint)
        canvas.pop_clip_rect()
        return drawing.values
