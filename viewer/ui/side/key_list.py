"""The editable table of keys in the Keys tab."""

import math

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats, Ints
from viewer.notation import number_text
from viewer.state.edits import key_table, keyframes
from viewer.state.edits.key_table import Representation
from viewer.state.lab import Lab
from viewer.state.work.memo import Memo
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.kit.theme import ROW_HEIGHT

_REPRESENTATION_CHOICES = {
    Representation.ANGLES: ("Angles", "Each key's Euler angles, in the scene's Euler order"),
    Representation.QUATERNION: ("w x y z", "Each key's quaternion, with its own sign"),
    Representation.AXIS_ANGLE: ("Axis, angle", "Each key's axis and angle"),
}
_MAX_VISIBLE_ROWS = 7
_PAGE_ROWS = 100_000
"""How many keys are listed at once. ImGui's float32 scroll position cannot tell rows apart far down a longer list."""
_CELL_GAP = 2
_ROW_PITCH = ROW_HEIGHT + _CELL_GAP
_MIN_CELL_WIDTH = 10
_INDEX_PADDING = 14
_SCROLLBAR_WIDTH = 12
_LAYOUT_FRAMES = 2
"""For how many frames a new list is asked to scroll. It cannot do so until it has been laid out once."""


def _focused_row(lab: Lab) -> int:
    """Return the row to keep in view: the first selected key's, or else the first at or after the playhead.

    With the playhead past the last key, this is one past the last row.
    """
    if len(lab.selection):
        return int(lab.selection[0])
    return int(np.searchsorted(lab.scene.keys.times, lab.playback.time))


def _is_selected(lab: Lab, row: int) -> bool:
    """Return whether the key in this row is selected. The selection is sorted and may be huge, so it is bisected."""
    index = int(np.searchsorted(lab.selection, row))
    return index < len(lab.selection) and bool(lab.selection[index] == row)


def _draw_headings(ui: Ui, headings: list[str], index_width: float, cell_width: float) -> None:
    """Draw the table's column headings, each in the colour of its component or ring."""
    scene = ui.lab.scene
    colours = {**dict(zip("wxyz", ui.palette.component_colours, strict=True)), "θ": ui.palette.violet}
    colours |= dict(zip(scene.convention.angle_names(scene.order), ui.palette.angle_colours(scene.order), strict=True))
    for column, heading in enumerate(headings):
        imgui.set_cursor_pos_x(theme.PADDING + index_width + 6 + column * (cell_width + _CELL_GAP))
        widgets.text(heading, colours.get(heading, ui.palette.dim), wrap=-1)
        imgui.same_line()
    imgui.new_line()


def _draw_value_cell(ui: Ui, name: str, value: float, width: float, is_angle: bool) -> float | None:
    """Draw the field for one number of a key, and return a newly typed value or None. Angles are in radians."""
    tip = "Type a new value for this key"
    if not is_angle:
        return fields.number_field(ui, name, number_text.short(value, 3), tip, width)
    if ui.lab.preferences.radians:
        text = number_text.short(value, 3)
    else:
        text = number_text.short(math.degrees(value), 1) + "°"
    return fields.angle_field(ui, name, value, tip, width, text)


