"""Converting the values of a time column to seconds, with a notice for each unit or rate that has to be assumed."""

import re
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats.contract import ReadOptions
from viewer.formats.table.layout import TableLayout
from viewer.formats.table.time_column import XSENS_TICKS, TimeColumn
from viewer.formats.time_units import FRAMES, UNITS_PER_SECOND
from viewer.motion.keys.keyframes import MIN_LOG_KEYS
from viewer.notices import Hint, Notice, Option

_DEFAULT_LOG_RATE_HZ = 30.0
_DEFAULT_TYPED_RATE_HZ = 1.0
_STATED_RATE = re.compile(
    r"(?:(?:sampl\w*|update|frame|output|data)[ _]?(?:rate|frequency)|fps)\W*(?:hz\W*)?(\d+(?:\.\d+)?)"
    r"|(\d+(?:\.\d+)?) ?(?:hz|fps)\b"
    r"|^(\d+)[,;\t ]*$"
    r"|^\W*(?:frequency|freq|rate)[\s:=,;]+(\d+(?:\.\d+)?)",
    re.I | re.M,
)
"""Matches "Sample rate: 100", "100 Hz", a whole number alone on a line, or "freq = 100". Each has its own group."""
_MIN_STATED_RATE_HZ = 1e-6
_MAX_STATED_RATE_HZ = 1e9
_MAX_PREAMBLE_LINE_CHARACTERS = 2000

_STEP_SAMPLE_ROWS = 10_000
_MIN_UNIX_SECONDS = 5e8
_MAX_UNIX_SECONDS = 4e9
"""Unix times are recognised from 1985 to 2096."""
_MAX_UNIX_STEP_SECONDS = 500
_MIN_SPREADSHEET_DAY = 30_000
_MAX_SPREADSHEET_DAY = 70_000
"""A spreadsheet counts days from 1900. Its dates are recognised from 1982 to 2091."""
_MAX_SPREADSHEET_STEP_DAYS = 2e-4
_MAX_STEP_IN_LOG = {"s": 2, "ms": 1e3, "us": 2e6}
_MAX_STEP_IF_TYPED = {"s": 100, "ms": 1e4, "us": 1e7}
"""The first unit whose limit is above the usual step between rows is assumed. Larger steps are nanoseconds."""

_FRAME_COUNTER_PERIODS = (2.0**8, 2.0**16, 2.0**32)
_CLOCK_PERIODS = (2.0**32,)
_MIN_WRAP_FRACTION = 0.9
"""A counter has wrapped if it falls by more than this fraction of its period."""
_MAX_FALLING_FRACTION = 0.1
_XSENS_MTI_RATE_HZ = 1e4
_XSENS_DOT_RATE_HZ = 1e6
_MAX_XSENS_MTI_STEP_TICKS = 2000
_UNIT_NAMES = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}

_DATE_DECIMALS = 9
_ELAPSED_DECIMALS = 10


class Timing(NamedTuple):
    """The times of a table's rows, and what was assumed to get them."""

    seconds: Floats
    """Each row's time, counted from the earliest."""
    clock_offset: float
    """What the file's own clock reads at time zero, in seconds."""
    notices: list[Notice]


def _median_step(elapsed: Floats) -> float:
    """Return the median of the positive steps between the first rows' values, or 0 if there are none."""
    steps = np.diff(elapsed[:_STEP_SAMPLE_ROWS])
    forward_steps = steps[steps > 0]
    return float(np.median(forward_steps)) if forward_steps.size else 0.0


def _guess_unit(elapsed: Floats, earliest: float, column_name: str) -> str:
    """Guess a time column's unit: from `earliest` if that is a Unix time or a spreadsheet date, else from the steps."""
    step = _median_step(elapsed)
    for unit in ("s", "ms", "us", "ns"):
        is_unix_time = _MIN_UNIX_SECONDS < earliest / UNITS_PER_SECOND[unit] < _MAX_UNIX_SECONDS
        # A clock that counts microseconds from power-on reaches such values too, but in larger steps.
        if is_unix_time and (unit != "s" or step < _MAX_UNIX_STEP_SECONDS):
            return unit
    is_day_number = _MIN_SPREADSHEET_DAY < earliest < _MAX_SPREADSHEET_DAY
    if is_day_number and (0 < step < _MAX_SPREADSHEET_STEP_DAYS or "date" in column_name.lower()):
        return "days"
    is_typed = len(elapsed) < MIN_LOG_KEYS and "stamp" not in column_name.lower()
    max_steps = _MAX_STEP_IF_TYPED if is_typed else _MAX_STEP_IN_LOG
    for unit, max_step in max_steps.items():
        if step < max_step:
            return unit
    return "ns"


