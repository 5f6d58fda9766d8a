"""Which column is the time, and in what unit."""

import re
from bisect import bisect
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import table_export
from viewer.formats.contract import ReadOptions
from viewer.formats.table import numbers, stamps
from viewer.formats.table.groups import LOOK_ALIKE
from viewer.formats.table.header import words
from viewer.formats.table.layout import Layout
from viewer.formats.time_units import FRAMES, PER_SECOND, UNITS

_XSENS = "SampleTimeFine"
_TIME_WORDS = {"time", "times", "timestamp", "timestamps", "stamp", "datetime", "elapsed", "epoch", "utc"}
_TIME_WORDS |= {"timems", "timeus", "timens", "zeit", "temps", "tiempo", "tempo", "clock"}
_NOT_TIME = {"delta", "dt", "rate", "offset", "step", "interval", "duration", "zone", "exposure"}
_MEASURED = (
    LOOK_ALIKE
    | set("xyz")
    | {"tx", "ty", "tz", "px", "py", "pz", "ax", "ay", "az", "gx", "gy", "gz", "m", "mm", "cm", "km"}
)
_MEASURED |= {
    "lat",
    "latitude",
    "lon",
    "longitude",
    "alt",
    "altitude",
    "height",
    "depth",
    "distance",
    "north",
    "east",
    "temp",
    "temperature",
    "pressure",
}
_STATED_RATE = re.compile(
    r"(?:(?:sampl\w*|update|frame|output|data)[ _]?(?:rate|frequency)|fps)\W*(?:hz\W*)?(\d+(?:\.\d+)?)"
    r"|(\d+(?:\.\d+)?) ?(?:hz|fps)\b|^(\d+)[,;\t ]*$|^\W*(?:frequency|freq|rate)[\s:=,;]+(\d+(?:\.\d+)?)",
    re.I | re.M,
)
_DEFAULT_RATE = 30.0
_TYPED_BY_HAND = 50


@dataclass(frozen=True)
class Clock:
    column: int | None = None
    name: str = ""
    unit: str | None = None
    """What the header says: a key of `PER_SECOND`, or `FRAMES`."""
    dates: bool = False
    nanoseconds: int | None = None
    """The second column of a ROS stamp."""
    is_guessed: bool = False
    """Whether only its place and its first values speak for it."""


def _is_as_exported(names: list[str], layout: Layout) -> bool:
    """This program's own tables count seconds. They are known by their headings, and by how they spell numbers."""
    texts = [text for row in layout.rows[:20] for text in row]
    return table_export.is_own_header(names) and all(
        numbers.plain(text, False) and repr(float(text)) == text for text in texts
    )


def in_column(column: int, names: list[str], layout: Layout) -> Clock:
    name = names[column] if column < len(names) else ""
    parts = words(name)
    units = [UNITS[word] for word in parts if word in UNITS]
    timed = [unit for unit in units if unit != FRAMES]
    unit = timed[-1] if timed else FRAMES if units and not _TIME_WORDS & set(parts) else None
    if names[:1] == ["t"] and not column and _is_as_exported(names, layout):
        unit = "s"
    if {"sample", "time", "fine"} <= set(parts):
        unit = _XSENS
    partner = [
        c
        for c, other in enumerate(map(words, names))
        if unit == "s" and other and other[:-1] == parts[:-1] and UNITS.get(other[-1]) == "ns"
        if parts[-1] in ("sec", "secs")
    ]
    dates = any(stamps.is_date_time(text) for text in layout.sample(column)[:3])
    return Clock(column, name or f"column {column + 1}", unit, dates, partner[0] if partner else None)


def _rank(name: str) -> int | None:
    """How sure a name is to be the time: the lower the surer."""
    parts = set(words(name))
    units = {UNITS[word] for word in parts if word in UNITS}
    if parts & _NOT_TIME and parts != {"step"}:
        return None
    if parts & _MEASURED and not parts & _TIME_WORDS:
        return None
    if parts & _TIME_WORDS or parts - set(UNITS) in ({"t"}, {"ts"}):
        return 0
    if parts and parts <= set(UNITS) and FRAMES not in units:
        return 1
    if "date" in parts:
        return 2
    if FRAMES in units:
        return 3 if parts & {"frame", "frames"} else 4
    return 5 if units & {"s", "ms", "us", "ns"} or "t" in parts else None


def advances(values: list[str], layout: Layout) -> bool:
    if values and all(map(stamps.is_date_time, values)):
        return True
    figures = [float(text) for value in values if (text := numbers.plain(value, layout.decimal_comma))]
    if len(figures) < 2:
        return len(figures) == len(values) == 1
    rises = sum(b > a for a, b in pairwise(figures))
    return rises > 0 and rises >= (2 if len(figures) < 20 else 8) * sum(b < a for a, b in pairwise(figures))


def _wanders(values: list[str], layout: Layout) -> bool:
    """Whether there are enough values to see that they run neither forwards nor backwards."""
    return len(set(values)) >= 20 and not advances(values, layout) and not advances(values[::-1], layout)


