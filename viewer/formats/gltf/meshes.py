"""Reads a glTF file's meshes, with their colours and textures, as a skin that is bound to the file's nodes."""

import io
from dataclasses import replace
from typing import Any

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.formats.gltf import hierarchy
from viewer.formats.gltf.document import GltfDocument, checked_item
from viewer.formats.gltf.schema import BaseColour, Primitive, TextureInfo
from viewer.formats.meshes import surface
from viewer.formats.meshes.surface import Texture
from viewer.notices import Notice
from viewer.rotation import quaternion as quat
from viewer.scene.character import Skin
from viewer.scene.mesh import Mesh, linear_to_srgb, merge_meshes
from viewer.scene.skeleton import Skeleton

_TRIANGLES = 4
_TRIANGLE_STRIP = 5
_TRIANGLE_FAN = 6
_MAX_MAGNITUDE = 1e15
_BONES_PER_VERTEX = 4
_MAX_JOINT_SETS = 4
"""How many of a primitive's JOINTS_n and WEIGHTS_n attributes are read."""
_PART_COST_IN_TRIANGLES = 20
"""Each part counts as so many more triangles against the limit, which thus also limits the number of parts."""


def _triangulate(indices: Ints, mode: int) -> Ints:
    """Return the (n, 3) faces that a primitive's vertex indices make as a list, a strip or a fan of triangles."""
    if mode == _TRIANGLES:
        return indices[: len(indices) // 3 * 3].reshape(-1, 3)
    i = np.arange(max(len(indices) - 2, 0))
    if mode == _TRIANGLE_FAN:
        return indices[np.column_stack([i + 1, i + 2, np.zeros_like(i)])]
    # Every other triangle of a strip has two corners swapped, so that all wind the same way.
    return indices[np.column_stack([i, i + 1 + i % 2, i + 2 - i % 2])]


class _PrimitiveReader:
    """Converts one document's primitives to meshes, decoding each image only once and collecting notices."""

    def __init__(self, document: GltfDocument) -> None:
        self._document = document
        self._root = document.root
        self._textures_by_image: dict[int, Texture | None] = {}
        self.notices: list[Notice] = []

    def _read_attribute(self, primitive: Primitive, name: str, vertex_count: int, *allowed_types: str) -> Floats | None:
        """Return a vertex attribute such as "NORMAL", with NaN made zero, or None if the primitive lacks it."""
        if name not in primitive.attributes:
            return None
        is_normalised = name.startswith(("COLOR", "WEIGHTS"))
        values = self._document.read_accessor(primitive.attributes[name], *allowed_types, is_normalised=is_normalised)
        if len(values) != vertex_count:
            raise InputError(
                "gltf-attribute-count-mismatch",
                "The file is damaged: a mesh has {vertex_count:,} vertices but {value_count:,} values of {attribute}.",
                vertex_count=vertex_count,
                value_count=len(values),
                attribute=name,
            )
        return np.clip(np.nan_to_num(values), -_MAX_MAGNITUDE, _MAX_MAGNITUDE)

    def _decode_image(self, index: int) -> Texture | None:
        """Return the pixels of one of the file's images. If it is missing or damaged, add a notice and return None."""
        from PIL import Image

        image = checked_item(self._root.images, index, "image")
        try:
            if image.uri is None:
                data: bytes | memoryview = self._document.read_buffer_view(image.buffer_view or 0)
            else:
                data = self._document.read_uri(image.uri)
        except InputError:
            self.notices.append(surface.missing_files_notice([image.uri or ""]))
            return None
        try:
            opened = Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "WEBP"))
            return surface.texture_from_image(opened, self.notices)
        except (OSError, ValueError, Image.DecompressionBombError):
            self.notices.append(surface.BAD_TEXTURE_NOTICE)
            return None

    def _read_texture(
        self, primitive: Primitive, info: TextureInfo, vertex_count: int
    ) -> tuple[Floats, Texture] | tuple[None, None]:
        """Return the (n, 2) texture coordinates, transformed as `info` says, and the texture, or else two Nones."""
        image_index = checked_item(self._root.textures, info.index, "texture").source
        if image_index is None:
            return None, None
        transform = info.extensions.transform if info.extensions else None
        uv_set = info.tex_coord
        if transform and transform.tex_coord is not None:
            uv_set = transform.tex_coord
        uv = self._read_attribute(primitive, f"TEXCOORD_{uv_set}", vertex_count, "VEC2")
        if uv is None:
            return None, None
        if transform:
            cos, sin = np.cos(transform.rotation), np.sin(transform.rotation)
            uv = uv * transform.scale @ np.array([[cos, -sin], [sin, cos]]) + transform.offset
        if image_index not in self._textures_by_image:
            self._textures_by_image[image_index] = self._decode_image(image_index)
        texture = self._textures_by_image[image_index]
        return (None, None) if texture is None else (uv, texture)

    def _base_colour(self, primitive: Primitive) -> BaseColour:
        """Return the colour settings of a primitive's material, or empty ones if it has none."""
        if primitive.material is None:
            return BaseColour()
        material = checked_item(self._root.materials, primitive.material, "material")
        if material.pbr_metallic_roughness:
            return material.pbr_metallic_roughness
        if material.extensions and material.extensions.specular_glossiness:
            return material.extensions.specular_glossiness
        return BaseColour()

    def _read_appearance(self, primitive: Primitive, vertex_count: int) -> tuple[Floats, Floats | None, Texture | None]:
        """Return a primitive's (n, 3) sRGB vertex colours, and its texture coordinates and texture if it has them."""
        base = self._base_colour(primitive)
        texture_info = base.base_color_texture or base.diffuse_texture
        factor = base.base_color_factor or base.diffuse_factor
        uv, texture = self._read_texture(primitive, texture_info, vertex_count) if texture_info else (None, None)
        vertex_colours = self._read_attribute(primitive, "COLOR_0", vertex_count, "VEC3", "VEC4")
        if not factor and vertex_colours is None and texture is None:
            return np.broadcast_to(surface.DEFAULT_COLOUR, (vertex_count, 3)), None, None
        linear = np.array(factor[:3]) if factor else np.ones(3)
        if vertex_colours is not None:
            linear = linear * vertex_colours[:, :3]
        return np.broadcast_to(linear_to_srgb(linear), (vertex_count, 3)), uv, texture

    def _read_attribute_sets(self, primitive: Primitive, prefix: str, vertex_count: int) -> list[Floats]:
        """Return the (n, 4) values of each numbered attribute that the primitive has, such as JOINTS_0 and JOINTS_1."""
        names = (f"{prefix}_{number}" for number in range(_MAX_JOINT_SETS))
        sets = (self._read_attribute(primitive, name, vertex_count, "VEC4") for name in names)
        return [values for values in sets if values is not None]

    def _read_binding(self, primitive: Primitive, vertex_count: int) -> Floats | None:
        """Return (n, 8): each vertex's four strongest joints and then their weights, or None if it is not skinned."""
        joint_sets = self._read_attribute_sets(primitive, "JOINTS", vertex_count)
        weight_sets = self._read_attribute_sets(primitive, "WEIGHTS", vertex_count)
        if not joint_sets or len(joint_sets) != len(weight_sets):
            return None
        joints = np.hstack(joint_sets)
        weights = np.maximum(np.hstack(weight_sets), 0)
        if ((weights > 0).sum(axis=1) > _BONES_PER_VERTEX).any():
            self.notices.append(
                Notice(
                    "too-many-joints-per-vertex",
                    "Some vertices follow more than four joints. Only their four strongest joints are used.",
                )
            )
        strongest = np.argsort(-weights, axis=1, kind="stable")[:, :_BONES_PER_VERTEX]
        joints = np.take_along_axis(joints, strongest, axis=1)
        weights = np.take_along_axis(weights, strongest, axis=1)
        # A vertex with no weights at all follows its first joint.
        weights[weights[:, 0] == 0, 0] = 1
        joints = np.where(weights > 0, np.floor(joints), 0)
        return np.hstack([joints, weights / weights.sum(axis=1, keepdims=True)])

    def _read_faces(self, primitive: Primitive, vertex_count: int) -> Ints:
        """Return a primitive's (n, 3) triangles, checking that they use only vertices that it has."""
        indices: Any = np.arange(vertex_count)
        if primitive.indices is not None:
            indices = self._document.read_accessor(primitive.indices, "SCALAR")[:, 0]
        if not ((indices >= 0) & (indices < vertex_count)).all():
            raise InputError(
                "gltf-bad-vertex-index", "The file is damaged: a triangle uses a vertex that its mesh does not have."
            )
        faces = _triangulate(indices.astype(np.intp), primitive.mode)
        limits.TRIANGLES.check(len(faces))
        return faces

    def read_mesh(self, primitive: Primitive) -> Mesh | None:
        """Convert a primitive to a mesh, computing normals if it has none. Return None if it has no triangles."""
        if primitive.mode not in (_TRIANGLES, _TRIANGLE_STRIP, _TRIANGLE_FAN) or "POSITION" not in primitive.attributes:
            self.notices.append(Notice("points-and-lines-skipped", "The model's points and lines are not drawn."))
            return None
        if primitive.targets:
            self.notices.append(Notice("morph-targets-skipped", "The model's morph targets are not played."))
        positions = self._document.read_accessor(primitive.attributes["POSITION"], "VEC3")
        vertex_count = len(positions)
        faces = self._read_faces(primitive, vertex_count)
        positions, is_valid_face = surface.find_valid_faces(positions, faces, self.notices)
        faces = faces[is_valid_face]
        normals = self._read_attribute(primitive, "NORMAL", vertex_count, "VEC3")
        if not len(faces):
            return None
        source_vertices: Ints | slice = slice(None)
        if normals is None:
            source_vertices, normals, faces = surface.compute_normals(positions, faces, always_flat=False)
        colours, uv, texture = self._read_appearance(primitive, vertex_count)
        binding = self._read_binding(primitive, vertex_count)
        mesh = Mesh(
            positions=positions[source_vertices],
            normals=quat.unit(normals),
            colours=colours[source_vertices],
            faces=faces,
            uv=None if uv is None else uv[source_vertices],
            texture=texture,
            is_closed=False,
            binding=None if binding is None else binding[source_vertices],
        )
        return mesh.without_unused_vertices()


