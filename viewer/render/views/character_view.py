"""The view of a whole character, with a dot at each joint, and the selected joint's axles and trail."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.render import camera
from viewer.render.picture import (
    DARKENING_TINT,
    GHOST_TINT_STRENGTH,
    ORIGIN,
    DragMode,
    Handle,
    Picture,
    Solid,
    arc,
    segments,
    vertices,
)
from viewer.render.views import scenery
from viewer.rotation import gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import LockMargin
from viewer.scene.character import Skin
from viewer.scene.mesh import Colour
from viewer.scene.models import bones
from viewer.state.edits import joints
from viewer.state.lab import Lab
from viewer.state.playing import character_pose
from viewer.state.playing.character_pose import CharacterViewSettings

_CHARACTER_RADIUS = 1.42
"""Every character is scaled to fit a ball of this radius. The other lengths here are in the same picture units."""
_FLOOR_RADIUS = 1.7
_FLOOR_SQUARE_SIZE = 0.4
_AXLE_HALF_LENGTH = 0.36
_JOINT_CLICK_RADIUS = 0.07
_MIN_VISIBLE_JOINT_MOVE = 0.01
_GHOST_DEPTH_OFFSET = 0.01
"""A ghost stands this far behind the character, so that it shows only where the two differ."""
_GHOST_OPACITY = 0.6
_TRAIL_FADE_SECONDS = 2
_FUTURE_TRAIL_OPACITY = 0.45
_MAX_TITLE_LENGTH = 30


def _draw_floor(picture: Picture, centre: Floats, height: float) -> None:
    """Draw a square grid that fades towards its rim, `height` above the origin.

    The grid is shifted against `centre`, where the camera aims, so that a followed character is still seen to travel.
    """
    forward, left, up = picture.upright
    for along, across in ((forward, left), (left, forward)):
        line_offsets = np.arange(-4, 6) * _FLOOR_SQUARE_SIZE - (centre @ across) % _FLOOR_SQUARE_SIZE
        half_lengths = np.sqrt(np.maximum(_FLOOR_RADIUS**2 - line_offsets**2, 0))
        # Each grid line is two segments, which fade from its middle to its ends.
        distances_along = half_lengths[:, None] * [-1, 0, 0, 1]
        points = line_offsets[:, None, None] * across + distances_along[..., None] * along + height * up
        opacity = np.outer(np.maximum(1 - (line_offsets / _FLOOR_RADIUS) ** 2, 0), [0, 1, 1, 0])
        picture.lines.append(vertices(points.reshape(-1, 3), picture.palette.line, opacity.ravel(), 1.2))


def _draw_skin(
    picture: Picture, skin: Skin, node_matrices: Floats, ghost: Colour | None = None, offset: Floats = ORIGIN
) -> None:
    """Draw the skin, posed by the nodes' (n, 4, 4) matrices. Given a `ghost` colour, it is tinted and see-through."""
    if ghost:
        tint = (*ghost, GHOST_TINT_STRENGTH)
        opacity = _GHOST_OPACITY
    else:
        tint = (*DARKENING_TINT, picture.palette.model_darkening)
        opacity = 1.0
    bone_matrices = skin.bone_matrices(node_matrices)[:, :3]
    picture.solids += [Solid(part, np.eye(3), offset, tint, opacity, bone_matrices) for part in skin.parts]


def _draw_joints(picture: Picture, lab: Lab, node_matrices: Floats, track_rotations: Floats) -> None:
    """Draw a dot at each animated joint, which selects the joint when clicked.

    A dot is larger and amber near gimbal lock, and larger still and red at lock. `node_matrices` are the nodes' (n, 4,
    4) matrices in the picture, and `track_rotations` are the joints' quaternions.
    """
    player = character_pose.edited_player(lab)
    character, _, selected_node = character_pose.selected_joint(lab)
    palette = picture.palette
    points = node_matrices[player.nodes, :3, 3]
    lock_distances = player.lock_distances(track_rotations)
    lock_distances[player.nodes == selected_node] = lab.derived.lock_distance

    dots = vertices(points, palette.text, 1.0, 6.5)
    for threshold, colour, size in (
        (gimbal.NEAR_LOCK_RADIANS, palette.amber, 10.5),
        (gimbal.LOCKED_RADIANS, palette.red, 14.5),
    ):
        is_within = lock_distances <= threshold
        dots[is_within] = vertices(points[is_within], colour, 1.0, size)
    picture.lines.append(dots.repeat(2, axis=0))

    def make_tooltips() -> tuple[str, ...]:
        return tuple(f"{character.skeleton.names[node]}: click to select this joint" for node in player.nodes)

    def select_joint(lab: Lab, index: int) -> None:
        joints.select_joint(lab, player.tracks[index].name)

    tooltips = lab.cached(_draw_joints, (player,), make_tooltips)
    picture.handles.append(
        Handle(DragMode.PICK, points, _JOINT_CLICK_RADIUS, "", select_joint, point_tooltips=tooltips)
    )


