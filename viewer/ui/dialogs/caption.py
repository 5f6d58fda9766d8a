"""The dialog for typing the caption and notes of a step in the teacher's own lesson."""

from collections.abc import Callable
from dataclasses import dataclass

from imgui_bundle import imgui

from viewer.ui.context import Ui
from viewer.ui.dialogs import frame
from viewer.ui.kit import widgets

_MAX_CHARACTERS = 2000
_CAPTION_HEIGHT = 90
_NOTES_HEIGHT = 48


def _draw_text_box(ui: Ui, name: str, text: str, height: float, tip: str) -> str:
    """Draw a text box of several lines across the dialog, and return its text after this frame's typing."""
    flags = imgui.InputTextFlags_.word_wrap | imgui.InputTextFlags_.ctrl_enter_for_new_line
    _, typed = imgui.input_text_multiline(f"##{name}", text, (widgets.available_width(), height), flags)
    widgets.register_item(ui, name, tip)
    return typed


@dataclass
class CaptionDialog:
    """A dialog that edits a lesson step's caption and speaker's notes."""

    title: str
    on_keep: Callable[[str, str], object]
    """Called with the caption and the notes when the user keeps them."""
    caption: str = ""
    notes: str = ""
    width: float = 560
    _focus_frames_left: int = 2
    """Keyboard focus is asked for twice, since a dialog is hidden for one frame while ImGui measures it."""

    def draw(self, ui: Ui) -> None:
        """Draw the two text boxes. Keep is enabled once there is a caption and neither text is too long."""
        widgets.text("The caption, which the class reads")
        if self._focus_frames_left > 0:
            self._focus_frames_left -= 1
            ui.needs_redraw = True
            imgui.set_keyboard_focus_here()
        tip = "Explain one idea, in two or three sentences"
        self.caption = _draw_text_box(ui, "caption", self.caption, _CAPTION_HEIGHT, tip)
        widgets.note(
            ui,
            "To colour words, write for example {blue|the yaw ring}. The other colours are green, orange, "
            "violet, pink, amber and red.",
        )
        widgets.text("Speaker's notes (optional)")
        tip = "During a lesson, press Ctrl+J to show or hide these notes"
        self.notes = _draw_text_box(ui, "step notes", self.notes, _NOTES_HEIGHT, tip)

        is_too_long = max(len(self.caption), len(self.notes)) > _MAX_CHARACTERS
        if is_too_long:
            warning = f"The text is over {_MAX_CHARACTERS:,} characters. Split it between two steps."
            widgets.note(ui, warning, ui.palette.red)
        if frame.draw_confirm_button(ui, "Keep", is_enabled=bool(self.caption.strip()) and not is_too_long):
            ui.show_dialog(None)
            ui.queue_action(lambda: self.on_keep(self.caption.strip(), self.notes.strip()))
