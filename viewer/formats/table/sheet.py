"""Records of any origin as named columns, ready for the one column finder."""

import re
from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field

from viewer import limits
from viewer.formats.table import numbers
from viewer.formats.table.layout import Layout
from viewer.rotation.conventions import Convention

_UNSAFE = re.compile(r'["#\n\r]|//|^%')
_SAMPLED = 120


@dataclass
class Sheet:
    name: str = ""
    source: tuple[str, Convention] | None = None
    """What it was recognised as, if that settles its axes."""
    unit: str = "line"
    """What its places count."""
    preamble: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    is_minor: bool = False
    columns: dict[str, int] = field(default_factory=dict)
    places: "array[int]" = field(default_factory=lambda: array("q"))
    _lines: list[str] = field(default_factory=list)

    def add(self, record: Mapping[str, str], place: int) -> None:
        if not record.keys() <= self.columns.keys():
            self.columns |= {name: n for n, name in enumerate({**self.columns, **record})}
            limits.COLUMNS.check(len(self.columns))
        limits.ROWS.check(len(self._lines))
        limits.CELLS.check(len(self._lines) * len(self.columns) / 4)
        line = "\t".join([record.get(name, "") for name in self.columns])
        if line.count("\t") >= len(self.columns):
            line = "\t".join(record.get(name, "").replace("\t", " ") for name in self.columns)
        self._lines.append(_UNSAFE.sub("_", line))
        self.places.append(place)

    @property
    def names(self) -> list[str]:
        return [_UNSAFE.sub("_", " ".join(name.split())) for name in self.columns]

    def lines(self, first: int, count: int) -> list[str]:
        """Each as wide as the widest."""
        tabs = len(self.columns) - 1
        return [line + "\t" * (tabs - line.count("\t")) + "\n" for line in self._lines[first : first + count]]

    def layout(self) -> Layout:
        """Columns that are only numbered make no header."""
        rows = [[numbers.tidy(cell) for cell in line[:-1].split("\t")] for line in self.lines(0, _SAMPLED)]
        above = [] if all(map(str.isdigit, self.columns)) else [*self.preamble, "\t".join(self.names)]
        decimal_comma = numbers.uses_decimal_comma([cell for row in rows[:40] for cell in row])
        return Layout("\t", decimal_comma, above, rows, len(self.columns), len(self.columns))
