"""The 3-sphere of unit quaternions, projected stereographically from −1 into 3D.

The identity is at the centre, the half turns are on the unit sphere, and −1 is at infinity. Paths fade out before
they get far, and a point that is too far away is marked by an arrow at the edge.
"""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import CommonControl, Control
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.motion.analysis import constructions
from viewer.motion.keys.keyframes import Keys
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.notation import markup
from viewer.render.palette import mix
from viewer.render.picture import ORIGIN, Picture, segments, vertices
from viewer.render.views import model, scenery, trail
from viewer.rotation import algebra, euler, gimbal
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.scene.mesh import Colour
from viewer.scene.record import Record
from viewer.state.lab import Lab

MAX_DISTANCE = 2.1
"""Nothing is drawn further than this from the centre."""
_FADE_DISTANCE = 0.45
"""Paths fade out over this distance before they reach `MAX_DISTANCE`."""
_INFINITE_DISTANCE = 1e6
_MAX_KEYS_FOR_DETAIL = 200
"""With more keys than this, the keys' dots, the construction and the other methods' paths are left out."""
_MAX_W_TO_SHOW_NEGATIVE = 0.5
"""During playback, −q is marked only while the scalar part of q is below this."""
_SLERP_FRACTIONS = np.linspace(0, 1, 17)
_FLOATS_PER_VERTEX = 8
_MIDDLE_ANGLES_NEAR_EACH_LOCK = (-0.1, 3.0)
"""In radians. In every order, the nearest lock to one of these differs from the nearest lock to the other."""


class Settings(Record, frozen=True):
    """Which overlays to draw in the 3-sphere."""

    all_paths: bool = False
    """Whether to draw every method's path through the keys."""
    construction: bool = True
    """Whether to draw how the Bézier and arc methods construct the current pose."""
    locked_poses: bool = True
    """Whether to draw the two circles of poses that are in gimbal lock."""


def _draw_path(
    picture: Picture, poses: Floats, colour: Colour, width: float, opacity: float = 1.0, dashed: bool = False
) -> None:
    """Draw the stereographic projection of a path of (n, 4) unit quaternions, fading it out towards the edge."""
    points, distances = algebra.stereographic(poses, MAX_DISTANCE)
    opacities = opacity * np.clip((MAX_DISTANCE - distances) / _FADE_DISTANCE, 0, 1)
    vertex_pairs = segments(vertices(points, colour, opacities, width)).reshape(-1, 2, _FLOATS_PER_VERTEX)
    # A segment that leaps across infinity has two far ends, and would otherwise cut through the middle.
    is_point_visible = distances < MAX_DISTANCE
    is_segment_visible = is_point_visible[:-1] & is_point_visible[1:]
    if is_segment_visible.any():
        stride = 2 if dashed else 1
        drawn_pairs = vertex_pairs[::stride][is_segment_visible[::stride]]
        picture.lines.append(drawn_pairs.reshape(-1, _FLOATS_PER_VERTEX))


def _draw_dots(picture: Picture, poses: Floats, colour: Colour, size: float, label: str = "") -> None:
    """Draw a dot at the stereographic projection of each unit quaternion, skipping any beyond `MAX_DISTANCE`.

    `label` goes above the first quaternion's dot.
    """
    points, distances = algebra.stereographic(poses.reshape(-1, 4), MAX_DISTANCE)
    picture.add_dots(points[distances < MAX_DISTANCE], colour, size)
    if label and distances[0] < MAX_DISTANCE:
        picture.add_label(points[0] + 0.13 * picture.upright[2], label, colour)


def _draw_pose_marker(picture: Picture, q: Floats, axis: Floats, colour: Colour, name: str) -> None:
    """Mark the projection of q with a labelled dot, or with an arrow at the edge if it is out of range.

    At infinity the projection has no direction, so the arrow points along the rotation's unit `axis`.
    """
    point, distance = algebra.stereographic(q, MAX_DISTANCE)
    if distance < MAX_DISTANCE:
        _draw_dots(picture, q, colour, size=14, label=name)
        return
    if distance > _INFINITE_DISTANCE:
        outward = axis
        label = f"{name} at infinity"
    else:
        outward = quat.unit(point)
        label = f"{name}, far out"
    picture.add_arrow(1.55 * outward, 1.85 * outward, colour, label, size=0.16)


