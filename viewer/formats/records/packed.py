"""Tables with several numbers in one cell, as OpenSim's .sto has a whole quaternion in each."""

import re
from itertools import pairwise

from viewer.formats.records.flattening import NUMBER, flatten
from viewer.formats.table import layout, numbers
from viewer.formats.table.rows import dropped_notice
from viewer.formats.table.sheet import Sheet
from viewer.progress import Progress

_SEVERAL = re.compile(rf"[\w.]{{0,20}}?[(\[<{{~ ]*+{NUMBER}(?:[,; )(\]\[]++{NUMBER}){{2,15}}[)\]>}} ]*")
_BRACKETED = re.compile(r"(?<![\"(\[])([(\[][^A-Za-df-z\"\t]*?[)\]]+)(?=,\s*[^\s(\[]|,?\s*$|,[(\[])")
_NUMBER = re.compile(NUMBER)


def _is_packed(cell: str) -> bool:
    return (
        bool(_SEVERAL.fullmatch(cell := cell.strip()))
        and not numbers.is_number(cell)
        and not (" " in cell and "," in cell and cell[0].isdigit() and ", " not in cell)
    )


def _cells(line: str, separator: str) -> list[str]:
    """Commas within brackets do not end a cell, even if nobody quoted it."""
    return layout.split(_BRACKETED.sub(r'"\1"', line) if separator == "," and '"' not in line else line, separator)


def _shape(lines: list[str]) -> tuple[str, int] | None:
    """The separator, and the line of the header."""
    first = [(number, line[:20_000]) for number, line in enumerate(lines[:300]) if line.strip()]
    for separator in ("\t", ";", "|", ","):
        rows = [(number, _cells(line, separator)) for number, line in first if separator in line][:40]
        for (number, names), (_, cells) in pairwise(rows):
            if (
                len(names) == len(cells)
                and not any(re.match(r"\s*[-+.(\[]?\d", name) for name in names)
                and any(map(_is_packed, cells))
            ):
                return separator, number
    return None


def matches(head: str) -> bool:
    return _shape(head.split("\n")) is not None


def sheets(text: str, progress: Progress) -> list[Sheet]:
    lines = text.split("\n")
    separator, top = _shape(lines) or ("\t", 0)
    sheet, others = Sheet(preamble=[line.replace("\t", " ") for line in lines[:top]]), []
    names, widths = (
        [name.strip() for name in _cells(layout.without_comment_mark(lines[top]), separator)],
        dict[str, int](),
    )
    if re.search(r"^DataType\s*=\s*Quaternion", "\n".join(lines[:top]), re.M):
        names = ["time (s)", *(f"{name} wxyz" for name in names[1:])]
    is_cut = bool(lines[-1].strip()) and len(lines) > top + 20 and len(lines[-1]) < 0.95 * len(lines[-2])
    for number, line in enumerate(lines[top + 1 : len(lines) - is_cut], top + 2):
        if not number % 2000:
            progress(number / len(lines) / 2)
        if len(cells := _cells(line, separator)) != len(names):
            others += [number] * bool(line.strip())
            continue
        record: dict[str, str] = {}
        for name, cell in zip(names, cells, strict=True):
            if name in widths or _is_packed(cell):
                values = _NUMBER.findall(cell)
                flatten(values if len(values) == widths.setdefault(name, len(values)) else [], name, record)
            else:
                record[name] = cell
        sheet.add(record, number)
    sheet.notices += dropped_notice("cut short, or with other cells than the header", others + [len(lines)] * is_cut)
    return [sheet]
