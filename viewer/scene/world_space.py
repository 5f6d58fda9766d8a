"""The selected joint's exact rotation in world space, and as a track that stands without its skeleton."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.keys.keyframes import Keys
from viewer.motion.keys.loops import Loop
from viewer.rotation import quaternion as quat
from viewer.scene.scene import Scene
from viewer.scene.track import Track

_TIME_DECIMALS = 9


def _ancestor_rotations(scene: Scene) -> list[Track | Floats]:
    """Return what rotates each ancestor of the selected joint, parent first: its track, or else its rest quaternion.

    The list is empty if the selected track is not a joint of a character.
    """
    character = scene.character
    if not character or scene.track.name not in character.track_targets:
        return []
    clip, node = character.track_targets[scene.track.name]
    tracks_with_keys = {track.name: track for track in scene.tracks if len(track.keys)}
    rotations: list[Track | Floats] = []
    for ancestor in character.skeleton.ancestors(node):
        track_name = clip.track_names.get(ancestor, "")
        rotations.append(tracks_with_keys.get(track_name, character.skeleton.rotations[ancestor]))
    return rotations


def world_rotations(scene: Scene, times: Floats, local_rotations: Floats) -> Floats:
    """Convert the selected joint's (n, 4) rotations at `times` from its parent's space to world space."""
    rotations = local_rotations
    for ancestor in _ancestor_rotations(scene):
        if isinstance(ancestor, Track):
            ancestor_times = times + scene.track.clock_offset - ancestor.clock_offset
            rotations = quat.multiply(
                ancestor.apply_pre_post_rotation(ancestor.motion().curve(ancestor_times)), rotations
            )
        else:
            rotations = quat.multiply(ancestor, rotations)
    return rotations


def standalone_track(scene: Scene, in_world_space: bool) -> Track:
    """Return the selected track with its pre- and post-rotation baked in, as dense keys that slerp plays.

    With `in_world_space`, its ancestors' rotations are baked in too. A track with nothing to bake is returned as it is.
    """
    track = scene.track
    ancestors = _ancestor_rotations(scene) if in_world_space else []
    if not track.pre_post_rotation and not ancestors:
        return track
    animated = [track, *(ancestor for ancestor in ancestors if isinstance(ancestor, Track))]
    sample_times = [source.motion().samples.times + (source.clock_offset - track.clock_offset) for source in animated]
    times = np.unique(np.concatenate(sample_times).round(_TIME_DECIMALS))
    rotations = track.apply_pre_post_rotation(track.motion().curve(times))
    if in_world_space:
        rotations = world_rotations(scene, times, rotations)
    keys = Keys.from_quaternions(times, quat.align_signs(rotations))
    return replace(track, keys=keys, method="slerp", pre_post_rotation=None, loop=Loop.OFF, adjusted=None)