@lru_cache(maxsize=24)
def locked_circles(order: Order) -> list[Floats]:
    """Return the two great circles of quaternions at which this Euler order is in gimbal lock, each as (n, 4)."""
    first_angles = np.linspace(0, 4 * math.pi, 241)
    circles = []
    for middle_angle in _MIDDLE_ANGLES_NEAR_EACH_LOCK:
        locked_middle_angle = gimbal.nearest_lock(np.array([0, middle_angle, 0]), order)[1]
        circles.append(euler.to_quaternion(quat.pack(first_angles, locked_middle_angle, 0.0), order))
    return circles


def _is_continuous(motion: Motion) -> bool:
    """Return whether the motion has a path to draw, and does not just jump from key to key."""
    return motion.method.continuity >= 0


@lru_cache(maxsize=2)
def _paths_by_method(keys: Keys, order: Order, loop: Loop | None) -> dict[str, Floats]:
    """Return each continuous method's path through the keys as (300, 4) quaternions, by the method's name."""
    times = np.linspace(keys.start, keys.end, 300)
    paths = {}
    for name, method in METHODS.items():
        if method.continuity >= 0:
            paths[name] = Motion(keys, method, order, loop).curve(times)
    return paths


def _trail_poses(motion: Motion, time: float) -> Floats:
    """Return the quaternions to draw as a motion's trail: all of a short motion, or a long one's part near `time`."""
    if trail.shows_whole_path(motion):
        return motion.samples.poses
    _, poses = trail.recent_samples(motion, time)
    return poses


def _draw_bezier_construction(picture: Picture, lab: Lab) -> None:
    """Draw the points and arcs of de Casteljau's construction of the pose at the playhead."""
    orange, green, blue = picture.palette.axes
    levels = constructions.de_casteljau(lab.motion, lab.playback.time)
    for level, colour in zip(levels, (blue, green, orange), strict=False):
        _draw_dots(picture, level, colour, size=9)
        for start, end in pairwise(level):
            _draw_path(picture, quat.slerp(start, end, _SLERP_FRACTIONS), colour, width=2.0)
    caption = "Slerp blends 4 blue points into 3 green, then 2 orange, then q."
    picture.caption.append((caption, picture.palette.dim))


def _draw_arc_construction(picture: Picture, lab: Lab) -> None:
    """Draw the two circles, α and β, that the arc methods blend to get the pose at the playhead."""
    _, green, blue = picture.palette.axes
    for name, circle in constructions.blended_circles(lab.motion, lab.playback.time).items():
        colour = green if name == "α" else blue
        _draw_path(picture, circle.whole, colour, width=1.4, opacity=0.7)
        _draw_path(picture, circle.arc, colour, width=3.0)
        _draw_dots(picture, circle.point, colour, size=10, label=name)
    picture.caption.append(("q blends circles α and β. Each passes through three keys.", picture.palette.dim))


def _draw_every_method(picture: Picture, lab: Lab) -> None:
    """Draw each continuous method's path through the scene's keys, in its own colour and labelled with its name."""
    palette = picture.palette
    paths = _paths_by_method(lab.scene.keys, lab.motion.order, lab.motion.loop)
    for index, (name, poses) in enumerate(paths.items()):
        # There are four colours, which are reused in paler shades.
        shade, hue = divmod(index, 4)
        colour = mix(palette.component_colours[hue], palette.text, 0.25 * shade)
        _draw_path(picture, poses, colour, width=1.4, opacity=0.9)
        # Each label is further along its path than the last, so that they do not overlap.
        _draw_dots(picture, poses[25 + 24 * index], colour, size=5, label=name)


def _draw_motion(picture: Picture, lab: Lab) -> None:
    """Draw the scene's keys and path, the compared path, and any other methods or construction that are enabled.

    With more than 200 keys, only the two paths are drawn.
    """
    palette = picture.palette
    settings = lab.exhibit_state.get(Settings)
    motion = lab.motion
    keys = lab.scene.keys
    shows_detail = len(keys) <= _MAX_KEYS_FOR_DETAIL
    if shows_detail:
        _draw_dots(picture, motion.curve(keys.times), palette.trail, size=9)
    if len(keys) < 2:
        return
    if settings.all_paths and shows_detail:
        _draw_every_method(picture, lab)
    if _is_continuous(motion):
        _draw_path(picture, _trail_poses(motion, lab.playback.time), palette.trail, width=2.6)
    compared = lab.derived.compared_motion
    if compared and _is_continuous(compared):
        _draw_path(picture, _trail_poses(compared, lab.playback.time), palette.ghost, width=2.4, dashed=True)
    if settings.construction and lab.editor.pose_override is None and shows_detail:
        if motion.method.name == "bezier":
            _draw_bezier_construction(picture, lab)
        elif motion.method.name.startswith("arc"):
            _draw_arc_construction(picture, lab)


