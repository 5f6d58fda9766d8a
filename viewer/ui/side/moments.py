"""A short, scrolling list of moments, each a click from its time."""

from collections.abc import Callable

from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.notation.number_text import short
from viewer.state.playing import transport
from viewer.ui.context import Ui
from viewer.ui.kit import widgets

_MOST_LISTED = 10_000


def draw(ui: Ui, name: str, times: Floats, describe: Callable[[int], tuple[str, str]] | None = None) -> None:
    """`describe` gives a row's label and its tip."""
    count = min(len(times), _MOST_LISTED)
    imgui.begin_child(name, (0, min(count, 3) * 21))
    for row in widgets.visible_rows(count):
        label, tip = describe(row) if describe else (f"at {short(times[row], 3)} s", "Go there")
        if widgets.row(ui, f"{name} {row + 1}", label, tip=tip, height=17):
            ui.do(transport.pause_at, float(times[row]))
    imgui.end_child()
