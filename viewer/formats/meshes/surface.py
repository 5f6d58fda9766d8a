"""Steps that every mesh format needs: computing normals, shrinking textures and dropping invalid triangles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.arrays import Bools, Floats, Ints, compute_in_blocks
from viewer.notices import Notice, quoted
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import face_normals, sum_at_vertices

Texture = NDArray[np.uint8]
"""(height, width, 3) RGB pixels."""

DEFAULT_COLOUR = np.array([0.78, 0.81, 0.87])
BAD_TEXTURE_NOTICE = Notice(
    "bad-texture", "A texture is damaged or too large, so a plain colour is used in place of that texture."
)
_CREASE_COSINE = np.cos(np.radians(35))
"""A face that leans further than this from a vertex's smooth normal gets its own copy of the vertex."""
_MIN_NORMAL_LENGTH = 0.5
"""A normal is of length 1, or of length 0 if its faces have no area or cancel out."""
_MAX_TEXTURE_PIXELS = 2048
_MAX_COORDINATE = 1e30
_MAX_NAMES_LISTED = 5
_MAX_NAME_LENGTH = 60


def texture_from_image(image: Any, notices: list[Notice]) -> Texture | None:
    """Decode a Pillow image into RGB pixels, shrinking a large one. If that fails, add a notice and return None."""
    try:
        limits.PICTURE_SIDE.check(max(image.size))
        rgb_image = image.convert("RGB")
    except Exception:
        notices.append(BAD_TEXTURE_NOTICE)
        return None
    rgb_image.thumbnail((_MAX_TEXTURE_PIXELS, _MAX_TEXTURE_PIXELS))
    return np.asarray(rgb_image, dtype=np.uint8)


def missing_files_notice(names: list[str]) -> Notice:
    """Make the notice for textures or material files that a model refers to and that could not be read."""
    return Notice(
        "missing-model-files",
        "Could not find {names:listed} in the model's folder, so plain colours are used.",
        names=tuple(quoted(name, _MAX_NAME_LENGTH) for name in list(dict.fromkeys(names))[:_MAX_NAMES_LISTED]),
    )


def compute_normals(positions: Floats, faces: Ints, always_flat: bool) -> tuple[Ints, Floats, Ints]:
    """Compute smooth vertex normals, duplicating the vertices at creases, or at every corner if `always_flat`.

    Returns, for the new vertices, the (n,) index of the original of each and the (n, 3) normals, and then the faces
    that index the new vertices.
    """
    area_normals = face_normals(positions, faces)
    smooth_normals = quat.unit(sum_at_vertices(area_normals, faces, len(positions)))
    flat_normals = quat.unit(area_normals)
    corner_cosines = compute_in_blocks(
        lambda rows: quat.dot(smooth_normals.take(faces[rows], axis=0), flat_normals[rows, None]), len(faces), 3
    )
    is_creased = (corner_cosines < _CREASE_COSINE) | always_flat
    creased_faces, _ = np.nonzero(is_creased)
    source_vertices = np.append(np.arange(len(positions)), faces[is_creased])
    normals = np.concatenate([smooth_normals, flat_normals[creased_faces]])
    normals[quat.norm(normals) < _MIN_NORMAL_LENGTH] = (0, 0, 1)
    new_faces = faces.copy()
    new_faces[is_creased] = np.arange(len(positions), len(source_vertices))
    return source_vertices, normals, new_faces


def find_valid_faces(positions: Floats, faces: Ints, notices: list[Notice]) -> tuple[Floats, Bools]:
    """Return the positions with NaN or infinite ones set to zero, and a mask of the faces that use none of those.

    A notice is added if any face is invalid.
    """
    is_valid_vertex = np.asarray((np.abs(positions) < _MAX_COORDINATE).all(axis=1))
    if is_valid_vertex.all():
        return positions, np.ones(len(faces), dtype=bool)
    is_valid_face = np.asarray(is_valid_vertex[faces].all(axis=1))
    if not is_valid_face.all():
        notices.append(
            Notice(
                "skipped-invalid-triangles",
                "Skipped {count:counted triangle} with a corner at NaN or infinity.",
                count=int((~is_valid_face).sum()),
            )
        )
    return np.where(is_valid_vertex[:, None], positions, 0), is_valid_face
