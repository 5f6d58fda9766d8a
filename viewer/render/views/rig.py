"""The view of the gimbal rig: nested rings on a stand, each turning on pins in the ring outside it."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.notation import number_text
from viewer.render.picture import ORIGIN, DragMode, Handle, Picture, arc
from viewer.render.views import rig_parts, scenery
from viewer.rotation import gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import LockMargin
from viewer.scene.mesh import Colour, Model
from viewer.state import lock_text
from viewer.state.edits import posing
from viewer.state.lab import Lab

SLIM_RIG_MODEL_SIZE = 0.96
"""The size of the model inside slim rings."""
_RADII_BY_RING_COUNT = {1: (1.04,), 2: (1.04, 0.82), 3: (1.04, 0.82, 0.60), 4: (1.06, 0.885, 0.71, 0.535)}
_SLIM_RADII = (1.17, 1.1, 1.03)
_SLIM_THICKNESS = 0.42
"""Relative to the usual thickness."""
_AXLE_LINE_LENGTH = 1.36
_SLIM_AXLE_LINE_LENGTH = 1.25
_RING_GRAB_RADIUS = 0.07
_RING_TINT_STRENGTH = 0.4
_WHITE = (1, 1, 1)
_XZ_CIRCLE = arc(quat.BASIS[0], quat.BASIS[2], 0, 2 * math.pi, 97)
_DIAL_CIRCLE = _XZ_CIRCLE[::4, ::2]
"""A coarser unit circle, in 2D."""


@dataclass(frozen=True)
class Ring:
    """One ring of a gimbal: its axis, its angle, and how to show it."""

    axis: int
    """0, 1 or 2 for X, Y or Z, in the frame of the ring outside it."""
    angle: float
    """In radians."""
    colour: Colour
    label: str
    index: int | None = None
    """The Euler angle that dragging the ring sets, or None for a ring that cannot be dragged."""
    warning: Colour | None = None
    """The colour of its axle near gimbal lock."""
    is_highlighted: bool = False
    note: str = ""
    """A smaller second line under the label."""
    is_faint: bool = False


class _Mount(NamedTuple):
    """Where one ring sits in the rig.

    Each frame is a 3x3 matrix whose Z is the ring's axle, and whose X is the axle of the next ring in.
    """

    frame: Floats
    """Turns with the ring."""
    rest_frame: Floats
    """What `frame` would be at an angle of zero."""
    radius: float
    parent_radius: float
    """The radius of the ring or cradle that holds this ring's pins."""
    post_side: float
    """For a ring that stands on the post, 1 if its axle points up and −1 if down. Otherwise 0."""


def _ring_alignment(axis: int, child_axis: int) -> Floats:
    """Return the rotation matrix that takes a ring mesh's Z to the coordinate `axis`, and its X to `child_axis`."""
    x, z = quat.BASIS[child_axis], quat.BASIS[axis]
    return np.column_stack([x, np.cross(z, x), z])


_RING_ALIGNMENTS = {axes: _ring_alignment(*axes) for axes in itertools.permutations(range(3), 2)}


def _draw_stand(picture: Picture, outer_axle: Floats) -> None:
    """Draw the stand: a post for a vertical outer axle, or a cradle for a horizontal one."""
    forward, _, up = picture.upright
    is_vertical = bool(outer_axle @ up)
    along = forward if is_vertical else outer_axle
    stand = rig_parts.stand_mesh(picture.palette, has_cradle=not is_vertical)
    picture.add_solid(stand, np.column_stack([along, quat.cross(up, along), up]))


def _draw_ring_and_pins(picture: Picture, ring: Ring, mount: _Mount, thickness: float, carries_model: bool) -> None:
    """Draw one ring, and the pins on which it turns. A ring that stands on the post has only its lower pin.

    `thickness` is relative to the usual thickness. The ring that `carries_model` gets a rod in place of bearings.
    """
    palette = picture.palette
    tint: Colour | None = None
    if ring.is_highlighted:
        tint = _WHITE
    elif ring.is_faint:
        tint = palette.viewport
    mesh = rig_parts.ring_mesh(mount.radius, ring.colour, palette.metal, carries_model, thickness)
    picture.add_solid(mesh, mount.frame, tint=tint, tint_strength=_RING_TINT_STRENGTH)

    top_bearing = 0.0 if mount.post_side > 0 else mount.parent_radius
    bottom_bearing = 0.0 if mount.post_side < 0 else mount.parent_radius
    pins = rig_parts.pins_mesh(mount.radius, top_bearing, bottom_bearing, thickness)
    picture.add_solid(pins, mount.frame, tint=ring.warning or ring.colour)


