"""The row of keys: click to select, drag to move, drag beside them to select a run."""

import math
from dataclasses import dataclass

import numpy as np
from imgui_bundle import imgui

from viewer.motion.keys import EASE_IN, EASE_OUT, HELD, LINEAR
from viewer.render.camera import Rect
from viewer.state.edits import keying
from viewer.state.lab import NOTHING
from viewer.state.playing import transport
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed
from viewer.ui.timeline.axis import TimeAxis

_HALF = 6.5
_TIP = (
    "Click a key to edit it, drag to move it, and double-click to add one. Drag beside the keys, Ctrl+click or "
    "Shift+click to select several"
)


@dataclass
class _Press:
    x: float
    key_time: float | None
    """The time of the key pressed on; None starts a box."""
    anchor: float | None = None
    """Where the box starts, if not at the press."""
    moved: bool = False
    shift: float = 0.0
    applied: float = 0.0
    """How much of the shift, in seconds, the keys have been given so far."""
    applied_at: float = -math.inf
    """The number of the frame that gave it."""


def _pause(count: int) -> float:
    """Frames between updates of the curve during a drag. The keys themselves move on every frame.

    Counted in frames, the updates take the same small share of the time on a slow machine as on a quick one.
    """
    return 0 if count <= 30 else 5 if count <= 2000 else math.inf


def _is_dense(ui: Ui, axis: TimeAxis) -> bool:
    """Whether the keys are too close to be told apart, and are drawn as a bar."""
    first, stop = np.searchsorted(ui.lab.scene.keys.times, [axis.start, axis.end]).tolist()
    return bool(stop - first > axis.width / 7)


def _range(ui: Ui) -> tuple[int, int]:
    """The first and the last key of those selected, or else of all."""
    rows = ui.lab.selection
    return (int(rows[0]), int(rows[-1])) if len(rows) > 1 else (0, len(ui.lab.scene.keys) - 1)


def _apply(ui: Ui, press: _Press) -> None:
    if press.shift != press.applied:
        press.applied, press.applied_at = press.shift, imgui.get_frame_count()
        ui.do(keying.drag_selection, press.shift)


