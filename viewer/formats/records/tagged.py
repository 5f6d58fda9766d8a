"""Kinds of record that take turns, each line starting with its kind, as in ArduPilot's text log."""

import re
from collections import Counter

from viewer.errors import InputError
from viewer.formats.table import groups, numbers
from viewer.formats.table.rows import dropped_notice
from viewer.formats.table.sheet import Sheet
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation.conventions import TOOLS

_TAG = re.compile(r"[#/% ]*(\$?[A-Za-z]\w{0,15})(?:[ \t]*[,;:\t][ \t]*| +)")
_ARDUPILOT_NAMES = {"Q1": "qw", "Q2": "qx", "Q3": "qy", "Q4": "qz", "Roll": "Roll (deg)"}


def _split(line: str) -> tuple[str, list[str]]:
    if not (found := _TAG.match(line)):
        return "", []
    rest = line[found.end() :].strip()
    return found[1], [cell.strip() for cell in re.split(r"[,;\t]" if re.search(r"[,;\t]", rest) else r" +", rest)]


def _definition(tag: str, cells: list[str]) -> tuple[str, list[str]] | None:
    if tag == "FMT" and len(cells) > 4:
        return cells[2], [_ARDUPILOT_NAMES.get(name, name) for name in cells[4:]]
    return (
        (tag, cells)
        if len(cells) > 1 and all(re.match(r"[A-Za-z_]", cell) and not numbers.is_missing(cell) for cell in cells)
        else None
    )


def matches(head: str) -> bool:
    """Either a FMT line, or a line of names under the same tag as later rows of as many values."""
    if re.search(r"^FMT, ?\d+, ?\d+,", head, re.M):
        return True
    widths, used = dict[str, int](), set[str]()
    for tag, cells in (_split(line[:4000]) for line in head.split("\n")[:300]):
        if _definition(tag, cells):
            widths[tag] = len(cells)
        elif widths.get(tag) == len(cells):
            used.add(tag)
    return len(used) > 1


def sheets(text: str, progress: Progress) -> list[Sheet]:
    names, found, others, short = dict[str, list[str]](), dict[str, Sheet](), Counter[str](), []
    lines, is_ardupilot = text.split("\n"), bool(re.search(r"^FMT,", text, re.M))
    for number, line in enumerate(lines, 1):
        if not number % 5000:
            progress(number / len(lines) / 2)
        tag = start[1] if (start := _TAG.match(line)) else ""
        if tag in names and tag not in found and tag != "FMT":
            others[tag] += 1
            continue
        tag, cells = _split(line)
        if (defined := _definition(tag, cells)) and (tag == "FMT" or not is_ardupilot):
            kind = defined[0]
            names[kind] = defined[1]
            if groups.find(names[kind]):
                source = ("ArduPilot's log", TOOLS["aerospace"]) if is_ardupilot else None
                found.setdefault(kind, Sheet(kind, source, is_minor=is_ardupilot and kind != "ATT"))
        elif tag in found and len(cells) == len(names[tag]) and (number < len(lines) or number < 20):
            found[tag].add(dict(zip(names[tag], cells, strict=True)), number)
        elif tag in found:
            short.append(number)
        elif line.strip():
            others[tag] += 1
    if not any(sheet.places for sheet in found.values()):
        raise InputError(
            f"None of its kinds of record ({', '.join(list(others)[:12])}) has columns that are named as a rotation."
        )
    kinds = ", ".join(tag or "untagged" for tag, _ in others.most_common(5))
    notices = [
        f"Passed over {counted(others.total(), 'line')} of kinds that hold no rotation, such as {kinds}."
    ] * bool(others)
    for sheet in found.values():
        sheet.notices = notices + dropped_notice("cut short, or with other values than its kind has", short)
    return list(found.values())
