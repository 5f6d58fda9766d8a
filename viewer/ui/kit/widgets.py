"""Text, buttons, lists and drop-downs in the program's style.

As in ImGui, a function that is named after a widget draws it at the cursor and returns what the user did with it.
Its `name` is its id and its key in `Ui.rects`, and its `tip` is its tooltip.

Labels are drawn as plain text and never become part of an id, so names from files cannot hide or
collide through ImGui's ## or %.
"""

import contextlib
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.render.palette import mix
from viewer.scene.mesh import WHITE, Colour
from viewer.ui.context import Ui
from viewer.ui.kit import theme
from viewer.ui.kit.theme import ROW_HEIGHT, Icon, packed_colour

T = TypeVar("T")
WindowFlags = imgui.WindowFlags_

LEFT_BUTTON = 0
ANY_BUTTON = (
    imgui.ButtonFlags_.mouse_button_left
    | imgui.ButtonFlags_.mouse_button_right
    | imgui.ButtonFlags_.mouse_button_middle
)
DRAG_THRESHOLD = 3
"""How far the mouse must move, in UI units, before a press counts as a drag and not a click."""
NO_WRAP = -1
HOVER_TINT = 0.12
"""How much of the text colour is mixed into a button under the mouse."""

_FIXED_WINDOW_FLAGS = (
    WindowFlags.no_title_bar
    | WindowFlags.no_resize
    | WindowFlags.no_move
    | WindowFlags.no_background
    | WindowFlags.no_saved_settings
    | WindowFlags.no_focus_on_appearing
)
_NO_SCROLL_FLAGS = WindowFlags.no_scrollbar | WindowFlags.no_scroll_with_mouse
_TOOLTIP_HOVER_FLAGS = (
    imgui.HoveredFlags_.delay_normal | imgui.HoveredFlags_.no_shared_delay | imgui.HoveredFlags_.allow_when_disabled
)
_DIGITS_TO_ZEROS = str.maketrans("123456789", "000000000")
_TOOLTIP_WIDTH = 320
_MAX_ELIDED_CHARACTERS = 300
_MAX_WHEEL_STEPS = 10
_BUTTON_PADDING = 18
_MIN_BUTTON_WIDTH = ROW_HEIGHT + 3
_DROPDOWN_OPENS_UP_FRACTION = 0.55
"""A drop-down that is more than this fraction of the way down the window opens upwards."""
_DIALOG_HEIGHT_WITHOUT_LIST = 230
_MIN_LIST_HEIGHT = 40
_MAX_LIST_HEIGHT = 320


def clamp(value: float, low: float, high: float) -> float:
    """Return `value` limited to the range from `low` to `high`."""
    return min(max(value, low), high)


def wheel_steps() -> float:
    """Return how far the mouse wheel turned in this frame, limited so that one frame cannot zoom very far."""
    return clamp(imgui.get_io().mouse_wheel, -_MAX_WHEEL_STEPS, _MAX_WHEEL_STEPS)


def encodable_text(content: str) -> str:
    """Return the text with "?" for each character that ImGui cannot encode, such as invalid bytes of a file name."""
    return content if content.isascii() else content.encode(errors="replace").decode()


def display_text(content: str) -> str:
    """Return the text ready to draw: encodable, and with a macron for each ⁻, which the fonts draw too low."""
    return encodable_text(content).replace("⁻", "¯")


def with_zeros_for_digits(content: str) -> str:
    """Return the text with every digit replaced by 0, so that a changing number is always measured as the same text."""
    return content.translate(_DIGITS_TO_ZEROS)


@contextlib.contextmanager
def region(name: str, rect: Rect, scrolls: bool = False, front: bool = False, flags: int = 0) -> Iterator[None]:
    """Draw the block's contents in a fixed, borderless ImGui window at `rect`. With `front`, it may cover others.

    `scrolls` lets the contents scroll, and `flags` are further ImGui window flags.
    """
    flags |= _FIXED_WINDOW_FLAGS
    if not front:
        flags |= WindowFlags.no_bring_to_front_on_focus
    if not scrolls:
        flags |= _NO_SCROLL_FLAGS
    imgui.set_next_window_pos((rect.x, rect.y))
    imgui.set_next_window_size((max(rect.width, 1), max(rect.height, 1)))
    imgui.begin(name, None, flags)
    yield
    imgui.end()