def _draw_current_pose(picture: Picture, lab: Lab) -> None:
    """Mark the current pose's quaternion q in the projected 3-sphere, and −q too unless q is near the identity.

    A pose set by hand always gets −q, and also the path of its turn from the identity.
    """
    palette = picture.palette
    pose = lab.pose
    is_set_by_hand = lab.editor.pose_override is not None
    if is_set_by_hand:
        drawn_angle = math.copysign(min(abs(pose.angle), 4 * math.pi), pose.angle)
        poses = quat.from_axis_angle(pose.unit_axis, np.linspace(0, drawn_angle, 200))
        _draw_path(picture, poses, palette.violet, width=3.0)
    _draw_pose_marker(picture, pose.quaternion, pose.unit_axis, palette.violet, "q")
    if is_set_by_hand or pose.quaternion[0] < _MAX_W_TO_SHOW_NEGATIVE:
        _draw_pose_marker(picture, -pose.quaternion, -pose.unit_axis, palette.dim, "−q")


def sphere_view(lab: Lab) -> Picture:
    """Return a picture of the projected 3-sphere, with the scene's motion, the locked poses and the current pose."""
    picture = scenery.blank_picture(lab, "3-sphere", radius=1.55, target_drop=0.0)
    picture.lock_distance = lab.derived.lock_distance
    palette = picture.palette
    for axis, name, colour in zip(quat.BASIS, "ijk", palette.axes, strict=True):
        picture.add_line([-axis, axis], colour, width=1.2, opacity=0.5)
        picture.add_label(1.12 * axis, name, colour)
    drawing.draw_unit_sphere(picture, lab)
    picture.add_dots(ORIGIN, palette.dim, size=6)
    picture.add_label(-0.13 * picture.upright[2], "1", palette.dim)

    _draw_motion(picture, lab)
    if lab.exhibit_state.get(Settings).locked_poses:
        for circle in locked_circles(lab.scene.order):
            _draw_path(picture, circle, palette.red, width=2.2)
        picture.caption.append((f"Red: gimbal lock poses of {lab.scene.order.title}.", palette.red))
    _draw_current_pose(picture, lab)
    if not picture.caption:
        picture.formulas.append(f"q = {markup.quaternion(lab.pose.quaternion, 2)}")
    return picture


def _overlay_controls(lab: Lab) -> list[Control]:
    """Return a checkbox for each of the three overlays."""
    settings = lab.exhibit_state.get(Settings)
    return [
        setting_controls.checkbox(
            settings,
            "locked_poses",
            "Locked poses",
            "Show the two circles of poses that are in gimbal lock in the current Euler order",
        ),
        setting_controls.checkbox(
            settings,
            "construction",
            "Bézier or arc construction",
            "Show how the Bézier and arc methods construct the point at the playhead",
        ),
        setting_controls.checkbox(
            settings,
            "all_paths",
            "Every method's path",
            f"Show the path of every method through the same keys, for up to {_MAX_KEYS_FOR_DETAIL} keys",
        ),
    ]


EXHIBITS = [
    Exhibit(
        "sphere",
        Topic(
            "Algebra",
            "3-sphere",
            "All the unit quaternions, projected into 3D",
            note="The centre is the quaternion 1, which is no rotation. Half turns lie on the unit sphere, and −1 is "
            "at infinity. The View menu can also add this view beside the rig and the model.",
            panel=lambda lab: [CommonControl.METHOD, *_overlay_controls(lab), CommonControl.ANGLE],
        ),
        views={"sphere": sphere_view, "model": model.view},
        presenter_controls=("sphere",),
        settings=Settings,
        controls={"sphere": _overlay_controls},
    )
]
