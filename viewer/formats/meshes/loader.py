"""Users' own meshes, through trimesh."""

import io
import logging
import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.arrays import Floats, Ints, in_blocks
from viewer.errors import InputError, quoted
from viewer.formats import files
from viewer.formats.meshes import checks
from viewer.progress import Progress, unwatched
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Mesh, Model, face_normals, from_linear, joined, sum_at_vertices
from viewer.scene.models.builtin import BUILT_IN

MESH_ONLY = (".obj", ".stl", ".ply")
SUFFIXES = (*MESH_ONLY, ".gltf", ".glb")
_CREASE = np.cos(np.radians(35))
_UNPAINTED = np.array([0.78, 0.81, 0.87])
_LARGEST_TEXTURE = 2048


@dataclass(frozen=True, eq=False)
class LoadedMesh:
    parts: Model
    """Centred and scaled, in the file's own axes."""
    notices: tuple[str, ...]


def _resolver(folder: Path, missing: list[str]) -> Any:
    from trimesh.resolvers import FilePathResolver

    class Local(FilePathResolver):
        def get(self, name: str) -> bytes:
            # Exporters often leave their own machine's paths in, with the file itself beside the model.
            for spelling in (name, unquote(name), name.replace("\\", "/").split("/")[-1]):
                try:
                    return files.read_bytes(files.linked(folder, spelling))
                except InputError:
                    continue
            missing.append(name.strip())
            raise FileNotFoundError(name)

    return Local(str(folder))


def _texture(image: Any, notices: list[str]) -> NDArray[np.uint8] | None:
    try:
        limits.PICTURE_SIDE.check(max(image.size))
        picture = image.convert("RGB")
    except Exception:
        notices.append("A texture is damaged or too large, so that part has its plain colour.")
        return None
    picture.thumbnail((_LARGEST_TEXTURE, _LARGEST_TEXTURE))
    return np.asarray(picture, dtype=np.uint8)


def _paint(geometry: Any, is_gltf: bool, notices: list[str]) -> tuple[Floats, Floats | None, NDArray[np.uint8] | None]:
    """Colours for the vertices, and any texture with its coordinates."""
    visual, count = geometry.visual, len(geometry.vertices)
    colours, uv, texture = _UNPAINTED, None, None
    if visual.kind == "vertex":
        colours = np.asarray(visual.vertex_colors)[:, :3] / 255
    elif visual.kind == "texture":
        material = visual.material
        image = getattr(material, "baseColorTexture", None) or getattr(material, "image", None)
        factor = getattr(material, "baseColorFactor", None) if is_gltf else material.diffuse
        # For coordinates with no picture, trimesh makes up a 2x2 grey one.
        if image is not None and visual.uv is not None and (image.format or image.size != (2, 2)):
            texture = _texture(image, notices)
        if texture is not None:
            uv, colours = np.nan_to_num(np.asarray(visual.uv)[:, :2]) * [1, -1] + [0, 1], np.ones(3)
        if factor is not None and (is_gltf or (texture is None and tuple(factor[:3]) != (102, 102, 102))):
            colours = np.asarray(factor[:3]) / 255
        if (own := visual.vertex_attributes.get("color")) is not None:
            own = np.asarray(own)[:, :3]
            colours = (
                (1 if colours is _UNPAINTED else colours)
                * own
                / (np.iinfo(own.dtype).max if own.dtype.kind == "u" else 1)
            )
    colours = from_linear(colours) if is_gltf and colours is not _UNPAINTED else colours
    return np.broadcast_to(colours, (count, 3)), uv, texture


def _shaded(positions: Floats, faces: Ints, always_flat: bool) -> tuple[Ints, Floats, Ints]:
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


