"""The table that rates every interpolation method on the current keys."""

import math
from functools import partial

from imgui_bundle import imgui

from viewer.motion.analysis import ratings
from viewer.motion.analysis.ratings import Rating
from viewer.motion.methods import Method, methods_for
from viewer.notation import number_text
from viewer.progress import Progress
from viewer.rotation.gimbal import LockMargin
from viewer.scene.mesh import Colour
from viewer.scene.track import Track
from viewer.state.edits import drives
from viewer.state.work.background import BackgroundMemo
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed_colour

_COLUMN_TIPS = {
    "path": "The total angle turned, in {unit}",
    "peak": "The highest angular speed, in {unit}/s",
    "∫|dω|²": "The integral of the squared angular acceleration, in rad²/s³. It is infinite if the velocity jumps",
    "jump": "The largest jump in angular velocity at a key, in {unit}/s",
    "lock": "The smallest distance from gimbal lock, in {unit}",
}
_NAME_COLUMN_WIDTH = 74.0
_ROW_HEIGHT = 15


def _format_compact(value: float) -> str:
    """Format a number that is not negative in about four characters, as 1.23, 12.3, 1234, 12k or 1e6."""
    if math.isfinite(value) and value >= 10_000:
        exponent = int(math.log10(value))
        return f"{value / 1000:.0f}k" if exponent < 6 else f"{value / 10**exponent:.0f}e{exponent}"
    if value >= 100:
        return number_text.short(value, 0)
    return number_text.short(value, 1 if value >= 10 else 2)


def _rate_methods(track: Track, progress: Progress) -> list[tuple[Method, Rating]]:
    """Return each method that can play the track's keys, with its rating on them."""
    rated = []
    for method in methods_for(track.keys):
        progress(0)
        rated.append((method, ratings.rate_keys(track.keys, method, track.order, track.loop, progress)))
    return rated


def _draw_headings(ui: Ui, right_edges: list[float]) -> None:
    """Draw the column headings, each right-aligned to its edge in screen coordinates."""
    unit = "rad" if ui.lab.preferences.radians else "degrees"
    for right, (heading, tip) in zip(right_edges, _COLUMN_TIPS.items(), strict=True):
        imgui.set_cursor_screen_pos((right - widgets.text_width(heading), imgui.get_cursor_screen_pos().y))
        widgets.text(heading, ui.palette.dim, wrap=-1)
        widgets.register_item(ui, f"rating {heading}", tip.format(unit=unit))
        imgui.same_line()
    imgui.new_line()


def _draw_row(ui: Ui, method: Method, rating: Rating, right_edges: list[float], text_colour: Colour) -> None:
    """Draw one method and its figures. A click plays the method, and a right-click toggles it as the ghost."""
    lab = ui.lab
    name = f"rating of {method.name}"
    tip = f"{method.title}. {method.explanation}"
    if widgets.list_row(ui, name, method.name, method is lab.method, tip, height=_ROW_HEIGHT):
        ui.queue_edit(drives.set_method, method.name)
    if imgui.is_item_clicked(imgui.MouseButton_.right):
        ui.queue_edit(drives.set_ghost_method, None if lab.scene.ghost_method == method.name else method.name)

    units_per_radian = 1.0 if lab.preferences.radians else 180 / math.pi
    cells = (
        (rating.length * units_per_radian, text_colour),
        (rating.peak_speed * units_per_radian, text_colour),
        (rating.energy, text_colour),
        (rating.velocity_jump * units_per_radian, text_colour),
        (
            rating.lock_distance * units_per_radian,
            ui.palette.lock_warning_colour(LockMargin.from_distance(rating.lock_distance), text_colour),
        ),
    )
    top = ui.rects[name].y + 3
    for right, (value, colour) in zip(right_edges, cells, strict=True):
        text = _format_compact(value)
        imgui.get_window_draw_list().add_text((right - widgets.text_width(text), top), packed_colour(colour), text)


class RatingsTable:
    """A table of each method's path length, peak speed, smoothness and margin from lock on the selected track."""

    def __init__(self) -> None:
        self._ratings: BackgroundMemo[list[tuple[Method, Rating]]] = BackgroundMemo()

    def draw(self, ui: Ui) -> None:
        """Draw the table. The ratings are computed in the background, and old ones are dimmed meanwhile."""
        track = ui.lab.scene.track
        inputs = track.keys, track.order, track.loop
        self._ratings.update(inputs, partial(_rate_methods, track), may_start=not imgui.is_mouse_down(0))
        ui.needs_redraw |= not self._ratings.is_current
        if self._ratings.value is None:
            widgets.note(ui, "Rating the methods…")
            return
        left = imgui.get_cursor_screen_pos().x + _NAME_COLUMN_WIDTH
        column_width = (widgets.available_width() - _NAME_COLUMN_WIDTH) / len(_COLUMN_TIPS)
        right_edges = [left + (column + 1) * column_width for column in range(len(_COLUMN_TIPS))]
        text_colour = ui.palette.text if self._ratings.is_current else ui.palette.line
        with widgets.font(size=theme.SMALL_FONT_SIZE - 0.5):
            _draw_headings(ui, right_edges)
            for method, rating in self._ratings.value:
                _draw_row(ui, method, rating, right_edges, text_colour)
