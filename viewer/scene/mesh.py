"""Coloured triangle meshes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from viewer.arrays import Floats, Ints, in_blocks
from viewer.rotation import quaternion as quat

Colour = tuple[float, float, float]
WHITE: Colour = (1.0, 1.0, 1.0)
AXIS_COLOURS: tuple[Colour, Colour, Colour] = ((0.96, 0.53, 0.25), (0.16, 0.77, 0.62), (0.35, 0.60, 1.0))
"""Orange, green and blue differ in lightness and on the blue-yellow axis, which most colour-blind eyes keep."""


@dataclass(frozen=True, eq=False)
class Mesh:
    positions: Floats
    normals: Floats
    colours: Floats
    """(n, 3) sRGB from 0 to 1."""
    faces: Ints
    uv: Floats | None = None
    """(n, 2) with the origin at the texture's top left, as in glTF."""
    texture: NDArray[np.uint8] | None = None
    """(height, width, 3)."""
    closed: bool = True
    """Whether the faces wind outwards round solids, so that their backs never show."""
    binding: Floats | None = None
    """(n, 8): the four bones that each vertex follows, and their weights."""

    def moved(self, linear: ArrayLike | None = None, offset: ArrayLike = (0, 0, 0)) -> "Mesh":
        """Under p ↦ linear p + offset, which may stretch or mirror."""
        m = np.eye(3) if linear is None else np.asarray(linear, dtype=float)
        return replace(
            self,
            positions=self.positions @ m.T + np.asarray(offset),
            normals=quat.unit(self.normals @ np.linalg.pinv(m)),
            faces=self.faces if np.linalg.det(m) > 0 else self.faces[:, ::-1],
        )

    def trimmed(self) -> "Mesh":
        """Without the vertices that no face uses."""
        used = np.bincount(self.faces.ravel(), minlength=len(self.positions)) > 0
        if used.all():
            return self
        columns = {name: getattr(self, name) for name in ("positions", "normals", "colours", "uv", "binding")}
        kept = {name: column[used] for name, column in columns.items() if column is not None}
        return replace(self, faces=(np.cumsum(used) - 1)[self.faces], **kept)


Model = tuple[Mesh, ...]
"""Parts that fit the unit ball, with the nose along +X and the top along +Z."""


def joined(*meshes: Mesh) -> Mesh:
    """One mesh from parts that have the same texture, or none."""

    def together(name: str) -> Any:
        return None if getattr(meshes[0], name) is None else np.concatenate([getattr(mesh, name) for mesh in meshes])

    starts = np.cumsum([0] + [len(mesh.positions) for mesh in meshes])
    return Mesh(
        together("positions"),
        together("normals"),
        together("colours"),
        faces=np.concatenate([mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]),
        uv=together("uv"),
        texture=meshes[0].texture,
        closed=all(mesh.closed for mesh in meshes),
        binding=together("binding"),
    )


def face_normals(positions: Floats, faces: Ints) -> Floats:
    """Each as long as twice its face's area."""

    def of(part: slice) -> Floats:
        a, b, c = positions.take(faces[part].T, axis=0)
        return quat.cross(b - a, c - a)

    return in_blocks(of, len(faces), 3)


def sum_at_vertices(per_face: Floats, faces: Ints, count: int) -> Floats:
    corners = faces.ravel()
    return np.column_stack([np.bincount(corners, np.repeat(column, 3), count) for column in per_face.T])


def to_linear(srgb: Floats) -> Floats:
    """glTF stores colours without sRGB's curve."""
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def from_linear(linear: Floats) -> Floats:
    linear = np.clip(np.nan_to_num(linear), 0, 1)
    return np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)
