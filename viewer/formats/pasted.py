"""A rotation from text copied out of another tool, and the readings that it allows."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError, quoted
from viewer.formats import number_text
from viewer.formats.number_text import NUMBER, UNIT
from viewer.rotation import forms
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Convention
from viewer.rotation.euler import Order
from viewer.rotation.forms import FORMS, Form, Kind

_WORD = r"[^\W\d][\w.]*"
_NOISE = re.compile(
    rf"\\(begin|end)\{{\w+\}}|(dtype|order|_order|isquaternion|iseuler)\W+{_WORD}['\"]?|\b\dx\d\b|<{_WORD}"
    rf"|\bnew\b|\w+::|(?<![\w.]){_WORD}(?<!pi)\s*(?=[(\[{{])"
)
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


def parse(text: str) -> Pasted:
    limits.EXPRESSION.check(len(text))
    text = number_text.normalised(text).strip()
    if as_sum := _as_sum(text):
        return as_sum
    notices: tuple[str, ...] = ()
    cells = re.split(r"[\s;]+|,\s+", text.strip("()[] "))
    if (
        len(cells) >= 3
        and any("," in cell for cell in cells)
        and all(re.fullmatch(r"[+-]?\d+(,\d+)?°?", c) for c in cells)
    ):
        text, notices = (" ".join(cells).replace(",", "."), ("Read the commas within numbers as decimal marks.",))
    values, written, units = [], [], []
    for token in _TOKEN.finditer(_NOISE.sub(" ", text)):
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
    return _labelled(Pasted(tuple(values), (), tuple(units), notices, in_rows), written)


def read(pasted: Pasted, form: Form, radians: bool) -> tuple[Floats, Floats, list[str]]:
    """The quaternion, the numbers in the form's order with angles in radians, and notices.

    Labels decide the order. A unit in the text overrules `radians`.
    """
    values, notices = np.array(pasted.values), list(pasted.notices)
    stated = {unit for unit in pasted.units if unit is not None}
    if form.has_angles:
        default = next(iter(stated)) if len(stated) == 1 else radians
        if default != radians:
            notices.append(f"Took the angles as {'radians' if default else 'degrees'}, as the text says.")
        is_angle = (
            [label == "angle" for label in pasted.labels]
            if "angle" in pasted.labels
            else [n == 3 for n in range(len(values))]
        )
        in_degrees = np.array([not (default if unit is None else unit) for unit in pasted.units])
        values = np.where(in_degrees & (np.array(is_angle) | (form.kind is Kind.EULER)), np.radians(values), values)
    elif False in stated:
        raise InputError(f"The text gives degrees, which {form.name} does not take. Choose a form with angles.")
    if pasted.labels and len(values) in form.sizes:
        if (places := form.arrangement(pasted.labels)) is None:
            raise InputError(f"The labels {', '.join(pasted.labels)} do not fit {form.name}. Choose another form.")
        if places != sorted(places):
            notices.append(f"Followed the labels, taking {', '.join(pasted.labels[place] for place in places)}.")
        values = values[places]
    q, error = forms.decode(values[None], form, radians=True)
    return q[0], values, notices + forms.mending_notice(form, float(error[0]))


@dataclass(frozen=True)
class Candidate:
    title: str
    quaternion: Floats
    angles: Floats | None
    """As pasted, when they are in the scene's own order."""
    notices: tuple[str, ...]


def _likely(pasted: Pasted, order: Order, convention: Convention) -> list[tuple[str, Form, Pasted]]:
    values, labels = np.array(pasted.values), set(pasted.labels)
    if len(values) in (9, 12, 16):
        side = 3 if len(values) == 9 else 4
        readings = [("Matrix by rows", FORMS["matrix"], pasted)]
        if len(values) == 16 or (len(values) == 9 and not pasted.in_rows):
            readings.append(
                ("Matrix by columns", FORMS["matrix"], replace(pasted, values=tuple(values.reshape(side, side).T.flat)))
            )
        return readings
    if len(values) == 4:
        is_unit = abs(math.hypot(*values) - 1) < 0.02
        names = ["wxyz"] if "w" in labels else ["axis-angle"] if "angle" in labels else ["wxyz", "xyzw"]
        if not labels and values[:3].any() and (not is_unit or pasted.units[3] is not None):
            names = ["axis-angle", *names]
    elif len(values) == 3:
        tools = [f"{name}-euler" for name in sorted(TOOLS, key=lambda name: name != convention.name)]
        names = [*tools[: convention.is_tool], order.name, "intrinsic-zyx", "extrinsic-xyz", *tools]
        if "yaw" in labels:
            names = [
                name
                for name in names
                if "yaw" in FORMS[name].labels
                or name == "intrinsic-zyx"
                or (name == order.name and "yaw" in convention.angle_names(order))
            ]
        elif math.hypot(*values) <= 2 * math.pi:
            names.append("rotvec")
    else:
        raise InputError(f"A rotation is 3, 4, 9, 12 or 16 numbers, and that text has {len(values)}.")
    return [(FORMS[name].title, FORMS[name], pasted) for name in dict.fromkeys(names)]


def candidates(pasted: Pasted, order: Order, convention: Convention, radians: bool) -> list[Candidate]:
    """Every likely reading that gives a different pose, in the scene's axes, the likeliest first."""
    found: list[Candidate] = []
    faults = []
    for title, form, numbers in _likely(pasted, order, convention):
        try:
            q, values, notices = read(numbers, form, radians)
        except InputError as error:
            faults.append(error)
            continue
        q, carried = forms.carry(q, form.tool, convention)
        same = next((n for n, other in enumerate(found) if quat.distance(other.quaternion, q) < 1e-9), None)
        if same is not None:
            found[same] = replace(found[same], title=f"{found[same].title}; {title}")
        else:
            own = form.kind is Kind.EULER and form.order == order and not carried
            found.append(Candidate(title, q, form.in_order(values) if own else None, (*notices, *carried)))
    if not found:
        raise faults[0]
    return found
