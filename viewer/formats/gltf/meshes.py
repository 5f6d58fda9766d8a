"""A glTF file's meshes with their colours and textures, bound to its nodes."""

import io
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.formats.gltf import hierarchy
from viewer.formats.gltf.document import Document, item
from viewer.formats.gltf.schema import Primitive, TextureUse
from viewer.formats.meshes import surface
from viewer.notices import quoted
from viewer.rotation import quaternion as quat
from viewer.scene.body import Skin
from viewer.scene.mesh import Mesh, from_linear, joined
from viewer.scene.skeleton import Skeleton

_TRIANGLES, _STRIP, _FAN = 4, 5, 6


def _faces(corners: Ints, mode: int) -> Ints:
    if mode == _TRIANGLES:
        return corners[: len(corners) // 3 * 3].reshape(-1, 3)
    n = np.arange(max(len(corners) - 2, 0))
    return corners[np.column_stack([n + 1, n + 2, 0 * n] if mode == _FAN else [n, n + 1 + n % 2, n + 2 - n % 2])]


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document, self._root, self.notices = document, document.root, list[str]()
        self._images: dict[int, NDArray[np.uint8] | None] = {}

    def _attribute(self, primitive: Primitive, name: str, count: int, *kinds: str) -> Floats | None:
        if name not in primitive.attributes:
            return None
        is_normalised = name.startswith(("COLOR", "WEIGHTS"))
        values = self._document.numbers(primitive.attributes[name], *kinds, is_normalised=is_normalised)
        if len(values) != count:
            raise InputError(f"It is damaged: a mesh has {count:,} vertices and {len(values):,} of {name}.")
        return np.clip(np.nan_to_num(values), -1e15, 1e15)

    def _decoded(self, index: int) -> NDArray[np.uint8] | None:
        from PIL import Image

        image = item(self._root.images, index, "image")
        try:
            data = (
                self._document.view(image.buffer_view or 0) if image.uri is None else self._document.linked(image.uri)
            )
        except InputError:
            self.notices.append(
                f"Could not find {quoted(image.uri or '', 60)} in the model's folder, so plain colours are used."
            )
            return None
        try:
            return surface.texture(Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "WEBP")), self.notices)
        except (OSError, ValueError, Image.DecompressionBombError):
            self.notices.append(surface.BAD_TEXTURE)
            return None

    def _textured(self, primitive: Primitive, use: TextureUse, count: int) -> tuple[Any, Any]:
        """Coordinates and a picture, or neither."""
        source, moved = (
            item(self._root.textures, use.index, "texture").source,
            use.extensions and use.extensions.transform,
        )
        chosen = use.tex_coord if not moved or moved.tex_coord is None else moved.tex_coord
        if source is None or (uv := self._attribute(primitive, f"TEXCOORD_{chosen}", count, "VEC2")) is None:
            return None, None
        if moved:
            cos, sin = np.cos(moved.rotation), np.sin(moved.rotation)
            uv = uv * moved.scale @ np.array([[cos, -sin], [sin, cos]]) + moved.offset
        if source not in self._images:
            self._images[source] = self._decoded(source)
        return (None, None) if self._images[source] is None else (uv, self._images[source])

    def _paint(self, primitive: Primitive, count: int) -> tuple[Floats, Any, Any]:
        look = None
        if primitive.material is not None:
            material = item(self._root.materials, primitive.material, "material")
            look = material.pbr_metallic_roughness or (material.extensions and material.extensions.older)
        use = look and (look.base_color_texture or look.diffuse_texture)
        factor = look and (look.base_color_factor or look.diffuse_factor)
        uv, texture = self._textured(primitive, use, count) if use else (None, None)
        own = self._attribute(primitive, "COLOR_0", count, "VEC3", "VEC4")
        linear = np.array(factor[:3] if factor else np.ones(3)) * (1 if own is None else own[:, :3])
        is_painted = factor or own is not None or texture is not None
        return np.broadcast_to(from_linear(linear) if is_painted else surface.UNPAINTED, (count, 3)), uv, texture

    def _binding(self, primitive: Primitive, count: int) -> Floats | None:
        sets = [
            [found for n in range(4) if (found := self._attribute(primitive, f"{name}_{n}", count, "VEC4")) is not None]
            for name in ("JOINTS", "WEIGHTS")
        ]
        if not sets[0] or len(sets[0]) != len(sets[1]):
            return None
        joints, weights = np.hstack(sets[0]), np.maximum(np.hstack(sets[1]), 0)
        if ((weights > 0).sum(axis=1) > 4).any():
            self.notices.append("Some vertices follow more than four joints, and are drawn with their four strongest.")
        strongest = np.argsort(-weights, axis=1, kind="stable")[:, :4]
        joints, weights = (np.take_along_axis(part, strongest, axis=1) for part in (joints, weights))
        weights[weights[:, 0] == 0, 0] = 1
        return np.hstack([np.floor(joints) * (weights > 0), weights / weights.sum(axis=1, keepdims=True)])

    def mesh(self, primitive: Primitive) -> Mesh | None:
        if primitive.mode not in (_TRIANGLES, _STRIP, _FAN) or "POSITION" not in primitive.attributes:
            self.notices.append("Its points and lines are not drawn.")
            return None
        if primitive.targets:
            self.notices.append("Its morph targets are not played.")
        positions = self._document.numbers(primitive.attributes["POSITION"], "VEC3")
        count, listed = len(positions), primitive.indices
        corners = np.arange(count) if listed is None else self._document.numbers(listed, "SCALAR")[:, 0]
        if not ((corners >= 0) & (corners < count)).all():
            raise InputError("It is damaged: a triangle has a corner that its mesh does not have.")
        faces = _faces(corners.astype(np.intp), primitive.mode)
        limits.TRIANGLES.check(len(faces))
        positions, kept = surface.sound_faces(positions, faces, self.notices)
        rows: Any = slice(None)
        faces, normals = faces[kept], self._attribute(primitive, "NORMAL", count, "VEC3")
        if not len(faces):
            return None
        if normals is None:
            rows, normals, faces = surface.shaded(positions, faces, False)
        (colours, uv, texture), binding = self._paint(primitive, count), self._binding(primitive, count)
        uv, binding = (None if part is None else part[rows] for part in (uv, binding))
        return Mesh(positions[rows], quat.unit(normals), colours[rows], faces, uv, texture, False, binding).trimmed()


