"""JSON: arrays of records, JSON Lines, and objects that hold such arrays or whole columns."""

import json
import re
from collections.abc import Iterator
from typing import Any

from viewer.errors import InputError
from viewer.formats import json_text
from viewer.formats.records.flattening import flatten
from viewer.formats.table.rows import dropped_notice
from viewer.formats.table.sheet import Sheet
from viewer.progress import Progress

# Numbers stay as text, so that nanoseconds survive.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
_BETWEEN = re.compile(r"[\s,]*")
_LIST_OF_RECORDS = re.compile(r"\[\s*(?=\{)")


def matches(head: str) -> bool:
    return bool(re.match(r'\s*(\{\s*"|\[\s*[{\[]|\[\s*\]|\{\s*\})', head))


def _stream(text: str, at: int, sheet: Sheet, progress: Progress) -> Iterator[Any]:
    """The values from there on, up to a closing bracket or to where the text is cut off."""
    count = 0
    while (at := _BETWEEN.match(text, at).end()) < len(text) and text[at] != "]":  # type: ignore[union-attr]
        try:
            value, at = _DECODER.raw_decode(text, at)
        except json.JSONDecodeError as error:
            if not count or re.search(r"\}\s*,?\s*\{|\]\s*$", text[error.pos : error.pos + 100_000]):
                raise InputError(
                    f"It is damaged at line {error.lineno}, column {error.colno}: {error.msg.lower()}."
                ) from error
            sheet.notices.append(f"Dropped 1 record cut short, at line {error.lineno}.")
            return
        if not (count := count + 1) % 2000:
            progress(at / len(text) / 2)
        yield value


def _lines(text: str, progress: Progress) -> Sheet:
    sheet, bad = Sheet(), []
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if not number % 2000:
            progress(number / len(lines) / 2)
        try:
            if line := line.strip(" \t\0\x1a,"):
                _add(sheet, _DECODER.decode(line), number)
        except json.JSONDecodeError:
            bad.append(number)
    sheet.notices += dropped_notice("that is cut short or is not JSON", bad)
    return sheet


def _add(sheet: Sheet, value: Any, place: int) -> None:
    """A list of like things within a record, such as the transforms of /tf, makes a row of each."""
    inner = (
        [key for key, one in value.items() if _is_records(one) and len(one[0]) > 1] if isinstance(value, dict) else []
    )
    if len(inner) != 1 or not any(re.search(r"name|id\b|label", key, re.I) for key in value[inner[0]][0]):
        sheet.add(flatten(value, "", {}), place)
        return
    shared = flatten({key: one for key, one in value.items() if key != inner[0]}, "", {})
    for one in value[inner[0]]:
        sheet.add(flatten(one, "", dict(shared)), place)


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(one, dict) for one in value)


def _filled(name: str, records: Any, preamble: list[str]) -> Sheet:
    sheet = Sheet(name, unit="record", preamble=preamble)
    for number, record in enumerate(records, 1):
        _add(sheet, record, number)
    return sheet


def _within(value: dict[str, Any], name: str, preamble: list[str]) -> Iterator[Sheet]:
    preamble = (
        preamble + [f"{key}: {one}".replace("\t", " ") for key, one in value.items() if isinstance(one, str)][:50]
    )
    nested = {key: one for key, one in value.items() if isinstance(one, dict)}
    columns = {key: one for key, one in value.items() if isinstance(one, list) and one and not _is_records(one)}
    longest = max(map(len, columns.values()), default=0)
    if columns := {key: one for key, one in columns.items() if len(one) == longest}:
        rows = zip(*columns.values(), strict=True)
        yield _filled(name, (dict(zip(columns, row, strict=True)) for row in rows), preamble)
    if len(nested) > 1 and all(
        re.search(r"\d", key) and one.keys() == next(iter(nested.values())).keys() for key, one in nested.items()
    ):
        yield _filled(name, ({"key": key, **one} for key, one in nested.items()), preamble)
        return
    for key, one in value.items():
        if _is_records(one):
            yield _filled(f"{name}/{key}".lstrip("/"), one, preamble)
        elif key in nested:
            yield from _within(one, f"{name}/{key}".lstrip("/"), preamble)


def sheets(text: str, progress: Progress) -> list[Sheet]:
    json_text.check_depth(text[: 1 << 20].encode(errors="replace"))
    try:
        return _sheets(text, progress)
    except RecursionError:
        raise InputError("It has too many levels of nesting.") from None


def _sheets(text: str, progress: Progress) -> list[Sheet]:
    sheet = Sheet(unit="record")
    if re.match(r"\s*\{[^\n]*\},?[ \t]*\n\s*\{", text):
        return [_lines(text, progress)]
    if text.lstrip()[0] == "[":
        values = _stream(text, text.index("[") + 1, sheet, progress)
    else:
        try:
            whole, end = _DECODER.raw_decode(text, text.index("{"))
        except json.JSONDecodeError:
            # Of an object that is cut off, the records in its first list may still be had.
            start = _LIST_OF_RECORDS.search(text)
            values = _stream(text, start.end() if start else 0, sheet, progress)
            sheet.notices.append("It is cut short or damaged, so only its first list of records was read.")
        else:
            if not text[end:].strip(" \t\n\0\x1a"):
                return [*_within(whole, "", [])] or [_filled("", [whole], [])]
            values = _stream(text, 0, sheet, progress)
    for number, value in enumerate(values, 1):
        _add(sheet, value, number)
    return [sheet]
