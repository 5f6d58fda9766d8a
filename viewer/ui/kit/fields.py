"""Text fields, number fields and sliders. A slider's number is beside it, never under the grip.

Each function draws its field at the cursor, and returns None in any frame in which the user entered no new value.
"""

import math
from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.exhibits.kit.controls import SliderRange
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import GAP, ROW_HEIGHT, packed_colour

LABEL_WIDTH = 62.0
NUMBER_WIDTH = 76.0
_GRIP_RADIUS = 6.5
_SNAP_DISTANCE = 2.0
"""A slider that is dragged to within this many UI units of a mark snaps to the mark."""
_VECTOR_COMPONENT_RANGE = (-1e6, 1e6)


@dataclass
class LiveTextField:
    """A text field whose text takes effect as it is typed. It takes the keyboard focus when it first appears."""

    text: str = ""
    focus_frames_left: int = 2
    """In how many more frames to ask for the focus. A new dialog is hidden for one frame while ImGui measures it."""

    def draw(self, ui: Ui, name: str, hint: str, tip: str) -> str:
        """Draw the field across the panel, and return its current text. `hint` shows while it is empty."""
        if self.focus_frames_left:
            self.focus_frames_left -= 1
            ui.needs_redraw = True
            imgui.set_keyboard_focus_here()
        imgui.set_next_item_width(widgets.available_width())
        changed, typed = imgui.input_text_with_hint(
            f"##{name}", hint, widgets.encodable_text(self.text), imgui.InputTextFlags_.auto_select_all
        )
        if changed:
            self.text = typed
        widgets.register_item(ui, name, tip)
        return self.text


def text_field(ui: Ui, name: str, shown: str, tip: str, width: float, hint: str = "") -> str | None:
    """Draw a text field holding `shown`. Return the edited text on Enter, Tab or a click elsewhere, and else None.

    Esc discards the edit. `hint` is placeholder text for an empty field.
    """
    field_id = imgui.get_id(f"##{name}")
    imgui.set_next_item_width(width)
    _, content = imgui.input_text_with_hint(
        f"##{name}", hint, ui.typed_text.get(field_id, shown), imgui.InputTextFlags_.auto_select_all
    )
    if imgui.is_item_active():
        ui.typed_text[field_id] = content
    else:
        ui.typed_text.pop(field_id, None)
    is_confirmed = imgui.is_item_deactivated_after_edit() and not imgui.is_key_pressed(imgui.Key.escape)
    widgets.register_item(ui, name, tip)
    return content if is_confirmed else None


def number_field(
    ui: Ui,
    name: str,
    shown: str,
    tip: str,
    width: float = NUMBER_WIDTH,
    radians: bool | None = None,
    within: tuple[float, float] = (-math.inf, math.inf),
) -> float | None:
    """Draw a number field holding the text `shown`, and return the number that was entered, or None.

    Text that is not a number in the range `within` shows an error message and gives None. For an angle, `radians`
    says whether the result is in radians or in degrees.
    """
    typed = text_field(ui, name, shown, tip, width)
    if typed is None:
        return None
    low, high = within
    try:
        value = number_text.parse(typed, radians)
        if not low <= value <= high:
            raise InputError("field-out-of-range", "Type a number from {low:g} to {high:g}.", low=low, high=high)
    except InputError as error:
        ui.queue_edit(Lab.show_message, error.notice, tone=Tone.ERROR)
        return None
    return value


def labelled_number_field(
    ui: Ui, name: str, label: str, shown: str, tip: str, within: tuple[float, float]
) -> float | None:
    """Draw a line with a label at the left and a number field at the right. Return the number entered, or None.

    `shown` is the field's text. A number outside the (low, high) range `within` shows an error and gives None.
    """
    right = imgui.get_cursor_pos_x() + widgets.available_width()
    widgets.inline_text(label)
    imgui.same_line()
    imgui.set_cursor_pos_x(right - NUMBER_WIDTH)
    return number_field(ui, name, shown, tip, within=within)


def angle_field(
    ui: Ui, name: str, value: float, tip: str, width: float = NUMBER_WIDTH, shown: str = ""
) -> float | None:
    """Draw a field for an angle in the user's chosen unit, and return the angle that was entered, or None.

    `value` and the result are in radians. `shown` replaces the usual text for `value`.
    """
    uses_radians = ui.lab.preferences.radians
    if not shown:
        shown = number_text.fixed(value, 4) if uses_radians else number_text.angle(value)
    typed = number_field(ui, name, shown, tip, width, radians=uses_radians)
    if typed is None or uses_radians:
        return typed
    return math.radians(typed)


def vector_field(ui: Ui, name: str, values: Floats, tip: str) -> tuple[float, ...] | None:
    """Draw a row of fields for a vector's x, y and any z. Return the whole vector if one was edited, or else None.

    A number beyond ±1,000,000 shows an error and gives None.
    """
    components = values.tolist()
    width = (widgets.available_width() - GAP * (len(components) - 1)) / len(components)
    edited = None
    for index, letter in enumerate("xyz"[: len(components)]):
        if index > 0:
            imgui.same_line()
        shown = number_text.short(components[index], 3)
        value = number_field(ui, f"{name} {letter}", shown, f"{tip} ({letter})", width, within=_VECTOR_COMPONENT_RANGE)
        if value is not None:
            edited = (*components[:index], value, *components[index + 1 :])
    return edited


