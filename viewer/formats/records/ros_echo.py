"""The output of `rostopic echo` and `ros2 topic echo`: fields nested by indentation, with --- after each message."""

import re
from itertools import takewhile

from viewer.formats.records.flattening import FlatRecord, flatten_into
from viewer.formats.records.line_progress import numbered_lines
from viewer.formats.table.sheet import Sheet
from viewer.formats.table.sources import Source
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS

_FIELD = re.compile(r"(?P<indent>[ -]*)(?P<name>[A-Za-z_]\w*): ?(?P<value>.*)")
_NESTED_FIELD = re.compile(r"^(?=([ -]*))\1\w+: *\n\1 +\w+: ", re.M)
_MESSAGE_BOUNDARY = re.compile(r"^(---|header:)", re.M)
_MAX_PATH_CHARACTERS = 300


def matches(head: str) -> bool:
    """Return whether the start of a file has fields nested by indentation, and a `---` or `header:` line."""
    return bool(_NESTED_FIELD.search(head) and _MESSAGE_BOUNDARY.search(head))


def _fields_before(record: FlatRecord, name: str) -> FlatRecord:
    """Return the fields of a record that come before the one called `name`."""
    return {key: record[key] for key in takewhile(lambda key: key != name, record)}


def read_sheets(text: str, progress: Progress) -> list[Sheet]:
    """Collect the messages into one sheet, with columns named by their path, such as header.stamp.secs.

    A field that comes again within a message starts the next item of a list, such as the next transform. Each item
    is a row, which also has the fields that came before the list.
    """
    sheet = Sheet(source=Source("a ROS message", TOOLS["ros"]))
    record: FlatRecord = {}
    record_start = 1
    # The indent and the path of each field that encloses the current line, outermost first.
    parents: list[tuple[int, str]] = []
    lines = text.split("\n")
    for number, line in numbered_lines(lines, progress):
        if line.startswith("---") and record:
            sheet.add_row(record, record_start)
            record = {}
        elif match := _FIELD.match(line):
            indent = len(match["indent"])
            while parents and parents[-1][0] >= indent:
                parents.pop()
            path = f"{parents[-1][1]}.{match['name']}" if parents else match["name"]
            value = match["value"].strip()
            if not value:
                parents.append((indent, path[-_MAX_PATH_CHARACTERS:]))
                continue
            if path in record:
                sheet.add_row(record, record_start)
                record = _fields_before(record, path)
            if not record:
                record_start = number
            value = value.strip("\"'")
            flatten_into(record, path, value[1:-1].split(",") if value.startswith("[") else value)
    if record:
        is_cut_short = len(record) < len(sheet.columns) or not text.endswith("\n")
        if is_cut_short and sheet.row_numbers:
            sheet.notices.append(
                Notice(
                    "dropped-cut-message", "Dropped the message at line {line}, which is cut short.", line=record_start
                )
            )
        else:
            sheet.add_row(record, record_start)
    return [sheet]
