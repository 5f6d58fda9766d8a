"""The numbers in text copied out of another tool, with what the text itself says about them."""

import math
import re
from dataclasses import dataclass, replace

from viewer import limits
from viewer.errors import InputError
from viewer.notation import number_text, printouts
from viewer.notation.number_text import NUMBER, UNIT
from viewer.notation.printouts import Printout
from viewer.notices import quoted
from viewer.rotation.conventions import TOOLS

_WORD = r"[^\W\d][\w.]*"
_CONTAINER = re.compile(
    r"quat|euler|vec|array|tensor|mat|rot|float|double|basis|transform|elements|axis|pose|list|tuple|set|rpy|^[qc]$"
)
"""In the name of a call that only holds its numbers. Any other call would change them."""
_NOISE = re.compile(
    rf"\\(begin|end)\{{\w+\}}|(dtype|device|grad_fn|requires_grad|isquaternion|iseuler)\W+[\w.:]+['\"]?|\b\dx\d\b|<{_WORD}"
    r"|\bnew\b|\w+::|^- |\bin (quaternion|rpy)\b|\(xyzw\)"
)
_CALL = re.compile(rf"(?<![\w.])({_WORD})(?<!pi)\s*(?=[(\[{{])")
_FUNCTION = re.compile(
    rf"(?<![\w.])(?:(?:np|numpy|math|mathf)\.)?(sin|cos|sqrt|radians|deg2rad)\s*\(\s*({NUMBER})\s*\)|√(\d+)"
)
_ORDER = re.compile(r"(?:_?order\W+|['\"])([xyz]{3})\b['\"]?")
_COMMON_FACTOR = re.compile(r"(1\.0e[+-]\d\d?) \*\s*\n")
_STATED_UNIT = re.compile(r"\((radian|degree)s?\)")
_TOKEN = re.compile(
    rf"(?:(?P<label>{_WORD})['\"]?\s*[:=]?\s*)??(?<![\w.])(?P<number>{NUMBER})\s*(?P<unit>{UNIT})?(?![\w.]|(?<=\d)[-+])"
    rf"|(?P<heading>{_WORD})['\"]?\s*[:=]|[\s,;()\[\]{{}}<>|&\\'\"]|(?P<stray>[^\s,;()\[\]]+)"
)
_TERM = re.compile(r"([+-]?)((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)?\*?([ijk]?)")
_PARTS = {**{name: name for name in ("w", "x", "y", "z", "yaw", "pitch", "roll", "angle")}, "p": "pitch", "r": "roll"}
_PARTS |= {"heading": "yaw", "bank": "roll", "θ": "angle", "theta": "angle"}
_LABEL_SETS = [set("wxyz"), set("xyz"), {"yaw", "pitch", "roll"}, {*"xyz", "angle"}]


@dataclass(frozen=True)
class Pasted:
    values: tuple[float, ...]
    labels: tuple[str, ...] = ()
    """A part's name for each value, or nothing."""
    units: tuple[bool | None, ...] = ()
    """For each value: whether its text says radians or degrees, or None."""
    notices: tuple[str, ...] = ()
    in_rows: bool = False
    sequence: str = ""
    """The axes in the order that the text names, such as yxz."""
    tool: str = ""
    """Whose own code or printout it is, where that shows."""


def _as_sum(text: str) -> Pasted | None:
    """0.7 + 0.7k."""
    compact = re.sub(r"\s|\\,|\\mathbf|[{}]", "", text.split("=")[-1]).strip("()")
    terms = [term for term in _TERM.findall(compact) if term[1] or term[2]]
    units = [unit for _, _, unit in terms]
    if not any(units) or len(set(units)) < len(units) or _TERM.sub("", compact) or not all(t[0] for t in terms[1:]):
        return None
    parts = {unit: float(sign + (size or "1")) for sign, size, unit in terms}
    return Pasted(tuple(parts.get(unit, 0.0) for unit in ("", "i", "j", "k")), tuple("wxyz"), (None,) * 4)


def _labelled(pasted: Pasted, written: list[str]) -> Pasted:
    labels = [_PARTS.get(re.sub(r"^(.*[._]|q(?=[wxyz]$))", "", label), "") for label in written]
    if "pitch" in labels:
        labels = ["yaw" if label == "y" else label for label in labels]
    if len(labels) == 7 and set(labels[:3]) == set("xyz") and set(labels[3:]) == set("wxyz"):
        return Pasted(pasted.values[3:], tuple(labels[3:]), pasted.units[3:], ("Left out the position.",))
    if set(labels) in _LABEL_SETS and len(set(labels)) == len(labels):
        return replace(pasted, labels=tuple(labels))
    if sum(map(bool, written)) > 1 and any(labels[1:]):
        raise InputError(
            f"The labels {quoted(', '.join(filter(None, written)))} do not make a rotation. "
            "Give w x y z, or x y z, or yaw pitch roll, each once."
        )
    return pasted