@contextlib.contextmanager
def font(face: imgui.ImFont | None = None, size: float = 0.0) -> Iterator[None]:
    """Use this font and size inside the block. None keeps the current font, and 0 keeps the current size."""
    imgui.push_font(face, size)
    yield
    imgui.pop_font()


@contextlib.contextmanager
def enabled_if(condition: bool) -> Iterator[None]:
    """Grey out and disable the controls inside the block, unless `condition` is true."""
    imgui.begin_disabled(not condition)
    yield
    imgui.end_disabled()


def register_item(ui: Ui, name: str, tip: str = "") -> Rect:
    """Record the last item's rectangle in `ui.rects`, show its tooltip if it is hovered, and return the rectangle."""
    top_left = imgui.get_item_rect_min()
    size = imgui.get_item_rect_size()
    rect = Rect(top_left.x, top_left.y, size.x, size.y)
    ui.rects[name] = rect
    if tip and imgui.is_item_hovered(_TOOLTIP_HOVER_FLAGS):
        tooltip(ui, tip)
    return rect


def tooltip(ui: Ui, tip: str) -> None:
    """Show a tooltip at the mouse, unless a control is in use or has just been clicked."""
    if ui.shows_tooltips and not imgui.is_any_item_active() and imgui.begin_tooltip():
        with font(ui.fonts.regular, theme.FONT_SIZE):
            text(tip, ui.palette.text, wrap=_TOOLTIP_WIDTH)
        imgui.end_tooltip()


def mouse_area(name: str, rect: Rect, buttons: int = 0) -> None:
    """Add an invisible item that takes the mouse over `rect`. `buttons` are ImGui button flags; 0 is the left only."""
    imgui.set_cursor_screen_pos((rect.x, rect.y))
    imgui.invisible_button(name, (max(rect.width, 1), max(rect.height, 1)), buttons)


def text(content: str, colour: Colour | None = None, wrap: float = 0.0) -> None:
    """Draw text that wraps at x = `wrap` in the panel. 0 wraps at the panel's edge, and `NO_WRAP` never wraps."""
    if colour:
        imgui.push_style_color(imgui.Col_.text, packed_colour(colour))
    imgui.push_text_wrap_pos(wrap)
    imgui.text_unformatted(display_text(content))
    imgui.pop_text_wrap_pos()
    if colour:
        imgui.pop_style_color()


def note(ui: Ui, content: str, colour: Colour | None = None) -> None:
    """Draw small wrapped text, which is dim unless a colour is given."""
    with font(size=theme.SMALL_FONT_SIZE):
        text(content, colour or ui.palette.dim)


def inline_text(content: str, colour: Colour | None = None) -> None:
    """Draw unwrapped text, aligned vertically with the controls on the same line."""
    imgui.align_text_to_frame_padding()
    text(content, colour, wrap=NO_WRAP)


def heading(ui: Ui, content: str) -> None:
    """Draw bold text with a little space above it."""
    imgui.dummy((0, 3))
    with font(ui.fonts.bold):
        text(content)


def section(ui: Ui, title: str, tip: str, start_open: bool = True, key: str = "") -> bool:
    """Draw a collapsible section's heading, and return whether the section is open.

    The open state is stored under the title, so give a fixed `key` if the title changes.
    """
    storage = imgui.get_state_storage()
    name = f"section {key or title}"
    is_open = storage.get_bool(imgui.get_id(name), start_open)
    if imgui.invisible_button(name, (max(available_width(), 1), ROW_HEIGHT + 1)):
        storage.set_bool(imgui.get_id(name), not is_open)
    rect = register_item(ui, name, tip)
    arrow = Icon.DOWN if is_open else Icon.RIGHT
    arrow_colour = ui.palette.text if imgui.is_item_hovered() else ui.palette.dim
    draw_list = imgui.get_window_draw_list()
    draw_list.add_text(ui.fonts.bold, theme.FONT_SIZE, (rect.x, rect.y + 8), packed_colour(ui.palette.text), title)
    draw_list.add_text(ui.fonts.bold, 12, (rect.right - 12, rect.y + 10), packed_colour(arrow_colour), arrow)
    return is_open


def text_width(content: str) -> float:
    """Return the width of the text in the current font, in UI units."""
    return imgui.calc_text_size(encodable_text(content)).x


