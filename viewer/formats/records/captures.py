"""Serial captures and printed dictionaries: `name: value` or `name=value`, with or without a leading stamp."""

import ast
import re
from collections import Counter

from viewer import limits
from viewer.formats.records.flattening import NUMBER, flatten
from viewer.formats.table.rows import dropped_notice
from viewer.formats.table.sheet import Sheet
from viewer.progress import Progress

_STAMP = re.compile(
    r"\W{0,3}?((?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+)?Z?|\d+(?:\.\d+)?)(?: ?(s|ms|us)\b)?(?![\w.])"
)
_FIELD = re.compile(
    rf"""(?<![\w.])([A-Za-z][\w./]{{0,60}}(?: ?[(\[][^)\]:=]{{1,12}}[)\]])?)["']?[ \t]*[:=][ \t]*"""
    rf"""(?:[(\["']?[ \t]*({NUMBER}(?:(?:[ \t]*[,;][ \t]*|[ \t]+){NUMBER}(?![\w.]|[ \t]*[:=]))*)"""
    r"""(?: ?(°|deg\b|rad\b|ms\b|us\b))?"""
    r"""|["']?([A-Za-z][\w-]*+)(?![ \t]*[:=(]))"""
)
_NUMBER = re.compile(NUMBER)
_LONGEST = 20_000


def _printed(text: str) -> dict[str, str] | None:
    """A Python dictionary, whose nesting a pattern could not follow."""
    try:
        value = ast.literal_eval(text) if text.count("{") < 50 and text.count("[") + text.count("(") < 150 else None
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    return flatten(value, "", {}) if isinstance(value, dict) else None


def _parsed(line: str) -> tuple[dict[str, str], dict[str, str]]:
    """The line's stamp, if it has one, and its fields. A word before the fields goes into their names."""
    found = _STAMP.match(line := line[:_LONGEST].strip())
    stamp, rest = ({f"time {found[2] or ''}".strip(): found[1]}, line[found.end() :]) if found else ({}, line)
    if rest.count("{") > 1 and (record := _printed(rest[rest.index("{") : rest.rfind("}") + 1])):
        return stamp, record
    record, tag, end = {}, "", 0
    for field in _FIELD.finditer(rest):
        between, end = rest[end : field.start()], field.end()
        if re.search(r"(?<![\w.])\d", between):
            return {}, {}
        tag = " ".join(re.findall(r"[A-Za-z]\w*", between)[-2:]) or tag
        name = f"{tag} {field[1]} {field[3] or ''}".strip()
        values = _NUMBER.findall(field[2]) if field[2] else [field[4]]
        flatten(values if len(values) > 1 else values[0], name, record)
    return stamp, record


def matches(head: str) -> bool:
    lines = [
        line for line in head.split("\n")[:-1][-40:] or [head] if re.search(r"\d", line) and not line.startswith("#")
    ]
    records = (
        [record for line in lines if (record := _parsed(line)[1])]
        if any(":" in line or "=" in line for line in lines)
        else []
    )
    names = Counter(name for record in records for name in record)
    return 2 * len(records) > len(lines) and sum(count > (len(lines) > 1) for count in names.values()) >= 3


def sheets(text: str, progress: Progress) -> list[Sheet]:
    """Lines add up to one record until a name comes again. A stamped line of three or more fields stands alone."""
    whole, stamped, record, start, others = Sheet(), dict[str, Sheet](), dict[str, str](), 1, []
    lines = text.split("\n")
    is_cut = bool(lines[-1].strip()) and len(lines) > 20 and lines[-1].rstrip()[-1] not in ")]}"
    for number, line in enumerate(lines[: len(lines) - is_cut], 1):
        if not number % 2000:
            progress(number / len(lines) / 2)
        stamp, fields = _parsed(line)
        if not fields:
            others += [number] * bool(re.search(r"\d", line))
        elif stamp and len(fields) >= 3:
            stamped.setdefault(max(fields), Sheet()).add(stamp | fields, number)
            limits.COLUMNS.check(len(stamped))
        else:
            if not record.keys().isdisjoint(fields):
                whole.add(record, start)
                record = {}
            start = start if record else number
            record = stamp | record | fields
    if record:
        whole.add(record, start)
    notices = dropped_notice("with no named values", others) + dropped_notice(
        "that has no line end, and may be cut short", [len(lines)] * is_cut
    )
    for sheet in (whole, *stamped.values()):
        sheet.notices = notices
    return [whole, *stamped.values()]
