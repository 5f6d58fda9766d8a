"""The message or the progress bar. It has a strip of its own, and never lies over a view."""

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.render.palette import mix
from viewer.scene.mesh import Colour
from viewer.state.lab import Lab
from viewer.state.messages import Message, Tone
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import PADDING, ROW, Icon, packed

_MOST_LINES = 5
_PROGRESS_HEIGHT = 72.0
_INSET = 5.0
_SIZE = 14


def _text(message: Message) -> str:
    lines = widgets.printable(message.text[:1500]).split("\n")
    return "\n".join(
        lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "The Keys tab lists the rest."]
    )


def _wrap(width: float) -> float:
    return max(width - 82, 40)


def height(ui: Ui, width: float) -> float:
    """What the strip needs at this width; nothing if there is nothing to say."""
    if ui.shot or ui.lab.job:
        return _PROGRESS_HEIGHT
    if not ui.lab.message:
        return 0.0
    with widgets.font(size=_SIZE):
        needed = imgui.calc_text_size(_text(ui.lab.message), wrap_width=_wrap(width)).y + 20 + 2 * _INSET
    return round(min(needed, 0.45 * imgui.get_io().display_size.y))


def _card(ui: Ui, rect: Rect, colour: Colour) -> None:
    canvas, corners = (
        imgui.get_window_draw_list(),
        ((rect.x + _INSET, rect.y + _INSET), (rect.right - _INSET, rect.bottom - _INSET)),
    )
    canvas.push_clip_rect_full_screen()
    canvas.add_rect_filled(*corners, packed(mix(ui.palette.panel, colour, 0.14)), 7)
    canvas.add_rect(*corners, packed(colour), 7)
    canvas.pop_clip_rect()


def _message(ui: Ui, message: Message, rect: Rect) -> None:
    palette = ui.palette
    colour = {Tone.NOTICE: palette.dim, Tone.HINT: palette.violet, Tone.ERROR: palette.red}[message.tone]
    with widgets.region("message", rect):
        _card(ui, rect, colour)
        icon = Icon.WARNING if message.tone is Tone.ERROR else Icon.INFO
        imgui.get_window_draw_list().add_text((rect.x + PADDING + 3, rect.y + 14), packed(colour), icon)
        imgui.set_cursor_screen_pos((rect.x + 38, rect.y + 15))
        imgui.begin_child("text", (_wrap(rect.width) + 10, max(rect.height - 25, 1)))
        with widgets.font(size=_SIZE):
            widgets.text(_text(message), wrap=_wrap(rect.width))
        imgui.end_child()
        widgets.finish(ui, "message")
        imgui.set_cursor_screen_pos((rect.right - ROW - 9, rect.y + 9.5))
        if widgets.button(ui, "dismiss", Icon.CLOSE, "Dismiss", width=ROW, flat=True):
            ui.do(Lab.say)


def _progress(ui: Ui, title: str, fraction: float, rect: Rect) -> bool:
    """Whether Cancel was clicked."""
    with widgets.region("progress", rect):
        _card(ui, rect, ui.palette.accent)
        imgui.set_cursor_pos_y(13)
        widgets.text(widgets.elided(title, widgets.room()), wrap=-1)
        imgui.progress_bar(fraction, (max(widgets.room() - 70 - theme.GAP, 1), ROW), f"{fraction:.0%}")
        imgui.same_line()
        return widgets.button(ui, "cancel job", "Cancel", "Stop, and leave everything as it was", width=70)


def draw(ui: Ui, rect: Rect) -> None:
    lab = ui.lab
    if ui.shot:
        ui.busy = True
        if _progress(ui, f"Drawing {ui.shot.path.name}", ui.shot_progress, rect):
            ui.shot = None
    elif job := lab.job:
        if _progress(ui, job.title, job.fraction, rect):
            lab.jobs.pop(0).cancel()
    elif lab.message:
        _message(ui, lab.message, rect)
