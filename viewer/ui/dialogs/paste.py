"""The dialog that asks which of several poses the pasted numbers mean."""

from dataclasses import dataclass, field

from imgui_bundle import imgui

from viewer.errors import InputError
from viewer.notation import pasted_readings
from viewer.notation.pasted import PastedNumbers
from viewer.notation.pasted_readings import Candidate
from viewer.state.edits import posing
from viewer.state.messages import for_window
from viewer.state.work.memo import Memo
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.dialogs.axes_switch import draw_axes_switch
from viewer.ui.kit import thumbnails, widgets

_CANDIDATES_PER_ROW = 4
_UNIT_SWITCH_WIDTH = 170
_UNIT_CHOICES = {False: ("Degrees", "Read the angles as degrees"), True: ("Radians", "Read the angles as radians")}


@dataclass
class PasteDialog:
    """A dialog with a thumbnail for each likely reading of pasted numbers. A click on one sets that pose."""

    text: str
    numbers: PastedNumbers
    radians: bool
    """The unit of angles that state none."""
    title: str = "What do these numbers mean?"
    width: float = 660
    _candidates: Memo[list[Candidate]] = field(default_factory=Memo)

    def _find_candidates(self, ui: Ui) -> list[Candidate]:
        """Return the likely poses for the chosen unit and axes, or an empty list if no reading is a rotation."""
        scene = ui.lab.scene
        try:
            return pasted_readings.candidates(self.numbers, scene.order, scene.convention, self.radians, ui.axes)
        except InputError:
            return []

    def draw(self, ui: Ui) -> None:
        """Draw the pasted text, the switches for unit and axes where they matter, and the candidates."""
        widgets.inline_text(
            widgets.elided_text(self.text, widgets.available_width() - _UNIT_SWITCH_WIDTH), ui.palette.dim
        )
        may_have_angles = len(self.numbers.values) <= 4
        if may_have_angles and all(unit is None for unit in self.numbers.in_radians):
            imgui.same_line(imgui.get_window_width() - _UNIT_SWITCH_WIDTH)
            radians = widgets.segmented_buttons(ui, "paste in", _UNIT_CHOICES, self.radians)
            if radians is not None:
                self.radians = radians
        if ui.lab.scene.convention.is_tool:
            draw_axes_switch(ui)

        candidates = self._candidates.get((self.radians, ui.axes), lambda: self._find_candidates(ui))
        width = thumbnails.card_width(_CANDIDATES_PER_ROW)
        for index, candidate in enumerate(candidates):
            if index % _CANDIDATES_PER_ROW != 0:
                imgui.same_line()
            name = f"candidate {index + 1}"
            tip = " ".join([f"{candidate.title}.", *map(for_window, candidate.notices)])
            if thumbnails.pose_card(ui, name, candidate.quaternion, candidate.title, tip, width, lines=3):
                ui.show_dialog(None)
                ui.queue_edit(posing.set_pasted_pose, candidate)
        frame.draw_buttons(ui, [])
