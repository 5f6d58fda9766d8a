"""The Lock tab's topic of what lock takes away."""

import math

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.formats import number_text
from viewer.formats.stage import Vector
from viewer.rotation import gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.state import lock_text
from viewer.state.lab import Lab
from viewer.ui import actions, fields, formula, theme, widgets
from viewer.ui.context import Ui
from viewer.ui.tabs import pose
from viewer.ui.theme import packed

_SPINS: dict[str, Vector | None] = {"Weak axis": None, "X": (1, 0, 0), "Y": (0, 1, 0), "Z": (0, 0, 1)}
_FULL_BAR = 100.0


def lock_buttons(ui: Ui) -> None:
    half = (widgets.room() - theme.GAP) / 2
    actions.button(ui, "go to lock", on=ui.lab.lock_distance > gimbal.LOST, width=half)
    imgui.same_line()
    actions.button(ui, "spin both", on=ui.lab.lock_distance <= gimbal.LOST, width=half)


def _wanted_spin(lab: Lab) -> Floats:
    return np.array(lab.stage.spin or gimbal.weak_direction(lab.pose.angles, lab.scene.order), dtype=float)


def _rate_unit(lab: Lab) -> str:
    return " rad/s" if lab.preferences.radians else "°/s"


def _spin_chooser(ui: Ui) -> None:
    lab = ui.lab
    widgets.heading(ui, f"Ring speeds to turn at 1{_rate_unit(lab)} about")
    current = next((name for name, spin in _SPINS.items() if spin == lab.stage.spin), None)
    choices = {name: (name, "The world axis to turn the model about. Type any other below") for name in _SPINS}
    if picked := widgets.segmented(ui, "spin", choices, current, fill=True):
        ui.do(Lab.arrange, spin=_SPINS[picked])
    if typed := fields.vector(ui, "spin", _wanted_spin(lab), "The world axis to turn about, of any length"):
        ui.do(Lab.arrange, spin=typed)


def rate_bars(ui: Ui) -> None:
    lab, canvas = ui.lab, imgui.get_window_draw_list()
    order, unit = lab.scene.order, _rate_unit(lab)
    rates = gimbal.ring_rates(
        lab.pose.angles, order, quat.safe_unit(_wanted_spin(lab))
    ) * lab.scene.convention.angle_signs(order)
    for name, rate, colour in zip(
        lab.scene.convention.angle_names(order), rates.tolist(), ui.palette.angles(order), strict=True
    ):
        corner, width = imgui.get_cursor_screen_pos(), widgets.room()
        widgets.text(name, colour, wrap=-1)
        text = number_text.fixed(rate, 2) + unit if math.isfinite(rate) else "infinite"
        left, length = corner.x + fields.LABEL, width - fields.LABEL - 86
        share = min(math.log1p(abs(rate)) / math.log1p(_FULL_BAR), 1)
        for reach, fill in ((1.0, ui.palette.field), (share, colour)):
            canvas.add_rect_filled((left, corner.y + 3), (left + length * reach, corner.y + 12), packed(fill))
        canvas.add_text((corner.x + width - widgets.width_of(text), corner.y), packed(ui.palette.text), text)


def combination(ui: Ui) -> None:
    lab = ui.lab
    mix, value = lock_text.combination(lab)
    is_locked = Margin.at(lab.lock_distance) is Margin.LOCKED
    widgets.heading(ui, "All that is left" if is_locked else "At lock, all that will be left")
    text = f"{mix} = {number_text.angle(value, lab.preferences.radians)}"
    formula.draw(ui, text, 20, ui.palette.red if is_locked else ui.palette.dim, centred=True)


def draw(ui: Ui) -> None:
    pose.euler_sliders(ui)
    lock_buttons(ui)
    _spin_chooser(ui)
    rate_bars(ui)
    widgets.note(ui, "The bars are logarithmic. About the weak axis, the speeds grow without bound as lock nears.")
    combination(ui)
    widgets.note(
        ui,
        "Spin both rings turns the outer and inner rings against each other. At lock the model does not move at all.",
    )
