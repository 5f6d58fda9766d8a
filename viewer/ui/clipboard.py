"""Copy and paste."""

from imgui_bundle import imgui

from viewer.formats.track import counted
from viewer.state import keying
from viewer.ui.context import Ui


def copy(ui: Ui) -> None:
    imgui.set_clipboard_text(keying.copied(ui.lab))
    ui.lab.say(f"Copied {counted(len(keying.chosen(ui.lab)), 'key')}.")


def cut(ui: Ui) -> None:
    imgui.set_clipboard_text(keying.copied(ui.lab))
    keying.delete(ui.lab)


def paste(ui: Ui) -> None:
    keying.paste(ui.lab, imgui.get_clipboard_text())
