"""The on-screen joystick, and the keys that work it."""

import math

from imgui_bundle import imgui

from viewer.exhibits.kit import controls
from viewer.render.camera import Rect
from viewer.ui.commands import chords
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed

_KEYS = ((("Left", "A"), ("Right", "D")), (("Down", "S"), ("Up", "W")), (("Q",), ("E",)))
"""For each of the stick's three movements: the keys that push it one way, and the other."""
TAKEN = frozenset(key for movement in _KEYS for keys in movement for key in keys)
_DEAD = 0.15


def _by_keys(ui: Ui) -> list[float]:
    io = imgui.get_io()
    if io.want_text_input or io.key_mods or ui.dialog:
        return [0.0] * 3
    down = [[any(imgui.is_key_down(chords.chord(key)[1]) for key in keys) for keys in movement] for movement in _KEYS]
    return [float(more - less) for less, more in down]


def _dragged(offset: float, reach: float) -> float:
    """Near the middle it is nothing, so that one movement is easy to make alone."""
    share = min(max(offset / reach, -1), 1)
    return math.copysign(max(abs(share) - _DEAD, 0) / (1 - _DEAD), share)


def _well(ui: Ui, name: str, size: tuple[float, float], tip: str) -> tuple[Rect, bool]:
    imgui.invisible_button(name, size)
    is_held, rect = imgui.is_item_active(), widgets.finish(ui, name, tip)
    imgui.get_window_draw_list().add_rect_filled(*rect.corners, packed(ui.palette.field), 12)
    return rect, is_held


def draw(ui: Ui, stick: controls.Stick) -> None:
    push, mouse, canvas, palette = _by_keys(ui), imgui.get_io().mouse_pos, imgui.get_window_draw_list(), ui.palette
    side, width = 130 if ui.mode is Mode.WORKING else 78, (widgets.room() - theme.GAP) / 2
    pad, is_held = _well(ui, "stick", (width, side), "Drag to yaw and pitch  [arrow keys, or W A S D]")
    (x, y), across, down = pad.centre, pad.width / 2 - 14, pad.height / 2 - 14
    if is_held:
        push[:2] = _dragged(mouse.x - x, across), _dragged(y - mouse.y, down)
    imgui.same_line()
    bar, is_held = _well(ui, "roll stick", (width, side), "Drag sideways to roll  [Q, E]")
    if is_held:
        push[2] = _dragged(mouse.x - bar.centre[0], across)
    with widgets.font(size=theme.SMALL):
        for text, centre, top, colour in (
            ("↑ nose up", x, pad.y + 3, palette.axes[1]),
            ("← yaw →", x, pad.bottom - 16, palette.axes[2]),
            ("Q  roll  E", bar.centre[0], bar.bottom - 16, palette.axes[0]),
        ):
            canvas.add_text((centre - widgets.width_of(text) / 2, top), packed(colour), text)
    for (left, top), (right, up) in (((x, y), push[:2]), (bar.centre, (push[2], 0))):
        knob = left + right * across, top - up * down
        canvas.add_line((left, top), knob, packed(palette.dim), 5)
        canvas.add_circle_filled(knob, 12, packed(palette.accent), 24)
    if (pushed := (push[0], push[1], push[2])) != stick.push:
        ui.do(stick.edit, pushed)
