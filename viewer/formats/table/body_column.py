"""Finding the column that says which body each row belongs to, in a table that interleaves several bodies."""

import re
from itertools import pairwise

from viewer.formats.table import numbers
from viewer.formats.table.header import name_words
from viewer.formats.table.layout import TableLayout
from viewer.formats.table.time_column import TimeColumn

_BODY_COLUMN_NAME = re.compile(
    r".*child frame id|(rigid )?(body|object|bone|joint|segment|tracker|device|sensor|imu)( name| id)?|name|id"
)
_MAX_DISTINCT_TIME_FRACTION = 0.7
"""If more of the rows than this have a time of their own, the rows are not those of bodies sampled together."""


def _has_repeating_labels(cells: list[str]) -> bool:
    """Return whether a column has at least two different values, which occur twice or more on average."""
    return 1 < len(set(cells)) <= len(cells) / 2


def _find_by_name(names: list[str], layout: TableLayout) -> int | None:
    """Return the first column with a name such as "body" or "sensor id" whose values alternate, or None."""
    for column, name in enumerate(names):
        if not _BODY_COLUMN_NAME.fullmatch(" ".join(name_words(name))):
            continue
        cells = layout.column_sample(column)
        change_count = sum(1 for earlier, later in pairwise(cells) if earlier != later)
        labels_come_back = change_count >= len(set(cells))
        if _has_repeating_labels(cells) and labels_come_back:
            return column
    return None


def _is_label(cell: str) -> bool:
    """Return whether a cell could name a body: whether it is text or a whole number."""
    return not numbers.is_number(cell) or cell.lstrip("-").isdigit()


def _find_by_shared_times(layout: TableLayout, time_column: TimeColumn, rotation_columns: set[int]) -> int | None:
    """Return a column of labels, whatever its name, that tells apart all rows with the same time, or None.

    Of several, the one with the fewest labels wins, then one of words over one of numbers, then the leftmost.
    """
    if time_column.column is None or time_column.column >= layout.numeric_width:
        return None
    rows = [row for row in layout.sample_rows if len(row) >= layout.numeric_width]
    time_columns = [time_column.column]
    if time_column.nanoseconds_column:
        time_columns.append(time_column.nanoseconds_column)
    times = [tuple(row[column] for column in time_columns if column < len(row)) for row in rows]
    if len(set(times)) > _MAX_DISTINCT_TIME_FRACTION * len(rows):
        return None
    used_columns = {*rotation_columns, time_column.column, time_column.nanoseconds_column}
    candidates = {}
    for column in range(min(map(len, rows), default=0)):
        labels = [row[column] for row in rows]
        if column in used_columns or not all(map(_is_label, labels)) or not _has_repeating_labels(labels):
            continue
        tells_rows_apart = len(set(zip(times, labels, strict=True))) == len(rows)
        if tells_rows_apart:
            candidates[column] = labels

    def preference_key(column: int) -> tuple[int, bool]:
        """Return a key that sorts columns with fewer labels first, and then words before numbers."""
        return len(set(candidates[column])), candidates[column][0].isdigit()

    return min(candidates, key=preference_key, default=None)


def find_body_column(
    names: list[str], layout: TableLayout, time_column: TimeColumn, rotation_columns: set[int]
) -> int | None:
    """Return the column that names each row's body, found by its name or else by its values, or None."""
    column = _find_by_name(names, layout)
    if column is not None:
        return column
    return _find_by_shared_times(layout, time_column, rotation_columns)
