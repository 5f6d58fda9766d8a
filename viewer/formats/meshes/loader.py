"""Loads the user's own mesh as a model. glTF has its own reader here, and the other formats go through trimesh."""

import io
import logging
import re
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.meshes import checks, surface
from viewer.formats.meshes.surface import Texture
from viewer.notices import Hint, Notice, Option
from viewer.progress import Progress, ignore_progress
from viewer.rotation import quaternion as quat
from viewer.scene.character import Character
from viewer.scene.mesh import Mesh, Model, merge_meshes
from viewer.scene.models.builtin import BUILT_IN_MODELS

MESH_ONLY_SUFFIXES = (".obj", ".stl", ".ply")
"""The suffixes of the formats that hold a mesh and never any motion."""
SUFFIXES = (*MESH_ONLY_SUFFIXES, ".gltf", ".glb")
USE_AS_MODEL_HINT = Hint.to("show the file's mesh as the model", Option.MODEL)
_TRIMESH_PLACEHOLDER_SIZE = (2, 2)
"""The size of the grey image that trimesh makes up for a mesh that has texture coordinates and no texture."""
_TRIMESH_DEFAULT_DIFFUSE = (102, 102, 102)


@dataclass(frozen=True, eq=False)
class LoadedMesh:
    """A model read from a file, with notices of anything that could not be used."""

    parts: Model
    """Centred on the origin and scaled to a radius of 1, in the file's own axes."""
    notices: tuple[Notice, ...]
    files_read: tuple[Path, ...] = ()
    """The mesh file, and its materials and textures."""


def _folder_resolver(folder: Path, missing_names: list[str]) -> Any:
    """Return a trimesh resolver that reads a model's side files only from `folder`, and lists those it cannot find."""
    from trimesh.resolvers import FilePathResolver

    class FolderResolver(FilePathResolver):
        """Finds materials and textures for trimesh."""

        def get(self, name: str) -> bytes:
            """Return the contents of the side file that the model calls `name`."""
            # Exporters often leave in a path of their own machine, while the file itself is beside the model.
            base_name = name.replace("\\", "/").split("/")[-1]
            for link in (name, unquote(name), base_name):
                try:
                    return files.read_bytes(files.resolve_link(folder, link))
                except InputError:
                    continue
            missing_names.append(name.strip())
            raise FileNotFoundError(name)

    return FolderResolver(str(folder))


def _has_real_texture(visual: Any) -> bool:
    """Return whether a trimesh visual has texture coordinates, and an image that is not trimesh's placeholder."""
    image = visual.material.image
    if image is None or visual.uv is None:
        return False
    return bool(image.format) or image.size != _TRIMESH_PLACEHOLDER_SIZE


def _read_appearance(geometry: Any, notices: list[Notice]) -> tuple[Floats, Floats | None, Texture | None]:
    """Return a trimesh geometry's (n, 3) vertex colours, (n, 2) texture coordinates and texture.

    The last two are None if it has no usable texture.
    """
    visual = geometry.visual
    colours = surface.DEFAULT_COLOUR
    uv = texture = None
    if visual.kind == "vertex":
        colours = np.asarray(visual.vertex_colors)[:, :3] / 255
    elif visual.kind == "texture":
        diffuse = visual.material.diffuse
        if _has_real_texture(visual):
            texture = surface.texture_from_image(visual.material.image, notices)
        if texture is not None:
            # trimesh's v runs up from the bottom of the texture, and a `Mesh`'s runs down from the top.
            uv = np.nan_to_num(np.asarray(visual.uv)[:, :2]) * [1, -1] + [0, 1]
            colours = np.ones(3)
        elif diffuse is not None and tuple(diffuse[:3]) != _TRIMESH_DEFAULT_DIFFUSE:
            colours = np.asarray(diffuse[:3]) / 255
    return np.broadcast_to(colours, (len(geometry.vertices), 3)), uv, texture


def _mesh_from_trimesh(geometry: Any, notices: list[Notice]) -> Mesh:
    """Convert a trimesh geometry to a `Mesh`, computing its normals and skipping invalid triangles."""
    positions = np.asarray(geometry.vertices, dtype=float)
    faces = np.asarray(geometry.faces, dtype=np.intp)
    positions, is_valid_face = surface.find_valid_faces(positions, faces, notices)
    has_face_colours = geometry.visual.kind == "face"
    colours, uv, texture = _read_appearance(geometry, notices)
    source_vertices, normals, faces = surface.compute_normals(
        positions, faces[is_valid_face], always_flat=has_face_colours
    )
    colours = colours[source_vertices]
    if has_face_colours:
        colours[faces] = np.asarray(geometry.visual.face_colors)[is_valid_face, None, :3] / 255
    if uv is not None:
        uv = uv[source_vertices]
    return Mesh(
        positions[source_vertices], normals, colours, faces, uv, texture, is_closed=False
    ).without_unused_vertices()


def _read_bytes_for_trimesh(path: Path) -> bytes:
    """Read a mesh file, removing what is valid but makes trimesh fail.

    That is an OBJ's byte-order mark and end-of-line comments, and any padding after a binary STL's triangles.
    """
    if path.suffix.lower() == ".obj":
        return re.sub(r"[ \t]#.*", "", files.read_text(path)).encode()
    data = files.read_bytes(path)
    if checks.is_binary_stl(path, data[: files.SNIFF_BYTES]):
        return data[: checks.binary_stl_size(data)]
    return data


