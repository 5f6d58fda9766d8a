"""Evaluate a quaternion expression, such as "(1-2i+3j-4k)(5+6i-7j+8k)" or "q = rot(k, 90); rotate(q, 2i+k)"."""

import argparse
import json

from viewer.cli.parser import Parser
from viewer.errors import InputError
from viewer.notation import expression

_EXCERPT_RADIUS_CHARACTERS = 50


def configure(parser: Parser) -> None:
    """Add the arguments of `calc`."""
    parser.add_argument(
        "expression",
        nargs="+",
        metavar="EXPRESSION",
        help=f"the expression, which may use + - * / ^, variables and {expression.FUNCTION_LISTING}",
    )
    parser.add_argument("--json", action="store_true", help="print the result as the JSON list [w, x, y, z]")


def _error_with_excerpt(text: str, error: expression.ExpressionError) -> InputError:
    """Make an error that repeats the expression near the mistake, with a ^ under the mistake."""
    start = max(error.position - _EXCERPT_RADIUS_CHARACTERS, 0)
    excerpt = text[start : error.position + _EXCERPT_RADIUS_CHARACTERS]
    return InputError(
        "bad-calc-expression",
        "At character {character_number}: {reason}\n  {excerpt}\n  {indent}^",
        character_number=error.position + 1,
        reason=error.notice,
        excerpt="".join(character if character.isprintable() else "?" for character in excerpt),
        indent=" " * (error.position - start),
    )


def _format_number(number: float) -> str:
    """Format a number at full precision, without a trailing ".0"."""
    return repr(number).removesuffix(".0")


def _format_quaternion(wxyz: list[float]) -> str:
    """Format a quaternion as a sum, such as "70 - 8i + 0j - 16k"."""
    w, *vector = wxyz
    text = _format_number(w)
    for component, unit in zip(vector, "ijk", strict=True):
        sign = "-" if component < 0 else "+"
        text += f" {sign} {_format_number(abs(component))}{unit}"
    return text


def run(args: argparse.Namespace) -> int:
    """Evaluate the expression, print its value, and return the exit status."""
    words = " ".join(args.expression).split()
    text = " ".join(words)
    try:
        wxyz = expression.evaluate(text).value.tolist()
    except expression.ExpressionError as error:
        raise _error_with_excerpt(text, error) from None
    print(json.dumps(wxyz) if args.json else _format_quaternion(wxyz))
    return 0
