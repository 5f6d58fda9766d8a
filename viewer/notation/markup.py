r"""A small markup for formulas: its parser, and functions that write values in it.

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
_ARGUMENT_COUNTS = {"frac": 2, "sqrt": 1, "bar": 1, "^": 1, "_": 1, **dict.fromkeys(COLOURS, 1)}
_TOKEN = re.compile(r"\\\\|\\[a-zA-Z]*|[{}^_&]|[^\\{}^_&]+")
_CELL_SEPARATOR = "&"
_ROW_SEPARATOR = "\\\\"
_MAX_DEPTH = 20
_FIGURE_SPACE = "\u2007"
"""A space that is as wide as a digit."""


class FormulaNode(NamedTuple):
    """A node of a parsed formula."""

    kind: str
    """One of "text", "run" (a sequence), "mat", "frac", "sqrt", "bar", "^", "_", or a colour's name."""
    parts: tuple["FormulaNode", ...] = ()
    """The items of a run, or the arguments of a command. Each part of a matrix is a row: a run of cells."""
    text: str = ""


def _expect(token_stack: list[str], expected: str) -> None:
    """Pop the next token, and raise an error unless it is the expected one."""
    if not token_stack or token_stack.pop() != expected:
        raise InputError("formula-missing-brace", "A '{brace}' is missing from the formula.", brace=expected)


def _parse_run(token_stack: list[str], depth: int) -> FormulaNode:
    """Parse text and commands, up to a closing brace, a matrix separator or the end of the formula."""
    if depth > _MAX_DEPTH:
        raise InputError("formula-too-deep", "The formula is nested too deeply.")
    parts = []
    while token_stack and token_stack[-1] not in ("}", _CELL_SEPARATOR, _ROW_SEPARATOR):
        token = token_stack.pop()
        if token == "\\mat":
            parts.append(_parse_matrix(token_stack, depth + 1))
        elif token[0] in "\\^_{":
            parts.append(_parse_command(token, token_stack, depth + 1))
        else:
            parts.append(FormulaNode("text", text=token.replace("-", "−")))
    return FormulaNode("run", tuple(parts))


def _parse_command(command: str, token_stack: list[str], depth: int) -> FormulaNode:
    r"""Parse the arguments in braces that follow a command such as \frac or ^, and return the command's node."""
    name = command.lstrip("\\")
    if name not in _ARGUMENT_COUNTS:
        raise InputError(
            "formula-unknown-command",
            "The formula has an unexpected '{command}'. The commands are ^, _, \\frac, \\sqrt, \\bar and \\mat.",
            command=command,
        )
    arguments = []
    for _ in range(_ARGUMENT_COUNTS[name]):
        _expect(token_stack, "{")
        arguments.append(_parse_run(token_stack, depth))
        _expect(token_stack, "}")
    return FormulaNode(name, tuple(arguments))


def _parse_matrix(token_stack: list[str], depth: int) -> FormulaNode:
    r"""Parse the rows and cells in the braces that follow \mat."""
    _expect(token_stack, "{")
    rows = [[_parse_run(token_stack, depth)]]
    while token_stack and token_stack[-1] != "}":
        if token_stack.pop() == _ROW_SEPARATOR:
            rows.append([])
        rows[-1].append(_parse_run(token_stack, depth))
    _expect(token_stack, "}")
    return FormulaNode("mat", tuple(FormulaNode("run", tuple(row)) for row in rows))


def parse(source: str) -> FormulaNode:
    """Parse a formula's markup into a tree. Invalid markup raises `InputError`."""
    limits.EXPRESSION_LENGTH.check(len(source))
    without_cell_padding = re.sub(r"\s*(&|\\\\)\s*", r"\1", source)
    token_stack = _TOKEN.findall(without_cell_padding)[::-1]
    formula = _parse_run(token_stack, 0)
    if token_stack:
        raise InputError("formula-stray-token", "The formula has a misplaced '{token}'.", token=token_stack[-1])
    return formula


def in_colour(colour: str, text: str) -> str:
    """Return markup that shows `text` in the colour of this name, which is one of `COLOURS`."""
    return f"\\{colour}{{{text}}}"


def grid(rows: Iterable[Iterable[str]]) -> str:
    """Return markup for a matrix, given the markup of each cell."""
    return "\\mat{" + _ROW_SEPARATOR.join(_CELL_SEPARATOR.join(row) for row in rows) + "}"


def matrix(values: Floats, decimals: int = 4, colours: Sequence[str] = "xyz") -> str:
    """Return markup for a matrix of numbers, with one of `colours` for each column.

    Numbers are padded to the width of a negative one, so that the columns stay still when a sign changes.
    """
    width = len("-0.") + decimals

    def cell(value: float, colour: str) -> str:
        """Return the markup for one number of the matrix, padded and coloured."""
        return in_colour(colour, fixed(value, decimals).rjust(width, _FIGURE_SPACE))

    return grid([cell(value, colour) for value, colour in zip(row, colours, strict=True)] for row in values.tolist())


def vector(values: Floats, decimals: int = 3) -> str:
    """Return markup for a vector as (x, y, z), with each number in its axis's colour."""
    parts = (in_colour(colour, short(value, decimals)) for value, colour in zip(values.tolist(), "xyz", strict=False))
    return f"({', '.join(parts)})"


def quaternion(q: Floats, decimals: int = 3, coloured: bool = True) -> str:
    """Return markup for a quaternion as a sum, such as 70 - 8i - 16k. Terms that round to zero are left out."""
    text = ""
    for value, unit, colour in zip(q.tolist(), ("", "i", "j", "k"), "wxyz", strict=True):
        magnitude = short(abs(value), decimals)
        if magnitude == "0":
            continue
        if text:
            text += " - " if value < 0 else " + "
        elif value < 0:
            text += "-"
        term = unit if unit and magnitude == "1" else magnitude + unit
        text += in_colour(colour, term) if coloured else term
    return text or "0"
