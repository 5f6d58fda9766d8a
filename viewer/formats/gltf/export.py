"""A GLB of the model with its motion baked in."""

import io
from typing import Any

from viewer.formats.gltf.builder import INDICES, VERTICES, Builder, baked, standing
from viewer.formats.gltf.tracks import AXES_FIELD
from viewer.motion.motion import Motion
from viewer.progress import Progress, unwatched
from viewer.rotation.conventions import Convention
from viewer.scene.mesh import Mesh, Model, to_linear


def _primitive(builder: Builder, mesh: Mesh) -> dict[str, Any]:
    attributes = {
        "POSITION": builder.accessor(mesh.positions, VERTICES, bounded=True),
        "NORMAL": builder.accessor(mesh.normals, VERTICES),
        "COLOR_0": builder.accessor(to_linear(mesh.colours), VERTICES),
    }
    surface: dict[str, Any] = {"metallicFactor": 0.0, "roughnessFactor": 0.55}
    if mesh.texture is not None and mesh.uv is not None:
        from PIL import Image

        Image.fromarray(mesh.texture).save(png := io.BytesIO(), "PNG")
        image = builder.add("images", {"bufferView": builder.view(png.getvalue()), "mimeType": "image/png"})
        surface["baseColorTexture"] = {"index": builder.add("textures", {"source": image})}
        attributes["TEXCOORD_0"] = builder.accessor(mesh.uv, VERTICES)
    material = builder.add("materials", {"pbrMetallicRoughness": surface, "doubleSided": not mesh.closed})
    return {"attributes": attributes, "indices": builder.accessor(mesh.faces.ravel(), INDICES), "material": material}


def encode(
    motion: Motion, model: Model, convention: Convention, progress: Progress = unwatched
) -> tuple[bytes, list[str]]:
    """The animated node keeps the scene's own axes; its parent stands those upright in glTF's."""
    builder, upright = Builder(), convention.upright
    times, poses, mode, notices = baked(motion, progress)
    mesh = builder.add("meshes", {"primitives": [_primitive(builder, part.moved(upright.T)) for part in model]})
    body = builder.add("nodes", {"name": "model", "mesh": mesh, "extras": {AXES_FIELD: convention.name}})
    builder.add("scenes", {"nodes": [builder.add("nodes", {"name": "axes", "children": [body], **standing(upright)})]})
    channel = {"sampler": 0, "target": {"node": body, "path": "rotation"}}
    builder.add(
        "animations", {"name": "motion", "samplers": [builder.sampler(times, poses, mode)], "channels": [channel]}
    )
    return builder.glb(), notices
