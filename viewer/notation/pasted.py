"""Parsing of text that was copied from another tool: its numbers, and what the text says about them.

`pasted_readings` turns the result into rotations. All patterns here match lower-case text.
"""

import math
import re
from dataclasses import dataclass, replace

from viewer import limits
from viewer.errors import InputError
from viewer.notation import number_text, printouts
from viewer.notation.number_text import ANGLE_UNIT, NUMBER
from viewer.notation.printouts import NumberLayout, Printout
from viewer.notices import Notice
from viewer.rotation.conventions import TOOLS

_WORD = r"[^\W\d][\w.]*"
_CONTAINER_NAME = re.compile(
    r"quat|euler|vec|array|tensor|mat|rot|float|double|basis|transform|elements|axis|pose|list|tuple|set|rpy|^[qc]$"
)
"""Is found in the name of a call that only holds its numbers. Any other call would change them."""
_BOILERPLATE = re.compile(
    r"\\(begin|end)\{\w+\}"
    r"|(dtype|device|grad_fn|requires_grad|isquaternion|iseuler)\W+[\w.:]+['\"]?"
    rf"|\b\dx\d\b|<{_WORD}|\bnew\b|\w+::|^- |\bin (quaternion|rpy)\b|\(xyzw\)"
)
"""What LaTeX, numpy, PyTorch, three.js, Blender, C++ and ROS write round the numbers."""
_CALL_NAME = re.compile(rf"(?<![\w.])({_WORD})(?<!pi)\s*(?=[(\[{{])")
_MATH_CALL = re.compile(
    r"(?<![\w.])(?:(?:np|numpy|math|mathf)\.)?(?P<function>sin|cos|sqrt|radians|deg2rad)"
    rf"\s*\(\s*(?P<argument>{NUMBER})\s*\)|√(?P<radicand>\d+)"
)
_EULER_ORDER = re.compile(r"(?:_?order\W+|['\"])([xyz]{3})\b['\"]?")
_COMMON_FACTOR = re.compile(r"(1\.0e[+-]\d\d?) \*\s*\n")
"""The scale that MATLAB prints above an array."""
_STATED_UNIT = re.compile(r"\((radian|degree)s?\)")
_TOKEN = re.compile(
    rf"(?:(?P<label>{_WORD})['\"]?\s*[:=]?\s*)??"
    rf"(?<![\w.])(?P<number>{NUMBER})\s*(?P<unit>{ANGLE_UNIT})?(?![\w.]|(?<=\d)[-+])"
    rf"|(?P<heading>{_WORD})['\"]?\s*[:=]"
    r"|[\s,;()\[\]{}<>|&\\'\"]"
    r"|(?P<stray>[^\s,;()\[\]]+)"
)
"""A number with its label and unit, a heading such as "orientation:", a separator, or stray text."""
_ROW_BREAK = re.compile(r"[\n;]|\\\\|[\])]\W*[\[(]")
_SUM_TERM = re.compile(r"([+-]?)((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)?\*?([ijk]?)")
"""The sign, magnitude and unit of a term such as -0.7k. Each of the three may be empty."""
_LABEL_PREFIX = re.compile(r"^(.*[._]|q(?=[wxyz]$))")
"""What comes before the component's name in orientation.x, _x and qx."""
_STANDARD_LABELS = {
    **{name: name for name in ("w", "x", "y", "z", "yaw", "pitch", "roll", "angle")},
    "p": "pitch",
    "r": "roll",
    "heading": "yaw",
    "bank": "roll",
    "θ": "angle",
    "theta": "angle",
}
_COMPLETE_LABEL_SETS = [set("wxyz"), set("xyz"), {"yaw", "pitch", "roll"}, {*"xyz", "angle"}]


@dataclass(frozen=True)
class PastedNumbers:
    """The numbers in a pasted text, with whatever the text says about their meaning."""

    values: tuple[float, ...]
    labels: tuple[str, ...] = ()
    """The standard name of each value, such as "w" or "yaw". Empty if the text does not name them."""
    in_radians: tuple[bool | None, ...] = ()
    """For each value, True if the text says radians, False if it says degrees, and None if it gives no unit."""
    notices: tuple[Notice, ...] = ()
    has_rows: bool = False
    """Whether the text divides the numbers into rows."""
    euler_sequence: str = ""
    """The order of axes that the text names, such as "yxz"."""
    tool: str = ""
    """The name of the tool whose code or printout the text is, if that can be recognised."""


