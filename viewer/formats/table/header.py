"""Getting column names from the lines above the data, and splitting those names into words."""

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from viewer.formats.table.layout import TableLayout
from viewer.formats.table.splitting import SPACES, split_cells, used_width, without_comment_mark
from viewer.notices import quoted

DEGREES_PER_UNIT = {
    **dict.fromkeys(("deg", "degs", "degree", "degrees", "°"), 1.0),
    **dict.fromkeys(("rad", "rads", "radian", "radians"), math.degrees(1)),
    **dict.fromkeys(("cdeg", "centideg", "centidegrees"), 0.01),
    "mdeg": 0.001,
    "mrad": math.degrees(0.001),
}
"""The size in degrees of each unit of angle that a column's name may state."""
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+|°")
_PER_SECOND_UNIT = re.compile(r"/ ?s(ec)?\d?(?![a-z/_])", re.I)
_SPACE_BEFORE_BRACKET = re.compile(r"\s+(?=[(\[])")
_MAX_HEADER_LINES = 8


@lru_cache(maxsize=4096)
def name_words(name: str) -> tuple[str, ...]:
    """Split a column's name into lower-case words and numbers, at punctuation and at changes of case.

    So pose.orientation.w, Quat_W and quatW all end in the word "w". The "/s" of a unit becomes the word "rate".
    """
    name = unicodedata.normalize("NFKC", _PER_SECOND_UNIT.sub(" rate ", name).replace("º", "°"))
    return tuple(word.lower() for word in _WORD.findall(name))


def column_labels(names: list[str], columns: tuple[int, ...]) -> tuple[str, ...]:
    """Return how a message refers to each column: by its quoted name, or by its number from 1 if it has no name."""
    return tuple(
        quoted(names[column]) if column < len(names) and names[column] else str(column + 1) for column in columns
    )


def fits_rows(names: list[str], layout: TableLayout) -> bool:
    """Return whether a header has a cell for every column of numbers, and no more names than the widest row."""
    return len(names) >= layout.numeric_width and used_width(names) <= max(map(len, layout.sample_rows))


def _split_header_line(line: str, layout: TableLayout) -> list[str]:
    """Split a header line into names, with the first separator that makes them fit the rows, or else the table's.

    A header that is written as a comment need not use the same separator as its rows.
    """
    line = without_comment_mark(line)
    attempts = []
    for separator in (layout.separator, ",", "\t", SPACES):
        # A unit in brackets, as in "yaw [deg]", is not a column of its own.
        text = _SPACE_BEFORE_BRACKET.sub("", line) if separator == SPACES else line
        attempts.append(split_cells(text, separator))
    if layout.separator == SPACES:
        attempts.append(re.split(r"\s{2,}", line.strip()))
    cells = next((cells for cells in attempts if fits_rows(cells, layout)), attempts[0])
    return [cell.strip().strip("\ufeff'") for cell in cells]


def _header_rows(layout: TableLayout) -> list[list[str]]:
    """Return the last lines of the preamble, split into names, without empty rows.

    A row labelled "ID" is left out if there are others: motion-capture files list their bodies' serial numbers there.
    """
    lines = [line for line in layout.preamble[-_MAX_HEADER_LINES:] if any(map(str.isalnum, line))]
    rows = [_split_header_line(line, layout) for line in lines]
    rows = [row for row in rows if any(row)]
    return [row for row in rows if "ID" not in row[:2]] or rows


def _fill_merged_cells(cells: list[str], width: int) -> list[str]:
    """Pad a row to `width`, and copy each name into the empty cells after it, which a merged cell leaves."""
    filled = cells + [""] * (width - len(cells))
    for column in range(1, len(filled)):
        filled[column] = filled[column] or filled[column - 1]
    return filled


def candidate_names(layout: TableLayout) -> Iterator[list[str]]:
    """Yield possible lists of column names: the last line above the data, then that line with more and more above it.

    Stacked names are joined with a space, as in "Rotation X". Lines below the first one that fits the rows are
    yielded too, each alone.
    """
    names: list[str] = []
    for row in reversed(_header_rows(layout)):
        if not names:
            if fits_rows(row, layout):
                names = row
            yield row
            continue
        is_title = len(row) < layout.numeric_width and used_width(row) <= 1
        if used_width(row) <= len(names) and not is_title:
            prefixes = _fill_merged_cells(row, len(names))
            names = [f"{prefix} {name}".strip() for prefix, name in zip(prefixes, names, strict=False)]
            yield names
