"""Decodes JSON against a schema, reporting each error by its line or its field.

msgspec gives the position and the cause of an error only in the error's text, so that text is parsed here.
"""

import re
from typing import TypeVar

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import InputError

T = TypeVar("T")
_STRING = re.compile(rb'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.S)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_OPENING_BRACKET_BIT = 2
"""This bit is set in the codes of [ and {, and clear in the codes of ] and }."""
_MAX_REASON_LENGTH = 200
_SYNTAX_ERROR = re.compile(r":\s*(?P<reason>.*) \(byte (?P<offset>\d+)\)")


def check_depth(data: bytes) -> None:
    """Raise `InputError` if JSON is nested more deeply than the limit, without parsing it."""
    brackets = np.frombuffer(_STRING.sub(b"", data).translate(None, _NOT_BRACKETS), dtype=np.uint8)
    depths = np.cumsum(np.where(brackets & _OPENING_BRACKET_BIT, 1, -1), dtype=np.int32)
    limits.NESTING.check(int(depths.max(initial=0)))


def split_validation_error(error: msgspec.ValidationError) -> tuple[str, str]:
    """Split msgspec's error into (place, reason): the field, such as "keys[2].wxyz", and what is wrong with it.

    The place is "" at the top level. The reason is msgspec's own text, starting in lower case and with no full stop.
    """
    reason, _, place = str(error).partition(" - at `$")
    reason = reason[:1].lower() + reason[1:_MAX_REASON_LENGTH]
    return place.strip(".`"), reason.replace("`", "'")


def _schema_error(error: msgspec.ValidationError) -> InputError:
    """Make the error for well-formed JSON that does not fit the schema."""
    place, reason = split_validation_error(error)
    if not place:
        return InputError("invalid-json-root", "The file is damaged at the top level: {reason}.", reason=reason)
    return InputError("invalid-json-field", "The file is damaged at {place}: {reason}.", place=place, reason=reason)


def _syntax_error(error: Exception, data: bytes) -> InputError:
    """Make the error for `data` that is not JSON at all, with the line and column at which decoding stopped."""
    match = _SYNTAX_ERROR.search(str(error))
    offset = int(match["offset"]) if match else len(data)
    line = data.count(b"\n", 0, offset) + 1
    column = offset - data.rfind(b"\n", 0, offset)
    if match:
        return InputError(
            "invalid-json-syntax",
            "The file is damaged at line {line}, column {column}: {reason}.",
            line=line,
            column=column,
            reason=match["reason"],
        )
    if "truncated" in str(error):
        return InputError(
            "truncated-json",
            "The file is damaged at line {line}, column {column}: the text ends too soon.",
            line=line,
            column=column,
        )
    return InputError(
        "json-not-utf8",
        "The file is damaged at line {line}, column {column}: the text is not UTF-8.",
        line=line,
        column=column,
    )


def decode(data: bytes, schema: type[T]) -> T:
    """Decode JSON into the msgspec type `schema`, or raise an `InputError` that says where the JSON is invalid."""
    check_depth(data)
    try:
        return msgspec.json.decode(data, type=schema)
    except msgspec.ValidationError as error:
        raise _schema_error(error) from error
    except (msgspec.DecodeError, UnicodeError) as error:
        raise _syntax_error(error, data) from error