def _parse_quaternion_sum(text: str) -> PastedNumbers | None:
    """Parse a quaternion that is written as a sum, such as 0.7 + 0.7k. Return None for any other text."""
    right_hand_side = text.split("=")[-1]
    compact = re.sub(r"\s|\\,|\\mathbf|[{}]", "", right_hand_side).strip("()")
    if _SUM_TERM.sub("", compact):
        return None
    components: dict[str, float] = {}
    for sign, magnitude, unit in _SUM_TERM.findall(compact):
        if not magnitude and not unit:
            continue
        is_first_term = not components
        if unit in components or not (sign or is_first_term):
            return None
        components[unit] = float(sign + (magnitude or "1"))
    if components.keys().isdisjoint("ijk"):
        return None
    values = tuple(components.get(unit, 0.0) for unit in ("", "i", "j", "k"))
    return PastedNumbers(values, labels=tuple("wxyz"), in_radians=(None,) * len(values))


def _apply_labels(numbers: PastedNumbers, written_labels: list[str]) -> PastedNumbers:
    """Return the numbers with standard labels, if the labels written before them name the parts of a rotation.

    Of a position followed by a quaternion, only the quaternion is kept. Labels that name only some parts, or name
    one twice, raise `InputError`. A single label such as "q =", or labels that name no parts, are ignored.
    """
    labels = [_STANDARD_LABELS.get(_LABEL_PREFIX.sub("", label), "") for label in written_labels]
    if "pitch" in labels:
        # Unreal prints P, Y and R.
        labels = ["yaw" if label == "y" else label for label in labels]
    if len(labels) == 7 and set(labels[:3]) == set("xyz") and set(labels[3:]) == set("wxyz"):
        notice = Notice("pasted-position-skipped", "The text also has a position (x, y, z), which was skipped.")
        return PastedNumbers(numbers.values[3:], tuple(labels[3:]), numbers.in_radians[3:], notices=(notice,))
    if set(labels) in _COMPLETE_LABEL_SETS and len(set(labels)) == len(labels):
        return replace(numbers, labels=tuple(labels))
    given_labels = [label for label in written_labels if label]
    if len(given_labels) > 1 and any(labels[1:]):
        raise InputError(
            "pasted-labels-incomplete",
            "The labels {labels:quoted} do not describe a rotation. "
            "Give w x y z, or x y z, or yaw pitch roll, with each label once.",
            labels=", ".join(given_labels),
        )
    return numbers


def _evaluate_math_call(call: re.Match[str]) -> str:
    """Return the value of a call such as sin(pi/4) or √2, as the text to put in its place."""
    function = call["function"] or "sqrt"
    argument, _ = number_text.evaluate(call["argument"] or call["radicand"])
    if function in ("radians", "deg2rad"):
        return f"{math.radians(argument)!r}rad"
    if not math.isfinite(argument) or (function == "sqrt" and argument < 0):
        raise InputError("pasted-call-undefined", "{call:quoted} does not give a real number.", call=call[0])
    return repr(getattr(math, function)(argument))


def _blank_container_name(call: re.Match[str]) -> str:
    """Return a space to replace the name of a call such as array(...). A call that computes raises `InputError`."""
    name = call[1]
    if not _CONTAINER_NAME.search(name):
        raise InputError(
            "pasted-unknown-function", "Cannot evaluate the function {name:quoted}. Give plain numbers.", name=name
        )
    return " "


def _strip_to_numbers(text: str) -> str:
    """Remove boilerplate, annotations and container names, and evaluate maths calls, leaving numbers and labels."""
    for pattern in (_BOILERPLATE, _EULER_ORDER, _COMMON_FACTOR, _STATED_UNIT):
        text = pattern.sub(" ", text)
    text = _MATH_CALL.sub(_evaluate_math_call, text)
    return _CALL_NAME.sub(_blank_container_name, text)


def _scan_numbers(text: str) -> tuple[PastedNumbers, list[str]]:
    """Return the numbers in a stripped text with their units, and the label written before each number or ""."""
    values = []
    written_labels = []
    in_radians: list[bool | None] = []
    for token in _TOKEN.finditer(text):
        label = token["label"] or ""
        # Any word may be a label if : or = follows it. Without one, only a known label may come before a number.
        is_stray_label = label != "" and label not in _STANDARD_LABELS and not re.search("[:=]", token[0])
        if token["stray"] or is_stray_label:
            raise InputError(
                "pasted-stray-text", "Cannot read {text:quoted} as part of a rotation.", text=token["stray"] or label
            )
        if not token["number"]:
            continue
        value, has_pi = number_text.evaluate(token["number"])
        values.append(value)
        written_labels.append(label)
        if token["unit"]:
            in_radians.append(token["unit"].startswith("rad"))
        else:
            in_radians.append(True if has_pi else None)
    if not values:
        raise InputError("pasted-no-numbers", "The text has no numbers. Give a rotation such as 0.707 0 0 0.707.")
    has_rows = bool(_ROW_BREAK.search(text))
    return PastedNumbers(tuple(values), in_radians=tuple(in_radians), has_rows=has_rows), written_labels


