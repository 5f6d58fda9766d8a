"""The Log tab's section that compares the selected track with a second recording."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from imgui_bundle import imgui

from viewer.notation import number_text
from viewer.notices import counted
from viewer.rotation import quaternion as quat
from viewer.scene.comparison import AlignmentMode, AngularErrors, TrackAlignment
from viewer.state.edits import drives, recordings
from viewer.state.files import exporting
from viewer.state.messages import for_window
from viewer.state.playing import transport
from viewer.ui.commands import dispatch, file_flow
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets

_ALIGNMENT_CHOICES = {
    AlignmentMode.NONE: ("As they are", "Compare the numbers as the two files have them"),
    AlignmentMode.START: ("Same start", "Rotate the second recording's world frame so that the first poses agree"),
    AlignmentMode.FRAMES: ("Best fit", "Find the world frame and the mounting that make the two recordings agree best"),
}
_WARNING_KINDS = ("delay-undetermined", "frames-undetermined")
"""The kinds of notice that say that a fitted value cannot be trusted."""
_LARGE_ERROR_RADIANS = math.radians(15)
"""A median error above this suggests that the recordings are in different frames."""
_MAX_TRACKS_LISTED = 500
_TRACK_LIST_WIDTH = 240
_DELAY_FIELD_WIDTH = 90


class _ErrorStatistics(NamedTuple):
    """A summary of the angles between two recordings, in radians."""

    rms: float
    median: float
    percentile_95: float
    largest: float
    time_of_largest: float


def _summarise_errors(errors: AngularErrors) -> _ErrorStatistics:
    """Return the RMS, median, 95th percentile and largest of the errors, and the time of the largest."""
    median, percentile_95 = np.quantile(errors.angles, [0.5, 0.95]).tolist()
    worst = int(errors.angles.argmax())
    return _ErrorStatistics(errors.rms, median, percentile_95, float(errors.angles[worst]), float(errors.times[worst]))


def _draw_alignment_controls(ui: Ui, alignment: TrackAlignment) -> None:
    """Draw the switch for how the second recording is aligned, and the controls that set or estimate its delay."""
    if picked := widgets.segmented_buttons(ui, "align", _ALIGNMENT_CHOICES, alignment.align, fill=True):
        ui.queue_edit(recordings.compare_with_track, alignment.other, picked, alignment.delay)
    widgets.inline_text("Delay")
    imgui.same_line(fields.LABEL_WIDTH)
    tip = "How much later the second recording's timestamps are"
    typed_delay = fields.number_field(
        ui, "delay", f"{number_text.short(alignment.delay, 4)} s", tip, _DELAY_FIELD_WIDTH
    )
    imgui.same_line()
    tip = "Estimate the delay from how the two recordings speed up and slow down"
    wants_estimate = widgets.button(ui, "find delay", "Find it", tip, width=widgets.available_width())
    if wants_estimate or typed_delay is not None:
        # A delay of None asks for an estimate.
        ui.queue_edit(recordings.compare_with_track, alignment.other, alignment.align, typed_delay)


def _draw_error_statistics(ui: Ui, errors: AngularErrors, alignment: TrackAlignment) -> None:
    """Draw the RMS, largest and typical errors, and suggest Best fit if unaligned recordings are far apart."""
    lab = ui.lab
    statistics = lab.cached(
        _ErrorStatistics, (lab.motion, lab.derived.compared_motion), lambda: _summarise_errors(errors)
    )

    def angle_text(angle: float) -> str:
        return number_text.angle(angle, lab.preferences.radians, decimals=2)

    label = (
        f"RMS {angle_text(statistics.rms)}, "
        f"largest {angle_text(statistics.largest)} at {statistics.time_of_largest:.2f} s"
    )
    tip = f"Over {counted(len(errors.times), 'sample')}. Click to go to the largest error"
    if widgets.button(ui, "largest error", label, tip, width=widgets.available_width()):
        ui.queue_edit(transport.pause_at, statistics.time_of_largest)
    typical = f"Median {angle_text(statistics.median)}; 95% are under {angle_text(statistics.percentile_95)}"
    widgets.note(ui, typical, ui.palette.text)
    if alignment.align is AlignmentMode.NONE and statistics.median > _LARGE_ERROR_RADIANS:
        widgets.note(ui, "The recordings may be in different frames. Try Best fit.", ui.palette.amber)


def _draw_axis_and_angle(ui: Ui, label: str, q: tuple[float, ...]) -> None:
    """Draw a labelled rotation as a line of text, such as "Mounting: 12.0° about (0.00, 1.00, 0.00)"."""
    axis, angle = quat.to_axis_angle(quat.same_hemisphere(np.array(q)))
    angle_text = number_text.angle(float(angle), ui.lab.preferences.radians)
    axis_text = ", ".join(number_text.fixed(component, 2) for component in axis.tolist())
    widgets.note(ui, f"{label}: {angle_text} about ({axis_text})", ui.palette.text)


def _draw_alignment_result(ui: Ui, alignment: TrackAlignment) -> None:
    """Draw the delay and the rotations that align the two recordings, and the notices from fitting them."""
    if alignment.delay != 0:
        seconds = number_text.short(abs(alignment.delay), 4)
        direction = "later" if alignment.delay > 0 else "earlier"
        widgets.note(ui, f"The timestamps of {alignment.other} are {seconds} s {direction}.", ui.palette.text)
    if alignment.align is not AlignmentMode.NONE:
        _draw_axis_and_angle(ui, "World frame", alignment.world)
    if alignment.align is AlignmentMode.FRAMES:
        _draw_axis_and_angle(ui, "Mounting", alignment.mount)
    for notice in alignment.notices:
        widgets.note(ui, for_window(notice), ui.palette.amber if notice.kind in _WARNING_KINDS else None)


def _draw_track_picker(ui: Ui, width: float) -> None:
    """Draw the drop-down that picks another of the scene's tracks to compare with, or none."""
    scene = ui.lab.scene
    choices = [("", "With a track", "No comparison")]
    choices += [(track.name, track.name, "") for track in scene.tracks[:_MAX_TRACKS_LISTED] if track is not scene.track]
    current = scene.comparison_track.name if scene.comparison_track else ""
    tip = "Show another track of this scene as a ghost"
    picked = widgets.dropdown(ui, "compare track", choices, current, tip, width, _TRACK_LIST_WIDTH)
    if picked == "":
        ui.queue_edit(drives.set_ghost_method, None)
    elif picked is not None:
        ui.queue_edit(recordings.compare_with_track, picked)


def draw_comparison(ui: Ui) -> None:
    """Draw the controls that choose a second recording and, once one is chosen, its alignment and error."""
    lab = ui.lab
    if len(lab.scene.tracks) > 1:
        half_width = (widgets.available_width() - theme.GAP) / 2
        dispatch.button(ui, "compare file", "With a file…", width=half_width)
        imgui.same_line()
        _draw_track_picker(ui, half_width)
    else:
        dispatch.button(ui, "compare file", "With a file…", width=widgets.available_width())

    alignment = lab.scene.alignment
    if lab.scene.comparison_track is None or alignment is None:
        return
    _draw_alignment_controls(ui, alignment)
    if errors := lab.derived.comparison_errors:
        _draw_error_statistics(ui, errors, alignment)
    _draw_alignment_result(ui, alignment)
    tip = "Write the error at each sample to a CSV file"
    if widgets.button(ui, "export error", "Export the error…", tip, width=widgets.available_width()):
        file_flow.ask_for_export_path(ui, ".csv", partial(exporting.export_errors, lab))
