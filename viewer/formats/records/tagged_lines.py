"""Logs that mix several types of record, with a tag at the start of each line to say which, as ArduPilot's do."""

import re
from collections import Counter
from typing import NamedTuple

from viewer.errors import InputError
from viewer.formats.records.line_progress import numbered_lines
from viewer.formats.table import numbers
from viewer.formats.table.dropped_rows import DropReason, dropped_row_notices
from viewer.formats.table.rotation_columns import names_a_rotation
from viewer.formats.table.sheet import Sheet
from viewer.formats.table.sources import Source
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS

_TAG = re.compile(r"[#/% ]*(\$?[A-Za-z]\w{0,15})(?:[ \t]*[,;:\t][ \t]*| +)")
_SEPARATOR = re.compile(r"[,;\t]")
_NAME_START = re.compile(r"[A-Za-z_]")
_ARDUPILOT_FORMAT_TAG = "FMT"
_ARDUPILOT_ATTITUDE_TAG = "ATT"
_ARDUPILOT_COLUMN_NAMES = {"Q1": "qw", "Q2": "qx", "Q3": "qy", "Q4": "qz", "Roll": "Roll (deg)"}
"""Names that state what ArduPilot leaves unsaid: that w is first, and that the angles are in degrees."""
_SAMPLE_LINES = 300
_SAMPLE_LINE_CHARACTERS = 4000
_MIN_RECORDED_LINES = 20
"""A shorter file may have been typed by hand, so a missing line end does not mean that it was cut off."""
_MAX_TAGS_IN_ERROR = 12
_MAX_TAGS_IN_NOTICE = 5


class _Definition(NamedTuple):
    """The column names that a line defines for the records with one tag."""

    tag: str
    names: list[str]


def _line_tag(line: str) -> str:
    """Return the tag that starts a line, or "" if there is none."""
    match = _TAG.match(line)
    return match[1] if match else ""


def _cells_after_tag(line: str) -> list[str]:
    """Split the rest of a tagged line at commas, semicolons and tabs, or else at spaces. Untagged lines give []."""
    match = _TAG.match(line)
    if not match:
        return []
    rest = line[match.end() :].strip()
    cells = _SEPARATOR.split(rest) if _SEPARATOR.search(rest) else re.split(r" +", rest)
    return [cell.strip() for cell in cells]


def _parse_definition(tag: str, cells: list[str]) -> _Definition | None:
    """Return the definition in an ArduPilot FMT line or in a tagged line of names, or None for any other line."""
    if tag == _ARDUPILOT_FORMAT_TAG and len(cells) > 4:
        _type_number, _length, defined_tag, _field_types, *names = cells
        return _Definition(defined_tag, [_ARDUPILOT_COLUMN_NAMES.get(name, name) for name in names])
    if len(cells) > 1 and all(_NAME_START.match(cell) and not numbers.is_missing(cell) for cell in cells):
        return _Definition(tag, cells)
    return None


def matches(head: str) -> bool:
    """Return whether the start of a file has an FMT line, or two tags that each have names and then matching rows."""
    if re.search(r"^FMT, ?\d+, ?\d+,", head, re.M):
        return True
    widths_by_tag = {}
    tags_with_rows = set()
    for whole_line in head.split("\n")[:_SAMPLE_LINES]:
        line = whole_line[:_SAMPLE_LINE_CHARACTERS]
        tag = _line_tag(line)
        cells = _cells_after_tag(line)
        if _parse_definition(tag, cells):
            widths_by_tag[tag] = len(cells)
        elif widths_by_tag.get(tag) == len(cells):
            tags_with_rows.add(tag)
    return len(tags_with_rows) > 1


def _new_sheet(tag: str, is_ardupilot: bool) -> Sheet:
    """Return an empty sheet for the records with one tag. In ArduPilot's log, all but ATT are secondary."""
    if not is_ardupilot:
        return Sheet(tag)
    return Sheet(tag, Source("ArduPilot's log", TOOLS["aerospace"]), is_secondary=tag != _ARDUPILOT_ATTITUDE_TAG)


def _skipped_tag_notices(line_counts: Counter[str]) -> list[Notice]:
    """Return a notice of the lines skipped under each tag, naming the commonest tags, or none if none was skipped."""
    if not line_counts:
        return []
    notice = Notice(
        "skipped-record-types",
        "Skipped {count:counted line} whose record types hold no rotation, such as {tags:listed}.",
        count=line_counts.total(),
        tags=tuple(tag or "untagged" for tag, _ in line_counts.most_common(_MAX_TAGS_IN_NOTICE)),
    )
    return [notice]


def read_sheets(text: str, progress: Progress) -> list[Sheet]:
    """Collect a sheet for each tag whose column names describe a rotation. Raise `InputError` if none has rows."""
    is_ardupilot = bool(re.search(r"^FMT,", text, re.M))
    names_by_tag: dict[str, list[str]] = {}
    sheets: dict[str, Sheet] = {}
    skipped_counts = Counter[str]()
    dropped_line_numbers = []
    lines = text.split("\n")
    for number, line in numbered_lines(lines, progress):
        tag = _line_tag(line)
        is_format_line = tag == _ARDUPILOT_FORMAT_TAG
        # Most lines of a log are of types with no rotation, and are not worth splitting.
        if tag in names_by_tag and tag not in sheets and not is_format_line:
            skipped_counts[tag] += 1
            continue
        cells = _cells_after_tag(line)
        definition = _parse_definition(tag, cells) if is_format_line or not is_ardupilot else None
        if definition:
            names_by_tag[definition.tag] = definition.names
            if definition.tag not in sheets and names_a_rotation(definition.names):
                sheets[definition.tag] = _new_sheet(definition.tag, is_ardupilot)
        elif tag in sheets:
            may_be_cut = number == len(lines) and number >= _MIN_RECORDED_LINES
            if len(cells) == len(names_by_tag[tag]) and not may_be_cut:
                sheets[tag].add_row(dict(zip(names_by_tag[tag], cells, strict=True)), number)
            else:
                dropped_line_numbers.append(number)
        elif line.strip():
            skipped_counts[tag] += 1
    if not any(sheet.row_numbers for sheet in sheets.values()):
        raise InputError(
            "no-rotation-record-type",
            "None of the file's record types ({tags:listed}) has the column names of a rotation, such as qw or yaw.",
            tags=tuple(skipped_counts)[:_MAX_TAGS_IN_ERROR],
        )
    notices = _skipped_tag_notices(skipped_counts)
    notices += dropped_row_notices(DropReason.WRONG_CELL_COUNT, dropped_line_numbers)
    for sheet in sheets.values():
        sheet.notices = notices
    return list(sheets.values())
