"""Assembles a glTF or GLB file, either from nothing or on top of another file's JSON."""

import base64
import json
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewer.arrays import Floats
from viewer.formats import table_export
from viewer.formats.gltf.document import (
    BINARY_CHUNK,
    CHUNK_HEADER,
    FLOAT,
    GLB_HEADER,
    GLB_MAGIC,
    GLB_VERSION,
    JSON_CHUNK,
    UNSIGNED_INT,
)
from viewer.motion.keys import resampling
from viewer.motion.methods import GLTF_CUBIC
from viewer.motion.motion import Motion
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Y_UP
from viewer.scene.track import Track

VERTEX_BUFFER = 34962
INDEX_BUFFER = 34963
_ALIGNMENT_BYTES = 4
_BAKING_TOLERANCE_RADIANS = math.radians(0.02)
_MAX_UNREPORTED_ERROR_RADIANS = math.radians(0.1)


class BakedMotion(NamedTuple):
    """A motion as keys that glTF can play."""

    times: Floats
    """In seconds from the motion's first key."""
    poses: Floats
    interpolation: str
    """Either "STEP" or "LINEAR"."""
    notices: list[Notice]


def bake_motion(motion: Motion, progress: Progress) -> BakedMotion:
    """Resample a motion into enough keys that glTF's own interpolation follows its curve closely."""
    times, poses, error = resampling.baked_samples(motion, _BAKING_TOLERANCE_RADIANS, progress)
    notices = []
    if error > _MAX_UNREPORTED_ERROR_RADIANS:
        notices.append(
            Notice(
                "gltf-times-too-coarse",
                "glTF's 32-bit times are too coarse for this motion, so the export is off by up to {degrees:.2f}°.",
                degrees=math.degrees(error),
            )
        )
    notices += table_export.dropped_turn_notices(motion)
    interpolation = "STEP" if motion.method.continuity < 0 else "LINEAR"
    return BakedMotion(times, quat.align_signs(poses), interpolation, notices)


def y_up_node_transform(upright: Floats, scale: float = 1.0) -> dict[str, Any]:
    """Return the "rotation" and "scale" fields of a parent node that turns a convention's axes into glTF's Y-up ones.

    `upright` is the convention's (3, 3) matrix. A left-handed one is mirrored by a negative scale.
    """
    gltf_from_source = Y_UP.upright.T @ upright
    handedness = float(np.sign(matrix.determinant(gltf_from_source)))
    xyzw = np.roll(matrix.to_quaternion(handedness * gltf_from_source), -1)
    return {"rotation": xyzw.tolist(), "scale": [handedness * scale] * 3}


