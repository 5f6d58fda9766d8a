"""Parsing a table's data lines into numbers: a clean block all at once with numpy, and any other line by line."""

import warnings
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.formats.contract import InvalidRow, Position
from viewer.formats.table import numbers, timestamps
from viewer.formats.table.dropped_rows import DropReason
from viewer.formats.table.layout import TableLayout
from viewer.formats.table.plan import Plan
from viewer.formats.table.rotation_columns import find_groups
from viewer.formats.table.splitting import SPACES, is_comment, split_cells, used_width, without_comment_mark
from viewer.notices import Hint, Option

_MAX_TIME_AS_FLOAT = 1e4
"""Times that start below this lose nothing that matters by being parsed as floats."""
_COMMENT_CHARACTERS = ["#", "/", "%"]
_NUMBER_CHARACTERS = set("0123456789+-.,eE")
_MAX_NON_NUMBERS_IN_COMMENTED_ROW = 2
_MIN_ROWS_FOR_NUMBER_FORMAT = 20
"""It takes this many rows to show that a program writes a column's numbers in a fixed format."""
_MAX_LENGTH_SHORTFALL = 2
"""A last number may have this many characters fewer than the shortest above it, and still be taken as whole."""


class ParsedRows(NamedTuple):
    """The rows of data in a block of lines."""

    values: Floats
    """(rows, columns): the rotation's columns, then the time's nanoseconds if they have a column of their own."""
    times: np.ndarray
    """(rows, 3) as `timestamps.split_decimals` gives them, or (rows,) texts if the times are dates."""
    line_indices: Ints
    """The index in the block of each row's line."""


def _is_word(cell: str) -> bool:
    """Return whether a cell is text with no digit in it, other than a mark for a missing value."""
    text = numbers.clean_cell(cell)
    return not numbers.is_missing(text) and not any(map(str.isdigit, text))