def _convert_decimal_commas(text: str) -> str | None:
    """Rewrite a text such as "0,707; 0; 0; 0,707" with decimal points. Return None if it has no decimal commas."""
    cells = re.split(r"[\s;]+|,\s+", text.strip("()[] "))
    if len(cells) < 3 or not any("," in cell for cell in cells):
        return None
    if not all(re.fullmatch(r"[+-]?\d+(,\d+)?°?", cell) for cell in cells):
        return None
    return " ".join(cells).replace(",", ".")


def _apply_annotations(numbers: PastedNumbers, text: str) -> PastedNumbers:
    """Return the numbers with the Euler order, common factor and angle unit that the text states for all of them."""
    if order := _EULER_ORDER.search(text):
        numbers = replace(numbers, euler_sequence=order[1])
    if factor := _COMMON_FACTOR.search(text):
        numbers = replace(numbers, values=tuple(value * float(factor[1]) for value in numbers.values))
    if unit := _STATED_UNIT.search(text):
        is_radians = unit[1] == "radian"
        numbers = replace(numbers, in_radians=tuple(is_radians for _ in numbers.values))
    return numbers


def _as_matrix_rows(numbers: PastedNumbers, printout: Printout) -> PastedNumbers:
    """Return a tool's printed matrix as a square matrix listed by rows, without the origin that may follow it."""
    notices = list(numbers.notices)
    if len(numbers.values) == 12:
        notices.append(Notice("pasted-origin-skipped", "The text also has the transform's origin, which was skipped."))
    size = 4 if len(numbers.values) == 16 else 3
    values = numbers.values[: size * size]
    if printout.layout is NumberLayout.MATRIX_COLUMNS:
        values = tuple(values[size * column + row] for row in range(size) for column in range(size))
        notices.append(
            Notice(
                "pasted-matrix-by-columns",
                "The matrix was read column by column, which is how {tool} lists it.",
                tool=TOOLS[printout.tool].title,
            )
        )
    return replace(numbers, values=values, in_radians=(None,) * len(values), has_rows=True, notices=tuple(notices))


def _apply_printout(numbers: PastedNumbers, written_labels: list[str], printout: Printout) -> PastedNumbers:
    """Return the numbers with the tool, unit and layout of a recognised printout. Written labels and units win."""
    numbers = replace(numbers, tool=printout.tool)
    if printout.layout in (NumberLayout.MATRIX_ROWS, NumberLayout.MATRIX_COLUMNS):
        return _as_matrix_rows(numbers, printout)
    if printout.layout is NumberLayout.EULER_RADIANS:
        in_radians = tuple(True if stated is None else stated for stated in numbers.in_radians)
        return _apply_labels(replace(numbers, in_radians=in_radians), written_labels)
    numbers = _apply_labels(numbers, written_labels)
    if numbers.labels:
        return numbers
    return replace(numbers, labels=tuple("wxyz" if printout.layout is NumberLayout.WXYZ else "xyzw"))


def parse(text: str) -> PastedNumbers:
    """Extract the numbers from a pasted rotation, with their labels, units and tool. Bad text raises `InputError`."""
    limits.EXPRESSION_LENGTH.check(len(text))
    text = number_text.normalise(text).strip()
    if quaternion_sum := _parse_quaternion_sum(text):
        return quaternion_sum

    with_decimal_points = _convert_decimal_commas(text)
    numbers, written_labels = _scan_numbers(_strip_to_numbers(with_decimal_points or text))
    if with_decimal_points:
        notice = Notice("pasted-decimal-commas", "The commas inside the numbers were read as decimal marks.")
        numbers = replace(numbers, notices=(notice,))
    numbers = _apply_annotations(numbers, text)

    if printout := printouts.recognise(text, len(numbers.values)):
        return _apply_printout(numbers, written_labels, printout)
    if len(numbers.values) == 4 and "angleaxis" in text:
        return replace(numbers, labels=("angle", "x", "y", "z"))
    return _apply_labels(numbers, written_labels)
