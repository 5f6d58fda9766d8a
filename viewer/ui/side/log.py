"""The Log tab: check a recording for flaws, set its axes and zero, trim it, compare it and export it."""

import numpy as np
from imgui_bundle import imgui

from viewer.motion.analysis.flaw_detection import Flaw
from viewer.motion.keys.keyframes import MIN_LOG_KEYS
from viewer.notation import number_text
from viewer.notices import counted
from viewer.scene import track_edits
from viewer.state.edits import adjustments, keyframes, recordings
from viewer.state.lab import Lab
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.dialogs.convention_picker import ConventionPicker
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.side.flaws import FlawFinder, draw_flaw_list
from viewer.ui.side.log_comparison import draw_comparison

_SENSOR_FLAWS = (Flaw.SPIKE, Flaw.JUMP, Flaw.GAP)
_RESET_WIDTH = 56
_MAX_KEYS_FOR_RATE = 1000
"""How many keys from the start of a log are used to estimate its sample rate."""


def is_available(lab: Lab) -> bool:
    """Return whether the Log tab is offered: for imported, many, adjusted or compared keys, unless a character's."""
    scene = lab.scene
    if scene.character is not None or len(scene.keys) < 2:
        return False
    source = lab.editor.document.opened
    # Only a scene file stores a view.
    is_imported = source is not None and source.view is None
    return is_imported or len(scene.keys) >= MIN_LOG_KEYS or bool(scene.alignment or scene.track.adjusted)


def _draw_overview(ui: Ui) -> None:
    """Draw one line with the log's count of keys, its duration and its sample rate."""
    keys = ui.lab.scene.keys
    duration = number_text.short(keys.end - keys.start, 2)
    rate = 1 / np.median(np.diff(keys.times[:_MAX_KEYS_FOR_RATE]))
    widgets.note(ui, f"{counted(len(keys), 'key')} over {duration} s, at {rate:.4g} Hz")


def _draw_axes_and_zero_buttons(ui: Ui) -> None:
    """Draw the buttons that choose the log's convention, and that zero or level the log at the playhead."""
    scene = ui.lab.scene
    half_width = (widgets.available_width() - theme.GAP) / 2
    convention_text = scene.convention.title
    if scene.track.is_convention_inferred:
        convention_text += ", recognised"
    tip = "See the log in each likely set of axes, and choose one"
    if widgets.button(ui, "upright", f"{convention_text}. Which way is up?", tip, width=widgets.available_width()):
        ui.show_dialog(ConventionPicker())
    tip = "Make every pose relative to the pose at the playhead, by rotating the world frame"
    if widgets.button(ui, "zero here", "Zero here", tip, width=half_width):
        ui.queue_edit(adjustments.zero_here)
    imgui.same_line()
    tip = "Assume that the body is level and faces forward at the playhead, and set the sensor's mounting to match"
    if widgets.button(ui, "level here", "Level here", tip, width=half_width):
        ui.queue_edit(adjustments.level_here)


def _draw_reset_button(ui: Ui, name: str, tip: str) -> bool:
    """Draw a Reset button at the right end of the line just drawn, and return whether it was clicked."""
    imgui.same_line()
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + widgets.available_width() - _RESET_WIDTH)
    return widgets.button(ui, f"reset {name}", "Reset", tip, width=_RESET_WIDTH)


def _draw_zero_time(ui: Ui) -> None:
    """If the log is zeroed, draw a field for the time of the zero, and a button that resets it."""
    track = ui.lab.scene.track
    zero_time = track.adjustments.zero_time
    if zero_time is None:
        return
    widgets.inline_text("Zeroed at")
    imgui.same_line()
    shown = f"{number_text.short(zero_time - track.trim_shift, 3)} s"
    typed = fields.number_field(ui, "zero time", shown, "The pose at this time is the identity")
    if typed is not None:
        ui.queue_edit(adjustments.set_zero_time, typed)
    if _draw_reset_button(ui, "zero", "Return to the log's own world frame"):
        ui.queue_edit(adjustments.set_zero_time, None)
    trim = track.adjustments.trim
    if trim and not trim[0] <= zero_time <= trim[1]:
        widgets.note(ui, "That time is in a part that is trimmed off.")


def _draw_mounting(ui: Ui) -> None:
    """Draw fields for the angles of the sensor's mounting and, if one is set, a button that resets it."""
    scene = ui.lab.scene
    angle_names = ", ".join(scene.convention.angle_names(scene.order))
    widgets.inline_text(f"Sensor mounting: {angle_names}", ui.palette.dim)
    if scene.track.adjustments.mounting and _draw_reset_button(ui, "mounting", "Show the sensor's own rotations again"):
        ui.queue_edit(adjustments.set_mounting, np.zeros(3))
    tip = "The sensor's rotation on the body, in degrees. It is taken out of every pose"
    if typed := fields.vector_field(ui, "mounting", adjustments.mounting_degrees(ui.lab), tip):
        ui.queue_edit(adjustments.set_mounting, np.array(typed))