def _unwrap_counter(counts: Floats, periods: tuple[float, ...]) -> tuple[Floats, list[Notice]]:
    """Undo the jumps of a hardware counter that overflows to zero at one of `periods`.

    Return the counts, starting from 0, and one notice. If the counter does not wrap, or the table is too short to
    tell, return the counts unchanged and no notice.
    """
    if len(counts) < MIN_LOG_KEYS:
        return counts, []
    steps = np.diff(counts)
    for period in periods:
        is_wrap = (steps < -_MIN_WRAP_FRACTION * period) & (steps > -period)
        if is_wrap.any():
            unwrapped = counts + period * np.append(0, np.cumsum(is_wrap))
            notice = Notice(
                "counter-wraps",
                "The time counter restarts from zero at {period:,.0f}. The later times were corrected to keep rising.",
                period=period,
            )
            return unwrapped - unwrapped.min(), [notice]
    return counts, []


def _rate_in_preamble(layout: TableLayout) -> float | None:
    """Return the sample rate in hertz that the lines above the data state, or None."""
    preamble = "\n".join(line[:_MAX_PREAMBLE_LINE_CHARACTERS].rstrip() for line in layout.preamble)
    match = _STATED_RATE.search(preamble)
    if not match:
        return None
    rate = float(match[match.lastindex or 0])
    return rate if _MIN_STATED_RATE_HZ < rate < _MAX_STATED_RATE_HZ else None


def _choose_rate(time_column: TimeColumn, row_count: int, layout: TableLayout) -> tuple[float, Notice]:
    """Return the rows or frames a second that the file states, or else a default, and a notice that says which."""
    hint = Hint.to("set another rate", Option.RATE)
    stated_rate = _rate_in_preamble(layout)
    if time_column.column is None:
        if stated_rate is not None:
            return stated_rate, Notice(
                "stated-row-rate",
                "The table has no time column, so the file's stated sample rate of {rate:g} Hz was used.",
                rate=stated_rate,
                hint=hint,
            )
        rate = _DEFAULT_TYPED_RATE_HZ if row_count < MIN_LOG_KEYS else _DEFAULT_LOG_RATE_HZ
        return rate, Notice(
            "assumed-row-rate",
            "The table has no time column, so a sample rate of {rate:g} Hz was assumed.",
            rate=rate,
            hint=hint,
        )
    if stated_rate is not None:
        return stated_rate, Notice(
            "stated-frame-rate",
            "The time comes from the frame numbers in column {column}, at the {rate:g} Hz that the file states.",
            column=time_column.label,
            rate=stated_rate,
            hint=hint,
        )
    return _DEFAULT_LOG_RATE_HZ, Notice(
        "assumed-frame-rate",
        "The time comes from the frame numbers in column {column}, at an assumed {rate:g} Hz.",
        column=time_column.label,
        rate=_DEFAULT_LOG_RATE_HZ,
        hint=hint,
    )


def _timing_from_frames(
    time_column: TimeColumn, elapsed: Floats, earliest: float, layout: TableLayout, rate: float | None
) -> Timing:
    """Convert frame or row numbers to seconds, at the user's `rate`, or else at the file's or a default one.

    `earliest` is the smallest number and `elapsed` is each row's number minus that. A counter's overflow is undone.
    """
    counts, notices = _unwrap_counter(elapsed, _FRAME_COUNTER_PERIODS)
    if not rate:
        rate, notice = _choose_rate(time_column, len(elapsed), layout)
        notices.append(notice)
    return Timing(counts / rate, earliest / rate, notices)


