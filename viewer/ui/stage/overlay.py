"""What is written over a 3D view: its title, its caption, the lock meter and whether the pose is keyed."""

import math

from imgui_bundle import imgui

from viewer.notation import number_text
from viewer.render.camera import Camera, Rect
from viewer.render.picture import Lamp, Picture
from viewer.rotation import gimbal
from viewer.rotation.gimbal import Margin
from viewer.scene.mesh import Colour
from viewer.state.edits import keying
from viewer.state.edits.keying import Keyed
from viewer.ui.context import Ui
from viewer.ui.kit import formula, theme, widgets
from viewer.ui.kit.theme import PADDING, Icon, packed

HEADER = 34.0
SUBTITLE = 18.0


def caption_height(ui: Ui, lines: list[tuple[str, Colour]], rect: Rect) -> float:
    with widgets.font(size=14 * ui.emphasis):
        return 8 + sum(imgui.calc_text_size(text, wrap_width=max(rect.width - 2 * PADDING, 1)).y for text, _ in lines)


def caption(ui: Ui, lines: list[tuple[str, Colour]], rect: Rect) -> float:
    """At the bottom of the view. Returns the height that it takes."""
    canvas, width, bottom = imgui.get_window_draw_list(), max(rect.width - 2 * PADDING, 1), rect.bottom - 8
    with widgets.font(size=14 * ui.emphasis):
        for text, colour in reversed(lines):
            size = imgui.calc_text_size(text, wrap_width=width)
            top = bottom - size.y
            canvas.add_rect_filled(
                (rect.x + 8, top - 2), (rect.x + PADDING + size.x + 4, bottom + 2), packed(ui.palette.stage, 0.88)
            )
            canvas.add_text(ui.fonts.regular, 14 * ui.emphasis, (rect.x + PADDING, top), packed(colour), text, width)
            bottom = top - 4
    return rect.bottom - bottom


def verdict(ui: Ui, picture: Picture, rect: Rect, top: float) -> float:
    """The gauge and the headline, from `top` down. Returns where they end."""
    canvas, left, width = imgui.get_window_draw_list(), rect.x + PADDING, rect.width - 2 * PADDING
    canvas.add_rect_filled((rect.x, top - 3), (rect.right, top + 40), packed(ui.palette.stage, 0.85))
    if gauge := picture.gauge:
        start = left + min(176, 0.65 * width)
        canvas.add_text(ui.fonts.regular, 14, (left, top), packed(gauge.colour), gauge.text)
        for share, opacity in ((gauge.most, 0.28), (gauge.now, 1.0)):
            end = start + max((left + width - start) * share, 2)
            canvas.add_rect_filled((start, top + 3), (end, top + 12), packed(gauge.colour, opacity), 2)
        top += 21
    if picture.verdict:
        with widgets.font(ui.fonts.bold, 17):
            canvas.add_text((left, top), packed(picture.verdict[1]), widgets.elided(picture.verdict[0], width))
        top += 21
    return top


def between(ui: Ui, text: str, x: float, y: float) -> Rect:
    """A chip across the border of two views."""
    with widgets.font(ui.fonts.bold):
        width = max(widgets.width_of(text), widgets.width_of("000° apart now")) + 16
        rect, canvas = Rect(x - width / 2, y, width, 24), imgui.get_window_draw_list()
        canvas.add_rect_filled(*rect.corners, packed(ui.palette.field), 12)
        canvas.add_text((x - widgets.width_of(text) / 2, y + 4.5), packed(ui.palette.text), text)
    return rect


def lock_meter(ui: Ui, right: float, top: float, room: float, distance: float) -> float:
    """Right-aligned. Returns the width that it takes."""
    palette, margin = ui.palette, Margin.at(distance)
    text = f"{number_text.angle(distance, ui.lab.preferences.radians)} from lock"
    text = f"{Icon.LOCK} {text}" if margin is Margin.LOCKED else text
    width = max(min(room, 150), widgets.width_of(text))
    left, canvas = right - width, imgui.get_window_draw_list()
    imgui.set_cursor_screen_pos((left, top))
    imgui.dummy((width, 24))
    widgets.finish(
        ui, "lock meter", "The angle between the outer and inner axles: amber within 20° of lock, red within 5°"
    )
    canvas.add_text((right - widgets.width_of(text), top), packed(palette.margin(margin, palette.dim)), text)
    for reach, colour in (
        (math.pi / 2, palette.field),
        (gimbal.NEAR_LOCK, palette.amber),
        (gimbal.LOCKED, palette.red),
    ):
        canvas.add_rect_filled((left, top + 20), (left + width * reach / (math.pi / 2), top + 24), packed(colour))
    needle = left + width * distance / (math.pi / 2)
    canvas.add_circle_filled((needle, top + 22), 6, packed(palette.stage), 12)
    canvas.add_circle_filled((needle, top + 22), 4.5, packed(palette.text), 12)
    return width


