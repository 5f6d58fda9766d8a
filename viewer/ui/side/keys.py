"""The keys as a table, their routes, and how the methods compare on them."""

import math

import numpy as np
from imgui_bundle import imgui

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.notation import number_text
from viewer.notices import counted
from viewer.scene.view import RATE_RANGE
from viewer.state.edits import key_table, keying
from viewer.state.edits.key_table import Representation
from viewer.state.lab import Lab
from viewer.state.messages import for_window
from viewer.state.work.memo import Memo
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.kit.theme import ROW
from viewer.ui.side.ratings import RatingsTable
from viewer.ui.timeline import shape_controls

_SHOWN_AS = {
    Representation.ANGLES: ("Angles", "Each key's Euler angles, in the scene's order"),
    Representation.QUATERNION: ("w x y z", "Each key's quaternion, with its own sign"),
    Representation.AXIS_ANGLE: ("Axis, angle", "Each key's axis and angle"),
}
_MOST_ROWS_SHOWN = 7
_PAGE = 100_000
"""ImGui keeps scroll positions in float32, which cannot tell rows apart far down a longer list."""


def _route(ui: Ui) -> None:
    lab = ui.lab
    keys, rows = lab.scene.keys, lab.selection
    segment = int(rows[0]) if len(rows) else int(np.searchsorted(keys.times, lab.playback.time + 1e-9)) - 1
    segment = min(max(segment, 0), len(keys) - 2)
    turns, follows = int(keys.turns[segment]), bool(keys.follows[segment])
    if not widgets.section(
        ui,
        f"From key {segment + 1} to key {segment + 2}",
        "The route of the selected key's segment, or of the one under the playhead",
        key="route",
    ):
        return
    routes_offered = {
        "short": ("Short way", "The smaller of the two turns between these poses"),
        "long": ("Long way", "The other way round the same axis"),
        "typed": ("As typed", "Follow the keys' Euler angles, whole turns and all"),
    }
    current = "typed" if follows else {0: "short", -1: "long"}.get(turns)
    if picked := widgets.segmented(ui, "route", routes_offered, current, fill=True):
        ui.do(keying.set_route, segment, -1 if picked == "long" else 0, picked == "typed")
    tip = "Whole turns added about the segment's own axis. Negative ones go the other way, so −1 is the long way"
    most = limits.TURNS.most
    if (typed := fields.labelled(ui, "turns", "Extra full turns", str(turns), tip, (-most, most))) is not None:
        ui.do(keying.set_route, segment, round(typed))
    if lab.euler_drive and (turns or follows):
        widgets.note(ui, "Euler methods always follow angles that were typed, so type ±360° into those.")


