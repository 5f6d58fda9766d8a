"""Controls for the curve's shape at the selected keys: easing, how each span is played, and tangent handles."""

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Ints
from viewer.motion.keys import handles
from viewer.motion.keys.handles import HandleType
from viewer.motion.keys.keyframes import EASE_IN, EASE_OUT, HELD, LINEAR
from viewer.notices import counted
from viewer.state.edits import curves, keyframes
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets

_CURVED = 0
"""The shape bits of a span that is neither linear nor held."""
_ALL_CHANNELS = -1
_EASE_BUTTONS = {
    EASE_IN: ("Ease in", "Slow to a stop on arriving at the key"),
    EASE_OUT: ("Ease out", "Start from rest on leaving the key"),
}
_SPAN_BUTTONS = {
    _CURVED: ("Curved", "Interpolate with the chosen method"),
    LINEAR: ("Linear", "Turn at a constant rate to the next key, whichever method is chosen"),
    HELD: ("Held", "Keep this key's pose, then jump to the next key's pose"),
}
_HANDLE_BUTTONS = {
    HandleType.AUTOMATIC: (HandleType.AUTOMATIC.value, "Set the handles automatically, as Blender does"),
    HandleType.FLAT: (HandleType.FLAT.value, "Make the handles horizontal, so that the channel stops at the key"),
    HandleType.ALIGNED: (HandleType.ALIGNED.value, "Keep both handles in one line. Drag either handle in the plot"),
    HandleType.BROKEN: (
        HandleType.BROKEN.value,
        "Move each handle separately, to make a corner. Alt+dragging a handle also separates them",
    ),
}
_MAX_KEYS_COMPARED = 50
"""Only this many selected keys are checked to see whether they all have the same type of handle."""
_DROPDOWN_WIDTH = 68
_DROPDOWN_LIST_WIDTH = 310


def _draw_ease_buttons(ui: Ui) -> None:
    """Draw the Ease in and Ease out toggles side by side."""
    width = (widgets.available_width() - theme.TIGHT_GAP) / 2
    for ease_bit, (label, tip) in _EASE_BUTTONS.items():
        is_on = curves.has_shape(ui.lab, ease_bit)
        if widgets.button(ui, label, label, f"{tip}  [E eases in and out]", on=is_on, width=width):
            ui.queue_edit(curves.toggle_ease, ease_bit)
        imgui.same_line(0, theme.TIGHT_GAP)
    imgui.new_line()


def _draw_span_buttons(ui: Ui, key_indices: Ints) -> None:
    """Draw the buttons that make the spans after these keys curved, linear or held."""
    widgets.note(ui, "Span to the next key")
    shapes = np.unique(ui.lab.scene.keys.shapes[key_indices] & (LINEAR | HELD)).tolist()
    shared_shape = shapes[0] if len(shapes) == 1 else None
    picked = widgets.segmented_buttons(ui, "span", _SPAN_BUTTONS, shared_shape, fill=True)
    if picked is not None:
        ui.queue_edit(curves.set_span_shape, picked)


def _channel_buttons(ui: Ui) -> list[int]:
    """Draw the buttons that choose one curve, or all, for handle edits. Return the channels that are chosen."""
    lab = ui.lab
    names = lab.scene.convention.angle_names(lab.scene.order) if lab.method.is_euler else tuple("wxyz")
    current = _ALL_CHANNELS
    if ui.active_channel is not None and ui.active_channel < len(names):
        current = ui.active_channel
    choices = {_ALL_CHANNELS: ("all", "Edit the handles of every curve")}
    for channel, name in enumerate(names):
        choices[channel] = name, f"Edit only the handles of the {name} curve"
    widgets.note(ui, "Handles of")
    picked = widgets.segmented_buttons(ui, "handles of", choices, current, fill=True)
    if picked is not None:
        ui.active_channel = None if picked == _ALL_CHANNELS else picked
    return list(range(len(names))) if current == _ALL_CHANNELS else [current]


def _draw_handle_buttons(ui: Ui, key_indices: Ints) -> None:
    """Draw the buttons that choose a curve, and those that set the type of these keys' tangent handles on it."""
    channels = _channel_buttons(ui)
    handle_types = set()
    for key_index in key_indices[:_MAX_KEYS_COMPARED].tolist():
        for channel in channels:
            handle_types.add(handles.handle_type_at(ui.lab.motion, key_index, channel))
    shared_type = handle_types.pop() if len(handle_types) == 1 else None
    with widgets.font(size=theme.SMALL_FONT_SIZE):
        if picked := widgets.segmented_buttons(ui, "handles", _HANDLE_BUTTONS, shared_type, fill=True):
            ui.queue_edit(curves.set_handles, channels, picked)


def draw(ui: Ui) -> None:
    """Draw the easing, span and handle controls for the selected keys, or else for the key at the playhead."""
    lab = ui.lab
    key_indices = keyframes.target_keys(lab)
    if len(key_indices) == 0:
        widgets.note(ui, "Click a key first, or drag a box around several keys in the plot.")
        return
    widgets.note(ui, f"Key {key_indices[0] + 1}" if len(key_indices) == 1 else counted(len(key_indices), "key"))
    _draw_ease_buttons(ui)
    _draw_span_buttons(ui, key_indices)
    if lab.method.has_handles and len(lab.scene.keys) > 1 and not lab.derived.is_preview:
        _draw_handle_buttons(ui, key_indices)
    else:
        widgets.note(ui, "To edit handles, choose one of the two F-curve methods.")


def draw_dropdown(ui: Ui) -> None:
    """Draw the toolbar's Ease button, which opens the easing, span and handle controls in a popup."""
    tip = "Shape the curve at the selected keys: easing, linear or held spans, and handles"
    if widgets.begin_dropdown(ui, "ease", "Ease", tip, _DROPDOWN_WIDTH, _DROPDOWN_LIST_WIDTH):
        draw(ui)
        imgui.end_popup()
