"""Diagrams of the rules of multiplication: the cycle of i, j and k, a product term by term, and the number systems."""

import math
from typing import Literal, NamedTuple

import numpy as np

from viewer.exhibits.algebra import product
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.drawing import X, Y, polar_point, xy_point
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.notation.markup import quaternion
from viewer.render.picture import Picture, arc
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.scene.record import Record
from viewer.state.lab import Lab

_UNITS_BY_NAME = dict(zip("1ijk", algebra.UNITS, strict=True))
_CYCLE_PAIRS = (("i", "j"), ("j", "k"), ("k", "i"))
_TERM_COUNT = 16


class _NumberSystem(NamedTuple):
    """One row of the table of number systems."""

    symbol: str
    name: str
    dimension: int
    is_commutative: bool
    is_associative: bool


_NUMBER_SYSTEMS = (
    _NumberSystem("ℝ", "real", 1, is_commutative=True, is_associative=True),
    _NumberSystem("ℂ", "complex", 2, is_commutative=True, is_associative=True),
    _NumberSystem("ℍ", "quaternions", 4, is_commutative=False, is_associative=True),
    _NumberSystem("O", "octonions", 8, is_commutative=False, is_associative=False),
)


class Settings(Record, frozen=True):
    """The product of two units that the cycle diagram highlights, or "" for none."""

    pair: Literal["", "ij", "jk", "ki", "ji", "kj", "ik"] = ""


def _draw_arc_arrow(picture: Picture, radius: float, start: float, end: float, colour: Colour) -> None:
    """Draw an arrow along a circle about the origin, from the angle `start` to the angle `end`, in radians."""
    path = radius * arc(X, Y, start, end)
    picture.add_line(path[:-1], colour, width=3.5)
    picture.add_arrowhead(path[-1], quat.unit(path[-1] - path[-2]), colour, size=0.17)


def _cycle_view(lab: Lab) -> Picture:
    """Return a diagram of i, j and k on a clockwise cycle, with the chosen product highlighted and written out.

    A product that runs against the cycle, such as ji, gets an extra anticlockwise arrow.
    """
    picture = drawing.flat_diagram(lab, "", extent=1.35)
    palette = picture.palette
    chosen_pair = lab.exhibit_state.get(Settings).pair
    for index, (unit, next_unit) in enumerate(_CYCLE_PAIRS):
        angle = math.pi / 2 - index * 2 * math.pi / 3
        next_angle = angle - 2 * math.pi / 3
        centre = polar_point(1, angle)
        picture.add_fan(centre, centre + 0.24 * arc(X, Y, 0, 2 * math.pi), palette.axes[index], opacity=0.22)
        picture.add_diagram_formula(centre[0], centre[1], unit, 0.36, palette.axes[index])
        arrow_colour = palette.amber if chosen_pair == unit + next_unit else palette.dim
        _draw_arc_arrow(picture, 1.0, angle - 0.34, next_angle + 0.34, arrow_colour)
        if chosen_pair == next_unit + unit:
            _draw_arc_arrow(picture, 0.78, next_angle + 0.36, angle - 0.36, palette.ghost)
    if chosen_pair:
        value = quat.multiply(_UNITS_BY_NAME[chosen_pair[0]], _UNITS_BY_NAME[chosen_pair[1]])
        picture.add_diagram_formula(0, 0, f"{chosen_pair} = {quaternion(value)}", 0.3)
    return picture


def _terms_view(lab: Lab) -> Picture:
    """Return a table of the 16 terms of p q, which appear row by row as the animation runs, with their sum so far.

    Each term has the colour of the component that it adds to.
    """
    picture = drawing.flat_diagram(lab, "", extent=1.35)
    palette = picture.palette
    p, q = product.typed_factors(lab.exhibit_state).values()
    p_terms = p[:, None] * algebra.UNITS
    q_terms = q[:, None] * algebra.UNITS
    column_xs = -0.55 + 0.52 * np.arange(4)
    row_ys = 0.72 - 0.4 * np.arange(4)
    visible_count = round(_TERM_COUNT * lab.exhibit_state.progress)

    picture.add_line([xy_point(-1.3, 0.95), xy_point(1.3, 0.95)], palette.line)
    picture.add_line([xy_point(-0.85, 1.3), xy_point(-0.85, -0.7)], palette.line)
    picture.add_diagram_formula(-1.1, 1.14, "×", 0.19, palette.dim)
    total = np.zeros(4)
    for row in range(4):
        picture.add_diagram_formula(-1.1, row_ys[row], quaternion(p_terms[row], 2, coloured=False), 0.19)
        picture.add_diagram_formula(column_xs[row], 1.14, quaternion(q_terms[row], 2, coloured=False), 0.19)
        for column in range(min(visible_count - 4 * row, 4)):
            term = quat.multiply(p_terms[row], q_terms[column])
            total += term
            # With 1, i, j and k numbered 0 to 3, the product of two units is ± the unit numbered by their XOR.
            colour = palette.component_colours[row ^ column]
            drawing.draw_box(picture, column_xs[column], row_ys[row], 0.245, 0.18, colour, opacity=0.16)
            picture.add_diagram_formula(
                column_xs[column], row_ys[row], quaternion(term, 2, coloured=False), 0.18, colour
            )
    if visible_count:
        total_name = "pq" if visible_count == _TERM_COUNT else "so far"
        picture.add_diagram_formula(0, -0.98, f"{total_name} = {quaternion(total, 2)}", 0.2)
    return picture


def _number_systems_view(lab: Lab) -> Picture:
    """Return a table of which laws of multiplication hold for reals, complex numbers, quaternions and octonions."""
    picture = drawing.flat_diagram(lab, "", extent=1.4)
    palette = picture.palette
    name_x = -0.95
    dimension_x = -0.2
    commutative_x = 0.35
    associative_x = 1.02
    for x, heading in ((dimension_x, "parts"), (commutative_x, "ab = ba"), (associative_x, "(ab)c = a(bc)")):
        picture.add_diagram_formula(x, 0.9, heading, 0.125, palette.dim)
    for row, system in enumerate(_NUMBER_SYSTEMS):
        y = 0.52 - 0.46 * row
        row_colour = palette.violet if system.dimension == 4 else palette.metal
        drawing.draw_box(picture, 0, y, 1.4, 0.2, row_colour, opacity=0.14)
        picture.add_diagram_formula(name_x, y, f"{system.symbol}  {system.name}", 0.14)
        picture.add_diagram_formula(dimension_x, y, str(system.dimension), 0.18)
        for x, law_holds in ((commutative_x, system.is_commutative), (associative_x, system.is_associative)):
            if law_holds:
                picture.add_diagram_formula(x, y, "yes", 0.16, palette.axes[1])
            else:
                picture.add_diagram_formula(x, y, "no", 0.16, palette.ghost)
    return picture


EXHIBITS = [
    Exhibit("cycle", topic=None, views={"cycle": _cycle_view}, settings=Settings),
    Exhibit("terms", topic=None, views={"terms": _terms_view}, is_animated=True),
    Exhibit("systems", topic=None, views={"systems": _number_systems_view}),
]