def _draw_trim_time(ui: Ui, name: str, time: float, width: float) -> float | None:
    """Draw the field for the "from" or "to" end of the range to keep, and return a newly typed time or None."""
    tip = f"Keep the keys {name} this time of the whole log. You can also drag the handles of the bar above the plot"
    return fields.number_field(ui, f"trim {name}", f"{number_text.short(time, 2)} s", tip, width)


def _fit_timeline(ui: Ui) -> None:
    """Have the timeline show all the keys, once the queued edits have run."""

    def fit() -> None:
        """Clear the timeline's range, so that it fits the keys."""
        ui.time_range = None

    ui.queue_action(fit)


def _apply_typed_range(ui: Ui, start: float, end: float) -> None:
    """Act on a typed range, in the whole log's times: change an existing trim, or else select the keys to keep."""
    track = ui.lab.scene.track
    if track.adjustments.trim:
        ui.queue_edit(adjustments.set_trim, start, end)
        _fit_timeline(ui)
    else:
        rows = track_edits.rows_between(track, start, end)
        ui.queue_edit(keyframes.select, np.arange(rows.start, rows.stop))


def _draw_trim_controls(ui: Ui) -> None:
    """Draw fields for the range to keep, a button that trims the log to it, and one that resets any trim."""
    lab = ui.lab
    track = lab.scene.track
    end_rows = lab.selection[[0, -1]] if len(lab.selection) > 1 else [0, -1]
    start, end = (track.keys.times[end_rows] + track.trim_shift).tolist()
    width = (widgets.available_width() - 2 * theme.GAP) / 3

    typed_start = _draw_trim_time(ui, "from", start, width)
    imgui.same_line()
    typed_end = _draw_trim_time(ui, "to", end, width)
    imgui.same_line()
    if typed_start is not None:
        _apply_typed_range(ui, typed_start, end)
    if typed_end is not None:
        _apply_typed_range(ui, start, typed_end)

    can_trim = 1 < len(lab.selection) < len(track.keys)
    with widgets.enabled_if(can_trim):
        tip = "Keep only this range. Time then counts from the start of the range"
        if widgets.button(ui, "trim", "Trim", tip, on=can_trim, width=width):
            ui.queue_edit(adjustments.trim_to_selection)
            _fit_timeline(ui)

    if track.adjusted and track.adjustments.trim:
        whole = track.adjusted.original.keys
        widgets.inline_text(
            f"Times in the whole log of {number_text.short(whole.end - whole.start, 2)} s", ui.palette.dim
        )
        if _draw_reset_button(ui, "trim", "Bring back the whole log"):
            ui.queue_edit(adjustments.reset_trim)
            _fit_timeline(ui)


class LogTab:
    """The tab for cleaning up a recording from a sensor."""

    def __init__(self, flaw_finder: FlawFinder) -> None:
        self._flaw_finder = flaw_finder

    def _draw_flaws(self, ui: Ui) -> None:
        """Draw the list of the log's spikes, jumps and gaps, and a button that removes the spikes."""
        report = self._flaw_finder.update(ui)
        if report is None or not self._flaw_finder.is_current:
            widgets.note(ui, "Looking for spikes, jumps and gaps…")
            return
        count = sum(len(report.times[flaw]) for flaw in _SENSOR_FLAWS)
        if count == 0:
            widgets.note(ui, "No spikes, jumps or gaps were found.")
            return
        if not widgets.section(ui, counted(count, "flaw"), "Spikes, jumps and gaps", key="flaws"):
            return
        draw_flaw_list(ui, "log flaw", report, _SENSOR_FLAWS)
        spike_times = report.times[Flaw.SPIKE]
        if len(spike_times):
            label = f"Remove {counted(len(spike_times), 'spike')}"
            if widgets.button(
                ui, "remove spikes", label, "Delete the key at each spike", width=widgets.available_width()
            ):
                ui.queue_edit(recordings.remove_spikes, spike_times)

    def draw(self, ui: Ui) -> None:
        """Draw the tab. The selected track must have at least two keys."""
        _draw_overview(ui)
        self._draw_flaws(ui)
        if widgets.section(ui, "Axes and zero", "Each change can be undone"):
            _draw_axes_and_zero_buttons(ui)
            _draw_zero_time(ui)
            _draw_mounting(ui)
        if widgets.section(ui, "Trim", "Drag along the bar above the plot to choose a range"):
            _draw_trim_controls(ui)
        if widgets.section(ui, "Compare", "A second recording as a ghost, and the error between the two"):
            draw_comparison(ui)
        imgui.dummy((0, 4))
        dispatch.button(ui, "export table", width=widgets.available_width(), on=True)
