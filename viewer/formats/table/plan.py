"""How to read a table: what its names say, overruled by the user's options, or a refusal to guess."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError, unknown
from viewer.formats.contract import ReadOptions, UnclearTable
from viewer.formats.table import clock, groups, header, numbers
from viewer.formats.table.groups import Group
from viewer.formats.table.layout import Layout, trimmed
from viewer.notices import quoted
from viewer.rotation import matrix
from viewer.rotation.euler import SEQUENCES
from viewer.rotation.forms import FORMS, Form, Kind

_BODY = re.compile(
    r".*child frame id|(rigid )?(body|object|bone|joint|segment|tracker|device|sensor|imu)( name| id)?|name|id"
)
_TUM, _KITTI = 8, 12
_WORTH_TRYING = {
    3: ("intrinsic-zyx", "extrinsic-xyz", *(order.name for order in SEQUENCES[1:6]), "rotvec"),
    4: ("wxyz", "xyzw", "axis-angle"),
    **dict.fromkeys((9, 12, 16), ("matrix",)),
}


@dataclass(frozen=True)
class Reading:
    """One track's columns, in the order that its form lists them."""

    name: str
    columns: tuple[int, ...]
    form: Form
    named: bool
    """Whether the header says that these columns are a rotation."""
    notices: tuple[str, ...] = ()
    is_assumed: bool = False
    """Whether the order of its columns is only the customary one."""
    is_kitti: bool = False


@dataclass(frozen=True)
class Plan:
    names: list[str]
    readings: list[Reading]
    clock: clock.Clock
    body: int | None
    """The column that says which body a row is of, where several take turns."""

    def titles(self, columns: tuple[int, ...]) -> str:
        return _titles(self.names, columns)


def _titles(names: list[str], columns: tuple[int, ...]) -> str:
    return ", ".join(quoted(names[c]) if c < len(names) and names[c] else str(c + 1) for c in columns)


def _header(layout: Layout) -> tuple[list[str], list[Group]]:
    """The shallowest stack of header lines that names a rotation and tells all its columns apart."""
    best: tuple[list[str], list[Group]] = ([], [])
    for names in header.candidates(layout):
        found, fitting = groups.find(names), header.fits(names, layout)
        if found and (fitting or not best[1]):
            best = names, found
            if fitting and all(names.count(names[c]) == 1 for group in found for c in group.columns):
                break
        elif fitting and not best[0] and not layout.above[-1].lstrip().startswith(("#", "//")):
            best = names, []
    return best


def _column(text: str, names: list[str], layout: Layout) -> int:
    lowered = [name.lower() for name in names]
    if text.isascii() and text.isdigit() and len(text) < 9:
        if not 1 <= int(text) <= layout.width:
            raise InputError(f"There is no column {text}: they are counted from 1 to {layout.width}.")
        return int(text) - 1
    matches = [c for c, name in enumerate(names) if name == text] or [
        c for c, name in enumerate(lowered) if text.lower() in (name, name.split("(")[0].split("[")[0].strip())
    ]
    if len(matches) > 1:
        raise InputError(f"Several columns are named {quoted(text)}. Give its number, counted from 1.")
    if not matches or matches[0] >= layout.width:
        raise unknown("column", text, names[: layout.width], "" if names else f"1 to {layout.width}")
    return matches[0]


def _arranged(group: Group, form: Form) -> tuple[int, ...]:
    """Columns that are named for their parts, in the order that `form` lists those parts."""
    if not group.roles:
        return group.columns
    columns, roles = zip(*sorted(zip(group.columns, group.roles, strict=True)), strict=True)
    return tuple(columns[place] for place in form.arrangement(roles) or range(len(columns)))


