"""Parses a glTF file's JSON, and reads the numbers that its accessors describe from its buffers."""

import base64
import binascii
import codecs
import re
import struct
from collections.abc import Mapping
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
from viewer.formats.gltf.schema import Accessor, BufferView, Root

GLB_MAGIC = b"glTF"
GLB_VERSION = 2
GLB_HEADER = struct.Struct("<4sII")
"""The magic, the version, and the length of the whole file."""
CHUNK_HEADER = struct.Struct("<I4s")
"""The length of a chunk's data, and the chunk's type."""
JSON_CHUNK = b"JSON"
BINARY_CHUNK = b"BIN\0"
UNSIGNED_INT = 5125
FLOAT = 5126
_DTYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", UNSIGNED_INT: "<u4", FLOAT: "<f4"}
"""The numpy type for each of glTF's component types."""
_COMPONENT_COUNTS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
_MAX_CHUNKS_READ = 2
# An accessor with only sparse data may not be much longer than that data, or a tiny file could fill the memory.
_MAX_ELEMENTS_PER_SPARSE_ELEMENT = 4
_MAX_EXTRA_ZERO_ELEMENTS = 1000

_BUFFER_VIEW_REFERENCE = re.compile(rb'"bufferView"\s*:\s*(\d{1,9})')
"""Matches a use of a buffer view anywhere in the JSON, including in extensions that are unknown here."""
_MIME_TYPE_BY_SIGNATURE = {
    b"\x89PNG": "image/png",
    b"\xff\xd8\xff": "image/jpeg",
    b"RIFF": "image/webp",
    b"\xabKTX": "image/ktx2",
}

T = TypeVar("T")


def is_data_uri(uri: str) -> bool:
    """Whether a URI holds its data itself, as opposed to linking to another file."""
    return uri.startswith("data:")


def image_mime_type(data: bytes) -> str | None:
    """Return the MIME type of an encoded picture of a kind that glTF can hold, or None for any other data."""
    return next((name for signature, name in _MIME_TYPE_BY_SIGNATURE.items() if data.startswith(signature)), None)


def checked_item(items: list[T], index: int, item_type: str) -> T:
    """Return `items[index]` for an index read from the file. If it is too large, the error names the `item_type`."""
    if index >= len(items):
        raise InputError(
            "gltf-bad-index",
            "The file is damaged: it refers to {item_type} {index}, but has only {count}.",
            item_type=item_type,
            index=index,
            count=len(items),
        )
    return items[index]


def is_meshopt_compressed(view: BufferView) -> bool:
    """Return whether a buffer view is compressed by one of the meshopt extensions."""
    return any("meshopt" in name for name in view.extensions)


def _glb_chunks(data: bytes) -> dict[bytes, memoryview]:
    """Return the contents of a GLB file's first two chunks by their type. There is always a JSON chunk."""
    chunks: dict[bytes, memoryview] = {}
    offset = GLB_HEADER.size
    while offset + CHUNK_HEADER.size <= len(data) and len(chunks) < _MAX_CHUNKS_READ:
        length, chunk_type = CHUNK_HEADER.unpack_from(data, offset)
        start = offset + CHUNK_HEADER.size
        offset = start + length
        if offset > len(data) or chunk_type in chunks:
            break
        chunks[chunk_type] = memoryview(data)[start:offset]
    if JSON_CHUNK not in chunks or offset > len(data):
        raise InputError("glb-bad-chunks", "The file is cut short or damaged.")
    return chunks


