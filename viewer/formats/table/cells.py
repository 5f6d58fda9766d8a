"""Reading the planned columns of all of a table's rows into arrays."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.formats.table import timestamps
from viewer.formats.table.dropped_rows import DropReason
from viewer.formats.table.layout import TableLayout
from viewer.formats.table.plan import Plan
from viewer.formats.table.row_parser import RowParser
from viewer.formats.table.splitting import split_cells


@dataclass
class Cells:
    """The values that were read from a table, with one entry in each array for each row of data."""

    columns: list[int]
    """The table's column for each column of `values`."""
    values: Floats
    """(rows, columns), with NaN where a value is missing."""
    time_parts: Floats
    """(rows, 3): the billions, the units and the fraction of each row's time, in the time column's own unit."""
    row_numbers: Ints
    """The number of each row's line or record in the file."""
    body_names: NDArray[np.object_]
    """The body that each row belongs to. The array is empty if the table has no body column."""
    dropped_rows: dict[DropReason, list[int]] = field(default_factory=dict)
    """The numbers of the rows that were left out, by reason."""

    def values_in(self, columns: tuple[int, ...]) -> Floats:
        """Return the values of some of the table's columns, in the order given. If that is all, nothing is copied."""
        if list(columns) == self.columns:
            return self.values
        return self.values[:, [self.columns.index(column) for column in columns]]

    def split_by_body(self) -> dict[str, "Cells"]:
        """Return each body's rows under its name, in the order in which the bodies first appear."""
        rows_by_body: dict[str, list[int]] = {}
        for row, name in enumerate(self.body_names.tolist()):
            rows_by_body.setdefault(name, []).append(row)
        limits.COLUMNS.check(len(rows_by_body))
        no_names = self.body_names[:0]
        return {
            name: Cells(self.columns, self.values[rows], self.time_parts[rows], self.row_numbers[rows], no_names)
            for name, rows in rows_by_body.items()
        }


def _body_name(line: str, separator: str, body_column: int) -> str:
    """Return the name in a line's body column, or "unnamed". It is interned, so that a long log stores it once."""
    cells = split_cells(line, separator)
    name = cells[body_column].strip() if body_column < len(cells) else ""
    return sys.intern(name or "unnamed")


def _with_unfinished_line_apart(blocks: Iterable[list[str]]) -> Iterator[list[str]]:
    """Yield blocks of lines, with a last line that has no line end in a block of its own.

    The file may have been cut off there, so that line needs the slow parser, and the rest of its block does not.
    """
    for block in blocks:
        if block[-1].endswith("\n"):
            yield block
        else:
            yield block[:-1]
            yield block[-1:]


def read_cells(
    blocks: Iterable[list[str]], layout: TableLayout, plan: Plan, rate: float | None, line_numbers: Ints | None = None
) -> Cells:
    """Parse the planned columns in `blocks`, which hold a table's lines from its first row of data on.

    `rate` is the frame rate for timecodes. `line_numbers` gives each line's number in the file, if the lines do not
    simply follow the preamble.
    """
    parser = RowParser(layout, plan)
    parsed_blocks = []
    line_count = 0
    row_count = 0
    for lines in _with_unfinished_line_apart(blocks):
        line_indices = np.arange(line_count, line_count + len(lines))
        numbers = line_indices + (len(layout.preamble) + 1) if line_numbers is None else line_numbers[line_indices]
        parsed = parser.parse(lines, numbers)
        names = []
        if plan.body_column is not None:
            data_lines = [lines[index] for index in parsed.line_indices.tolist()]
            names = [_body_name(line, layout.separator, plan.body_column) for line in data_lines]
        parsed_blocks.append((parsed.values, parsed.times, numbers[parsed.line_indices], np.array(names, dtype=object)))
        line_count += len(lines)
        row_count += len(parsed.line_indices)
        limits.ROWS.check(row_count)
    values, times, row_numbers, body_names = (np.concatenate(arrays) for arrays in zip(*parsed_blocks, strict=True))
    if not row_count:
        times = np.empty((0, 3))
    elif plan.time.has_dates:
        times = np.column_stack(timestamps.split_date_times(times, row_numbers, layout.row_unit, rate))
    if plan.time.nanoseconds_column is not None:
        times[:, 2] += values[:, -1] / 1e9
    columns = plan.rotation_columns
    return Cells(columns, values[:, : len(columns)], times, row_numbers, body_names, parser.dropped_rows)
