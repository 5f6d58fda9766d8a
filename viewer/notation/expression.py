"""The calculator's language, read by recursive descent and worked out as it is read.

program   = statement { ";" statement }
statement = [ name "=" ] sum
sum       = product { ("+" | "-") product }
product   = signed { ("*" | "/") signed | power }      side by side is a product too
signed    = ("+" | "-") signed | power
power     = atom [ "^" signed ]
atom      = number | name | function "(" sum { "," sum } ")" | "(" sum ")"
"""

import contextlib
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.notices import quoted
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat

_TOKEN = re.compile(
    r"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?)|(?P<name>[A-Za-zπ_][A-Za-z0-9π_]*)|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|\*\*|\S"
)
_SIGNS = {"−": "-", "–": "-", "·": "*", "×": "*", "**": "^", "[": "(", "]": ")"}
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_DEEPEST = 60


class ExpressionError(InputError):
    def __init__(self, message: str, position: int) -> None:
        super().__init__(message)
        self.position = position


def _number(value: float) -> Floats:
    return np.array([value, 0.0, 0.0, 0.0])


def _real(q: Floats, what: str) -> float:
    if q[1:].any():
        raise InputError(f"{what} must be a real number.")
    return float(q[0])


def _vector(q: Floats, what: str) -> Floats:
    if abs(q[0]) > 1e-12 * algebra.length(q):
        raise InputError(f"{what} must be a vector such as 2i+k, with no scalar part.")
    return q[1:]


def _unit(q: Floats, what: str = "zero") -> Floats:
    if not q.any():
        raise InputError(f"There is no direction in {what}.")
    return quat.safe_unit(q)


def _slerp(p: Floats, q: Floats, t: Floats) -> Floats:
    step = quat.facing(quat.multiply(algebra.inverse(p), q))
    return quat.multiply(p, algebra.power(step, _real(t, "The fraction")))


def _power(base: Floats, exponent: Floats) -> Floats:
    if exponent[1:].any() and base[0] > 0 and not base[1:].any():
        return algebra.exp(math.log(base[0]) * exponent)
    return algebra.power(base, _real(exponent, "The exponent of a quaternion"))


FUNCTIONS: dict[str, tuple[str, Callable[..., Floats]]] = {
    "conj": ("q", quat.conjugate),
    "norm": ("q", lambda q: _number(algebra.length(q))),
    "inv": ("q", algebra.inverse),
    "unit": ("q", _unit),
    "exp": ("q", algebra.exp),
    "log": ("q", algebra.log),
    "sqrt": ("q", lambda q: _number(math.sqrt(q[0])) if q[0] >= 0 and not q[1:].any() else algebra.power(q, 0.5)),
    "dot": ("p, q", lambda p, q: _number(p @ q)),
    "cross": ("u, v", lambda u, v: quat.pure(quat.cross(_vector(u, "Each of them"), _vector(v, "Each of them")))),
    "slerp": ("p, q, t", _slerp),
    "rot": (
        "axis, degrees",
        lambda u, a: quat.from_axis_angle(
            _unit(_vector(u, "The axis"), "a zero axis"), math.radians(_real(a, "The angle"))
        ),
    ),
    "rotate": ("q, p", algebra.sandwich),
}
FUNCTION_LISTING = ", ".join(f"{name}({parameters})" for name, (parameters, _) in FUNCTIONS.items())
_CONSTANTS = {**dict(zip("ijk", algebra.UNITS[1:], strict=True)), "pi": _number(math.pi), "π": _number(math.pi)}
_EULER = {"e": _number(math.e)}


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


@dataclass(frozen=True)
class Result:
    value: Floats
    variables: dict[str, Floats]
    product: tuple[Floats, Floats] | None
    """The last two quaternions multiplied, leaving aside those that only scale."""


