"""A log's spikes, jumps and gaps, each with its size and a click from its time."""

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.motion import findings
from viewer.motion.findings import Flaw
from viewer.motion.keys import Keys
from viewer.notation import number_text
from viewer.notation.number_text import counted, short
from viewer.rotation import quaternion as quat
from viewer.state.edits import recordings
from viewer.state.playing import transport
from viewer.state.work.background import Background
from viewer.ui.context import Ui
from viewer.ui.kit import widgets

_KINDS = (Flaw.SPIKE, Flaw.JUMP, Flaw.GAP)
_MOST_LISTED = 1000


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
        keys = ui.lab.scene.keys
        self._found.update((keys,), lambda _: findings.flaws(keys, np.empty(0)), may_start=not imgui.is_mouse_down(0))
        ui.busy |= not self._found.is_current
        if not self._found.is_current or (found := self._found.value) is None:
            widgets.note(ui, "Looking for spikes, jumps and gaps…")
            return
        if not (count := sum(len(found[flaw]) for flaw in _KINDS)):
            widgets.note(ui, "No spikes, jumps or gaps were found.")
            return
        if not widgets.section(ui, counted(count, "fault"), "Spikes, jumps and gaps", key="faults"):
            return
        listed = [(flaw, time) for flaw in _KINDS for time in found[flaw][:_MOST_LISTED].tolist()]
        imgui.begin_child("faults", (0, min(len(listed), 3) * 21))
        for row in widgets.visible_rows(len(listed)):
            flaw, time = listed[row]
            text = _described(keys, flaw, time, ui.lab.preferences.radians)
            if widgets.row(ui, f"fault {row + 1}", text, tip=flaw.explanation, height=17):
                ui.do(transport.pause_at, time)
        imgui.end_child()
        if len(spikes := found[Flaw.SPIKE]) and widgets.button(
            ui, "remove spikes", f"Remove {counted(len(spikes), 'spike')}", "Delete those keys", width=widgets.room()
        ):
            ui.do(recordings.remove_spikes, spikes)
