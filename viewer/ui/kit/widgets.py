"""Text, buttons and pickers in the program's style.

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
from viewer.ui.kit.theme import ROW, Icon, packed

T = TypeVar("T")
Flags = imgui.WindowFlags_
_FIXED = Flags.no_title_bar | Flags.no_resize | Flags.no_move | Flags.no_background | Flags.no_saved_settings
_FIXED |= Flags.no_focus_on_appearing
ANY_BUTTON = (
    imgui.ButtonFlags_.mouse_button_left
    | imgui.ButtonFlags_.mouse_button_right
    | imgui.ButtonFlags_.mouse_button_middle
)
_STILL = Flags.no_scrollbar | Flags.no_scroll_with_mouse


def printable(content: str) -> str:
    """Without what ImGui cannot encode, such as the stray bytes of a file name."""
    return content if content.isascii() else content.encode(errors="replace").decode()


def typeset(content: str) -> str:
    """The fonts' ⁻ sits as low as a minus sign, and the macron is at the right height."""
    return printable(content).replace("⁻", "¯")


@contextlib.contextmanager
def region(name: str, rect: Rect, scrolls: bool = False, front: bool = False, flags: int = 0) -> Iterator[None]:
    """A fixed part of the window. One in `front` may lie over the others."""
    flags |= 0 if front else Flags.no_bring_to_front_on_focus
    imgui.set_next_window_pos((rect.x, rect.y))
    imgui.set_next_window_size((max(rect.width, 1), max(rect.height, 1)))
    imgui.begin(name, None, _FIXED | flags | (0 if scrolls else _STILL))
    yield
    imgui.end()


@contextlib.contextmanager
def font(face: imgui.ImFont | None = None, size: float = 0.0) -> Iterator[None]:
    imgui.push_font(face, size)
    yield
    imgui.pop_font()


@contextlib.contextmanager
def enabled(condition: bool) -> Iterator[None]:
    imgui.begin_disabled(not condition)
    yield
    imgui.end_disabled()


def finish(ui: Ui, name: str, tip: str = "") -> Rect:
    """Record the last item's place, and give it its tooltip."""
    low, size = imgui.get_item_rect_min(), imgui.get_item_rect_size()
    rect = ui.rects[name] = Rect(low.x, low.y, size.x, size.y)
    hovered = imgui.HoveredFlags_
    if tip and imgui.is_item_hovered(hovered.delay_normal | hovered.no_shared_delay | hovered.allow_when_disabled):
        tooltip(ui, tip)
    return rect


def tooltip(ui: Ui, tip: str) -> None:
    if ui.tooltips and not imgui.is_any_item_active() and imgui.begin_tooltip():
        with font(ui.fonts.regular, theme.TEXT):
            text(tip, ui.palette.text, wrap=320)
        imgui.end_tooltip()


def text(content: str, colour: Colour | None = None, wrap: float = 0.0) -> None:
    """Wrapped at the edge of the window, at `wrap`, or if that is negative not at all."""
    if colour:
        imgui.push_style_color(imgui.Col_.text, packed(colour))
    imgui.push_text_wrap_pos(wrap)
    imgui.text_unformatted(typeset(content))
    imgui.pop_text_wrap_pos()
    if colour:
        imgui.pop_style_color()


def note(ui: Ui, content: str, colour: Colour | None = None) -> None:
    with font(size=theme.SMALL):
        text(content, colour or ui.palette.dim)


def beside(content: str, colour: Colour | None = None) -> None:
    """Text on a line of controls."""
    imgui.align_text_to_frame_padding()
    text(content, colour, wrap=-1)


def heading(ui: Ui, content: str) -> None:
    imgui.dummy((0, 3))
    with font(ui.fonts.bold):
        text(content)


def section(ui: Ui, title: str, tip: str, start_open: bool = True, key: str = "") -> bool:
    """A heading that folds what follows it. Give a `key` if the title changes."""
    storage, name = imgui.get_state_storage(), f"section {key or title}"
    is_open = storage.get_bool(imgui.get_id(name), start_open)
    if imgui.invisible_button(name, (max(room(), 1), ROW + 1)):
        storage.set_bool(imgui.get_id(name), not is_open)
    rect, draw = finish(ui, name, tip), imgui.get_window_draw_list()
    colour = ui.palette.text if imgui.is_item_hovered() else ui.palette.dim
    draw.add_text(ui.fonts.bold, theme.TEXT, (rect.x, rect.y + 8), packed(ui.palette.text), title)
    draw.add_text(
        ui.fonts.bold, 12, (rect.right - 12, rect.y + 10), packed(colour), Icon.DOWN if is_open else Icon.RIGHT
    )
    return is_open


def width_of(content: str) -> float:
    return imgui.calc_text_size(printable(content)).x


def room() -> float:
    return imgui.get_content_region_avail().x


def elided(content: str, width: float) -> str:
    content = printable(content[:300]).replace("\n", " ")
    if width_of(content) <= width:
        return content
    while content and width_of(content + "…") > width:
        content = content[:-1]
    return content + "…"


def flow(width: float, gap: float = theme.GAP) -> None:
    """Stay on the line if something this wide fits there."""
    imgui.same_line(0, gap)
    if room() < width:
        imgui.new_line()


def button_width(label: str) -> float:
    return max(width_of(label) + 18, ROW + 3)