class _Reader:
    def __init__(self, text: str, variables: Mapping[str, Floats]) -> None:
        self.variables = dict(variables)
        self.product: tuple[Floats, Floats] | None = None
        self._depth = 0
        self._tokens = [_Token("end", "", len(text))]
        for found in reversed(list(_TOKEN.finditer(text))):
            kind, word = found.lastgroup or _SIGNS.get(found[0], found[0]), found[0]
            if kind == "raised":
                self._tokens += [
                    _Token("number", word.translate(_RAISED), found.start()),
                    _Token("^", word, found.start()),
                ]
            else:
                self._tokens.append(_Token(kind, word, found.start()))

    def _take(self, *kinds: str) -> _Token | None:
        return self._tokens.pop() if self._tokens[-1].kind in kinds else None

    def _unexpected(self, wanted: str) -> ExpressionError:
        token = self._tokens[-1]
        return ExpressionError(
            f"Expected {wanted}, but "
            f"{'the expression ends' if token.kind == 'end' else f'found {quoted(token.text)}'}.",
            token.position,
        )

    @contextlib.contextmanager
    def _at(self, token: _Token) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise ExpressionError(str(error), token.position) from None

    def _apply(self, token: _Token, operation: Callable[..., Floats], *operands: Floats) -> Floats:
        with self._at(token), np.errstate(all="ignore"):
            if not np.isfinite(value := operation(*operands)).all():
                raise InputError("The result is too large.")
        return value + 0.0

    def program(self) -> Floats:
        value = self._statement()
        while self._take(";") and self._tokens[-1].kind != "end":
            value = self._statement()
        if self._tokens[-1].kind != "end":
            raise self._unexpected("+, -, *, / or the end")
        return value

    def _statement(self) -> Floats:
        if len(self._tokens) < 3 or (self._tokens[-1].kind, self._tokens[-2].kind) != ("name", "="):
            return self._sum()
        name, _ = self._tokens.pop(), self._tokens.pop()
        if name.text in _CONSTANTS or name.text in FUNCTIONS:
            raise ExpressionError(f"{quoted(name.text)} has a meaning already. Choose another name.", name.position)
        value = self.variables[name.text] = self._sum()
        return value

    def _sum(self) -> Floats:
        value = self._product()
        while sign := self._take("+", "-"):
            value = self._apply(sign, np.add if sign.kind == "+" else np.subtract, value, self._product())
        return value

    def _product(self) -> Floats:
        value = self._signed()
        while (token := self._tokens[-1]).kind in ("*", "/", "name", "(", "number"):
            factor = self._signed() if self._take("*", "/") else self._power()
            if token.kind == "/" and factor[0] and not factor[1:].any():
                value = self._apply(token, np.divide, value, factor[:1])
                continue
            factor = self._apply(token, algebra.inverse, factor) if token.kind == "/" else factor
            if value[1:].any() and factor[1:].any():
                self.product = value, factor
            value = self._apply(token, quat.multiply, value, factor)
        return value

    def _signed(self) -> Floats:
        if self._depth > _DEEPEST:
            raise ExpressionError(f"This is nested more than {_DEEPEST} deep.", self._tokens[-1].position)
        self._depth += 1
        sign = self._take("+", "-")
        value = self._signed() if sign else self._power()
        self._depth -= 1
        return 0.0 - value if sign and sign.kind == "-" else value

    def _power(self) -> Floats:
        value = self._atom()
        return self._apply(raised, _power, value, self._signed()) if (raised := self._take("^")) else value

    def _atom(self) -> Floats:
        if number := self._take("number"):
            if self._tokens[-1].kind == "number":
                raise self._unexpected("an operator between the numbers")
            return self._apply(number, lambda: _number(float(number.text)))
        if self._take("("):
            return self._closed([self._sum()])[0]
        if name := self._take("name"):
            return self._named(name)
        raise self._unexpected("a number, a name or a bracket")

    def _closed(self, values: list[Floats]) -> list[Floats]:
        if not self._take(")"):
            raise self._unexpected("a closing bracket")
        return values

    def _named(self, token: _Token) -> Floats:
        """ijk and pq are products: a name that is not known is split after its longest known start."""
        known = _EULER | self.variables | _CONSTANTS
        word = _split(token.text, [*known, *FUNCTIONS])
        if word is None:
            raise ExpressionError(
                f"{quoted(token.text)} is not known. Set it first, as in a = 1+i; or use {', '.join(FUNCTIONS)}.",
                token.position,
            )
        if word != token.text:
            self._tokens.append(_Token("name", token.text[len(word) :], token.position + len(word)))
        if word in known:
            return known[word]
        parameters, function = FUNCTIONS[word]
        if not self._take("("):
            raise self._unexpected(f"a bracket, as in {word}({parameters})")
        arguments = [self._sum()]
        while self._take(","):
            arguments.append(self._sum())
        if len(self._closed(arguments)) != parameters.count(",") + 1:
            raise ExpressionError(f"Write it as {word}({parameters}).", token.position)
        return self._apply(token, function, *arguments)


def _split(text: str, names: list[str]) -> str | None:
    """The first of the known names that `text` is made of, taking the longest at each place."""
    pattern = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))
    return None if pattern.sub("", text) else pattern.findall(text)[0]


def evaluate(text: str, variables: Mapping[str, Floats] | None = None) -> Result:
    limits.EXPRESSION.check(len(text))
    reader = _Reader(text, variables or {})
    return Result(reader.program(), reader.variables, reader.product)
