"""Clock readings to elapsed time. The first reading is subtracted before anything becomes a float."""

import calendar
import datetime
import re

import numpy as np
from numpy.typing import NDArray

from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.notices import quoted

Texts = NDArray[np.bytes_]
TEXT = "S40"

_DATE_TIME = re.compile(
    r"(?:(?P<a>\d{1,4})(?P<mark>[-/.])(?P<b>\d{1,2})(?P=mark)(?P<c>\d{1,4})(?:,?[T _]+|$)"
    r"|(?P<year>\d{4})-(?P<day>\d{3})[T ])?"
    r"(?:(?P<h>\d{1,3}):(?P<m>\d\d?)(?::(?P<s>\d\d?))?(?:(?P<point>[.,:])(?P<fraction>\d+))?"
    r" ?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?(?P<zone>[+-]\d\d:?(?:\d\d)?)?)?",
    re.ASCII | re.I,
)
_DAY = 86_400
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_MOST_DIGITS = 19


def is_date_time(text: str) -> bool:
    return bool(text and _DATE_TIME.fullmatch(text))


def _split_regular(characters: NDArray[np.uint8]) -> tuple[Floats, Floats, Floats] | None:
    """The usual case, in which every stamp has its digits and its point in the same places."""
    is_point = (characters == 46).all(axis=1)
    values = characters[~is_point] - np.uint8(48)
    point = int(is_point.argmax()) if is_point.any() else len(values)
    if is_point.sum() > 1 or not len(values) or (values > 9).any() or point > 24 or len(values) - point > 15:
        return None
    billions, units, fraction = (
        10.0 ** np.arange(len(digits))[::-1] @ digits for digits in np.split(values, [max(point - 9, 0), point])
    )
    return billions, units, fraction / 10.0 ** (len(values) - point)


def split_decimals(texts: Texts) -> tuple[Floats, Floats, Floats]:
    """Numbers as three exact parts, billions, units and a fraction: (n,) each, NaN for "nan".

    The digits are gathered into 64-bit integers a column at a time, which holds 19 of them exactly.
    """
    count = len(texts)
    characters = np.ascontiguousarray(texts).view(np.uint8).reshape(count, -1)
    characters = np.ascontiguousarray(characters[:, : int(np.strings.str_len(texts).max(initial=1))].T)
    if (regular := _split_regular(characters)) is not None:
        return regular
    digits = np.zeros(count, dtype=np.uint64)
    used, power, exponent = np.zeros((3, count), dtype=np.int16)
    pointed, raised, negative, lowered, other, seen = np.zeros((6, count), dtype=bool)
    for column in characters:
        value = column - np.uint8(48)
        digit = value < 10
        leading = digit & ~raised
        taken = leading & (used < _MOST_DIGITS)
        digits = digits * (taken * np.uint8(9) + np.uint8(1)) + value * taken
        used += taken & (digits > 0)
        power += (leading & ~taken & ~pointed).astype(np.int8) - (taken & pointed)
        seen |= leading
        if not leading.all():
            exponent = np.where(digit & raised, np.minimum(exponent, 99) * 10 + value, exponent)
            minus, point, e = column == 45, column == 46, column | 32 == 101
            other |= ~(digit | minus | point | e | (column <= 32) | (column == 43)) | (point & pointed)
            other |= minus & seen & ~raised
            negative, lowered = negative | (minus & ~raised), lowered | (minus & raised)
            pointed, raised = pointed | point, raised | e
    power = np.clip(power + np.where(lowered, -exponent, exponent), -250, 250)
    divisor = np.uint64(10) ** np.clip(-power, 0, _MOST_DIGITS).astype(np.uint64)
    whole, part = np.divmod(digits, divisor)
    billions, units = np.divmod(whole, np.uint64(10**9))
    sign = np.where(other | ~seen, np.nan, np.where(negative, -1.0, 1.0)) * 10.0 ** np.maximum(power, 0)
    return billions * sign, units * sign, part * 10.0 ** np.minimum(power, 0) * sign


