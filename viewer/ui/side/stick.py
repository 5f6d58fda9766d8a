"""The on-screen joystick, and the keyboard keys that push it."""

import math
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.exhibits.kit import controls
from viewer.render.camera import Rect
from viewer.scene.mesh import Colour
from viewer.ui.commands import chords
from viewer.ui.context import Mode, Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed_colour


class _AxisKeys(NamedTuple):
    """The keyboard keys that push one axis of the stick each way."""

    negative: tuple[str, ...]
    positive: tuple[str, ...]


_YAW_KEYS = _AxisKeys(negative=("Left", "A"), positive=("Right", "D"))
_PITCH_KEYS = _AxisKeys(negative=("Down", "S"), positive=("Up", "W"))
_ROLL_KEYS = _AxisKeys(negative=("Q",), positive=("E",))
RESERVED_KEYS = frozenset(key for axis in (_YAW_KEYS, _PITCH_KEYS, _ROLL_KEYS) for key in axis.negative + axis.positive)
"""The keys that are not shortcuts while the stick is on screen."""

_DEAD_ZONE_FRACTION = 0.15
_PAD_HEIGHT = 130
_COMPACT_PAD_HEIGHT = 78
_KNOB_RADIUS = 12
_KNOB_INSET = 14
"""How far inside the pad's edge the knob's centre stops."""


def _keyboard_deflection(ui: Ui, keys: _AxisKeys) -> float:
    """Return −1, 0 or 1 for one joystick axis, from the keys held. Typing, a modifier or a dialog gives 0."""
    io = imgui.get_io()
    if io.want_text_input or io.key_mods or ui.dialog:
        return 0.0
    deflection = 0.0
    if any(map(chords.is_key_down, keys.positive)):
        deflection += 1
    if any(map(chords.is_key_down, keys.negative)):
        deflection -= 1
    return deflection


def _mouse_deflection(offset: float, travel: float) -> float:
    """Convert the mouse's offset from the pad's centre to a deflection from −1 to 1, which is full at `travel`.

    A dead zone round the centre gives 0, so that it is easy to push along one axis alone.
    """
    fraction = min(max(offset / travel, -1), 1)
    magnitude = max(abs(fraction) - _DEAD_ZONE_FRACTION, 0) / (1 - _DEAD_ZONE_FRACTION)
    return math.copysign(magnitude, fraction)


def _draw_pad(ui: Ui, name: str, size: tuple[float, float], tip: str) -> tuple[Rect, bool]:
    """Draw the area that a knob moves in. Return its rectangle, and whether the mouse is holding it."""
    imgui.invisible_button(name, size)
    is_held = imgui.is_item_active()
    rect = widgets.register_item(ui, name, tip)
    imgui.get_window_draw_list().add_rect_filled(*rect.corners, packed_colour(ui.palette.field), 12)
    return rect, is_held


def _draw_centred_label(text: str, centre_x: float, top: float, colour: Colour) -> None:
    """Draw small text centred on x = `centre_x`, with its top edge at y = `top`."""
    with widgets.font(size=theme.SMALL_FONT_SIZE):
        imgui.get_window_draw_list().add_text(
            (centre_x - widgets.text_width(text) / 2, top), packed_colour(colour), text
        )


def _draw_knob(ui: Ui, pad: Rect, right: float, up: float) -> None:
    """Draw a knob at this offset from the centre of its pad, on a stem from that centre."""
    x, y = pad.centre
    knob = x + right, y - up
    draw_list = imgui.get_window_draw_list()
    draw_list.add_line((x, y), knob, packed_colour(ui.palette.dim), 5)
    draw_list.add_circle_filled(knob, _KNOB_RADIUS, packed_colour(ui.palette.accent), 24)


def draw(ui: Ui, stick: controls.Stick) -> None:
    """Draw one pad for yaw and pitch and one for roll, and queue the stick's edit when the deflection changes."""
    yaw, pitch, roll = (_keyboard_deflection(ui, keys) for keys in (_YAW_KEYS, _PITCH_KEYS, _ROLL_KEYS))
    mouse = imgui.get_io().mouse_pos
    size = (widgets.available_width() - theme.GAP) / 2, _PAD_HEIGHT if ui.mode is Mode.WORKING else _COMPACT_PAD_HEIGHT

    pad, is_held = _draw_pad(ui, "stick", size, "Drag to yaw and pitch  [arrow keys, or W A S D]")
    pad_x, pad_y = pad.centre
    travel_x = pad.width / 2 - _KNOB_INSET
    travel_y = pad.height / 2 - _KNOB_INSET
    if is_held:
        yaw = _mouse_deflection(mouse.x - pad_x, travel_x)
        pitch = _mouse_deflection(pad_y - mouse.y, travel_y)

    imgui.same_line()
    roll_pad, is_held = _draw_pad(ui, "roll stick", size, "Drag sideways to roll  [Q, E]")
    roll_pad_x, _ = roll_pad.centre
    if is_held:
        roll = _mouse_deflection(mouse.x - roll_pad_x, travel_x)

    _draw_centred_label("↑ nose up", pad_x, pad.y + 3, ui.palette.axes[1])
    _draw_centred_label("← yaw →", pad_x, pad.bottom - 16, ui.palette.axes[2])
    _draw_centred_label("Q  roll  E", roll_pad_x, roll_pad.bottom - 16, ui.palette.axes[0])
    _draw_knob(ui, pad, yaw * travel_x, pitch * travel_y)
    _draw_knob(ui, roll_pad, roll * travel_x, 0)
    if (yaw, pitch, roll) != stick.push:
        ui.queue_edit(stick.edit, (yaw, pitch, roll))
