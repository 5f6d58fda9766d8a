"""Exports the model as a GLB file, with one track's motion baked in."""

import io
from typing import Any

from viewer.formats.gltf.builder import INDEX_BUFFER, VERTEX_BUFFER, GltfBuilder, bake_motion, y_up_node_transform
from viewer.formats.gltf.tracks import CONVENTION_FIELD
from viewer.motion.motion import Motion
from viewer.notices import Notice
from viewer.progress import Progress, ignore_progress
from viewer.rotation.conventions import Convention
from viewer.scene.mesh import Mesh, Model, srgb_to_linear

_ROUGHNESS = 0.55


def _add_primitive(builder: GltfBuilder, mesh: Mesh) -> dict[str, Any]:
    """Store a mesh's vertices, faces, material and texture, and return the JSON of the primitive that uses them."""
    attributes = {
        "POSITION": builder.add_accessor(mesh.positions, VERTEX_BUFFER, with_bounds=True),
        "NORMAL": builder.add_accessor(mesh.normals, VERTEX_BUFFER),
        "COLOR_0": builder.add_accessor(srgb_to_linear(mesh.colours), VERTEX_BUFFER),
    }
    pbr: dict[str, Any] = {"metallicFactor": 0.0, "roughnessFactor": _ROUGHNESS}
    if mesh.texture is not None and mesh.uv is not None:
        from PIL import Image

        png = io.BytesIO()
        Image.fromarray(mesh.texture).save(png, "PNG")
        image = builder.add("images", {"bufferView": builder.add_buffer_view(png.getvalue()), "mimeType": "image/png"})
        pbr["baseColorTexture"] = {"index": builder.add("textures", {"source": image})}
        attributes["TEXCOORD_0"] = builder.add_accessor(mesh.uv, VERTEX_BUFFER)
    material = builder.add("materials", {"pbrMetallicRoughness": pbr, "doubleSided": not mesh.is_closed})
    indices = builder.add_accessor(mesh.faces.ravel(), INDEX_BUFFER)
    return {"attributes": attributes, "indices": indices, "material": material}


def encode(
    motion: Motion, model: Model, convention: Convention, progress: Progress = ignore_progress
) -> tuple[bytes, list[Notice]]:
    """Return a GLB file of the model turning with the motion, and notices of any loss of accuracy.

    The animated node keeps the convention's own axes, and its parent node turns those into glTF's Y-up axes.
    """
    builder = GltfBuilder()
    upright = convention.upright
    baked = bake_motion(motion, progress)
    primitives = [_add_primitive(builder, part.transformed(upright.T)) for part in model]
    mesh = builder.add("meshes", {"primitives": primitives})
    model_node = builder.add("nodes", {"name": "model", "mesh": mesh, "extras": {CONVENTION_FIELD: convention.name}})
    axes_node = builder.add("nodes", {"name": "axes", "children": [model_node], **y_up_node_transform(upright)})
    builder.add("scenes", {"nodes": [axes_node]})
    sampler = builder.make_sampler(baked.times, baked.poses, baked.interpolation)
    channel = {"sampler": 0, "target": {"node": model_node, "path": "rotation"}}
    builder.add("animations", {"name": "motion", "samplers": [sampler], "channels": [channel]})
    return builder.encode_glb(), baked.notices