def lamps(ui: Ui, shown: list[Lamp], right: float, top: float) -> float:
    """Right-aligned. Returns the width that they take."""
    canvas, width = imgui.get_window_draw_list(), 58
    for index, lamp in enumerate(shown):
        left = right - (len(shown) - index) * (width + 4) + 4
        imgui.set_cursor_screen_pos((left, top - 3))
        imgui.dummy((width, 24))
        rect = widgets.finish(ui, f"lamp {lamp.text}", lamp.meaning)
        canvas.add_rect_filled(
            (rect.x, rect.y), (rect.right, rect.bottom), packed(lamp.colour if lamp.is_lit else ui.palette.field), 5
        )
        text = f"{Icon.WARNING} {lamp.text}" if lamp.is_lit else lamp.text
        canvas.add_text(
            (rect.centre[0] - widgets.width_of(text) / 2, rect.y + 4),
            packed(ui.palette.stage if lamp.is_lit else ui.palette.dim),
            text,
        )
    return len(shown) * (width + 4)


def formulas(ui: Ui, sources: list[str], rect: Rect, bottom: float) -> float:
    """Centred, and ending at `bottom`. Returns the height that they take."""
    room, top = rect.width - 2 * PADDING, bottom
    for source in reversed(sources):
        size = (20 if ui.lesson else 13) if "\\mat" in source else 17 * ui.emphasis
        top -= formula.height(ui, source, size, room) + 2
        imgui.set_cursor_screen_pos((rect.x + PADDING, top))
        formula.draw(ui, source, size, centred=True, room=room)
    return bottom - top


def writings(ui: Ui, picture: Picture, camera: Camera) -> None:
    for writing in picture.writings:
        size = max(round(writing.height * camera.pixels_per_unit), 1)
        (x, y), (width, above) = camera.project(writing.position).tolist(), formula.extent(ui, writing.source, size)
        imgui.set_cursor_screen_pos((x - width / 2, y - above))
        formula.draw(ui, writing.source, size, writing.colour, room=width + 1)


def keyed_chip(ui: Ui, right: float, top: float) -> float:
    """Right-aligned. Returns the width that it takes."""
    lab, palette = ui.lab, ui.palette
    number = (lab.key_here or 0) + 1
    text, colour, tip = {
        Keyed.ON_KEY: (
            f"{Icon.KEY} Key {number}",
            palette.text,
            "This pose is a key. Click the key on the timeline to edit it",
        ),
        Keyed.BETWEEN: ("Interpolated", palette.dim, "This pose comes from the keys on either side"),
        Keyed.NOT_KEYED: (
            "Not keyed: press K",
            palette.violet,
            "This pose is not on the timeline, and goes when the playhead moves",
        ),
    }[keying.status(lab)]
    if lab.edited_key is not None:
        text, colour, tip = (
            f"{Icon.KEY} Editing key {number}",
            palette.violet,
            "Any change to the pose changes this key  [Esc stops]",
        )
    if lab.is_settling:
        text, colour, tip = "Working out the curve…", palette.amber, "Until it is ready, the motion is only a sketch"
    width = widgets.width_of(text)
    imgui.set_cursor_screen_pos((right - width, top))
    widgets.text(text, colour, wrap=-1)
    widgets.finish(ui, "keyed", tip)
    return width


def title(ui: Ui, picture: Picture, rect: Rect, taken: float) -> Rect:
    room = rect.width - 2 * PADDING - taken - theme.GAP
    with widgets.font(size=theme.SMALL):
        under = widgets.elided(picture.subtitle, rect.width - 2 * PADDING)
        imgui.get_window_draw_list().add_text((rect.x + PADDING, rect.y + HEADER + 3), packed(ui.palette.dim), under)
    with widgets.font(ui.fonts.bold, 20 if picture.subtitle else 0):
        shown = widgets.elided(picture.title, room) if room > 30 else ""
        imgui.get_window_draw_list().add_text((rect.x + PADDING, rect.y + 10), packed(ui.palette.text), shown)
        return Rect(rect.x, rect.y, PADDING + widgets.width_of(shown), HEADER - 6)


def board(ui: Ui, sources: list[str], rect: Rect) -> None:
    """Down the middle of the view, as large as they fit."""
    room, gap = rect.width - 2 * PADDING, 0.45
    for size in (26, 23, 20, 18, 16, 14, 12, 10):
        heights = [formula.height(ui, source, size, room) + gap * size for source in sources]
        if sum(heights) <= rect.height - HEADER:
            break
    top = rect.y + HEADER + max(rect.height - HEADER - sum(heights), 0) / 2
    for source, height in zip(sources, heights, strict=True):
        imgui.set_cursor_screen_pos((rect.x + PADDING, top))
        formula.draw(ui, source, size, centred=True, room=room)
        top += height
