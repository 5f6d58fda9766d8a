"""Finding the column that holds the time, and the unit that its name states."""

import enum
from dataclasses import dataclass, replace
from itertools import pairwise

from viewer.formats import table_export
from viewer.formats.contract import ReadOptions
from viewer.formats.table import numbers, timestamps
from viewer.formats.table.header import name_words
from viewer.formats.table.layout import TableLayout
from viewer.formats.table.rotation_columns import OTHER_QUANTITY_WORDS
from viewer.formats.time_units import FRAMES, UNIT_BY_SPELLING
from viewer.notices import quoted

XSENS_TICKS = "SampleTimeFine"
"""The unit of Xsens's column of this name, whose rate depends on the device."""
MIN_VALUES_FOR_TREND = 20
"""With fewer values than this, a column may rise or fall by chance."""
_MIN_RISES_PER_FALL = 8
_MIN_RISES_PER_FALL_IF_SHORT = 2
_EXPORT_SAMPLE_ROWS = 20
_DATE_SAMPLE_ROWS = 3
_MAX_ABBREVIATION_LENGTH = 2

_TIME_WORDS = {
    *("time", "times", "timestamp", "timestamps", "stamp", "datetime", "elapsed", "epoch", "utc", "clock"),
    *("timems", "timeus", "timens", "zeit", "temps", "tiempo", "tempo"),
}
_INTERVAL_WORDS = {"delta", "dt", "rate", "offset", "step", "interval", "duration", "zone", "exposure"}
"""Words that mark a column as a length of time or a rate, and not as a moment."""
_MEASUREMENT_WORDS = OTHER_QUANTITY_WORDS | {
    *("x", "y", "z", "tx", "ty", "tz", "px", "py", "pz", "ax", "ay", "az", "gx", "gy", "gz", "m", "mm", "cm", "km"),
    *("lat", "latitude", "lon", "longitude", "alt", "altitude", "height", "depth", "distance", "north", "east"),
    *("temp", "temperature", "pressure"),
}


@dataclass(frozen=True)
class TimeColumn:
    """Where a table's times are, and what its header says about them. The default stands for a table with no times."""

    column: int | None = None
    name: str = ""
    """The column's name in the header, or "" if it has none."""
    unit: str | None = None
    """The unit that the header states, if any: a unit of time, `FRAMES` or `XSENS_TICKS`."""
    has_dates: bool = False
    """Whether the cells are dates or times of day, and not plain numbers."""
    nanoseconds_column: int | None = None
    """The second column of a ROS stamp, which has whole seconds in the first."""
    is_guessed: bool = False
    """Whether it was chosen only for being the first column and increasing, and not for its name."""

    @property
    def label(self) -> str:
        """How a message refers to the column: by its quoted name, or by its number from 1 if it has no name."""
        assert self.column is not None
        return quoted(self.name) if self.name else str(self.column + 1)


class _NameType(enum.Enum):
    """The ways in which a column's name can suggest that it holds the time."""

    TIME = enum.auto()
    """A word for the time: timestamp, Zeit, t, t_ms."""
    UNIT_ONLY = enum.auto()
    """Nothing but a unit of time: seconds, millis."""
    DATE = enum.auto()
    FRAME = enum.auto()
    COUNTER = enum.auto()
    """Another word for a count: sample, seq, index."""
    WEAK_HINT = enum.auto()
    """A unit of time or a "t" among other words: uptime_ms, gps_t."""


@dataclass(frozen=True)
class _Rule:
    """A description of a column that is accepted as the time."""

    name_type: _NameType
    increases: bool
    """Whether the rule is for columns whose first values increase, or for columns whose values do not."""
    must_start_with_number: bool = False
    """Whether the first value has to be a number or a date."""


