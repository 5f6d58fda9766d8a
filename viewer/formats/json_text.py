"""JSON checked against a schema, with faults reported by line or by field."""

import re
from typing import TypeVar

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import InputError

T = TypeVar("T")
_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.S)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def check_depth(data: bytes) -> None:
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _NOT_BRACKETS), dtype=np.uint8)
    limits.NESTING.check(int(np.cumsum(np.where(brackets & 2, 1, -1), dtype=np.int32).max(initial=0)))


def describe(error: msgspec.ValidationError) -> tuple[str, str]:
    """The field, such as keys[2].wxyz, and what is wrong with it."""
    fault, _, place = str(error).partition(" - at `$")
    return place.strip(".`"), (fault[:1].lower() + fault[1:200]).replace("`", "'")


def decode(data: bytes, schema: type[T]) -> T:
    check_depth(data)
    try:
        return msgspec.json.decode(data, type=schema)
    except msgspec.ValidationError as error:
        place, fault = describe(error)
        raise InputError(f"It is damaged at {place or 'the top level'}: {fault}.") from error
    except (msgspec.DecodeError, UnicodeError) as error:
        found = re.search(r"(?::\s*)(.*) \(byte (\d+)\)", str(error))
        offset = int(found[2]) if found else len(data)
        line, column = data.count(b"\n", 0, offset) + 1, offset - data.rfind(b"\n", 0, offset)
        fault = found[1] if found else "it ends too soon" if "truncated" in str(error) else "it is not UTF-8 text"
        raise InputError(f"It is damaged at line {line}, column {column}: {fault}.") from error
