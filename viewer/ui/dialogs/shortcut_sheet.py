"""Every shortcut, and what the mouse does."""

from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import theme, widgets

_MOUSE = [
    ("Orbit", "Drag the stage"),
    ("Zoom", "Scroll"),
    ("Turn a ring or the model", "Drag it"),
    ("Snap to 15°", "Ctrl+drag"),
    ("Drag without snapping", "Shift+drag"),
    ("Add keys to the selection", "Ctrl+click"),
    ("Select a run of keys", "Drag beside them"),
    ("Change a key's value", "Drag its square"),
    ("Break a handle", "Alt+drag"),
    ("Pan the timeline", "Right-drag"),
]


@dataclass(frozen=True)
class ShortcutSheet:
    groups: dict[str, list[tuple[str, str]]]
    title: str = "Shortcuts"
    width: float = 900

    def draw(self, ui: Ui) -> None:
        groups = {**self.groups, "Mouse": _MOUSE}
        per_column = sum(len(rows) + 2 for rows in groups.values()) / 3
        imgui.push_style_var(imgui.StyleVar_.cell_padding, (12, 0))
        if imgui.begin_table("sheet", 3, imgui.TableFlags_.sizing_stretch_same):
            filled = per_column
            for title, rows in groups.items():
                if filled + len(rows) / 2 >= per_column and imgui.table_get_column_index() < 2:
                    imgui.table_next_column()
                    filled = 0
                filled += len(rows) + 2
                widgets.heading(ui, title)
                widgets.finish(ui, f"shortcuts {title}")
                with widgets.font(size=theme.SMALL):
                    for label, keys in rows:
                        edge = imgui.get_cursor_pos_x() + widgets.room() - widgets.width_of(keys)
                        widgets.text(widgets.elided(label, edge - imgui.get_cursor_pos_x() - 6), wrap=-1)
                        imgui.same_line()
                        imgui.set_cursor_pos_x(edge)
                        widgets.text(keys, ui.palette.dim, wrap=-1)
            imgui.end_table()
        imgui.pop_style_var()
        frame.buttons(ui, [], "Close")