_RULES_BEST_FIRST = (
    _Rule(_NameType.TIME, increases=True),
    _Rule(_NameType.UNIT_ONLY, increases=True),
    _Rule(_NameType.DATE, increases=True),
    _Rule(_NameType.FRAME, increases=True),
    _Rule(_NameType.TIME, increases=False),
    _Rule(_NameType.COUNTER, increases=True, must_start_with_number=True),
    _Rule(_NameType.UNIT_ONLY, increases=False, must_start_with_number=True),
    _Rule(_NameType.WEAK_HINT, increases=True, must_start_with_number=True),
    _Rule(_NameType.DATE, increases=False, must_start_with_number=True),
    _Rule(_NameType.FRAME, increases=False, must_start_with_number=True),
    _Rule(_NameType.COUNTER, increases=False, must_start_with_number=True),
)
"""The first rule that a column meets decides. A weak hint with values that do not increase is never enough."""


def _is_own_export(names: list[str], layout: TableLayout) -> bool:
    """Return whether this program wrote the table, judging by its header and by how it spells numbers."""
    if not table_export.is_exported_header(names):
        return False
    texts = [text for row in layout.sample_rows[:_EXPORT_SAMPLE_ROWS] for text in row]
    return all(numbers.float_text(text, decimal_comma=False) and repr(float(text)) == text for text in texts)


def _unit_in_name(words: tuple[str, ...]) -> str | None:
    """Return the unit that the words of a column's name state, or None. Of several units of time, the last counts."""
    if {"sample", "time", "fine"} <= set(words):
        return XSENS_TICKS
    units = [UNIT_BY_SPELLING[word] for word in words if word in UNIT_BY_SPELLING]
    time_units = [unit for unit in units if unit != FRAMES]
    if time_units:
        return time_units[-1]
    # A "sample time" or a "frame timestamp" is not a count.
    if units and not _TIME_WORDS & set(words):
        return FRAMES
    return None


def _find_nanoseconds_column(seconds_words: tuple[str, ...], names: list[str]) -> int | None:
    """Return the column that completes a ROS stamp, as stamp.nanosec completes stamp.sec, or None if there is none."""
    if seconds_words[-1] not in ("sec", "secs"):
        return None
    for column, name in enumerate(names):
        words = name_words(name)
        if words and words[:-1] == seconds_words[:-1] and UNIT_BY_SPELLING.get(words[-1]) == "ns":
            return column
    return None


def describe_time_column(column: int, names: list[str], layout: TableLayout) -> TimeColumn:
    """Return the `TimeColumn` for a given column, with its unit and format taken from its name and first values."""
    name = names[column] if column < len(names) else ""
    words = name_words(name)
    unit = _unit_in_name(words)
    if column == 0 and name == "t" and _is_own_export(names, layout):
        unit = "s"
    return TimeColumn(
        column=column,
        name=name,
        unit=unit,
        has_dates=any(map(timestamps.is_date_time, layout.column_sample(column)[:_DATE_SAMPLE_ROWS])),
        nanoseconds_column=_find_nanoseconds_column(words, names) if unit == "s" else None,
    )


def _classify_name(name: str) -> _NameType | None:
    """Return the way in which a column's name suggests the time, or None if it does not."""
    words = set(name_words(name))
    units = {UNIT_BY_SPELLING[word] for word in words if word in UNIT_BY_SPELLING}
    other_words = words - set(UNIT_BY_SPELLING)
    # "step" alone counts the steps of a simulation, but a "time step" is an interval.
    if words & _INTERVAL_WORDS and words != {"step"}:
        return None
    if words & _TIME_WORDS:
        return _NameType.TIME
    if words & _MEASUREMENT_WORDS:
        return None
    if other_words in ({"t"}, {"ts"}):
        return _NameType.TIME
    if words and not other_words and FRAMES not in units:
        return _NameType.UNIT_ONLY
    if "date" in words:
        return _NameType.DATE
    if words & {"frame", "frames"}:
        return _NameType.FRAME
    if FRAMES in units:
        return _NameType.COUNTER
    if units & {"s", "ms", "us", "ns"} or "t" in words:
        return _NameType.WEAK_HINT
    return None


