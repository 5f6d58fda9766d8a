"""JSON: arrays of records, JSON Lines, and objects that hold such arrays or whole columns."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from viewer.errors import InputError
from viewer.formats import json_text
from viewer.formats.records.flattening import flatten_record
from viewer.formats.records.line_progress import PARSING_SHARE, REPORT_INTERVAL, numbered_lines
from viewer.formats.table.dropped_rows import DropReason, dropped_row_notices
from viewer.formats.table.sheet import Sheet
from viewer.notices import Notice
from viewer.progress import Progress

# Numbers stay as text, so that timestamps keep their nanoseconds.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
_JSON_START = re.compile(r'\s*(\{\s*"|\[\s*[{\[]|\[\s*\]|\{\s*\})')
_JSON_LINES_START = re.compile(r"\s*\{[^\n]*\},?[ \t]*\n\s*\{")
_VALUE_START = re.compile(r"[^\s,]")
_RECORD_LIST_START = re.compile(r"\[\s*(?=\{)")
_NEXT_RECORD_OR_LIST_END = re.compile(r"\}\s*,?\s*\{|\]\s*$")
_LABEL_KEY = re.compile(r"name|id\b|label", re.I)
_DAMAGE_LOOK_AHEAD_CHARACTERS = 100_000
_DEPTH_CHECK_CHARACTERS = 1 << 20
_MAX_PREAMBLE_FIELDS = 50


def matches(head: str) -> bool:
    """Return whether a file starts like a JSON object, or like an array of objects or arrays."""
    return bool(_JSON_START.match(head))


def _decode_values(text: str, offset: int, notices: list[Notice], progress: Progress) -> Iterator[Any]:
    """Yield the JSON values from `offset` on, up to a closing bracket or the end of the text.

    If the text is cut off within a value, add a notice to `notices`. Raise `InputError` for damage in the first
    value, or with more records after it.
    """
    count = 0
    while value_start := _VALUE_START.search(text, offset):
        if value_start[0] == "]":
            return
        try:
            value, offset = _DECODER.raw_decode(text, value_start.start())
        except json.JSONDecodeError as error:
            text_after_error = text[error.pos : error.pos + _DAMAGE_LOOK_AHEAD_CHARACTERS]
            if count == 0 or _NEXT_RECORD_OR_LIST_END.search(text_after_error):
                raise InputError(
                    "damaged-json-records",
                    "The JSON is damaged at line {line}, column {column}: {detail}.",
                    line=error.lineno,
                    column=error.colno,
                    detail=error.msg.lower(),
                ) from error
            notices.append(
                Notice(
                    "dropped-cut-record", "Dropped the record at line {line}, which is cut short.", line=error.lineno
                )
            )
            return
        count += 1
        if count % REPORT_INTERVAL == 0:
            progress(PARSING_SHARE * offset / len(text))
        yield value


def _is_record_list(value: Any) -> bool:
    """Return whether a JSON value is a list of objects, and not empty."""
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _body_list_key(record: Any) -> str | None:
    """Return the key of a record's list of labelled bodies, such as the transforms of ROS's /tf, or None.

    It must be the record's only list of objects with several fields, and one field must be a name, an id or a label.
    """
    if not isinstance(record, dict):
        return None
    list_keys = [key for key, value in record.items() if _is_record_list(value) and len(value[0]) > 1]
    if len(list_keys) != 1:
        return None
    key: str = list_keys[0]
    first_item = record[key][0]
    return key if any(map(_LABEL_KEY.search, first_item)) else None


def _add_record(sheet: Sheet, record: Any, row_number: int) -> None:
    """Add a JSON value to a sheet as one row, or as a row for each body if it holds a list of labelled bodies."""
    list_key = _body_list_key(record)
    if list_key is None:
        sheet.add_row(flatten_record(record), row_number)
        return
    shared_fields = flatten_record({key: value for key, value in record.items() if key != list_key})
    for body in record[list_key]:
        sheet.add_row(shared_fields | flatten_record(body), row_number)


def _sheet_from_records(name: str, records: Iterable[Any], preamble: list[str]) -> Sheet:
    """Return a sheet of JSON values, whose rows are numbered by record and not by line.

    `preamble` is the "name: value" lines from around the records, which may state a sample rate.
    """
    sheet = Sheet(name, row_unit="record", preamble=preamble)
    for number, record in enumerate(records, 1):
        _add_record(sheet, record, number)
    return sheet


def _sheet_from_json_lines(text: str, progress: Progress) -> Sheet:
    """Return a sheet of the JSON value on each line. Lines that are not valid JSON are dropped with a notice."""
    sheet = Sheet()
    invalid_line_numbers = []
    for number, line in numbered_lines(text.split("\n"), progress):
        value_text = line.strip(" \t\0\x1a,")
        if not value_text:
            continue
        try:
            _add_record(sheet, _DECODER.decode(value_text), number)
        except json.JSONDecodeError:
            invalid_line_numbers.append(number)
    sheet.notices += dropped_row_notices(DropReason.NOT_JSON, invalid_line_numbers)
    return sheet


def _sheet_from_values_at(text: str, offset: int, progress: Progress) -> Sheet:
    """Return a sheet of the JSON values that follow one another from `offset` on."""
    notices: list[Notice] = []
    sheet = _sheet_from_records("", _decode_values(text, offset, notices, progress), preamble=[])
    sheet.notices += notices
    return sheet


def _column_lists(json_object: dict[str, Any]) -> dict[str, list[Any]]:
    """Return an object's members that are a table's columns: the longest of its lists, other than lists of objects."""
    lists = {}
    for key, value in json_object.items():
        if isinstance(value, list) and value and not _is_record_list(value):
            lists[key] = value
    max_length = max(map(len, lists.values()), default=0)
    return {key: values for key, values in lists.items() if len(values) == max_length}


def _are_keyed_records(objects: dict[str, dict[str, Any]]) -> bool:
    """Return whether several objects all have the same fields and a digit in their key, as frames keyed by time do."""
    if len(objects) < 2:
        return False
    first_fields = next(iter(objects.values())).keys()
    return all(re.search(r"\d", key) and value.keys() == first_fields for key, value in objects.items())


def _sheets_in_object(json_object: dict[str, Any], path: str, outer_preamble: list[str]) -> Iterator[Sheet]:
    """Yield a sheet for each table at any depth in a JSON object, named by its path such as "run/samples".

    A table is a set of column lists, a list of records, or records under numbered keys. The plain values in the
    objects around it become its preamble, since they may state a sample rate.
    """
    settings = [f"{key}: {value}".replace("\t", " ") for key, value in json_object.items() if isinstance(value, str)]
    preamble = outer_preamble + settings[:_MAX_PREAMBLE_FIELDS]
    if columns := _column_lists(json_object):
        rows = zip(*columns.values(), strict=True)
        yield _sheet_from_records(path, (dict(zip(columns, row, strict=True)) for row in rows), preamble)
    inner_objects = {key: value for key, value in json_object.items() if isinstance(value, dict)}
    if _are_keyed_records(inner_objects):
        yield _sheet_from_records(path, ({"key": key, **value} for key, value in inner_objects.items()), preamble)
        return
    for key, value in json_object.items():
        inner_path = f"{path}/{key}".lstrip("/")
        if _is_record_list(value):
            yield _sheet_from_records(inner_path, value, preamble)
        elif key in inner_objects:
            yield from _sheets_in_object(value, inner_path, preamble)


def _sheet_from_damaged_object(text: str, progress: Progress) -> Sheet:
    """Return a sheet of the records in the first list of an object that cannot be decoded as a whole."""
    list_start = _RECORD_LIST_START.search(text)
    sheet = _sheet_from_values_at(text, list_start.end() if list_start else 0, progress)
    notice = Notice(
        "read-first-json-list", "The file is cut short or damaged, so only its first list of records was read."
    )
    sheet.notices.insert(0, notice)
    return sheet


def _decode_sheets(text: str, progress: Progress) -> list[Sheet]:
    """Return the sheets of JSON Lines, of an array, of one object, or of objects that follow one another."""
    if _JSON_LINES_START.match(text):
        return [_sheet_from_json_lines(text, progress)]
    if text.lstrip().startswith("["):
        return [_sheet_from_values_at(text, text.index("[") + 1, progress)]
    try:
        first_object, end = _DECODER.raw_decode(text, text.index("{"))
    except json.JSONDecodeError:
        return [_sheet_from_damaged_object(text, progress)]
    has_more_values = bool(text[end:].strip(" \t\n\0\x1a"))
    if has_more_values:
        return [_sheet_from_values_at(text, 0, progress)]
    sheets = list(_sheets_in_object(first_object, path="", outer_preamble=[]))
    return sheets or [_sheet_from_records("", [first_object], preamble=[])]


def read_sheets(text: str, progress: Progress) -> list[Sheet]:
    """Collect the records in a JSON file into sheets. Raise `InputError` if it is damaged or nested too deeply."""
    json_text.check_depth(text[:_DEPTH_CHECK_CHARACTERS].encode(errors="replace"))
    try:
        return _decode_sheets(text, progress)
    except RecursionError:
        raise InputError("json-records-too-deep", "The JSON has too many levels of nesting.") from None
