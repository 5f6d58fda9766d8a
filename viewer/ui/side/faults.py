"""A log's spikes, jumps and gaps, each with its size and a click from its time."""

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.motion.findings import Flaw
from viewer.motion.keys import Keys
from viewer.notation import number_text
from viewer.notation.number_text import short
from viewer.notices import counted
from viewer.rotation import quaternion as quat
from viewer.state.edits import recordings
from viewer.state.work.background import Background
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.side import moments

_KINDS = (Flaw.SPIKE, Flaw.JUMP, Flaw.GAP)


def _described(keys: Keys, flaw: Flaw, time: float, radians: bool) -> str:
    row = int(np.searchsorted(keys.times, time))
    if flaw is Flaw.GAP:
        return f"A gap from {short(keys.times[row - 1], 3)} s to {short(time, 3)} s"
    size = number_text.angle(float(quat.distance(*keys.quaternions[row - 1 : row + 1])), radians)
    return f"A {flaw.title} of {size} at {short(time, 3)} s"


class Faults:
    def __init__(self) -> None:
        self._found: Background[dict[Flaw, Floats]] = Background()

    def draw(self, ui: Ui) -> None:
        track, is_busy = ui.lab.scene.track, imgui.is_mouse_down(0) or ui.lab.is_settling
        self._found.update((track.keys,), lambda _: track.flaws, may_start=not is_busy)
        ui.busy |= not (self._found.is_current or ui.lab.is_settling)
        if not self._found.is_current or (found := self._found.value) is None:
            widgets.note(ui, "Looking for spikes, jumps and gaps…")
            return
        if not (count := sum(len(found[flaw]) for flaw in _KINDS)):
            widgets.note(ui, "No spikes, jumps or gaps were found.")
            return
        if not widgets.section(ui, counted(count, "fault"), "Spikes, jumps and gaps", key="faults"):
            return
        times, ends = np.concatenate([found[flaw] for flaw in _KINDS]), np.cumsum([len(found[flaw]) for flaw in _KINDS])

        def describe(row: int) -> tuple[str, str]:
            flaw = _KINDS[int(np.searchsorted(ends, row, "right"))]
            return _described(track.keys, flaw, times[row], ui.lab.preferences.radians), flaw.explanation

        moments.draw(ui, "fault", times, describe)
        if len(spikes := found[Flaw.SPIKE]) and widgets.button(
            ui, "remove spikes", f"Remove {counted(len(spikes), 'spike')}", "Delete those keys", width=widgets.room()
        ):
            ui.do(recordings.remove_spikes, spikes)