def _joints(document: Document, index: int) -> tuple[list[int], Floats]:
    skin = item(document.root.skins, index, "skin")
    if skin.inverse_bind_matrices is None:
        return skin.joints, np.tile(np.eye(4), (len(skin.joints), 1, 1))
    matrices = document.numbers(skin.inverse_bind_matrices, "MAT4").reshape(-1, 4, 4).transpose(0, 2, 1)
    if len(matrices) < len(skin.joints) or not (np.abs(matrices) < 1e15).all():
        raise InputError(f"It is damaged: skin {index} does not have a sound matrix for each joint.")
    return skin.joints, matrices[: len(skin.joints)]


def skin_of(document: Document, skeleton: Skeleton) -> Skin:
    """A mesh with no skin follows its own node as one bone. One with a skin takes no notice of its node."""
    reader, root, triangles = _Reader(document), document.root, 0
    nodes, matrices, firsts = list[int](), [np.empty((0, 4, 4))], dict[int, int]()
    meshes, by_texture = dict[int, list[Mesh]](), dict[int, list[Mesh]]()
    for index in hierarchy.shown_nodes(root, skeleton):
        if (node := root.nodes[index]).mesh is None:
            continue
        if node.mesh not in meshes:
            meshes[node.mesh] = list(filter(None, map(reader.mesh, item(root.meshes, node.mesh, "mesh").primitives)))
        for part in meshes[node.mesh]:
            limits.TRIANGLES.check(triangles := triangles + len(part.faces) + 20)
            if node.skin is None or part.binding is None:
                if nodes[-1:] != [index] or firsts:
                    nodes.append(index)
                    matrices.append(np.eye(4)[None])
                binding = np.tile([len(nodes) - 1.0, 0, 0, 0, 1, 0, 0, 0], (len(part.positions), 1))
            else:
                joints, inverses = _joints(document, node.skin)
                if part.binding.min() < 0 or part.binding[:, :4].max() >= len(joints):
                    raise InputError("It is damaged: a vertex follows a joint that its skin does not have.")
                if node.skin not in firsts:
                    firsts[node.skin], nodes = len(nodes), nodes + joints
                    matrices.append(inverses)
                binding = part.binding + np.repeat([firsts[node.skin], 0], 4)
            limits.NODES.check(len(nodes))
            by_texture.setdefault(id(part.texture), []).append(replace(part, binding=binding))
    parts = tuple(joined(*group) for group in by_texture.values())
    return Skin(parts, np.array(nodes, dtype=np.intp), np.concatenate(matrices), tuple(dict.fromkeys(reader.notices)))
