"""A dialog that asks a question, with a button for each answer."""

from collections.abc import Callable
from dataclasses import dataclass

from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import widgets


@dataclass(frozen=True)
class Answer:
    """A button's label, and the function to run once that button has closed the dialog."""

    label: str
    run: Callable[[], object]


@dataclass(frozen=True)
class QuestionDialog:
    """A dialog with a text and a few answers, of which the first is the default. Cancelling runs none of them."""

    title: str
    text: str
    answers: tuple[Answer, ...]
    cancel_label: str | None = "Cancel"
    """None leaves out the Cancel button, where one of the answers already changes nothing."""
    width: float = 440

    def draw(self, ui: Ui) -> None:
        """Draw the text and the buttons. Choosing an answer closes the dialog and queues that answer's function."""
        widgets.text(self.text)
        index = frame.draw_buttons(ui, [answer.label for answer in self.answers], self.cancel_label)
        if index is not None:
            ui.show_dialog(None)
            ui.queue_action(self.answers[index].run)
