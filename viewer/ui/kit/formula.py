"""Typesetting of formulas written in `notation.markup`: fractions, scripts, roots and bracketed matrices.

Spacing is given in multiples of the font size.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.notation import markup
from viewer.notation.markup import FormulaNode
from viewer.scene.mesh import Colour
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed_colour

_DEFAULT_COLOUR = ""
_VERTICAL_PADDING = 2
"""The space above and below a formula, in UI units."""
_FONT_SIZE_PER_LINE_WIDTH = 14
_SCRIPT_SCALE = 0.7
_SUPERSCRIPT_SHIFT = -0.34
_SUBSCRIPT_SHIFT = 0.26
_FRACTION_SCALE = 0.9
_MATRIX_ROW_GAP = 0.18
_MATRIX_COLUMN_GAP = 0.75
_MATRIX_SIDE_PADDING = 0.5


class _TextRun(NamedTuple):
    """A piece of a formula's text, placed by its top left corner."""

    x: float
    y: float
    size: float
    text: str
    colour_name: str


@dataclass
class _Box:
    """A laid-out formula, or part of one.

    x is measured from its left edge, and y downwards from the maths axis, which is the line through a minus sign.
    """

    width: float = 0.0
    above: float = 0.0
    """How far it reaches above the maths axis."""
    below: float = 0.0
    """How far it reaches below the maths axis."""
    texts: list[_TextRun] = field(default_factory=list)
    polylines: list[list[tuple[float, float]]] = field(default_factory=list)
    """Fraction bars, overlines, root signs and brackets."""

    def add(self, child: "_Box", x: float, y: float = 0.0) -> None:
        """Copy another box's contents into this one at the offset (x, y), and grow to contain them."""
        for left, top, size, text, colour_name in child.texts:
            self.texts.append(_TextRun(x + left, y + top, size, text, colour_name))
        for polyline in child.polylines:
            self.polylines.append([(x + point_x, y + point_y) for point_x, point_y in polyline])
        self.width = max(self.width, x + child.width)
        self.above = max(self.above, child.above - y)
        self.below = max(self.below, child.below + y)

    def scale_to_fit(self, max_width: float) -> float:
        """Return the factor, at most 1, that shrinks the box to no wider than `max_width`."""
        return min(max(max_width, 1) / max(self.width, 1), 1.0)


@lru_cache(maxsize=1024)
def _cached_text_width(text: str, size: float, _ui_scale: float) -> float:
    """Return the text's width at this font size. `_ui_scale` is only part of the cache key: widths depend on it."""
    with widgets.font(size=size):
        return widgets.text_width(text)


def _lay_out_text(text: str, size: float, colour_name: str) -> _Box:
    """Lay out plain text, centred vertically on the maths axis."""
    # All digits are equally wide, so a number that changes every frame needs measuring only once.
    width = _cached_text_width(widgets.with_zeros_for_digits(text), size, imgui.get_io().display_framebuffer_scale.x)
    return _Box(width, above=size / 2, below=size / 2, texts=[_TextRun(0, -size / 2, size, text, colour_name)])


def _lay_out_matrix(node: FormulaNode, size: float, colour_name: str) -> _Box:
    """Lay out a matrix in square brackets, with each column aligned to the right."""
    rows = [[_lay_out(cell, size, colour_name) for cell in row.parts] for row in node.parts]
    column_widths = []
    for column in range(max(len(row) for row in rows)):
        column_widths.append(max(row[column].width for row in rows if column < len(row)))
    row_extents = [(max(cell.above for cell in row), max(cell.below for cell in row)) for row in rows]
    row_gap = _MATRIX_ROW_GAP * size
    half_height = (sum(above + below for above, below in row_extents) + row_gap * (len(rows) - 1)) / 2

    box = _Box()
    top = -half_height
    for row, (above, below) in zip(rows, row_extents, strict=True):
        for column, cell in enumerate(row):
            right = _MATRIX_SIDE_PADDING * size + sum(column_widths[: column + 1]) + _MATRIX_COLUMN_GAP * size * column
            box.add(cell, right - cell.width, top + above)
        top += above + below + row_gap
    box.width += _MATRIX_SIDE_PADDING * size

    bracket_y = half_height + 0.12 * size
    for x, serif in ((0.15 * size, 0.28 * size), (box.width - 0.15 * size, -0.28 * size)):
        box.polylines.append([(x + serif, -bracket_y), (x, -bracket_y), (x, bracket_y), (x + serif, bracket_y)])
    box.above = box.below = bracket_y + 1
    return box


def _lay_out_script(node: FormulaNode, size: float, colour_name: str) -> _Box:
    """Lay out a superscript or a subscript: smaller, and shifted up or down."""
    shift = _SUPERSCRIPT_SHIFT if node.kind == "^" else _SUBSCRIPT_SHIFT
    box = _Box()
    box.add(_lay_out(node.parts[0], _SCRIPT_SCALE * size, colour_name), 0.05 * size, size * shift)
    return box


