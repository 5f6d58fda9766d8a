"""The three Euler turns made one after another: about moving axes, and in the opposite order about fixed axes."""

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Card, CommonControl, Control, Gallery, Heading, Note
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.exhibits.lock import lost_turn
from viewer.notation import markup
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import scenery
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation.euler import Order
from viewer.state.edits import drives
from viewer.state.lab import Lab

_AXIS_LETTERS = "xyz"
"""These are also the names of the axes' colours in formula markup."""


def _final_ring_angles(lab: Lab) -> Floats:
    """Return the current pose's three angles from the outer ring to the inner ring, in radians."""
    return lab.pose.angles[list(lab.scene.order.ring_angle_indices)]


def _draw_current_turn(picture: Picture, lab: Lab, order: Order, angles: Floats, turn_index: int) -> None:
    """Draw the axis, the arc and the caption of the turn in progress, and a ghost of the final pose.

    `angles` are the rings' angles so far, outermost first. `turn_index` is 0, 1 or 2.
    """
    ring = order.ring_angle_indices[turn_index]
    axis = order.ring_axes[ring]
    colour = picture.palette.axes[axis]
    picture.add_model(lab.model, matrix.from_quaternion(lab.pose.quaternion), 0.99, picture.palette.dim, opacity=0.22)
    axle = gimbal.ring_frames(order.ring_axes, angles)[ring][:, axis]
    picture.add_line([-1.3 * axle, 1.3 * axle], colour, width=3.4)
    scenery.draw_rotation_arc(picture, axle, float(angles[ring]), 1.1, 0.3, colour)

    letter = _AXIS_LETTERS[axis]
    axis_name = f"the body's own {letter}′" if order.intrinsic else f"the world's {letter.upper()}"
    final_angle = drawing.format_angle(lab, _final_ring_angles(lab)[ring])
    picture.caption.append((f"Turn {turn_index + 1} of 3: {final_angle} about {axis_name}.", colour))


def _matrix_product_formulas(lab: Lab, order: Order, angles: Floats, turns_done: float) -> list[str]:
    """Return two lines of markup: the three turns' matrices, and their product. Turns not yet started are dimmed.

    `angles` are the rings' angles so far, outermost first. `turns_done` runs from 0 to 3.
    """
    names = []
    factors = []
    for axis, angle, turn_index in zip(order.ring_axes, angles, order.ring_angle_indices, strict=True):
        letter = _AXIS_LETTERS[axis]
        colour_name = letter if turns_done > turn_index else "dim"
        names.append(markup.in_colour(colour_name, f"R_{{{letter}}}({drawing.format_angle(lab, angle)})"))
        factors.append(markup.matrix(matrix.about_axis(axis, angle), 2, [colour_name, colour_name, colour_name]))
    product = gimbal.ring_frames(order.ring_axes, angles)[-1]
    return ["".join(factors), f"{' '.join(names)} = {markup.matrix(product, 2)}"]


def _build_up_picture(lab: Lab, order: Order, title: str) -> Picture:
    """Return an animated picture of the model reaching the current pose by the three turns of `order`."""
    picture = scenery.blank_picture(lab, title, radius=1.25, target_drop=-0.1)
    picture.lock_distance = lab.derived.lock_distance
    turns_done = 3 * lab.exhibit_state.progress
    # `order.ring_angle_indices` is its own inverse, so it also gives each ring's place in the sequence of turns.
    progress_by_ring = np.clip(turns_done - np.array(order.ring_angle_indices), 0, 1)
    angles = _final_ring_angles(lab) * progress_by_ring
    attitude = gimbal.ring_frames(order.ring_axes, angles)[-1]

    picture.add_model(lab.model, attitude)
    scenery.draw_body_axes(picture, attitude, 1.15)
    for world_axis, letter in zip(np.eye(3), "XYZ", strict=True):
        picture.add_dashed_line(ORIGIN, 1.3 * world_axis, picture.palette.dim, width=1.2)
        picture.add_label(1.38 * world_axis, letter, picture.palette.dim)
    if turns_done < 3:
        _draw_current_turn(picture, lab, order, angles, turn_index=int(turns_done))
    else:
        picture.caption.append(("All three turns are done.", picture.palette.text))
    picture.formulas += _matrix_product_formulas(lab, order, angles, turns_done)
    return picture


def moving_axes_view(lab: Lab) -> Picture:
    """Return the picture of the three turns made about the body's moving axes (intrinsic), outer ring first."""
    order = Order(lab.scene.order.ring_axes)
    return _build_up_picture(lab, order, f"Moving axes: {order.title}")


def fixed_axes_view(lab: Lab) -> Picture:
    """Return the picture of the three turns made about the world's fixed axes (extrinsic), inner ring first."""
    order = Order(lab.scene.order.ring_axes).reversed_equivalent
    return _build_up_picture(lab, order, f"Fixed axes: {order.title}")


def _order_card(lab: Lab, new_order: Order) -> Card:
    """Return a thumbnail of the pose that the current angles give in `new_order`. A click switches to that order."""
    order = lab.scene.order
    angles = lab.pose.angles
    # Each angle stays with its axis, unless an axis comes twice.
    if not order.repeats_axis:
        angles = angles[[order.axes.index(axis) for axis in new_order.axes]]
    return Card(
        name=f"gallery {new_order.letters}",
        label="-".join(new_order.letters),
        tooltip=f"Use the same angles in the order {new_order.title}",
        pose=euler.to_quaternion(angles, new_order),
        is_chosen=new_order == order,
        edit=lambda lab: drives.set_order_and_angles(lab, new_order, angles),
    )


def _order_gallery(lab: Lab) -> list[Control]:
    """Return thumbnails of the poses that the current angles give in six Euler orders.

    These are the Tait-Bryan orders or the proper Euler orders, whichever kind the scene's order is.
    """
    order = lab.scene.order
    sequences = [sequence for sequence in euler.SEQUENCES if sequence.repeats_axis == order.repeats_axis]
    return [Gallery([_order_card(lab, Order(sequence.axes, order.intrinsic)) for sequence in sequences])]


def _panel_controls(lab: Lab) -> list[Control]:
    """Return the exhibit's side panel: the order, the angles, the player and the gallery of other orders."""
    return [
        CommonControl.ORDER,
        CommonControl.ANGLES,
        CommonControl.PLAYER,
        Note(
            "The two models take different paths to the same pose. Both multiply the same three matrices, but one "
            "starts from the left and the other from the right."
        ),
        Heading(f"The same angles in other {lab.scene.order.kind} orders"),
        *_order_gallery(lab),
    ]


EXHIBITS = [
    Exhibit(
        "build",
        Topic("Lock", "Build up", "The three Euler turns, one after another", panel=_panel_controls),
        views={"moving axes": moving_axes_view, "fixed axes": fixed_axes_view},
        presenter_controls=("angles", "player"),
        controls={"gallery": _order_gallery},
        is_animated=True,
        starting_pose=lost_turn.starting_pose,
    )
]