def available_width() -> float:
    """Return the width from the cursor to the right edge of the panel, in UI units."""
    return imgui.get_content_region_avail().x


def elided_text(content: str, width: float) -> str:
    """Return the text on one line, shortened and ending in "…" if it is wider than `width`."""
    content = encodable_text(content[:_MAX_ELIDED_CHARACTERS]).replace("\n", " ")
    if text_width(content) <= width:
        return content
    while content and text_width(content + "…") > width:
        content = content[:-1]
    return content + "…"


def same_line_if_fits(width: float, gap: float = theme.GAP) -> None:
    """Put the next item on the current line if `width` is still free there, and otherwise on a new line."""
    imgui.same_line(0, gap)
    if available_width() < width:
        imgui.new_line()


def button_width(label: str) -> float:
    """Return the default width of a button with this label."""
    return max(text_width(label) + _BUTTON_PADDING, _MIN_BUTTON_WIDTH)


def button(ui: Ui, name: str, label: str, tip: str, on: bool = False, width: float = 0.0, flat: bool = False) -> bool:
    """Draw a button, and return whether it was clicked.

    `on` fills it with the accent colour. A `flat` button has no fill until it is hovered. A `width` of 0 fits the
    label.
    """
    palette = ui.palette
    width = width or button_width(label)
    clicked = imgui.invisible_button(name, (max(width, 1), ROW_HEIGHT))
    is_hovered = imgui.is_item_hovered()
    rect = register_item(ui, name, tip)
    draw_list = imgui.get_window_draw_list()
    opacity = imgui.get_style().alpha
    if on or is_hovered or not flat:
        fill = palette.accent if on else palette.field
        if is_hovered:
            fill = mix(fill, palette.text, HOVER_TINT)
        draw_list.add_rect_filled(*rect.corners, packed_colour(fill, opacity), theme.ROUNDING)
    if on:
        label_colour = WHITE
    elif flat and not is_hovered:
        label_colour = palette.dim
    else:
        label_colour = palette.text
    label = elided_text(label, width - 4)
    position = rect.x + (width - text_width(label)) / 2, rect.y + (ROW_HEIGHT - imgui.get_font_size()) / 2
    draw_list.add_text(position, packed_colour(label_colour, opacity), label)
    return clicked


def segmented_buttons(
    ui: Ui, name: str, choices: Mapping[T, tuple[str, str]], current: T | None, fill: bool = False, flat: bool = False
) -> T | None:
    """Draw a row of buttons with `current` highlighted, and return the value whose button was clicked, or None.

    `choices` maps each value to its (label, tooltip). `fill` stretches the row across the panel.
    """
    widths = [button_width(label) for label, _ in choices.values()]
    extra_width = 0.0
    if fill:
        extra_width = (available_width() - sum(widths) - theme.TIGHT_GAP * (len(widths) - 1)) / len(widths)
    picked = None
    for index, (value, (label, tip)) in enumerate(choices.items()):
        if index > 0:
            imgui.same_line(0, theme.TIGHT_GAP)
        if button(ui, f"{name} {label}", label, tip, on=value == current, width=widths[index] + extra_width, flat=flat):
            picked = value
    return picked


def checkbox(ui: Ui, label: str, value: bool, tip: str) -> bool:
    """Draw a checkbox that is ticked if `value` is true. Return whether it was clicked, not its new value."""
    imgui.push_style_var(imgui.StyleVar_.frame_padding, (2, 2))
    clicked, _ = imgui.checkbox(label, value)
    imgui.pop_style_var()
    register_item(ui, label, tip)
    return clicked


