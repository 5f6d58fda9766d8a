"""Tables with several numbers packed into one cell, such as OpenSim's .sto files, with a quaternion in each."""

import re
from itertools import pairwise

from viewer.formats.records.flattening import NUMBER_PATTERN, FlatRecord, flatten_into
from viewer.formats.records.line_progress import numbered_lines
from viewer.formats.table import numbers, splitting
from viewer.formats.table.dropped_rows import DropReason, dropped_row_notices
from viewer.formats.table.sheet import Sheet
from viewer.progress import Progress

_PACKED_NUMBERS = re.compile(
    rf"[\w.]{{0,20}}?[(\[<{{~ ]*+{NUMBER_PATTERN}(?:[,; )(\]\[]++{NUMBER_PATTERN}){{2,15}}[)\]>}} ]*"
)
"""From 3 to 16 numbers, perhaps in brackets and after a type's name, as in Quaternion(1, 0, 0, 0)."""
_UNQUOTED_BRACKETS = re.compile(r"(?<![\"(\[])([(\[][^A-Za-df-z\"\t]*?[)\]]+)(?=,\s*[^\s(\[]|,?\s*$|,[(\[])")
_NUMBER = re.compile(NUMBER_PATTERN)
_STARTS_LIKE_NUMBER = re.compile(r"\s*[-+.(\[]?\d")
_OPENSIM_QUATERNIONS = re.compile(r"^DataType\s*=\s*Quaternion", re.M)
_SEPARATORS = ("\t", ";", "|", ",")
_HEADER_SEARCH_LINES = 300
_HEADER_SEARCH_ROWS = 40
_MAX_LINE_CHARACTERS = 20_000
_MAX_TYPED_LINES = 20
"""A table this short may have been typed by hand, so a missing line end does not mean that it was cut off."""
_MIN_LAST_LINE_FRACTION = 0.95


def _is_packed(cell: str) -> bool:
    """Return whether a cell holds three or more numbers."""
    cell = cell.strip()
    if not _PACKED_NUMBERS.fullmatch(cell) or numbers.is_number(cell):
        return False
    # Text such as "0,1 0,2 0,3" is a whole row with decimal commas, and not a cell.
    has_decimal_commas = " " in cell and "," in cell and ", " not in cell and cell[0].isdigit()
    return not has_decimal_commas


def _split_line(line: str, separator: str) -> list[str]:
    """Split a line into cells. A comma within brackets does not end a cell, even if the cell is not quoted."""
    if separator == "," and '"' not in line:
        line = _UNQUOTED_BRACKETS.sub(r'"\1"', line)
    return splitting.split_cells(line, separator)


def _find_header(lines: list[str]) -> tuple[str, int] | None:
    """Return the separator, and the index of a line of names with a row of packed cells below it, or None."""
    first_lines = {
        index: line[:_MAX_LINE_CHARACTERS] for index, line in enumerate(lines[:_HEADER_SEARCH_LINES]) if line.strip()
    }
    for separator in _SEPARATORS:
        rows = [(index, _split_line(line, separator)) for index, line in first_lines.items() if separator in line]
        for (index, names), (_, cells) in pairwise(rows[:_HEADER_SEARCH_ROWS]):
            is_header = len(names) == len(cells) and not any(map(_STARTS_LIKE_NUMBER.match, names))
            if is_header and any(map(_is_packed, cells)):
                return separator, index
    return None


def matches(head: str) -> bool:
    """Return whether the start of a file has a header, and below it a row with several numbers in one cell."""
    return _find_header(head.split("\n")) is not None


def _is_last_line_cut(lines: list[str], header_index: int) -> bool:
    """Return whether a long table's last line has no line end and is clearly shorter than the line before it."""
    if not lines[-1].strip() or len(lines) - header_index <= _MAX_TYPED_LINES:
        return False
    return len(lines[-1]) < _MIN_LAST_LINE_FRACTION * len(lines[-2])


def _unpack_row(names: list[str], cells: list[str], packed_sizes: dict[str, int]) -> FlatRecord:
    """Return a row as a record, with a field for each number in a packed cell.

    `packed_sizes` remembers how many numbers each column's first packed cell held. A later cell with another count
    gives no fields.
    """
    record: FlatRecord = {}
    for name, cell in zip(names, cells, strict=True):
        if name in packed_sizes or _is_packed(cell):
            values = _NUMBER.findall(cell)
            expected_size = packed_sizes.setdefault(name, len(values))
            if len(values) == expected_size:
                flatten_into(record, name, values)
        else:
            record[name] = cell
    return record


def read_sheets(text: str, progress: Progress) -> list[Sheet]:
    """Collect the rows into one sheet, with a column for each number in the packed cells."""
    lines = text.split("\n")
    separator, header_index = _find_header(lines) or ("\t", 0)
    preamble = lines[:header_index]
    names = [name.strip() for name in _split_line(splitting.without_comment_mark(lines[header_index]), separator)]
    if _OPENSIM_QUATERNIONS.search("\n".join(preamble)):
        names = ["time (s)", *(f"{name} wxyz" for name in names[1:])]
    data_lines = lines[header_index + 1 :]
    is_last_line_cut = _is_last_line_cut(lines, header_index)
    if is_last_line_cut:
        data_lines.pop()
    sheet = Sheet(preamble=[line.replace("\t", " ") for line in preamble])
    packed_sizes: dict[str, int] = {}
    dropped_line_numbers = []
    for number, line in numbered_lines(data_lines, progress, first_number=header_index + 2):
        cells = _split_line(line, separator)
        if len(cells) == len(names):
            sheet.add_row(_unpack_row(names, cells, packed_sizes), number)
        elif line.strip():
            dropped_line_numbers.append(number)
    if is_last_line_cut:
        dropped_line_numbers.append(len(lines))
    sheet.notices += dropped_row_notices(DropReason.WRONG_CELL_COUNT, dropped_line_numbers)
    return [sheet]
