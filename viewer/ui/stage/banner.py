"""The message or the progress bar that lies over the top of the views."""

from imgui_bundle import imgui

from viewer.render.camera import Rect
from viewer.state.lab import Lab
from viewer.state.messages import Message, Tone
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import PADDING, ROW, Icon, packed
from viewer.ui.stage import overlay

_MOST_LINES = 5


def _card(ui: Ui, rect: Rect, colour: tuple[float, float, float]) -> None:
    canvas = imgui.get_window_draw_list()
    canvas.push_clip_rect_full_screen()
    canvas.add_rect_filled((rect.x, rect.y), (rect.right, rect.bottom), packed(ui.palette.panel, 0.96), 7)
    canvas.add_rect((rect.x, rect.y), (rect.right, rect.bottom), packed(colour), 7)
    canvas.pop_clip_rect()


def _message(ui: Ui, message: Message, area: Rect) -> None:
    palette, lines = ui.palette, widgets.printable(message.text[:1500]).split("\n")
    text = "\n".join(
        lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "The Keys tab lists the rest."]
    )
    colour = {Tone.NOTICE: palette.dim, Tone.HINT: palette.violet, Tone.ERROR: palette.red}[message.tone]
    wrap = max(min(area.width - 2 * PADDING, 720) - 76, 40)
    with widgets.font(size=14):
        size = imgui.calc_text_size(text, wrap_width=wrap)
    rect = Rect(area.centre[0] - size.x / 2 - 38, area.y + overlay.HEADER + 6, size.x + 76, size.y + 20)
    with widgets.region("message", rect, front=True):
        _card(ui, rect, colour)
        canvas = imgui.get_window_draw_list()
        canvas.add_text(
            (rect.x + PADDING, rect.y + 9), packed(colour), Icon.WARNING if message.tone is Tone.ERROR else Icon.INFO
        )
        canvas.add_text(ui.fonts.regular, 14, (rect.x + 36, rect.y + 10), packed(palette.text), text, wrap)
        imgui.set_cursor_screen_pos((rect.right - ROW - 10, rect.y + 4.5))
        if widgets.button(ui, "dismiss", Icon.CLOSE, "Dismiss", flat=True):
            ui.do(Lab.say)


def progress(ui: Ui, title: str, fraction: float, area: Rect) -> bool:
    """Whether Cancel was clicked."""
    width = min(area.width - 2 * PADDING, 380)
    rect = Rect(area.centre[0] - width / 2, area.y + overlay.HEADER + 6, width, 66)
    with widgets.region("progress", rect, front=True):
        _card(ui, rect, ui.palette.accent)
        widgets.text(widgets.elided(title, widgets.room()), wrap=-1)
        imgui.progress_bar(fraction, (max(widgets.room() - 70 - theme.GAP, 1), ROW), f"{fraction:.0%}")
        imgui.same_line()
        return widgets.button(ui, "cancel job", "Cancel", "Stop, and leave everything as it was", width=70)


def draw(ui: Ui, area: Rect) -> None:
    lab = ui.lab
    if ui.shot:
        ui.busy = True
        if progress(ui, f"Drawing {ui.shot.path.name}", ui.shot_progress, area):
            ui.shot = None
    elif job := lab.job:
        if progress(ui, job.title, job.fraction, area):
            lab.jobs.pop(0).cancel()
    elif lab.message:
        _message(ui, lab.message, area)