def find(names: list[str], layout: Layout, taken: set[int], options: ReadOptions) -> Clock:
    """The best-named column that holds times, or else a first column that counts upwards and is nothing else."""
    ranked = sorted(
        (rank + 3.5 * (not advances(layout.sample(c), layout)), rank, c)
        for c, name in enumerate(names)
        if c not in taken and (rank := _rank(name)) is not None and layout.sample(c)
    )
    for doubt, rank, column in ranked:
        values = layout.sample(column)
        is_believed = doubt < 4 or numbers.is_number(values[0]) or stamps.is_date_time(values[0])
        is_sure = rank == 0 and len(names[column]) > 2
        if doubt < 8 and is_believed and (is_sure or not _wanders(values, layout)):
            return in_column(column, names, layout)
    values = layout.sample(0)
    if 0 in taken or not advances(values, layout) or (names and set(words(names[0])) & _MEASURED):
        return Clock()
    clock = replace(in_column(0, names, layout), is_guessed=True)
    is_count = all(float(numbers.plain(text, layout.decimal_comma) or 0).is_integer() for text in values)
    if options.rate and not (is_count or options.time_unit):
        return Clock()
    return replace(clock, unit=FRAMES) if names and not names[0] and not clock.dates else clock


def _usual_step(elapsed: Floats) -> float:
    steps = np.diff(elapsed[:10_000])
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def _guess_unit(elapsed: Floats, first: float, name: str) -> str:
    """From the size of a Unix time or of a spreadsheet's day number, or else from the usual step."""
    step = _usual_step(elapsed)
    for unit in ("s", "ms", "us", "ns"):
        if 5e8 < first / PER_SECOND[unit] < 4e9 and (unit != "s" or step < 500):
            return unit
    if 30_000 < first < 70_000 and (0 < step < 2e-4 or "date" in name.lower()):
        return "days"
    typed = len(elapsed) < _TYPED_BY_HAND and "stamp" not in name.lower()
    return ("s", "ms", "us", "ns")[bisect((100, 1e4, 1e7) if typed else (2, 1e3, 2e6), step)]


def _unwrapped(counts: Floats, sizes: tuple[float, ...]) -> tuple[Floats, list[str]]:
    """A hardware counter starts again at zero when it fills its bits."""
    steps = np.diff(counts)
    for size in sizes:
        wraps = (steps < -0.9 * size) & (steps > -size)
        if wraps.any() and len(counts) >= _TYPED_BY_HAND:
            counts = counts + size * np.append(0, np.cumsum(wraps))
            return counts - counts.min(), [f"The counter wraps at {size:,.0f}, so it was carried on from there."]
    return counts, []


def _rate(clock: Clock, count: int, layout: Layout, options: ReadOptions) -> tuple[float, list[str]]:
    if options.rate:
        return options.rate, []
    source = f"Time is counted by {clock.name}" if clock.column is not None else "There is no time column: took rows"
    stated = _STATED_RATE.search("\n".join(line[:2000].rstrip() for line in layout.above))
    if stated and 1e-6 < (rate := float(stated[stated.lastindex or 0])) < 1e9:
        return rate, [f"{source} at the {rate:g} Hz that the file states (--rate changes that)."]
    rate = 1.0 if clock.column is None and count < _TYPED_BY_HAND else _DEFAULT_RATE
    return rate, [f"{source} at an assumed {rate:g} Hz (--rate changes that)."]


def seconds(
    clock: Clock, elapsed: Floats, first: float, layout: Layout, options: ReadOptions
) -> tuple[Floats, float, list[str]]:
    """Elapsed readings as seconds, the first reading in seconds, and a notice for each thing assumed."""
    unit = options.time_unit or clock.unit or (FRAMES if options.rate else None)
    if clock.is_guessed and len(elapsed) >= _TYPED_BY_HAND and np.mean(elapsed[1:] < elapsed[:-1]) > 0.1:
        raise InputError(
            f"The values of {clock.name} start like a time, but then often fall. Give --time-column, which may be none."
        )
    if clock.column is None or (unit == FRAMES and not clock.dates):
        counts, wrapped = _unwrapped(elapsed, (2.0**8, 2.0**16, 2.0**32))
        rate, notices = _rate(clock, len(elapsed), layout, options)
        return counts / rate, first / rate, wrapped + notices
    notices = [f"Ignored --rate, because {clock.name} gives the time."] if options.rate and not clock.dates else []
    if clock.dates:
        return np.round(elapsed, 9), first, notices
    start = float(first + elapsed[0])
    elapsed, wrapped = _unwrapped(elapsed, (2.0**32,))
    notices, first = notices + wrapped, 0.0 if wrapped else first
    if unit == _XSENS:
        # Xsens's MTi counts this at 10 kHz and its DOT at 1 MHz.
        rate = 1e4 if _usual_step(elapsed) <= 2000 else 1e6
        notices.append(f"Took {clock.name} to count {rate:,.0f} a second (--time-unit changes that).")
        return elapsed / rate, (start if wrapped else first) / rate, notices
    if unit is None:
        unit = _guess_unit(elapsed, first, clock.name)
        notices.append(
            f"Took {clock.name} to be the time in {'seconds' if unit == 's' else unit} (--time-column and --time-unit "
            f"change that)."
        )
    if first:
        notices.append(f"Times count from the first key, which is at {first / PER_SECOND[unit]:.15g} s in the file.")
        # Subtracting leaves noise in the last digits: 1.3 − 1.1 is not 0.2.
        return np.round(elapsed / PER_SECOND[unit], 10), first / PER_SECOND[unit], notices
    return elapsed / PER_SECOND[unit], start / PER_SECOND[unit] * bool(wrapped), notices
