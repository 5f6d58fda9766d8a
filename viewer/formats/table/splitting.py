"""Splitting the lines of a text table into cells, with quotation marks and comments taken into account."""

import csv
import re
from itertools import pairwise

SPACES = " "
"""The separator that stands for any run of white space."""
_COMMENT_START = re.compile(r"\s*\"?(?!#(?:N/A|[A-Z/0]{3,5}[!?])\"?[,;\t|])(#+|//+|%+)")
_TRAILING_COMMENT = re.compile(r"\s(#|//)\s.*")
_DATE_THEN_TIME = re.compile(r"(\d[-/.]\d+[-/.]\d+) +(\d+:\d)")
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"[^"]*$')
_CLOSE_QUOTE = re.compile(r'[^"]*"([,;\t|]|$)')
_MAX_LINES_IN_CELL = 50


def is_comment(line: str) -> bool:
    """Return whether a line starts with #, // or %. A spreadsheet's error value, such as #N/A, is not a comment."""
    return bool(_COMMENT_START.match(line))


def without_comment_mark(line: str) -> str:
    """Return a line without the #, // or % that starts it, if it is a comment."""
    comment_start = _COMMENT_START.match(line)
    return line.replace(comment_start[1], "", 1) if comment_start else line


def split_cells(line: str, separator: str) -> list[str]:
    """Split a line into cells, which are not yet cleaned.

    A quoted cell may hold the separator. In a line without quotation marks, a trailing comment is removed, and a
    date and the time after it stay in one cell even if spaces are the separator.
    """
    line = line.rstrip("\n")
    if '"' in line:
        csv_line = line.replace("\t", " ").strip() if separator == SPACES else line
        try:
            return next(csv.reader([csv_line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            return line.split(separator)
    if "#" in line or "//" in line:
        line = _TRAILING_COMMENT.sub("", line)
    if separator != SPACES:
        return line.split(separator)
    if ":" in line:
        line = _DATE_THEN_TIME.sub(r"\1T\2", line)
    return line.split()


def join_multiline_rows(lines: list[str]) -> None:
    """Join, in place, the lines of each row that has line breaks inside a quoted cell.

    Blank lines fill the gap, so that later lines keep their numbers.
    """
    unbalanced_lines = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(unbalanced_lines):
        if last - first < _MAX_LINES_IN_CELL and _OPEN_QUOTE.search(lines[first]) and _CLOSE_QUOTE.match(lines[last]):
            row = "".join(lines[first:last]).replace("\n", " ") + lines[last]
            lines[first : last + 1] = [row] + ["\n"] * (last - first)


def used_width(cells: list[str]) -> int:
    """Return the number of cells in a row, not counting blank ones at its end, such as a trailing separator leaves."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width
