"""Parses both encodings of FBX 7, binary and ASCII, into one tree of named records."""

import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files
from viewer.notices import Notice

_MAGIC = b"Kaydara FBX Binary"
_VERSION_BYTES = slice(23, 27)
_FIRST_RECORD_OFFSET = 27
_SUPPORTED_VERSIONS = range(7000, 8000)
_FIRST_64_BIT_VERSION = 7500
_RECORD_HEADER_32 = struct.Struct("<IIIB")
_RECORD_HEADER_64 = struct.Struct("<QQQB")
_ARRAY_HEADER = struct.Struct("<III")
_STRING_HEADER = struct.Struct("<I")
_SCALAR_FORMATS = {"Y": "<h", "C": "<B", "B": "<B", "I": "<i", "F": "<f", "D": "<d", "L": "<q"}
_ARRAY_DTYPES = {"f": "<f4", "d": "<f8", "l": "<i8", "i": "<i4", "b": "u1", "c": "u1"}
_STRING_CODES = "SR"
_SKIPPED_RECORDS = {"Geometry", "Video", "Deformer", "Material", "Texture", "Pose"}
_MAX_NUMBERS_PER_KEY = 4
_MAX_INTEGER_LENGTH = 20
_ASCII_TOKEN = re.compile(
    r";[^\n]*"
    r'|"(?P<text>[^"]*)"?'
    r"|\*\d+\s*\{(?P<array>[^}]*)\}?"
    r"|(?P<brace>[{}])"
    r'|(?P<word>[^\s,{}";:]+)(?P<colon>[ \t]*:)?'
)
"""Matches a comment, a string, an array, a brace, or a word, which names a record if a colon follows it."""


def damaged_fbx_error(reason: Notice) -> InputError:
    """Make the error for an FBX file that is cut short or damaged."""
    return InputError("damaged-fbx", "The file is cut short or damaged: {reason}", reason=reason)


@dataclass(slots=True)
class FbxRecord:
    """One node of an FBX file's tree, which has a name, a list of values and child records."""

    name: str
    values: list[Any] = field(default_factory=list)
    """An array is held as a function that unpacks it, so that arrays that are never used cost nothing."""
    children: list["FbxRecord"] = field(default_factory=list)

    def children_named(self, name: str) -> Iterator["FbxRecord"]:
        """Yield the child records that have this name."""
        return (child for child in self.children if child.name == name)

    def __getitem__(self, name: str) -> "FbxRecord":
        """Return the first child record with this name, or an empty record if there is none."""
        return next(self.children_named(name), FbxRecord(name))

    @property
    def value(self) -> Any:
        """The record's first value, or None if it has no values."""
        return self.values[0] if self.values else None

    def array(self) -> NDArray[Any]:
        """Unpack the record's first value as an array. Return an empty array if that value is not one."""
        if not callable(self.value):
            return np.empty(0, dtype=np.int64)
        numbers: NDArray[Any] = self.value()
        return numbers


def _unpack_binary_array(data: memoryview, dtype: str, count: int, is_compressed: bool) -> NDArray[Any]:
    """Return the `count` numbers in `data`, inflating no more bytes than they need."""
    limits.ROWS.check(count / _MAX_NUMBERS_PER_KEY)
    size = count * np.dtype(dtype).itemsize
    try:
        # To zlib, a maximum size of 0 would mean no limit.
        raw = zlib.decompressobj().decompress(data, size or 1) if is_compressed else data
    except zlib.error as error:
        raise damaged_fbx_error(Notice("fbx-bad-compression", "a list of numbers cannot be decompressed.")) from error
    if len(raw) < size:
        reason = Notice("fbx-short-array", "a list should hold {count:,} numbers but has fewer.", count=count)
        raise damaged_fbx_error(reason)
    return np.frombuffer(raw, dtype, count)


def _parse_binary_value(data: memoryview, offset: int) -> tuple[Any, int]:
    """Parse the value that starts at `offset`. Return it, and the offset of the next one.

    An array is returned as a function that unpacks it.
    """
    type_code = chr(data[offset])
    offset += 1
    if type_code in _SCALAR_FORMATS:
        scalar_format = _SCALAR_FORMATS[type_code]
        return struct.unpack_from(scalar_format, data, offset)[0], offset + struct.calcsize(scalar_format)
    if type_code in _ARRAY_DTYPES:
        count, encoding, size = _ARRAY_HEADER.unpack_from(data, offset)
        start = offset + _ARRAY_HEADER.size
        contents = data[start : start + size]
        unpack = partial(_unpack_binary_array, contents, _ARRAY_DTYPES[type_code], count, is_compressed=bool(encoding))
        return unpack, start + size
    if type_code not in _STRING_CODES:
        raise damaged_fbx_error(Notice("fbx-bad-value-type", "the data at byte {offset} is invalid.", offset=offset))
    (size,) = _STRING_HEADER.unpack_from(data, offset)
    start = offset + _STRING_HEADER.size
    # What an ASCII file writes as "Class::name", a binary one writes as "name\0\1Class".
    name, separator, class_name = bytes(data[start : start + size]).decode(errors="replace").partition("\0\1")
    return f"{class_name}::{name}" if separator else name, start + size


