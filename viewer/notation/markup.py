r"""A small markup for formulas.

It has a^{b}, a_{b}, \frac{a}{b}, \sqrt{a}, \bar{a}, \mat{a & b \\ c & d}, and colours such as \x{a}.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.notation.number_text import fixed, short

COLOURS = ("w", "x", "y", "z", "dim", "violet", "orange", "green", "blue", "pink", "amber", "red")
_ARGUMENTS = {"frac": 2, "sqrt": 1, "bar": 1, "^": 1, "_": 1, **dict.fromkeys(COLOURS, 1)}
_TOKEN = re.compile(r"\\\\|\\[a-zA-Z]*|[{}^_&]|[^\\{}^_&]+")
_DEEPEST = 20


class Node(NamedTuple):
    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""


def _expect(tokens: list[str], wanted: str) -> None:
    if not tokens or tokens.pop() != wanted:
        raise InputError(f"A {wanted} is missing from the formula.")


def _run(tokens: list[str], depth: int) -> Node:
    if depth > _DEEPEST:
        raise InputError("The formula is nested too deeply.")
    parts = []
    while tokens and tokens[-1] not in ("}", "&", "\\\\"):
        token = tokens.pop()
        if token == "\\mat":
            parts.append(_matrix(tokens, depth + 1))
        elif token[0] in "\\^_{":
            if (name := token.lstrip("\\")) not in _ARGUMENTS:
                raise InputError(f"Formulas have no {token} here. They know ^, _, \\frac, \\sqrt, \\bar and \\mat.")
            parts.append(Node(name, tuple(_braced(tokens, depth + 1) for _ in range(_ARGUMENTS[name]))))
        else:
            parts.append(Node("text", text=token.replace("-", "−")))
    return Node("run", tuple(parts))


def _braced(tokens: list[str], depth: int) -> Node:
    _expect(tokens, "{")
    inside = _run(tokens, depth)
    _expect(tokens, "}")
    return inside


def _matrix(tokens: list[str], depth: int) -> Node:
    _expect(tokens, "{")
    rows = [[_run(tokens, depth)]]
    while tokens and tokens[-1] != "}":
        if tokens.pop() != "&":
            rows.append([])
        rows[-1].append(_run(tokens, depth))
    _expect(tokens, "}")
    return Node("mat", tuple(Node("run", tuple(row)) for row in rows))


def parse(source: str) -> Node:
    limits.EXPRESSION.check(len(source))
    tokens = _TOKEN.findall(re.sub(r"\s*(&|\\\\)\s*", r"\1", source))[::-1]
    formula = _run(tokens, 0)
    if tokens:
        raise InputError(f"The formula has a stray {tokens[-1]}.")
    return formula


def inked(colour: str, text: str) -> str:
    return f"\\{colour}{{{text}}}"


def grid(rows: Iterable[Iterable[str]]) -> str:
    return "\\mat{" + "\\\\".join("&".join(row) for row in rows) + "}"


def matrix(values: Floats, decimals: int = 4, colours: Sequence[str] = "xyz") -> str:
    """Each column in its axis's colour. A figure space keeps the columns still when a sign changes."""
    return grid(
        [
            inked(colour, fixed(value, decimals).rjust(decimals + 3, "\u2007"))
            for value, colour in zip(row, colours, strict=True)
        ]
        for row in values.tolist()
    )


def vector(values: Floats, decimals: int = 3) -> str:
    return (
        "("
        + ", ".join(inked(c, short(value, decimals)) for value, c in zip(values.tolist(), "xyz", strict=False))
        + ")"
    )


def quaternion(q: Floats, decimals: int = 3, coloured: bool = True) -> str:
    """70 - 8i - 16k: terms that round to nothing are left out."""
    written = ""
    for value, unit, colour in zip(q.tolist(), ("", "i", "j", "k"), "wxyz", strict=True):
        if (size := short(abs(value), decimals)) != "0":
            term = ("" if size == "1" and unit else size) + unit
            sign = (" - " if value < 0 else " + ") if written else "-" * (value < 0)
            written += sign + (inked(colour, term) if coloured else term)
    return written or "0"
