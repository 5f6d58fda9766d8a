"""The table that rates every method on the current keys."""

import math

from imgui_bundle import imgui

from viewer.motion import ratings
from viewer.motion.methods import Method, methods_for
from viewer.motion.ratings import Rating
from viewer.notation import number_text
from viewer.progress import Progress
from viewer.rotation.gimbal import Margin
from viewer.state.edits import drives
from viewer.state.work.background import Background
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed

_COLUMNS = (
    ("path", "The whole angle turned, in {unit}"),
    ("peak", "The highest angular speed, in {unit}/s"),
    ("∫|dω|²", "The integral of the squared angular acceleration, in rad²/s³. A jump in velocity makes it infinite"),
    ("jump", "The largest jump in angular velocity at a key, in {unit}/s"),
    ("lock", "The closest approach to lock, in {unit}"),
)
_NAME = 74.0


def _brief(value: float) -> str:
    if math.isfinite(value) and value >= 1e4:
        power = int(math.log10(value))
        return f"{value / 1000:.0f}k" if power < 6 else f"{value / 10**power:.0f}e{power}"
    return number_text.short(value, 0 if value >= 100 else 1 if value >= 10 else 2)


class RatingsTable:
    def __init__(self) -> None:
        self._ratings: Background[list[tuple[Method, Rating]]] = Background()

    def draw(self, ui: Ui) -> None:
        lab, palette, canvas = ui.lab, ui.palette, imgui.get_window_draw_list()
        track = lab.scene.track

        def rate_all(progress: Progress) -> list[tuple[Method, Rating]]:
            rated = []
            for method in methods_for(track.keys):
                progress(0)
                rated.append((method, ratings.rate_keys(track.keys, method, track.order, track.loop, progress)))
            return rated

        self._ratings.update((track.keys, track.order, track.loop), rate_all, may_start=not imgui.is_mouse_down(0))
        ui.busy |= not self._ratings.is_current
        if self._ratings.value is None:
            widgets.note(ui, "Working them out…")
            return
        unit, scale = ("rad", 1.0) if lab.preferences.radians else ("degrees", 180 / math.pi)
        width, left = (widgets.room() - _NAME) / len(_COLUMNS), imgui.get_cursor_screen_pos().x + _NAME
        with widgets.font(size=theme.SMALL - 0.5):
            for column, (head, tip) in enumerate(_COLUMNS, start=1):
                imgui.set_cursor_screen_pos(
                    (left + column * width - widgets.width_of(head), imgui.get_cursor_screen_pos().y)
                )
                widgets.text(head, palette.dim, wrap=-1)
                widgets.finish(ui, f"rating {head}", tip.format(unit=unit))
                imgui.same_line()
            imgui.new_line()
            for method, rating in self._ratings.value:
                name = f"rating of {method.name}"
                if widgets.row(
                    ui, name, method.name, method is lab.method, f"{method.title}. {method.explanation}", height=15
                ):
                    ui.do(drives.set_method, method.name)
                if imgui.is_item_clicked(1):
                    ui.do(drives.set_compare, None if lab.scene.compare == method.name else method.name)
                figures = (
                    rating.length * scale,
                    rating.peak_speed * scale,
                    rating.energy,
                    rating.velocity_jump * scale,
                )
                ink = palette.text if self._ratings.is_current else palette.line
                cells = [(_brief(figure), ink) for figure in figures]
                cells.append(
                    (_brief(rating.lock_distance * scale), palette.margin(Margin.at(rating.lock_distance), ink))
                )
                for column, (text, colour) in enumerate(cells, start=1):
                    canvas.add_text(
                        (left + column * width - widgets.width_of(text), ui.rects[name].y + 3), packed(colour), text
                    )
