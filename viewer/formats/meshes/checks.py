"""Refuses mesh files that claim more than they hold, before a loader believes them."""

import re
import struct
from pathlib import Path

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files


def _overclaims(count: int, what: str) -> InputError:
    return InputError(f"It claims {count:,} {what}, which a file of its size cannot hold. It is cut short or damaged.")


def check(path: Path) -> None:
    suffix = path.suffix.lower()
    with files.reading(path) as stream:
        head, size = stream.read(files.SNIFFED), stream.seek(0, 2)
    if suffix == ".stl" and b"facet" not in head.lower() and len(head) >= 84:
        (count,) = struct.unpack_from("<I", head, 80)
        limits.TRIANGLES.check(count)
        if 84 + 50 * count > size:
            raise _overclaims(count, "triangles")
    elif suffix == ".ply":
        for name, digits in re.findall(rb"^element +(\w+) +(\d{1,30})", head.split(b"end_header")[0], re.M):
            if int(digits) > size:
                raise _overclaims(int(digits), f"of the element {name.decode()}")
            limits.TRIANGLES.check(int(digits) * (name == b"face"))
