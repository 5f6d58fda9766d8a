"""A glTF file's JSON and buffers, and the numbers that its accessors describe."""

import base64
import binascii
import struct
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files, json_text
from viewer.formats.gltf.schema import Root

MAGIC, JSON_CHUNK, BINARY_CHUNK = b"glTF", b"JSON", b"BIN\0"
FLOAT = 5126
_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", FLOAT: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}

T = TypeVar("T")


def item(items: list[T], index: int, kind: str) -> T:
    if index >= len(items):
        raise InputError(f"It is damaged: it refers to {kind} {index}, and has {len(items)}.")
    return items[index]


def _chunks(data: bytes) -> dict[bytes, memoryview]:
    found: dict[bytes, memoryview] = {}
    offset = 12
    while offset + 8 <= len(data) and len(found) < 2:
        length, kind = struct.unpack_from("<I4s", data, offset)
        if (offset := offset + 8 + length) > len(data):
            break
        if kind in found:
            break
        found[kind] = memoryview(data)[offset - length : offset]
    if JSON_CHUNK not in found or offset > len(data):
        raise InputError("It is cut short or damaged: its chunks do not fit in the file.")
    return found


@dataclass
class Document:
    root: Root
    json: bytes
    folder: Path
    binary: memoryview | None
    _buffers: dict[int, memoryview] = field(default_factory=dict)

    @classmethod
    def parse(cls, data: bytes, path: Path) -> "Document":
        binary = None
        if data.startswith(MAGIC):
            if data[4:8] != struct.pack("<I", 2):
                raise InputError("It is not a GLB of version 2. Export it again as glTF 2.0.")
            chunks = _chunks(data)
            data, binary = bytes(chunks[JSON_CHUNK]).rstrip(b"\0"), chunks.get(BINARY_CHUNK)
        elif path.suffix.lower() == ".glb" and not data.lstrip().startswith(b"{"):
            raise InputError("It does not start as a GLB file does, so it is damaged or something else.")
        root = json_text.decode(data := data.removeprefix(b"\xef\xbb\xbf"), Root)
        if not root.asset.version.startswith("2"):
            raise InputError("It is not glTF 2.0. Export it again in that version.")
        return cls(root, data, path.parent, binary)

    def linked(self, uri: str) -> bytes:
        if not uri.startswith("data:"):
            return files.read_bytes(files.resolve_link(self.folder, unquote(uri)))
        try:
            return base64.b64decode(unquote(uri.partition(",")[2]))
        except (binascii.Error, ValueError) as error:
            raise InputError("It is damaged: data within it is not valid base64.") from error

    def view(self, index: int) -> memoryview:
        view = item(self.root.buffer_views, index, "buffer view")
        return self.buffer(view.buffer)[view.byte_offset :][: view.byte_length]

    def buffer(self, index: int) -> memoryview:
        if index not in self._buffers:
            uri = item(self.root.buffers, index, "buffer").uri
            if uri is None:
                if self.binary is None or index:
                    raise InputError(f"It is damaged or compressed: buffer {index} has no data.")
                data: bytes | memoryview = self.binary
            else:
                data = self.linked(uri)
            self._buffers[index] = memoryview(data)
        return self._buffers[index]

    def _elements(self, view_index: int, offset: int, count: int, width: int, component: int) -> NDArray[Any]:
        view = item(self.root.buffer_views, view_index, "buffer view")
        if any("meshopt" in name for name in view.extensions):
            raise InputError("It is compressed with meshopt, which is not read. Export it uncompressed.")
        if component not in _TYPES:
            raise InputError(f"It is damaged: {component} is not a component type.")
        kind, data = np.dtype(_TYPES[component]), self.buffer(view.buffer)
        stride = view.byte_stride or width * kind.itemsize
        reach = offset + (count - 1) * stride + width * kind.itemsize
        if stride < width * kind.itemsize or reach > view.byte_length or view.byte_offset + reach > len(data):
            raise InputError(f"It is cut short or damaged: buffer view {view_index} does not hold {count:,} values.")
        return np.ndarray((count, width), kind, data, view.byte_offset + offset, (stride, kind.itemsize))

    def numbers(self, index: int, *kinds: str, is_normalised: bool = False) -> Floats:
        """(count, width). Integers are scaled to ±1 if the accessor or `is_normalised` says so."""
        accessor = item(self.root.accessors, index, "accessor")
        count, component = accessor.count, accessor.component_type
        if accessor.type not in kinds or not count or component not in _TYPES:
            raise InputError(
                f"It is damaged: accessor {index} is not the list of {kinds[0]} values that it is used as."
            )
        limits.ROWS.check(count if component == FLOAT else count / 2)
        width, sparse = _WIDTHS[accessor.type], accessor.sparse
        if accessor.buffer_view is not None:
            stored = self._elements(accessor.buffer_view, accessor.byte_offset, count, width, component)
        elif sparse and count <= 4 * sparse.count + 1000:
            stored = np.zeros((count, width), _TYPES[component])
        else:
            raise InputError(f"It is damaged or compressed: accessor {index} claims {count:,} values and has no data.")
        with np.errstate(invalid="ignore"):
            values = stored.astype(float)
            if sparse and sparse.count:
                at, new = sparse.indices, sparse.values
                rows = self._elements(at.buffer_view, at.byte_offset, sparse.count, 1, at.component_type)[:, 0]
                if rows.dtype.kind != "u" or rows.max() >= count:
                    raise InputError(f"It is damaged: accessor {index} has sparse indices outside it.")
                values[rows] = self._elements(new.buffer_view, new.byte_offset, sparse.count, width, component)
        is_scaled = component != FLOAT and (is_normalised or accessor.normalized)
        return values if not is_scaled else np.maximum(values / np.iinfo(stored.dtype).max, -1)
