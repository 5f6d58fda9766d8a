"""Parsing of the numbers that people type, and formatting of the numbers that they are shown."""

import math
import re
import unicodedata

from viewer.errors import InputError

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_PI = r"(?:(?:np|numpy|math|mathf)\.|m_)?(?:pi|π)(?![a-z])"
_ATOM = rf"(?:{_DECIMAL}(?:f(?![a-z])|\s*\*\s*{_PI}|{_PI})?|{_PI}|nan\b|inf(?:inity)?\b)"
NUMBER = rf"[+-]?{_ATOM}(?:\s*[*/]\s*{_ATOM})*"
"""Matches 1.5, 1e-3, 0.5f, 1/3, pi/2, 3pi/4 and -2*np.pi in lower-case text."""
ANGLE_UNIT = r"°|deg(?:rees?)?\b|rad(?:ians?)?\b"
_NUMBER_WITH_UNIT = re.compile(rf"({NUMBER})\s*({ANGLE_UNIT}|s|x|×|hz|°/s)?")
_LOOKALIKES = str.maketrans("−–—‒º˚", "----°°")
_MAX_TYPED_LENGTH = 200
_MAX_TYPED_MAGNITUDE = 1e12
_MIN_SCIENTIFIC_MAGNITUDE = 1e7


def normalise(text: str) -> str:
    """Return the text in lower case, with look-alike minus signs, degree signs and digits replaced by plain ones."""
    return unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).lower()


def evaluate(text: str) -> tuple[float, bool]:
    """Return the value of a text that matches `NUMBER`, such as 3pi/4, and whether the text contains π."""
    value = -1.0 if text.startswith("-") else 1.0
    for operator, factor in re.findall(rf"([*/]?)\s*({_PI}|{_DECIMAL}|nan|inf)", text):
        number = math.pi if re.fullmatch(_PI, factor) else float(factor)
        if operator != "/":
            value *= number
        elif number == 0:
            raise InputError("typed-division-by-zero", "{text:quoted} divides by zero.", text=text)
        else:
            value /= number
    return value, bool(re.search(_PI, text))


def parse(text: str, radians: bool | None = None) -> float:
    """Parse one typed number, such as 12.5, -1/3, pi/2 or 30°. Invalid text raises `InputError`.

    For an angle, `radians` says which unit to return, and a bare number is assumed to be in that unit. A number that
    is written with °, rad or π is converted to that unit. With `radians=None`, nothing is converted.
    """
    match = _NUMBER_WITH_UNIT.fullmatch(normalise(text[:_MAX_TYPED_LENGTH]).strip().replace(",", "."))
    if not match:
        raise InputError(
            "typed-not-a-number", "{text:quoted} is not a number. Type a number such as 12.5, -1/3 or pi/2.", text=text
        )
    value, has_pi = evaluate(match[1])
    if math.isnan(value) or abs(value) > _MAX_TYPED_MAGNITUDE:
        raise InputError(
            "typed-number-unusable",
            "{text:quoted} is too large or is not a number. Type a number between −1e12 and 1e12.",
            text=text,
        )
    unit = match[2] or ""
    if radians is True and unit.startswith(("°", "deg")):
        return math.radians(value)
    if radians is False and (unit.startswith("rad") or (has_pi and not unit)):
        return math.degrees(value)
    return value


def fixed(value: float, decimals: int) -> str:
    """Format a number with a fixed count of decimals, and never as −0.000.

    Ten million or more is written in scientific notation, and anything that is not finite as ∞.
    """
    if not math.isfinite(value):
        return "∞"
    if abs(value) >= _MIN_SCIENTIFIC_MAGNITUDE:
        return f"{value:.3g}"
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def short(value: float, decimals: int = 4) -> str:
    """Format a number with at most this many decimals, dropping trailing zeros."""
    text = fixed(value, decimals)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def angle(value: float, radians: bool = False, decimals: int = 1) -> str:
    """Format an angle that is given in radians, as "90.0°" or, if `radians` is true, as "1.571 rad".

    `decimals` is for degrees. Radians get two more, for about the same precision.
    """
    return f"{fixed(value, decimals + 2)} rad" if radians else f"{fixed(math.degrees(value), decimals)}°"
