"""The three turns one after another: about moving axes, and in the opposite order about fixed ones."""

import numpy as np

from viewer.exhibits.kit.controls import Card, Common, Control, Gallery, Heading, Note
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.exhibits.lock import lost_turn
from viewer.notation import markup, number_text
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import scenery
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation.euler import Order
from viewer.state.edits import drives
from viewer.state.lab import Lab


def _view(lab: Lab, intrinsic: bool) -> Picture:
    axes, full = lab.scene.order.ring_axes, lab.pose.angles[list(lab.scene.order.rings)]
    order = Order(axes) if intrinsic else Order(axes).twin
    picture = scenery.blank(lab, f"{'Moving' if intrinsic else 'Fixed'} axes: {order.title}", 1.25, -0.1)
    picture.lock_distance = lab.lock_distance
    done = 3 * lab.stage.progress
    angles = full * np.clip(done - np.array(order.rings), 0, 1)
    frames = gimbal.chain(axes, angles)
    picture.model(lab.model, frames[-1])
    scenery.body_axes(picture, frames[-1], 1.15)
    for axis, letter in zip(np.eye(3), "XYZ", strict=True):
        picture.dashed_line(ORIGIN, 1.3 * axis, picture.palette.dim, 1.2)
        picture.label(1.38 * axis, letter, picture.palette.dim)

    step = min(int(done), 2)
    ring, radians = order.rings[step], lab.preferences.radians
    letter, colour = "XYZ"[axes[ring]], picture.palette.axes[axes[ring]]
    if done < 3:
        picture.model(lab.model, matrix.from_quaternion(lab.pose.quaternion), 0.99, picture.palette.dim, 0.22)
        axle = frames[ring][:, axes[ring]]
        picture.line([-1.3 * axle, 1.3 * axle], colour, 3.4)
        scenery.turn_arc(picture, axle, float(angles[ring]), 1.1, 0.3, colour)
        about = f"the body's own {letter.lower()}′" if intrinsic else f"the world's {letter}"
        picture.caption.append(
            (f"Turn {step + 1} of 3: {number_text.angle(full[ring], radians, 0)} about {about}.", colour)
        )
    else:
        picture.caption.append(("All three turns are made.", picture.palette.text))

    inks = ["xyz"[axis] if done > order.rings[n] else "dim" for n, axis in enumerate(axes)]
    names = [
        markup.inked(ink, f"R_{{{'xyz'[axis]}}}({number_text.angle(a, radians, 0)})")
        for ink, axis, a in zip(inks, axes, angles, strict=True)
    ]
    factors = [
        markup.matrix(matrix.about(axis, a), 2, [ink] * 3) for ink, axis, a in zip(inks, axes, angles, strict=True)
    ]
    picture.formulas += ["".join(factors), " ".join(names) + " = " + markup.matrix(frames[-1], 2)]
    return picture


def moving(lab: Lab) -> Picture:
    return _view(lab, intrinsic=True)


def fixed(lab: Lab) -> Picture:
    return _view(lab, intrinsic=False)


def _card(lab: Lab, other: Order) -> Card:
    order, angles = lab.scene.order, lab.pose.angles
    # Each angle stays with its axis, unless an axis comes twice.
    same = angles if order.repeats else angles[[order.axes.index(axis) for axis in other.axes]]
    return Card(
        f"gallery {other.letters}",
        "-".join(other.letters),
        f"Use the same angles in the order {other.title}",
        euler.to_quaternion(same, other),
        other == order,
        lambda lab: drives.reorder(lab, other, same),
    )


def _gallery(lab: Lab) -> list[Control]:
    order = lab.scene.order
    others = [Order(other.axes, order.intrinsic) for other in euler.SEQUENCES if other.repeats == order.repeats]
    return [Gallery([_card(lab, other) for other in others])]


def _panel(lab: Lab) -> list[Control]:
    return [
        Common.ORDER,
        Common.ANGLES,
        Common.PLAYER,
        Note(
            "The two sides take different roads to the same pose, because "
            "they build the same product from opposite ends."
        ),
        Heading(f"The same angles in other {lab.scene.order.kind} orders"),
        *_gallery(lab),
    ]


EXHIBITS = [
    Exhibit(
        "build",
        Topic("Lock", "Build up", "The three turns one after another", panel=_panel),
        views={"moving axes": moving, "fixed axes": fixed},
        presented=("angles", "player"),
        controls={"gallery": _gallery},
        is_animated=True,
        everyday_pose=lost_turn.everyday_pose,
    )
]
