"""The frame round whichever dialog is open, and the row of buttons that ends one."""

from collections.abc import Sequence

from imgui_bundle import imgui

from viewer.ui.commands import chords
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets

_POPUP = "dialog"
_FLAGS = widgets.Flags.no_title_bar | widgets.Flags.always_auto_resize | widgets.Flags.no_move


def draw(ui: Ui) -> None:
    dialog, screen = ui.dialog, imgui.get_io().display_size
    if dialog and not imgui.is_popup_open(_POPUP):
        imgui.open_popup(_POPUP)
    if not imgui.is_popup_open(_POPUP):
        return
    width = max(min(dialog.width if dialog else 1, screen.x - 24), 1)
    imgui.set_next_window_pos((screen.x / 2, screen.y / 2), pivot=(0.5, 0.5))
    imgui.set_next_window_size_constraints((width, 0), (width, max(screen.y - 24, 1)))
    imgui.push_style_var(imgui.StyleVar_.window_padding, (18, 14))
    imgui.push_style_var(imgui.StyleVar_.window_rounding, 9.0)
    is_open = imgui.begin_popup_modal(_POPUP, None, _FLAGS)[0]
    imgui.pop_style_var(2)
    if not is_open:
        return
    if dialog is None:
        imgui.close_current_popup()
    else:
        imgui.push_id(dialog.title)
        with widgets.font(ui.fonts.bold, 18):
            widgets.text(dialog.title)
        imgui.dummy((0, 4))
        dialog.draw(ui)
        imgui.pop_id()
    imgui.end_popup()


def buttons(ui: Ui, labels: Sequence[str], cancel: str = "Cancel", ready: bool = True) -> int | None:
    """Returns the index chosen. Enter picks the first; `cancel` and Esc close the dialog."""
    imgui.dummy((0, 8))
    widths = [max(widgets.button_width(label) + 8, 84) for label in (*labels, cancel)]
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + max(widgets.room() - sum(widths) - theme.GAP * len(labels), 0))
    listening = not imgui.is_window_appearing() and imgui.is_window_focused(
        imgui.FocusedFlags_.child_windows | imgui.FocusedFlags_.no_popup_hierarchy
    )
    entered = listening and (chords.pressed("Enter") or chords.pressed("Keypad enter"))
    chosen = 0 if entered and ready and labels else None
    with widgets.enabled(ready):
        for index, label in enumerate(labels):
            tip = label + ("  [Enter]" if index == 0 else "")
            if widgets.button(ui, f"dialog {label}", label, tip, index == 0, widths[index]):
                chosen = index
            imgui.same_line()
    escaped = listening and chords.pressed("Esc")
    if widgets.button(ui, f"dialog {cancel}", cancel, f"{cancel}  [Esc]", width=widths[-1]) or escaped:
        ui.show(None)
    return chosen