def _draw_dial(picture: Picture, ring: Ring, mount: _Mount, ring_count: int) -> None:
    """Draw the dial that shows a ring's angle. Its scale is fixed to the ring's parent, and its needle to the ring."""
    if mount.post_side:
        height = mount.post_side * (scenery.FLOOR_HEIGHT + 0.066)
        radius = 0.41
    else:
        height = (mount.radius + mount.parent_radius) / 2
        radius = 0.21 if ring_count == 3 else 0.15
    frame = mount.rest_frame
    centre = height * frame[:, 2]
    scale = rig_parts.dial_scale(radius, picture.palette.dim).copy()
    scale[:, :3] = scale[:, :3] @ frame.T + centre
    picture.lines.append(scale)
    picture.label_obstacles.append((centre, 0.6 * radius, 0.0))
    picture.add_fan(centre, centre + radius * _DIAL_CIRCLE @ frame.T[:2], picture.palette.field, opacity=0.6)
    sweep = centre + radius * arc(frame[:, 0], frame[:, 1], 0, math.fmod(ring.angle, 2 * math.pi))
    picture.add_fan(centre, sweep, ring.colour, opacity=0.55)
    picture.add_line([centre, centre + 1.12 * (sweep[-1] - centre)], ring.colour, width=2.6)


def _draw_axle_and_label(picture: Picture, ring: Ring, mount: _Mount, slim: bool) -> None:
    """Draw a ring's label at the end of a dashed line along its axle. Near lock, the whole axle is a solid line."""
    end = (_SLIM_AXLE_LINE_LENGTH if slim else _AXLE_LINE_LENGTH) * mount.frame[:, 2]
    if mount.post_side < 0:
        end = -end
    if ring.warning:
        picture.add_line([-end, end], ring.warning, width=2.0 if slim else 3.2)
    elif ring.label:
        picture.add_dashed_line(
            (mount.radius + 0.1) / _AXLE_LINE_LENGTH * end, end, ring.colour, width=1.3, opacity=0.9
        )
    if ring.label:
        picture.add_label(1.07 * end, ring.label, ring.colour, ring.note)


def _ring_handle(angle_index: int, angle: float, mount: _Mount) -> Handle:
    """Return the handle along a ring's circle, which sets one of the pose's Euler angles when dragged."""

    def set_angle(lab: Lab, new_angle: float) -> None:
        posing.set_angle(lab, angle_index, new_angle)

    points = mount.radius * _XZ_CIRCLE @ mount.frame.T
    tooltip = "Drag to turn this ring. Ctrl snaps to 15°  [1, 2, 3]"
    return Handle(
        DragMode.RING,
        points,
        _RING_GRAB_RADIUS,
        tooltip,
        set_angle,
        angle=angle,
        index=angle_index,
        axle=mount.frame[:, 2],
    )