class GltfBuilder:
    """A glTF file under construction: its JSON (`root`), and one buffer that holds all its binary data."""

    def __init__(self, root: dict[str, Any] | None = None) -> None:
        self.root: dict[str, Any] = root or {"asset": {"version": "2.0", "generator": "Gimbal Lab"}, "scene": 0}
        self.binary = bytearray()

    def add(self, list_name: str, entry: dict[str, Any]) -> int:
        """Append an entry to one of the top-level lists, such as "nodes", and return its index."""
        self.root.setdefault(list_name, []).append(entry)
        return len(self.root[list_name]) - 1

    def append_bytes(self, data: bytes | memoryview) -> int:
        """Append data to the buffer, padded to a multiple of four bytes, and return the offset at which it starts."""
        offset = len(self.binary)
        self.binary += bytes(data) + bytes(-len(data) % _ALIGNMENT_BYTES)
        return offset

    def add_buffer_view(self, data: bytes, target: int | None = None) -> int:
        """Store data in a new buffer view and return its index. `target` is `VERTEX_BUFFER`, `INDEX_BUFFER` or None."""
        entry = {"buffer": 0, "byteOffset": self.append_bytes(data), "byteLength": len(data)}
        if target:
            entry["target"] = target
        return self.add("bufferViews", entry)

    def add_accessor(self, values: NDArray[Any], target: int | None = None, with_bounds: bool = False) -> int:
        """Store (n,) or (n, k) values as floats, or as integers for `INDEX_BUFFER`, and return the accessor's index.

        `with_bounds` adds the minimum and maximum, which glTF requires for positions and for key times.
        """
        dtype, component_type = ("<u4", UNSIGNED_INT) if target == INDEX_BUFFER else ("<f4", FLOAT)
        stored = values.astype(dtype).reshape(len(values), -1)
        entry = {
            "bufferView": self.add_buffer_view(stored.tobytes(), target),
            "componentType": component_type,
            "count": len(stored),
            "type": "SCALAR" if stored.shape[1] == 1 else f"VEC{stored.shape[1]}",
        }
        if with_bounds:
            entry |= {"min": stored.min(axis=0).tolist(), "max": stored.max(axis=0).tolist()}
        return self.add("accessors", entry)

    def make_sampler(self, times: Floats, values: Floats, interpolation: str = "LINEAR") -> dict[str, Any]:
        """Store keys in new accessors, and return the JSON of an animation sampler that plays them.

        `values` has a row of vectors or wxyz quaternions for each time. glTF's times are 32-bit, increase strictly
        and are never negative, so of the keys that end up at one time only the last is kept.
        """
        stored_times = np.maximum(times, 0).astype(np.float32)
        is_kept = np.append(np.diff(stored_times) > 0, True)
        width = values.shape[-1]
        is_quaternion = width == 4
        if is_quaternion:
            values = np.roll(values, -1, axis=-1)
        return {
            "input": self.add_accessor(stored_times[is_kept], with_bounds=True),
            "output": self.add_accessor(values[is_kept].reshape(-1, width)),
            "interpolation": interpolation,
        }

    def make_rotation_sampler(self, track: Track, progress: Progress) -> tuple[dict[str, Any], list[Notice]]:
        """Store a track's rotations, and return the JSON of their sampler, and notices.

        The track's own keys are stored if glTF can play them by the same method. Otherwise its curve is baked.
        """
        keys = track.keys
        if track.has_plain_keys and track.method == GLTF_CUBIC.name and len(keys) > 1:
            values = np.stack([keys.tangents[:, 0], keys.quaternions, keys.tangents[:, 1]], axis=1)
            return self.make_sampler(keys.times, track.apply_pre_post_rotation(values), "CUBICSPLINE"), []
        if track.has_plain_keys and track.method == "slerp":
            sampler = self.make_sampler(keys.times, track.apply_pre_post_rotation(track.slerp_samples.values))
            return sampler, table_export.dropped_turn_notices(track.motion())
        baked = bake_motion(track.motion(), progress)
        return self.make_sampler(
            baked.times + keys.start, track.apply_pre_post_rotation(baked.poses), baked.interpolation
        ), baked.notices

    def _set_single_buffer(self, uri: str | None) -> None:
        """Make the JSON describe only the builder's one buffer, keeping the other fields of any first buffer."""
        first_buffer = self.root.get("buffers", [{}])[0]
        buffer = {name: value for name, value in first_buffer.items() if name != "uri"}
        buffer["byteLength"] = len(self.binary)
        if uri:
            buffer["uri"] = uri
        self.root["buffers"] = [buffer]

    def encode_gltf(self) -> bytes:
        """Return the finished file as .gltf text, with the buffer embedded in base64."""
        self._set_single_buffer("data:application/octet-stream;base64," + base64.b64encode(self.binary).decode())
        return json.dumps(self.root, indent=1).encode()

    def encode_glb(self) -> bytes:
        """Return the finished file as a binary .glb."""
        self._set_single_buffer(uri=None)
        text = json.dumps(self.root, separators=(",", ":")).encode()
        text += b" " * (-len(text) % _ALIGNMENT_BYTES)
        json_chunk = CHUNK_HEADER.pack(len(text), JSON_CHUNK) + text
        binary_header = CHUNK_HEADER.pack(len(self.binary), BINARY_CHUNK)
        file_size = GLB_HEADER.size + len(json_chunk) + len(binary_header) + len(self.binary)
        return GLB_HEADER.pack(GLB_MAGIC, GLB_VERSION, file_size) + json_chunk + binary_header + self.binary
