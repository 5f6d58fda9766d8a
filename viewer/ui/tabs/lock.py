"""The Lock tab: what is lost, how the turns build up, and the Apollo problem."""

import math
from itertools import permutations

import numpy as np
from imgui_bundle import imgui

from viewer.arrays import Floats
from viewer.formats import number_text
from viewer.formats.stage import TOP_SPEED_RANGE, Vector
from viewer.motion.motors import STRETCH
from viewer.rotation import euler, gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.rotation.gimbal import Margin
from viewer.state import lock_text, motors, posing
from viewer.state.lab import Lab
from viewer.ui import actions, fields, formula, theme, thumbnails, widgets
from viewer.ui.context import Ui
from viewer.ui.tabs import exhibits, pose
from viewer.ui.tabs.exhibits import Topic, Topics
from viewer.ui.tabs.motion_check import MotionCheck
from viewer.ui.theme import packed

_SPINS: dict[str, Vector | None] = {"Weak axis": None, "X": (1, 0, 0), "Y": (0, 1, 0), "Z": (0, 0, 1)}
_FULL_BAR = 100.0


def lock_buttons(ui: Ui) -> None:
    half = (widgets.room() - theme.GAP) / 2
    actions.button(ui, "go to lock", on=ui.lab.lock_distance > 1e-4, width=half)
    imgui.same_line()
    actions.button(ui, "spin both", on=ui.lab.lock_distance <= 1e-4, width=half)


def _wanted_spin(lab: Lab) -> Floats:
    return np.array(lab.stage.spin or gimbal.weak_direction(lab.pose.angles, lab.scene.order), dtype=float)


def _rate_unit(lab: Lab) -> str:
    return " rad/s" if lab.preferences.radians else "°/s"


def _spin_chooser(ui: Ui) -> None:
    lab = ui.lab
    widgets.heading(ui, f"Ring speeds to turn at 1{_rate_unit(lab)} about")
    current = next((name for name, spin in _SPINS.items() if spin == lab.stage.spin), None)
    choices = {
        name: (name, "The world axis to turn the model about. Type any other below") for name in _SPINS
    }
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


def _lost(ui: Ui) -> None:
    pose.euler_sliders(ui)
    lock_buttons(ui)
    _spin_chooser(ui)
    rate_bars(ui)
    widgets.note(
        ui, "The bars are logarithmic. About the weak axis, the speeds grow without bound as lock nears."
    )
    combination(ui)
    widgets.note(
        ui,
        "Spin both rings turns the outer and inner rings against each other. At lock the model does not move at all.",
    )


def gallery(ui: Ui) -> None:
    lab = ui.lab
    order, angles = lab.scene.order, lab.pose.angles
    width = thumbnails.width_for(3)
    others = [Order(o.axes, order.intrinsic) for o in euler.SEQUENCES if o.repeats]
    if not order.repeats:
        others = [Order((i, j, k), order.intrinsic) for i, j, k in permutations((2, 1, 0))]
    for index, other in enumerate(others):
        # Each angle stays with its axis, unless an axis comes twice.
        same = angles if order.repeats else angles[[order.axes.index(axis) for axis in other.axes]]
        if index % 3:
            imgui.same_line()
        q, tip = euler.to_quaternion(same, other), f"Use the same angles in the order {other.title}"
        if thumbnails.card(
            ui, f"gallery {other.letters}", q, "-".join(other.letters), tip, width, chosen=other == order
        ):
            ui.do(posing.reorder, other, same)


def _build(ui: Ui) -> None:
    pose.order_picker(ui)
    pose.euler_sliders(ui)
    exhibits.player(ui)
    widgets.note(
        ui,
        "The two sides take different roads to the same pose, because they build the same product from opposite ends.",
    )
    widgets.heading(ui, f"The same angles in other {ui.lab.scene.order.kind} orders")
    gallery(ui)


def motor_controls(ui: Ui) -> None:
    scale = fields.Scale(*TOP_SPEED_RANGE, marks=(60,))
    tip = "The top speed of every ring's motor"
    if (
        speed := fields.plain_slider(
            ui, "top speed", "top speed", ui.lab.stage.top_speed, scale, ui.palette.violet, tip, "°/s", 0
        )
    ) is not None:
        ui.do(Lab.arrange, top_speed=float(round(speed)))
    exhibits.switch(
        ui,
        "Add a fourth gimbal",
        "fourth_ring",
        "An outer ring that turns to keep the other three away from lock",
    )


def _apollo(ui: Ui) -> None:
    lab, radians = ui.lab, ui.lab.preferences.radians
    widgets.note(
        ui,
        "Apollo's guidance platform had three gimbals. Real motors have a top speed, and near lock the rings need more.",
    )
    actions.button(ui, "apollo example", "Fly a pitch over the top", on=True, width=widgets.room())
    motor_controls(ui)
    widgets.heading(
        ui,
        "On this motion"
        if lab.scene.keys.end - lab.scene.keys.start <= STRETCH
        else f"On these {STRETCH:g} seconds",
    )
    three, four = motors.flight(lab, fourth=False), motors.flight(lab, fourth=True)
    rows = [
        ("", "3 rings", "4 rings"),
        ("Largest error", *(number_text.angle(f.errors.max(), radians) for f in (three, four))),
        (
            "Fastest motor",
            *(number_text.angle(f.peak_speeds.max(), radians, 0) + "/s" for f in (three, four)),
        ),
        ("Turning, all motors", *(number_text.angle(f.travel, radians, 0) for f in (three, four))),
        ("Fourth ring's fastest", "none", number_text.angle(four.peak_speeds[0], radians, 0) + "/s"),
    ]
    edge = imgui.get_cursor_pos_x() + widgets.room()
    for number, (label, *cells) in enumerate(rows):
        widgets.text(label, ui.palette.dim, wrap=-1)
        for offset, cell in zip((82, 0), cells, strict=True):
            imgui.same_line(edge - offset - widgets.width_of(cell))
            widgets.text(cell, None if number else ui.palette.dim, wrap=-1)
    widgets.heading(ui, "What the fourth ring costs")
    widgets.note(
        ui,
        "It is the largest and heaviest ring, with its own motor, bearings and wiring, and it leaves less room "
        "for the platform. Four angles for three freedoms need a controller, and no longer follow from the "
        "attitude alone. It is no cure for slow motors: lower the top speed and it falls behind too.",
    )


def tab() -> Topics:
    return Topics(
        {
            "Lost turn": Topic("axles", "See and measure what lock takes away", _lost),
            "Build up": Topic("build", "The three turns one after another", _build),
            "Apollo": Topic("apollo", "Motors with a top speed, and a fourth gimbal", _apollo),
            "Motion": Topic(
                "none", "Where these keys come near lock, and which order avoids it", MotionCheck().draw
            ),
        }
    )
