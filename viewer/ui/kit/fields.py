"""Numbers that can be typed, and sliders that keep their number beside them, never under the grip."""

import math
from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.exhibits.kit.controls import Scale
from viewer.notation import number_text
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import GAP, ROW, packed

LABEL = 62.0
NUMBER = 76.0
_GRIP = 6.5
_DETENT = 2.0
"""Within this many units of a mark, a slider settles on it."""


@dataclass
class LiveText:
    """A text field whose content counts as it is typed. It takes the keyboard when it first appears."""

    text: str = ""
    focus: int = 2
    """Frames left to ask for the keyboard: a dialog is hidden for one while ImGui measures it."""

    def draw(self, ui: Ui, name: str, hint: str, tip: str) -> str:
        if self.focus:
            self.focus, ui.busy = self.focus - 1, True
            imgui.set_keyboard_focus_here()
        imgui.set_next_item_width(widgets.room())
        changed, typed = imgui.input_text_with_hint(
            f"##{name}", hint, widgets.printable(self.text), imgui.InputTextFlags_.auto_select_all
        )
        self.text = typed if changed else self.text
        widgets.finish(ui, name, tip)
        return self.text


def entry(ui: Ui, name: str, shown: str, tip: str, width: float, hint: str = "") -> str | None:
    """A text field that returns what was typed on Enter, Tab or a click elsewhere."""
    key = imgui.get_id(f"##{name}")
    imgui.set_next_item_width(width)
    _, content = imgui.input_text_with_hint(
        f"##{name}", hint, ui.typing.get(key, shown), imgui.InputTextFlags_.auto_select_all
    )
    if imgui.is_item_active():
        ui.typing[key] = content
    else:
        ui.typing.pop(key, None)
    typed = imgui.is_item_deactivated_after_edit() and not imgui.is_key_pressed(imgui.Key.escape)
    widgets.finish(ui, name, tip)
    return content if typed else None


def number(
    ui: Ui,
    name: str,
    shown: str,
    tip: str,
    width: float = NUMBER,
    radians: bool | None = None,
    within: tuple[float, float] = (-math.inf, math.inf),
) -> float | None:
    typed = entry(ui, name, shown, tip, width)
    if typed is None:
        return None
    try:
        value = number_text.parse(typed, radians)
        if not within[0] <= value <= within[1]:
            raise InputError(f"Type a number from {within[0]:g} to {within[1]:g}.")
    except InputError as error:
        ui.do(Lab.say, str(error), tone=Tone.ERROR)
        return None
    return value


def labelled(ui: Ui, name: str, label: str, shown: str, tip: str, within: tuple[float, float]) -> float | None:
    """A line with a label at the left and a number at the right."""
    edge = imgui.get_cursor_pos_x() + widgets.room()
    widgets.beside(label)
    imgui.same_line()
    imgui.set_cursor_pos_x(edge - NUMBER)
    return number(ui, name, shown, tip, within=within)


def angle(ui: Ui, name: str, value: float, tip: str, width: float = NUMBER, shown: str = "") -> float | None:
    """In radians, shown and typed in the user's unit."""
    radians = ui.lab.preferences.radians
    shown = shown or (number_text.fixed(value, 4) if radians else number_text.angle(value))
    typed = number(ui, name, shown, tip, width, radians)
    return typed if typed is None or radians else math.radians(typed)


def vector(ui: Ui, name: str, values: Floats, tip: str) -> tuple[float, ...] | None:
    """A row of numbers across the panel. Returns them all when one is typed."""
    numbers, typed = values.tolist(), None
    width = (widgets.room() - GAP * (len(numbers) - 1)) / len(numbers)
    for index, letter in enumerate("xyz"[: len(numbers)]):
        if index:
            imgui.same_line()
        value = number(
            ui, f"{name} {letter}", number_text.short(numbers[index], 3), f"{letter}. {tip}", width, within=(-1e6, 1e6)
        )
        if value is not None:
            typed = (*numbers[:index], value, *numbers[index + 1 :])
    return typed


def track(ui: Ui, name: str, value: float, scale: Scale, colour: Colour, tip: str, width: float) -> float | None:
    """Returns the value dragged to."""
    imgui.invisible_button(f"{name} track", (max(width, 4 * _GRIP), ROW))
    active, lit = imgui.is_item_active(), imgui.is_item_hovered() or imgui.is_item_active()
    pressed = imgui.is_item_activated()
    rect = widgets.finish(ui, f"{name} slider", tip)
    left, length, middle = rect.x + _GRIP, rect.width - 2 * _GRIP, rect.y + ROW / 2
    span, grip = scale.high - scale.low, left + length * scale.fraction(value)

    dragged = None
    if active:
        storage, key, io = imgui.get_state_storage(), imgui.get_id(f"{name} turn"), imgui.get_io()
        if pressed:
            storage.set_int(key, round((value - scale.low) / span - scale.fraction(value)) if scale.wraps else 0)
        if io.mouse_delta.x or (pressed and abs(io.mouse_pos.x - grip) > _GRIP):
            share = (io.mouse_pos.x - left) / length
            within = scale.low + span * (share % 1 if scale.wraps else min(max(share, 0), 1))
            turns = span * (storage.get_int(key) + math.floor(share)) if scale.wraps else 0
            near = [mark for mark in scale.marks if abs(mark - within) * length / span <= _DETENT and not io.key_shift]
            dragged = (near[0] if near else within) + turns

    draw, palette = imgui.get_window_draw_list(), ui.palette
    zero = left + length * scale.fraction(0)
    draw.add_rect_filled((left, middle - 2), (left + length, middle + 2), packed(palette.field))
    for mark in scale.marks:
        x = round(left + length * scale.fraction(mark))
        draw.add_rect_filled((x, middle - 5), (x + 1, middle + 5), packed(palette.line))
    draw.add_rect_filled((min(zero, grip), middle - 2), (max(zero, grip), middle + 2), packed(colour, 0.7))
    draw.add_circle_filled((grip, middle), _GRIP + lit, packed(colour), 14)
    return dragged


def slider(
    ui: Ui,
    name: str,
    label: str,
    value: float,
    scale: Scale,
    colour: Colour,
    tip: str,
    unit: str = "",
    decimals: int = 4,
) -> tuple[float | None, float | None]:
    """A labelled slider and its number: the value dragged to, and the value typed. An "angle" is in radians."""
    if label:
        start = imgui.get_cursor_pos_x()
        widgets.beside(label, colour)
        imgui.same_line(0, 0)
        imgui.set_cursor_pos_x(start + max(LABEL, widgets.width_of(label) + GAP))
    dragged = track(ui, name, value, scale, colour, tip, widgets.room() - NUMBER - GAP)
    imgui.same_line()
    if unit == "angle":
        return dragged, angle(ui, name, value, tip)
    return dragged, number(ui, name, number_text.fixed(value, decimals) + unit, tip)


def plain_slider(
    ui: Ui,
    name: str,
    label: str,
    value: float,
    scale: Scale,
    colour: Colour,
    tip: str,
    unit: str = "",
    decimals: int = 2,
) -> float | None:
    """A slider for which dragging and typing are the same, held within its scale unless that wraps or is open."""
    dragged, typed = slider(ui, name, label, value, scale, colour, tip, unit, decimals)
    if typed is None:
        return dragged
    return typed if scale.wraps or scale.is_open else min(max(typed, scale.low), scale.high)
