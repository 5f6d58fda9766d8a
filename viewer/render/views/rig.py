"""The gimbal rig: nested rings on a stand, each turning on pins in the one outside it."""

import math
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats
from viewer.notation import number_text
from viewer.render.picture import ORIGIN, Grip, Handle, Picture, arc
from viewer.render.views import rig_parts, scenery
from viewer.rotation import gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.scene.mesh import Colour, Model
from viewer.state import lock_text
from viewer.state.edits import posing
from viewer.state.lab import Lab

_RADII = {1: (1.04,), 2: (1.04, 0.82), 3: (1.04, 0.82, 0.60), 4: (1.06, 0.885, 0.71, 0.535)}
_CIRCLE = arc(quat.BASIS[0], quat.BASIS[2], 0, 2 * math.pi, 97)
_AXLE_REACH = 1.36
_SLIM_RADII, _SLIM_GIRTH = (1.17, 1.1, 1.03), 0.42
LARGE = 0.96
"""The size of the model that slim rings carry."""


@dataclass(frozen=True)
class Ring:
    axis: int
    angle: float
    colour: Colour
    label: str
    index: int | None = None
    """The Euler angle that dragging the ring sets."""
    warning: Colour | None = None
    """The colour of its axle near lock."""
    lit: bool = False
    note: str = ""
    is_faint: bool = False


def _placed(axis: int, child: int) -> Floats:
    """Takes a ring's own Z and X to its axle and its child's."""
    x, z = quat.BASIS[child], quat.BASIS[axis]
    return np.column_stack([x, np.cross(z, x), z])


_PLACEMENTS = {(axis, child): _placed(axis, child) for axis in range(3) for child in range(3) if axis != child}


def _dial(picture: Picture, fixed: Floats, height: float, radius: float, ring: Ring) -> None:
    """The scale belongs to the parent, whose frame is `fixed`; the needle turns with the ring."""
    centre = height * fixed[:, 2]
    marks = rig_parts.dial_marks(radius, picture.palette.dim).copy()
    marks[:, :3] = marks[:, :3] @ fixed.T + centre
    picture.lines.append(marks)
    picture.marks.append((centre, 0.6 * radius, 0.0))
    picture.fan(centre, centre + radius * _CIRCLE[::4, ::2] @ fixed.T[:2], picture.palette.field, 0.6)
    sweep = centre + radius * arc(fixed[:, 0], fixed[:, 1], 0, math.fmod(ring.angle, 2 * math.pi))
    picture.fan(centre, sweep, ring.colour, 0.55)
    picture.line([centre, centre + 1.12 * (sweep[-1] - centre)], ring.colour, 2.6)


def _handle(index: int, angle: float, points: Floats, axle: Floats) -> Handle:
    tip = "Drag to turn this ring. Ctrl snaps to 15°  [1, 2, 3]"
    return Handle(Grip.RING, points, 0.07, tip, lambda lab, to: posing.set_angle(lab, index, to), angle, index, axle)


def mechanism(picture: Picture, rings: list[Ring], model: Model, slim: bool = False, stand: bool = True) -> None:
    """The stand, the rings from the outside in, and the model. Three `slim` rings have no dials, and a large model."""
    palette, up = picture.palette, picture.upright[2]
    axes, radii = [ring.axis for ring in rings], _SLIM_RADII if slim else _RADII[len(rings)]
    frames = gimbal.chain(axes, (ring.angle for ring in rings))
    outer_axle = quat.BASIS[axes[0]]
    upright = float(outer_axle @ up)
    along = picture.upright[0] if upright else outer_axle
    if stand:
        picture.solid(rig_parts.stand(palette, not upright), np.column_stack([along, quat.cross(up, along), up]))

    # Each ring holds the axle of the next one in. A rig that is still being built has room for it already.
    neighbours = [*axes[1:], axes[-2] if len(axes) > 2 else (axes[-1] + 2) % 3]
    parent, reach, girth = np.eye(3), rig_parts.CRADLE, _SLIM_GIRTH if slim else 1.0
    for depth, (ring, frame, radius) in enumerate(zip(rings, frames, radii, strict=True)):
        innermost = depth == len(rings) - 1
        placement = _PLACEMENTS[ring.axis, neighbours[depth]]
        own = frame @ placement
        axle, on_post = own[:, 2], depth == 0 and stand and upright
        picture.solid(
            rig_parts.ring(radius, ring.colour, palette.metal, innermost, girth),
            own,
            tint=palette.stage if ring.is_faint and not ring.lit else (1, 1, 1),
            share=0.4 * (ring.lit or ring.is_faint),
        )
        ends = (0.0, reach)[:: int(upright)] if on_post else (reach, reach)
        picture.solid(rig_parts.pins(radius, *ends, girth), own, tint=ring.warning or ring.colour)
        if on_post and not slim:
            _dial(picture, parent @ placement, upright * (scenery.FLOOR + 0.066), 0.41, ring)
        elif not slim:
            _dial(picture, parent @ placement, (radius + reach) / 2, 0.21 if len(rings) == 3 else 0.15, ring)

        end = (1.25 if slim else _AXLE_REACH) * (upright if on_post else 1) * axle
        if ring.warning:
            picture.line([-end, end], ring.warning, 2.0 if slim else 3.2)
        elif ring.label:
            picture.dashed_line((radius + 0.1) / _AXLE_REACH * end, end, ring.colour, 1.3, 0.9)
        if ring.label:
            picture.label(1.07 * end, ring.label, ring.colour, ring.note)
        if ring.index is not None:
            picture.handles.append(_handle(ring.index, ring.angle, radius * _CIRCLE @ own.T, axle))
        parent, reach = frame, radius
    picture.model(model, frames[-1], LARGE if slim else 0.86 * radii[-1])


def rings_for(lab: Lab, picture: Picture, angles: Floats, margin: Margin) -> list[Ring]:
    order, convention, palette = lab.scene.order, lab.scene.convention, picture.palette
    names, signs, colours = (convention.angle_names(order), convention.angle_signs(order), palette.angles(order))
    warning = None if margin is Margin.FREE else palette.margin(margin, palette.dim)
    return [
        Ring(
            order.axes[n],
            float(angles[n]),
            colours[n],
            f"{names[n]} {number_text.angle(signs[n] * angles[n], lab.preferences.radians, 0)}",
            n,
            None if n == 1 else warning,
            lab.lit_ring == n,
            convention.sense_of_pitch(order, n),
        )
        for n in order.rings
    ]


def weak_axis(picture: Picture, direction: Floats, distance: float) -> None:
    colour = picture.palette.margin(Margin.at(distance), picture.palette.dim)
    picture.dashed_line(-1.2 * direction, ORIGIN, colour, 1.8)
    picture.dashed_line(ORIGIN, 1.2 * direction, colour, 1.8)
    picture.head(1.3 * direction, direction, colour)
    picture.label(1.42 * direction, "lost axis" if distance < gimbal.LOST else "weak axis", colour)


def view(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "Gimbal rig")
    angles, distance = lab.pose.angles, lab.lock_distance
    margin, picture.lock_distance = Margin.at(distance), distance
    scenery.floor(picture, lab.scene.convention)
    mechanism(picture, rings_for(lab, picture, angles, margin), lab.model)
    if margin is not Margin.FREE:
        weak_axis(picture, scenery.near_end(lab, gimbal.weak_direction(angles, lab.scene.order)), distance)
        picture.caption.append((lock_text.sentence(lab, distance), picture.palette.margin(margin, picture.palette.dim)))
    return picture