def _worked_out(call: re.Match[str]) -> str:
    name, argument = call[1] or "sqrt", number_text.evaluate(call[2] or call[3])[0]
    if name in ("radians", "deg2rad"):
        return f"{math.radians(argument)!r}rad"
    if not math.isfinite(argument) or (name == "sqrt" and argument < 0):
        raise InputError(f"{quoted(call[0])} has no value.")
    return repr(getattr(math, name)(argument))


def _unwrapped(call: re.Match[str]) -> str:
    if not _CONTAINER.search(call[1]):
        raise InputError(f"Cannot work out {quoted(call[1])}. Give the numbers themselves.")
    return " "


def _numbers(text: str) -> tuple[Pasted, list[str]]:
    """The numbers with their units, and the label written before each."""
    values, written, units = [], [], []
    for token in _TOKEN.finditer(text):
        label = token["label"] or ""
        if token["stray"] or (label and label not in _PARTS and not re.search("[:=]", token[0])):
            raise InputError(f"Cannot read {quoted(token['stray'] or label)} as part of a rotation.")
        if token["number"]:
            value, has_pi = number_text.evaluate(token["number"])
            values.append(value)
            written.append(label)
            units.append(token["unit"].startswith("rad") if token["unit"] else has_pi or None)
    if not values:
        raise InputError("There are no numbers in that text. Give a rotation such as 0.707 0 0 0.707.")
    in_rows = bool(re.search(r"[\n;]|\\\\|[\])]\W*[\[(]", text))
    return Pasted(tuple(values), (), tuple(units), (), in_rows), written


def _with_decimal_points(text: str) -> str | None:
    """0,707; 0; 0; 0,707, if that is how the text is written."""
    cells = re.split(r"[\s;]+|,\s+", text.strip("()[] "))
    if len(cells) >= 3 and "," in "".join(cells) and all(re.fullmatch(r"[+-]?\d+(,\d+)?°?", cell) for cell in cells):
        return " ".join(cells).replace(",", ".")
    return None


def _as_printed(found: Pasted, written: list[str], printout: Printout) -> Pasted:
    found, values = replace(found, tool=printout.tool), found.values
    if printout.layout == "radians":
        return _labelled(replace(found, units=tuple(unit is not False for unit in found.units)), written)
    if printout.layout not in ("rows", "columns"):
        return (
            labelled
            if (labelled := _labelled(found, written)).labels
            else replace(found, labels=tuple(printout.layout))
        )
    notices, side = found.notices + ("Left out the origin.",) * (len(values) == 12), 4 if len(values) == 16 else 3
    values = values[: side * side]
    if printout.layout == "columns":
        values = tuple(values[side * column + row] for row in range(side) for column in range(side))
        notices += (f"Read the matrix by columns, as {TOOLS[printout.tool].title} lists it.",)
    return replace(found, values=values, units=(None,) * len(values), in_rows=True, notices=notices)


def parse(text: str) -> Pasted:
    limits.EXPRESSION.check(len(text))
    text = number_text.normalised(text).strip()
    if as_sum := _as_sum(text):
        return as_sum
    pointed = _with_decimal_points(text)
    bare = _NOISE.sub(" ", pointed or text)
    for pattern in (_ORDER, _COMMON_FACTOR, _STATED_UNIT):
        bare = pattern.sub(" ", bare)
    found, written = _numbers(_CALL.sub(_unwrapped, _FUNCTION.sub(_worked_out, bare)))

    if pointed:
        found = replace(found, notices=("Read the commas within numbers as decimal marks.",))
    if order := _ORDER.search(text):
        found = replace(found, sequence=order[1])
    if factor := _COMMON_FACTOR.search(text):
        found = replace(found, values=tuple(value * float(factor[1]) for value in found.values))
    if unit := _STATED_UNIT.search(text):
        found = replace(found, units=(unit[1] == "radian",) * len(found.values))
    if printout := printouts.recognised(text, len(found.values)):
        return _as_printed(found, written, printout)
    if len(found.values) == 4 and "angleaxis" in text:
        return replace(found, labels=("angle", *"xyz"))
    return _labelled(found, written)
