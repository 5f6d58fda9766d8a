"""Running the actions of the table: by name, from a button, or by their keys."""

from imgui_bundle import imgui

from viewer.ui.commands import chords
from viewer.ui.commands.catalogue import GROUPS
from viewer.ui.context import Mode, Tool, Ui
from viewer.ui.kit import widgets
from viewer.ui.side import stick

ACTIONS = {name: action for group in GROUPS.values() for name, action in group.items()}
_ALWAYS = ("quit", "next step", "previous step", "present")
"""A clicker must work even after something has been typed."""
_BLANKING = ("B", ".")
"""What the blank-screen button of a clicker sends."""
_CHORDS = [(keys, name) for name, action in ACTIONS.items() if action.keys for keys in action.keys.split(", ")]


_HELD = {keys for keys, name in _CHORDS if ACTIONS[name].repeats} | stick.TAKEN


def run(ui: Ui, name: str) -> None:
    action = ACTIONS[name]
    ui.later(lambda: action.enabled(ui.lab) and action.run(ui))


def button(ui: Ui, name: str, label: str = "", on: bool = False, width: float = 0.0, flat: bool = False) -> None:
    action = ACTIONS[name]
    with widgets.enabled(action.enabled(ui.lab)):
        if widgets.button(ui, name, label or action.label, action.tooltip, on, width, flat):
            run(ui, name)


def is_key_held() -> bool:
    """One that repeats, or flies, as it is held."""
    return any(imgui.is_key_down(chords.chord(keys)[1]) for keys in _HELD)


def is_pressed(ui: Ui, keys: str) -> bool:
    """For a key that belongs to a panel."""
    return not imgui.get_io().want_text_input and ui.dialog is None and chords.pressed(keys)


def _presenters_key(ui: Ui) -> bool:
    """Whether a key was pressed that means something else while presenting."""
    if ui.is_blank:
        ui.is_blank = not imgui.is_mouse_clicked(0) and not any(
            map(chords.pressed, (*_BLANKING, "Esc", "Page Down", "Page Up", "Space"))
        )
    elif any(map(chords.pressed, _BLANKING)):
        ui.is_blank = True
    elif chords.pressed("Esc") and ui.tool is not Tool.HAND:
        ui.tool = Tool.HAND
    elif chords.pressed("Esc"):
        run(ui, "present")
    else:
        return False
    return not any(map(chords.pressed, ("F5", "Ctrl+Q")))


def handle_keys(ui: Ui) -> None:
    """Keys belong to a text field, a menu, a dialog or a drag while there is one."""
    io = imgui.get_io()
    taken = io.want_text_input or imgui.is_any_item_active() or ui.dialog is not None
    if imgui.is_popup_open("", imgui.PopupFlags_.any_popup):
        taken = True
        if chords.pressed("Esc"):
            imgui.internal.close_popups_except_modals()
    if ui.mode is Mode.PRESENTING and not taken and _presenters_key(ui):
        return
    reserved = {*(stick.TAKEN if "stick" in ui.rects else ()), *(["H"] if ui.lesson else ())}
    reserved |= set("123456789" if ui.lesson and ui.lesson.page.record.question else "")
    for keys, name in _CHORDS:
        if keys not in reserved and (name in _ALWAYS or not taken) and chords.pressed(keys, ACTIONS[name].repeats):
            run(ui, name)
