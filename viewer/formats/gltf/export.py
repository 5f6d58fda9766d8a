"""A GLB of the model with its motion baked in."""

import io
import json
import math
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.formats import table_export
from viewer.formats.gltf.document import BINARY_CHUNK, FLOAT, JSON_CHUNK, MAGIC
from viewer.formats.gltf.tracks import AXES_FIELD
from viewer.motion import resampling
from viewer.motion.motion import Motion
from viewer.progress import Progress, unwatched
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Y_UP, Convention
from viewer.scene.mesh import Mesh, Model, to_linear

_TOLERANCE = math.radians(0.02)
_PROMISED = math.radians(0.1)
_VERTICES, _INDICES, _UNSIGNED_INT = 34962, 34963, 5125


class _Builder:
    def __init__(self) -> None:
        self.root: dict[str, Any] = {"asset": {"version": "2.0", "generator": "Gimbal Lab"}, "scene": 0}
        self.binary = bytearray()

    def add(self, kind: str, entry: dict[str, Any]) -> int:
        self.root.setdefault(kind, []).append(entry)
        return len(self.root[kind]) - 1

    def view(self, data: bytes, target: int | None = None) -> int:
        entry = {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)}
        self.binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", entry | ({"target": target} if target else {}))

    def accessor(self, values: NDArray[Any], target: int | None = None, bounded: bool = False) -> int:
        stored = values.astype("<u4" if target == _INDICES else "<f4").reshape(len(values), -1)
        entry = {
            "bufferView": self.view(stored.tobytes(), target),
            "componentType": _UNSIGNED_INT if target == _INDICES else FLOAT,
            "count": len(stored),
            "type": "SCALAR" if stored.shape[1] == 1 else f"VEC{stored.shape[1]}",
        }
        bounds = {"min": stored.min(axis=0).tolist(), "max": stored.max(axis=0).tolist()} if bounded else {}
        return self.add("accessors", entry | bounds)

    def primitive(self, mesh: Mesh) -> dict[str, Any]:
        attributes = {
            "POSITION": self.accessor(mesh.positions, _VERTICES, bounded=True),
            "NORMAL": self.accessor(mesh.normals, _VERTICES),
            "COLOR_0": self.accessor(to_linear(mesh.colours), _VERTICES),
        }
        surface: dict[str, Any] = {"metallicFactor": 0.0, "roughnessFactor": 0.55}
        if mesh.texture is not None and mesh.uv is not None:
            from PIL import Image

            Image.fromarray(mesh.texture).save(png := io.BytesIO(), "PNG")
            image = self.add("images", {"bufferView": self.view(png.getvalue()), "mimeType": "image/png"})
            surface["baseColorTexture"] = {"index": self.add("textures", {"source": image})}
            attributes["TEXCOORD_0"] = self.accessor(mesh.uv, _VERTICES)
        material = self.add("materials", {"pbrMetallicRoughness": surface, "doubleSided": not mesh.closed})
        return {"attributes": attributes, "indices": self.accessor(mesh.faces.ravel(), _INDICES), "material": material}

    def glb(self) -> bytes:
        self.add("buffers", {"byteLength": len(self.binary)})
        text = json.dumps(self.root, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        body = struct.pack("<I4s", len(text), JSON_CHUNK) + text + struct.pack("<I4s", len(self.binary), BINARY_CHUNK)
        return struct.pack("<4sII", MAGIC, 2, 12 + len(body) + len(self.binary)) + body + self.binary


def encode(
    motion: Motion, model: Model, convention: Convention, progress: Progress = unwatched
) -> tuple[bytes, list[str]]:
    """The animated node keeps the scene's own axes; its parent stands those upright in glTF's."""
    builder, upright = _Builder(), convention.upright
    times, poses, error = resampling.baked(motion, _TOLERANCE, progress)
    mesh = builder.add("meshes", {"primitives": [builder.primitive(part.moved(upright.T)) for part in model]})
    body = builder.add("nodes", {"name": "model", "mesh": mesh, "extras": {AXES_FIELD: convention.name}})
    to_gltf = Y_UP.upright.T @ upright
    mirror = float(np.sign(matrix.determinant(to_gltf)))
    rotation = np.roll(matrix.to_quaternion(mirror * to_gltf), -1).tolist()
    axes = builder.add("nodes", {"name": "axes", "children": [body], "rotation": rotation, "scale": [mirror] * 3})
    builder.add("scenes", {"nodes": [axes]})
    sampler = {
        "input": builder.accessor(times, bounded=True),
        "output": builder.accessor(np.roll(quat.align_signs(poses), -1, axis=1)),
        "interpolation": "STEP" if motion.method.continuity < 0 else "LINEAR",
    }
    channel = {"sampler": 0, "target": {"node": body, "path": "rotation"}}
    builder.add("animations", {"name": "motion", "samplers": [sampler], "channels": [channel]})
    notice = f"glTF's 32-bit times are too coarse for this motion: it strays by up to {math.degrees(error):.2f}°."
    return builder.glb(), [notice] * (error > _PROMISED) + table_export.about_turns(motion)
