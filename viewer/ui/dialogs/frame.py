"""What all dialogs share: the modal popup round the open one, and the row of buttons at its foot."""

from collections.abc import Sequence

from imgui_bundle import imgui

from viewer.ui.commands import chords
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets

_POPUP_ID = "dialog"
_WINDOW_FLAGS = widgets.WindowFlags.no_title_bar | widgets.WindowFlags.always_auto_resize | widgets.WindowFlags.no_move
_SCREEN_MARGIN = 12
_WINDOW_PADDING = (18, 14)
_CORNER_RADIUS = 9.0
_TITLE_FONT_SIZE = 18
_MIN_BUTTON_WIDTH = 84
_EXTRA_BUTTON_WIDTH = 8


def _begin_popup(preferred_width: float) -> bool:
    """Begin the modal popup, centred and kept within the screen. If this returns true, call `imgui.end_popup`."""
    screen = imgui.get_io().display_size
    width = max(min(preferred_width, screen.x - 2 * _SCREEN_MARGIN), 1)
    max_height = max(screen.y - 2 * _SCREEN_MARGIN, 1)
    imgui.set_next_window_pos((screen.x / 2, screen.y / 2), pivot=(0.5, 0.5))
    imgui.set_next_window_size_constraints((width, 0), (width, max_height))
    imgui.push_style_var(imgui.StyleVar_.window_padding, _WINDOW_PADDING)
    imgui.push_style_var(imgui.StyleVar_.window_rounding, _CORNER_RADIUS)
    is_open, _ = imgui.begin_popup_modal(_POPUP_ID, None, _WINDOW_FLAGS)
    imgui.pop_style_var(2)
    return is_open


def draw(ui: Ui) -> None:
    """Draw `ui.dialog` under its title in a modal popup, or close the popup if there is no dialog any more."""
    if ui.dialog is None and ui.next_dialog:
        ui.show_dialog(ui.next_dialog)
        ui.next_dialog = None
    dialog = ui.dialog
    if dialog and not imgui.is_popup_open(_POPUP_ID):
        imgui.open_popup(_POPUP_ID)
    if not imgui.is_popup_open(_POPUP_ID) or not _begin_popup(dialog.width if dialog else 1):
        return
    if dialog is None:
        imgui.close_current_popup()
    else:
        imgui.push_id(dialog.title)
        with widgets.font(ui.fonts.bold, _TITLE_FONT_SIZE):
            widgets.text(dialog.title)
        imgui.dummy((0, 4))
        dialog.draw(ui)
        imgui.pop_id()
    imgui.end_popup()


def _has_keyboard() -> bool:
    """Return whether Enter and Esc go to the dialog: not on its first frame, nor while a drop-down in it is open."""
    focus_flags = imgui.FocusedFlags_.child_windows | imgui.FocusedFlags_.no_popup_hierarchy
    return not imgui.is_window_appearing() and imgui.is_window_focused(focus_flags)


def draw_buttons(
    ui: Ui,
    labels: Sequence[str],
    cancel_label: str | None = "Cancel",
    is_enabled: bool = True,
    closes_on_escape: bool = True,
) -> int | None:
    """Draw a dialog's right-aligned buttons, and return the index of the label that was chosen, or None.

    Enter chooses the first label. A last button, always enabled, closes the dialog, and so does Esc. Choosing a label
    does not close it. `is_enabled=False` disables the buttons of `labels`. With no `cancel_label`, only Esc closes it.
    """
    imgui.dummy((0, 8))
    all_labels = [*labels, cancel_label] if cancel_label else labels
    widths = [max(widgets.button_width(label) + _EXTRA_BUTTON_WIDTH, _MIN_BUTTON_WIDTH) for label in all_labels]
    spare_width = widgets.available_width() - sum(widths) - theme.GAP * (len(all_labels) - 1)
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + max(spare_width, 0))

    has_keyboard = _has_keyboard()
    pressed_enter = has_keyboard and (chords.is_pressed("Enter") or chords.is_pressed("Keypad enter"))
    chosen_index = 0 if pressed_enter and is_enabled and labels else None
    with widgets.enabled_if(is_enabled):
        for index, label in enumerate(labels):
            is_default = index == 0
            tip = f"{label}  [Enter]" if is_default else label
            if widgets.button(ui, f"dialog {label}", label, tip, on=is_default, width=widths[index]):
                chosen_index = index
            imgui.same_line()

    pressed_escape = closes_on_escape and has_keyboard and chords.is_pressed("Esc")
    tip = f"{cancel_label}  [Esc]" if closes_on_escape else "Close this dialog"
    clicked_cancel = cancel_label and widgets.button(ui, f"dialog {cancel_label}", cancel_label, tip, width=widths[-1])
    if clicked_cancel or pressed_escape:
        ui.show_dialog(None)
    return chosen_index


def draw_confirm_button(ui: Ui, label: str, cancel_label: str = "Cancel", is_enabled: bool = True) -> bool:
    """Draw a dialog's one main button and its Cancel button. Return whether the user confirmed, by click or Enter."""
    return draw_buttons(ui, [label], cancel_label, is_enabled) is not None
