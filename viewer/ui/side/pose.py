"""The Pose tab, which shows and edits the pose in each representation. Exhibits and lessons borrow its sliders."""

from imgui_bundle import imgui

from viewer.exhibits.kit.controls import FULL_TURN_RANGE, SIGNED_UNIT_RANGE, TWO_TURNS_RANGE
from viewer.notation import markup
from viewer.rotation import matrix
from viewer.rotation.conventions import CONVENTIONS, Convention
from viewer.rotation.euler import ORDERS, Order
from viewer.rotation.pose import Pose
from viewer.state.edits import drives, posing
from viewer.ui.commands import clipboard, dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, formula, widgets

_RING_NAMES = ("outer", "middle", "inner")
_ORDER_LIST_WIDTH = 290
_COPY_AS_WIDTH = 86
_BUTTON_GAP = 4


def _order_label(order: Order, convention: Convention) -> str:
    """Return an order's capitalised title, followed by its angles' names if they are yaw, pitch and roll."""
    label = order.title[0].upper() + order.title[1:]
    angle_names = convention.angle_names(order)
    return f"{label} ({', '.join(angle_names)})" if "yaw" in angle_names else label


def _order_explanation(order: Order) -> str:
    """Return a sentence that spells out an order's three turns."""
    first, second, third = list(order.letters)
    if order.intrinsic:
        return f"Turn about {first}, then about the moved {second}, then about the moved {third}."
    return f"Turn about the fixed {first}, then the fixed {second}, then the fixed {third}."


def draw_order_picker(ui: Ui) -> None:
    """Draw the drop-down that sets the scene's Euler order, with the intrinsic orders above the extrinsic ones."""
    current_order = ui.lab.scene.order
    convention = ui.lab.scene.convention
    label = _order_label(current_order, convention)
    tip = f"{_order_explanation(current_order)} {convention.description}"
    if not widgets.begin_dropdown(ui, "order", label, tip, widgets.available_width(), _ORDER_LIST_WIDTH):
        return
    widgets.note(ui, convention.description)
    last_heading = ""
    for order in ORDERS:
        heading = "On moving axes" if order.intrinsic else "On fixed axes"
        if heading != last_heading:
            widgets.heading(ui, heading)
            last_heading = heading
        label = _order_label(order, convention)
        if widgets.list_row(ui, f"order: {order.name}", label, order == current_order, _order_explanation(order)):
            ui.queue_edit(drives.set_order, order)
    imgui.end_popup()


def draw_euler_sliders(ui: Ui) -> None:
    """Draw a slider for each Euler angle, with the convention's names and signs. Hovering highlights that ring."""
    order = ui.lab.scene.order
    convention = ui.lab.scene.convention
    signs = convention.angle_signs(order)
    colours = ui.palette.angle_colours(order)
    for index, angle_name in enumerate(convention.angle_names(order)):
        number = index + 1
        ring = _RING_NAMES[order.ring_angle_indices[index]]
        letter = order.letters[index]
        label = angle_name if angle_name == letter.lower() else f"{angle_name} {letter}"
        tip = f"Turns the {ring} ring about {letter}. Drag past either end for more turns  [{number}, Shift+{number}]"
        angle = signs[index] * ui.lab.pose.angles[index]
        new_angle = fields.clamped_slider(
            ui, f"angle {number}", label, angle, FULL_TURN_RANGE, colours[index], tip, "angle"
        )
        if imgui.is_mouse_hovering_rect(*ui.rects[f"angle {number} slider"].corners) and imgui.is_window_hovered():
            ui.ring_under_mouse = index
        if new_angle is not None:
            ui.queue_edit(posing.set_angle, index, signs[index] * new_angle)


def draw_axis_sliders(ui: Ui) -> None:
    """Draw sliders for the x, y and z of the pose's rotation axis."""
    pose = ui.lab.pose
    tip = "The axis may have any length: only its direction counts  [Alt+arrows]"
    for index, letter in enumerate("xyz"):
        name = f"axis {letter}"
        dragged, typed = fields.slider(
            ui, name, name, pose.axis[index], SIGNED_UNIT_RANGE, ui.palette.axes[index], tip, decimals=3
        )
        value = dragged if typed is None else typed
        if value is not None:
            axis = pose.axis.copy()
            axis[index] = value
            ui.queue_edit(posing.set_axis_angle, axis, pose.angle)


