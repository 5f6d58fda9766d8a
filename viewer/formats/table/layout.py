"""Detecting a text table's layout from its first lines: the separator, the decimal mark and where the data starts."""

import enum
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from viewer import limits
from viewer.errors import InputError
from viewer.formats.table import numbers, timestamps
from viewer.formats.table.splitting import SPACES, is_comment, split_cells, without_comment_mark

SAMPLE_ROWS = 120
"""How many rows of data are examined to decide how to read a table."""
_SINGLE_CHARACTER_SEPARATORS = ("\t", ";", ",", "|")
_SEPARATOR_SAMPLE_LINES = 40
_SEPARATOR_SAMPLE_CHARACTERS = 4000
_DECIMAL_MARK_SAMPLE_ROWS = 40
_MIN_ROTATION_COLUMNS = 3
_HEADER_LOOK_BACK_LINES = 12
_HEADER_LOOK_AHEAD_ROWS = 6
_DECIMAL_FRACTION = re.compile(r"\d[.,]\d")

HeaderTest = Callable[[list[str]], bool]
"""A function that says whether a row's cells are the column names of a rotation."""


@dataclass(frozen=True)
class TableLayout:
    """How a table is written, with a sample of its first rows."""

    separator: str
    decimal_comma: bool
    preamble: list[str]
    """All lines before the data: titles, settings and headers."""
    sample_rows: list[list[str]]
    """The first rows of data, as cleaned cells."""
    width: int
    """How many cells most rows split into."""
    numeric_width: int
    """How many cells a row needs to reach the last column of numbers."""
    data_like_preamble_lines: tuple[int, ...] = ()
    """The numbers, counted from 1, of the lines in the preamble that look like rows of data."""
    row_unit: str = "line"
    """What the row numbers in messages count: "line" or "record"."""

    def column_sample(self, column: int) -> list[str]:
        """Return a column's cells in the sample rows, leaving out missing values."""
        return [row[column] for row in self.sample_rows if column < len(row) and not numbers.is_missing(row[column])]


class _CellType(enum.Enum):
    """What a cell holds. A date or a time of day counts as a number."""

    NUMBER = enum.auto()
    MISSING = enum.auto()
    TEXT = enum.auto()


def _cell_type(text: str) -> _CellType:
    """Classify a cleaned cell as a number, a missing value or text."""
    if numbers.is_number(text) or timestamps.is_date_time(text):
        return _CellType.NUMBER
    return _CellType.MISSING if numbers.is_missing(text) else _CellType.TEXT


def has_decimal_comma(rows: list[list[str]]) -> bool:
    """Return whether the numbers in the first of these rows of cleaned cells are written with a decimal comma."""
    return numbers.uses_decimal_comma([cell for row in rows[:_DECIMAL_MARK_SAMPLE_ROWS] for cell in row])


def _count_numbers(lines: list[str], separator: str) -> int:
    """Count the numbers that a separator splits the lines into, ignoring lines with too few for a rotation."""
    total = 0
    for line in lines:
        types = [_cell_type(numbers.clean_cell(cell)) for cell in split_cells(line, separator)]
        count = types.count(_CellType.NUMBER)
        if count >= _MIN_ROTATION_COLUMNS:
            total += count
    return total


def _detect_separator(lines: list[str]) -> str:
    """Return the separator that splits the lines into the most numbers.

    Spaces also split titles and "1 000", so they are chosen only if two thirds of their count is still the most.
    """
    content_lines = [line for line in lines if line.strip() and not is_comment(line)]
    sample = [line[:_SEPARATOR_SAMPLE_CHARACTERS] for line in content_lines[-_SEPARATOR_SAMPLE_LINES:]]
    counts = {separator: _count_numbers(sample, separator) for separator in _SINGLE_CHARACTER_SEPARATORS}
    best_character = max(counts, key=counts.__getitem__)
    spaces_win_clearly = _count_numbers(sample, SPACES) * 2 // 3 > counts[best_character]
    return SPACES if spaces_win_clearly else best_character


@dataclass(frozen=True)
class _Row:
    """A line that is neither blank nor a comment, as cleaned cells with their types."""

    line_index: int
    cells: list[str]
    types: list[_CellType]

    @property
    def is_numeric(self) -> bool:
        """Whether the row has enough numbers to hold a rotation."""
        return self.types.count(_CellType.NUMBER) >= _MIN_ROTATION_COLUMNS

    @property
    def is_mostly_numbers(self) -> bool:
        """Whether the row has at least a rotation's worth more numbers than cells of text."""
        return self.types.count(_CellType.NUMBER) - self.types.count(_CellType.TEXT) >= _MIN_ROTATION_COLUMNS


def _split_first_rows(lines: list[str], separator: str) -> list[_Row]:
    """Split lines into rows until `SAMPLE_ROWS` of them are numeric. Blank lines and comments are skipped."""
    rows = []
    numeric_count = 0
    for line_index, line in enumerate(lines):
        if not line.strip() or is_comment(line):
            continue
        raw_cells = split_cells(line, separator)
        limits.COLUMNS.check(len(raw_cells))
        cells = [numbers.clean_cell(cell) for cell in raw_cells]
        row = _Row(line_index, cells, [_cell_type(cell) for cell in cells])
        rows.append(row)
        if row.is_numeric:
            numeric_count += 1
        if numeric_count == SAMPLE_ROWS:
            break
    return rows


