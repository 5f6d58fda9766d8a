"""The bar that shows the current message or a progress bar. It has its own space, and never covers a 3D view."""

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.render.palette import mix
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab
from viewer.state.messages import Message, Tone
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import PADDING, ROW_HEIGHT, Icon, packed_colour

_MAX_LINES = 5
_MAX_CHARACTERS = 1500
_MAX_SCREEN_FRACTION = 0.45
_PROGRESS_HEIGHT = 72.0
_CARD_MARGIN = 5.0
_CARD_ROUNDING = 7
_CARD_TINT = 0.14
_FONT_SIZE = 14
_TEXT_VERTICAL_PADDING = 20
_ICONS_WIDTH = 82
"""The width taken by the icon at the left of the text and the Dismiss button at its right."""
_MIN_WRAP_WIDTH = 40
_CANCEL_BUTTON_WIDTH = 70


def _shortened_text(message: Message) -> str:
    """Return the message's text, cut to the number of lines and characters that the bar shows."""
    lines = widgets.encodable_text(message.text[:_MAX_CHARACTERS]).split("\n")
    if len(lines) > _MAX_LINES:
        lines = [*lines[: _MAX_LINES - 1], "See the Keys tab for the full list."]
    return "\n".join(lines)


def _wrap_width(bar_width: float) -> float:
    """Return the width at which the message's text wraps in a bar of this width."""
    return max(bar_width - _ICONS_WIDTH, _MIN_WRAP_WIDTH)


def required_height(ui: Ui, width: float) -> float:
    """Return the height that the bar needs at this width, or 0 if there is no message and no job."""
    if ui.render_request or ui.lab.job:
        return _PROGRESS_HEIGHT
    if not ui.lab.message:
        return 0.0
    with widgets.font(size=_FONT_SIZE):
        text_height = imgui.calc_text_size(_shortened_text(ui.lab.message), wrap_width=_wrap_width(width)).y
    height = text_height + _TEXT_VERTICAL_PADDING + 2 * _CARD_MARGIN
    return round(min(height, _MAX_SCREEN_FRACTION * imgui.get_io().display_size.y))


def _draw_card(ui: Ui, rect: Rect, colour: Colour) -> None:
    """Draw the bar's background: a rounded rectangle, tinted and outlined in `colour`."""
    draw_list = imgui.get_window_draw_list()
    top_left = rect.x + _CARD_MARGIN, rect.y + _CARD_MARGIN
    bottom_right = rect.right - _CARD_MARGIN, rect.bottom - _CARD_MARGIN
    fill = mix(ui.palette.panel, colour, _CARD_TINT)
    draw_list.push_clip_rect_full_screen()
    draw_list.add_rect_filled(top_left, bottom_right, packed_colour(fill), _CARD_ROUNDING)
    draw_list.add_rect(top_left, bottom_right, packed_colour(colour), _CARD_ROUNDING)
    draw_list.pop_clip_rect()


def _draw_message(ui: Ui, message: Message, rect: Rect) -> None:
    """Draw a message with its icon and a Dismiss button. Text that is too tall scrolls."""
    palette = ui.palette
    colour = {Tone.NOTICE: palette.dim, Tone.HINT: palette.violet, Tone.ERROR: palette.red}[message.tone]
    wrap_width = _wrap_width(rect.width)
    with widgets.region("message", rect):
        _draw_card(ui, rect, colour)
        icon = Icon.WARNING if message.tone is Tone.ERROR else Icon.INFO
        imgui.get_window_draw_list().add_text((rect.x + PADDING + 3, rect.y + 14), packed_colour(colour), icon)
        imgui.set_cursor_screen_pos((rect.x + 38, rect.y + 15))
        imgui.begin_child("text", (wrap_width + 10, max(rect.height - 25, 1)))
        with widgets.font(size=_FONT_SIZE):
            widgets.text(_shortened_text(message), wrap=wrap_width)
        imgui.end_child()
        widgets.register_item(ui, "message")
        imgui.set_cursor_screen_pos((rect.right - ROW_HEIGHT - 9, rect.y + 9.5))
        if widgets.button(ui, "dismiss", Icon.CLOSE, "Dismiss", width=ROW_HEIGHT, flat=True):
            ui.queue_edit(Lab.dismiss_message)


def _draw_progress(ui: Ui, title: str, fraction: float, rect: Rect) -> bool:
    """Draw a titled progress bar with a Cancel button, and return whether Cancel was clicked."""
    with widgets.region("progress", rect):
        _draw_card(ui, rect, ui.palette.accent)
        imgui.set_cursor_pos_y(13)
        widgets.text(widgets.elided_text(title, widgets.available_width()), wrap=widgets.NO_WRAP)
        bar_width = max(widgets.available_width() - _CANCEL_BUTTON_WIDTH - theme.GAP, 1)
        imgui.progress_bar(fraction, (bar_width, ROW_HEIGHT), f"{fraction:.0%}")
        imgui.same_line()
        tip = "Stop this work. The scene stays unchanged"
        return widgets.button(ui, "cancel job", "Cancel", tip, width=_CANCEL_BUTTON_WIDTH)


def draw(ui: Ui, rect: Rect) -> None:
    """Draw the progress of the running render or job, or else the current message, if there is one."""
    lab = ui.lab
    if ui.render_request:
        ui.needs_redraw = True
        is_cancelled = _draw_progress(ui, f"Rendering {ui.render_request.path.name}", ui.render_progress, rect)
        if is_cancelled:
            ui.render_request = None
    elif job := lab.job:
        is_cancelled = _draw_progress(ui, job.title, job.fraction_done, rect)
        if is_cancelled:
            lab.cancel_job()
    elif lab.message:
        _draw_message(ui, lab.message, rect)
