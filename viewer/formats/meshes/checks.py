"""Refuses mesh files whose headers claim more than they hold, before a loader allocates memory for the claim."""

import os
import re
import struct
from pathlib import Path

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files

_STL_COUNT_OFFSET = 80
_STL_HEADER_BYTES = 84
_STL_TRIANGLE_BYTES = 50
_PLY_ELEMENT = re.compile(rb"^element +(\w+) +(\d{1,30})", re.M)


def is_binary_stl(path: Path, head: bytes) -> bool:
    """Return whether a file that starts with the bytes `head` is a binary STL, and not an ASCII one."""
    return path.suffix.lower() == ".stl" and b"facet" not in head.lower()


def binary_stl_size(head: bytes) -> int:
    """Return the size in bytes that a binary STL should have, by the triangle count in its header."""
    triangle_count = int.from_bytes(head[_STL_COUNT_OFFSET:_STL_HEADER_BYTES], "little")
    return _STL_HEADER_BYTES + _STL_TRIANGLE_BYTES * triangle_count


def _check_binary_stl(head: bytes, file_size: int) -> None:
    """Raise `InputError` if a binary STL claims more triangles than the limit, or than fit in the file."""
    (count,) = struct.unpack_from("<I", head, _STL_COUNT_OFFSET)
    limits.TRIANGLES.check(count)
    if binary_stl_size(head) > file_size:
        raise InputError(
            "stl-too-short",
            "The file is cut short or damaged: its header lists {count:,} triangles, but the file is too small.",
            count=count,
        )


def _check_ply(head: bytes, file_size: int) -> None:
    """Raise `InputError` if a PLY header claims more faces than the limit, or more elements than the file has bytes."""
    header, _, _ = head.partition(b"end_header")
    for name, digits in _PLY_ELEMENT.findall(header):
        count = int(digits)
        if count > file_size:
            raise InputError(
                "ply-too-short",
                "The file is cut short or damaged: its header lists {count:,} {element:quoted} elements, "
                "but the file is too small.",
                count=count,
                element=name.decode(),
            )
        if name == b"face":
            limits.TRIANGLES.check(count)


def check_claimed_sizes(path: Path) -> None:
    """Raise `InputError` if the header of an STL or PLY file claims more than the file holds or the limits allow."""
    with files.open_for_reading(path) as stream:
        head = stream.read(files.SNIFF_BYTES)
        file_size = stream.seek(0, os.SEEK_END)
    if is_binary_stl(path, head) and len(head) >= _STL_HEADER_BYTES:
        _check_binary_stl(head, file_size)
    elif path.suffix.lower() == ".ply":
        _check_ply(head, file_size)
