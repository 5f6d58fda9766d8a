"""FBX 7's two encodings, read into one tree of named records."""

import re
import struct
import warnings
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files
from viewer.notices import quoted

MAGIC = b"Kaydara FBX Binary"
_SCALARS = {"Y": "<h", "C": "<B", "B": "<B", "I": "<i", "F": "<f", "D": "<d", "L": "<q"}
_ARRAYS = {"f": "<f4", "d": "<f8", "l": "<i8", "i": "<i4", "b": "u1", "c": "u1"}
_UNREAD = {"Geometry", "Video", "Deformer", "Material", "Texture", "Pose"}
_TOKEN = re.compile(
    r';[^\n]*|"(?P<text>[^"]*)"?|\*\d+\s*\{(?P<array>[^}]*)\}?|(?P<brace>[{}])|(?P<word>[^\s,{}";:]+)(?P<colon>[ '
    r"\t]*:)?"
)


def damaged(fault: str) -> InputError:
    return InputError(f"It is cut short or damaged: {fault}.")


@dataclass(slots=True)
class Record:
    name: str
    values: list[Any] = field(default_factory=list)
    """An array is a function that unpacks it, so that those not needed cost nothing."""
    children: list["Record"] = field(default_factory=list)

    def every(self, name: str) -> Iterator["Record"]:
        return (child for child in self.children if child.name == name)

    def __getitem__(self, name: str) -> "Record":
        """The first child of that name, or an empty one."""
        return next(self.every(name), Record(name))

    @property
    def value(self) -> Any:
        return self.values[0] if self.values else None

    def array(self) -> NDArray[Any]:
        unpack: Callable[[], NDArray[Any]] | None = self.value if callable(self.value) else None
        return unpack() if unpack else np.empty(0, dtype=np.int64)


def _unpacked(data: memoryview, kind: str, count: int, is_zipped: bool) -> NDArray[Any]:
    limits.ROWS.check(count / 4)
    size = count * np.dtype(kind).itemsize
    try:
        raw = zlib.decompressobj().decompress(data, size or 1) if is_zipped else data
    except zlib.error as error:
        raise damaged("a list of numbers cannot be unpacked") from error
    if len(raw) < size:
        raise damaged(f"a list claims {count:,} numbers and holds fewer")
    return np.frombuffer(raw, kind, count)


def _binary_value(data: memoryview, at: int) -> tuple[Any, int]:
    """And where the next one starts."""
    code, at = chr(data[at]), at + 1
    if code in _SCALARS:
        return struct.unpack_from(_SCALARS[code], data, at)[0], at + struct.calcsize(_SCALARS[code])
    if code in _ARRAYS:
        count, encoding, size = struct.unpack_from("<III", data, at)
        return partial(_unpacked, data[at + 12 : at + 12 + size], _ARRAYS[code], count, bool(encoding)), at + 12 + size
    if code not in "SR":
        raise damaged(f"byte {at} is no kind of value")
    end = at + 4 + struct.unpack_from("<I", data, at)[0]
    name, mark, kind = bytes(data[at + 4 : end]).decode(errors="replace").partition("\0\1")
    return f"{kind}::{name}" if mark else name, end


def _binary_records(data: memoryview, at: int, end: int, head: struct.Struct, depth: int) -> list[Record]:
    limits.NESTING.check(depth)
    records = []
    while at + head.size <= end:
        stop, count, size, letters = head.unpack_from(data, at)
        if not stop:
            break
        at += head.size + letters
        if not at + size <= stop <= end or count > size:
            raise damaged(f"the record before byte {at:,} does not fit in the file")
        record, inner = Record(bytes(data[at - letters : at]).decode(errors="replace")), at + size
        if record.name not in _UNREAD:
            for _ in range(count):
                value, at = _binary_value(data[:inner], at)
                record.values.append(value)
            record.children = _binary_records(data, inner, stop, head, depth + 1)
        records.append(record)
        at = stop
    return records


def _listed(text: str) -> NDArray[Any]:
    cells = text.partition(":")[2].replace(",", " ")
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.array(cells.split(), dtype=float if re.search(r"[.eEn]", cells) else np.int64)
    except (ValueError, OverflowError) as error:
        raise damaged(f"{quoted(cells.strip())} is not a list of numbers") from error


def _word(word: str) -> Any:
    try:
        return int(word) if len(word) < 21 and word.lstrip("-").isdecimal() else float(word)
    except ValueError:
        return word


def _ascii_records(text: str) -> list[Record]:
    inside, last = [Record("")], Record("")
    for token in _TOKEN.finditer(text):
        if token["colon"]:
            inside[-1].children.append(last := Record(token["word"]))
        elif token["word"]:
            last.values.append(_word(token["word"]))
        elif token["text"] is not None:
            last.values.append(token["text"].replace("&quot;", '"'))
        elif token["array"] is not None:
            last.values.append(partial(_listed, token["array"]))
        elif token["brace"] == "{":
            inside.append(last)
            limits.NESTING.check(len(inside))
        elif token["brace"] and len(inside) > 1:
            inside.pop()
        elif token["brace"]:
            raise damaged(f"the brace on line {text.count(chr(10), 0, token.start()) + 1} closes nothing")
    if len(inside) > 1:
        raise damaged(f"it ends inside {quoted(inside[-1].name)}")
    return inside[0].children


def parse(data: bytes) -> Record:
    if data.startswith(MAGIC):
        version = int.from_bytes(data[23:27], "little")
        head = struct.Struct("<QQQB" if version >= 7500 else "<IIIB")
        try:
            root = Record("", [], _binary_records(memoryview(data), 27, len(data), head, 0) if version >= 7000 else [])
        except (struct.error, IndexError) as error:
            raise damaged("a value runs past the end of its record") from error
    else:
        root = Record("", [], _ascii_records(files.decoded(data)))
        version = root["FBXHeaderExtension"]["FBXVersion"].value
    if not isinstance(version, int):
        raise InputError("It does not start as an FBX file does, so it is damaged or something else.")
    if not 7000 <= version < 8000:
        raise InputError(
            f"It is FBX version {version / 1000:g}, and only 7.x is read. Export it again as FBX 2011 or later."
        )
    return root
