"""The flaws of the selected track, found once in the background, and the list in which two tabs show them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.motion.analysis.flaw_detection import Flaw
from viewer.motion.keys.keyframes import Keys
from viewer.notation import number_text
from viewer.rotation import quaternion as quat
from viewer.state.work.background import BackgroundMemo
from viewer.ui.context import Ui
from viewer.ui.side import time_list


class FlawReport(NamedTuple):
    """The times in seconds of each kind of flaw, with the keys that the flaws were found in."""

    keys: Keys
    times: dict[Flaw, Floats]


class FlawFinder:
    """The background search for the selected track's flaws, which the Log tab and the motion check share."""

    def __init__(self) -> None:
        self._report: BackgroundMemo[FlawReport] = BackgroundMemo()

    @property
    def is_current(self) -> bool:
        """Whether the last report returned is for the keys as they are now."""
        return self._report.is_current

    def update(self, ui: Ui) -> FlawReport | None:
        """Start a new search if the keys have changed, and return the latest report, or None before the first.

        No search starts in the middle of an edit. The report is out of date until `is_current` is true.
        """
        track = ui.lab.scene.track
        is_editing = imgui.is_mouse_down(0) or ui.lab.derived.is_motion_pending
        self._report.update((track.keys,), lambda _: FlawReport(track.keys, track.flaws), may_start=not is_editing)
        ui.needs_redraw |= not (self._report.is_current or ui.lab.derived.is_motion_pending)
        return self._report.value


def _flaw_label(keys: Keys, flaw: Flaw, time: float, radians: bool) -> str:
    """Return the text of a flaw's row: its time, with the extent of a gap or the size of a spike or jump."""
    row = int(np.searchsorted(keys.times, time))
    seconds = number_text.short(time, 3)
    if flaw is Flaw.GAP:
        return f"A gap from {number_text.short(keys.times[row - 1], 3)} s to {seconds} s"
    if flaw in (Flaw.SPIKE, Flaw.JUMP):
        step = float(quat.distance(keys.quaternions[row - 1], keys.quaternions[row]))
        return f"A {flaw.title} of {number_text.angle(step, radians)} at {seconds} s"
    return f"at {seconds} s"


def draw_flaw_list(ui: Ui, name: str, report: FlawReport, kinds: Sequence[Flaw]) -> None:
    """Draw one scrolling list of the report's flaws of these kinds, kind by kind. A click goes to a flaw's time.

    Only the first 10,000 flaws are listed. `name` is the list's widget id.
    """
    times = np.concatenate([report.times[kind] for kind in kinds])
    end_rows = np.cumsum([len(report.times[kind]) for kind in kinds])

    def describe_row(row: int) -> tuple[str, str]:
        flaw = kinds[int(np.searchsorted(end_rows, row, side="right"))]
        return _flaw_label(report.keys, flaw, times[row], ui.lab.preferences.radians), flaw.explanation

    time_list.draw(ui, name, times, describe_row)
