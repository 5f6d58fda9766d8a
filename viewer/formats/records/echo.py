"""What `rostopic echo` and `ros2 topic echo` print: fields nested by indentation, and --- after each message."""

import re

from viewer.formats.records.flattening import flatten
from viewer.formats.table.sheet import Sheet
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS

_FIELD = re.compile(r"([ -]*)([A-Za-z_]\w*): ?(.*)")


def matches(head: str) -> bool:
    return bool(re.search(r"^(?=([ -]*))\1\w+: *\n\1 +\w+: ", head, re.M)) and bool(
        re.search(r"^(---|header:)", head, re.M)
    )


def sheets(text: str, progress: Progress) -> list[Sheet]:
    """A field that comes again within one message starts the next item of a list, such as the next transform."""
    sheet, record, start = Sheet(source=("a ROS message", TOOLS["ros"])), dict[str, str](), 1
    above: list[tuple[int, str]] = []
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if not number % 20_000:
            progress(number / len(lines) / 2)
        if line.startswith("---") and record:
            sheet.add(record, start)
            record = {}
        elif found := _FIELD.match(line):
            depth, value = len(found[1]), found[3].strip().strip("\"'")
            while above and above[-1][0] >= depth:
                above.pop()
            name = f"{above[-1][1]}.{found[2]}" if above else found[2]
            if not found[3].strip():
                above.append((depth, name[-300:]))
                continue
            if name in record:
                sheet.add(record, start)
                record = dict(list(record.items())[: list(record).index(name)])
            start = start if record else number
            flatten(value[1:-1].split(",") if value.startswith("[") else value, name, record)
    if record and sheet.places and (len(record) < len(sheet.columns) or lines[-1]):
        sheet.notices.append(f"Dropped 1 message cut short, at line {start}.")
    elif record:
        sheet.add(record, start)
    return [sheet]