class RowParser:
    """Parses the planned columns of a table, a block of lines at a time, and records the rows that it drops."""

    def __init__(self, layout: TableLayout, plan: Plan) -> None:
        self._layout = layout
        self._plan = plan
        self._time = plan.time
        self._max_width = max(len(plan.names), layout.width)
        self._value_columns = plan.rotation_columns
        if plan.time.nanoseconds_column is not None:
            self._value_columns.append(plan.time.nanoseconds_column)
        self._row_dtype = self._make_row_dtype()
        self.dropped_rows: dict[DropReason, list[int]] = {}
        """The numbers of the rows dropped so far, by reason."""

    def parse(self, lines: list[str], row_numbers: Ints) -> ParsedRows:
        """Parse a block of lines, whose numbers in the file are `row_numbers`. Raise `InvalidRow` for a bad cell."""
        parsed = None
        if lines and lines[-1].endswith("\n"):
            parsed = self._parse_with_numpy(lines)
        if parsed is None:
            parsed = self._parse_line_by_line(lines, row_numbers)
        return parsed

    def _make_row_dtype(self) -> np.dtype[np.void]:
        """Return the structured type for numpy to parse a row as, with a field for each column, named by its index.

        Only one character of an unused column is kept. Large times stay text, so that they lose no digits.
        """
        layout = self._layout
        types = ["f8" if column in self._value_columns else "U1" for column in range(layout.width)]
        if self._time.column is not None:
            first_cell = next(iter(layout.column_sample(self._time.column)), "")
            first_time = numbers.float_text(first_cell, layout.decimal_comma)
            is_small = first_time is not None and abs(float(first_time)) < _MAX_TIME_AS_FLOAT
            types[self._time.column] = "f8" if is_small else timestamps.TEXT_DTYPE
        return np.dtype([(str(column), column_type) for column, column_type in enumerate(types)])

    def _parse_with_numpy(self, lines: list[str]) -> ParsedRows | None:
        """Parse a block in one go. Return None unless every line is a complete row of plain numbers."""
        separator = self._layout.separator
        if self._layout.decimal_comma:
            if separator == "," or any("." in line for line in lines):
                return None
            lines = [line.replace(",", ".") for line in lines]
        delimiter = None if separator == SPACES else separator
        try:
            with warnings.catch_warnings(action="ignore"):
                table = np.loadtxt(lines, self._row_dtype, delimiter=delimiter, quotechar='"', comments=None, ndmin=1)
        except ValueError:
            return None
        has_blank_lines = len(table) != len(lines)
        # A comment mark in an unused first column is no error to numpy.
        has_comments = self._row_dtype[0].kind == "U" and np.isin(table["0"], _COMMENT_CHARACTERS).any()
        if has_blank_lines or has_comments:
            return None
        times = self._extract_times(table)
        if times is None:
            return None
        values = np.column_stack([table[str(column)] for column in self._value_columns])
        return ParsedRows(values, times, np.arange(len(lines)))

    def _extract_times(self, table: np.ndarray) -> np.ndarray | None:
        """Return the times of rows that numpy parsed, shaped as `ParsedRows.times`, or None if any is invalid."""
        if self._time.column is None:
            return np.zeros((len(table), 3))
        times: np.ndarray = table[str(self._time.column)]
        if self._time.has_dates:
            times = np.strings.strip(times)
            are_all_dates = all(timestamps.is_date_time(text.decode("latin-1")) for text in times.tolist())
            return times if are_all_dates else None
        if times.dtype.kind == "f":
            return np.column_stack([np.zeros((len(times), 2)), times])
        parts = np.column_stack(timestamps.split_decimals(times))
        return None if np.isnan(parts).any() else parts

    def _parse_line_by_line(self, lines: list[str], row_numbers: Ints) -> ParsedRows:
        """Parse a block slowly, coping with comments, text, missing values and numbers in any spelling."""
        line_indices = []
        time_texts = []
        values: list[float] = []
        for index, (line, row_number) in enumerate(zip(lines, row_numbers.tolist(), strict=True)):
            cells = split_cells(line, self._layout.separator)
            if self._accept_row(line, cells, row_number):
                line_indices.append(index)
                time_texts.append(self._time_text(cells, row_number))
                values += [float(self._cell_text(cells, column, row_number)) for column in self._value_columns]
        times: np.ndarray = np.array(time_texts, dtype=timestamps.TEXT_DTYPE)
        if not self._time.has_dates:
            times = np.column_stack(timestamps.split_decimals(times)) if time_texts else np.empty((0, 3))
        return ParsedRows(
            np.array(values).reshape(-1, len(self._value_columns)), times, np.array(line_indices, dtype=np.intp)
        )

    def _position(self, row_number: int) -> Position:
        """Return a row's position in the file, for an error."""
        return Position(self._layout.row_unit, row_number)

    def _time_text(self, cells: list[str], row_number: int) -> str:
        """Return a row's time as text for `timestamps` to parse, or "0" if the table has no time column."""
        if self._time.column is None:
            return "0"
        text = self._cell_text(cells, self._time.column, row_number)
        if len(text) > timestamps.MAX_TEXT_LENGTH and not self._time.has_dates:
            # Cutting the text to length could lose its exponent.
            return repr(float(text))
        return text

    def _cell_text(self, cells: list[str], column: int, row_number: int) -> str:
        """Return a cell as text that `float` reads, or as a date in a column of dates. A missing value is "nan".

        Raise `InvalidRow` if the cell holds anything else.
        """
        cell = cells[column] if column < len(cells) else ""
        text = numbers.clean_cell(cell)
        if numbers.is_missing(text):
            return "nan"
        if column == self._time.column and self._time.has_dates:
            if timestamps.is_date_time(text):
                return text
            raise InvalidRow(
                "cell-not-a-date",
                "{position:capitalised}: {cell:quoted} is not a date or time like the cells above it.",
                position=self._position(row_number),
                cell=cell,
            )
        number_text = numbers.float_text(text, self._layout.decimal_comma)
        if number_text is None:
            raise self._bad_number_error(cell, column, row_number)
        return number_text

    def _bad_number_error(self, cell: str, column: int, row_number: int) -> InvalidRow:
        """Return the error for a cell that is not a number, or that has the wrong decimal mark."""
        hint = Hint.to("choose another time column", Option.TIME_COLUMN) if column == self._time.column else None
        if numbers.is_number(numbers.clean_cell(cell)):
            return InvalidRow(
                "mixed-decimal-marks",
                "{position:capitalised}, column {column}: {cell:quoted} has a different decimal mark from the rest of "
                "the table. Correct the cell.",
                position=self._position(row_number),
                column=column + 1,
                cell=cell,
                hint=hint,
            )
        return InvalidRow(
            "cell-not-a-number",
            "{position:capitalised}, column {column}: {cell:quoted} is not a number. Correct the cell.",
            position=self._position(row_number),
            column=column + 1,
            cell=cell,
            hint=hint,
        )

    def _accept_row(self, line: str, cells: list[str], row_number: int) -> bool:
        """Return whether a line is a row of data. If not, record why, unless it is blank or an ordinary comment.

        Raise `InvalidRow` for a row with too many cells, and for a new header that moves the rotation's columns.
        """
        if is_comment(line) or not any(map(numbers.clean_cell, cells)):
            self._check_new_header(split_cells(without_comment_mark(line), self._layout.separator), row_number)
            if not self._is_commented_out_row(cells):
                return False
            reason = DropReason.COMMENTED_OUT
        elif self._is_text_row(cells):
            self._check_new_header(cells, row_number)
            reason = DropReason.TEXT
        elif len(cells) < self._layout.numeric_width or (not line.endswith("\n") and self._is_last_number_cut(cells)):
            reason = DropReason.CUT_SHORT
        elif used_width(cells) > self._max_width:
            raise InvalidRow(
                "row-too-wide",
                "{position:capitalised} holds {count} values, but the other rows hold {expected}. "
                "Check that row for an extra separator or a decimal comma.",
                position=self._position(row_number),
                count=used_width(cells),
                expected=self._max_width,
            )
        else:
            return True
        self.dropped_rows.setdefault(reason, []).append(row_number)
        return False

    def _is_commented_out_row(self, cells: list[str]) -> bool:
        """Return whether a comment holds about as many numbers as a row of data."""
        number_count = sum(1 for cell in cells if numbers.is_number(numbers.clean_cell(cell)))
        min_count = self._layout.numeric_width - _MAX_NON_NUMBERS_IN_COMMENTED_ROW
        return number_count >= max(len(self._value_columns), min_count)

    def _check_new_header(self, cells: list[str], row_number: int) -> None:
        """Raise `InvalidRow` if a line among the data is a header that puts the rotation in other columns.

        The rows below such a header would be read wrongly. The check applies only if the columns were chosen by name.
        """
        names = [cell.strip() for cell in cells]
        if len(names) != len(self._plan.names) or names == self._plan.names:
            return
        if not all(reading.is_from_header for reading in self._plan.readings):
            return
        new_columns = {group.columns for group in find_groups(names)}
        old_columns = {group.columns for group in find_groups(self._plan.names)}
        if new_columns and new_columns.isdisjoint(old_columns):
            raise InvalidRow(
                "header-changes",
                "{position:capitalised} is a new header, with the rotation in other columns. "
                "Split the file in two before that header.",
                position=self._position(row_number),
            )

    def _is_text_row(self, cells: list[str]) -> bool:
        """Return whether a row is a heading, a remark or a total.

        Such a row has a word in place of its time, or has no numbers and a word in its first or a rotation's column.
        """
        time_column = self._time.column
        if time_column is not None and time_column < len(cells) and _is_word(cells[time_column]):
            return True
        if any(numbers.is_number(numbers.clean_cell(cell)) for cell in cells):
            return False
        return any(_is_word(cells[column]) for column in (0, *self._value_columns) if column < len(cells))

    def _is_last_number_cut(self, cells: list[str]) -> bool:
        """Return whether a file's last row, which has no line end, stops in the middle of a number that is needed."""
        last_column = len(cells) - 1
        text = numbers.clean_cell(cells[last_column])
        # In a short file, the sample ends with this very cell.
        cells_above = self._layout.column_sample(last_column)[:-1]
        if last_column not in (*self._value_columns, self._time.column) or not cells_above:
            return False
        if not numbers.is_number(text):
            return set(text) <= _NUMBER_CHARACTERS
        if len(cells_above) < _MIN_ROWS_FOR_NUMBER_FORMAT:
            return False
        has_lost_exponent = all("e" in cell.lower() for cell in cells_above) and "e" not in text.lower()
        min_length = min(len(cell.lstrip("-")) for cell in cells_above)
        return has_lost_exponent or len(text.lstrip("-")) < min_length - _MAX_LENGTH_SHORTFALL
