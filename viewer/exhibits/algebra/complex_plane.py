"""Complex numbers as points in the plane: their sums, products, conjugates, inverses and matrices."""

import cmath
from functools import partial
from typing import Literal

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import Control
from viewer.exhibits.kit.drawing import X, Y, polar_point, xy_point
from viewer.exhibits.kit.exhibit import Exhibit, Measure
from viewer.notation import markup
from viewer.notation.markup import in_colour, quaternion
from viewer.notation.number_text import short
from viewer.render.picture import ORIGIN, DragMode, Handle, Picture
from viewer.scene.mesh import Colour
from viewer.scene.record import BoundedFloat, Record
from viewer.state.lab import Lab

_EXTENT = 4.4
_CLOSE_UP_EXTENT = 2.6
_MAX_DRAGGED_COORDINATE = 4
_SNAP_STEP = 0.25
_MIN_INVERTIBLE_LENGTH = 1e-9


class Settings(Record, frozen=True):
    """The operation to show, and its operands a and b as (real, imaginary) pairs."""

    operation: Literal["point", "add", "multiply", "polar", "conjugate", "inverse", "matrix"] = "point"
    """With "point", a is shown alone. "polar" multiplies by lengths and angles. "matrix" shows b as a 2x2 matrix."""
    a: tuple[BoundedFloat, BoundedFloat] = (3.0, 1.0)
    b: tuple[BoundedFloat, BoundedFloat] = (1.0, 2.0)


def _to_point(z: complex) -> Floats:
    """Return a complex number's position in the diagram, as a 3D point in the XY plane."""
    return xy_point(z.real, z.imag)


def _complex_markup(z: complex, colour_name: str) -> str:
    """Return the markup for a complex number, such as "3 + i", in the named colour."""
    return in_colour(colour_name, quaternion(np.array([z.real, z.imag, 0, 0]), 2, coloured=False))


def _operands(lab: Lab) -> tuple[complex, complex]:
    """Return the complex numbers a and b from the exhibit's settings."""
    settings = lab.exhibit_state.get(Settings)
    return complex(*settings.a), complex(*settings.b)


def _operation_result(lab: Lab) -> complex:
    """Return the result of the chosen operation on a and b. The inverse of zero is given as zero."""
    a, b = _operands(lab)
    match lab.exhibit_state.get(Settings).operation:
        case "point":
            return a
        case "add":
            return a + b
        case "conjugate":
            return a.conjugate()
        case "inverse":
            return 1 / a if abs(a) > _MIN_INVERTIBLE_LENGTH else 0j
        case _:
            return a * b


def _drag_operand(name: str, lab: Lab, point: Floats) -> None:
    """Set the operand `name`, "a" or "b", to the dragged point, kept inside the grid and snapped to quarters."""
    clamped = np.clip(point[:2], -_MAX_DRAGGED_COORDINATE, _MAX_DRAGGED_COORDINATE)
    # Adding zero turns −0.0 into 0.0.
    snapped = (clamped / _SNAP_STEP).round() * _SNAP_STEP + 0.0
    setting_controls.update_and_skip_to_end(lab, Settings, **{name: tuple(snapped.tolist())})


def _operand_handle(z: complex, name: str) -> Handle:
    """Return the mouse handle at z that drags the operand `name`."""
    return Handle(DragMode.IN_PLANE, _to_point(z)[None], 0.35, f"Drag to move {name}", partial(_drag_operand, name))


def _draw_operand(picture: Picture, z: complex, name: str, colour: Colour) -> None:
    """Draw the operand `name` as a labelled pointer whose tip can be dragged."""
    drawing.draw_pointer(picture, _to_point(z), colour, name)
    picture.handles.append(_operand_handle(z, name))


def _partial_factor(b: complex, progress: float) -> complex:
    """Return b to the power `progress`: a factor that turns and stretches evenly from 1 to b."""
    stretch: float = abs(b) ** progress
    return stretch * cmath.exp(1j * cmath.phase(b) * progress)


