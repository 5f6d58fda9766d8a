"""A question with a few answers."""

from collections.abc import Callable
from dataclasses import dataclass

from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import widgets


@dataclass(frozen=True)
class Answer:
    label: str
    then: Callable[[], object]


@dataclass(frozen=True)
class Question:
    title: str
    text: str
    answers: tuple[Answer, ...]
    cancel: str = "Cancel"
    width: float = 440

    def draw(self, ui: Ui) -> None:
        widgets.text(self.text)
        if (chosen := frame.buttons(ui, [answer.label for answer in self.answers], self.cancel)) is not None:
            ui.show(None)
            ui.later(self.answers[chosen].then)