def _draw_gimbal_axles(picture: Picture, lab: Lab, node_matrices: Floats) -> None:
    """Draw the selected joint's three gimbal axles in its parent's frame, and a circle that warns of gimbal lock."""
    character, _, node = character_pose.selected_joint(lab)
    order = lab.scene.order
    palette = picture.palette
    centre = node_matrices[node, :3, 3]
    parent = character.skeleton.parents[node]
    parent_frame = node_matrices[parent, :3, :3] if parent >= 0 else np.eye(3)
    pre_post_rotation = lab.scene.track.pre_post_rotation
    pre_rotation = np.array(pre_post_rotation[0]) if pre_post_rotation else quat.IDENTITY
    frame = parent_frame @ matrix.from_quaternion(pre_rotation)
    # The tiny offset keeps the axles from being zero when the parent is scaled to nothing.
    axles = quat.safe_unit((frame @ gimbal.axle_matrix(lab.pose.angles, order)).T + 1e-300)
    for index, (axle, colour) in enumerate(zip(axles, palette.angle_colours(order), strict=True)):
        half_length = _AXLE_HALF_LENGTH * (1 - 0.16 * order.ring_angle_indices[index])
        picture.add_line(centre + np.outer([-half_length, half_length], axle), colour, 3.0)
        picture.add_dots(centre + half_length * axle, colour, 8)

    right, up, _ = camera.basis(lab.view) @ picture.upright
    warning_colour = palette.lock_warning_colour(LockMargin.from_distance(lab.derived.lock_distance), palette.text)
    picture.add_line(centre + 0.075 * arc(right, up, 0, 2 * np.pi, 21), warning_colour, 2.0)


def _draw_moved_bones(picture: Picture, original_matrices: Floats, node_matrices: Floats, bone_ends: Ints) -> None:
    """Draw violet lines for the original pose's bones, but only for those that the edited pose has moved.

    `bone_ends` lists two node indices for each bone.
    """
    end_moves = quat.norm(original_matrices[bone_ends, :3, 3] - node_matrices[bone_ends, :3, 3])
    has_moved = (end_moves > _MIN_VISIBLE_JOINT_MOVE).reshape(-1, 2).any(axis=1)
    moved_ends = bone_ends[has_moved.repeat(2)]
    with picture.xray():
        picture.lines.append(vertices(original_matrices[moved_ends, :3, 3], picture.palette.violet, 1.0, 4.0))


def _draw_trails(picture: Picture, lab: Lab, scale: float, centre: Floats) -> None:
    """Draw the path of the selected bone's tip near the playhead, and its path in the compared motion if there is one.

    World points are placed in the picture at `scale * point - centre`.
    """
    now = lab.playback.time
    palette = picture.palette
    for motion, cache_name, colour in (
        (lab.motion, "own", palette.trail),
        (lab.derived.compared_motion, "other", palette.ghost),
    ):
        if motion:
            times, path = character_pose.bone_tip_trail(lab, motion, cache_name)
            fade = np.clip(1 - np.abs(times - now) / _TRAIL_FADE_SECONDS, 0, 1)
            opacity = fade * np.where(times <= now, 1, _FUTURE_TRAIL_OPACITY)
            picture.lines.append(segments(vertices(scale * path - centre, colour, opacity, 2.0)))


def view(lab: Lab) -> Picture:
    """Return the picture of the character at the playhead, with its joints marked.

    A compared motion adds a pink ghost. If the user has asked for it, the file's original pose adds a violet ghost.
    """
    character, clip, selected_node = character_pose.selected_joint(lab)
    framing = character_pose.camera_framing(lab)
    now = np.array(lab.playback.time)
    # Joint names often start with a namespace, such as "mixamorig:".
    joint_name = character.skeleton.names[selected_node].split(":")[-1]
    picture = replace(
        scenery.blank_picture(lab, joint_name[-_MAX_TITLE_LENGTH:], radius=1.5, target_drop=0.0),
        upright=character.upright,
        solids_radius=1.6,
        lock_distance=lab.derived.lock_distance,
    )
    palette = picture.palette

    world_matrices, track_rotations = character_pose.pose_skeleton(lab, now, lab.pose.quaternion)
    scale = _CHARACTER_RADIUS / framing.radius
    followed_point = character_pose.camera_follow_point(character, clip, world_matrices) if framing.follows else ORIGIN
    centre = scale * (framing.centre + followed_point)
    picture_from_world = np.eye(4)
    picture_from_world[:3] = np.column_stack([scale * np.eye(3), -centre])
    node_matrices = picture_from_world @ world_matrices

    has_own_skin = bool(character.skin.parts)
    if has_own_skin:
        skin = character.skin
    else:
        skin = lab.cached(bones, (character, clip), lambda: bones.bone_skin(character.skeleton, framing.radius))
    bone_ends = lab.cached(
        bones.joint_links, (character,), lambda: np.array(bones.joint_links(character.skeleton), dtype=np.intp).ravel()
    )
    _draw_floor(picture, centre, scale * framing.floor)
    _draw_skin(picture, skin, node_matrices)

    ghost_offset = -_GHOST_DEPTH_OFFSET * camera.basis(lab.view)[2] @ character.upright
    if compared := lab.derived.compared_motion:
        compared_matrices, _ = character_pose.pose_skeleton(lab, now, compared.curve(now))
        _draw_skin(picture, skin, picture_from_world @ compared_matrices, palette.ghost, ghost_offset)
    if lab.exhibit_state.get(CharacterViewSettings).shows_original:
        original_matrices = picture_from_world @ character_pose.original_player(lab).world_matrices(now)
        _draw_skin(picture, skin, original_matrices, palette.violet, ghost_offset)
        _draw_moved_bones(picture, original_matrices, node_matrices, bone_ends)
        picture.caption.append(("Violet ghost: the file's pose before your edits.", palette.violet))
    with picture.xray():
        if has_own_skin:
            picture.lines.append(vertices(node_matrices[bone_ends, :3, 3], palette.text, 0.55, 1.3))
        if lab.view.trail:
            _draw_trails(picture, lab, scale, centre)
        _draw_joints(picture, lab, node_matrices, track_rotations)
        if lab.view.axes:
            _draw_gimbal_axles(picture, lab, node_matrices)
    return picture
