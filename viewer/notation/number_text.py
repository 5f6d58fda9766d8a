"""Numbers as text: what people type, and what they are shown."""

import math
import re
import unicodedata

from viewer.errors import InputError
from viewer.notices import quoted

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_PI = r"(?:(?:np|numpy|math|mathf)\.|m_)?(?:pi|π)(?![a-z])"
_ATOM = rf"(?:{_DECIMAL}(?:f(?![a-z])|\s*\*\s*{_PI}|{_PI})?|{_PI}|nan\b|inf(?:inity)?\b)"
NUMBER = rf"[+-]?{_ATOM}(?:\s*[*/]\s*{_ATOM})*"
"""Matches 1.5, 1e-3, 0.5f, 1/3, pi/2, 3pi/4 and -2*np.pi in lower-case text."""
UNIT = r"°|deg(?:rees?)?\b|rad(?:ians?)?\b"
_FIELD = re.compile(rf"({NUMBER})\s*({UNIT}|s|x|×|hz|°/s)?")
_MINUSES = str.maketrans("−–—‒º˚", "----°°")


def normalised(text: str) -> str:
    return unicodedata.normalize("NFKC", text.translate(_MINUSES)).lower()


def evaluate(text: str) -> tuple[float, bool]:
    """The value of a match of `NUMBER`, and whether it mentions π."""
    value = -1.0 if text.startswith("-") else 1.0
    for operator, factor in re.findall(rf"([*/]?)\s*({_PI}|{_DECIMAL}|nan|inf)", text):
        number = math.pi if re.fullmatch(_PI, factor) else float(factor)
        if operator == "/" and number == 0:
            raise InputError(f"{quoted(text)} divides by zero.")
        value = value / number if operator == "/" else value * number
    return value, bool(re.search(_PI, text))


def parse(text: str, radians: bool | None = None) -> float:
    """One typed number. For an angle, `radians` is the field's unit, which °, rad or π in the text overrule."""
    found = _FIELD.fullmatch(normalised(text[:200]).strip().replace(",", "."))
    if not found:
        raise InputError(f"{quoted(text)} is not a number. Type one such as 12.5, -1/3 or pi/2.")
    value, has_pi = evaluate(found[1])
    if not abs(value) <= 1e12:
        raise InputError(f"{quoted(text)} is not a number that can be used here. Type one between −1e12 and 1e12.")
    unit = found[2] or ""
    if radians is True and unit.startswith(("°", "deg")):
        return math.radians(value)
    if radians is False and (unit.startswith("rad") or (has_pi and not unit)):
        return math.degrees(value)
    return value


def fixed(value: float, decimals: int) -> str:
    """Never −0.000."""
    if not math.isfinite(value):
        return "∞"
    return f"{round(value, decimals) + 0.0:.{decimals}f}" if abs(value) < 1e7 else f"{value:.3g}"


def short(value: float, decimals: int = 4) -> str:
    """Without trailing zeros."""
    text = fixed(value, decimals)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def angle(value: float, radians: bool = False, decimals: int = 1) -> str:
    """An angle given in radians, in the unit that the user has chosen."""
    return f"{fixed(value, decimals + 2)} rad" if radians else f"{fixed(math.degrees(value), decimals)}°"