def _lay_out_fraction(node: FormulaNode, size: float, colour_name: str) -> _Box:
    """Lay out a numerator over a denominator, with the bar on the maths axis."""
    numerator, denominator = (_lay_out(part, _FRACTION_SCALE * size, colour_name) for part in node.parts)
    width = max(numerator.width, denominator.width) + 0.5 * size
    box = _Box()
    box.add(numerator, (width - numerator.width) / 2, -numerator.below - 0.06 * size)
    box.add(denominator, (width - denominator.width) / 2, denominator.above + 0.1 * size)
    box.polylines.append([(0.12 * size, 0), (width - 0.12 * size, 0)])
    box.width = width
    return box


def _lay_out_overline(node: FormulaNode, size: float, colour_name: str) -> _Box:
    """Lay out a symbol with a line over it, as for a conjugate."""
    box = _Box()
    box.add(_lay_out(node.parts[0], size, colour_name), 0)
    box.polylines.append([(0.04 * size, -0.36 * size), (box.width - 0.04 * size, -0.36 * size)])
    return box


def _lay_out_square_root(node: FormulaNode, size: float, colour_name: str) -> _Box:
    """Lay out an expression under a root sign."""
    box = _Box()
    box.add(_lay_out(node.parts[0], size, colour_name), 0.6 * size)
    top = -box.above - 0.04 * size
    box.polylines.append([(0.05 * size, 0), (0.26 * size, box.below * 0.8), (0.52 * size, top), (box.width, top)])
    return box


def _lay_out_group(node: FormulaNode, size: float, colour_name: str) -> _Box:
    """Lay out a node's parts from left to right. If the node is a colour command, they take that colour."""
    if node.kind in markup.COLOURS:
        colour_name = node.kind
    if len(node.parts) == 1:
        return _lay_out(node.parts[0], size, colour_name)
    box = _Box()
    for part in node.parts:
        box.add(_lay_out(part, size, colour_name), box.width)
    return box


def _lay_out(node: FormulaNode, size: float, colour_name: str) -> _Box:
    """Lay out any node of a parsed formula, with all that it contains, at this font size."""
    match node.kind:
        case "text":
            return _lay_out_text(node.text, size, colour_name)
        case "mat":
            return _lay_out_matrix(node, size, colour_name)
        case "^" | "_":
            return _lay_out_script(node, size, colour_name)
        case "frac":
            return _lay_out_fraction(node, size, colour_name)
        case "bar":
            return _lay_out_overline(node, size, colour_name)
        case "sqrt":
            return _lay_out_square_root(node, size, colour_name)
        case _:
            return _lay_out_group(node, size, colour_name)


@lru_cache(maxsize=256)
def _cached_layout(source: str, size: float, _ui_scale: float) -> _Box:
    """Parse and lay out a formula. `_ui_scale` is only part of the cache key: text widths depend on it."""
    return _lay_out(markup.parse(source), size, _DEFAULT_COLOUR)


def width_and_axis_offset(ui: Ui, source: str, size: float) -> tuple[float, float]:
    """Return a formula's width, and the distance from its top down to the line through its minus signs."""
    box = _cached_layout(source, size, ui.scale)
    return box.width, box.above + _VERTICAL_PADDING


def required_height(ui: Ui, source: str, size: float, max_width: float) -> float:
    """Return the height that a formula takes when it is shrunk to fit `max_width`."""
    box = _cached_layout(source, size, ui.scale)
    return box.scale_to_fit(max_width) * (box.above + box.below) + 2 * _VERTICAL_PADDING


def draw(
    ui: Ui, source: str, size: float = 15.0, colour: Colour | None = None, centred: bool = False, max_width: float = 0.0
) -> None:
    """Draw a formula at the cursor, shrunk if it is wider than `max_width`, which defaults to the rest of the line."""
    box = _cached_layout(source, size, ui.scale)
    max_width = max_width or widgets.available_width()
    scale = box.scale_to_fit(max_width)
    cursor = imgui.get_cursor_screen_pos()
    left = cursor.x
    if centred:
        left += (max_width - scale * box.width) / 2
    axis_y = cursor.y + scale * box.above + _VERTICAL_PADDING
    colours = {_DEFAULT_COLOUR: colour or ui.palette.text, **ui.palette.markup_colours}

    draw_list = imgui.get_window_draw_list()
    font = imgui.get_font()
    for x, y, text_size, text, colour_name in box.texts:
        position = left + x * scale, axis_y + y * scale
        draw_list.add_text(font, max(text_size * scale, 1), position, packed_colour(colours[colour_name]), text)
    for polyline in box.polylines:
        line_width = size / _FONT_SIZE_PER_LINE_WIDTH
        line_colour = packed_colour(colours[_DEFAULT_COLOUR])
        draw_list.add_polyline(
            [(left + x * scale, axis_y + y * scale) for x, y in polyline], line_colour, line_width, 0
        )
    imgui.dummy((scale * box.width, scale * (box.above + box.below) + 2 * _VERTICAL_PADDING))