class KeyList:
    """A scrolling table with one editable row for each key of the selected track."""

    def __init__(self) -> None:
        self._representation = Representation.ANGLES
        self._values: Memo[Floats] = Memo()
        self._last_selection: Ints | None = None
        self._page_start = 0
        self._frames_on_page = 0

    def _draw_row(self, ui: Ui, row: int, values: list[float], index_width: float, cell_width: float) -> None:
        """Draw one key: a numbered button that selects it, then fields for its time and its values."""
        lab = ui.lab
        imgui.push_id(row)
        tip = "Select this key and move the playhead to it. Hold Ctrl or Shift to select several"
        is_selected = _is_selected(lab, row)
        if widgets.button(ui, f"row {row + 1}", str(row + 1), tip, on=is_selected, width=index_width, flat=True):
            ui.queue_edit(keyframes.click_key, row, toggle=imgui.get_io().key_ctrl, extend=imgui.get_io().key_shift)

        imgui.same_line(0, _CELL_GAP)
        time_text = number_text.short(lab.scene.keys.times[row], 3)
        typed_time = fields.number_field(ui, f"time {row + 1}", time_text, "The key's time in seconds", cell_width)
        if typed_time is not None:
            ui.queue_edit(keyframes.set_key_time, row, typed_time)

        for column, value in enumerate(values):
            imgui.same_line(0, _CELL_GAP)
            is_angle = key_table.is_angle(self._representation, column)
            typed = _draw_value_cell(ui, f"cell {row + 1} {column + 1}", value, cell_width, is_angle)
            if typed is not None:
                ui.queue_edit(key_table.set_value, row, self._representation, column, typed)
        imgui.pop_id()

    def _scroll_to_focus(self, lab: Lab, page_start: int) -> None:
        """Scroll the focused row into view, if the list or its page has just appeared or the selection has changed."""
        if imgui.is_window_appearing() or page_start != self._page_start:
            self._frames_on_page = 0
        else:
            self._frames_on_page += 1
        is_new_page = self._frames_on_page < _LAYOUT_FRAMES
        is_new_selection = self._last_selection is not lab.selection and len(lab.selection) > 0
        self._page_start = page_start
        self._last_selection = lab.selection

        row_top = (_focused_row(lab) - page_start) * _ROW_PITCH
        is_in_view = 0 <= row_top - imgui.get_scroll_y() < imgui.get_window_height() - ROW_HEIGHT
        if (is_new_page or is_new_selection) and not is_in_view:
            imgui.set_scroll_y(row_top)

    def _draw_page(self, ui: Ui, values: Floats, rows: range, index_width: float, cell_width: float) -> None:
        """Draw the scrolling list of the keys in `rows`. `values` has a row of numbers for every key of the track."""
        imgui.push_style_var(imgui.StyleVar_.frame_padding, (4, (ROW_HEIGHT - theme.SMALL_FONT_SIZE) / 2))
        imgui.push_style_var(imgui.StyleVar_.item_spacing, (_CELL_GAP, _CELL_GAP))
        imgui.begin_child("rows", (0, min(len(rows), _MAX_VISIBLE_ROWS) * _ROW_PITCH))
        self._scroll_to_focus(ui.lab, rows.start)
        for index in widgets.visible_rows(len(rows)):
            row = rows[index]
            self._draw_row(ui, row, values[row].tolist(), index_width, cell_width)
        imgui.end_child()
        imgui.pop_style_var(2)

    def draw(self, ui: Ui) -> None:
        """Draw the switch between representations, the headings and the rows. The track must have a key.

        Of a very long track, only the `_PAGE_ROWS` keys around the selection or the playhead are listed.
        """
        scene = ui.lab.scene
        key_count = len(scene.keys)
        page_start = min(_focused_row(ui.lab), key_count - 1) // _PAGE_ROWS * _PAGE_ROWS
        rows = range(page_start, min(page_start + _PAGE_ROWS, key_count))
        with widgets.font(size=theme.SMALL_FONT_SIZE):
            if picked := widgets.segmented_buttons(
                ui, "keys as", _REPRESENTATION_CHOICES, self._representation, fill=True
            ):
                self._representation = picked
            inputs = scene.keys, scene.order, scene.convention, self._representation
            values = self._values.get(inputs, lambda: key_table.values(scene, self._representation))
            headings = ["t", *key_table.headings(scene, self._representation)]

            index_width = widgets.text_width(str(key_count)) + _INDEX_PADDING
            scrollbar_width = _SCROLLBAR_WIDTH if key_count > _MAX_VISIBLE_ROWS else 0
            cell_width = (widgets.available_width() - index_width - scrollbar_width) / len(headings) - _CELL_GAP
            _draw_headings(ui, headings, index_width, cell_width)
            self._draw_page(ui, values, rows, index_width, max(cell_width, _MIN_CELL_WIDTH))
        if len(rows) < key_count:
            widgets.note(ui, f"Only the {len(rows):,} keys near the playhead are listed.")
