"""Parsing timestamps without losing digits.

A float cannot hold a Unix time to the nanosecond. So each timestamp is kept as three parts that floats do hold:
its billions, its units below a billion, and its fraction. The earliest is subtracted before the parts are added up.
"""

import calendar
import datetime
import re

import numpy as np
from numpy.typing import NDArray

from viewer.arrays import Floats, Ints
from viewer.formats.contract import InvalidRow, Position
from viewer.notices import Hint, Option

Texts = NDArray[np.bytes_]
Parts = tuple[Floats, Floats, Floats]
"""The billions, the units and the fraction of n timestamps, each of shape (n,)."""
MAX_TEXT_LENGTH = 40
TEXT_DTYPE = f"S{MAX_TEXT_LENGTH}"

_DATE_TIME = re.compile(
    r"(?:(?P<date1>\d{1,4})(?P<date_mark>[-/.])(?P<date2>\d{1,2})(?P=date_mark)(?P<date3>\d{1,4})(?:,?[T _]+|$)"
    r"|(?P<year>\d{4})-(?P<day_of_year>\d{3})[T ])?"
    r"(?:(?P<hours>\d{1,3}):(?P<minutes>\d\d?)(?::(?P<seconds>\d\d?))?(?:(?P<fraction_mark>[.,:])(?P<fraction>\d+))?"
    r" ?(?P<am_pm>[AP]M)? ?(?:Z|UTC|GMT)?(?P<zone>[+-]\d\d:?(?:\d\d)?)?)?",
    re.ASCII | re.I,
)
"""An optional date, as three numbers in any order or as a year and a day of the year, then an optional time."""
_SECONDS_PER_HOUR = 3600
_SECONDS_PER_DAY = 86_400
_MONTHS_PER_YEAR = 12
_UNIX_EPOCH_DAY = datetime.date(1970, 1, 1).toordinal()
_MIN_WRAP_FRACTION = 0.9
"""A clock with no date has wrapped if it falls by more than this fraction of a day, or of an hour."""
_MAX_FRAME_DIGITS = 2

_UINT64_DIGITS = 19
_UNITS_DIGITS = 9
_FLOAT_DIGITS = 15
_MAX_POWER_OF_TEN = 250
_MAX_EXPONENT_PREFIX = 99
"""An exponent is capped at this before each further digit, so that it cannot overflow."""
_ZERO = np.uint8(ord("0"))
_LOWER_CASE_BIT = 32


def is_date_time(text: str) -> bool:
    """Return whether a cleaned cell is a date, a time of day, both, or minutes and seconds such as 12:34.5."""
    return bool(text and _DATE_TIME.fullmatch(text))


def _split_aligned_decimals(characters: NDArray[np.uint8]) -> Parts | None:
    """Split unsigned numbers that all have their digits and point in the same places. Return None for any others.

    This is the usual case, and the quick one. `characters` holds ASCII codes, with shape (text length, n).
    """
    is_point = (characters == ord(".")).all(axis=1)
    digits = characters[~is_point] - _ZERO
    whole_length = int(is_point.argmax()) if is_point.any() else len(digits)
    fraction_length = len(digits) - whole_length
    if is_point.sum() > 1 or not len(digits) or (digits > 9).any():
        return None
    if whole_length > _FLOAT_DIGITS + _UNITS_DIGITS or fraction_length > _FLOAT_DIGITS:
        return None
    digit_groups = np.split(digits, [max(whole_length - _UNITS_DIGITS, 0), whole_length])
    billions, units, fraction = (10.0 ** np.arange(len(group))[::-1] @ group for group in digit_groups)
    return billions, units, fraction / 10.0**fraction_length