class KeysTab:
    def __init__(self) -> None:
        self._shown_as = Representation.ANGLES
        self._values: Memo[Floats] = Memo()
        self._ratings = RatingsTable()
        self._followed: Ints | None = None
        self._first = self._frames_shown = 0

    def _row(self, ui: Ui, row: int, values: list[float], width: float, gutter: float) -> None:
        lab, shown_as = ui.lab, self._shown_as
        imgui.push_id(row)
        place = int(np.searchsorted(lab.selection, row))
        selected = place < len(lab.selection) and lab.selection[place] == row
        tip = "Select this key and go to it. Ctrl or Shift selects several"
        if widgets.button(ui, f"row {row + 1}", str(row + 1), tip, bool(selected), gutter, flat=True):
            ui.do(keying.pick, row, toggle=imgui.get_io().key_ctrl, extend=imgui.get_io().key_shift)
        imgui.same_line(0, 2)
        shown = number_text.short(lab.scene.keys.times[row], 3)
        if (time := fields.number(ui, f"time {row + 1}", shown, "The key's time in seconds", width)) is not None:
            ui.do(keying.set_time, row, time)
        for column, value in enumerate(values):
            imgui.same_line(0, 2)
            name, tip = f"cell {row + 1} {column + 1}", "Type to change this key"
            if key_table.is_angle(shown_as, column):
                radians = lab.preferences.radians
                shown = number_text.short(value, 3) if radians else number_text.short(math.degrees(value), 1) + "°"
                typed = fields.angle(ui, name, value, tip, width, shown)
            else:
                typed = fields.number(ui, name, number_text.short(value, 3), tip, width)
            if typed is not None:
                ui.do(key_table.set_value, row, shown_as, column, typed)
        imgui.pop_id()

    def _table(self, ui: Ui) -> None:
        lab, scene = ui.lab, ui.lab.scene
        with widgets.font(size=theme.SMALL):
            self._shown_as = widgets.segmented(ui, "keys as", _SHOWN_AS, self._shown_as, fill=True) or self._shown_as
            inputs = scene.keys, scene.order, scene.convention, self._shown_as
            values = self._values.get(inputs, lambda: key_table.values(scene, self._shown_as))
            heads = ["t", *key_table.headings(scene, self._shown_as)]
            gutter = widgets.width_of(str(len(values))) + 14
            width = (widgets.room() - gutter - 12 * (len(values) > _MOST_ROWS_SHOWN)) / len(heads) - 2
            colours = {**dict(zip("wxyz", ui.palette.components, strict=True)), "θ": ui.palette.violet}
            colours |= dict(zip(scene.convention.angle_names(scene.order), ui.palette.angles(scene.order), strict=True))
            for column, head in enumerate(heads):
                imgui.set_cursor_pos_x(theme.PADDING + gutter + 6 + column * (width + 2))
                widgets.text(head, colours.get(head, ui.palette.dim), wrap=-1)
                imgui.same_line()
            imgui.new_line()

            focus = (
                int(lab.selection[0])
                if len(lab.selection)
                else int(np.searchsorted(scene.keys.times, lab.playback.time))
            )
            first = min(focus, len(values) - 1) // _PAGE * _PAGE
            count = min(len(values) - first, _PAGE)
            imgui.push_style_var(imgui.StyleVar_.frame_padding, (4, (ROW - theme.SMALL) / 2))
            imgui.push_style_var(imgui.StyleVar_.item_spacing, (2, 2))
            imgui.begin_child("rows", (0, min(count, _MOST_ROWS_SHOWN) * (ROW + 2)))
            top = (focus - first) * (ROW + 2)
            # A list that has just appeared cannot scroll until it has been laid out once.
            self._frames_shown = 0 if imgui.is_window_appearing() or first != self._first else self._frames_shown + 1
            has_moved = self._frames_shown < 2 or (self._followed is not lab.selection and len(lab.selection))
            if has_moved and not 0 <= top - imgui.get_scroll_y() < imgui.get_window_height() - ROW:
                imgui.set_scroll_y(top)
            self._first = first
            self._followed = lab.selection
            for row in widgets.visible_rows(count):
                self._row(ui, first + row, values[first + row].tolist(), max(width, 10), gutter)
            imgui.end_child()
            imgui.pop_style_var(2)
        if count < len(values):
            widgets.note(ui, f"Listing the {count:,} keys round the playhead.")

    def draw(self, ui: Ui) -> None:
        lab = ui.lab
        keys, source = lab.scene.keys, lab.document.source
        if widgets.section(ui, counted(len(keys), "key"), "Every key, ready to be typed over", key="keys"):
            if len(keys):
                self._table(ui)
            else:
                widgets.note(ui, "Pose the model and press K to make the first one.")
            dispatch.button(ui, "retime", "Even speed", width=(half := (widgets.room() - theme.GAP) / 2))
            imgui.same_line()
            dispatch.button(ui, "reduce", "Reduce…", width=half)
            shown, tip = (
                number_text.short(lab.view.frame_rate, 3),
                "The frames that keys snap to and that the arrow keys step by",
            )
            if rate := fields.labelled(ui, "frame rate", "Frames a second", shown, tip, RATE_RANGE):
                ui.do(Lab.look, frame_rate=rate)
        if len(keys) > 1:
            _route(ui)
            if widgets.section(ui, "Easing and handles", "Of the selected keys", False):
                shape_controls.draw(ui)
            if widgets.section(
                ui, "The methods on these keys", "Click a row to play that method, or right-click to compare with it"
            ):
                self._ratings.draw(ui)
        notices = source.notices if source and source.track.name == lab.scene.track.name else lab.scene.track.notices
        if notices and widgets.section(ui, "How the file was read", "What was assumed or left out"):
            for notice in notices:
                widgets.note(ui, for_window(notice))
            if source and source.is_table:
                dispatch.button(ui, "reread", width=widgets.room())