def _read_joints(document: GltfDocument, skin_index: int) -> tuple[list[int], Floats]:
    """Return the node index of each joint of a glTF skin, and the joints' (n, 4, 4) inverse bind matrices."""
    skin = checked_item(document.root.skins, skin_index, "skin")
    if skin.inverse_bind_matrices is None:
        return skin.joints, np.tile(np.eye(4), (len(skin.joints), 1, 1))
    matrices = document.read_accessor(skin.inverse_bind_matrices, "MAT4").reshape(-1, 4, 4).transpose(0, 2, 1)
    if len(matrices) < len(skin.joints) or not (np.abs(matrices) < _MAX_MAGNITUDE).all():
        raise InputError(
            "gltf-bad-bind-matrices",
            "The file is damaged: skin {index} does not have a valid matrix for each joint.",
            index=skin_index,
        )
    return skin.joints, matrices[: len(skin.joints)]


class _BoneTable:
    """The bones of all a file's meshes in one list. A bone is a node together with an inverse bind matrix."""

    def __init__(self, document: GltfDocument) -> None:
        self._document = document
        self._first_bone_of_skin: dict[int, int] = {}
        self.nodes: list[int] = []
        self.matrix_blocks = [np.empty((0, 4, 4))]

    def bind_rigidly(self, node: int, vertex_count: int) -> Floats:
        """Add a bone for a node, and return the (n, 8) binding with which every vertex follows only that bone."""
        # The last bone is reused, unless it could be a skin's joint, whose matrix is not the identity.
        if self.nodes[-1:] != [node] or self._first_bone_of_skin:
            self.nodes.append(node)
            self.matrix_blocks.append(np.eye(4)[None])
        bones, weights = [len(self.nodes) - 1.0, 0, 0, 0], [1, 0, 0, 0]
        return np.tile([*bones, *weights], (vertex_count, 1))

    def bind_to_skin(self, skin_index: int, binding: Floats) -> Floats:
        """Add a glTF skin's joints as bones, once, and return `binding` with its joints renumbered as those bones."""
        joints, inverse_bind_matrices = _read_joints(self._document, skin_index)
        if binding.min() < 0 or binding[:, :_BONES_PER_VERTEX].max() >= len(joints):
            raise InputError(
                "gltf-bad-joint-index", "The file is damaged: a vertex follows a joint that its skin does not have."
            )
        if skin_index not in self._first_bone_of_skin:
            self._first_bone_of_skin[skin_index] = len(self.nodes)
            self.nodes += joints
            self.matrix_blocks.append(inverse_bind_matrices)
        renumbered = binding.copy()
        renumbered[:, :_BONES_PER_VERTEX] += self._first_bone_of_skin[skin_index]
        return renumbered


