"""The calculator's working: by scalar and vector parts, and by matrices."""

from viewer.arrays import Floats
from viewer.exhibits.algebra.calculator.line import calculation
from viewer.exhibits.kit import drawing
from viewer.notation import markup
from viewer.notation.expression import Result
from viewer.notation.markup import inked, quaternion, vector
from viewer.notation.number_text import short
from viewer.render.picture import Picture
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab


def _column(q: Floats) -> str:
    return markup.grid([inked(colour, short(value, 3))] for value, colour in zip(q.tolist(), "wxyz", strict=True))


def _square(m: Floats) -> str:
    return markup.grid([short(value, 2) for value in row] for row in m.tolist())


def _times_table() -> str:
    units = algebra.UNITS[1:]
    rows = [[quaternion(p), *(quaternion(quat.multiply(p, q), coloured=False) for q in units)] for p in units]
    return inked("dim", "row times column:  ") + markup.grid([["", *map(quaternion, units)], *rows])


def working(lab: Lab) -> Picture:
    result = calculation(lab)
    if not isinstance(result, Result):
        return drawing.board(lab, "Working", inked("dim", "No result yet"), _times_table())
    lines = [f"= {quaternion(result.value, 4)}"]
    if result.product:
        p, q = result.product
        (a, u), (b, v) = (p[0], p[1:]), (q[0], q[1:])
        lines = [
            f"({quaternion(p)})({quaternion(q)})",
            inked("dim", "[a, u][b, v] = [ab - u·v,  av + bu + u×v]"),
            f"ab - u·v = {short(a * b, 3)} - ({short(float(u @ v), 3)}) = {inked('w', short(a * b - u @ v, 3))}",
            f"av + bu = {vector(a * v + b * u)},   u×v = {vector(quat.cross(u, v))}",
            f"product = {quaternion(quat.multiply(p, q), 4)}",
        ] + [f"result {lines[0]}"] * bool((quat.multiply(p, q) != result.value).any())
    return drawing.board(lab, "Scalar and vector parts", *lines, _times_table())


def matrices(lab: Lab) -> Picture:
    result = calculation(lab)
    if not isinstance(result, Result):
        return drawing.board(lab, "As 4x4 matrices")
    if result.product is None:
        left, right = _square(algebra.left_matrix(result.value)), _square(algebra.right_matrix(result.value))
        return drawing.board(lab, "The result as 4x4 matrices", f"L = {left}", f"R = {right}")
    p, q = result.product
    left_matrix, right_matrix = algebra.left_matrix(p), algebra.right_matrix(q)
    return drawing.board(
        lab,
        "As 4x4 matrices",
        f"L(p) q = {_square(left_matrix)}{_column(q)} = {_column(left_matrix @ q)}",
        f"R(q) p = {_square(right_matrix)}{_column(p)} = {_column(right_matrix @ p)}",
    )
