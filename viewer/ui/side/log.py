"""The Log tab: check a recording for flaws, set its axes and zero, trim it, compare it and export it."""

import math

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.motion.analysis.flaw_detection import Flaw
from viewer.motion.keys.keyframes import MIN_LOG_KEYS
from viewer.notation import number_text
from viewer.notices import counted
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.state.edits import keyframes, recordings
from viewer.state.lab import Lab
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.dialogs.convention_picker import ConventionPicker
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.side.flaws import FlawFinder, draw_flaw_list
from viewer.ui.side.log_comparison import draw_comparison

_SENSOR_FLAWS = (Flaw.SPIKE, Flaw.JUMP, Flaw.GAP)
_TIME_TOLERANCE_SECONDS = 1e-9
_MAX_KEYS_FOR_RATE = 1000
"""How many keys from the start of a log are used to estimate its sample rate."""


def is_available(lab: Lab) -> bool:
    """Return whether the Log tab is offered: for keys that are imported, many or compared, and not a character's."""
    scene = lab.scene
    if scene.character is not None or len(scene.keys) < 2:
        return False
    source = lab.editor.document.source
    # Only a scene file stores a view.
    is_imported = source is not None and source.view is None
    return is_imported or len(scene.keys) >= MIN_LOG_KEYS or scene.alignment is not None


def _draw_overview(ui: Ui) -> None:
    """Draw one line with the log's count of keys, its duration and its sample rate."""
    keys = ui.lab.scene.keys
    duration = number_text.short(keys.end - keys.start, 2)
    rate = 1 / np.median(np.diff(keys.times[:_MAX_KEYS_FOR_RATE]))
    widgets.note(ui, f"{counted(len(keys), 'key')} over {duration} s, {rate:.4g} a second")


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
        ui.queue_edit(recordings.zero_here)
    imgui.same_line()
    tip = "Assume that the body is level at the playhead, and remove the rotation there as the sensor's mounting"
    if widgets.button(ui, "level here", "Level here", tip, width=half_width):
        ui.queue_edit(recordings.level_here)


def _draw_trim_time(ui: Ui, name: str, time: float, width: float) -> float | None:
    """Draw the field for the "from" or "to" end of the range to keep, and return a newly typed time or None."""
    tip = f"Keep the keys {name} this time. You can also drag the handles of the bar above the plot"
    return fields.number_field(ui, f"trim {name}", f"{number_text.short(time, 2)} s", tip, width)


def _draw_trim_controls(ui: Ui) -> None:
    """Draw the fields that select a range of keys by time, and the button that trims the log to that selection."""
    lab = ui.lab
    times = lab.scene.keys.times
    if len(lab.selection) > 1:
        first, last = int(lab.selection[0]), int(lab.selection[-1])
    else:
        first, last = 0, len(times) - 1
    width = (widgets.available_width() - 2 * theme.GAP) / 3

    typed_start = _draw_trim_time(ui, "from", times[first], width)
    imgui.same_line()
    typed_end = _draw_trim_time(ui, "to", times[last], width)
    imgui.same_line()
    if typed_start is not None:
        first = int(np.searchsorted(times, typed_start - _TIME_TOLERANCE_SECONDS))
    if typed_end is not None:
        last = int(np.searchsorted(times, typed_end + _TIME_TOLERANCE_SECONDS)) - 1
    if typed_start is not None or typed_end is not None:
        ui.queue_edit(keyframes.select, np.arange(first, last + 1))

    def fit_timeline() -> None:
        ui.time_range = None

    can_trim = 1 < len(lab.selection) < len(times)
    with widgets.enabled_if(can_trim):
        tip = "Keep only this range. Time then counts from the start of the range"
        if widgets.button(ui, "trim", "Trim", tip, on=can_trim, width=width):
            ui.queue_edit(recordings.trim)
            ui.queue_action(fit_timeline)


class LogTab:
    """The tab for cleaning up a recording from a sensor."""

    def __init__(self, flaw_finder: FlawFinder) -> None:
        self._flaw_finder = flaw_finder
        self._mounting_degrees: Floats = np.zeros(3)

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

    def _draw_mounting_offset(self, ui: Ui) -> None:
        """Draw fields for the sensor's mounting angles and, once any is set, a button that removes that rotation."""
        scene = ui.lab.scene
        angle_names = ", ".join(scene.convention.angle_names(scene.order))
        widgets.note(ui, f"Mounting offset of the sensor on the body, in degrees: {angle_names}")
        tip = "In degrees. Every pose is rotated back by this offset, in the body frame"
        if typed := fields.vector_field(ui, "mounting", self._mounting_degrees, tip):
            self._mounting_degrees = np.array(typed)
        if not self._mounting_degrees.any():
            return
        tip = "Remove the mounting offset from every key"
        if widgets.button(ui, "take out", "Take the offset out", tip, on=True, width=widgets.available_width()):
            angles = self._mounting_degrees * scene.convention.angle_signs(scene.order) * math.pi / 180
            ui.queue_edit(
                recordings.rotate_keys, "mounting", right=quat.conjugate(euler.to_quaternion(angles, scene.order))
            )
            self._mounting_degrees = np.zeros(3)

    def draw(self, ui: Ui) -> None:
        """Draw the tab. The selected track must have at least two keys."""
        _draw_overview(ui)
        self._draw_flaws(ui)
        if widgets.section(ui, "Axes and zero", "Each change can be undone"):
            _draw_axes_and_zero_buttons(ui)
            self._draw_mounting_offset(ui)
        if widgets.section(ui, "Trim", "Drag along the bar above the plot to choose a range"):
            _draw_trim_controls(ui)
        if widgets.section(ui, "Compare", "A second recording as a ghost, and the error between the two"):
            draw_comparison(ui)
        imgui.dummy((0, 4))
        dispatch.button(ui, "export table", width=widgets.available_width(), on=True)