def _parse_binary_records(
    data: memoryview, offset: int, end: int, header: struct.Struct, depth: int
) -> list[FbxRecord]:
    """Parse the sibling records between two offsets, with their descendants. Meshes and materials are left empty."""
    limits.NESTING.check(depth)
    records = []
    while offset + header.size <= end:
        record_end, value_count, values_size, name_length = header.unpack_from(data, offset)
        if not record_end:
            break
        offset += header.size + name_length
        values_end = offset + values_size
        if not values_end <= record_end <= end or value_count > values_size:
            reason = Notice(
                "fbx-record-too-long", "the data near byte {offset:,} is incomplete or invalid.", offset=offset
            )
            raise damaged_fbx_error(reason)
        record = FbxRecord(bytes(data[offset - name_length : offset]).decode(errors="replace"))
        if record.name not in _SKIPPED_RECORDS:
            for _ in range(value_count):
                value, offset = _parse_binary_value(data[:values_end], offset)
                record.values.append(value)
            record.children = _parse_binary_records(data, values_end, record_end, header, depth + 1)
        records.append(record)
        offset = record_end
    return records


def _parse_ascii_array(text: str) -> NDArray[Any]:
    """Parse the contents of an array, such as "a: 1,2,3", as integers if all are whole, and otherwise as floats."""
    cells = text.partition(":")[2].replace(",", " ")
    has_floats = re.search(r"[.eEn]", cells)
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.array(cells.split(), dtype=float if has_floats else np.int64)
    except (ValueError, OverflowError) as error:
        reason = Notice("fbx-bad-array", "{text:quoted} is not a list of numbers.", text=cells.strip())
        raise damaged_fbx_error(reason) from error


def _parse_ascii_word(word: str) -> int | float | str:
    """Convert an unquoted word to an integer or a float, or return it unchanged if it is not a number."""
    is_integer = len(word) <= _MAX_INTEGER_LENGTH and word.lstrip("-").isdecimal()
    try:
        return int(word) if is_integer else float(word)
    except ValueError:
        return word


def _parse_ascii_records(text: str) -> list[FbxRecord]:
    """Parse an ASCII FBX file into its top-level records."""
    root = FbxRecord("")
    open_records = [root]
    current = FbxRecord("")
    for token in _ASCII_TOKEN.finditer(text):
        if token["colon"]:
            current = FbxRecord(token["word"])
            open_records[-1].children.append(current)
        elif token["word"]:
            current.values.append(_parse_ascii_word(token["word"]))
        elif token["text"] is not None:
            current.values.append(token["text"].replace("&quot;", '"'))
        elif token["array"] is not None:
            current.values.append(partial(_parse_ascii_array, token["array"]))
        elif token["brace"] == "{":
            open_records.append(current)
            limits.NESTING.check(len(open_records))
        elif token["brace"] == "}":
            if len(open_records) == 1:
                line = text.count("\n", 0, token.start()) + 1
                reason = Notice("fbx-extra-brace", "the closing brace on line {line} has no opening brace.", line=line)
                raise damaged_fbx_error(reason)
            open_records.pop()
    if len(open_records) > 1:
        reason = Notice(
            "fbx-unclosed-record", "the section {name:quoted} has no closing brace.", name=open_records[-1].name
        )
        raise damaged_fbx_error(reason)
    return root.children


def _check_version(version: object) -> None:
    """Raise `InputError` unless the file's version number, such as 7400, is that of an FBX 7."""
    if not isinstance(version, int):
        raise InputError("fbx-no-header", "The file has no FBX header, so it is damaged or is not an FBX file.")
    if version not in _SUPPORTED_VERSIONS:
        raise InputError(
            "unsupported-fbx-version",
            "The file is FBX version {version:g}, and only 7.x is supported. Export it again as FBX 2011 or later.",
            version=version / 1000,
        )


def parse(data: bytes) -> FbxRecord:
    """Parse a binary or ASCII FBX 7 file. Return an unnamed record whose children are the top-level records."""
    if not data.startswith(_MAGIC):
        root = FbxRecord("", children=_parse_ascii_records(files.decode_text(data)))
        _check_version(root["FBXHeaderExtension"]["FBXVersion"].value)
        return root
    version = int.from_bytes(data[_VERSION_BYTES], "little")
    header = _RECORD_HEADER_64 if version >= _FIRST_64_BIT_VERSION else _RECORD_HEADER_32
    records = []
    if version >= _SUPPORTED_VERSIONS.start:
        try:
            records = _parse_binary_records(memoryview(data), _FIRST_RECORD_OFFSET, len(data), header, depth=0)
        except (struct.error, IndexError) as error:
            raise damaged_fbx_error(Notice("fbx-value-too-long", "a stored value is incomplete.")) from error
    _check_version(version)
    return FbxRecord("", children=records)
