"""The quaternion calculator's language, which is parsed by recursive descent and evaluated as it is parsed.

program   = statement { ";" statement }
statement = [ name "=" ] sum
sum       = product { ("+" | "-") product }
product   = signed { ("*" | "/") signed | power }      side by side is a product too
signed    = ("+" | "-") signed | power
power     = atom [ "^" signed ]
atom      = number | name | function "(" sum { "," sum } ")" | "(" sum ")"

Every value is a quaternion (w, x, y, z) of shape (4,). A real number has a zero vector part.
"""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.notation import expression_functions
from viewer.notation.expression_functions import FUNCTIONS, from_real, is_real
from viewer.notices import Hint, Notice
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat

FUNCTION_LISTING = ", ".join(f"{name}({function.parameters})" for name, function in FUNCTIONS.items())

_TOKEN = re.compile(
    r"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?)"
    r"|(?P<name>[A-Za-zπ_][A-Za-z0-9π_]*)"
    r"|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|\*\*|\S"
)
_SYMBOL_ALIASES = {"−": "-", "–": "-", "·": "*", "×": "*", "**": "^", "[": "(", "]": ")"}
_SUPERSCRIPTS_TO_ASCII = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_MAX_DEPTH = 60
_RESERVED_CONSTANTS = {
    **dict(zip("ijk", algebra.UNITS[1:], strict=True)),
    "pi": from_real(math.pi),
    "π": from_real(math.pi),
}
_REDEFINABLE_CONSTANTS = {"e": from_real(math.e)}


class ExpressionError(InputError):
    """An error in a calculator expression. `position` is the index of the character that it points at."""

    def __init__(self, kind: str, template: str, /, *, position: int, hint: Hint | None = None, **values: Any) -> None:
        super().__init__(kind, template, hint=hint, **values)
        self.position = position


@dataclass(frozen=True)
class Result:
    """The outcome of evaluating an expression."""

    value: Floats
    """The value of the last statement."""
    variables: dict[str, Floats]
    """The variables that were passed in, and those that the expression assigned."""
    product: tuple[Floats, Floats] | None
    """The factors of the last product in which neither factor was a real number, if there was one."""


class _Token(NamedTuple):
    """A number, name or symbol of the expression."""

    kind: str
    """One of "number", "name" and "end", or the symbol in its ASCII spelling."""
    text: str
    position: int


def _tokenise(text: str) -> list[_Token]:
    """Split an expression into tokens, followed by an "end" token. A superscript becomes "^" and a number."""
    tokens = []
    for match in _TOKEN.finditer(text):
        word, position = match[0], match.start()
        if match.lastgroup == "superscript":
            tokens.append(_Token("^", word, position))
            tokens.append(_Token("number", word.translate(_SUPERSCRIPTS_TO_ASCII), position))
        else:
            kind = match.lastgroup or _SYMBOL_ALIASES.get(word, word)
            tokens.append(_Token(kind, word, position))
    tokens.append(_Token("end", "", len(text)))
    return tokens


def _first_known_name(text: str, names: list[str]) -> str | None:
    """Split `text` into known names, taking the longest at each place, and return the first of them.

    Return None if any part of the text is left over.
    """
    pattern = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))
    if pattern.sub("", text):
        return None
    first_name: str = pattern.findall(text)[0]
    return first_name


def _apply(token: _Token, operation: Callable[..., Floats], *operands: Floats) -> Floats:
    """Return `operation(*operands)`. If that fails or overflows, raise an error that points at `token`."""
    try:
        with np.errstate(all="ignore"):
            value = operation(*operands)
    except InputError as error:
        raise ExpressionError("operation-failed", "{reason}", position=token.position, reason=error.notice) from None
    if not np.isfinite(value).all():
        raise ExpressionError("result-too-large", "The result is too large.", position=token.position)
    # Adding zero turns −0 into 0.
    return value + 0.0


