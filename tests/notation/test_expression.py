"""The calculator's language."""

import random

import numpy as np

from viewer.notation import expression
from viewer.notation.expression import ExpressionError


def test_random_text_gives_a_finite_value_or_an_expression_error():
    rng = random.Random(1)
    pieces = [*"ijk()+-*/^,;=0129.e ", "1e308", "⁻¹", "a", "pi", *(f"{name}(" for name in expression.FUNCTIONS)]
    valid_count = 0
    for _ in range(6000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 7)))
        try:
            result = expression.evaluate(text)
        except ExpressionError:
            continue
        assert np.isfinite(result.value).all()
        valid_count += 1
    assert valid_count > 200
