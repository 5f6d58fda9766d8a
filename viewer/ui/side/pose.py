"""The pose in each representation."""

from imgui_bundle import imgui

from viewer.exhibits.kit.controls import TURN, TWO_TURNS, UNIT
from viewer.notation import markup
from viewer.rotation import matrix
from viewer.rotation.conventions import CONVENTIONS, Convention
from viewer.rotation.euler import ORDERS, Order
from viewer.rotation.pose import Pose
from viewer.state.edits import drives, posing
from viewer.ui.commands import clipboard, dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, formula, widgets


def _order_label(order: Order, convention: Convention) -> str:
    names = convention.angle_names(order)
    return order.title[0].upper() + order.title[1:] + (f" ({', '.join(names)})" if "yaw" in names else "")


def _order_words(order: Order) -> str:
    first, second, third = list(order.letters)
    if order.intrinsic:
        return f"Turn about {first}, then about the moved {second}, then about the moved {third}."
    return f"Turn about the fixed {first}, then the fixed {second}, then the fixed {third}."


def order_picker(ui: Ui, width: float = 0.0) -> None:
    order, convention = ui.lab.scene.order, ui.lab.scene.convention
    tip = f"{_order_words(order)} {convention.meaning}"
    if widgets.begin_picker(ui, "order", _order_label(order, convention), tip, width, 290):
        widgets.note(ui, convention.meaning)
        for other in ORDERS:
            if other in ORDERS[::12]:
                widgets.heading(ui, "On moving axes" if other.intrinsic else "On fixed axes")
            if widgets.row(
                ui, f"order: {other.name}", _order_label(other, convention), other == order, _order_words(other)
            ):
                ui.do(drives.set_order, other)
        imgui.end_popup()


def euler_sliders(ui: Ui) -> None:
    lab = ui.lab
    order, convention = lab.scene.order, lab.scene.convention
    names, signs, colours = (convention.angle_names(order), convention.angle_signs(order), ui.palette.angles(order))
    for n, name in enumerate(names):
        ring, letter = ("outer", "middle", "inner")[order.rings[n]], order.letters[n]
        tip = f"Turns the {ring} ring about {letter}. Drag past either end for more turns  [{n + 1}, Shift+{n + 1}]"
        label = name if name == letter.lower() else f"{name} {letter}"
        value = fields.plain_slider(
            ui, f"angle {n + 1}", label, signs[n] * lab.pose.angles[n], TURN, colours[n], tip, "angle"
        )
        if imgui.is_mouse_hovering_rect(*ui.rects[f"angle {n + 1} slider"].corners) and imgui.is_window_hovered():
            ui.ring_under_mouse = n
        if value is not None:
            ui.do(posing.set_angle, n, signs[n] * value)


def axis_sliders(ui: Ui) -> None:
    pose = ui.lab.pose
    for n, letter in enumerate("xyz"):
        tip = "The axis may have any length: only its direction counts  [Alt+arrows]"
        dragged, typed = fields.slider(
            ui, f"axis {letter}", f"axis {letter}", pose.axis[n], UNIT, ui.palette.axes[n], tip, decimals=3
        )
        if (value := dragged if typed is None else typed) is not None:
            axis = pose.axis.copy()
            axis[n] = value
            ui.do(posing.set_axis_angle, axis, pose.angle)


def angle_slider(ui: Ui) -> None:
    pose = ui.lab.pose
    tip = "The turn about the axis u. 360° gives −q, and 720° comes home  [ and ]"
    value = fields.plain_slider(ui, "angle", "angle θ", pose.angle, TWO_TURNS, ui.palette.violet, tip, "angle")
    if value is not None:
        ui.do(posing.set_axis_angle, pose.axis, value)


class PoseTab:
    def __init__(self) -> None:
        self._before_drag: Pose | None = None

    def _quaternion(self, ui: Ui) -> None:
        pose = ui.lab.pose
        if self._before_drag is None or not imgui.is_mouse_down(0) or imgui.is_mouse_clicked(0):
            self._before_drag = pose
        for n, letter in enumerate("wxyz"):
            meaning = "cos(θ/2)" if n == 0 else f"sin(θ/2) times the axis's {letter}"
            tip = f"{letter} = {meaning}. The other three make room, so that the length stays 1"
            dragged, typed = fields.slider(ui, letter, letter, pose.quaternion[n], UNIT, ui.palette.components[n], tip)
            if dragged is not None:
                ui.do(posing.drag_component, n, dragged, self._before_drag)
            if typed is not None:
                ui.do(posing.type_component, n, typed)

    def draw(self, ui: Ui) -> None:
        if widgets.section(ui, "Euler angles", "Three turns, one for each ring"):
            order_picker(ui)
            euler_sliders(ui)
        if widgets.section(ui, "Axis and angle", "One turn θ about an axis u"):
            axis_sliders(ui)
            angle_slider(ui)
        if widgets.section(ui, "Quaternion", "q = cos(θ/2) + sin(θ/2) u"):
            self._quaternion(ui)
        if widgets.section(ui, "Matrix", "Its columns are where the body's x, y and z axes point"):
            formula.draw(ui, "R = " + markup.matrix(matrix.from_quaternion(ui.lab.pose.quaternion)), centred=True)
        clipboard.copy_as_picker(ui, 86)
        spare = (widgets.room() - 86) / 3 - 4
        for name, label in (
            ("paste", "Paste"),
            ("reset pose", "Reset"),
            ("radians", "Radians" if ui.lab.preferences.radians else "Degrees"),
        ):
            imgui.same_line(0, 4)
            dispatch.button(ui, name, label, width=spare)
        convention = ui.lab.scene.convention
        if widgets.section(
            ui, f"Conventions: {convention.title}", "Read the numbers as another tool does", False, "Conventions"
        ):
            choices = [(other, other.title, other.meaning) for other in CONVENTIONS.values()]
            if picked := widgets.picker(
                ui,
                "convention",
                choices,
                convention,
                "Sets the order, the angles' names, the up axis and the handedness",
            ):
                ui.do(drives.set_convention, picked)
            widgets.note(ui, f"{convention.meaning} Changing this keeps the numbers and changes what they mean.")