class _Evaluator:
    """A recursive-descent parser that computes values as it goes. Each `_read_` method is one rule of the grammar."""

    def __init__(self, text: str, variables: Mapping[str, Floats]) -> None:
        self.variables = dict(variables)
        self.last_product: tuple[Floats, Floats] | None = None
        self._depth = 0
        self._token_stack = _tokenise(text)[::-1]

    @property
    def _next_token(self) -> _Token:
        """The next token, which is not consumed."""
        return self._token_stack[-1]

    def _accept(self, *kinds: str) -> _Token | None:
        """Consume and return the next token if it is of one of these kinds. Otherwise return None."""
        return self._token_stack.pop() if self._next_token.kind in kinds else None

    def _syntax_error(self, kind: str, template: str, /, **values: object) -> ExpressionError:
        """Make an error that points at the next token, with the template's `{found}` saying what that token is."""
        token = self._next_token
        if token.kind == "end":
            found = Notice("found-end-of-expression", "the expression ends")
        else:
            found = Notice("found-token", "found {token:quoted}", token=token.text)
        return ExpressionError(kind, template, position=token.position, hint=None, found=found, **values)

    def _expect_closing_bracket(self) -> None:
        """Consume the next token if it is ")". Otherwise raise `ExpressionError`."""
        if not self._accept(")"):
            raise self._syntax_error("expected-closing-bracket", "Expected a closing bracket, but {found}.")

    def read_program(self) -> Floats:
        """Evaluate every statement, and return the value of the last one."""
        value = self._read_statement()
        while self._accept(";") and self._next_token.kind != "end":
            value = self._read_statement()
        if self._next_token.kind != "end":
            raise self._syntax_error(
                "expected-operator-or-end", "Expected +, -, *, / or the end of the text, but {found}."
            )
        return value

    def _read_statement(self) -> Floats:
        """Evaluate a sum and return its value. If it follows `name =`, also store it in that variable."""
        is_assignment = self._next_token.kind == "name" and self._token_stack[-2].kind == "="
        if not is_assignment:
            return self._read_sum()
        name = self._token_stack.pop()
        self._accept("=")
        if name.text in _RESERVED_CONSTANTS or name.text in FUNCTIONS:
            raise ExpressionError(
                "reserved-name",
                "The name {name:quoted} has a meaning as a built-in constant or function. Choose another name.",
                position=name.position,
                name=name.text,
            )
        value = self._read_sum()
        self.variables[name.text] = value
        return value

    def _read_sum(self) -> Floats:
        """Evaluate products that are joined by + and -."""
        value = self._read_product()
        while sign := self._accept("+", "-"):
            operation = np.add if sign.kind == "+" else np.subtract
            value = _apply(sign, operation, value, self._read_product())
        return value

    def _read_product(self) -> Floats:
        """Evaluate factors that are joined by * and /, or written side by side. p / q means p q⁻¹."""
        value = self._read_signed()
        while self._next_token.kind in ("*", "/", "name", "(", "number"):
            token = self._next_token
            factor = self._read_signed() if self._accept("*", "/") else self._read_power()
            if token.kind != "/":
                value = self._multiply(token, value, factor)
            elif is_real(factor) and factor[0] != 0:
                # Dividing directly rounds once, where multiplying by the inverse would round twice.
                value = _apply(token, np.divide, value, factor[:1])
            else:
                value = self._multiply(token, value, _apply(token, algebra.inverse, factor))
        return value

    def _multiply(self, token: _Token, left: Floats, right: Floats) -> Floats:
        """Return the quaternion product, and record its factors in `last_product` unless one is a real number."""
        if not is_real(left) and not is_real(right):
            self.last_product = left, right
        return _apply(token, quat.multiply, left, right)

    def _read_signed(self) -> Floats:
        """Evaluate a power with any number of leading signs. Raise `ExpressionError` if nested too deeply."""
        if self._depth > _MAX_DEPTH:
            raise ExpressionError(
                "expression-too-deep",
                "The expression is nested more than {max_depth} levels deep.",
                position=self._next_token.position,
                max_depth=_MAX_DEPTH,
            )
        self._depth += 1
        if self._accept("-"):
            # Subtracting from zero gives no −0, as negating would.
            value = 0.0 - self._read_signed()
        elif self._accept("+"):
            value = self._read_signed()
        else:
            value = self._read_power()
        self._depth -= 1
        return value

    def _read_power(self) -> Floats:
        """Evaluate an atom, raised to the exponent that follows ^ if there is one."""
        base = self._read_atom()
        if caret := self._accept("^"):
            return _apply(caret, expression_functions.power, base, self._read_signed())
        return base

    def _read_atom(self) -> Floats:
        """Evaluate a number, a sum in brackets, a name or a function call."""
        if number := self._accept("number"):
            if self._next_token.kind == "number":
                raise self._syntax_error("expected-operator", "Expected an operator between the numbers, but {found}.")
            return _apply(number, lambda: from_real(float(number.text)))
        if self._accept("("):
            value = self._read_sum()
            self._expect_closing_bracket()
            return value
        if name := self._accept("name"):
            return self._read_name(name)
        raise self._syntax_error("expected-value", "Expected a number, a name or a bracket, but {found}.")

    def _read_name(self, token: _Token) -> Floats:
        """Evaluate the constant, variable or function call that starts with this name token.

        Names run together, such as ijk and pq, are products: the first is evaluated, and the rest are put back.
        """
        values_by_name = _REDEFINABLE_CONSTANTS | self.variables | _RESERVED_CONSTANTS
        name = _first_known_name(token.text, [*values_by_name, *FUNCTIONS])
        if name is None:
            raise ExpressionError(
                "undefined-name",
                "The name {name:quoted} is not known. Give it a value first, as in a = 1+i, "
                "or use one of these functions: {functions:listed}.",
                position=token.position,
                name=token.text,
                functions=tuple(FUNCTIONS),
            )
        if name != token.text:
            self._token_stack.append(_Token("name", token.text[len(name) :], token.position + len(name)))
        if name in values_by_name:
            return values_by_name[name]
        return self._read_call(token, name)

    def _read_call(self, token: _Token, name: str) -> Floats:
        """Evaluate the bracketed arguments of the function `name`, and return its result. Errors point at `token`."""
        function = FUNCTIONS[name]
        if not self._accept("("):
            raise self._syntax_error(
                "expected-arguments",
                "Expected a bracket, as in {function}({parameters}), but {found}.",
                function=name,
                parameters=function.parameters,
            )
        arguments = [self._read_sum()]
        while self._accept(","):
            arguments.append(self._read_sum())
        self._expect_closing_bracket()
        if len(arguments) != function.argument_count:
            raise ExpressionError(
                "wrong-argument-count",
                "The number of arguments is wrong. Write {function}({parameters}).",
                position=token.position,
                function=name,
                parameters=function.parameters,
            )
        return _apply(token, function.compute, *arguments)


def evaluate(text: str, variables: Mapping[str, Floats] | None = None) -> Result:
    """Evaluate a calculator expression, given the variables that are already set. `variables` is not changed.

    A mistake in the text raises `ExpressionError`. A text that is too long raises a plain `InputError`.
    """
    limits.EXPRESSION_LENGTH.check(len(text))
    evaluator = _Evaluator(text, variables or {})
    value = evaluator.read_program()
    return Result(value, evaluator.variables, evaluator.last_product)