def list_row(
    ui: Ui,
    name: str,
    label: str,
    selected: bool = False,
    tip: str = "",
    aside: str = "",
    colour: Colour | None = None,
    height: float = 20,
    subtitle: str = "",
) -> bool:
    """Draw one selectable row of a list, and return whether it was clicked.

    `aside` is text at the right end, in `colour` or else dim. `subtitle` is a smaller second line.
    """
    palette = ui.palette
    subtitle_height = theme.SMALL_FONT_SIZE if subtitle else 0
    imgui.push_id(encodable_text(name))
    clicked, _ = imgui.selectable("##row", selected, 0, (0, height + subtitle_height))
    imgui.pop_id()
    rect = register_item(ui, name, tip)
    left = rect.x + 5
    aside_left = rect.right - 5 - text_width(aside)
    top = rect.y + (rect.height - subtitle_height - imgui.get_font_size()) / 2
    aside_colour = colour or palette.dim
    if selected:
        aside_colour = mix(aside_colour, palette.text, 0.5)
    draw_list = imgui.get_window_draw_list()
    draw_list.add_text((left, top), packed_colour(palette.text), elided_text(label, aside_left - left - theme.GAP))
    draw_list.add_text((aside_left, top), packed_colour(aside_colour), aside)
    draw_list.add_text(
        ui.fonts.regular, theme.SMALL_FONT_SIZE, (left, top + theme.FONT_SIZE + 1), packed_colour(palette.dim), subtitle
    )
    return clicked


def _place_popup(button_rect: Rect, width: float) -> None:
    """Position the next popup under a button, or above a button that is low in the window, and limit its height."""
    screen = imgui.get_io().display_size
    left = max(min(button_rect.x, screen.x - width - 4), 0)
    if button_rect.y > screen.y * _DROPDOWN_OPENS_UP_FRACTION:
        imgui.set_next_window_pos((left, button_rect.y - 2), pivot=(0, 1))
        free_height = button_rect.y
    else:
        imgui.set_next_window_pos((left, button_rect.bottom + 2), pivot=(0, 0))
        free_height = screen.y - button_rect.bottom
    imgui.set_next_window_size_constraints((width, 0), (width, max(free_height - 8, ROW_HEIGHT)))


def begin_dropdown(ui: Ui, name: str, shown: str, tip: str, width: float = 0.0, list_width: float = 0.0) -> bool:
    """Draw a drop-down's button with the text `shown`, and return whether its list is open.

    If it is, the caller draws the rows and then calls `imgui.end_popup`. A `width` of 0 fills the line. The list is
    at least as wide as the button.
    """
    width = width or available_width()
    if button(ui, name, "", tip, width=width):
        imgui.open_popup(name)
    rect = ui.rects[name]
    draw_list = imgui.get_window_draw_list()
    opacity = imgui.get_style().alpha
    draw_list.add_text(
        (rect.x + 8, rect.y + 5), packed_colour(ui.palette.text, opacity), elided_text(shown, width - 28)
    )
    draw_list.add_text(
        ui.fonts.regular, 11, (rect.right - 16, rect.y + 8), packed_colour(ui.palette.dim, opacity), Icon.DOWN
    )
    if not imgui.is_popup_open(name):
        return False
    _place_popup(rect, max(width, list_width))
    return imgui.begin_popup(name)


def dropdown(
    ui: Ui,
    name: str,
    choices: Iterable[tuple[T, str, str]],
    current: T,
    tip: str,
    width: float = 0.0,
    list_width: float = 0.0,
) -> T | None:
    """Draw a drop-down list of (value, label, tooltip) choices, and return the value that was clicked, or None."""
    choices = list(choices)
    current_label = next((label for value, label, _ in choices if value == current), "")
    picked = None
    if begin_dropdown(ui, name, current_label, tip, width, list_width):
        for value, label, choice_tip in choices:
            if list_row(ui, f"{name}: {label}", label, selected=value == current, tip=choice_tip):
                picked = value
        imgui.end_popup()
    return picked


def visible_rows(count: int) -> Iterator[int]:
    """Yield the indices of the rows that are scrolled into view, in a list of `count` rows of equal height."""
    clipper = imgui.ListClipper()
    clipper.begin(count)
    while clipper.step():
        yield from range(clipper.display_start, clipper.display_end)


@contextlib.contextmanager
def scrolling_list(ui: Ui, name: str) -> Iterator[None]:
    """Draw the block's contents in a dialog's scrolling box, whose height adapts to the window's."""
    imgui.push_style_color(imgui.Col_.child_bg, packed_colour(ui.palette.viewport))
    height = clamp(imgui.get_io().display_size.y - _DIALOG_HEIGHT_WITHOUT_LIST, _MIN_LIST_HEIGHT, _MAX_LIST_HEIGHT)
    imgui.begin_child(name, (0, height), imgui.ChildFlags_.always_use_window_padding)
    imgui.pop_style_color()
    yield
    imgui.end_child()