def _dragged_value(name: str, value: float, scale: SliderRange, track: Rect, just_pressed: bool) -> float | None:
    """Return the value that the mouse is dragging a slider to, or None if the slider should stay as it is.

    A press on the grip changes nothing until the mouse moves. The value snaps to a nearby mark unless Shift is held.
    On a scale that wraps, dragging past an end adds or removes whole turns.
    """
    io = imgui.get_io()
    storage = imgui.get_state_storage()
    turns_id = imgui.get_id(f"{name} turn")
    extent = scale.high - scale.low
    if just_pressed:
        turns_at_press = round((value - scale.low) / extent - scale.fraction(value)) if scale.wraps else 0
        storage.set_int(turns_id, turns_at_press)
    grip_x = track.x + track.width * scale.fraction(value)
    is_press_beside_grip = just_pressed and abs(io.mouse_pos.x - grip_x) > _GRIP_RADIUS
    if not io.mouse_delta.x and not is_press_beside_grip:
        return None

    fraction = (io.mouse_pos.x - track.x) / track.width
    if scale.wraps:
        turns = storage.get_int(turns_id) + math.floor(fraction)
        fraction %= 1
    else:
        turns = 0
        fraction = widgets.clamp(fraction, 0, 1)
    value_on_scale = scale.low + extent * fraction
    if not io.key_shift:
        for mark in scale.marks:
            if abs(mark - value_on_scale) * track.width / extent <= _SNAP_DISTANCE:
                return mark + extent * turns
    return value_on_scale + extent * turns


def _slider_track(
    ui: Ui, name: str, value: float, scale: SliderRange, colour: Colour, tip: str, width: float
) -> float | None:
    """Draw a slider's track, marks and grip, and return the value that it was dragged to, or None."""
    imgui.invisible_button(f"{name} track", (max(width, 4 * _GRIP_RADIUS), ROW_HEIGHT))
    is_active = imgui.is_item_active()
    is_highlighted = is_active or imgui.is_item_hovered()
    just_pressed = imgui.is_item_activated()
    rect = widgets.register_item(ui, f"{name} slider", tip)
    track = Rect(rect.x + _GRIP_RADIUS, rect.y, rect.width - 2 * _GRIP_RADIUS, ROW_HEIGHT)
    dragged = _dragged_value(name, value, scale, track, just_pressed) if is_active else None

    draw_list = imgui.get_window_draw_list()
    y = track.centre[1]
    grip_x = track.x + track.width * scale.fraction(value)
    zero_x = track.x + track.width * scale.fraction(0)
    draw_list.add_rect_filled((track.x, y - 2), (track.right, y + 2), packed_colour(ui.palette.field))
    for mark in scale.marks:
        mark_x = round(track.x + track.width * scale.fraction(mark))
        draw_list.add_rect_filled((mark_x, y - 5), (mark_x + 1, y + 5), packed_colour(ui.palette.line))
    draw_list.add_rect_filled((min(zero_x, grip_x), y - 2), (max(zero_x, grip_x), y + 2), packed_colour(colour, 0.7))
    radius = _GRIP_RADIUS + 1 if is_highlighted else _GRIP_RADIUS
    draw_list.add_circle_filled((grip_x, y), radius, packed_colour(colour), 14)
    return dragged


def slider(
    ui: Ui,
    name: str,
    label: str,
    value: float,
    scale: SliderRange,
    colour: Colour,
    tip: str,
    unit: str = "",
    decimals: int = 4,
) -> tuple[float | None, float | None]:
    """Draw a label, a slider and a number field. Return (the value dragged to, the value typed), each None if unused.

    `unit` is written after the number. The special unit "angle" means that values are in radians, and are shown and
    typed in the user's chosen unit.
    """
    if label:
        left = imgui.get_cursor_pos_x()
        widgets.inline_text(label, colour)
        imgui.same_line(0, 0)
        imgui.set_cursor_pos_x(left + max(LABEL_WIDTH, widgets.text_width(label) + GAP))
    dragged = _slider_track(ui, name, value, scale, colour, tip, width=widgets.available_width() - NUMBER_WIDTH - GAP)
    imgui.same_line()
    if unit == "angle":
        return dragged, angle_field(ui, name, value, tip)
    return dragged, number_field(ui, name, number_text.fixed(value, decimals) + unit, tip)


def clamped_slider(
    ui: Ui,
    name: str,
    label: str,
    value: float,
    scale: SliderRange,
    colour: Colour,
    tip: str,
    unit: str = "",
    decimals: int = 2,
) -> float | None:
    """Draw a slider with a number field, and return the new value, whether it was dragged or typed, or None.

    A typed value is clamped to the scale, unless the scale wraps or allows typing beyond its ends. `unit` is as in
    `slider`.
    """
    dragged, typed = slider(ui, name, label, value, scale, colour, tip, unit, decimals)
    if typed is None:
        return dragged
    if scale.wraps or scale.allows_typing_beyond:
        return typed
    return widgets.clamp(typed, scale.low, scale.high)
