"""The chosen columns of every row, as numbers. Clean runs of lines go through numpy; the rest, one by one."""

import sys
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.formats.table import groups, numbers, stamps
from viewer.formats.table.layout import SPACES, Layout, is_comment, split, trimmed, without_comment_mark
from viewer.formats.table.plan import Plan
from viewer.notices import quoted

_EXACT_AS_FLOAT = 1e4
"""Times below this lose nothing that matters by being read as floats."""
_MACHINE_WRITTEN = 20


@dataclass
class Cells:
    values: Floats
    """(rows, columns), NaN where a value is missing."""
    stamps: Floats
    """(rows, 3) in the parts of `stamps.split_decimals`."""
    lines: Ints
    bodies: NDArray[np.object_]
    """Which body each row is of; empty unless the rows take turns."""
    dropped: dict[str, list[int]] = field(default_factory=dict)
    """The line numbers of rows left out, by reason."""

    def by_body(self) -> dict[str, "Cells"]:
        rows: dict[str, list[int]] = {}
        for row, name in enumerate(self.bodies.tolist()):
            rows.setdefault(name, []).append(row)
        limits.COLUMNS.check(len(rows))
        return {
            name: Cells(self.values[own], self.stamps[own], self.lines[own], self.bodies[:0])
            for name, own in rows.items()
        }


class _Reader:
    def __init__(self, layout: Layout, columns: list[int], plan: Plan) -> None:
        self.layout, self.plan, self.clock = layout, plan, (clock := plan.clock)
        self.most = max(len(plan.names), layout.width)
        self.columns = columns + ([] if clock.nanoseconds is None else [clock.nanoseconds])
        self.dropped: dict[str, list[int]] = {}
        types = ["f8" if c in self.columns else "U1" for c in range(layout.width)]
        if clock.column is not None:
            first = numbers.plain(next(iter(layout.sample(clock.column)), ""), layout.decimal_comma)
            types[clock.column] = "f8" if first and abs(float(first)) < _EXACT_AS_FLOAT else stamps.TEXT
        self.dtype = np.dtype([(str(c), kind) for c, kind in enumerate(types)])

    def quickly(self, lines: list[str]) -> tuple[Floats, np.ndarray] | None:
        separator = self.layout.separator
        if self.layout.decimal_comma:
            if separator == "," or any("." in line for line in lines):
                return None
            lines = [line.replace(",", ".") for line in lines]
        try:
            with warnings.catch_warnings(action="ignore"):
                delimiter = None if separator == SPACES else separator
                table = np.loadtxt(lines, self.dtype, delimiter=delimiter, quotechar='"', comments=None, ndmin=1)
        except ValueError:
            return None
        if len(table) != len(lines) or (self.dtype[0].kind == "U" and np.isin(table["0"], list("#/%")).any()):
            return None
        times: np.ndarray = np.zeros(len(lines)) if self.clock.column is None else table[str(self.clock.column)]
        if self.clock.dates:
            times = np.strings.strip(times)
            if not all(stamps.is_date_time(text.decode("latin-1")) for text in times.tolist()):
                return None
        elif times.dtype.kind == "S":
            times = np.column_stack(stamps.split_decimals(times))
            if np.isnan(times).any():
                return None
        return np.column_stack([table[str(c)] for c in self.columns]), times

    def _text(self, cell: str, column: int, line: int) -> str:
        text = numbers.tidy(cell)
        if numbers.is_missing(text):
            return "nan"
        if column == self.clock.column and self.clock.dates:
            if stamps.is_date_time(text):
                return text
            raise InputError(f"Line {line}: {quoted(cell)} is not a date or time like those above it.")
        if (spelled := numbers.plain(text, self.layout.decimal_comma)) is None:
            fault = "uses another decimal mark than the rest" if numbers.is_number(text) else "is not a number"
            fix = "Correct it" + (", or choose another --time-column" if column == self.clock.column else "")
            raise InputError(f"Line {line}, column {column + 1}: {quoted(cell)} {fault}. {fix}.")
        return spelled

    def _row(self, line: str, number: int, is_last: bool) -> list[str] | None:
        """The time and then the values, or None for a line that holds no key."""
        cells = split(line, self.layout.separator)
        wanted = [self.clock.column, *self.columns]
        if is_comment(line) or not any(map(numbers.tidy, cells)):
            self._check_heading(split(without_comment_mark(line), self.layout.separator), number)
            if sum(numbers.is_number(numbers.tidy(cell)) for cell in cells) < max(
                len(self.columns), self.layout.filled - 2
            ):
                return None
            reason = "commented out"
        elif self._is_text(cells):
            self._check_heading(cells, number)
            reason = "of text"
        elif len(cells) < self.layout.filled or (is_last and self._ends_early(cells)):
            reason = "cut short"
        elif len(trimmed(cells)) > self.most:
            raise InputError(
                f"Line {number} holds {len(trimmed(cells))} values where the others hold {self.most}. "
                "Look there for a stray separator or a decimal comma."
            )
        else:
            return ["0" if c is None else self._text(cells[c] if c < len(cells) else "", c, number) for c in wanted]
        self.dropped.setdefault(reason, []).append(number)
        return None

    def _check_heading(self, cells: list[str], number: int) -> None:
        """Rows under a new header that moves the rotation's columns would be read wrongly."""
        cells, names = [cell.strip() for cell in cells], self.plan.names
        if len(cells) != len(names) or cells == names or not all(reading.named for reading in self.plan.readings):
            return
        now, before = ({group.columns for group in groups.find(row)} for row in (cells, names))
        if now and not now & before:
            raise InputError(
                f"Line {number} is a new header, with the rotation in other columns. Split the file there."
            )

    def _is_text(self, cells: list[str]) -> bool:
        """A heading or a remark among the rows, or a total under them."""

        def words(columns: list[int | None]) -> list[bool]:
            texts = (numbers.tidy(cells[c]) for c in columns if c is not None and c < len(cells))
            return [not numbers.is_missing(text) and not any(map(str.isdigit, text)) for text in texts]

        return any(words([self.clock.column])) or (
            not any(numbers.is_number(numbers.tidy(cell)) for cell in cells) and any(words([0, *self.columns]))
        )

    def _ends_early(self, cells: list[str]) -> bool:
        """Whether a last line with no line end stops in the middle of its last number."""
        text, others = numbers.tidy(cells[-1]), self.layout.sample(len(cells) - 1)[:-1]
        if len(cells) - 1 not in (*self.columns, self.clock.column) or not others:
            return False
        if not numbers.is_number(text):
            return set(text) <= set("0123456789+-.,eE")
        if len(others) < _MACHINE_WRITTEN:
            return False
        lost_exponent = all("e" in other.lower() for other in others) and "e" not in text.lower()
        shortest = min(len(other.lstrip("-")) for other in others)
        return lost_exponent or len(text.lstrip("-")) < shortest - 2

    def slowly(self, lines: list[str], places: Ints) -> tuple[Floats, np.ndarray, Ints]:
        found = {
            index: row
            for index, (line, number) in enumerate(zip(lines, places.tolist(), strict=True))
            if (row := self._row(line, number, not line.endswith("\n")))
        }
        values = np.array([[float(text) for text in row[1:]] for row in found.values()]).reshape(-1, len(self.columns))
        texts = [row[0] if len(row[0]) <= 40 or self.clock.dates else repr(float(row[0])) for row in found.values()]
        times: np.ndarray = np.array(texts, dtype=stamps.TEXT)
        if not self.clock.dates:
            times = np.column_stack(stamps.split_decimals(times)) if found else np.empty((0, 3))
        return values, times, np.array(list(found), dtype=np.intp)


