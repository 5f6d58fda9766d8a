"""A log's tab: stand it upright, zero it, trim it, compare it and export it."""

import math

import numpy as np
from imgui_bundle import imgui

from viewer.notation import number_text
from viewer.notices import counted
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.scene.comparison import Against, Align
from viewer.state.edits import drives, keying, recordings
from viewer.state.files import exporting
from viewer.state.lab import Lab
from viewer.state.playing import transport
from viewer.ui.commands import dispatch, file_flow
from viewer.ui.context import Ui
from viewer.ui.dialogs.upright import Upright
from viewer.ui.kit import fields, theme, widgets
from viewer.ui.side.faults import Faults

MANY_KEYS = 50
_FAR_APART = math.radians(15)
_ALIGNS = {
    Align.NONE: ("As they are", "Compare the numbers as the two files have them"),
    Align.START: ("Same start", "Turn the other's world so that their first poses agree"),
    Align.FRAMES: ("Best fit", "Find the world frame and the mounting that make them agree best"),
}


def applies(lab: Lab) -> bool:
    source = lab.document.source
    is_imported = source is not None and source.view is None
    return (
        not lab.scene.body
        and len(lab.scene.keys) > 1
        and (is_imported or len(lab.scene.keys) >= MANY_KEYS or bool(lab.scene.against))
    )


def _half() -> float:
    return (widgets.room() - theme.GAP) / 2


def _trim(ui: Ui) -> None:
    lab, times = ui.lab, ui.lab.scene.keys.times
    rows = lab.selection[[0, -1]] if len(lab.selection) > 1 else np.array([0, len(times) - 1])
    width = (widgets.room() - 2 * theme.GAP) / 3
    for end, name in enumerate(("from", "to")):
        shown, tip = (
            f"{number_text.short(times[rows[end]], 2)} s",
            f"Keep {name} here. Or drag the handles of the bar above the plot",
        )
        if (typed := fields.number(ui, f"trim {name}", shown, tip, width)) is not None:
            rows[end] = np.searchsorted(times, typed - 1e-9) if end == 0 else np.searchsorted(times, typed + 1e-9) - 1
            ui.do(keying.select, np.arange(max(rows[0], 0), rows[1] + 1))
        imgui.same_line()
    is_ready = 1 < len(lab.selection) < len(times)
    with widgets.enabled(is_ready):
        if widgets.button(ui, "trim", "Trim", "Keep only this range. Time then counts from its start", is_ready, width):
            ui.do(recordings.trim)
            ui.later(lambda: setattr(ui, "time_range", None))


def _results(ui: Ui, against: Against) -> None:
    lab, radians = ui.lab, ui.lab.preferences.radians
    if picked := widgets.segmented(ui, "align", _ALIGNS, against.align, fill=True):
        ui.do(recordings.compare_with_track, against.other, picked, against.delay)
    widgets.beside("Delay")
    imgui.same_line(fields.LABEL)
    typed = fields.number(
        ui, "delay", f"{number_text.short(against.delay, 4)} s", "How much later the other's stamps are", 90
    )
    imgui.same_line()
    if (
        widgets.button(ui, "find delay", "Find it", "From how the two speed up and slow down", width=widgets.room())
        or typed is not None
    ):
        ui.do(recordings.compare_with_track, against.other, against.align, typed)
    if errors := lab.errors:
        rms, row, (median, high) = lab.derived(
            _results,
            (lab.motion, lab.compared),
            lambda: (errors.rms, int(errors.angles.argmax()), np.quantile(errors.angles, [0.5, 0.95]).tolist()),
        )
        text = (
            f"RMS {number_text.angle(rms, radians, 2)}, largest "
            f"{number_text.angle(errors.angles[row], radians, 2)} at {errors.times[row]:.2f} s"
        )
        if widgets.button(
            ui,
            "largest error",
            text,
            f"Over {counted(len(errors.times), 'sample')}. Click to go there",
            width=widgets.room(),
        ):
            ui.do(transport.pause_at, float(errors.times[row]))
        usual = f"Median {number_text.angle(median, radians, 2)}; 95% are under {number_text.angle(high, radians, 2)}"
        widgets.note(ui, usual, ui.palette.text)
        if against.align is Align.NONE and median > _FAR_APART:
            widgets.note(ui, "They may be in different frames. Best fit finds those.", ui.palette.amber)
    if against.delay:
        late = f"{number_text.short(abs(against.delay), 4)} s {'later' if against.delay > 0 else 'earlier'}"
        widgets.note(ui, f"{against.other} stamps each moment {late}.", ui.palette.text)
    for name, q in (("World frame", against.world), ("Mounting", against.mount))[: list(Align).index(against.align)]:
        axis, angle = quat.to_axis_angle(quat.facing(np.array(q)))
        about = ", ".join(number_text.fixed(part, 2) for part in axis.tolist())
        widgets.note(ui, f"{name}: {number_text.angle(float(angle), radians)} about ({about})", ui.palette.text)
    for notice in against.notices:
        widgets.note(ui, notice, ui.palette.amber if "cannot" in notice else None)
    if widgets.button(ui, "export error", "Export the error…", "As a table, for each sample", width=widgets.room()):
        file_flow.ask_where(ui, ".csv", lambda path: exporting.export_errors(lab, path))