def draw_angle_slider(ui: Ui) -> None:
    """Draw the slider for the angle θ by which the pose turns about its rotation axis."""
    pose = ui.lab.pose
    tip = "The angle of rotation about the axis u. Adding 360° turns q into −q; adding 720° gives q again  [ and ]"
    angle = fields.clamped_slider(ui, "angle", "angle θ", pose.angle, TWO_TURNS_RANGE, ui.palette.violet, tip, "angle")
    if angle is not None:
        ui.queue_edit(posing.set_axis_angle, pose.axis, angle)


def _draw_button_row(ui: Ui) -> None:
    """Draw the Copy as, Paste and Reset buttons, and the switch between degrees and radians."""
    clipboard.draw_copy_as_picker(ui, _COPY_AS_WIDTH)
    labels = {
        "paste": "Paste",
        "reset pose": "Reset",
        "radians": "Radians" if ui.lab.preferences.radians else "Degrees",
    }
    width = (widgets.available_width() - _COPY_AS_WIDTH) / len(labels) - _BUTTON_GAP
    for action_name, label in labels.items():
        imgui.same_line(0, _BUTTON_GAP)
        dispatch.button(ui, action_name, label, width=width)


def _draw_convention_section(ui: Ui) -> None:
    """Draw the section, folded at first, that picks which tool's convention the numbers are read in."""
    current = ui.lab.scene.convention
    tip = "Read the numbers as another tool does, such as Unity or ROS"
    if not widgets.section(ui, f"Conventions: {current.title}", tip, start_open=False, key="Conventions"):
        return
    choices = [(convention, convention.title, convention.description) for convention in CONVENTIONS.values()]
    tip = "Sets the Euler order, the angles' names, the up axis and the handedness"
    if picked := widgets.dropdown(ui, "convention", choices, current, tip):
        ui.queue_edit(drives.set_convention, picked)
    widgets.note(ui, f"{current.description} Another convention gives the same numbers a new meaning.")


class PoseTab:
    """The tab that shows the pose as Euler angles, axis and angle, quaternion and matrix."""

    def __init__(self) -> None:
        self._pose_before_drag: Pose | None = None

    def _draw_quaternion_sliders(self, ui: Ui) -> None:
        """Draw sliders for w, x, y and z. Changing one rescales the others, so that the length stays 1."""
        pose = ui.lab.pose
        is_mid_drag = imgui.is_mouse_down(0) and not imgui.is_mouse_clicked(0)
        if self._pose_before_drag is None or not is_mid_drag:
            self._pose_before_drag = pose
        for index, letter in enumerate("wxyz"):
            meaning = "cos(θ/2)" if letter == "w" else f"sin(θ/2) times the axis's {letter}"
            tip = f"{letter} = {meaning}. The other three components adjust, so that the length stays 1"
            colour = ui.palette.component_colours[index]
            dragged, typed = fields.slider(ui, letter, letter, pose.quaternion[index], SIGNED_UNIT_RANGE, colour, tip)
            if dragged is not None:
                ui.queue_edit(posing.drag_component, index, dragged, self._pose_before_drag)
            if typed is not None:
                ui.queue_edit(posing.type_component, index, typed)

    def draw(self, ui: Ui) -> None:
        """Draw a section for each representation, then the clipboard buttons and the convention."""
        if widgets.section(ui, "Euler angles", "Three turns, one for each ring"):
            draw_order_picker(ui)
            draw_euler_sliders(ui)
        if widgets.section(ui, "Axis and angle", "One turn θ about an axis u"):
            draw_axis_sliders(ui)
            draw_angle_slider(ui)
        if widgets.section(ui, "Quaternion", "q = cos(θ/2) + sin(θ/2) u"):
            self._draw_quaternion_sliders(ui)
        if widgets.section(ui, "Matrix", "The columns are the directions of the body's x, y and z axes"):
            formula.draw(ui, "R = " + markup.matrix(matrix.from_quaternion(ui.lab.pose.quaternion)), centred=True)
        _draw_button_row(ui)
        _draw_convention_section(ui)
