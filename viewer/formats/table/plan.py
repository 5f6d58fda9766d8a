"""Planning how to read a table: which columns hold the rotations, the time and the body's name."""

from dataclasses import dataclass

from viewer.errors import InputError
from viewer.formats.contract import ReadOptions
from viewer.formats.table import header
from viewer.formats.table.body_column import find_body_column
from viewer.formats.table.layout import TableLayout
from viewer.formats.table.readings import Reading, choose_readings, resolve_column
from viewer.formats.table.rotation_columns import ColumnGroup, find_groups
from viewer.formats.table.time_column import TimeColumn, describe_time_column, find_time_column

_NO_COLUMN = "none"
"""What the user gives, in place of a column, to say that there is no time column or no body column."""


@dataclass(frozen=True)
class Plan:
    """What to read from a table's columns."""

    names: list[str]
    """The columns' names. The list is empty if there is no header."""
    readings: list[Reading]
    """The table's rotations, best first."""
    time: TimeColumn
    body_column: int | None
    """The column that says which body a row belongs to, if the rows of several bodies are interleaved."""

    @property
    def rotation_columns(self) -> list[int]:
        """The columns of all the rotations, each listed once."""
        return list(dict.fromkeys(column for reading in self.readings for column in reading.columns))

    def column_labels(self, columns: tuple[int, ...]) -> tuple[str, ...]:
        """Return how a message refers to each column: by its quoted name, or by its number from 1."""
        return header.column_labels(self.names, columns)


def _has_unique_names(groups: list[ColumnGroup], names: list[str]) -> bool:
    """Return whether every column of these rotations has a name that no other column has."""
    return all(names.count(names[column]) == 1 for group in groups for column in group.columns)


def _choose_header(layout: TableLayout) -> tuple[list[str], list[ColumnGroup]]:
    """Return the column names, and the rotations that they describe. Both are empty if there is no header.

    The best header is the fewest stacked lines that fit the rows, name a rotation and tell all its columns apart.
    A line that names no rotation is a header only if it fits the rows and the preamble does not end in a comment.
    """
    best_names: list[str] = []
    best_groups: list[ColumnGroup] = []
    for names in header.candidate_names(layout):
        groups = find_groups(names)
        fits_rows = header.fits_rows(names, layout)
        if groups and fits_rows and _has_unique_names(groups, names):
            return names, groups
        if groups and (fits_rows or not best_groups):
            best_names = names
            best_groups = groups
        elif fits_rows and not best_names and not layout.preamble[-1].lstrip().startswith(("#", "//")):
            best_names = names
    return best_names, best_groups


def _choose_time_column(
    layout: TableLayout, names: list[str], rotation_columns: set[int], options: ReadOptions
) -> TimeColumn:
    """Return the time column that the user gave, or else the one that is detected.

    Raise `InputError` if the user gave a column that does not exist or is one of `rotation_columns`.
    """
    if options.time_column is None:
        return find_time_column(names[: layout.width], layout, rotation_columns, options)
    if options.time_column.lower() == _NO_COLUMN:
        return TimeColumn()
    column = resolve_column(options.time_column, names, layout)
    if column in rotation_columns:
        raise InputError(
            "time-column-in-rotation",
            "Column {number} cannot be both the time and part of the rotation.",
            number=column + 1,
        )
    return describe_time_column(column, names, layout)


def make_plan(layout: TableLayout, options: ReadOptions) -> Plan:
    """Decide which columns to read, from the header and the first rows. The user's options overrule both."""
    names, groups = _choose_header(layout)
    readings = choose_readings(layout, names, groups, options)
    rotation_columns = {column for reading in readings for column in reading.columns}
    time_column = _choose_time_column(layout, names, rotation_columns, options)
    if options.body_column is None:
        body_column = find_body_column(names, layout, time_column, rotation_columns)
    elif options.body_column.lower() == _NO_COLUMN:
        body_column = None
    else:
        body_column = resolve_column(options.body_column, names, layout)
    return Plan(names, readings, time_column, body_column)