def _usual_width(rows: list[_Row]) -> int:
    """Return the most common number of cells in a row, or the largest of those that are equally common."""
    row_counts = Counter(len(row.cells) for row in rows)
    return max(row_counts, key=lambda width: (row_counts[width], width))


def _numeric_columns(rows: list[_Row], width: int) -> list[int]:
    """Return those of the first `width` columns that hold numbers, and hold them at least as often as text."""
    counts = Counter((column, cell_type) for row in rows for column, cell_type in enumerate(row.types))
    return [
        column for column in range(width) if counts[column, _CellType.NUMBER] >= max(counts[column, _CellType.TEXT], 1)
    ]


@dataclass(frozen=True)
class _DataStartFinder:
    """Finds the first line of data.

    That is not always the first numeric row: stacked headers and preambles can hold rows of numbers too. Nor is it
    always below the last row of text, because remarks can follow true rows.
    """

    lines: list[str]
    separator: str
    rows: list[_Row]
    width: int
    numeric_columns: list[int]
    names_a_rotation: HeaderTest

    def first_data_line(self) -> int:
        """Return the index of the line at which the data starts."""
        numeric_lines = [row.line_index for row in self.rows if row.is_numeric]
        for index, row in enumerate(self.rows):
            if not row.is_numeric or self._is_heading(row):
                continue
            if self._is_data(row, self._headings_below(index, numeric_lines[-1])):
                return self._first_row_of_run(index).line_index
        return numeric_lines[0]

    def _count_in_numeric_columns(self, row: _Row, cell_type: _CellType) -> int:
        """Count a row's cells of one type, among the columns that usually hold numbers."""
        return sum(1 for column in self.numeric_columns if column < len(row.types) and row.types[column] is cell_type)

    def _is_heading(self, row: _Row) -> bool:
        """Return whether a row has text where numbers belong, and either is mostly text or has an unusual width."""
        text_count = self._count_in_numeric_columns(row, _CellType.TEXT)
        number_count = self._count_in_numeric_columns(row, _CellType.NUMBER)
        return text_count > 0 and (text_count >= number_count or len(row.cells) != self.width)

    def _headings_below(self, index: int, last_numeric_line: int) -> list[_Row]:
        """Return the rows shortly after `rows[index]` that could be the header: new rows of names, with data below."""
        earlier_cells = [row.cells for row in self.rows[:index]]
        headings = []
        for row in self.rows[index + 1 : index + 1 + _HEADER_LOOK_AHEAD_ROWS]:
            if row.cells in earlier_cells or row.line_index >= last_numeric_line:
                continue
            if self._is_heading(row) and self._count_in_numeric_columns(row, _CellType.TEXT) >= _MIN_ROTATION_COLUMNS:
                headings.append(row)
        return headings

    def _is_data(self, row: _Row, headings_below: list[_Row]) -> bool:
        """Return whether a numeric row is data, and not a part of the preamble above one of `headings_below`."""
        if not headings_below:
            return True
        looks_like_data = len(row.cells) == self.width and any(map(_DECIMAL_FRACTION.search, row.cells))
        if not looks_like_data:
            return False
        lines_above = self.lines[: row.line_index][-_HEADER_LOOK_BACK_LINES:]
        has_header_above = any(
            self.names_a_rotation(split_cells(without_comment_mark(line), self.separator)) for line in lines_above
        )
        return has_header_above or not any(self.names_a_rotation(heading.cells) for heading in headings_below)

    def _first_row_of_run(self, index: int) -> _Row:
        """Go up from `rows[index]` through rows that have a number and are not headings, and return the top one."""
        while index > 0:
            row_above = self.rows[index - 1]
            if self._is_heading(row_above) or _CellType.NUMBER not in row_above.types:
                break
            index -= 1
        return self.rows[index]


def detect_layout(lines: list[str], names_a_rotation: HeaderTest) -> TableLayout:
    """Work out a table's layout from its first lines. Raise `InputError` if no line has three or more numbers.

    `names_a_rotation` says whether a row's cells are the column names of a rotation, which helps to find the header.
    """
    separator = _detect_separator(lines)
    rows = _split_first_rows(lines, separator)
    numeric_rows = [row for row in rows if row.is_numeric]
    if not numeric_rows:
        raise InputError(
            "no-numeric-rows", "The table has no rows with three or more numbers, so it holds no rotations."
        )
    width = _usual_width(numeric_rows)
    numeric_columns = _numeric_columns(numeric_rows, width)
    start = _DataStartFinder(lines, separator, rows, width, numeric_columns, names_a_rotation).first_data_line()
    sample_rows = [row.cells for row in numeric_rows if row.line_index >= start]
    rows_above = [row for row in numeric_rows if row.line_index < start]
    return TableLayout(
        separator=separator,
        decimal_comma=has_decimal_comma(sample_rows),
        preamble=lines[:start],
        sample_rows=sample_rows,
        width=width,
        numeric_width=max(numeric_columns, default=0) + 1,
        data_like_preamble_lines=tuple(row.line_index + 1 for row in rows_above if row.is_mostly_numbers),
    )
