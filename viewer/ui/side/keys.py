"""The Keys tab: the keys as a table, the route between them, and how the methods compare on them."""

import numpy as np
from imgui_bundle import imgui

from viewer import limits
from viewer.notation import number_text
from viewer.notices import counted
from viewer.scene.view import RATE_RANGE
from viewer.state.edits import keyframes
from viewer.state.lab import Lab
from viewer.state.messages import for_window
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.side.key_list import KeyList
from viewer.ui.side.ratings import RatingsTable
from viewer.ui.timeline import shape_controls

_ROUTE_CHOICES = {
    "short": ("Short way", "The smaller of the two turns between these poses"),
    "long": ("Long way", "The other way round the same axis"),
    "typed": ("As typed", "Follow the keys' Euler angles, including any full turns"),
}
_LONG_WAY_TURNS = -1
_ROUTE_BY_EXTRA_TURNS = {0: "short", _LONG_WAY_TURNS: "long"}
_TIME_TOLERANCE_SECONDS = 1e-9


def _current_span(lab: Lab) -> int:
    """Return the index of the span that starts at the first selected key, or else the one under the playhead."""
    keys = lab.scene.keys
    if len(lab.selection):
        first_key = int(lab.selection[0])
    else:
        first_key = int(np.searchsorted(keys.times, lab.playback.time + _TIME_TOLERANCE_SECONDS)) - 1
    return min(max(first_key, 0), len(keys) - 2)


def _draw_route_section(ui: Ui) -> None:
    """Draw the controls for which way round the current span turns, and how many extra full turns it makes."""
    lab = ui.lab
    span = _current_span(lab)
    title = f"From key {span + 1} to key {span + 2}"
    tip = "The route of the span after the selected key, or of the span under the playhead"
    if not widgets.section(ui, title, tip, key="route"):
        return
    turns = int(lab.scene.keys.turns[span])
    follows_angles = bool(lab.scene.keys.follows_angles[span])
    route = "typed" if follows_angles else _ROUTE_BY_EXTRA_TURNS.get(turns)
    if picked := widgets.segmented_buttons(ui, "route", _ROUTE_CHOICES, route, fill=True):
        new_turns = _LONG_WAY_TURNS if picked == "long" else 0
        ui.queue_edit(keyframes.set_route, span, new_turns, picked == "typed")

    tip = "Full turns added about the span's own axis. Negative turns go the other way, so −1 is the long way"
    max_turns = limits.TURNS.maximum
    typed = fields.labelled_number_field(ui, "turns", "Extra full turns", str(turns), tip, (-max_turns, max_turns))
    if typed is not None:
        ui.queue_edit(keyframes.set_route, span, round(typed))
    if lab.method.is_euler and (turns != 0 or follows_angles):
        widgets.note(ui, "Euler methods always follow typed angles. For a full turn, add ±360° to an angle.")


def _draw_timing_controls(ui: Ui) -> None:
    """Draw the buttons that retime and reduce the keys, and the field for the frame rate."""
    half_width = (widgets.available_width() - theme.GAP) / 2
    dispatch.button(ui, "retime", "Even speed", width=half_width)
    imgui.same_line()
    dispatch.button(ui, "reduce", "Reduce…", width=half_width)
    text = number_text.short(ui.lab.view.frame_rate, 3)
    tip = "The frames that keys snap to and that the arrow keys step by"
    if rate := fields.labelled_number_field(ui, "frame rate", "Frames a second", text, tip, RATE_RANGE):
        ui.queue_edit(Lab.update_view, frame_rate=rate)


def _draw_import_notices(ui: Ui) -> None:
    """Draw a section that lists what was assumed or skipped in reading the selected track, if anything was."""
    track = ui.lab.scene.track
    source = ui.lab.editor.document.opened
    notices = source.notices if source and source.track.name == track.name else track.notices
    if notices and widgets.section(ui, "How the file was read", "What was assumed or skipped"):
        for notice in notices:
            widgets.note(ui, for_window(notice))
        if source and source.is_table:
            dispatch.button(ui, "reread", width=widgets.available_width())


class KeysTab:
    """The tab for viewing and editing the selected track's keys as numbers."""

    def __init__(self) -> None:
        self._key_list = KeyList()
        self._ratings = RatingsTable()

    def draw(self, ui: Ui) -> None:
        """Draw the tab. The sections on routes, easing and methods appear only with two keys or more."""
        key_count = len(ui.lab.scene.keys)
        if widgets.section(ui, counted(key_count, "key"), "Every key. Type over a number to change it", key="keys"):
            if key_count > 0:
                self._key_list.draw(ui)
            else:
                widgets.note(ui, "Pose the model and press K to make the first key.")
            _draw_timing_controls(ui)
        if key_count > 1:
            _draw_route_section(ui)
            tip = "The shape of the curve at the selected keys"
            if widgets.section(ui, "Easing and handles", tip, start_open=False):
                shape_controls.draw(ui)
            tip = "Click a row to play that method, or right-click to compare with it"
            if widgets.section(ui, "The methods on these keys", tip):
                self._ratings.draw(ui)
        _draw_import_notices(ui)
