"""Typing the caption of a step of one's own lesson."""

from collections.abc import Callable
from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import widgets

_LONGEST = 2000


@dataclass
class Caption:
    title: str
    done: Callable[[str, str], object]
    text: str = ""
    notes: str = ""
    width: float = 560
    _focus: int = 2

    def _box(self, ui: Ui, name: str, text: str, height: float, tip: str) -> str:
        flags = imgui.InputTextFlags_.word_wrap | imgui.InputTextFlags_.ctrl_enter_for_new_line
        _, typed = imgui.input_text_multiline(f"##{name}", text, (widgets.room(), height), flags)
        widgets.finish(ui, name, tip)
        return typed

    def draw(self, ui: Ui) -> None:
        widgets.text("The caption, which the class reads")
        if self._focus:
            self._focus, ui.busy = self._focus - 1, True
            imgui.set_keyboard_focus_here()
        self.text = self._box(ui, "caption", self.text, 90, "One idea, in two or three sentences")
        widgets.note(
            ui,
            "To colour words like the thing that they name, write {blue|the yaw ring}. There are also green, orange, "
            "violet, pink, amber and red.",
        )
        widgets.text("Your own notes, if you want any")
        self.notes = self._box(ui, "step notes", self.notes, 48, "They show only when you ask for them")
        if is_long := max(len(self.text), len(self.notes)) > _LONGEST:
            widgets.note(ui, f"That is over {_LONGEST:,} characters. Split it between two steps.", ui.palette.red)
        if frame.buttons(ui, ["Keep"], ready=bool(self.text.strip()) and not is_long) is not None:
            ui.show(None)
            ui.later(lambda: self.done(self.text.strip(), self.notes.strip()))