@dataclass
class GltfDocument:
    """A parsed glTF or GLB file, whose buffers are loaded when first used."""

    root: Root
    json: bytes
    """The JSON as the file has it, including the fields that `root` ignores."""
    folder: Path
    """Where the file's relative links start."""
    binary_chunk: memoryview | None
    side_files: dict[str, bytes] = field(default_factory=dict)
    """The contents of the linked files that have been read, by URI."""
    reads_disk: bool = True
    """Whether a link that is not in `side_files` is followed. If not, that file counts as missing."""
    _link_errors: dict[str, InputError] = field(default_factory=dict)
    _files_read: dict[Path, bytes] = field(default_factory=dict)
    _buffers: dict[int, memoryview] = field(default_factory=dict)

    @classmethod
    def parse(cls, data: bytes, path: Path, side_files: Mapping[str, bytes] | None = None) -> "GltfDocument":
        """Parse the contents, `data`, of the glTF 2.0 or GLB file at `path`.

        If `side_files` is given, linked files are taken from there alone, and never from the disk.
        """
        json = data
        binary_chunk = None
        if data.startswith(GLB_MAGIC):
            if not data.startswith(GLB_MAGIC + struct.pack("<I", GLB_VERSION)):
                raise InputError(
                    "unsupported-glb-version", "The file is not a GLB of version 2. Export it again as glTF 2.0."
                )
            chunks = _glb_chunks(data)
            json = bytes(chunks[JSON_CHUNK]).rstrip(b"\0")
            binary_chunk = chunks.get(BINARY_CHUNK)
        elif path.suffix.lower() == ".glb" and not data.lstrip().startswith(b"{"):
            raise InputError("glb-no-header", "The file has no GLB header, so it is damaged or is not a GLB file.")
        json = json.removeprefix(codecs.BOM_UTF8)
        root = json_text.decode(json, Root)
        if not root.asset.version.startswith("2"):
            raise InputError("unsupported-gltf-version", "The file is not glTF 2.0. Export it again in that version.")
        return cls(root, json, path.parent, binary_chunk, dict(side_files or {}), reads_disk=side_files is None)

    def _read_side_file(self, uri: str) -> bytes:
        """Return the contents of a linked file, reading it from the document's folder the first time."""
        if uri in self.side_files:
            return self.side_files[uri]
        if not self.reads_disk:
            raise self._link_errors.get(uri) or InputError(
                "linked-file-not-read", "The linked file {uri:quoted 80} could not be read.", uri=uri
            )
        path = files.resolve_link(self.folder, unquote(uri))
        # Many spellings of one link must not each take memory.
        if path not in self._files_read:
            self._files_read[path] = files.read_bytes(path)
        self.side_files[uri] = self._files_read[path]
        return self.side_files[uri]

    def used_buffers(self) -> set[int]:
        """Return the indices of the buffers that an accessor, an image or an extension uses through a buffer view."""
        views = self.root.buffer_views
        view_indices = {int(index) for index in _BUFFER_VIEW_REFERENCE.findall(self.json)}
        return {views[index].buffer for index in view_indices if index < len(views)}

    def load_side_files(self) -> dict[str, bytes]:
        """Read every linked buffer that is used and every linked picture, and return them by URI.

        After this the disk is not read again, so the document stays whole whatever happens to its files. A file that
        is listed but unused, or is no picture, may be anything of the user's, and is not kept.
        """
        used_buffers = self.used_buffers()
        buffer_uris = {buffer.uri for index, buffer in enumerate(self.root.buffers) if index in used_buffers}
        for uri in buffer_uris | {image.uri for image in self.root.images}:
            if uri is None or is_data_uri(uri):
                continue
            try:
                content = self._read_side_file(uri)
            except InputError as error:
                self._link_errors[uri] = error
                continue
            if uri not in buffer_uris and image_mime_type(content) is None:
                del self.side_files[uri]
        self.reads_disk = False
        self._files_read.clear()
        return self.side_files

    def read_uri(self, uri: str) -> bytes:
        """Return the bytes of a base64 data URI, or of a linked file in or below the document's folder."""
        if not is_data_uri(uri):
            return self._read_side_file(uri)
        _, _, encoded = uri.partition(",")
        try:
            return base64.b64decode(unquote(encoded))
        except (binascii.Error, ValueError) as error:
            raise InputError(
                "gltf-bad-base64", "The file is damaged: its embedded data is not valid base64."
            ) from error

    def read_buffer_view(self, index: int) -> memoryview:
        """Return the bytes of a buffer view."""
        view = checked_item(self.root.buffer_views, index, "buffer view")
        return self.read_buffer(view.buffer)[view.byte_offset :][: view.byte_length]

    def read_buffer(self, index: int) -> memoryview:
        """Return the bytes of a buffer, which is loaded only once."""
        if index not in self._buffers:
            uri = checked_item(self.root.buffers, index, "buffer").uri
            if uri is not None:
                self._buffers[index] = memoryview(self.read_uri(uri))
            elif index == 0 and self.binary_chunk is not None:
                self._buffers[index] = self.binary_chunk
            else:
                raise InputError(
                    "gltf-empty-buffer", "The file is damaged or compressed: buffer {index} has no data.", index=index
                )
        return self._buffers[index]

    def _strided_array(self, view_index: int, offset: int, count: int, width: int, component_type: int) -> NDArray[Any]:
        """Return a (count, width) array over a buffer view, from `offset` bytes in, after checking that it fits."""
        view = checked_item(self.root.buffer_views, view_index, "buffer view")
        if is_meshopt_compressed(view):
            raise InputError(
                "gltf-meshopt", "The file is compressed with meshopt, which is not supported. Export it uncompressed."
            )
        if component_type not in _DTYPES:
            raise InputError(
                "gltf-bad-component-type",
                "The file is damaged: {component_type} is not a component type.",
                component_type=component_type,
            )
        dtype = np.dtype(_DTYPES[component_type])
        data = self.read_buffer(view.buffer)
        element_size = width * dtype.itemsize
        stride = view.byte_stride or element_size
        end = offset + (count - 1) * stride + element_size
        if stride < element_size or end > view.byte_length or view.byte_offset + end > len(data):
            raise InputError(
                "gltf-short-buffer-view",
                "The file is cut short or damaged: buffer view {index} does not hold {count:,} values.",
                index=view_index,
                count=count,
            )
        return np.ndarray((count, width), dtype, data, view.byte_offset + offset, (stride, dtype.itemsize))

    def _dense_values(self, accessor: Accessor, index: int) -> NDArray[Any]:
        """Return the values of accessor number `index` in their stored type, before any sparse values replace them."""
        count, width = accessor.count, _COMPONENT_COUNTS[accessor.type]
        if accessor.buffer_view is not None:
            return self._strided_array(
                accessor.buffer_view, accessor.byte_offset, count, width, accessor.component_type
            )
        sparse = accessor.sparse
        if sparse and count <= _MAX_ELEMENTS_PER_SPARSE_ELEMENT * sparse.count + _MAX_EXTRA_ZERO_ELEMENTS:
            return np.zeros((count, width), _DTYPES[accessor.component_type])
        raise InputError(
            "gltf-empty-accessor",
            "The file is damaged or compressed: accessor {index} claims {count:,} values but has no data.",
            index=index,
            count=count,
        )

    def _apply_sparse_values(self, accessor: Accessor, index: int, values: Floats) -> None:
        """Overwrite rows of `values` with the sparse values of accessor number `index`, if it has any."""
        sparse = accessor.sparse
        if not sparse or not sparse.count:
            return
        indices = sparse.indices
        rows = self._strided_array(indices.buffer_view, indices.byte_offset, sparse.count, 1, indices.component_type)
        if rows.dtype.kind != "u" or rows.max() >= accessor.count:
            raise InputError(
                "gltf-bad-sparse-index",
                "The file is damaged: accessor {index} has sparse indices that are out of range.",
                index=index,
            )
        values[rows[:, 0]] = self._strided_array(
            sparse.values.buffer_view, sparse.values.byte_offset, sparse.count, values.shape[1], accessor.component_type
        )

    def read_accessor(self, index: int, *allowed_types: str, is_normalised: bool = False) -> Floats:
        """Return an accessor's values as (count, components) floats, checking that its type is allowed, as "VEC3".

        Integers are scaled to the range -1 to 1 if the accessor or `is_normalised` says so.
        """
        accessor = checked_item(self.root.accessors, index, "accessor")
        if accessor.type not in allowed_types or not accessor.count or accessor.component_type not in _DTYPES:
            raise InputError(
                "gltf-wrong-accessor-type",
                "The file is damaged: accessor {index} should be a list of {expected_type} values.",
                index=index,
                expected_type=allowed_types[0],
            )
        is_float = accessor.component_type == FLOAT
        # A mesh has several integer indices for each vertex, so integers get twice the limit.
        limits.ROWS.check(accessor.count if is_float else accessor.count / 2)
        stored = self._dense_values(accessor, index)
        with np.errstate(invalid="ignore"):
            values = stored.astype(float)
            self._apply_sparse_values(accessor, index, values)
        if not is_float and (is_normalised or accessor.normalized):
            values = np.maximum(values / np.iinfo(stored.dtype).max, -1)
        return values
