import random

import numpy as np

from viewer.notation import expression
from viewer.notation.expression import ExpressionError


def test_any_text_gives_a_finite_value_or_an_error():
    rng, values = random.Random(1), 0
    pieces = [*"ijk()+-*/^,;=0129.e ", "1e308", "⁻¹", "a", "pi", *(f"{name}(" for name in expression.FUNCTIONS)]
    for _ in range(6000):
        try:
            assert np.isfinite(expression.evaluate("".join(rng.choices(pieces, k=rng.randint(1, 7)))).value).all()
            values += 1
        except ExpressionError:
            continue
    assert values > 200
