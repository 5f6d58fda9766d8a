"""The text and indicators drawn over a 3D view: its title, caption, formulas, lock meter and key status."""

import math

from imgui_bundle import imgui

from viewer.notation import number_text
from viewer.render.camera import Camera, Rect
from viewer.render.picture import Lamp, Picture
from viewer.rotation import gimbal
from viewer.rotation.gimbal import LockMargin
from viewer.scene.mesh import Colour
from viewer.state.edits import keyframes
from viewer.state.edits.keyframes import KeyStatus
from viewer.ui.context import Ui
from viewer.ui.kit import formula, theme, widgets
from viewer.ui.kit.theme import PADDING, Icon, packed_colour

Caption = list[tuple[str, Colour]]
"""The paragraphs under a view, each with its colour."""

HEADER_HEIGHT = 34.0
SUBTITLE_HEIGHT = 18.0
_LARGE_TITLE_FONT_SIZE = 20
_MIN_TITLE_WIDTH = 30
_CAPTION_FONT_SIZE = 14
_CAPTION_BOTTOM_MARGIN = 8
_CAPTION_PARAGRAPH_GAP = 4
_VERDICT_FONT_SIZE = 17
_VERDICT_LINE_HEIGHT = 21
_MAX_GAUGE_TEXT_WIDTH = 176
_MAX_GAUGE_TEXT_FRACTION = 0.65
_INDICATOR_HEIGHT = 24
_WIDEST_USUAL_BADGE_TEXT = "000° apart now"
"""A badge is at least as wide as this text, so that it keeps its size while its number changes."""
_LOCK_METER_WIDTH = 150
_MAX_LOCK_DISTANCE = math.pi / 2
_LOCK_METER_TIP = "The angle between the outer and inner axles: amber within 20° of gimbal lock, red within 5°"
_LAMP_WIDTH = 58
_LAMP_GAP = 4
_FORMULA_FONT_SIZE = 17
_MATRIX_FONT_SIZE = 13
_LESSON_MATRIX_FONT_SIZE = 20
_FORMULA_GAP = 2
_BOARD_FONT_SIZES = (26, 23, 20, 18, 16, 14, 12, 10)
_BOARD_GAP_PER_FONT_SIZE = 0.45


def _content_width(view: Rect) -> float:
    """Return the view's width without the padding at its two sides."""
    return view.width - 2 * PADDING


def caption_height(ui: Ui, caption: Caption, view: Rect) -> float:
    """Return the height of a caption's text when it is wrapped to the view, plus the margin under it."""
    wrap_width = max(_content_width(view), 1)
    with widgets.font(size=_CAPTION_FONT_SIZE * ui.view_text_scale):
        return _CAPTION_BOTTOM_MARGIN + sum(imgui.calc_text_size(text, wrap_width=wrap_width).y for text, _ in caption)


def draw_caption(ui: Ui, caption: Caption, view: Rect) -> float:
    """Draw a caption at the bottom of the view, and return the height that it takes."""
    draw_list = imgui.get_window_draw_list()
    font_size = _CAPTION_FONT_SIZE * ui.view_text_scale
    wrap_width = max(_content_width(view), 1)
    left = view.x + PADDING
    bottom = view.bottom - _CAPTION_BOTTOM_MARGIN
    with widgets.font(size=font_size):
        for text, colour in reversed(caption):
            size = imgui.calc_text_size(text, wrap_width=wrap_width)
            top = bottom - size.y
            background = packed_colour(ui.palette.viewport, 0.88)
            draw_list.add_rect_filled((left - 4, top - 2), (left + size.x + 4, bottom + 2), background)
            draw_list.add_text(ui.fonts.regular, font_size, (left, top), packed_colour(colour), text, wrap_width)
            bottom = top - _CAPTION_PARAGRAPH_GAP
    return view.bottom - bottom


def draw_gauge_and_verdict(ui: Ui, picture: Picture, view: Rect, top: float) -> float:
    """Draw the picture's bar gauge and its bold verdict line, from `top` down. Return the y at which they end."""
    draw_list = imgui.get_window_draw_list()
    left = view.x + PADDING
    width = _content_width(view)
    draw_list.add_rect_filled((view.x, top - 3), (view.right, top + 40), packed_colour(ui.palette.viewport, 0.85))
    if gauge := picture.gauge:
        bar_left = left + min(_MAX_GAUGE_TEXT_WIDTH, _MAX_GAUGE_TEXT_FRACTION * width)
        draw_list.add_text(ui.fonts.regular, _CAPTION_FONT_SIZE, (left, top), packed_colour(gauge.colour), gauge.text)
        for fraction, opacity in ((gauge.peak, 0.28), (gauge.value, 1.0)):
            bar_right = bar_left + max((left + width - bar_left) * fraction, 2)
            draw_list.add_rect_filled(
                (bar_left, top + 3), (bar_right, top + 12), packed_colour(gauge.colour, opacity), 2
            )
        top += _VERDICT_LINE_HEIGHT
    if picture.verdict:
        text, colour = picture.verdict
        with widgets.font(ui.fonts.bold, _VERDICT_FONT_SIZE):
            draw_list.add_text((left, top), packed_colour(colour), widgets.elided_text(text, width))
        top += _VERDICT_LINE_HEIGHT
    return top


