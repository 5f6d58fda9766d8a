"""The mouse in the plot: it drags points, boxes keys in, moves the playhead, pans and zooms."""

import math
from dataclasses import dataclass, field

from imgui_bundle import imgui

from viewer.arrays import Ints
from viewer.render.camera import Rect
from viewer.state.edits import keying
from viewer.state.lab import NOTHING
from viewer.state.playing import transport
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.timeline import plot, points
from viewer.ui.timeline.axis import TimeAxis, ValueAxis
from viewer.ui.timeline.points import Point

_ON_THE_PLAYHEAD = 5.0
_RULER_TIP = "Drag to move the playhead, scroll to zoom, and right-drag to pan  [Left, Right]"
_KEY_TIP = "Drag to change this value. Ctrl snaps to 15°, and Shift not at all"
_HANDLE_TIP = "Drag to aim the curve. With Alt, this side moves alone"


@dataclass
class _Press:
    x: float
    y: float
    point: Point | None = None
    value: float = 0.0
    scrubs: bool = False
    kept: Ints = field(default_factory=lambda: NOTHING)
    moved: bool = False


class PlotMouse:
    def __init__(self) -> None:
        self._press: _Press | None = None
        self.frozen: ValueAxis | None = None
        """The axis of values stays still while a point is dragged along it."""

    def _on_press(
        self, ui: Ui, under: Point | None, shown: list[Point], axis: TimeAxis, graph: Rect, values: ValueAxis | None
    ) -> None:
        io, lab = imgui.get_io(), ui.lab
        x, y = io.mouse_pos.x, io.mouse_pos.y
        if under and values:
            key = next(point for point in shown if point[:3] == (*under[:2], None))
            self._press, self.frozen, ui.channel = _Press(x, y, under, values.shown_at(key.y)), values, under.channel
            if under.side is None and (io.key_ctrl or under.row not in lab.selection):
                ui.do(
                    keying.pick,
                    under.row,
                    toggle=io.key_ctrl and under.row not in lab.selection and len(lab.selection) > 0,
                )
        else:
            scrubs = not shown or y > graph.bottom or abs(x - axis.x(lab.playback.time)) < _ON_THE_PLAYHEAD
            self._press = _Press(x, y, scrubs=scrubs, kept=lab.selection if io.key_ctrl else NOTHING)

    def _on_hold(self, ui: Ui, press: _Press, shown: list[Point], axis: TimeAxis) -> None:
        io = imgui.get_io()
        x, y = io.mouse_pos.x, io.mouse_pos.y
        press.moved = press.moved or math.hypot(x - press.x, y - press.y) > 3
        if press.scrubs:
            if io.mouse_delta.x or imgui.is_mouse_clicked(0):
                ui.do(transport.pause_at, axis.picked_time(ui, x))
        elif press.moved and press.point is None:
            points.box_select(
                ui, shown, Rect(min(x, press.x), min(y, press.y), abs(x - press.x), abs(y - press.y)), press.kept
            )
        elif (
            press.moved
            and press.point
            and self.frozen
            and (io.mouse_delta.x or io.mouse_delta.y)
            and press.point.row < len(ui.lab.scene.keys)
        ):
            points.drag(ui, press.point, press.y, press.value, axis, self.frozen)

    def handle(self, ui: Ui, axis: TimeAxis, graph: Rect, ruler: float, values: ValueAxis | None) -> None:
        io, lab = imgui.get_io(), ui.lab
        imgui.set_cursor_screen_pos((graph.x, graph.y))
        imgui.invisible_button("plot", (max(graph.width, 1), max(graph.height + ruler, 1)), widgets.ANY_BUTTON)
        held, hovered, pressed = imgui.is_item_active(), imgui.is_item_hovered(), imgui.is_item_activated()
        inputs = lab.sides[0], axis, values, lab.view.plot, lab.selection.tobytes()[:4096]
        shown = lab.derived(
            Point,
            inputs,
            lambda: points.laid_out(lab, axis, values) if values and not (ui.lesson or lab.is_sketched) else [],
        )
        under = points.under(ui, shown) if hovered and (pressed or not held) else None
        # Elsewhere a tooltip would hide the curves.
        tip = (
            (_KEY_TIP if under.side is None else _HANDLE_TIP) if under else _RULER_TIP * (io.mouse_pos.y > graph.bottom)
        )
        widgets.finish(ui, "plot", tip)
        if pressed and imgui.is_mouse_down(0):
            self._on_press(ui, under, shown, axis, graph, values)
        if (press := self._press) and held and imgui.is_mouse_down(0):
            self._on_hold(ui, press, shown, axis)
        elif press:
            if not (press.moved or press.scrubs or press.point):
                ui.do(transport.pause_at, axis.picked_time(ui, press.x))
            self._press, self.frozen, ui.busy = None, None, True
        elif held or (imgui.is_window_hovered() and io.mouse_wheel_h):
            ui.time_range = axis.panned(-io.mouse_delta.x if held else -30 * io.mouse_wheel_h)
        elif imgui.is_window_hovered() and io.mouse_wheel:
            ui.time_range = axis.zoomed(0.8 ** max(min(io.mouse_wheel, 10), -10), io.mouse_pos.x)
        lit = self._press.point if self._press else under
        imgui.push_clip_rect((graph.x - 5, graph.y - 5), (graph.right + 5, graph.bottom + 5), True)
        points.draw(ui, shown, [colour for _, colour in plot.curves(ui)], lit)
        imgui.pop_clip_rect()
        if values and (hovered or held):
            at_key = lit is not None and lit.row < len(lab.scene.keys)
            plot.readout(
                ui, float(lab.scene.keys.times[lit.row]) if lit and at_key else axis.time(io.mouse_pos.x), values, graph
            )
