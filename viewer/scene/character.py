"""A character: a skeleton, the clips that animate it, its skin, and the file that it came from."""

import enum
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.notices import Notice
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Y_UP
from viewer.scene.mesh import BONES_PER_VERTEX, Mesh
from viewer.scene.skeleton import Skeleton
from viewer.scene.time_series import TimeSeries
from viewer.scene.track import Track

_NORMAL_BIAS = 1e-300
"""Added to skinned normals so that none is exactly zero when it is normalised."""


class CharacterFormat(enum.StrEnum):
    """The file format that a character was read from."""

    BVH = "BVH"
    GLTF = "glTF"
    FBX = "FBX"


@dataclass(frozen=True, eq=False)
class Clip:
    """One animation of a character. Its rotation tracks, translations and scales share one timeline, in seconds."""

    name: str
    start: float
    end: float
    frame_rate: float
    """Frames a second."""
    track_names: Mapping[int, str]
    """The name of the rotation track of each node that has one, by node index."""
    translations: Mapping[int, TimeSeries] = field(default_factory=dict)
    """The animated translation of each node that has one, by node index."""
    scales: Mapping[int, TimeSeries] = field(default_factory=dict)
    """The animated scale of each node that has one, by node index."""


@dataclass(frozen=True, eq=False)
class Skin:
    """Meshes whose vertices follow bones. A bone is a node of the skeleton with an inverse bind matrix."""

    parts: tuple[Mesh, ...] = ()
    bone_nodes: Ints = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    """(bones,): the skeleton's node for each bone."""
    node_from_mesh: Floats = field(default_factory=lambda: np.empty((0, 4, 4)))
    """(bones, 4, 4): the inverse bind matrix of each bone."""
    notices: tuple[Notice, ...] = ()
    """What was skipped or assumed in reading the meshes."""

    def bone_matrices(self, world_from_node: Floats) -> Floats:
        """Return the (..., bones, 4, 4) skinning matrices for the nodes' (..., nodes, 4, 4) world matrices."""
        return world_from_node[..., self.bone_nodes, :, :] @ self.node_from_mesh

    def posed_meshes(self, world_from_node: Floats, max_vertices: int | None = None) -> list[Mesh]:
        """Skin each part on the CPU, as the vertex shader does, for the nodes' (nodes, 4, 4) world matrices.

        With `max_vertices`, each returned mesh is only a sample of at most that many vertices, and has no faces.
        """
        bone_matrices = self.bone_matrices(world_from_node)
        return [_skinned_mesh(part, bone_matrices, max_vertices) for part in self.parts]


def _skinned_mesh(mesh: Mesh, bone_matrices: Floats, max_vertices: int | None) -> Mesh:
    """Deform a mesh by linear blend skinning. With `max_vertices`, keep only a sample of its vertices and no faces."""
    assert mesh.binding is not None
    stride = len(mesh.positions) // max_vertices + 1 if max_vertices else 1
    rest_positions = mesh.positions[::stride]
    rest_normals = mesh.normals[::stride]
    bone_indices = mesh.binding[::stride, :BONES_PER_VERTEX]
    weights = mesh.binding[::stride, BONES_PER_VERTEX:]

    linear = bone_matrices[:, :3, :3]
    translations = bone_matrices[:, :3, 3]
    # The cofactor matrix transforms normals as the inverse transpose does, and exists even for a scale of zero.
    cofactors = np.cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])

    positions = 0.0 * rest_positions
    normals = 0.0 * rest_normals
    for slot in np.flatnonzero(weights.any(axis=0)).tolist():
        bone = bone_indices[:, slot].astype(np.intp)
        weight = weights[:, slot, None]
        positions += weight * (np.einsum("nij,nj->ni", linear[bone], rest_positions) + translations[bone])
        normals += weight * np.einsum("nij,nj->ni", cofactors[bone], rest_normals)
    faces = mesh.faces[:0] if max_vertices else mesh.faces
    return replace(mesh, positions=positions, normals=quat.safe_unit(normals + _NORMAL_BIAS), faces=faces, binding=None)


@dataclass(frozen=True, eq=False)
class Character:
    """A skeleton with its animation clips and its skin, as read from a BVH, glTF or FBX file."""

    skeleton: Skeleton
    clips: tuple[Clip, ...]
    tracks: tuple[Track, ...]
    """The rotation tracks of all clips, as they were read. The edited tracks are in the scene."""
    file_format: CharacterFormat
    path: Path
    file_bytes: bytes
    """The file's contents as they were read, so that an export can keep everything that was not edited."""
    upright: Floats = field(default_factory=lambda: Y_UP.upright)
    """(3, 3): its rows are the character's forward, left and up directions, in the file's axes."""
    metres_per_unit: float = 1.0
    """The length of the file's unit in metres, or 1 if that is unknown."""
    read_skin: Callable[[], Skin] = Skin
    side_files: Mapping[str, bytes] = field(default_factory=dict)
    """The contents of the buffers and pictures that the file links to, by the links as the file spells them."""

    @cached_property
    def skin(self) -> Skin:
        """The skinned meshes. They are read on first use, since commands that only print numbers do not need them."""
        return self.read_skin()

    @cached_property
    def track_targets(self) -> dict[str, tuple[Clip, int]]:
        """The clip that each track belongs to and the node that it rotates, by track name."""
        return {name: (clip, node) for clip in self.clips for node, name in clip.track_names.items()}

    @cached_property
    def original_tracks(self) -> dict[str, Track]:
        """The tracks as they were read from the file, by name."""
        return {track.name: track for track in self.tracks}