def _scan_decimals(characters: NDArray[np.uint8]) -> tuple[NDArray[np.uint64], NDArray[np.int16], Floats]:
    """Parse n numbers at once, one character position at a time, as sign × mantissa × 10 ** power.

    `characters` holds ASCII codes, with shape (text length, n). Return the mantissas, which keep the first 19
    significant digits, the powers, and the signs, which are NaN for a text that is not a number.
    """
    count = characters.shape[1]
    mantissa = np.zeros(count, dtype=np.uint64)
    significant_digits, power, exponent = np.zeros((3, count), dtype=np.int16)
    after_point, in_exponent, has_digits = np.zeros((3, count), dtype=bool)
    is_negative, is_exponent_negative, is_invalid = np.zeros((3, count), dtype=bool)
    for character in characters:
        digit = character - _ZERO
        is_digit = digit < 10
        is_mantissa_digit = is_digit & ~in_exponent
        is_kept = is_mantissa_digit & (significant_digits < _UINT64_DIGITS)
        # This is mantissa × 10 + digit where the digit is kept. The masks are quicker than `np.where`.
        mantissa = mantissa * (is_kept * np.uint8(9) + np.uint8(1)) + digit * is_kept
        significant_digits += is_kept & (mantissa > 0)
        # A digit dropped before the point raises the power, and one kept after the point lowers it.
        power += (is_mantissa_digit & ~is_kept & ~after_point).astype(np.int8) - (is_kept & after_point)
        has_digits |= is_mantissa_digit
        if is_mantissa_digit.all():
            continue
        exponent = np.where(is_digit & in_exponent, np.minimum(exponent, _MAX_EXPONENT_PREFIX) * 10 + digit, exponent)
        is_minus = character == ord("-")
        is_point = character == ord(".")
        is_e = (character | _LOWER_CASE_BIT) == ord("e")
        is_ignored = (character <= ord(" ")) | (character == ord("+"))
        is_invalid |= ~(is_digit | is_minus | is_point | is_e | is_ignored)
        is_invalid |= (is_point & after_point) | (is_minus & has_digits & ~in_exponent)
        is_negative |= is_minus & ~in_exponent
        is_exponent_negative |= is_minus & in_exponent
        after_point |= is_point
        in_exponent |= is_e
    power = np.clip(power + np.where(is_exponent_negative, -exponent, exponent), -_MAX_POWER_OF_TEN, _MAX_POWER_OF_TEN)
    sign = np.where(is_negative, -1.0, 1.0)
    sign[is_invalid | ~has_digits] = np.nan
    return mantissa, power, sign


def split_decimals(texts: Texts) -> Parts:
    """Parse decimal numbers into their billions, units and fraction, keeping 19 digits. Other texts give NaN."""
    characters = np.ascontiguousarray(texts).view(np.uint8).reshape(len(texts), -1)
    max_length = int(np.strings.str_len(texts).max(initial=1))
    characters = np.ascontiguousarray(characters[:, :max_length].T)
    if parts := _split_aligned_decimals(characters):
        return parts
    mantissa, power, sign = _scan_decimals(characters)
    divisor = np.uint64(10) ** np.clip(-power, 0, _UINT64_DIGITS).astype(np.uint64)
    whole, fraction_digits = np.divmod(mantissa, divisor)
    billions, units = np.divmod(whole, np.uint64(10**_UNITS_DIGITS))
    scale = sign * 10.0 ** np.maximum(power, 0)
    return billions * scale, units * scale, fraction_digits * 10.0 ** np.minimum(power, 0) * scale


def _has_date(match: re.Match[str]) -> bool:
    """Return whether a matched timestamp includes a date."""
    return bool(match["date1"] or match["year"])


def _has_hours(match: re.Match[str]) -> bool:
    """Return whether a matched timestamp starts its time with hours. A bare 12:34 is minutes and seconds."""
    return bool(match["seconds"] or match["am_pm"]) or _has_date(match)


def _starts_with_year(match: re.Match[str]) -> bool:
    """Return whether a matched date of three numbers has its year first, as 2024-01-31 does."""
    return len(match["date1"]) > 2


def _is_day_first(matches: list[re.Match[str]], first_row: Position) -> bool:
    """Return whether the dates that end in their year have the day before the month.

    Dates with dots do. Raise `InvalidRow` if the dates could be read either way and are not all the same day.
    """
    dates = set()
    for match in matches:
        if match["date1"] and not _starts_with_year(match):
            dates.add((int(match["date1"]), int(match["date2"]), match["date3"], match["date_mark"]))
    if any(second > _MONTHS_PER_YEAR for _, second, _, _ in dates):
        return False
    is_clearly_day_first = any(first > _MONTHS_PER_YEAR or mark == "." for first, _, _, mark in dates)
    if len(dates) > 1 and not is_clearly_day_first:
        raise InvalidRow(
            "ambiguous-date",
            "{position:capitalised}: {cell:quoted} could have the day or the month first. Write dates as 2024-01-31.",
            position=first_row,
            cell=matches[0][0],
            hint=Hint.to("ignore the dates and space the rows evenly", (Option.TIME_COLUMN, "none"), Option.RATE),
        )
    return True


def _days_since_1970(match: re.Match[str], is_day_first: bool) -> int:
    """Return the day number of a matched timestamp, or 0 if it has no date. Raise `ValueError` for an unreal date."""
    if match["date1"]:
        date_numbers = [int(text) for text in match.group("date1", "date2", "date3")]
        if _starts_with_year(match):
            year, month, day = date_numbers
        elif is_day_first:
            day, month, year = date_numbers
        else:
            month, day, year = date_numbers
        if year < 100:
            year += 2000
        return datetime.date(year, month, day).toordinal() - _UNIX_EPOCH_DAY
    if match["year"]:
        year = int(match["year"])
        day_of_year = int(match["day_of_year"])
        days_in_year = 366 if calendar.isleap(year) else 365
        if not 1 <= day_of_year <= days_in_year:
            raise ValueError
        return datetime.date(year, 1, 1).toordinal() + day_of_year - 1 - _UNIX_EPOCH_DAY
    return 0


