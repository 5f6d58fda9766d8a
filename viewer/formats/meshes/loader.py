"""Users' own meshes. All but glTF are read through trimesh."""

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
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.meshes import checks, surface
from viewer.notices import quoted
from viewer.progress import Progress, unwatched
from viewer.rotation import quaternion as quat
from viewer.scene.body import Body
from viewer.scene.mesh import Mesh, Model, joined
from viewer.scene.models.builtin import BUILT_IN

MESH_ONLY = (".obj", ".stl", ".ply")
SUFFIXES = (*MESH_ONLY, ".gltf", ".glb")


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
                    return files.read_bytes(files.resolve_link(folder, spelling))
                except InputError:
                    continue
            missing.append(name.strip())
            raise FileNotFoundError(name)

    return Local(str(folder))


def _paint(geometry: Any, notices: list[str]) -> tuple[Floats, Floats | None, NDArray[np.uint8] | None]:
    """Colours for the vertices, and any texture with its coordinates."""
    visual, colours, uv, texture = geometry.visual, surface.UNPAINTED, None, None
    if visual.kind == "vertex":
        colours = np.asarray(visual.vertex_colors)[:, :3] / 255
    elif visual.kind == "texture":
        image, diffuse = visual.material.image, visual.material.diffuse
        # For coordinates with no picture, trimesh makes up a 2x2 grey one.
        if image is not None and visual.uv is not None and (image.format or image.size != (2, 2)):
            texture = surface.texture(image, notices)
        if texture is not None:
            uv, colours = np.nan_to_num(np.asarray(visual.uv)[:, :2]) * [1, -1] + [0, 1], np.ones(3)
        elif diffuse is not None and tuple(diffuse[:3]) != (102, 102, 102):
            colours = np.asarray(diffuse[:3]) / 255
    return np.broadcast_to(colours, (len(geometry.vertices), 3)), uv, texture


def _part(geometry: Any, notices: list[str]) -> Mesh:
    positions, faces = np.asarray(geometry.vertices, dtype=float), np.asarray(geometry.faces, dtype=np.intp)
    positions, kept = surface.sound_faces(positions, faces, notices)
    by_face = geometry.visual.kind == "face"
    colours, uv, texture = _paint(geometry, notices)
    sources, normals, faces = surface.shaded(positions, faces[kept], by_face)
    colours = colours[sources]
    if by_face:
        colours[faces] = np.asarray(geometry.visual.face_colors)[kept, None, :3] / 255
    uv = None if uv is None else uv[sources]
    return Mesh(positions[sources], normals, colours, faces, uv, texture, closed=False).trimmed()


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
            meshes[name] = _part(scene.geometry[name], notices)
        if name in meshes and len(meshes[name].faces):
            parts.append(meshes[name].moved(transform[:3, :3], transform[:3, 3]))
    return parts


def _gltf_parts(path: Path, notices: list[str]) -> list[Mesh]:
    from viewer.formats.gltf import hierarchy, meshes
    from viewer.formats.gltf.document import Document

    document = Document.parse(files.read_bytes(path), path)
    skeleton = hierarchy.skeleton_of(document.root)
    skin = meshes.skin_of(document, skeleton)
    notices += skin.notices
    return skin.posed(skeleton.at_rest)


def seen_from(body: Body, node: int) -> LoadedMesh:
    """A body's own mesh in one node's axes, so that the node's track takes the place of its rest rotation."""
    world = body.skeleton.at_rest
    if not (parts := body.skin.posed(np.linalg.pinv(world[node]) @ world)):
        raise InputError(f"{body.path.name}: It has no triangles to draw.")
    return LoadedMesh(_fitted(parts), body.skin.notices)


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
            parts = _parts(path, notices, progress) if path.suffix.lower() in MESH_ONLY else _gltf_parts(path, notices)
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