def _compare(ui: Ui) -> None:
    scene, half = ui.lab.scene, _half()
    dispatch.button(ui, "compare file", "With a file…", width=half if len(scene.tracks) > 1 else widgets.room())
    if len(scene.tracks) > 1:
        imgui.same_line()
        others = [
            ("", "With a track", "No comparison"),
            *((one.name, one.name, "") for one in scene.tracks[:500] if one is not scene.track),
        ]
        picked = widgets.picker(
            ui,
            "compare track",
            others,
            scene.rival.name if scene.rival else "",
            "Another body of this scene, as a ghost",
            half,
            240,
        )
        if picked:
            ui.do(recordings.compare_with_track, picked)
        elif picked is not None:
            ui.do(drives.set_compare, None)
    if scene.rival and scene.against:
        _results(ui, scene.against)


class LogTab:
    def __init__(self) -> None:
        self._faults = Faults()
        self._offset = np.zeros(3)

    def _frames(self, ui: Ui) -> None:
        lab, half = ui.lab, _half()
        scene = lab.scene
        text = f"{scene.convention.title}{', recognised' * scene.track.is_recognised}. Which way is up?"
        if widgets.button(
            ui, "upright", text, "See the log in each likely set of axes, and choose", width=widgets.room()
        ):
            ui.show(Upright())
        if widgets.button(
            ui,
            "zero here",
            "Zero here",
            "Tell every pose from the one at the playhead, by turning the world",
            width=half,
        ):
            ui.do(recordings.zero_here)
        imgui.same_line()
        if widgets.button(
            ui,
            "level here",
            "Level here",
            "The body is level at the playhead: what is left is the sensor's mounting",
            width=half,
        ):
            ui.do(recordings.level_here)
        names = ", ".join(scene.convention.angle_names(scene.order))
        widgets.note(ui, f"Mounting offset of the sensor on the body, in degrees: {names}")
        if typed := fields.vector(
            ui, "mounting", self._offset, "In degrees. The log is turned back by it, about its own axes"
        ):
            self._offset = np.array(typed)
        if self._offset.any() and widgets.button(
            ui, "take out", "Take the offset out", "From every key", True, widgets.room()
        ):
            angles = self._offset * scene.convention.angle_signs(scene.order) * math.pi / 180
            ui.do(recordings.turn, "mounting", right=quat.conjugate(euler.to_quaternion(angles, scene.order)))
            self._offset = np.zeros(3)

    def draw(self, ui: Ui) -> None:
        keys = ui.lab.scene.keys
        seconds = keys.end - keys.start
        widgets.note(
            ui,
            f"{counted(len(keys), 'key')} over {number_text.short(seconds, 2)} s, "
            f"{1 / np.median(np.diff(keys.times[:1000])):.4g} a second",
        )
        self._faults.draw(ui)
        if widgets.section(ui, "Axes and zero", "Each change can be undone"):
            self._frames(ui)
        if widgets.section(ui, "Trim", "Drag along the bar above the plot to choose a range"):
            _trim(ui)
        if widgets.section(ui, "Compare", "A second recording as a ghost, and the error between the two"):
            _compare(ui)
        imgui.dummy((0, 4))
        dispatch.button(ui, "export table", width=widgets.room(), on=True)
