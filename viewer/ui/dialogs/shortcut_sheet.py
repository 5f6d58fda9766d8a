"""The dialog that lists every keyboard shortcut, and what the mouse does."""

from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import theme, widgets

_MOUSE_ROWS = [
    ("Orbit", "Drag the background"),
    ("Zoom", "Scroll"),
    ("Turn a ring or the model", "Drag it"),
    ("Snap to 15°", "Ctrl+drag"),
    ("Drag without snapping", "Shift+drag"),
    ("Add keys to the selection", "Ctrl+click"),
    ("Select a range of keys", "Drag across them"),
    ("Change a key's value", "Drag its square"),
    ("Break a handle", "Alt+drag"),
    ("Pan the timeline", "Right-drag"),
]
_COLUMN_COUNT = 3
_HEADING_LINES = 2
"""About how many rows tall a group's heading is."""
_CELL_PADDING = (12, 0)
_LABEL_GAP = 6


def _draw_group(ui: Ui, title: str, rows: list[tuple[str, str]]) -> None:
    """Draw a heading, and under it each (label, shortcut) row with the shortcut at the right."""
    widgets.heading(ui, title)
    widgets.register_item(ui, f"shortcuts {title}")
    with widgets.font(size=theme.SMALL_FONT_SIZE):
        for label, shortcut in rows:
            left = imgui.get_cursor_pos_x()
            shortcut_left = left + widgets.available_width() - widgets.text_width(shortcut)
            widgets.text(widgets.elided_text(label, shortcut_left - left - _LABEL_GAP), wrap=-1)
            imgui.same_line()
            imgui.set_cursor_pos_x(shortcut_left)
            widgets.text(shortcut, ui.palette.dim, wrap=-1)


@dataclass(frozen=True)
class ShortcutSheet:
    """A dialog that lists the shortcuts in groups, followed by the mouse's gestures."""

    groups: dict[str, list[tuple[str, str]]]
    """The (label, shortcut) rows under each heading."""
    title: str = "Shortcuts"
    width: float = 900

    def draw(self, ui: Ui) -> None:
        """Draw the groups in columns of about equal height. No group is split between columns."""
        groups = {**self.groups, "Mouse": _MOUSE_ROWS}
        lines_per_column = sum(len(rows) + _HEADING_LINES for rows in groups.values()) / _COLUMN_COUNT
        imgui.push_style_var(imgui.StyleVar_.cell_padding, _CELL_PADDING)
        if imgui.begin_table("sheet", _COLUMN_COUNT, imgui.TableFlags_.sizing_stretch_same):
            imgui.table_next_column()
            lines_used = 0
            for title, rows in groups.items():
                mostly_overflows = lines_used + len(rows) / 2 >= lines_per_column
                if mostly_overflows and imgui.table_get_column_index() < _COLUMN_COUNT - 1:
                    imgui.table_next_column()
                    lines_used = 0
                lines_used += len(rows) + _HEADING_LINES
                _draw_group(ui, title, rows)
            imgui.end_table()
        imgui.pop_style_var()
        frame.draw_buttons(ui, [], cancel_label="Close")
