"""Collecting records of any format into named columns, so that they can be read as a table."""

import re
from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field

from viewer import limits
from viewer.formats.table import numbers
from viewer.formats.table.layout import SAMPLE_ROWS, TableLayout, has_decimal_comma
from viewer.formats.table.sources import Source
from viewer.notices import Notice

_TABLE_SYNTAX = re.compile(r'["#\n\r]|//|^%')
"""Text that the table reader would take for a quotation, a comment or the end of a line."""
_CELL_LIMIT_FACTOR = 4
"""A sheet may have this many times the cells of a workbook, because it stores a whole row as one string."""


@dataclass
class Sheet:
    """A table that is built up one record at a time, with a column for each field name that has appeared."""

    name: str = ""
    source: Source | None = None
    """The program that wrote the records, if that is known and settles their axes."""
    row_unit: str = "line"
    """What `row_numbers` count: "line" or "record"."""
    preamble: list[str] = field(default_factory=list)
    """Lines of the file that are not records, and that may state a sample rate."""
    notices: list[Notice] = field(default_factory=list)
    is_secondary: bool = False
    """Whether the sheet's tracks are secondary ones, which are selected only if the user asks."""
    columns: dict[str, int] = field(default_factory=dict)
    """The column index of each field name, in column order."""
    row_numbers: "array[int]" = field(default_factory=lambda: array("q"))
    """The number of each row's line or record in the file."""
    _lines: list[str] = field(default_factory=list)

    def add_row(self, record: Mapping[str, str], row_number: int) -> None:
        """Append a record as a row, adding a column for each new field name. Absent fields are left empty."""
        if not record.keys() <= self.columns.keys():
            for name in record:
                self.columns.setdefault(name, len(self.columns))
            limits.COLUMNS.check(len(self.columns))
        limits.ROWS.check(len(self._lines))
        limits.CELLS.check(len(self._lines) * len(self.columns) / _CELL_LIMIT_FACTOR)
        line = "\t".join([record.get(name, "") for name in self.columns])
        has_tab_in_value = line.count("\t") >= len(self.columns)
        if has_tab_in_value:
            line = "\t".join(record.get(name, "").replace("\t", " ") for name in self.columns)
        self._lines.append(_TABLE_SYNTAX.sub("_", line))
        self.row_numbers.append(row_number)

    @property
    def column_names(self) -> list[str]:
        """The field names, made safe to write in a header line."""
        return [_TABLE_SYNTAX.sub("_", " ".join(name.split())) for name in self.columns]

    def lines(self, start: int, count: int) -> list[str]:
        """Return up to `count` rows from index `start` on, as tab-separated lines with a cell for every column."""
        tab_count = len(self.columns) - 1
        return [line + "\t" * (tab_count - line.count("\t")) + "\n" for line in self._lines[start : start + count]]

    def layout(self) -> TableLayout:
        """Return the sheet's layout as a table. If its columns are only numbered, the table has no header."""
        sample_rows = []
        for line in self.lines(0, SAMPLE_ROWS):
            sample_rows.append([numbers.clean_cell(cell) for cell in line.removesuffix("\n").split("\t")])
        has_header = not all(map(str.isdigit, self.columns))
        return TableLayout(
            separator="\t",
            decimal_comma=has_decimal_comma(sample_rows),
            preamble=[*self.preamble, "\t".join(self.column_names)] if has_header else [],
            sample_rows=sample_rows,
            width=len(self.columns),
            numeric_width=len(self.columns),
            row_unit=self.row_unit,
        )