def _named_reading(group: Group, names: list[str], asked: Form | None) -> Reading:
    form = asked or group.form
    assert form is not None
    columns = _arranged(group, form)
    notices = [group.assumption] if group.assumption and not asked else []
    if form.kind is Kind.EULER and group.roles:
        notices.append(f"Read {_titles(names, columns)} as {form.name} angles (--from changes that).")
    elif asked and group.roles and columns != tuple(sorted(columns)):
        notices.append(f"Followed the names of {_titles(names, columns)}, not their places (--columns changes that).")
    return Reading(
        groups.track_name(group, names), columns, form, True, tuple(notices), bool(group.assumption and not asked)
    )


def _unclear(message: str, layout: Layout, options: ReadOptions, choices: list[tuple[int, ...]]) -> UnclearTable:
    readings = [
        replace(options, form=FORMS[name], columns=tuple(str(c + 1) for c in columns))
        for columns in choices
        for name in _WORTH_TRYING.get(len(columns), ())
    ]
    lines = [line.strip()[:200] for line in layout.above[-1:]] + ["   ".join(row)[:200] for row in layout.rows[:3]]
    return UnclearTable(message, readings, lines)


def _first_numbers(layout: Layout) -> Floats:
    """NaN where there is text."""
    rows = [
        [float(numbers.plain(c, layout.decimal_comma) or "nan") for c in row[: layout.filled]] for row in layout.rows
    ]
    return np.clip([row for row in rows if len(row) == layout.filled][:20], -9, 9).reshape(-1, layout.filled)


def _looks_like_kitti(layout: Layout) -> bool:
    return bool(np.mean(matrix.skewness(_first_numbers(layout).reshape(-1, 3, 4)[..., :3]) < 0.05) > 0.5)


def _likely_columns(layout: Layout) -> list[tuple[int, ...]]:
    """Runs of four columns that have unit length, then the whole row with and without its first column."""
    table = _first_numbers(layout)
    runs = [
        tuple(range(c, c + 4))
        for c in range(layout.filled - 3)
        if (np.abs(np.linalg.norm(table[:, c : c + 4], axis=1) - 1) < 0.02).all()
    ]
    whole = [tuple(range(first, layout.filled)) for first in (1, 0)]
    return list(dict.fromkeys(runs[-2:] + whole))


def _by_place(layout: Layout, names: list[str], options: ReadOptions) -> Reading:
    form, count = options.form, layout.filled
    if form and count in form.sizes:
        return Reading("", tuple(range(count)), form, False)
    if form and count - 1 in form.sizes:
        return Reading("", tuple(range(1, count)), form, False)
    is_timed = clock.advances(stamps := layout.sample(0), layout) or (
        len(stamps) >= 20 and clock.advances(stamps[::-1], layout)
    )
    if count == _TUM and not names and (form.kind is Kind.QUATERNION if form else is_timed):
        notice = "With no header, took 8 columns as TUM: time, position, quaternion"
        notice += " (--columns changes that)." if form else " x y z w (--from and --columns change that)."
        return Reading("", (4, 5, 6, 7), form or FORMS["xyzw"], False, (notice,))
    if count == _KITTI and not names and not form and _looks_like_kitti(layout):
        notice = "With no header, took 12 columns as KITTI: a 3x4 matrix by rows (--from and --columns change that)."
        return Reading("", tuple(range(count)), FORMS["matrix"], False, (notice,), is_kitti=True)
    if form:
        message = f"Say which of its {count} columns hold the {form.name} rotation with --columns."
    else:
        fault = f"None of its columns ({_titles(names, tuple(range(min(count, 12))))}) is named as a rotation"
        if not names:
            fault = f"It has {count} columns and no header, so nothing says what they are"
        message = f"{fault}. Give --from (wxyz, xyzw, intrinsic-zyx, ...), with --columns if there are others."
    raise _unclear(message, layout, options, _likely_columns(layout))


