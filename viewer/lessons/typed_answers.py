"""Reading what a learner types as the answer to a number question, such as 0.5, cos 60, sqrt(2)/2 or 14k."""

import math
import re

import numpy as np

from viewer.errors import InputError
from viewer.lessons.records import Question
from viewer.notation import expression, number_text

_TRIGONOMETRIC_CALL = re.compile(
    r"(sin|cos|tan)\s*(?:\(([^()]*)\)|(-?[\d.]*(?:pi|π)(?:/[\d.]+)?|-?[\d.]+\s*(?:°|deg|rad)?))"
)
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴-⁹]+")
_FUNCTIONS = {"sin": math.sin, "cos": math.cos, "tan": math.tan}
_PART_INDICES = {"": 0, "i": 1, "j": 2, "k": 3}
_ZERO_TOLERANCE = 1e-9


def _value_of_call(call: re.Match[str]) -> str:
    """Return the value of a sine, cosine or tangent, as text. The angle is in degrees unless it has π or "rad"."""
    degrees = number_text.parse(call[2] or call[3] or "", radians=False)
    return f"({_FUNCTIONS[call[1]](math.radians(degrees)):.15f})"


def number_in(text: str, question: Question) -> float | None:
    """Return the number that a typed answer stands for, or None if it is a quaternion that answers something else.

    A question whose `unit` is k takes both 14 and 14k as 14. Raise `InputError` if the text cannot be read.
    """
    # Normalising would turn 2² into 22.
    text = _SUPERSCRIPTS.sub(lambda power: f"^({number_text.normalise(power[0])})", text)
    try:
        return number_text.parse(text)
    except InputError:
        pass
    plain_text = _DECIMAL_COMMA.sub(".", number_text.normalise(text))
    try:
        value = expression.evaluate(_TRIGONOMETRIC_CALL.sub(_value_of_call, plain_text)).value
    except InputError:
        raise InputError(
            "answer-not-a-number", "That is not a number. Type one such as 12.5, -1/3 or cos 60."
        ) from None
    for index in (0, _PART_INDICES[question.unit]):
        if np.abs(np.delete(value, index)).max() < _ZERO_TOLERANCE:
            return float(value[index])
    return None
