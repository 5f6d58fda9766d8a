"""Views that are all formulas: the working of the calculator and of the other exhibits."""

import math

from viewer.arrays import Floats
from viewer.formats import markup, number_text
from viewer.formats.expression import Result
from viewer.formats.markup import inked, quaternion, vector
from viewer.formats.number_text import short
from viewer.render.picture import Picture
from viewer.render.views import scenery
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.state import exhibits
from viewer.state.lab import Lab


def _board(lab: Lab, title: str, *formulas: str) -> Picture:
    picture = scenery.blank(lab, title)
    picture.formulas, picture.is_board, picture.face_on = list(formulas), True, True
    return picture


def _column(q: Floats) -> str:
    return markup.grid([inked(colour, short(value, 3))] for value, colour in zip(q.tolist(), "wxyz", strict=True))


def _square(m: Floats) -> str:
    return markup.grid([short(value, 2) for value in row] for row in m.tolist())


def _times_table() -> str:
    units = algebra.UNITS[1:]
    rows = [[quaternion(p), *(quaternion(quat.multiply(p, q), coloured=False) for q in units)] for p in units]
    return inked("dim", "row times column:  ") + markup.grid([["", *map(quaternion, units)], *rows])


def working(lab: Lab) -> Picture:
    result = exhibits.calculation(lab)
    if not isinstance(result, Result):
        return _board(lab, "Working", inked("dim", "No result yet"), _times_table())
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
    return _board(lab, "Scalar and vector parts", *lines, _times_table())


def matrices(lab: Lab) -> Picture:
    result = exhibits.calculation(lab)
    if not isinstance(result, Result):
        return _board(lab, "As 4x4 matrices")
    if result.product is None:
        left, right = _square(algebra.left_matrix(result.value)), _square(algebra.right_matrix(result.value))
        return _board(lab, "The result as 4x4 matrices", f"L = {left}", f"R = {right}")
    p, q = result.product
    left_matrix, right_matrix = algebra.left_matrix(p), algebra.right_matrix(q)
    return _board(
        lab,
        "As 4x4 matrices",
        f"L(p) q = {_square(left_matrix)}{_column(q)} = {_column(left_matrix @ q)}",
        f"R(q) p = {_square(right_matrix)}{_column(p)} = {_column(right_matrix @ p)}",
    )


def rotor(lab: Lab) -> Picture:
    turn, z, product = exhibits.rotor(lab.stage)
    angle = number_text.angle(math.radians(lab.stage.rotor_angle) * lab.stage.progress, lab.preferences.radians, 0)
    return _board(
        lab,
        "Multiplying by a rotor",
        f"r = e^{{iθ}} = cos θ + i sin θ,   θ = {angle}",
        f"r = {quaternion(turn)}",
        f"z = {quaternion(z)}",
        f"r z = {quaternion(product)}",
        inked("dim", f"|r z| = {short(algebra.length(product), 3)},   |z| = {short(algebra.length(z), 3)}"),
    )


def mirrors(lab: Lab) -> Picture:
    first, second, q = exhibits.mirrors(lab)
    radians = lab.preferences.radians
    between = number_text.angle(math.radians(lab.stage.mirror_angle), radians, 0)
    return _board(
        lab,
        "Two mirrors make one turn",
        inked("dim", "a mirror across n:  x → n x n"),
        f"n_{{1}} = {quaternion(first)},   n_{{2}} = {quaternion(second)}",
        inked("dim", "both:  x → n_{2}n_{1} x n_{1}n_{2} = q x q^{-1}"),
        f"q = -n_{{2}}n_{{1}} = {quaternion(q)}",
        f"mirrors {between} apart turn by {number_text.angle(float(quat.to_axis_angle(q)[1]), radians, 0)}",
    )


def cube(lab: Lab) -> Picture:
    left, right = exhibits.cube_factors(lab.stage)
    whole = exhibits.turned_in_4d(lab.stage, algebra.UNITS).T
    x = "\\bar{x}" if lab.stage.conjugate else "x"
    return _board(
        lab,
        "A turn of 4-space",
        f"q_{{1}} = {quaternion(left)}",
        f"q_{{2}} = {quaternion(right)}",
        f"q_{{1}} {x} q_{{2}} = {markup.matrix(whole, 2, 'wxyz')} x",
    )


def sandwich(lab: Lab) -> Picture:
    parts, (early, late) = exhibits.sandwich(lab), exhibits.halves(lab.stage)
    return _board(
        lab,
        "One product at a time",
        f"q = {quaternion(lab.pose.quaternion)}",
        f"p = {quaternion(parts.p)}",
        f"q p = {quaternion(parts.left)}" if early else inked("dim", "q p = …"),
        f"q p q^{{-1}} = {quaternion(parts.result)}" if late else inked("dim", "q p q^{-1} = …"),
    )


def rodrigues(lab: Lab) -> Picture:
    parts = exhibits.sandwich(lab)
    return _board(
        lab,
        "The same point, by vectors",
        "p′ = \\z{p_{∥}} + cos θ \\x{p_{⊥}} + sin θ u×p",
        f"\\z{{p_{{∥}}}} = (u·p) u = {vector(parts.along, 2)}",
        f"\\x{{p_{{⊥}}}} = p - \\z{{p_{{∥}}}} = {vector(parts.across, 2)}",
        f"p′ = {vector(parts.by_rodrigues)}",
        inked("dim", f"q p q^{{-1}} = {quaternion(parts.result, coloured=False)}"),
    )