def mostly_increases(cells: list[str], layout: TableLayout) -> bool:
    """Return whether a column's values rise far more often than they fall. Dates, and a single number, always pass."""
    if cells and all(map(timestamps.is_date_time, cells)):
        return True
    texts = [numbers.float_text(cell, layout.decimal_comma) for cell in cells]
    values = [float(text) for text in texts if text]
    if len(values) < 2:
        return len(values) == len(cells) == 1
    rises = sum(1 for earlier, later in pairwise(values) if later > earlier)
    falls = sum(1 for earlier, later in pairwise(values) if later < earlier)
    rises_per_fall = _MIN_RISES_PER_FALL_IF_SHORT if len(values) < MIN_VALUES_FOR_TREND else _MIN_RISES_PER_FALL
    return rises > 0 and rises >= rises_per_fall * falls


def _is_clearly_unordered(cells: list[str], layout: TableLayout) -> bool:
    """Return whether a column has enough different values to show that they neither increase nor decrease."""
    if len(set(cells)) < MIN_VALUES_FOR_TREND:
        return False
    return not mostly_increases(cells, layout) and not mostly_increases(cells[::-1], layout)


def _meets_rule(rule: _Rule, name: str, cells: list[str], layout: TableLayout) -> bool:
    """Return whether a column whose name is of the rule's type also has the values that the rule asks for.

    Values in no order fail every rule, unless the name is a whole word for the time and not just "t" or "ts".
    """
    if not cells or mostly_increases(cells, layout) != rule.increases:
        return False
    if rule.must_start_with_number and not (numbers.is_number(cells[0]) or timestamps.is_date_time(cells[0])):
        return False
    is_name_certain = rule.name_type is _NameType.TIME and len(name) > _MAX_ABBREVIATION_LENGTH
    return is_name_certain or not _is_clearly_unordered(cells, layout)


def _find_by_name(names: list[str], layout: TableLayout, rotation_columns: set[int]) -> int | None:
    """Return the column that meets the best rule for a time column, the leftmost if several do, or None."""
    name_types = {column: _classify_name(name) for column, name in enumerate(names) if column not in rotation_columns}
    for rule in _RULES_BEST_FIRST:
        for column, name_type in name_types.items():
            if name_type is rule.name_type and _meets_rule(rule, names[column], layout.column_sample(column), layout):
                return column
    return None


def _guess_from_first_column(names: list[str], layout: TableLayout, options: ReadOptions) -> TimeColumn:
    """Return the first column as the time if it increases and is not named as a measurement, or else no column.

    If the user gave a rate and no unit, the column is used only if it holds whole numbers, as a frame counter does.
    """
    cells = layout.column_sample(0)
    is_measurement = bool(names) and not _MEASUREMENT_WORDS.isdisjoint(name_words(names[0]))
    if is_measurement or not mostly_increases(cells, layout):
        return TimeColumn()
    is_counter = all(float(numbers.float_text(cell, layout.decimal_comma) or 0).is_integer() for cell in cells)
    if options.rate and not options.time_unit and not is_counter:
        return TimeColumn()
    time_column = replace(describe_time_column(0, names, layout), is_guessed=True)
    # A first column with a blank heading is a row index, such as pandas writes.
    if names and not names[0] and not time_column.has_dates:
        return replace(time_column, unit=FRAMES)
    return time_column


def find_time_column(
    names: list[str], layout: TableLayout, rotation_columns: set[int], options: ReadOptions
) -> TimeColumn:
    """Choose the time column by its name and values, or else take a first column that increases.

    None of `rotation_columns` is chosen. If no column will do, the result's `column` is None.
    """
    column = _find_by_name(names, layout, rotation_columns)
    if column is not None:
        return describe_time_column(column, names, layout)
    if 0 in rotation_columns:
        return TimeColumn()
    return _guess_from_first_column(names, layout, options)
