"""The shape of a text table, from its first lines: separator, decimal mark, and where the data starts."""

import csv
import enum
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from viewer import limits
from viewer.errors import InputError
from viewer.formats.table import numbers, stamps

SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_COMMENT = re.compile(r"\s*\"?(?!#(?:N/A|[A-Z/0]{3,5}[!?])\"?[,;\t|])(#+|//+|%+)")
"""A spreadsheet's error value, such as #N/A, starts a row and not a comment."""
_END_COMMENT = re.compile(r"\s(#|//)\s.*")
_DATE_THEN_TIME = re.compile(r"(\d[-/.]\d+[-/.]\d+) +(\d+:\d)")
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"[^"]*$')
_CLOSE_QUOTE = re.compile(r'[^"]*"([,;\t|]|$)')
_FEWEST_NUMBERS = 3


class Cell(enum.Enum):
    NUMBER = enum.auto()
    MISSING = enum.auto()
    TEXT = enum.auto()


def _kind(text: str) -> Cell:
    if numbers.is_number(text) or stamps.is_date_time(text):
        return Cell.NUMBER
    return Cell.MISSING if numbers.is_missing(text) else Cell.TEXT


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def without_comment_mark(line: str) -> str:
    mark = _COMMENT.match(line)
    return line.replace(mark[1], "", 1) if mark else line


def split(line: str, separator: str) -> list[str]:
    """One line's cells, untidied."""
    line = line.rstrip("\n")
    if '"' in line:
        source = line.replace("\t", " ").strip() if separator == SPACES else line
        try:
            return next(csv.reader([source], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            return line.split(separator)
    if "#" in line or "//" in line:
        line = _END_COMMENT.sub("", line)
    if separator == SPACES:
        return (_DATE_THEN_TIME.sub(r"\1T\2", line) if ":" in line else line).split()
    return line.split(separator)


def with_cells_rejoined(lines: list[str]) -> list[str]:
    """Where a quoted cell holds line breaks, its row becomes one line. Blank lines keep the numbering."""
    unbalanced = [number for number, line in enumerate(lines) if line.count('"') % 2]
    for first, last in pairwise(unbalanced):
        if last - first < 50 and _OPEN_QUOTE.search(lines[first]) and _CLOSE_QUOTE.match(lines[last]):
            row = "".join(lines[first:last]).replace("\n", " ") + lines[last]
            lines[first : last + 1] = [row] + ["\n"] * (last - first)
    return lines


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells that a trailing separator leaves."""
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]


@dataclass(frozen=True)
class Layout:
    separator: str
    decimal_comma: bool
    above: list[str]
    """The lines before the data: titles, preamble and headers."""
    rows: list[list[str]]
    """The first rows of data, tidied."""
    width: int
    """How many cells most rows split into."""
    filled: int
    """How many of those it takes to reach the last column of numbers."""
    unread: tuple[int, ...] = ()
    """The numbers of the lines above the data that look like rows."""

    def sample(self, column: int) -> list[str]:
        """The first values in a column, leaving out missing ones."""
        return [row[column] for row in self.rows if column < len(row) and not numbers.is_missing(row[column])]


def _separator(lines: list[str]) -> str:
    """The one that yields the most numbers."""
    sample = [line[:4000] for line in lines if line.strip() and not is_comment(line)][-40:]

    def score(separator: str) -> int:
        rows = ([_kind(numbers.tidy(cell)) for cell in split(line, separator)] for line in sample)
        return sum(count for row in rows if (count := row.count(Cell.NUMBER)) >= _FEWEST_NUMBERS)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    # Spaces also split titles and "1 000", so they have to win clearly.
    scores[SPACES] = scores[SPACES] * 2 // 3
    return max(scores, key=scores.__getitem__)


def detect(lines: list[str], names_rotation: Callable[[list[str]], bool]) -> Layout:
    separator = _separator(lines)
    rows: dict[int, list[str]] = {}
    kinds: dict[int, list[Cell]] = {}
    numeric: list[int] = []
    for number, line in enumerate(lines):
        if line.strip() and not is_comment(line) and len(numeric) < 120:
            cells = split(line, separator)
            limits.COLUMNS.check(len(cells))
            rows[number] = [numbers.tidy(cell) for cell in cells]
            kinds[number] = [_kind(cell) for cell in rows[number]]
            if kinds[number].count(Cell.NUMBER) >= _FEWEST_NUMBERS:
                numeric.append(number)
    if not numeric:
        raise InputError("It has no rows with three or more numbers, so it holds no rotations.")

    widths = Counter(len(rows[n]) for n in numeric)
    width = max(widths, key=lambda count: (widths[count], count))
    votes = Counter(c for n in numeric for c, kind in enumerate(kinds[n]) if kind is Cell.NUMBER)
    texts = Counter(c for n in numeric for c, kind in enumerate(kinds[n]) if kind is Cell.TEXT)
    columns = [c for c in votes if c < width and votes[c] >= texts[c]]

    def words_and_numbers(n: int) -> tuple[int, int]:
        found = [kinds[n][c] for c in columns if c < len(kinds[n])]
        return found.count(Cell.TEXT), found.count(Cell.NUMBER)

    def is_heading(n: int) -> bool:
        words, figures = words_and_numbers(n)
        return words > 0 and (words >= figures or len(rows[n]) != width)

    def starts_data(n: int, headings: list[int]) -> bool:
        """Stacked headers and preambles can hold rows of numbers too, and remarks can follow true rows."""
        if not headings:
            return True
        is_like_data = len(rows[n]) == width and any(re.search(r"\d[.,]\d", cell) for cell in rows[n])
        is_named = any(names_rotation(split(without_comment_mark(lines[m]), separator)) for m in range(n)[-12:])
        return is_like_data and (is_named or not any(names_rotation(rows[m]) for m in headings))

    order = list(rows)
    start = numeric[0]
    for place, n in enumerate(order):
        if n in numeric and not is_heading(n):
            seen = [rows[m] for m in order[:place]]
            later = [m for m in order[place + 1 : place + 7] if rows[m] not in seen and m < numeric[-1]]
            if starts_data(n, [m for m in later if is_heading(m) and words_and_numbers(m)[0] >= _FEWEST_NUMBERS]):
                while place and not is_heading(m := order[place - 1]) and Cell.NUMBER in kinds[m]:
                    place -= 1
                start = order[place]
                break

    unread = tuple(n + 1 for n in numeric if n < start and kinds[n].count(Cell.NUMBER) > kinds[n].count(Cell.TEXT) + 2)
    body = [rows[n] for n in numeric if n >= start]
    decimal_comma = numbers.uses_decimal_comma([cell for row in body[:40] for cell in row])
    return Layout(separator, decimal_comma, lines[:start], body, width, max(columns, default=0) + 1, unread)