def _read_with_trimesh(path: Path, notices: list[Notice], progress: Progress) -> list[Mesh]:
    """Read the meshes of an OBJ, STL or PLY file, each moved to its place in the file's scene."""
    import trimesh

    logging.getLogger("trimesh").setLevel(logging.CRITICAL)
    file_type = path.suffix.lower().removeprefix(".")
    missing_names: list[str] = []
    with io.BytesIO(_read_bytes_for_trimesh(path)) as stream:
        scene: Any = trimesh.load_scene(stream, file_type, _folder_resolver(path.parent, missing_names), process=False)
    instances = [scene.graph[node] for node in scene.graph.nodes_geometry]
    instances = [(matrix, name) for matrix, name in instances if isinstance(scene.geometry[name], trimesh.Trimesh)]
    limits.TRIANGLES.check(sum(len(scene.geometry[name].faces) for _, name in instances))
    if missing_names:
        notices.append(surface.missing_files_notice(missing_names))

    parts: list[Mesh] = []
    meshes_by_name: dict[str, Mesh] = {}
    for matrix, name in instances:
        progress(0.5 + 0.5 * len(parts) / len(instances))
        geometry = scene.geometry[name]
        if name not in meshes_by_name and len(geometry.faces):
            # STL repeats each vertex for every triangle, which would leave no normals to smooth.
            if file_type == "stl":
                geometry.merge_vertices()
            meshes_by_name[name] = _mesh_from_trimesh(geometry, notices)
        if name in meshes_by_name and len(meshes_by_name[name].faces):
            parts.append(meshes_by_name[name].transformed(matrix[:3, :3], matrix[:3, 3]))
    return parts


def _read_gltf(path: Path, notices: list[Notice]) -> list[Mesh]:
    """Read the meshes of a glTF or GLB file, in its rest pose."""
    from viewer.formats.gltf import hierarchy, meshes
    from viewer.formats.gltf.document import GltfDocument

    document = GltfDocument.parse(files.read_bytes(path), path)
    skeleton = hierarchy.skeleton_of(document.root)
    skin = meshes.read_skin(document, skeleton)
    notices += skin.notices
    return skin.posed_meshes(skeleton.rest_world_matrices)


def _no_triangles_error() -> InputError:
    """Make the error for a model that has nothing to draw."""
    return InputError("model-has-no-triangles", "The file has no triangles to draw.")


def _fit_to_unit_sphere(parts: list[Mesh]) -> Model:
    """Centre the meshes on their bounding box and scale them to a radius of 1. Untextured ones are merged into one."""
    lowest = np.min([part.positions.min(axis=0) for part in parts], axis=0)
    highest = np.max([part.positions.max(axis=0) for part in parts], axis=0)
    centre = (lowest + highest) / 2
    radius = max(float(quat.norm(part.positions - centre).max()) for part in parts)
    if not 0 < radius < np.inf:
        raise InputError("model-has-no-size", "The model's triangles have no size.")
    untextured = [part for part in parts if part.texture is None]
    textured = [part for part in parts if part.texture is not None]
    merged = [merge_meshes(*untextured)] if untextured else []
    return tuple(replace(part, positions=(part.positions - centre) / radius) for part in merged + textured)


def mesh_in_node_frame(character: Character, node: int) -> LoadedMesh:
    """Return a character's whole skin, at rest, as a rigid model in the axes of one of its nodes.

    Turning that model by the node's track thus replaces the node's rest rotation.
    """
    world_from_node = character.skeleton.rest_world_matrices
    parts = character.skin.posed_meshes(np.linalg.pinv(world_from_node[node]) @ world_from_node)
    if not parts:
        raise files.with_file_name(character.path, _no_triangles_error())
    return LoadedMesh(_fit_to_unit_sphere(parts), character.skin.notices)


def _load_any_format(path: Path, progress: Progress) -> LoadedMesh:
    """Do the work of `load`, raising errors that do not yet name the file, and whatever trimesh raises."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(
            "unsupported-model",
            "This kind of model file is not supported. Use {suffixes:listed}, or a built-in model: {built_in:listed}.",
            suffixes=SUFFIXES,
            built_in=tuple(BUILT_IN_MODELS),
        )
    checks.check_claimed_sizes(path)
    progress(0.1)
    notices: list[Notice] = []
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        parts = (
            _read_with_trimesh(path, notices, progress) if suffix in MESH_ONLY_SUFFIXES else _read_gltf(path, notices)
        )
        if not parts:
            raise _no_triangles_error()
        return LoadedMesh(_fit_to_unit_sphere(parts), tuple(dict.fromkeys(notices)))


def load(path: Path, progress: Progress = ignore_progress) -> LoadedMesh:
    """Read an OBJ, STL, PLY or glTF file as a centred model of radius 1, or raise an `InputError` that names it."""
    try:
        with files.logging_reads() as files_read:
            mesh = _load_any_format(path, progress)
        return replace(mesh, files_read=tuple(files_read))
    except InputError as error:
        raise files.with_file_name(path, error) from None
    except MemoryError:
        raise
    except Exception as error:
        # trimesh has no exception of its own for a damaged file, and may raise any.
        unreadable = InputError(
            "unreadable-model",
            "The file is damaged or compressed, and cannot be read as a model ({reason:quoted 60}).",
            reason=str(error),
        )
        raise files.with_file_name(path, unreadable) from error