def _part(geometry: Any, is_gltf: bool, notices: list[str]) -> Mesh:
    positions, faces = np.asarray(geometry.vertices, dtype=float), np.asarray(geometry.faces, dtype=np.intp)
    sound = (np.abs(positions) < 1e30).all(axis=1)
    kept = sound[faces].all(axis=1)
    if not kept.all():
        notices.append(f"Left out {(~kept).sum():,} triangles with corners at NaN or infinity.")
    by_face = geometry.visual.kind == "face"
    colours, uv, texture = _paint(geometry, is_gltf, notices)
    sources, normals, faces = _shaded(np.where(sound[:, None], positions, 0), faces[kept], by_face)
    colours = colours[sources]
    if by_face:
        colours[faces] = np.asarray(geometry.visual.face_colors)[kept, None, :3] / 255
    used = np.bincount(faces.ravel(), minlength=len(sources)) > 0
    faces = (np.cumsum(used) - 1)[faces]
    uv = None if uv is None else uv[sources[used]]
    return Mesh(positions[sources[used]], normals[used], colours[used], faces, uv, texture, closed=False)


def _tidied(path: Path) -> bytes:
    """Without what is valid but trips trimesh: an OBJ's byte-order mark and end comments, an STL's padding."""
    if path.suffix.lower() == ".obj":
        return re.sub(r"[ \t]#.*", "", files.read_text(path)).encode()
    data = files.read_bytes(path)
    if path.suffix.lower() == ".stl" and b"facet" not in data[: files.SNIFFED].lower():
        return data[: 84 + 50 * int.from_bytes(data[80:84], "little")]
    return data


def _parts(path: Path, notices: list[str], progress: Progress) -> list[Mesh]:
    import trimesh

    logging.getLogger("trimesh").setLevel(logging.CRITICAL)
    kind, missing = path.suffix.lower()[1:], list[str]()
    with io.BytesIO(_tidied(path)) as stream:
        scene: Any = trimesh.load_scene(stream, kind, _resolver(path.parent, missing), process=False)
    placed = [scene.graph[node] for node in scene.graph.nodes_geometry]
    placed = [(transform, name) for transform, name in placed if isinstance(scene.geometry[name], trimesh.Trimesh)]
    limits.TRIANGLES.check(sum(len(scene.geometry[name].faces) for _, name in placed))
    if missing:
        names = ", ".join(quoted(name, 60) for name in list(dict.fromkeys(missing))[:5])
        notices.append(f"Could not find {names} in the model's folder, so plain colours are used.")
    parts, meshes = list[Mesh](), dict[str, Mesh]()
    for transform, name in placed:
        progress(0.5 + 0.5 * len(parts) / len(placed))
        if name not in meshes and len(scene.geometry[name].faces):
            if kind == "stl":
                scene.geometry[name].merge_vertices()
            meshes[name] = _part(scene.geometry[name], kind.startswith("gl"), notices)
        if name in meshes and len(meshes[name].faces):
            parts.append(meshes[name].moved(transform[:3, :3], transform[:3, 3]))
    return parts


def _fitted(parts: list[Mesh]) -> Model:
    low = np.min([part.positions.min(axis=0) for part in parts], axis=0)
    centre = (low + np.max([part.positions.max(axis=0) for part in parts], axis=0)) / 2
    radius = max(float(quat.norm(part.positions - centre).max()) for part in parts)
    if not 0 < radius < np.inf:
        raise InputError("Its triangles have no size.")
    plain = [part for part in parts if part.texture is None]
    merged = [joined(*plain)] if plain else []
    return tuple(
        replace(p, positions=(p.positions - centre) / radius)
        for p in merged + [p for p in parts if p.texture is not None]
    )


def load(path: Path, progress: Progress = unwatched) -> LoadedMesh:
    notices: list[str] = []
    try:
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(
                f"It is not a kind of model that opens here. Use {', '.join(SUFFIXES)}, or a built-in one: "
                f"{', '.join(BUILT_IN)}."
            )
        checks.check(path)
        progress(0.1)
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            parts = _parts(path, notices, progress)
            if not parts:
                raise InputError("It has no triangles to draw.")
            return LoadedMesh(_fitted(parts), tuple(dict.fromkeys(notices)))
    except InputError as error:
        raise files.naming(path, error) from None
    except MemoryError:
        raise
    except Exception as error:
        # trimesh has no error of its own for a damaged file, and raises whatever it trips over.
        raise InputError(
            f"{path.name}: It is damaged or compressed, and cannot be read as a model ({quoted(str(error), 60)})."
        ) from error