def read_skin(document: GltfDocument, skeleton: Skeleton) -> Skin:
    """Read all the meshes of the default scene as one skin, with a part for each texture.

    A mesh without a glTF skin follows its own node rigidly. A mesh with one follows the joints, and ignores its node.
    """
    root = document.root
    reader = _PrimitiveReader(document)
    bones = _BoneTable(document)
    parts_by_mesh: dict[int, list[Mesh]] = {}
    parts_by_texture: dict[int, list[Mesh]] = {}
    triangle_count = 0
    for node_index in hierarchy.default_scene_nodes(root, skeleton):
        node = root.nodes[node_index]
        if node.mesh is None:
            continue
        if node.mesh not in parts_by_mesh:
            meshes = map(reader.read_mesh, checked_item(root.meshes, node.mesh, "mesh").primitives)
            parts_by_mesh[node.mesh] = [mesh for mesh in meshes if mesh is not None]
        for part in parts_by_mesh[node.mesh]:
            triangle_count += len(part.faces) + _PART_COST_IN_TRIANGLES
            limits.TRIANGLES.check(triangle_count)
            if node.skin is None or part.binding is None:
                binding = bones.bind_rigidly(node_index, len(part.positions))
            else:
                binding = bones.bind_to_skin(node.skin, part.binding)
            limits.NODES.check(len(bones.nodes))
            parts_by_texture.setdefault(id(part.texture), []).append(replace(part, binding=binding))
    return Skin(
        parts=tuple(merge_meshes(*parts) for parts in parts_by_texture.values()),
        bone_nodes=np.array(bones.nodes, dtype=np.intp),
        node_from_mesh=np.concatenate(bones.matrix_blocks),
        notices=tuple(dict.fromkeys(reader.notices)),
    )
