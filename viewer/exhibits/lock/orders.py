"""The same three angles on rings nested in opposite orders, and the tree of all twelve sequences."""

from functools import partial
from typing import Literal

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import X, at
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.notation.markup import inked
from viewer.render.picture import Picture
from viewer.render.views import rig, scenery
from viewer.rotation import gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.scene.record import Record
from viewer.state.lab import Lab


class Settings(Record, frozen=True):
    choices_made: Literal[1, 2, 3] = 3
    """How many levels of the tree show."""


def _attitudes(lab: Lab) -> list[tuple[tuple[int, ...], Floats]]:
    """The axes and angles of the scene's rig from the outside in, and of the same rings nested the other way."""
    order = lab.scene.order
    angles = lab.pose.angles[list(order.rings)] * lab.stage.progress
    return [(order.ring_axes, angles), (order.ring_axes[::-1], angles[::-1])]


def _gap(lab: Lab) -> float:
    return float(quat.distance(*(matrix.to_quaternion(gimbal.chain(*side)[-1]) for side in _attitudes(lab))))


def _nested(lab: Lab, side: int) -> Picture:
    axes, angles = _attitudes(lab)[side]
    picture = scenery.blank(lab, "Outside in: " + ", ".join("XYZ"[axis] for axis in axes), 1.45)
    rings = [
        rig.Ring(axis, angle, picture.palette.axes[axis], f"{'XYZ'[axis]} {drawing.degrees(lab, angle)}")
        for axis, angle in zip(axes, angles.tolist(), strict=True)
    ]
    scenery.floor(picture, lab.scene.convention)
    rig.mechanism(picture, rings, lab.model, slim=True)
    if not side:
        picture.between = f"{drawing.degrees(lab, _gap(lab))} apart now"
    return picture


def _branches(picture: Picture, path: tuple[int, ...], y: float, depth: int) -> None:
    level = len(path)
    x, spread = (-1.35, -0.85, -0.25, 0.35)[level], (0.84, 0.42, 0.21, 0)[level]
    if level == depth:
        if depth == 3:
            picture.write(0.95, y, " ".join(inked("xyz"[axis], "XYZ"[axis]) for axis in path), 0.16)
        return
    options = [axis for axis in (2, 1, 0) if path[-1:] != (axis,)]
    for n, axis in enumerate(options):
        end = at((-0.85, -0.25, 0.35)[level], y + spread * ((len(options) - 1) / 2 - n))
        picture.line([at(x + 0.1, y), end - 0.1 * X], picture.palette.axes[axis], 2.0, 0.7)
        picture.write(end[0], end[1], "XYZ"[axis], 0.17, picture.palette.axes[axis])
        _branches(picture, (*path, axis), float(end[1]), depth)


def tree(lab: Lab) -> Picture:
    picture, depth = drawing.sheet(lab, "", 1.4), lab.stage.of(Settings).choices_made
    for x, name in zip((-0.85, -0.25, 0.35)[:depth], ("outer", "middle", "inner"), strict=False):
        picture.write(x, 1.38, name, 0.13, picture.palette.dim)
    _branches(picture, (), 0.0, depth)
    return picture


EXHIBITS = [
    Exhibit(
        "orders",
        None,
        views={"one order": partial(_nested, side=0), "the other order": partial(_nested, side=1)},
        measures={"order_gap": Measure.angle(_gap)},
        is_animated=True,
    ),
    Exhibit("sequences", None, views={"sequences": tree}, settings=Settings),
]
