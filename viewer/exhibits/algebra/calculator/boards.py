"""The calculator's two views, which work out its last product by scalar and vector parts, and by matrices."""

from viewer.arrays import Floats
from viewer.exhibits.algebra.calculator import evaluation
from viewer.exhibits.kit import drawing
from viewer.notation import markup
from viewer.notation.expression import Result
from viewer.notation.markup import in_colour, quaternion, vector
from viewer.notation.number_text import short
from viewer.render.picture import Picture
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab


def _column_markup(q: Floats) -> str:
    """Return the markup for a quaternion as a column vector, with each component in its own colour."""
    return markup.grid([in_colour(colour, short(value, 3))] for value, colour in zip(q.tolist(), "wxyz", strict=True))


def _matrix_markup(cells: Floats) -> str:
    """Return the markup for an uncoloured matrix, rounded to two decimals."""
    return markup.grid([short(value, 2) for value in row] for row in cells.tolist())


def _multiplication_table_markup() -> str:
    """Return the markup for the multiplication table of i, j and k."""
    units = algebra.UNITS[1:]
    rows = [["", *map(quaternion, units)]]
    for left in units:
        products = [quaternion(quat.multiply(left, right), coloured=False) for right in units]
        rows.append([quaternion(left), *products])
    return in_colour("dim", "row times column:  ") + markup.grid(rows)


def _product_steps(p: Floats, q: Floats) -> list[str]:
    """Return lines of markup that work out p q from the scalar and vector parts, where p = [a, u] and q = [b, v]."""
    a, u = p[0], p[1:]
    b, v = q[0], q[1:]
    return [
        f"({quaternion(p)})({quaternion(q)})",
        in_colour("dim", "[a, u][b, v] = [ab - u·v,  av + bu + u×v]"),
        f"ab - u·v = {short(a * b, 3)} - ({short(float(u @ v), 3)}) = {in_colour('w', short(a * b - u @ v, 3))}",
        f"av + bu = {vector(a * v + b * u)},   u×v = {vector(quat.cross(u, v))}",
        f"product = {quaternion(quat.multiply(p, q), 4)}",
    ]


def scalar_vector_board(lab: Lab) -> Picture:
    """Return a board that works out the expression's last product by scalar and vector parts.

    An expression with no product shows only its result. The multiplication table of i, j and k is always shown.
    """
    result = evaluation.result_or_error(lab)
    if not isinstance(result, Result):
        return drawing.formula_board(lab, "Working", in_colour("dim", "No result yet"), _multiplication_table_markup())
    result_text = quaternion(result.value, 4)
    if result.product:
        p, q = result.product
        lines = _product_steps(p, q)
        if (quat.multiply(p, q) != result.value).any():
            lines.append(f"result = {result_text}")
    else:
        lines = [f"= {result_text}"]
    return drawing.formula_board(lab, "Scalar and vector parts", *lines, _multiplication_table_markup())


def matrix_board(lab: Lab) -> Picture:
    """Return a board that shows the expression's last product p q as the 4x4 matrix products L(p) q and R(q) p.

    An expression with no product shows the left and right multiplication matrices of its result.
    """
    result = evaluation.result_or_error(lab)
    if not isinstance(result, Result):
        return drawing.formula_board(lab, "As 4x4 matrices")
    if result.product is None:
        return drawing.formula_board(
            lab,
            "The result as 4x4 matrices",
            f"L = {_matrix_markup(algebra.left_matrix(result.value))}",
            f"R = {_matrix_markup(algebra.right_matrix(result.value))}",
        )
    p, q = result.product
    left_matrix = algebra.left_matrix(p)
    right_matrix = algebra.right_matrix(q)
    return drawing.formula_board(
        lab,
        "As 4x4 matrices",
        f"L(p) q = {_matrix_markup(left_matrix)}{_column_markup(q)} = {_column_markup(left_matrix @ q)}",
        f"R(q) p = {_matrix_markup(right_matrix)}{_column_markup(p)} = {_column_markup(right_matrix @ p)}",
    )