def draw_gimbal(picture: Picture, rings: list[Ring], model: Model, slim: bool = False, stand: bool = True) -> None:
    """Draw a gimbal: its stand, one to four `rings` listed from the outside in, and the model in the innermost.

    With `slim` there must be three rings. They are thin and have no dials, which leaves room for a large model.
    """
    axes = [ring.axis for ring in rings]
    radii = _SLIM_RADII if slim else _RADII_BY_RING_COUNT[len(rings)]
    thickness = _SLIM_THICKNESS if slim else 1.0
    frames = gimbal.ring_frames(axes, (ring.angle for ring in rings))
    post_side = 0.0
    if stand:
        outer_axle = quat.BASIS[axes[0]]
        _draw_stand(picture, outer_axle)
        post_side = float(outer_axle @ picture.upright[2])

    # Each ring holds the axle of the next one in, and the innermost holds the model's rod. A rig that is still
    # being built, with fewer than three rings, is already aligned for its next ring.
    rod_axis = axes[-2] if len(axes) > 2 else (axes[-1] + 2) % 3
    child_axes = [*axes[1:], rod_axis]
    parent_frame = np.eye(3)
    parent_radius = rig_parts.CRADLE_RADIUS
    for ring, frame, radius, child_axis in zip(rings, frames, radii, child_axes, strict=True):
        alignment = _RING_ALIGNMENTS[ring.axis, child_axis]
        mount = _Mount(frame @ alignment, parent_frame @ alignment, radius, parent_radius, post_side)
        _draw_ring_and_pins(picture, ring, mount, thickness, carries_model=radius == radii[-1])
        if not slim:
            _draw_dial(picture, ring, mount, len(rings))
        _draw_axle_and_label(picture, ring, mount, slim)
        if ring.index is not None:
            picture.handles.append(_ring_handle(ring.index, ring.angle, mount))
        parent_frame = frame
        parent_radius = radius
        post_side = 0.0
    picture.add_model(model, frames[-1], SLIM_RIG_MODEL_SIZE if slim else 0.86 * radii[-1])


def labelled_rings(lab: Lab, picture: Picture, angles: Floats, margin: LockMargin) -> list[Ring]:
    """Return the three labelled rings, outermost first, for Euler `angles` in radians in the scene's order.

    If `margin` is near or at gimbal lock, the outer and inner rings get a warning colour. Nothing is drawn: `picture`
    only supplies the colours.
    """
    order, convention = lab.scene.order, lab.scene.convention
    palette = picture.palette
    names = convention.angle_names(order)
    signs = convention.angle_signs(order)
    colours = palette.angle_colours(order)
    warning = None if margin is LockMargin.FREE else palette.lock_warning_colour(margin, palette.dim)
    rings = []
    for index in order.ring_angle_indices:
        is_middle = index == 1
        angle_text = number_text.angle(signs[index] * angles[index], lab.preferences.radians, 0)
        ring = Ring(
            axis=order.axes[index],
            angle=float(angles[index]),
            colour=colours[index],
            label=f"{names[index]} {angle_text}",
            index=index,
            warning=None if is_middle else warning,
            is_highlighted=lab.display.highlighted_ring == index,
            note=convention.pitch_direction_note(order, index),
        )
        rings.append(ring)
    return rings


def _draw_weak_axis(picture: Picture, direction: Floats, lock_distance: float) -> None:
    """Draw a labelled, dashed arrow along the axis that the rings can hardly turn about near gimbal lock."""
    colour = picture.palette.lock_warning_colour(LockMargin.from_distance(lock_distance), picture.palette.dim)
    picture.add_dashed_line(-1.2 * direction, ORIGIN, colour, width=1.8)
    picture.add_dashed_line(ORIGIN, 1.2 * direction, colour, width=1.8)
    picture.add_arrowhead(1.3 * direction, direction, colour)
    picture.add_label(
        1.42 * direction, "lost axis" if lock_distance < gimbal.AXIS_LOST_RADIANS else "weak axis", colour
    )


def view(lab: Lab) -> Picture:
    """Return the picture of the gimbal rig in the current pose, with a warning when it is near gimbal lock."""
    picture = scenery.blank_picture(lab, "Gimbal rig")
    angles = lab.pose.angles
    lock_distance = lab.derived.lock_distance
    margin = LockMargin.from_distance(lock_distance)
    picture.lock_distance = lock_distance
    scenery.draw_floor(picture, lab.scene.convention)
    draw_gimbal(picture, labelled_rings(lab, picture, angles, margin), lab.model)
    if margin is not LockMargin.FREE:
        weak_direction = scenery.direction_facing_camera(lab, gimbal.weak_direction(angles, lab.scene.order))
        _draw_weak_axis(picture, weak_direction, lock_distance)
        warning_colour = picture.palette.lock_warning_colour(margin, picture.palette.dim)
        picture.caption.append((lock_text.warning_sentence(lab, lock_distance), warning_colour))
    return picture