def _day_first(matches: list[re.Match[str]], line: int) -> bool:
    """For dates that end in the year: whether the day comes before the month."""
    dates = {(int(m["a"]), int(m["b"]), m["c"], m["mark"]) for m in matches if m["a"] and len(m["a"]) < 3}
    if any(b > 12 for _, b, _, _ in dates):
        return False
    if len(dates) > 1 and not any(a > 12 or mark == "." for a, _, _, mark in dates):
        raise InputError(
            f"Line {line}: {quoted(matches[0][0])} could have the day or the month first. "
            "Write dates as 2024-01-31, or give --time-column none and --rate."
        )
    return True


def _seconds(match: re.Match[str], day_first: bool) -> int:
    hours, minutes, seconds = (int(match[part] or 0) for part in "hms")
    if match["s"] is None and not (match["a"] or match["year"]) and not match["half"]:
        hours, minutes, seconds = 0, hours, minutes
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].upper() == "PM")
    total = hours * 3600 + minutes * 60 + seconds
    if zone := (match["zone"] or "").replace(":", ""):
        total -= int(zone[:3]) * 3600 + int(zone[0] + (zone[3:] or "0")) * 60
    if match["a"]:
        a, b, c = (int(match[part]) for part in "abc")
        year, month, day = (a, b, c) if len(match["a"]) > 2 else (c, b, a) if day_first else (c, a, b)
        total += (datetime.date(year + 2000 * (year < 100), month, day).toordinal() - _EPOCH) * _DAY
    elif match["year"]:
        if not 1 <= int(match["day"]) <= 365 + calendar.isleap(int(match["year"])):
            raise ValueError
        total += (datetime.date(int(match["year"]), 1, 1).toordinal() + int(match["day"]) - 1 - _EPOCH) * _DAY
    return total


def _counts_a_second(matches: list[re.Match[str]], line: int, rate: float | None) -> float | None:
    """After a third colon comes a count, not decimals: milliseconds, or the frames of a timecode."""
    longest = max((len(match["fraction"]) for match in matches if match["point"] == ":"), default=0)
    if 0 < longest < 3 and not rate:
        raise InputError(f"Line {line}: {quoted(matches[0][0])} is a timecode. Give its frames a second with --rate.")
    return None if not longest else rate if longest < 3 else 10.0**longest


def split_date_times(texts: Texts, lines: Ints, rate: float | None) -> tuple[Floats, Floats, Floats]:
    """Dates, times of day and minutes:seconds as seconds, in the same three parts as `split_decimals`."""
    matches = {row: match for row, text in enumerate(texts.tolist()) if (match := _DATE_TIME.fullmatch(text.decode()))}
    whole, fraction = np.full((2, len(texts)), np.nan)
    day_first = _day_first(list(matches.values()), lines[0])
    counts = _counts_a_second(list(matches.values()), lines[0], rate)
    for row, match in matches.items():
        digits = match["fraction"] or "0"
        try:
            whole[row], fraction[row] = _seconds(match, day_first), int(digits) / (counts or 10 ** len(digits))
        except ValueError:
            raise InputError(f"Line {lines[row]}: {quoted(match[0])} is not a real date.") from None
    if not any(match["a"] or match["year"] for match in matches.values()):
        known = np.flatnonzero(np.isfinite(whole))
        period = _DAY if any(match["s"] or match["half"] for match in matches.values()) else 3600
        whole[known[1:]] += period * np.cumsum(np.diff(whole[known]) < -0.9 * period)
    return np.zeros(len(texts)), whole, fraction


def since_first(parts: Floats) -> tuple[Floats, float]:
    """Readings of shape (n, 3) counted from the earliest, and that earliest reading."""
    weights = np.array([1e9, 1, 1])
    first = parts[((parts - parts[0]) @ weights).argmin()]
    billions, units, fraction = (parts - first).T
    return (billions * 1e9 + units) + fraction, float(first @ weights)