def button(ui: Ui, name: str, label: str, tip: str, on: bool = False, width: float = 0.0, flat: bool = False) -> bool:
    """`on` fills it with the accent; a `flat` one has no fill until hovered."""
    palette = ui.palette
    width = width or button_width(label)
    clicked = imgui.invisible_button(name, (max(width, 1), ROW))
    hovered, draw = imgui.is_item_hovered(), imgui.get_window_draw_list()
    rect, opacity = finish(ui, name, tip), imgui.get_style().alpha
    if on or hovered or not flat:
        fill = mix(palette.accent if on else palette.field, palette.text, 0.12 * hovered)
        draw.add_rect_filled((rect.x, rect.y), (rect.right, rect.bottom), packed(fill, opacity), 5)
    shown = elided(label, width - 4)
    ink = WHITE if on else palette.dim if flat and not hovered else palette.text
    place = rect.x + (width - width_of(shown)) / 2, rect.y + (ROW - imgui.get_font_size()) / 2
    draw.add_text(place, packed(ink, opacity), shown)
    return clicked


def segmented(
    ui: Ui, name: str, choices: Mapping[T, tuple[str, str]], current: T | None, fill: bool = False, flat: bool = False
) -> T | None:
    """A row of (label, tip) buttons of which one is on. Returns the one clicked."""
    widths = [button_width(label) for label, _ in choices.values()]
    spare = (room() - sum(widths) - 2 * (len(widths) - 1)) / len(widths) if fill else 0
    picked = None
    for index, (value, (label, tip)) in enumerate(choices.items()):
        if index:
            imgui.same_line(0, 2)
        if button(ui, f"{name} {label}", label, tip, value == current, widths[index] + spare, flat):
            picked = value
    return picked


def checkbox(ui: Ui, label: str, value: bool, tip: str) -> bool:
    """Whether it was clicked."""
    imgui.push_style_var(imgui.StyleVar_.frame_padding, (2, 2))
    clicked, _ = imgui.checkbox(label, value)
    imgui.pop_style_var()
    finish(ui, label, tip)
    return clicked


def row(
    ui: Ui,
    name: str,
    label: str,
    selected: bool = False,
    tip: str = "",
    aside: str = "",
    colour: Colour | None = None,
    height: float = 20,
    under: str = "",
) -> bool:
    """A line of a list, with `aside` at its right and a smaller line `under` it."""
    imgui.push_id(printable(name))
    clicked, _ = imgui.selectable("##row", selected, 0, (0, height + theme.SMALL * bool(under)))
    imgui.pop_id()
    rect, draw = finish(ui, name, tip), imgui.get_window_draw_list()
    left, right, top = (
        rect.x + 5,
        rect.right - 5 - width_of(aside),
        rect.y + (rect.height - theme.SMALL * bool(under) - imgui.get_font_size()) / 2,
    )
    draw.add_text((left, top), packed(ui.palette.text), elided(label, right - left - 6))
    draw.add_text((right, top), packed(mix(colour or ui.palette.dim, ui.palette.text, 0.5 * selected)), aside)
    draw.add_text(ui.fonts.regular, theme.SMALL, (left, top + theme.TEXT + 1), packed(ui.palette.dim), under)
    return clicked


def begin_picker(ui: Ui, name: str, shown: str, tip: str, width: float = 0.0, list_width: float = 0.0) -> bool:
    """A drop-down button. If it is open, draw its rows and call `imgui.end_popup`."""
    width = width or room()
    if button(ui, name, "", tip, width=width):
        imgui.open_popup(name)
    rect, draw, opacity = ui.rects[name], imgui.get_window_draw_list(), imgui.get_style().alpha
    draw.add_text((rect.x + 8, rect.y + 5), packed(ui.palette.text, opacity), elided(shown, width - 28))
    draw.add_text(ui.fonts.regular, 11, (rect.right - 16, rect.y + 8), packed(ui.palette.dim, opacity), Icon.DOWN)
    if not imgui.is_popup_open(name):
        return False
    screen, width = imgui.get_io().display_size, max(width, list_width)
    above = rect.y > screen.y * 0.55
    corner = max(min(rect.x, screen.x - width - 4), 0), rect.y - 2 if above else rect.bottom + 2
    imgui.set_next_window_pos(corner, pivot=(0, float(above)))
    imgui.set_next_window_size_constraints(
        (width, 0), (width, max((rect.y if above else screen.y - rect.bottom) - 8, ROW))
    )
    return imgui.begin_popup(name)


def picker(
    ui: Ui,
    name: str,
    choices: Iterable[tuple[T, str, str]],
    current: T,
    tip: str,
    width: float = 0.0,
    list_width: float = 0.0,
) -> T | None:
    """A drop-down of (value, label, tip). Returns the value picked."""
    listed, picked = list(choices), None
    shown = next((label for value, label, _ in listed if value == current), "")
    if begin_picker(ui, name, shown, tip, width, list_width):
        for value, label, explanation in listed:
            if row(ui, f"{name}: {label}", label, value == current, explanation):
                picked = value
        imgui.end_popup()
    return picked


def visible_rows(count: int) -> Iterator[int]:
    """The rows of a long list that are scrolled into view."""
    clipper = imgui.ListClipper()
    clipper.begin(count)
    while clipper.step():
        yield from range(clipper.display_start, clipper.display_end)


@contextlib.contextmanager
def listing(ui: Ui, name: str) -> Iterator[None]:
    """A dialog's scrolling list, as tall as the window has room for."""
    imgui.push_style_color(imgui.Col_.child_bg, packed(ui.palette.stage))
    height = min(imgui.get_io().display_size.y - 230, 320)
    imgui.begin_child(name, (0, max(height, 40)), imgui.ChildFlags_.always_use_window_padding)
    imgui.pop_style_color()
    yield
    imgui.end_child()
