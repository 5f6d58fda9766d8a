"""Column names from the lines above the data, and the words that those names are made of."""

import math
import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from viewer.formats.table.layout import SPACES, Layout, split, trimmed, without_comment_mark

ANGLE_UNITS = {
    **dict.fromkeys(("deg", "degs", "degree", "degrees", "°"), 1.0),
    **dict.fromkeys(("rad", "rads", "radian", "radians"), math.degrees(1)),
    **dict.fromkeys(("cdeg", "centideg", "centidegrees"), 0.01),
    "mdeg": 0.001,
    "mrad": math.degrees(0.001),
}
"""How many degrees each is."""
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+|°")
_PER_SECOND = re.compile(r"/ ?s(ec)?\d?(?![a-z/_])", re.I)
_BRACKETED = re.compile(r"\s+(?=[(\[])")
_DEEPEST_STACK = 8


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """pose.orientation.w, Quat_W and quatW all end in the word w."""
    name = unicodedata.normalize("NFKC", _PER_SECOND.sub(" rate ", name).replace("º", "°"))
    return tuple(word.lower() for word in _WORD.findall(name))


def _cells(line: str, layout: Layout) -> list[str]:
    """A header written as a comment need not use the separator that its rows do."""
    line = without_comment_mark(line)
    options = [
        split(_BRACKETED.sub("", line) if separator == SPACES else line, separator)
        for separator in (layout.separator, ",", "\t", SPACES)
    ]
    if layout.separator == SPACES:
        options.append(re.split(r"\s{2,}", line.strip()))
    cells = next((cells for cells in options if fits(cells, layout)), options[0])
    return [cell.strip().strip("\ufeff'") for cell in cells]


def fits(names: list[str], layout: Layout) -> bool:
    return len(names) >= layout.filled and len(trimmed(names)) <= max(map(len, layout.rows))


def _spread(cells: list[str]) -> list[str]:
    """A merged cell names all the columns under it."""
    filled = list(cells)
    for column in range(1, len(filled)):
        filled[column] = filled[column] or filled[column - 1]
    return filled


def candidates(layout: Layout) -> Iterator[list[str]]:
    """Ways to name the columns: the last line above the data, then with more and more lines stacked on it."""
    rows = [_cells(line, layout) for line in layout.above[-_DEEPEST_STACK:] if any(map(str.isalnum, line))]
    rows = [row for row in rows if any(row) and "ID" not in row[:2]] or [row for row in rows if any(row)]
    stack: list[str] = []
    for row in reversed(rows):
        if not stack and not fits(row, layout):
            yield row
        elif not stack:
            stack = row
            yield stack
        elif len(trimmed(row)) <= len(stack) and (len(row) >= layout.filled or len(trimmed(row)) > 1):
            upper = _spread(row + [""] * (len(stack) - len(row)))
            stack = [f"{top} {bottom}".strip() for top, bottom in zip(upper, stack, strict=False)]
            yield stack
