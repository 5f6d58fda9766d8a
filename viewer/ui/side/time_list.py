"""A short scrolling list of times, in which a click moves the playhead."""

from collections.abc import Callable

from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.state.playing import transport
from viewer.ui.context import Ui
from viewer.ui.kit import widgets

_MAX_ROWS = 10_000
_MAX_VISIBLE_ROWS = 3
_ROW_HEIGHT = 17
_ROW_PITCH = 21


def draw(ui: Ui, name: str, times: Floats, describe_row: Callable[[int], tuple[str, str]]) -> None:
    """Draw a scrolling list of the first `_MAX_ROWS` times, in seconds. A click on a row pauses playback there.

    `describe_row` returns the label and tooltip for a row's index. It is called only for the rows in view.
    """
    row_count = min(len(times), _MAX_ROWS)
    imgui.begin_child(name, (0, min(row_count, _MAX_VISIBLE_ROWS) * _ROW_PITCH))
    for row in widgets.visible_rows(row_count):
        label, tip = describe_row(row)
        if widgets.list_row(ui, f"{name} {row + 1}", label, tip=tip, height=_ROW_HEIGHT):
            ui.queue_edit(transport.pause_at, float(times[row]))
    imgui.end_child()
