"""The Lock tab's topic of the three turns, one after another."""

from itertools import permutations

from imgui_bundle import imgui

from viewer.rotation import euler
from viewer.rotation.euler import Order
from viewer.state import drives
from viewer.ui import thumbnails, widgets
from viewer.ui.context import Ui
from viewer.ui.tabs import exhibits, pose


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
            ui.do(drives.reorder, other, same)


def draw(ui: Ui) -> None:
    pose.order_picker(ui)
    pose.euler_sliders(ui)
    exhibits.player(ui)
    widgets.note(
        ui,
        "The two sides take different roads to the same pose, because they build the same product from opposite ends.",
    )
    widgets.heading(ui, f"The same angles in other {ui.lab.scene.order.kind} orders")
    gallery(ui)