def draw_border_badge(ui: Ui, text: str, border_x: float, top: float) -> Rect:
    """Draw text in a rounded badge, centred on the border between two views, and return its rectangle."""
    draw_list = imgui.get_window_draw_list()
    with widgets.font(ui.fonts.bold):
        text_width = widgets.text_width(text)
        width = max(text_width, widgets.text_width(_WIDEST_USUAL_BADGE_TEXT)) + 16
        rect = Rect(border_x - width / 2, top, width, _INDICATOR_HEIGHT)
        draw_list.add_rect_filled(*rect.corners, packed_colour(ui.palette.field), _INDICATOR_HEIGHT / 2)
        draw_list.add_text((border_x - text_width / 2, top + 4.5), packed_colour(ui.palette.text), text)
    return rect


def draw_lock_meter(ui: Ui, right: float, top: float, free_width: float, distance: float) -> float:
    """Draw the meter of the `distance` from gimbal lock, in radians, ending at x = `right`. Return its width.

    The meter shrinks to `free_width`, but is never narrower than its text.
    """
    palette = ui.palette
    lock_margin = LockMargin.from_distance(distance)
    text = f"{number_text.angle(distance, ui.lab.preferences.radians)} from lock"
    if lock_margin is LockMargin.LOCKED:
        text = f"{Icon.LOCK} {text}"
    text_width = widgets.text_width(text)
    width = max(min(free_width, _LOCK_METER_WIDTH), text_width)
    left = right - width
    imgui.set_cursor_screen_pos((left, top))
    imgui.dummy((width, _INDICATOR_HEIGHT))
    widgets.register_item(ui, "lock meter", _LOCK_METER_TIP)

    draw_list = imgui.get_window_draw_list()
    draw_list.add_text(
        (right - text_width, top), packed_colour(palette.lock_warning_colour(lock_margin, palette.dim)), text
    )
    zones = (
        (_MAX_LOCK_DISTANCE, palette.field),
        (gimbal.NEAR_LOCK_RADIANS, palette.amber),
        (gimbal.LOCKED_RADIANS, palette.red),
    )
    for zone_end, colour in zones:
        zone_right = left + width * zone_end / _MAX_LOCK_DISTANCE
        draw_list.add_rect_filled((left, top + 20), (zone_right, top + 24), packed_colour(colour))
    needle = left + width * distance / _MAX_LOCK_DISTANCE, top + 22
    draw_list.add_circle_filled(needle, 6, packed_colour(palette.viewport), 12)
    draw_list.add_circle_filled(needle, 4.5, packed_colour(palette.text), 12)
    return width


def draw_lamps(ui: Ui, lamps: list[Lamp], right: float, top: float) -> float:
    """Draw a row of warning lamps that ends at x = `right`, and return the row's width."""
    draw_list = imgui.get_window_draw_list()
    spacing = _LAMP_WIDTH + _LAMP_GAP
    for index, lamp in enumerate(lamps):
        left = right - (len(lamps) - index) * spacing + _LAMP_GAP
        imgui.set_cursor_screen_pos((left, top - 3))
        imgui.dummy((_LAMP_WIDTH, _INDICATOR_HEIGHT))
        rect = widgets.register_item(ui, f"lamp {lamp.text}", lamp.tooltip)
        fill = lamp.colour if lamp.is_lit else ui.palette.field
        text = f"{Icon.WARNING} {lamp.text}" if lamp.is_lit else lamp.text
        text_colour = ui.palette.viewport if lamp.is_lit else ui.palette.dim
        draw_list.add_rect_filled(*rect.corners, packed_colour(fill), theme.ROUNDING)
        draw_list.add_text(
            (rect.centre[0] - widgets.text_width(text) / 2, rect.y + 4), packed_colour(text_colour), text
        )
    return len(lamps) * spacing


def _footer_formula_size(ui: Ui, source: str) -> float:
    """Return the font size for a formula under a view. Matrices have sizes of their own, since they are tall."""
    if "\\mat" in source:
        return _LESSON_MATRIX_FONT_SIZE if ui.lesson else _MATRIX_FONT_SIZE
    return _FORMULA_FONT_SIZE * ui.view_text_scale