def _timing_from_clock(time_column: TimeColumn, unit: str | None, elapsed: Floats, earliest: float) -> Timing:
    """Convert the values of a numeric clock to seconds, undoing any overflow. If `unit` is None, it is guessed.

    `earliest` is the smallest value and `elapsed` is each row's value minus that, both in the column's own unit.
    """
    first_row_value = float(earliest + elapsed[0])
    elapsed, notices = _unwrap_counter(elapsed, _CLOCK_PERIODS)
    has_wrapped = bool(notices)
    # The smallest value of a clock that wraps comes after the wrap, so it shows neither the start nor the unit.
    offset = first_row_value if has_wrapped else earliest
    if unit == XSENS_TICKS:
        rate = _XSENS_MTI_RATE_HZ if _median_step(elapsed) <= _MAX_XSENS_MTI_STEP_TICKS else _XSENS_DOT_RATE_HZ
        notices.append(
            Notice(
                "assumed-tick-rate",
                "Assumed that the time in column {column} counts {rate:,.0f} ticks a second.",
                column=time_column.label,
                rate=rate,
                hint=Hint.to("set another unit of time", Option.TIME_UNIT),
            )
        )
        return Timing(elapsed / rate, offset / rate, notices)
    if unit is None:
        unit = _guess_unit(elapsed, 0.0 if has_wrapped else earliest, time_column.name)
        notices.append(
            Notice(
                "assumed-time-unit",
                "Assumed that column {column} holds the time in {unit}.",
                column=time_column.label,
                unit=_UNIT_NAMES.get(unit, unit),
                hint=Hint.to("choose another column or unit", Option.TIME_COLUMN, Option.TIME_UNIT),
            )
        )
    seconds = elapsed / UNITS_PER_SECOND[unit]
    clock_offset = offset / UNITS_PER_SECOND[unit]
    if earliest and not has_wrapped:
        notices.append(
            Notice(
                "table-clock-offset",
                "Times were shifted to start at 0 s. In the file, the first key is at {seconds:.15g} s.",
                seconds=clock_offset,
            )
        )
        # Subtracting leaves noise in the last digits: 1.3 − 1.1 is not 0.2.
        seconds = np.round(seconds, _ELAPSED_DECIMALS)
    return Timing(seconds, clock_offset, notices)


def _check_guessed_column(time_column: TimeColumn, elapsed: Floats) -> None:
    """Raise `InputError` if a column that was guessed to be the time from its first rows often decreases later on."""
    if not time_column.is_guessed or len(elapsed) < MIN_LOG_KEYS:
        return
    if np.mean(elapsed[1:] < elapsed[:-1]) > _MAX_FALLING_FRACTION:
        raise InputError(
            "guessed-time-decreases",
            "Column {column} cannot be used as the time: its values rise at first, but then often decrease.",
            column=time_column.label,
            hint=Hint.to("choose another time column (or 'none')", Option.TIME_COLUMN),
        )


def convert_to_seconds(
    time_column: TimeColumn, elapsed: Floats, earliest: float, layout: TableLayout, options: ReadOptions
) -> Timing:
    """Convert a time column's values to seconds.

    `earliest` is the smallest value and `elapsed` is each row's value minus that, both in the column's own unit.
    For a table with no time column, `elapsed` holds the rows' indices.
    """
    _check_guessed_column(time_column, elapsed)
    if time_column.has_dates:
        return Timing(np.round(elapsed, _DATE_DECIMALS), earliest, [])
    unit = options.time_unit or time_column.unit
    if not unit and options.rate:
        unit = FRAMES
    if time_column.column is None or unit == FRAMES:
        return _timing_from_frames(time_column, elapsed, earliest, layout, options.rate)
    timing = _timing_from_clock(time_column, unit, elapsed, earliest)
    if options.rate:
        timing.notices.insert(
            0,
            Notice(
                "ignored-rate",
                "The given rate was ignored, because column {column} holds the time.",
                column=time_column.label,
                hint=Hint.to("ignore that column and space the rows evenly", (Option.TIME_COLUMN, "none"), Option.RATE),
            ),
        )
    return timing