def _readings(layout: Layout, names: list[str], found: list[Group], options: ReadOptions) -> list[Reading]:
    form, fitting = options.form, header.fits(names, layout)
    if options.columns:
        columns = tuple(_column(text, names, layout) for text in options.columns)
        if len(set(columns)) < len(columns):
            raise InputError("--columns names one column twice.")
        if form:
            return [Reading("", columns, form, False)]
        found = [group for group in found if fitting and group.form and set(group.columns) == set(columns)]
        if not found:
            raise _unclear("Say what those columns are with --from.", layout, options, [columns])
    if found and not fitting:
        raise _unclear(
            f"The header names {len(trimmed(names))} columns and the rows hold {len(trimmed(layout.rows[0]))}, "
            "so the names cannot be trusted. Give --columns, counted from 1, and --from.",
            layout,
            options,
            _likely_columns(layout),
        )
    found = [group for group in found if max(group.columns) < layout.width]
    if form:
        found = [g for g in found if g.kind is form.kind] or [g for g in found if len(g.columns) in form.sizes]
    if not found:
        return [_by_place(layout, names, options)]
    if not form and not found[0].form:
        group = found[0]
        doubt = "whether w is first or last. Give --from wxyz or --from xyzw"
        if group.kind is Kind.EULER:
            doubt = "in which order they turn. Give --from with an order such as extrinsic-xyz, or rotvec"
        unclear = _unclear(f"{_titles(names, group.columns)} do not say {doubt}.", layout, options, [group.columns])
        unclear.readings = [replace(reading, columns=()) for reading in unclear.readings]
        raise unclear
    return [_named_reading(group, names, form) for group in found if form or group.form]


def _labels_of_repeats(layout: Layout, timing: clock.Clock, taken: set[int]) -> int | None:
    """Whatever it is called, a column of few labels that tells apart all the rows which share a stamp."""
    rows = [row for row in layout.rows if len(row) >= layout.filled]
    if timing.column is None or timing.column >= layout.filled:
        return None
    stamps = [(row[timing.column], *row[timing.nanoseconds or 0 :][: bool(timing.nanoseconds)]) for row in rows]
    if len(set(stamps)) > 0.7 * len(rows):
        return None
    found = []
    for column in set(range(min(map(len, rows), default=0))) - taken - {timing.column, timing.nanoseconds}:
        labels = [row[column] for row in rows]
        is_label = not any(numbers.is_number(text) and not text.lstrip("-").isdigit() for text in labels)
        if (
            is_label
            and 1 < len(set(labels)) <= len(rows) / 2
            and len(set(zip(stamps, labels, strict=True))) == len(rows)
        ):
            found.append((len(set(labels)), labels[0].isdigit(), column))
    return min(found)[-1] if found else None


def _named_body_column(names: list[str], layout: Layout) -> int | None:
    for column, name in enumerate(names):
        values = layout.sample(column)
        changes = sum(a != b for a, b in pairwise(values))
        if _BODY.fullmatch(" ".join(header.words(name))) and 1 < len(set(values)) <= min(changes, len(values) / 2):
            return column
    return None


def _clock(layout: Layout, names: list[str], taken: set[int], options: ReadOptions) -> clock.Clock:
    if options.time_column is None:
        return clock.find(names[: layout.width], layout, taken, options)
    if options.time_column.lower() == "none":
        return clock.Clock()
    column = _column(options.time_column, names, layout)
    if column in taken:
        raise InputError(f"Column {column + 1} cannot be both the time and part of the rotation.")
    return clock.in_column(column, names, layout)


def make(layout: Layout, options: ReadOptions) -> Plan:
    names, found = _header(layout)
    readings = _readings(layout, names, found, options)
    taken = {column for reading in readings for column in reading.columns}
    timing = _clock(layout, names, taken, options)
    if options.body_column is None:
        body = _named_body_column(names, layout)
        return Plan(names, readings, timing, _labels_of_repeats(layout, timing, taken) if body is None else body)
    is_none = options.body_column.lower() == "none"
    return Plan(names, readings, timing, None if is_none else _column(options.body_column, names, layout))
