"""What every kind of mesh file needs: normals where it has none, and textures of a sensible size."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.arrays import Bools, Floats, Ints, in_blocks
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import face_normals, sum_at_vertices

UNPAINTED = np.array([0.78, 0.81, 0.87])
BAD_TEXTURE = "A texture is damaged or too large, so that part has its plain colour."
_CREASE = np.cos(np.radians(35))
_LARGEST_TEXTURE = 2048


def texture(image: Any, notices: list[str]) -> NDArray[np.uint8] | None:
    try:
        limits.PICTURE_SIDE.check(max(image.size))
        picture = image.convert("RGB")
    except Exception:
        notices.append(BAD_TEXTURE)
        return None
    picture.thumbnail((_LARGEST_TEXTURE, _LARGEST_TEXTURE))
    return np.asarray(picture, dtype=np.uint8)


def shaded(positions: Floats, faces: Ints, always_flat: bool) -> tuple[Ints, Floats, Ints]:
    """Smooth normals, with vertices split at creases: the source of each vertex, its normal, and the faces."""
    flat = face_normals(positions, faces)
    smooth = quat.unit(sum_at_vertices(flat, faces, len(positions)))
    flat = quat.unit(flat)
    agreement = in_blocks(lambda part: quat.dot(smooth.take(faces[part], axis=0), flat[part, None]), len(faces), 3)
    creased = (agreement < _CREASE) | always_flat
    sources = np.append(np.arange(len(positions)), faces[creased])
    normals = np.concatenate([smooth, flat[np.nonzero(creased)[0]]])
    normals[quat.norm(normals) < 0.5] = (0, 0, 1)
    split = faces.copy()
    split[creased] = np.arange(len(positions), len(sources))
    return sources, normals, split


def sound_faces(positions: Floats, faces: Ints, notices: list[str]) -> tuple[Floats, Bools]:
    """Positions without NaN, and which faces had none."""
    sound = np.asarray((np.abs(positions) < 1e30).all(axis=1))
    if sound.all():
        return positions, np.ones(len(faces), dtype=bool)
    if not (kept := np.asarray(sound[faces].all(axis=1))).all():
        notices.append(f"Left out {(~kept).sum():,} triangles with corners at NaN or infinity.")
    return np.where(sound[:, None], positions, 0), kept