def _bodies(lines: list[str], layout: Layout, plan: Plan) -> NDArray[np.object_]:
    cells = (split(line, layout.separator)[plan.body :][:1] for line in lines)
    return np.array([sys.intern("".join(cell).strip() or "unnamed") for cell in cells], dtype=object)


def read(
    blocks: Iterable[list[str]],
    layout: Layout,
    columns: list[int],
    plan: Plan,
    rate: float | None,
    numbering: Ints | None = None,
) -> Cells:
    """`blocks` are the lines from the first row of data on. `numbering` is their places, if they are scattered."""
    clock = plan.clock
    reader = _Reader(layout, columns, plan)
    parts, first, count = [], 0, 0
    for block in blocks:
        # The last line of a file that was cut off has no line end, and gets a closer look.
        for lines in (block,) if block[-1].endswith("\n") else (block[:-1], block[-1:]):
            quick = reader.quickly(lines) if lines and lines[-1].endswith("\n") else None
            rows = np.arange(len(lines))
            places = rows + (first + len(layout.above) + 1) if numbering is None else numbering[rows + first]
            values, times, rows = (*quick, rows) if quick else reader.slowly(lines, places)
            places = places[rows]
            if times.dtype.kind == "f" and times.ndim == 1:
                times = np.column_stack([np.zeros((len(times), 2)), times])
            bodies = _bodies([lines[row] for row in rows.tolist()] if plan.body is not None else [], layout, plan)
            parts.append((values, times, places, bodies))
            first, count = first + len(lines), count + len(places)
            limits.ROWS.check(count)
    values, times, places, bodies = (np.concatenate(column) for column in zip(*parts, strict=True))
    if clock.dates:
        times = np.column_stack(stamps.split_date_times(times, places, rate)) if count else np.empty((0, 3))
    if clock.nanoseconds is not None:
        times[:, 2] += values[:, -1] / 1e9
    return Cells(values[:, : len(columns)], times, places, bodies, reader.dropped)