def _whole_seconds(match: re.Match[str], is_day_first: bool) -> int:
    """Return a matched timestamp in whole seconds, from 1970 if it has a date and otherwise from midnight.

    A stated time zone is converted to UTC. Raise `ValueError` for a date that does not exist.
    """
    hours = int(match["hours"] or 0)
    minutes = int(match["minutes"] or 0)
    if _has_hours(match):
        if match["am_pm"]:
            hours %= 12
            if match["am_pm"].upper() == "PM":
                hours += 12
        seconds = hours * _SECONDS_PER_HOUR + minutes * 60 + int(match["seconds"] or 0)
    else:
        # The pattern's first two numbers are then minutes and seconds.
        seconds = hours * 60 + minutes
    if match["zone"]:
        zone = match["zone"].replace(":", "")
        zone_seconds = int(zone[1:3]) * _SECONDS_PER_HOUR + int(zone[3:] or 0) * 60
        seconds += zone_seconds if zone.startswith("-") else -zone_seconds
    return seconds + _days_since_1970(match, is_day_first) * _SECONDS_PER_DAY


def _ticks_per_second(matches: list[re.Match[str]], first_row: Position, rate: float | None) -> float | None:
    """Return the ticks a second of the last number in timestamps such as 01:02:03:04, or None if there are none.

    That number is a count and not decimals. With up to two digits it is the frame of a timecode, which needs the
    user's `rate`. With three it is milliseconds, and so on.
    """
    max_digits = max((len(match["fraction"]) for match in matches if match["fraction_mark"] == ":"), default=0)
    if not max_digits:
        return None
    if max_digits > _MAX_FRAME_DIGITS:
        return 10.0**max_digits
    if not rate:
        raise InvalidRow(
            "timecode-needs-rate",
            "{position:capitalised}: {cell:quoted} is a timecode, which cannot be read without its frame rate.",
            position=first_row,
            cell=matches[0][0],
            hint=Hint.to("give the frame rate", Option.RATE),
        )
    return rate


def split_date_times(texts: Texts, row_numbers: Ints, row_unit: str, rate: float | None) -> Parts:
    """Parse dates, times of day and minutes:seconds into seconds, as billions (always 0), units and a fraction.

    Other texts give NaN. Times with no date keep counting past midnight, or past the hour if they have no hours.
    `rate` is the frame rate for timecodes. `row_numbers` and `row_unit` locate a row in an error.
    """
    matches_by_row = {}
    for row, text in enumerate(texts.tolist()):
        if match := _DATE_TIME.fullmatch(text.decode()):
            matches_by_row[row] = match
    matches = list(matches_by_row.values())
    first_row = Position(row_unit, int(row_numbers[0]))
    is_day_first = _is_day_first(matches, first_row)
    ticks_per_second = _ticks_per_second(matches, first_row, rate)
    whole, fraction = np.full((2, len(texts)), np.nan)
    for row, match in matches_by_row.items():
        digits = match["fraction"] or "0"
        try:
            whole[row] = _whole_seconds(match, is_day_first)
        except ValueError:
            raise InvalidRow(
                "impossible-date",
                "{position:capitalised}: {cell:quoted} is not a valid date.",
                position=Position(row_unit, int(row_numbers[row])),
                cell=match[0],
            ) from None
        fraction[row] = int(digits) / (ticks_per_second or 10 ** len(digits))
    if not any(map(_has_date, matches)):
        period = _SECONDS_PER_DAY if any(map(_has_hours, matches)) else _SECONDS_PER_HOUR
        valid_rows = np.flatnonzero(np.isfinite(whole))
        wrap_counts = np.cumsum(np.diff(whole[valid_rows]) < -_MIN_WRAP_FRACTION * period)
        whole[valid_rows[1:]] += period * wrap_counts
    return np.zeros(len(texts)), whole, fraction


def subtract_earliest(parts: Floats) -> tuple[Floats, float]:
    """Return each timestamp minus the earliest, and the earliest. `parts` is (n, 3): billions, units and fraction."""
    weights = np.array([1e9, 1, 1])
    earliest = parts[((parts - parts[0]) @ weights).argmin()]
    billions, units, fraction = (parts - earliest).T
    return (billions * 1e9 + units) + fraction, float(earliest @ weights)
