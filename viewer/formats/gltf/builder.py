"""Putting a glTF file together, from nothing or on top of another's JSON."""

import base64
import json
import math
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.arrays import Floats
from viewer.formats import table_export
from viewer.formats.gltf.document import BINARY_CHUNK, FLOAT, JSON_CHUNK, MAGIC
from viewer.motion import resampling
from viewer.motion.methods import AUTHORED
from viewer.motion.motion import Motion
from viewer.progress import Progress
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Y_UP
from viewer.scene.track import Track

VERTICES, INDICES = 34962, 34963
_UNSIGNED_INT = 5125
_TOLERANCE = math.radians(0.02)
_PROMISED = math.radians(0.1)


def baked(motion: Motion, progress: Progress) -> tuple[Floats, Floats, str, list[str]]:
    """Times from zero, poses, how glTF is to join them, and notices."""
    times, poses, error = resampling.baked(motion, _TOLERANCE, progress)
    notice = f"glTF's 32-bit times are too coarse for this motion: it strays by up to {math.degrees(error):.2f}°."
    mode = "STEP" if motion.method.continuity < 0 else "LINEAR"
    return times, quat.align_signs(poses), mode, [notice] * (error > _PROMISED) + table_export.about_turns(motion)


def standing(upright: Floats, size: float = 1.0) -> dict[str, Any]:
    """The rotation and scale of a node that stands these axes upright in glTF's."""
    to_gltf = Y_UP.upright.T @ upright
    mirror = float(np.sign(matrix.determinant(to_gltf)))
    return {"rotation": np.roll(matrix.to_quaternion(mirror * to_gltf), -1).tolist(), "scale": [mirror * size] * 3}


class Builder:
    """Everything binary goes into one buffer."""

    def __init__(self, root: dict[str, Any] | None = None) -> None:
        self.root: dict[str, Any] = root or {"asset": {"version": "2.0", "generator": "Gimbal Lab"}, "scene": 0}
        self.binary = bytearray()

    def add(self, kind: str, entry: dict[str, Any]) -> int:
        self.root.setdefault(kind, []).append(entry)
        return len(self.root[kind]) - 1

    def store(self, data: bytes | memoryview) -> int:
        """Returns where it starts."""
        start = len(self.binary)
        self.binary += bytes(data) + bytes(-len(data) % 4)
        return start

    def view(self, data: bytes, target: int | None = None) -> int:
        entry = {"buffer": 0, "byteOffset": self.store(data), "byteLength": len(data)}
        return self.add("bufferViews", entry | ({"target": target} if target else {}))

    def accessor(self, values: NDArray[Any], target: int | None = None, bounded: bool = False) -> int:
        stored = values.astype("<u4" if target == INDICES else "<f4").reshape(len(values), -1)
        entry = {
            "bufferView": self.view(stored.tobytes(), target),
            "componentType": _UNSIGNED_INT if target == INDICES else FLOAT,
            "count": len(stored),
            "type": "SCALAR" if stored.shape[1] == 1 else f"VEC{stored.shape[1]}",
        }
        bounds = {"min": stored.min(axis=0).tolist(), "max": stored.max(axis=0).tolist()} if bounded else {}
        return self.add("accessors", entry | bounds)

    def sampler(self, times: Floats, values: Floats, mode: str = "LINEAR") -> dict[str, Any]:
        """`values` has a row for each time. glTF's times are 32-bit, rise strictly, and are never negative."""
        stored = np.maximum(times, 0).astype(np.float32)
        last = np.append(np.diff(stored) > 0, True)
        rows = (np.roll(values, -1, axis=-1) if values.shape[-1] == 4 else values)[last].reshape(-1, values.shape[-1])
        return {
            "input": self.accessor(stored[last], bounded=True),
            "output": self.accessor(rows),
            "interpolation": mode,
        }

    def rotations(self, track: Track, progress: Progress) -> tuple[dict[str, Any], list[str]]:
        """A sampler of the track's own keys if glTF has its method, and otherwise of its curve."""
        keys = track.keys
        if track.is_plain and track.method == AUTHORED.name and len(keys) > 1:
            rows = np.stack([keys.tangents[:, 0], keys.quaternions, keys.tangents[:, 1]], axis=1)
            return self.sampler(keys.times, track.local(rows), "CUBICSPLINE"), []
        if track.is_plain and track.method == "slerp":
            return self.sampler(keys.times, track.local(track.path.values)), table_export.about_turns(track.motion())
        times, poses, mode, notices = baked(track.motion(), progress)
        return self.sampler(times + keys.start, track.local(poses), mode), notices

    def _json(self, buffer: dict[str, Any], **layout: Any) -> bytes:
        first = self.root.get("buffers", [{}])[0]
        self.root["buffers"] = [
            {**{k: v for k, v in first.items() if k != "uri"}, "byteLength": len(self.binary), **buffer}
        ]
        return json.dumps(self.root, **layout).encode()

    def gltf(self) -> bytes:
        return self._json(
            {"uri": "data:application/octet-stream;base64," + base64.b64encode(self.binary).decode()}, indent=1
        )

    def glb(self) -> bytes:
        text = self._json({}, separators=(",", ":"))
        text += b" " * (-len(text) % 4)
        body = struct.pack("<I4s", len(text), JSON_CHUNK) + text + struct.pack("<I4s", len(self.binary), BINARY_CHUNK)
        return struct.pack("<4sII", MAGIC, 2, 12 + len(body) + len(self.binary)) + body + self.binary
