"""A character: a skeleton, the clips that move it, the skin that it carries, and the file that it came from."""

import enum
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Y_UP
from viewer.scene.bundle import Series
from viewer.scene.mesh import Mesh
from viewer.scene.skeleton import Skeleton
from viewer.scene.track import Track


class Kind(enum.StrEnum):
    BVH = "BVH"
    GLTF = "glTF"
    FBX = "FBX"


@dataclass(frozen=True, eq=False)
class Clip:
    """One animation. All its tracks and series share its clock."""

    name: str
    start: float
    end: float
    rate: float
    turned: Mapping[int, str]
    """The name of each node's track."""
    moved: Mapping[int, Series] = field(default_factory=dict)
    scaled: Mapping[int, Series] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Skin:
    """Meshes whose vertices follow bones. A bone is a node, seen from where the mesh was bound to it."""

    parts: tuple[Mesh, ...] = ()
    nodes: Ints = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    node_from_mesh: Floats = field(default_factory=lambda: np.empty((0, 4, 4)))
    notices: tuple[str, ...] = ()

    def bones(self, world: Floats) -> Floats:
        return world[..., self.nodes, :, :] @ self.node_from_mesh

    def posed(self, world: Floats, most: int | None = None) -> list[Mesh]:
        """What the vertex shader draws. With `most`, only about so many vertices of each part, and no faces."""
        bones, found = self.bones(world)[:, :3], []
        for part in self.parts:
            assert part.binding is not None
            rows = slice(None, None, len(part.positions) // most + 1 if most else 1)
            binding, positions, normals = part.binding[rows], 0.0 * part.positions[rows], 0.0 * part.normals[rows]
            for column in np.flatnonzero(binding[:, 4:].any(axis=0)).tolist():
                bone, weight = binding[:, column].astype(np.intp), binding[:, 4 + column, None]
                linear = bones[:, :, :3]
                cofactors = np.cross(linear[:, [1, 2, 0]], linear[:, [2, 0, 1]])
                positions += weight * (np.einsum("nij,nj->ni", linear[bone], part.positions[rows]) + bones[bone, :, 3])
                normals += weight * np.einsum("nij,nj->ni", cofactors[bone], part.normals[rows])
            faces = part.faces[:0] if most else part.faces
            found.append(
                replace(part, positions=positions, normals=quat.safe_unit(normals + 1e-300), faces=faces, binding=None)
            )
        return found


@dataclass(frozen=True, eq=False)
class Body:
    skeleton: Skeleton
    clips: tuple[Clip, ...]
    tracks: tuple[Track, ...]
    """As they were read."""
    kind: Kind
    path: Path
    data: bytes
    """The file as it was read, so that all that was not edited can be handed back."""
    upright: Floats = field(default_factory=lambda: Y_UP.upright)
    metres: float = 1.0
    """In one of its units, where that is known."""
    read_skin: Callable[[], Skin] = Skin

    @cached_property
    def skin(self) -> Skin:
        """Read when first drawn, since the commands that only give numbers do not need it."""
        return self.read_skin()

    @cached_property
    def places(self) -> dict[str, tuple[Clip, int]]:
        """The clip and the node of each track."""
        return {name: (clip, node) for clip in self.clips for node, name in clip.turned.items()}

    @cached_property
    def originals(self) -> dict[str, Track]:
        return {track.name: track for track in self.tracks}