def _draw_as_matrix(picture: Picture, lab: Lab) -> None:
    """Draw where multiplying by b takes the unit square, and write the 2x2 matrix that does the same."""
    _, b = _operands(lab)
    blue = picture.palette.axes[2]
    factor = _partial_factor(b, lab.exhibit_state.progress)
    corners = np.array([_to_point(factor * corner) for corner in (1, 1 + 1j, 1j)])
    picture.add_fan(ORIGIN, corners, blue, opacity=0.18)
    picture.add_arrow(ORIGIN, corners[0], blue, "1 goes here", width=3.0, size=0.25)
    picture.add_arrow(ORIGIN, corners[2], picture.palette.ghost, "i goes here", width=3.0, size=0.25)
    picture.handles.append(_operand_handle(b, "b"))
    cells = [
        [in_colour("blue", short(b.real, 2)), in_colour("pink", short(-b.imag, 2))],
        [in_colour("blue", short(b.imag, 2)), in_colour("pink", short(b.real, 2))],
    ]
    picture.formulas.append(f"times {_complex_markup(b, 'blue')}  is  {markup.grid(cells)}")


def _polar_product_formulas(lab: Lab, a: complex, b: complex) -> list[str]:
    """Return two lines of markup that show how the lengths of a and b multiply, and how their angles add."""
    length_a = in_colour("orange", short(abs(a), 2))
    length_b = in_colour("blue", short(abs(b), 2))
    length_ab = in_colour("green", short(abs(a * b), 2))
    angle_a = in_colour("orange", drawing.format_angle(lab, cmath.phase(a)))
    angle_b = in_colour("blue", drawing.format_angle(lab, cmath.phase(b)))
    angle_ab = in_colour("green", drawing.format_angle(lab, cmath.phase(a) + cmath.phase(b)))
    return [f"lengths:  {length_a} × {length_b} = {length_ab}", f"angles:  {angle_a} + {angle_b} = {angle_ab}"]


def _draw_product(picture: Picture, lab: Lab) -> None:
    """Draw the operand a as it turns and stretches into the product ab, with a formula below.

    The exhibit's animation sets how far a has moved. The "polar" operation also marks the angles of a and b.
    """
    a, b = _operands(lab)
    orange, green, blue = picture.palette.axes
    is_polar = lab.exhibit_state.get(Settings).operation == "polar"
    progress = lab.exhibit_state.progress
    factor = _partial_factor(b, progress)

    if is_polar:
        drawing.draw_sector(picture, X, cmath.phase(a), orange)
        drawing.draw_sector(picture, 0.6 * X, cmath.phase(b), blue)
    drawing.draw_sector(picture, polar_point(1.4, cmath.phase(a)), cmath.phase(factor), blue)
    if progress:
        drawing.draw_pointer(picture, _to_point(a * factor), green, "ab" if progress == 1 else "")
    _draw_operand(picture, a, "a", orange)
    _draw_operand(picture, b, "b", blue)

    a_text = _complex_markup(a, "orange")
    b_text = _complex_markup(b, "blue")
    if progress < 1:
        picture.formulas.append(f"a = {a_text},   b = {b_text}")
    elif is_polar:
        picture.formulas += _polar_product_formulas(lab, a, b)
    else:
        picture.formulas.append(f"({a_text})({b_text}) = {_complex_markup(a * b, 'green')}")


def _draw_coordinates(picture: Picture, lab: Lab) -> None:
    """Draw a alone, with guide lines to its real and imaginary parts on the axes."""
    a, _ = _operands(lab)
    orange = picture.palette.axes[0]
    picture.add_line([xy_point(a.real, 0), _to_point(a), xy_point(0, a.imag)], orange, width=1.4, opacity=0.6)
    _draw_operand(picture, a, "a", orange)
    picture.formulas.append(f"a = {_complex_markup(a, 'orange')}")


def _draw_sum(picture: Picture, lab: Lab) -> None:
    """Draw a, b and a + b, with a dashed copy of b that leads from a to the sum."""
    a, b = _operands(lab)
    orange, green, blue = picture.palette.axes
    picture.add_dashed_line(_to_point(a), _to_point(a + b), blue, width=2.4)
    drawing.draw_pointer(picture, _to_point(a + b), green, "a + b")
    _draw_operand(picture, b, "b", blue)
    _draw_operand(picture, a, "a", orange)
    picture.formulas.append(
        f"({_complex_markup(a, 'orange')}) + ({_complex_markup(b, 'blue')}) = {_complex_markup(a + b, 'green')}"
    )