class KeyStrip:
    def __init__(self) -> None:
        self._press: _Press | None = None

    def _on_press(self, ui: Ui, axis: TimeAxis) -> None:
        lab, io = ui.lab, imgui.get_io()
        if _is_dense(ui, axis):
            # A press on a handle moves that end of the range, so the box starts from the other.
            left, right = (axis.x(float(lab.scene.keys.times[row])) for row in _range(ui))
            near, far = (left, right) if io.mouse_pos.x < (left + right) / 2 else (right, left)
            self._press = _Press(
                io.mouse_pos.x,
                None,
                anchor=far + math.copysign(1e-6, far - near) if abs(io.mouse_pos.x - near) < 8 else None,
            )
            return
        row = lab.scene.keys.index_at(axis.time(io.mouse_pos.x), (_HALF + 1) * axis.seconds_per_unit)
        self._press = _Press(io.mouse_pos.x, None if row is None else float(lab.scene.keys.times[row]))
        if row is None:
            if imgui.is_mouse_double_clicked(0):
                ui.do(transport.pause_at, axis.picked_time(ui, io.mouse_pos.x))
                ui.do(keying.set_key)
                self._press = None
        elif io.key_ctrl or io.key_shift or row not in lab.selection:
            ui.do(keying.pick, row, toggle=io.key_ctrl, extend=io.key_shift)

    def _on_drag(self, ui: Ui, axis: TimeAxis, rect: Rect, press: _Press) -> None:
        lab, io = ui.lab, imgui.get_io()
        x = min(max(io.mouse_pos.x, rect.x), rect.right)
        press.moved = press.moved or abs(x - press.x) > 3
        if not press.moved:
            return
        if press.key_time is None:
            low, high = sorted((press.x if press.anchor is None else press.anchor, x))
            imgui.get_window_draw_list().add_rect_filled(
                (low, rect.y), (high, rect.bottom), packed(ui.palette.accent, 0.4)
            )
            first, stop = np.searchsorted(lab.scene.keys.times, [axis.time(low), axis.time(high)])
            ui.do(keying.select, np.append(np.arange(first, stop), lab.selection if io.key_ctrl else NOTHING))
        elif io.mouse_delta.x:
            target = press.key_time + (x - press.x) * axis.seconds_per_unit
            press.shift = (target if io.key_shift else transport.snapped(lab, target)) - press.key_time
        if imgui.get_frame_count() - press.applied_at >= _pause(len(lab.scene.keys)) < math.inf:
            _apply(ui, press)
        ui.busy |= press.shift != press.applied

    def _on_release(self, ui: Ui, axis: TimeAxis, press: _Press) -> None:
        io = imgui.get_io()
        _apply(ui, press)
        if press.moved or io.key_ctrl or io.key_shift:
            return
        if press.key_time is None:
            ui.do(keying.select, NOTHING)
            ui.do(transport.pause_at, axis.picked_time(ui, press.x))
        elif (row := ui.lab.scene.keys.index_at(press.key_time)) is not None:
            ui.do(keying.pick, row)

    def _keys(self, ui: Ui, axis: TimeAxis, rect: Rect) -> None:
        lab, palette, canvas = ui.lab, ui.palette, imgui.get_window_draw_list()
        keys, middle = lab.scene.keys, rect.centre[1]
        first, stop = np.searchsorted(keys.times, [axis.start, axis.end]).tolist()
        chosen = lab.selection[slice(*np.searchsorted(lab.selection, [first, stop]))]
        if _is_dense(ui, axis):
            for rows, colour in (
                ((first, stop - 1), palette.line),
                (chosen[[0, -1]] if len(chosen) else (), palette.accent),
            ):
                if len(rows):
                    left, right = axis.x(keys.times[list(rows)]).tolist()
                    canvas.add_rect_filled((left, middle - 7), (right + 1, middle + 7), packed(colour))
            for name, row in zip(("start", "end"), _range(ui), strict=True):
                if rect.x - 1 <= (x := axis.x(float(keys.times[row]))) <= rect.right + 1:
                    handle = ui.rects[f"range {name}"] = Rect(x - 3, middle - 9, 6, 18)
                    canvas.add_rect_filled(*handle.corners, packed(palette.text), 2)
            with widgets.font(size=12):
                text = f"{stop - first:,} keys: drag to select a range, or scroll to zoom in"
                canvas.add_text((rect.centre[0] - widgets.width_of(text) / 2, middle - 6), packed(palette.text), text)
            return
        half, selected = min(_HALF, 0.45 * rect.width / max(stop - first, 1)), set(chosen.tolist())
        for row, x in enumerate(axis.x(keys.times[first:stop]).tolist(), start=first):
            grow = 1.5 * (row in selected)
            x += (self._press.shift - self._press.applied) / axis.seconds_per_unit if grow and self._press else 0
            corners = (
                (x - half - grow, middle),
                (x, middle - half - grow),
                (x + half + grow, middle),
                (x, middle + half + grow),
            )
            ink, shape = packed(palette.violet if grow else palette.text), int(keys.shapes[row])
            canvas.add_quad_filled(*corners, ink)
            for bit, start in ((EASE_IN, math.pi / 2), (EASE_OUT, -math.pi / 2)):
                if shape & bit:
                    canvas.path_arc_to((x, middle), half + grow, start, start + math.pi, 8)
                    canvas.path_fill_convex(ink)
            if stop - first < 40:
                ui.rects[f"key {row + 1}"] = Rect(x - half, rect.y, 2 * half, rect.height)
                if row + 1 < len(keys) and (keys.turns[row] or keys.follows[row] or shape & (LINEAR | HELD)):
                    turns = int(keys.turns[row])
                    text = (
                        "held"
                        if shape & HELD
                        else "linear"
                        if shape & LINEAR
                        else "as typed"
                        if keys.follows[row]
                        else "long way"
                        if turns == -1
                        else f"{turns:+d} turn{'s' * (abs(turns) > 1)}"
                    )
                    if axis.x(float(keys.times[row + 1])) - x > widgets.width_of(text) + 10:
                        canvas.add_text(ui.fonts.regular, theme.SMALL, (x + 12, middle - 7), packed(palette.dim), text)

    def draw(self, ui: Ui, axis: TimeAxis, rect: Rect) -> None:
        imgui.set_cursor_screen_pos((rect.x, rect.y))
        imgui.invisible_button("keys", (max(rect.width, 1), rect.height))
        if imgui.is_item_activated():
            self._on_press(ui, axis)
        elif self._press and imgui.is_item_active():
            self._on_drag(ui, axis, rect, self._press)
        elif self._press:
            self._on_release(ui, axis, self._press)
            self._press = None
        widgets.finish(ui, "key strip", "" if _is_dense(ui, axis) else _TIP)
        self._keys(ui, axis, rect)
