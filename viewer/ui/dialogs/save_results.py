"""The dialog in which a student types their name before saving their results."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from viewer.formats.results_file import MAX_NAME_CHARACTERS
from viewer.lessons.results import gathering
from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import widgets
from viewer.ui.kit.fields import LiveTextField


@dataclass
class SaveResultsDialog:
    """A dialog that says what a results file holds, and asks for the student's name."""

    activity_count: int
    tried_count: int
    on_named: Callable[[str], object]
    title: str = "Save my results"
    width: float = 480
    _name_field: LiveTextField = field(default_factory=LiveTextField)

    def draw(self, ui: Ui) -> None:
        """Draw the explanation and the name's field. Saving is enabled once there is a name."""
        widgets.text(
            f"Questions and tasks that you have tried or been shown: {self.tried_count} of {self.activity_count}."
        )
        widgets.text(
            "The file holds your name, your first answers, how many tries you took, and which answers you were shown. "
            "Give the file to your teacher."
        )
        name = self._name_field.draw(ui, "student name", "Your name", "The name that your teacher will see").strip()
        is_too_long = len(name) > MAX_NAME_CHARACTERS
        if is_too_long:
            widgets.note(ui, f"The name is over {MAX_NAME_CHARACTERS} characters. Shorten it.", ui.palette.red)
        widgets.note(ui, gathering.SELF_REPORTED)
        if frame.draw_confirm_button(ui, "Save…", is_enabled=bool(name) and not is_too_long):
            ui.show_dialog(None)
            ui.queue_action(partial(self.on_named, name))
