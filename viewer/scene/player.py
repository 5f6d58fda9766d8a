"""A clip played on its body."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.keys import Keys
from viewer.motion.loops import Loop
from viewer.rotation import quaternion as quat
from viewer.scene.body import Clip
from viewer.scene.bundle import Bundle
from viewer.scene.scene import Scene
from viewer.scene.skeleton import Skeleton
from viewer.scene.track import Track


class Player:
    """For drawing. It plays each track by slerp between samples a few degrees apart."""

    def __init__(self, skeleton: Skeleton, clip: Clip, tracks: Iterable[Track]) -> None:
        self.skeleton, self.clip, nodes = skeleton, clip, {name: node for node, name in clip.turned.items()}
        self.tracks = [track for track in tracks if track.name in nodes and len(track.keys)]
        self.nodes = np.array([nodes[track.name] for track in self.tracks], dtype=np.intp)
        self._turns = Bundle([track.path for track in self.tracks], 4)
        self._framed = any(track.frames for track in self.tracks)
        self._frames = np.array([track.frames or (quat.IDENTITY,) * 2 for track in self.tracks]).reshape(-1, 2, 4)
        self._others = [
            (np.array(list(part), dtype=np.intp), Bundle(list(part.values()), 3)) for part in (clip.moved, clip.scaled)
        ]
        self._axles = np.array([track.order.ring_axes[::2] for track in self.tracks], dtype=np.intp).reshape(-1, 2)

    def turns(self, times: Floats) -> Floats:
        """(..., tracks, 4), as their keys have them."""
        return quat.slerp(*self._turns.around(times))

    def lock_distances(self, turns: Floats) -> Floats:
        outer, inner = quat.BASIS[self._axles.T]
        return quat.line_angle(quat.rotate(turns, inner), outer)

    def own(self, times: Floats, turns: Floats) -> list[Floats]:
        """Each node's offset, rotation and scale within its parent."""
        rest = self.skeleton
        offsets, rotations, scales = (
            np.broadcast_to(part, times.shape + part.shape).copy()
            for part in (rest.offsets, rest.rotations, rest.scales)
        )
        if self._framed:
            turns = quat.multiply(quat.multiply(self._frames[:, 0], turns), self._frames[:, 1])
        rotations[..., self.nodes, :] = turns
        for values, (nodes, bundle) in zip((offsets, scales), self._others, strict=True):
            if len(nodes):
                values[..., nodes, :] = bundle.at(times)
        return [offsets, rotations, scales]

    def placed(self, times: Floats) -> Floats:
        return self.skeleton.placed(*self.own(times, self.turns(times)))


def _above(scene: Scene) -> list[Track | Floats]:
    """The selected track's ancestors from its parent up: a track, or a rotation that stands still."""
    if not scene.body or scene.track.name not in scene.body.places:
        return []
    (clip, node), tracks = scene.body.places[scene.track.name], {one.name: one for one in scene.tracks if len(one.keys)}
    skeleton = scene.body.skeleton
    return [tracks.get(clip.turned.get(above, ""), skeleton.rotations[above]) for above in skeleton.ancestors(node)]


def in_world(scene: Scene, times: Floats, poses: Floats) -> Floats:
    """The selected track's own rotations, multiplied by its ancestors'."""
    for above in _above(scene):
        poses = quat.multiply(
            above.local(above.motion().curve(times + scene.track.clock - above.clock))
            if isinstance(above, Track)
            else above,
            poses,
        )
    return poses


def flattened(scene: Scene, to_world: bool) -> Track:
    """The selected track as dense keys that need no frames and no ancestors."""
    track, above = scene.track, _above(scene) if to_world else []
    if not (track.frames or above):
        return track
    times = np.unique(
        np.concatenate(
            [
                one.motion().samples.times + (one.clock - track.clock)
                for one in (track, *above)
                if isinstance(one, Track)
            ]
        ).round(9)
    )
    poses = track.local(track.motion().curve(times))
    keys = Keys.from_quaternions(times, quat.align_signs(in_world(scene, times, poses) if to_world else poses))
    return replace(track, keys=keys, method="slerp", frames=None, loop=Loop.OFF)
