"""Work out a quaternion expression, such as "(1-2i+3j-4k)(5+6i-7j+8k)" or "q = rot(k, 90); rotate(q, 2i+k)"."""

import argparse
import json

from viewer.cli.parser import Parser
from viewer.errors import InputError
from viewer.notation import expression

_CONTEXT = 50


def configure(parser: Parser) -> None:
    parser.add_argument(
        "expression",
        nargs="+",
        metavar="EXPRESSION",
        help=f"with + - * / ^, variables and {expression.FUNCTION_LISTING}",
    )
    parser.add_argument("--json", action="store_true", help="print [w, x, y, z]")


def run(args: argparse.Namespace) -> int:
    text = " ".join(" ".join(args.expression).split())
    try:
        w, *vector = value = expression.evaluate(text).value.tolist()
    except expression.ExpressionError as error:
        start = max(error.position - _CONTEXT, 0)
        shown = "".join(c if c.isprintable() else "?" for c in text[start : error.position + _CONTEXT])
        raise InputError(
            f"At character {error.position + 1}: {error}\n  {shown}\n  {' ' * (error.position - start)}^"
        ) from None

    def plain(number: float) -> str:
        return repr(number).removesuffix(".0")

    terms = (f" {'-' if part < 0 else '+'} {plain(abs(part))}{unit}" for part, unit in zip(vector, "ijk", strict=True))
    print(json.dumps(value) if args.json else plain(w) + "".join(terms))
    return 0
