"""Playing a clip on its skeleton, quickly enough to draw a whole character every frame."""

from collections.abc import Iterable, Mapping

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import quaternion as quat
from viewer.scene.character import Clip
from viewer.scene.skeleton import Skeleton
from viewer.scene.time_series import SeriesBatch, TimeSeries
from viewer.scene.track import Track

_NO_PRE_POST_ROTATION = (quat.IDENTITY, quat.IDENTITY)


def _repeated_for_times(rest_values: Floats, times: Floats) -> Floats:
    """Return a writable copy of the (nodes, k) rest values for each time, of shape (..., nodes, k)."""
    return np.broadcast_to(rest_values, times.shape + rest_values.shape).copy()


class _VectorChannel:
    """The translations or the scales of all nodes: animated for some, and at their rest values for the others."""

    def __init__(self, rest_values: Floats, series_by_node: Mapping[int, TimeSeries]) -> None:
        self._rest_values = rest_values
        self._animated_nodes = np.array(list(series_by_node), dtype=np.intp)
        self._series = SeriesBatch(list(series_by_node.values()), width=3)

    def sample(self, times: Floats) -> Floats:
        """Return every node's vector at these times, of shape (..., nodes, 3)."""
        values = _repeated_for_times(self._rest_values, times)
        if len(self._animated_nodes):
            values[..., self._animated_nodes, :] = self._series.interpolate(times)
        return values


class ClipPlayer:
    """A sampler of one clip on a skeleton, for drawing.

    It approximates each track's method by slerp between samples a few degrees apart. Of the tracks that it is given, it
    keeps in `tracks` those that belong to the clip and have keys. `nodes` holds the node that each of those rotates.
    """

    def __init__(self, skeleton: Skeleton, clip: Clip, tracks: Iterable[Track]) -> None:
        node_by_track_name = {name: node for node, name in clip.track_names.items()}
        self.skeleton = skeleton
        self.clip = clip
        self.tracks = [track for track in tracks if track.name in node_by_track_name and len(track.keys)]
        self.nodes = np.array([node_by_track_name[track.name] for track in self.tracks], dtype=np.intp)
        self._rotations = SeriesBatch([track.slerp_samples for track in self.tracks], width=4)
        self._translations = _VectorChannel(skeleton.offsets, clip.translations)
        self._scales = _VectorChannel(skeleton.scales, clip.scales)

        self._has_pre_post_rotations = any(track.pre_post_rotation for track in self.tracks)
        pre_post = np.array([track.pre_post_rotation or _NO_PRE_POST_ROTATION for track in self.tracks]).reshape(
            -1, 2, 4
        )
        self._pre_rotations = pre_post[:, 0]
        self._post_rotations = pre_post[:, 1]

        ring_axes = np.array([track.order.ring_axes for track in self.tracks], dtype=np.intp).reshape(-1, 3)
        self._outer_axes = quat.BASIS[ring_axes[:, 0]]
        self._inner_axes = quat.BASIS[ring_axes[:, 2]]

    def track_rotations(self, times: Floats) -> Floats:
        """Return each track's quaternion at these times, of shape (..., tracks, 4), without pre- or post-rotation."""
        return quat.slerp(*self._rotations.bracket(times))

    def lock_distances(self, track_rotations: Floats) -> Floats:
        """Return each track's angle from gimbal lock in its own order, in radians, for (..., tracks, 4) quaternions."""
        return quat.line_angle(quat.rotate(track_rotations, self._inner_axes), self._outer_axes)

    def local_transforms(self, times: Floats, track_rotations: Floats) -> tuple[Floats, Floats, Floats]:
        """Return every node's translation, rotation and scale relative to its parent, each of shape (..., nodes, k).

        `track_rotations` are the tracks' (..., tracks, 4) quaternions at `times`, without pre- or post-rotation.
        """
        if self._has_pre_post_rotations:
            track_rotations = quat.multiply(quat.multiply(self._pre_rotations, track_rotations), self._post_rotations)
        rotations = _repeated_for_times(self.skeleton.rotations, times)
        rotations[..., self.nodes, :] = track_rotations
        return self._translations.sample(times), rotations, self._scales.sample(times)

    def world_matrices(self, times: Floats) -> Floats:
        """Return every node's world_from_node matrix at these times, of shape (..., nodes, 4, 4)."""
        return self.skeleton.world_matrices(*self.local_transforms(times, self.track_rotations(times)))