def _draw_conjugate_or_inverse(picture: Picture, lab: Lab, extent: float) -> None:
    """Draw a with its conjugate or inverse, and mark their opposite angles. `extent` is the diagram's half width."""
    operation = lab.exhibit_state.get(Settings).operation
    a, _ = _operands(lab)
    result = _operation_result(lab)
    orange, green, _ = picture.palette.axes
    is_zero = abs(a) <= _MIN_INVERTIBLE_LENGTH

    drawing.draw_sector(picture, 0.2 * extent * X, cmath.phase(a), orange)
    drawing.draw_sector(picture, 0.2 * extent * X, -cmath.phase(a), green)
    drawing.draw_pointer(picture, _to_point(result), green, "" if is_zero else operation)
    _draw_operand(picture, a, "a", orange)
    if is_zero:
        picture.formulas.append("a = 0, which has no inverse")
    else:
        symbol = "\\bar{a}" if operation == "conjugate" else "a^{-1}"
        picture.formulas.append(f"a = {_complex_markup(a, 'orange')},   {symbol} = {_complex_markup(result, 'green')}")


def draw_numbered_grid(picture: Picture, extent: float, last_line: int) -> None:
    """Draw grid lines at the whole numbers from −`last_line` to `last_line`, and number the real and imaginary axes.

    Each line runs from −`extent` to `extent`.
    """
    palette = picture.palette
    text_height = 0.075 * extent
    for n in (*range(-last_line, 0), *range(1, last_line + 1)):
        for along, across in ((X, Y), (Y, X)):
            ends = [n * across - extent * along, n * across + extent * along]
            picture.add_line(ends, palette.line, width=1.0, opacity=0.6)
        position: float = n
        if abs(n) == 1:
            # The unit circle would otherwise run through the text.
            position *= 1 + 0.7 * text_height
        imaginary_text = quaternion(np.array([0.0, n, 0, 0]), coloured=False)
        picture.add_diagram_formula(position, -0.8 * text_height, str(n), text_height, palette.dim)
        picture.add_diagram_formula(-text_height, position, imaginary_text, text_height, palette.dim)


def _complex_plane_view(lab: Lab) -> Picture:
    """Return a picture of the complex plane that shows the chosen operation on a and b."""
    operation = lab.exhibit_state.get(Settings).operation
    extent = _CLOSE_UP_EXTENT if operation in ("inverse", "matrix") else _EXTENT
    picture = drawing.unit_circle_diagram(lab, "", extent)
    draw_numbered_grid(picture, extent, last_line=int(extent))
    match operation:
        case "point":
            _draw_coordinates(picture, lab)
        case "add":
            _draw_sum(picture, lab)
        case "multiply" | "polar":
            _draw_product(picture, lab)
        case "matrix":
            _draw_as_matrix(picture, lab)
        case "conjugate" | "inverse":
            _draw_conjugate_or_inverse(picture, lab, extent)
    return picture


def _operand_controls(name: str, lab: Lab) -> list[Control]:
    """Return the number boxes for the operand `name`, "a" or "b"."""
    tooltip = f"The real and imaginary parts of {name}. You can also drag the dot {name} in the diagram"
    return [setting_controls.vector_fields(lab.exhibit_state.get(Settings), name, name, tooltip)]


EXHIBITS = [
    Exhibit(
        "complex",
        topic=None,
        views={"complex": _complex_plane_view},
        settings=Settings,
        controls={"a": partial(_operand_controls, "a"), "b": partial(_operand_controls, "b")},
        measures={
            "complex_result": Measure(2, lambda lab: _to_point(_operation_result(lab))[:2]),
            "complex_a": Measure(2, lambda lab: lab.exhibit_state.get(Settings).a),
            "complex_b": Measure(2, lambda lab: lab.exhibit_state.get(Settings).b),
        },
        tweened_settings=("a", "b"),
        is_animated=True,
    )
]
