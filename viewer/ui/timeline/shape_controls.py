"""How the chosen keys ease, how their spans are played, and their handles."""

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Ints
from viewer.motion import handles
from viewer.motion.handles import Kind
from viewer.motion.keys import EASE_IN, EASE_OUT, HELD, LINEAR
from viewer.notices import counted
from viewer.state.edits import curves, keying
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets

_EASES = {
    EASE_IN: ("Ease in", "Slow to a stop on arriving at the key"),
    EASE_OUT: ("Ease out", "Start from rest on leaving the key"),
}
_SPANS = {
    0: ("Curved", "As the method plays it"),
    LINEAR: ("Linear", "At a steady rate, whatever the method"),
    HELD: ("Held", "Stand still, then jump to the next key"),
}
_KINDS = {
    Kind.AUTOMATIC: (Kind.AUTOMATIC.value, "As Blender sets them"),
    Kind.FLAT: (Kind.FLAT.value, "Level, so that the channel rests at the key"),
    Kind.ALIGNED: (Kind.ALIGNED.value, "Both in one line. Drag either in the plot"),
    Kind.BROKEN: (Kind.BROKEN.value, "Each by itself, for a corner. Alt+drag does this too"),
}
_MOST_COMPARED = 50


def _handles(ui: Ui, rows: Ints) -> None:
    lab = ui.lab
    names = lab.scene.convention.angle_names(lab.scene.order) if lab.euler_drive else tuple("wxyz")
    channel = ui.channel if ui.channel is not None and ui.channel < len(names) else None
    widgets.note(ui, "Handles of")
    choices = {-1: ("all", "Every curve"), **{n: (name, "This curve only") for n, name in enumerate(names)}}
    if (
        picked := widgets.segmented(ui, "handles of", choices, -1 if channel is None else channel, fill=True)
    ) is not None:
        ui.channel = None if picked < 0 else picked
    channels = range(len(names)) if channel is None else [channel]
    kinds = {handles.kind(lab.motion, row, one) for row in rows[:_MOST_COMPARED].tolist() for one in channels}
    with widgets.font(size=theme.SMALL):
        if kind := widgets.segmented(ui, "handles", _KINDS, kinds.pop() if len(kinds) == 1 else None, fill=True):
            ui.do(curves.set_handles, channels, kind)


def draw(ui: Ui) -> None:
    lab, rows = ui.lab, keying.chosen(ui.lab)
    if not len(rows):
        widgets.note(ui, "Click a key first, or drag a box round several in the plot.")
        return
    widgets.note(ui, f"Key {rows[0] + 1}" if len(rows) == 1 else counted(len(rows), "key"))
    half = (widgets.room() - 2) / 2
    for bit, (label, tip) in _EASES.items():
        if widgets.button(ui, label, label, f"{tip}  [E does both]", curves.has_shape(lab, bit), half):
            ui.do(curves.toggle_ease, bit)
        imgui.same_line(0, 2)
    imgui.new_line()
    widgets.note(ui, "From there to the next key")
    spans = np.unique(lab.scene.keys.shapes[rows] & (LINEAR | HELD)).tolist()
    if (span := widgets.segmented(ui, "span", _SPANS, spans[0] if len(spans) == 1 else None, fill=True)) is not None:
        ui.do(curves.set_span, span)
    if lab.method.has_handles and len(lab.scene.keys) > 1 and not lab.is_sketched:
        _handles(ui, rows)
    else:
        widgets.note(ui, "For handles to drag, choose one of the two F-curve methods.")


def picker(ui: Ui) -> None:
    if widgets.begin_picker(
        ui, "ease", "Ease", "Ease the selected keys, hold their spans, or set their handles", 68, 310
    ):
        draw(ui)
        imgui.end_popup()
