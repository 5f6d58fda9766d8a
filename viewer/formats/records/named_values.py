"""Lines of `name: value` or `name=value`, as in serial captures and printed dictionaries, with or without a time."""

import ast
import re
from collections import Counter

from viewer import limits
from viewer.formats.records.flattening import NUMBER_PATTERN, FlatRecord, flatten_into, flatten_record
from viewer.formats.records.line_progress import numbered_lines
from viewer.formats.table.dropped_rows import DropReason, dropped_row_notices
from viewer.formats.table.sheet import Sheet
from viewer.progress import Progress

_LEADING_TIME = re.compile(
    r"\W{0,3}?(?P<time>(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+)?Z?|\d+(?:\.\d+)?)"
    r"(?: ?(?P<unit>s|ms|us)\b)?(?![\w.])"
)
_FIELD = re.compile(
    r"""(?<![\w.])(?P<name>[A-Za-z][\w./]{0,60}(?: ?[(\[][^)\]:=]{1,12}[)\]])?)["']?[ \t]*[:=][ \t]*"""
    r"""(?:[(\["']?[ \t]*"""
    rf"""(?P<numbers>{NUMBER_PATTERN}(?:(?:[ \t]*[,;][ \t]*|[ \t]+){NUMBER_PATTERN}(?![\w.]|[ \t]*[:=]))*)"""
    r"""(?: ?(?P<unit>°|deg\b|rad\b|ms\b|us\b))?"""
    r"""|["']?(?P<word>[A-Za-z][\w-]*+)(?![ \t]*[:=(]))"""
)
"""A name and a colon or equals sign, then either a list of numbers with an optional unit, or one word."""
_NUMBER = re.compile(NUMBER_PATTERN)
_NUMBER_START = re.compile(r"(?<![\w.])\d")
_WORD = re.compile(r"[A-Za-z]\w*")
_DIGIT = re.compile(r"\d")
_MAX_LINE_CHARACTERS = 20_000
_MAX_BRACES = 49
_MAX_BRACKETS = 149
"""Python's parser is not given text that could be nested deeper than this."""
_MAX_PREFIX_WORDS = 2
_SAMPLE_LINES = 40
_MIN_ROTATION_FIELDS = 3
_MAX_TYPED_LINES = 20
"""A file this short may have been typed by hand, so a missing line end does not mean that it was cut off."""


def _parse_python_dict(text: str) -> FlatRecord | None:
    """Return the flattened fields of a printed Python dictionary, or None if the text is not one."""
    if text.count("{") > _MAX_BRACES or text.count("[") + text.count("(") > _MAX_BRACKETS:
        return None
    try:
        value = ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    return flatten_record(value) if isinstance(value, dict) else None


def _parse_fields(text: str) -> FlatRecord:
    """Return the named values in a line, or no fields at all if a number with no name comes before one of them.

    Words before a run of fields become part of their names, so "Gyro x: 1 y: 2" gives "Gyro x" and "Gyro y".
    """
    # A pattern cannot follow the nesting of a dictionary within a dictionary.
    if text.count("{") > 1:
        nested_fields = _parse_python_dict(text[text.index("{") : text.rfind("}") + 1])
        if nested_fields:
            return nested_fields
    fields: FlatRecord = {}
    prefix = ""
    previous_end = 0
    for match in _FIELD.finditer(text):
        gap = text[previous_end : match.start()]
        previous_end = match.end()
        if _NUMBER_START.search(gap):
            return {}
        prefix = " ".join(_WORD.findall(gap)[-_MAX_PREFIX_WORDS:]) or prefix
        name = f"{prefix} {match['name']} {match['unit'] or ''}".strip()
        values = _NUMBER.findall(match["numbers"]) if match["numbers"] else [match["word"]]
        flatten_into(fields, name, values if len(values) > 1 else values[0])
    return fields


def _parse_line(line: str) -> tuple[FlatRecord, FlatRecord]:
    """Return the time that starts a line, as a record of one field or none, and the line's named values."""
    line = line[:_MAX_LINE_CHARACTERS].strip()
    match = _LEADING_TIME.match(line)
    if not match:
        return {}, _parse_fields(line)
    time_name = f"time {match['unit']}" if match["unit"] else "time"
    return {time_name: match["time"]}, _parse_fields(line[match.end() :])


def matches(head: str) -> bool:
    """Return whether most lines at the start of a file hold named values, with three or more names that recur."""
    complete_lines = head.split("\n")[:-1]
    sample = complete_lines[-_SAMPLE_LINES:] or [head]
    lines = [line for line in sample if _DIGIT.search(line) and not line.startswith("#")]
    if not any(":" in line or "=" in line for line in lines):
        return False
    records = [fields for _, fields in map(_parse_line, lines) if fields]
    name_counts = Counter(name for record in records for name in record)
    min_occurrences = 2 if len(lines) > 1 else 1
    recurring_names = [name for name, count in name_counts.items() if count >= min_occurrences]
    return len(records) > len(lines) / 2 and len(recurring_names) >= _MIN_ROTATION_FIELDS


def _is_last_line_cut(lines: list[str]) -> bool:
    """Return whether a long file ends with neither a line end nor a closing bracket."""
    last_line = lines[-1].strip()
    return bool(last_line) and len(lines) > _MAX_TYPED_LINES and not last_line.endswith((")", "]", "}"))


def read_sheets(text: str, progress: Progress) -> list[Sheet]:
    """Collect lines of named values into sheets.

    A line with a time and three or more fields is a whole record, and each kind of such line has its own sheet.
    Other lines go into the first sheet, where they add up to one record until a name comes again.
    """
    lines = text.split("\n")
    cut_line_numbers = []
    if _is_last_line_cut(lines):
        cut_line_numbers.append(len(lines))
        lines.pop()
    merged_sheet = Sheet()
    timed_sheets: dict[str, Sheet] = {}
    record: FlatRecord = {}
    record_start = 1
    unnamed_line_numbers = []
    for number, line in numbered_lines(lines, progress):
        time_field, fields = _parse_line(line)
        if not fields:
            if _DIGIT.search(line):
                unnamed_line_numbers.append(number)
        elif time_field and len(fields) >= _MIN_ROTATION_FIELDS:
            # The alphabetically last name identifies the kind of line, even if some other field is missing.
            timed_sheets.setdefault(max(fields), Sheet()).add_row(time_field | fields, number)
            limits.COLUMNS.check(len(timed_sheets))
        else:
            if not record.keys().isdisjoint(fields):
                merged_sheet.add_row(record, record_start)
                record = {}
            if not record:
                record_start = number
            record = time_field | record | fields
    if record:
        merged_sheet.add_row(record, record_start)
    sheets = [merged_sheet, *timed_sheets.values()]
    notices = dropped_row_notices(DropReason.NO_NAMED_VALUES, unnamed_line_numbers)
    notices += dropped_row_notices(DropReason.NO_LINE_END, cut_line_numbers)
    for sheet in sheets:
        sheet.notices = notices
    return sheets
