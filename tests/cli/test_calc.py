"""The calc command: its values, its output and its error messages."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from viewer.notation import expression

ROOT_2 = 2**0.5


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(1-2i+3j-4k)(5+6i-7j+8k)", [70, -8, 0, -16]),
        ("(5 + 6i − 7j + 8k)(1 − 2i + 3j − 4k)", [70, 0, 16, -8]),
        ("(5+2i+4j+8k)*(8+3i+6j+2k)", [-6, -9, 82, 74]),
        ("q = 1-2i+3j-4k; q conj(q)", [30, 0, 0, 0]),
        ("norm(1+2i+2j+4k)", [5, 0, 0, 0]),
        ("rot(i+k, 90) (2i)", [-1, ROOT_2, 1, 0]),
        ("rotate(rot(i+k, 90), 2i)", [0, 1, ROOT_2, 1]),
        ("q = rot(k, 90); p = 2i+k; qpq^-1", [0, 0, 2, 1]),
        ("q = rot(k, 90); p = 2i+k; q⁻¹ p q", [0, 0, -2, 1]),
        ("rotate(rot(i, 90), 2i+5j-10k)", [0, 2, 10, 5]),
        ("p = 1+i; q = 2+3j; pq - qp - 2cross(i, 3j)", [0, 0, 0, 0]),
        ("ijk", [-1, 0, 0, 0]),
        ("-i^2", [1, 0, 0, 0]),
        ("-j", [0, 0, -1, 0]),
        ("2^3^2 + 2i^2", [510, 0, 0, 0]),
        ("i/j", [0, 0, 0, -1]),
        ("1/2i + 1e1", [10, 0.5, 0, 0]),
        ("inv(1+i) + unit(3j+4k)", [0.5, -0.5, 0.6, 0.8]),
        ("exp(pi i) + e^(k pi/2)", [-1, 0, 0, 1]),
        ("log(-1) + log(j)", [0, np.pi, np.pi / 2, 0]),
        ("dot(1+2i, 3+4i) + 0^0.5", [11, 0, 0, 0]),
        ("slerp(1, -rot(k, 120), 1/2)", [0.75**0.5, 0, 0, 0.5]),
        ("(2k)^0.5", [1, 0, 0, 1]),
    ],
)
def test_an_expression_has_the_expected_value(cli, text, value):
    status, output, errors = cli("calc", text, "--json")
    assert status == 0, errors
    assert_allclose(json.loads(output), value, atol=1e-14)


def test_the_printed_result_can_be_evaluated_again(cli):
    assert cli("calc", "(1-2i+3j-4k)(5+6i-7j+8k)")[1] == "70 - 8i + 0j - 16k\n"
    assert_allclose(expression.evaluate(cli("calc", "1e-20i + j/3")[1]).value, [0, 1e-20, 1 / 3, 0], rtol=1e-15)


@pytest.mark.parametrize(
    ("text", "position", "word"),
    [
        ("1/(i-i)", 1, "divide by zero"),
        ("2 + * 3", 4, "Expected a number"),
        ("(1+i", 4, "closing bracket"),
        ("1 2", 2, "operator"),
        ("i + foo", 4, "'foo' is not known"),
        ("__import__('os')", 0, "not known"),
        ("rot(k)", 0, "rot(axis, degrees)"),
        ("rot(0, 90)", 0, "zero axis"),
        ("rot(1+k, 90)", 0, "vector"),
        ("i^j", 1, "real"),
        ("log(0)", 0, "logarithm"),
        ("9^9^9^9", 3, "too large"),
        ("i = 3", 0, "has a meaning"),
        ("", 0, "ends"),
        ("(" * 500, 61, "nested"),
    ],
)
def test_an_error_gives_the_position_and_the_cause(cli, text, position, word):
    status, _, errors = cli("calc", text)
    assert status == 2
    assert f"At character {position + 1}:" in errors
    assert word in errors
