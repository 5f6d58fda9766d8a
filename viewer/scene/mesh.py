"""Coloured triangle meshes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.arrays import Floats, Ints, compute_in_blocks
from viewer.rotation import quaternion as quat

Colour = tuple[float, float, float]
"""Red, green and blue in sRGB, from 0 to 1."""
WHITE: Colour = (1.0, 1.0, 1.0)
AXIS_COLOURS: tuple[Colour, Colour, Colour] = ((0.96, 0.53, 0.25), (0.16, 0.77, 0.62), (0.35, 0.60, 1.0))
"""Orange, green and blue differ in lightness and on the blue-yellow axis, which most colour-blind people can see."""
BONES_PER_VERTEX = 4


@dataclass(frozen=True, eq=False)
class Mesh:
    """An indexed triangle mesh with n vertices, which may be textured and skinned."""

    positions: Floats
    """(n, 3)."""
    normals: Floats
    """(n, 3), of unit length."""
    colours: Floats
    """(n, 3) sRGB from 0 to 1."""
    faces: Ints
    """(triangles, 3) vertex indices."""
    uv: Floats | None = None
    """(n, 2) with the origin at the texture's top left, as in glTF."""
    texture: NDArray[np.uint8] | None = None
    """(height, width, 3)."""
    is_closed: bool = True
    """Whether the faces enclose solids and wind outwards, so that back faces can be culled."""
    binding: Floats | None = None
    """(n, 8) for a skinned mesh: the indices of the four bones that each vertex follows, then their four weights."""

    def transformed(self, linear: ArrayLike | None = None, offset: ArrayLike = (0, 0, 0)) -> "Mesh":
        """Return the mesh with each point p moved to `linear` p + `offset`.

        The 3x3 matrix may stretch or mirror: the normals and the winding of the faces are corrected for that.
        """
        matrix = np.eye(3) if linear is None else np.asarray(linear, dtype=float)
        return replace(
            self,
            positions=self.positions @ matrix.T + np.asarray(offset),
            normals=quat.unit(self.normals @ np.linalg.pinv(matrix)),
            faces=self.faces if np.linalg.det(matrix) > 0 else self.faces[:, ::-1],
        )

    def without_unused_vertices(self) -> "Mesh":
        """Return the mesh without the vertices that no face uses."""
        is_used = np.bincount(self.faces.ravel(), minlength=len(self.positions)) > 0
        if is_used.all():
            return self
        new_indices = np.cumsum(is_used) - 1
        return replace(
            self,
            positions=self.positions[is_used],
            normals=self.normals[is_used],
            colours=self.colours[is_used],
            faces=new_indices[self.faces],
            uv=None if self.uv is None else self.uv[is_used],
            binding=None if self.binding is None else self.binding[is_used],
        )


Model = tuple[Mesh, ...]
"""The meshes of one model. Together they fit the unit ball, with the nose along +X and the top along +Z."""


def _concatenated(arrays: list[Any]) -> Floats | None:
    """Concatenate an optional vertex attribute of several meshes, or return None if the first mesh lacks it."""
    return None if arrays[0] is None else np.concatenate(arrays)


def merge_meshes(*meshes: Mesh) -> Mesh:
    """Merge meshes into one. They must all have the same texture, or none."""
    first_vertices = np.cumsum([0] + [len(mesh.positions) for mesh in meshes[:-1]])
    return Mesh(
        positions=np.concatenate([mesh.positions for mesh in meshes]),
        normals=np.concatenate([mesh.normals for mesh in meshes]),
        colours=np.concatenate([mesh.colours for mesh in meshes]),
        faces=np.concatenate([mesh.faces + first for mesh, first in zip(meshes, first_vertices, strict=True)]),
        uv=_concatenated([mesh.uv for mesh in meshes]),
        texture=meshes[0].texture,
        is_closed=all(mesh.is_closed for mesh in meshes),
        binding=_concatenated([mesh.binding for mesh in meshes]),
    )


def face_normals(positions: Floats, faces: Ints) -> Floats:
    """Return the (triangles, 3) normals of the faces. They are not normalised: each is twice its face's area long."""

    def block_normals(block: slice) -> Floats:
        a, b, c = positions.take(faces[block].T, axis=0)
        return quat.cross(b - a, c - a)

    return compute_in_blocks(block_normals, len(faces), 3)


def sum_at_vertices(per_face: Floats, faces: Ints, vertex_count: int) -> Floats:
    """Return, for each vertex, the sum of the (triangles, k) `per_face` values of the faces that use the vertex."""
    corners = faces.ravel()
    return np.column_stack([np.bincount(corners, np.repeat(column, 3), vertex_count) for column in per_face.T])


def srgb_to_linear(srgb: Floats) -> Floats:
    """Convert sRGB colour values to linear ones, which is how glTF stores colours."""
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(linear: Floats) -> Floats:
    """Convert linear colour values to sRGB. Values are first clamped to the range 0 to 1, and NaN counts as 0."""
    linear = np.clip(np.nan_to_num(linear), 0, 1)
    return np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)
