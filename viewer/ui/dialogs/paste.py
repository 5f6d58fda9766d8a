"""Choosing among the things that pasted numbers could mean."""

from dataclasses import dataclass, field

from imgui_bundle import imgui

from viewer.errors import InputError
from viewer.notation import pasted_readings
from viewer.notation.pasted import Pasted
from viewer.notation.pasted_readings import Candidate
from viewer.state.edits import posing
from viewer.state.messages import for_window
from viewer.state.work.memo import Memo
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.dialogs.axes_switch import axes_switch
from viewer.ui.kit import thumbnails, widgets

_COLUMNS = 4
UNITS = {False: ("Degrees", "Read the angles as degrees"), True: ("Radians", "Read the angles as radians")}


@dataclass
class PasteChoice:
    text: str
    numbers: Pasted
    radians: bool
    title: str = "What do these numbers mean?"
    width: float = 660
    _found: Memo[list[Candidate]] = field(default_factory=Memo)

    def _candidates(self, ui: Ui) -> list[Candidate]:
        try:
            return pasted_readings.candidates(
                self.numbers, ui.lab.scene.order, ui.lab.scene.convention, self.radians, ui.axes
            )
        except InputError:
            return []

    def draw(self, ui: Ui) -> None:
        widgets.beside(widgets.elided(self.text, widgets.room() - 170), ui.palette.dim)
        if len(self.numbers.values) < 5 and not any(unit is not None for unit in self.numbers.units):
            imgui.same_line(imgui.get_window_width() - 170)
            if (unit := widgets.segmented(ui, "paste in", UNITS, self.radians)) is not None:
                self.radians = unit
        if ui.lab.scene.convention.is_tool:
            axes_switch(ui)
        width = thumbnails.width_for(_COLUMNS)
        for index, candidate in enumerate(self._found.get((self.radians, ui.axes), lambda: self._candidates(ui))):
            if index % _COLUMNS:
                imgui.same_line()
            tip = " ".join((f"{candidate.title}.", *map(for_window, candidate.notices)))
            if thumbnails.card(ui, f"candidate {index + 1}", candidate.quaternion, candidate.title, tip, width, 3):
                ui.show(None)
                ui.do(posing.take_pasted, candidate)
        frame.buttons(ui, [])
