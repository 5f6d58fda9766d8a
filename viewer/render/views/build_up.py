"""The three turns one after another: about moving axes, and in the opposite order about fixed ones."""

import numpy as np

from viewer.formats import markup, number_text
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import scenery
from viewer.rotation import gimbal, matrix
from viewer.rotation.euler import Order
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
        side = "right" if intrinsic else "left"
        picture.caption.append((f"Each turn joined the product on the {side}.", picture.palette.text))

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
