"""The character's pose at the playhead, the trail of its selected bone, and how the camera frames it."""

import math
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat
from viewer.scene.character import Character, Clip
from viewer.scene.player import ClipPlayer
from viewer.state.exhibit_state import SceneValues
from viewer.state.lab import Lab

_FRAMING_POSES = 24
_FRAMING_VERTICES_PER_MESH = 400
_MIN_FRAMING_RADIUS = 1e-12

_TRAIL_BLOCK_SECONDS = 2.0
"""A long clip's trail covers three blocks of this length: the playhead's, the one before and the one after."""
_TRAIL_POINTS = 180
_DRAFT_TRAIL_POINTS = 60


class CharacterViewSettings(SceneValues, frozen=True):
    """The settings for viewing a character. They are reset when another scene is opened."""

    follows: bool = True
    """Whether the camera follows the character as it moves over the ground."""
    shows_original: bool = False
    """Whether the unedited animation is drawn as well."""


class CameraFraming(NamedTuple):
    """A sphere that holds the character throughout a clip, in the file's axes and units, and the floor below it."""

    centre: Floats
    """The sphere's centre. If the camera follows the character, it is relative to the point that is followed."""
    radius: float
    floor: float
    """The height of the character's lowest point relative to the centre, which is zero or negative."""
    follows: bool
    """Whether the camera follows the character."""


def selected_joint(lab: Lab) -> tuple[Character, Clip, int]:
    """Return the character, the clip and the node index that the selected track belongs to. It must be a joint's."""
    character = lab.scene.character
    assert character
    clip, node = character.track_targets[lab.scene.track.name]
    return character, clip, node


def original_player(lab: Lab) -> ClipPlayer:
    """Return a cached player of the current clip as it was read from the file, without any edits."""
    character, clip, _ = selected_joint(lab)
    return lab.cached(original_player, (clip,), lambda: ClipPlayer(character.skeleton, clip, character.tracks))


def edited_player(lab: Lab) -> ClipPlayer:
    """Return a cached player of the current clip, with the user's edits to every track but the selected one.

    The selected track stays as it was read, so that editing it does not rebuild the player. `pose_skeleton` puts in
    that track's current rotation.
    """
    character, clip, _ = selected_joint(lab)
    selected = lab.scene.track
    tracks = tuple(character.original_tracks[track.name] if track is selected else track for track in lab.scene.tracks)
    if tracks == character.tracks:
        return original_player(lab)
    return lab.cached(edited_player, (clip, tracks), lambda: ClipPlayer(character.skeleton, clip, tracks))


def pose_skeleton(lab: Lab, times: Floats, selected_joint_rotations: Floats) -> tuple[Floats, Floats]:
    """Pose the skeleton at `times`, using the given (..., 4) quaternions for the selected joint.

    Return the nodes' (..., nodes, 4, 4) world matrices, and the (..., tracks, 4) quaternions of the player's tracks.
    """
    clip_player = edited_player(lab)
    _, _, node = selected_joint(lab)
    rotations = clip_player.track_rotations(times)
    rotations[..., clip_player.nodes == node, :] = selected_joint_rotations[..., None, :]
    return clip_player.skeleton.world_matrices(*clip_player.local_transforms(times, rotations)), rotations


def camera_follow_point(character: Character, clip: Clip, world_from_node: Floats) -> Floats:
    """Return the point that the camera follows: the mean position of the animated joints, dropped to height zero."""
    mean_position: Floats = world_from_node[..., list(clip.track_names), :3, 3].mean(axis=-2)
    is_up_axis = character.upright[2] != 0
    return np.where(is_up_axis, 0.0, mean_position)


def _compute_framing(character: Character, clip: Clip, clip_player: ClipPlayer, follows: bool) -> CameraFraming:
    """Fit a sphere round the character in poses from all through the clip: round its skin, or else round its bones."""
    nodes = list(clip.track_names)
    homogeneous_tips = np.array([[*character.skeleton.bone_tip(node), 1] for node in nodes])
    points_per_pose = []
    for world_from_node in clip_player.world_matrices(np.linspace(clip.start, clip.end, _FRAMING_POSES)):
        if meshes := character.skin.posed_meshes(world_from_node, _FRAMING_VERTICES_PER_MESH):
            points = np.vstack([mesh.positions for mesh in meshes])
        else:
            joints = world_from_node[nodes, :3, 3]
            tips = np.einsum("nij,nj->ni", world_from_node[nodes, :3], homogeneous_tips)
            points = np.vstack([joints, tips])
        if follows:
            points = points - camera_follow_point(character, clip, world_from_node)
        points_per_pose.append(points)

    all_points = np.vstack(points_per_pose)
    centre = (all_points.min(axis=0) + all_points.max(axis=0)) / 2
    radius = float(quat.norm(all_points - centre).max())
    up = character.upright[2]
    return CameraFraming(
        centre=centre,
        radius=radius if radius > _MIN_FRAMING_RADIUS else 1.0,
        floor=float((all_points @ up).min() - centre @ up),
        follows=follows,
    )


def camera_framing(lab: Lab) -> CameraFraming:
    """Return the cached camera framing of the current clip. It fits the whole clip, so that the zoom stays steady."""
    character, clip, _ = selected_joint(lab)
    has_several_joints = bool(character.skeleton.is_bone.sum() > 1)
    follows = lab.exhibit_state.get(CharacterViewSettings).follows and has_several_joints
    return lab.cached(
        camera_framing, (clip, follows), lambda: _compute_framing(character, clip, original_player(lab), follows)
    )


def _selected_bone_tip(lab: Lab) -> Floats:
    """Return the tip of the selected joint's bone, in the joint's own space.

    A node that has no bone is given a tip in front of it, at half the character's radius.
    """
    character, _, node = selected_joint(lab)
    tip = character.skeleton.bone_tip(node)
    if tip.any():
        return tip
    node_scale = float(np.abs(character.skeleton.rest_world_matrices[node, :3, :3]).max()) or 1.0
    forward = character.upright[0]
    return np.asarray(0.5 * camera_framing(lab).radius / node_scale * forward)


def _trail_time_range(lab: Lab) -> tuple[float, float]:
    """Return the start and end of the trail: all of a short clip, or a few seconds round the playhead in a long one.

    The range moves in whole blocks, so that the trail is not recomputed on every frame.
    """
    start, end = lab.scene.time_range
    if end - start <= 3 * _TRAIL_BLOCK_SECONDS:
        return start, end
    block = math.floor(lab.playback.time / _TRAIL_BLOCK_SECONDS)
    trail_start = (block - 1) * _TRAIL_BLOCK_SECONDS
    trail_end = (block + 2) * _TRAIL_BLOCK_SECONDS
    return min(max(trail_start, start), end), min(max(trail_end, start), end)


def bone_tip_trail(lab: Lab, motion: Motion, cache_name: str) -> tuple[Floats, Floats]:
    """Return (n,) times round the playhead, and the (n, 3) world positions of the selected bone's tip at those times.

    The selected joint is played by `motion`. Trails that are drawn together need different cache names.
    """
    _, _, node = selected_joint(lab)
    start, end = _trail_time_range(lab)

    def compute_trail() -> tuple[Floats, Floats]:
        times = np.linspace(start, end, _DRAFT_TRAIL_POINTS if motion.is_draft else _TRAIL_POINTS)
        world_from_node, _ = pose_skeleton(lab, times, motion.curve(times))
        return times, world_from_node[:, node, :3] @ np.append(_selected_bone_tip(lab), 1)

    return lab.cached((bone_tip_trail, cache_name), (edited_player(lab), node, motion, start, end), compute_trail)