def draw_footer_formulas(ui: Ui, sources: list[str], view: Rect, bottom: float) -> float:
    """Draw formulas one above another, centred in the view and ending at y = `bottom`. Return their total height."""
    width = _content_width(view)
    top = bottom
    for source in reversed(sources):
        size = _footer_formula_size(ui, source)
        top -= formula.required_height(ui, source, size, width) + _FORMULA_GAP
        imgui.set_cursor_screen_pos((view.x + PADDING, top))
        formula.draw(ui, source, size, centred=True, max_width=width)
    return bottom - top


def draw_diagram_formulas(ui: Ui, picture: Picture, camera: Camera) -> None:
    """Draw the formulas that are part of a diagram, each centred on its point in the scene and scaled with the zoom."""
    for item in picture.diagram_formulas:
        size = max(round(item.height * camera.pixels_per_unit), 1)
        x, y = camera.project(item.position).tolist()
        width, axis_offset = formula.width_and_axis_offset(ui, item.source, size)
        imgui.set_cursor_screen_pos((x - width / 2, y - axis_offset))
        formula.draw(ui, item.source, size, item.colour, max_width=width + 1)


def draw_formula_board(ui: Ui, sources: list[str], view: Rect) -> None:
    """Fill a view with a centred column of formulas, in the largest font size at which they fit."""
    width = _content_width(view)
    free_height = view.height - HEADER_HEIGHT
    for size in _BOARD_FONT_SIZES:
        gap = _BOARD_GAP_PER_FONT_SIZE * size
        heights = [formula.required_height(ui, source, size, width) + gap for source in sources]
        if sum(heights) <= free_height:
            break
    top = view.y + HEADER_HEIGHT + max(free_height - sum(heights), 0) / 2
    for source, height in zip(sources, heights, strict=True):
        imgui.set_cursor_screen_pos((view.x + PADDING, top))
        formula.draw(ui, source, size, centred=True, max_width=width)
        top += height


def _key_status(ui: Ui) -> tuple[str, Colour, str]:
    """Return the (text, colour, tooltip) that says whether the pose is a key, interpolated, or not keyed."""
    lab, palette = ui.lab, ui.palette
    if lab.derived.is_motion_pending:
        return "Computing the curve…", palette.amber, "Until the curve is ready, the motion is only a rough preview"
    key_number = 1 if lab.editor.key_at_playhead is None else lab.editor.key_at_playhead + 1
    if lab.editor.edited_key is not None:
        tip = "Any change to the pose changes this key  [Esc stops editing]"
        return f"{Icon.KEY} Editing key {key_number}", palette.violet, tip
    match keyframes.key_status(lab):
        case KeyStatus.ON_KEY:
            tip = "This pose is a key. Click the key on the timeline to edit it"
            return f"{Icon.KEY} Key {key_number}", palette.text, tip
        case KeyStatus.BETWEEN:
            return (
                "Interpolated",
                palette.dim,
                "This pose is interpolated between the keys before and after the playhead",
            )
        case KeyStatus.NOT_KEYED:
            tip = "This pose will be lost when the playhead moves. Press K to keep it as a key"
            return "Not keyed: press K", palette.violet, tip


def draw_key_status(ui: Ui, right: float, top: float) -> float:
    """Draw text that says whether the pose is keyed, ending at x = `right`, and return its width."""
    text, colour, tip = _key_status(ui)
    width = widgets.text_width(text)
    imgui.set_cursor_screen_pos((right - width, top))
    widgets.text(text, colour, wrap=widgets.NO_WRAP)
    widgets.register_item(ui, "keyed", tip)
    return width


def draw_title(ui: Ui, picture: Picture, view: Rect, indicator_width: float) -> Rect:
    """Draw the view's title and subtitle, leaving `indicator_width` free at the right. Return the title's rectangle."""
    draw_list = imgui.get_window_draw_list()
    left = view.x + PADDING
    with widgets.font(size=theme.SMALL_FONT_SIZE):
        subtitle = widgets.elided_text(picture.subtitle, _content_width(view))
        draw_list.add_text((left, view.y + HEADER_HEIGHT + 3), packed_colour(ui.palette.dim), subtitle)
    free_width = _content_width(view) - indicator_width - theme.GAP
    with widgets.font(ui.fonts.bold, _LARGE_TITLE_FONT_SIZE if picture.subtitle else 0):
        title = widgets.elided_text(picture.title, free_width) if free_width > _MIN_TITLE_WIDTH else ""
        draw_list.add_text((left, view.y + 10), packed_colour(ui.palette.text), title)
        return Rect(view.x, view.y, PADDING + widgets.text_width(title), HEADER_HEIGHT - 6)
