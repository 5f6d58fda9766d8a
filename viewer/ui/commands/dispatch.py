"""Running the catalogue's actions: by name, from a button, or from their shortcuts."""

from imgui_bundle import imgui

from viewer.ui.commands import chords
from viewer.ui.commands.catalogue import GROUPS
from viewer.ui.context import Mode, Tool, Ui
from viewer.ui.kit import widgets
from viewer.ui.side import stick

ACTIONS = {name: action for group in GROUPS.values() for name, action in group.items()}
_SHORTCUTS = [(shortcut, name) for name, action in ACTIONS.items() for shortcut in action.all_shortcuts]
_CONTINUOUS_KEYS = {shortcut for shortcut, name in _SHORTCUTS if ACTIONS[name].repeats} | stick.RESERVED_KEYS
"""The keys that keep acting while they are held."""
_ACTIONS_BLOCKED_ONLY_BY_DIALOGS = ("next step", "previous step", "explore", "leave lesson")
"""Their shortcuts work even in a text field, since a presenter's remote must work after something has been typed."""
_ACTIONS_ALLOWED_WHILE_TYPING = ("quit", "present", *_ACTIONS_BLOCKED_ONLY_BY_DIALOGS)
_BLANK_KEYS = ("B", ".")
"""What the blank-screen button of a presenter's remote sends."""
_UNBLANK_KEYS = (*_BLANK_KEYS, "Esc", "Page Down", "Page Up", "Space")
_SHORTCUTS_WHILE_BLANK = ("F5", "Ctrl+Q")
_HINT_KEY = "H"
_ANSWER_KEYS = "123456789"
_TYPING_SHORTCUTS = {shortcut for shortcut, _ in _SHORTCUTS if len(shortcut.removeprefix("Shift+")) == 1} | {
    "Backspace"
}
"""The shortcuts that someone would set off by typing an answer while its box does not have the keyboard."""


def run(ui: Ui, name: str) -> None:
    """Queue the named action. It runs after the panel is drawn, if it is enabled then."""
    action = ACTIONS[name]

    def run_if_enabled() -> None:
        if action.enabled(ui.lab):
            action.run(ui)

    ui.queue_action(run_if_enabled)


def button(
    ui: Ui, name: str, label: str = "", on: bool = False, width: float = 0.0, flat: bool = False, button_id: str = ""
) -> None:
    """Draw a button that runs the named action, with the action's tooltip and, by default, its label.

    The button is disabled when the action is. `on` highlights it, and a `flat` one has no fill until hovered. A
    second button for one action in the same panel needs a `button_id` of its own.
    """
    action = ACTIONS[name]
    with widgets.enabled_if(action.enabled(ui.lab)):
        if widgets.button(ui, button_id or name, label or action.label, action.tooltip, on, width, flat):
            run(ui, name)


def is_key_held() -> bool:
    """Return whether the user is holding a key that keeps acting: a repeating shortcut or a joystick key."""
    return any(map(chords.is_key_down, _CONTINUOUS_KEYS))


def is_pressed(ui: Ui, keys: str) -> bool:
    """Return whether the chord `keys`, such as "H", was pressed in this frame, with no text field or dialog active."""
    return not imgui.get_io().want_text_input and ui.dialog is None and chords.is_pressed(keys)


def _is_any_pressed(shortcuts: tuple[str, ...]) -> bool:
    """Return whether any of these key chords, such as "Ctrl+Q", was pressed in this frame."""
    return any(map(chords.is_pressed, shortcuts))


def _handle_presenting_keys(ui: Ui) -> bool:
    """Handle the keys that blank and unblank the screen, and Esc, which ends the pointer, pen or presentation.

    Return whether the ordinary shortcuts must be skipped in this frame, as nearly all are while the screen is blank.
    """
    if ui.is_blank:
        if imgui.is_mouse_clicked(0) or _is_any_pressed(_UNBLANK_KEYS):
            ui.is_blank = False
    elif _is_any_pressed(_BLANK_KEYS):
        ui.is_blank = True
    elif chords.is_pressed("Esc") and ui.tool is not Tool.HAND:
        ui.tool = Tool.HAND
    elif chords.is_pressed("Esc"):
        run(ui, "present")
    else:
        return False
    return not _is_any_pressed(_SHORTCUTS_WHILE_BLANK)


def _keys_reserved_by_panels(ui: Ui) -> set[str]:
    """Return the keys that are not shortcuts at present, because the joystick or a lesson uses them."""
    reserved: set[str] = set()
    if "stick" in ui.rects:
        reserved |= stick.RESERVED_KEYS
    if ui.lesson:
        reserved.add(_HINT_KEY)
        if question := ui.lesson.page.record.question:
            reserved.update(_TYPING_SHORTCUTS if question.is_typed else _ANSWER_KEYS)
    return reserved


def handle_keys(ui: Ui) -> None:
    """Queue the action of each shortcut that was pressed in this frame, and close an open menu on Esc.

    A text field, a menu, a dialog or a drag blocks nearly all shortcuts while it is active.
    """
    is_popup_open = imgui.is_popup_open("", imgui.PopupFlags_.any_popup)
    is_blocked = is_popup_open or imgui.get_io().want_text_input or imgui.is_any_item_active() or ui.dialog is not None
    if is_popup_open and chords.is_pressed("Esc"):
        imgui.internal.close_popups_except_modals()
    if ui.mode is Mode.PRESENTING and not is_blocked and _handle_presenting_keys(ui):
        return
    reserved = _keys_reserved_by_panels(ui)
    for shortcut, name in _SHORTCUTS:
        if shortcut in reserved or (is_blocked and name not in _ACTIONS_ALLOWED_WHILE_TYPING):
            continue
        if ui.dialog is not None and name in _ACTIONS_BLOCKED_ONLY_BY_DIALOGS:
            continue
        if chords.is_pressed(shortcut, repeat=ACTIONS[name].repeats):
            run(ui, name)
