"""Sets formulas as mathematics: fractions, scripts, roots and bracketed matrices."""

from dataclasses import dataclass, field
from functools import lru_cache

from imgui_bundle import imgui

from viewer.notation import markup
from viewer.notation.markup import Node
from viewer.scene.mesh import Colour
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed

_AS_ZEROS = str.maketrans("123456789", "000000000")
"""All digits are equally wide, so numbers that change every frame are measured once."""


@dataclass
class _Box:
    """Laid out round the mathematical axis, the line through a minus sign. Positions count down from it."""

    width: float = 0.0
    above: float = 0.0
    below: float = 0.0
    texts: list[tuple[float, float, float, str, str]] = field(default_factory=list)
    """x, y, size, text and the name of its colour."""
    strokes: list[list[tuple[float, float]]] = field(default_factory=list)

    def put(self, other: "_Box", x: float, y: float = 0.0) -> None:
        self.texts += [(x + left, y + top, *rest) for left, top, *rest in other.texts]  # type: ignore[misc]
        self.strokes += [[(x + a, y + b) for a, b in stroke] for stroke in other.strokes]
        self.width = max(self.width, x + other.width)
        self.above, self.below = max(self.above, other.above - y), max(self.below, other.below + y)


@lru_cache(maxsize=1024)
def _width(text: str, size: float, _scale: float) -> float:
    with widgets.font(size=size):
        return widgets.width_of(text)


def _matrix(node: Node, size: float, ink: str) -> _Box:
    rows = [[_layout(cell, size, ink) for cell in row.parts] for row in node.parts]
    widths = [max(row[c].width for row in rows if c < len(row)) for c in range(max(map(len, rows)))]
    heights = [(max(cell.above for cell in row), max(cell.below for cell in row)) for row in rows]
    half = (sum(map(sum, heights)) + 0.18 * size * (len(rows) - 1)) / 2
    box, y = _Box(), -half
    for row, (above, below) in zip(rows, heights, strict=True):
        for column, cell in enumerate(row):
            box.put(cell, 0.5 * size + sum(widths[: column + 1]) + 0.75 * size * column - cell.width, y + above)
        y += above + below + 0.18 * size
    box.width, edge = box.width + 0.5 * size, half + 0.12 * size
    for x, serif in ((0.15 * size, 0.28 * size), (box.width - 0.15 * size, -0.28 * size)):
        box.strokes.append([(x + serif, -edge), (x, -edge), (x, edge), (x + serif, edge)])
    box.above = box.below = edge + 1
    return box


def _layout(node: Node, size: float, ink: str) -> _Box:
    box = _Box()
    match node.kind:
        case "text":
            width = _width(node.text.translate(_AS_ZEROS), size, imgui.get_io().display_framebuffer_scale.x)
            return _Box(width, size / 2, size / 2, [(0, -size / 2, size, node.text, ink)])
        case "mat":
            return _matrix(node, size, ink)
        case "^" | "_":
            box.put(_layout(node.parts[0], 0.7 * size, ink), 0.05 * size, size * (-0.34 if node.kind == "^" else 0.26))
        case "frac":
            top, bottom = (_layout(part, 0.9 * size, ink) for part in node.parts)
            width = max(top.width, bottom.width) + 0.5 * size
            box.put(top, (width - top.width) / 2, -top.below - 0.06 * size)
            box.put(bottom, (width - bottom.width) / 2, bottom.above + 0.1 * size)
            box.strokes.append([(0.12 * size, 0), (width - 0.12 * size, 0)])
            box.width = width
        case "bar":
            box.put(_layout(node.parts[0], size, ink), 0)
            box.strokes.append([(0.04 * size, -0.36 * size), (box.width - 0.04 * size, -0.36 * size)])
        case "sqrt":
            box.put(_layout(node.parts[0], size, ink), 0.6 * size)
            roof = -box.above - 0.04 * size
            box.strokes.append(
                [(0.05 * size, 0), (0.26 * size, box.below * 0.8), (0.52 * size, roof), (box.width, roof)]
            )
        case _ if len(node.parts) == 1:
            return _layout(node.parts[0], size, node.kind if node.kind in markup.COLOURS else ink)
        case _:
            for part in node.parts:
                box.put(_layout(part, size, node.kind if node.kind in markup.COLOURS else ink), box.width)
    return box


@lru_cache(maxsize=256)
def _laid_out(source: str, size: float, _scale: float) -> _Box:
    return _layout(markup.parse(source), size, "")


def extent(ui: Ui, source: str, size: float) -> tuple[float, float]:
    """Its width, and how far below its top the minus signs lie."""
    box = _laid_out(source, size, ui.scale)
    return box.width, box.above + 2


def height(ui: Ui, source: str, size: float, room: float) -> float:
    box = _laid_out(source, size, ui.scale)
    return min(max(room, 1) / max(box.width, 1), 1.0) * (box.above + box.below) + 4


def draw(
    ui: Ui, source: str, size: float = 15.0, colour: Colour | None = None, centred: bool = False, room: float = 0.0
) -> None:
    """As an item of the window, shrunk if it is too wide."""
    box, room = _laid_out(source, size, ui.scale), room or widgets.room()
    shrink = min(max(room, 1) / max(box.width, 1), 1.0)
    corner, palette = imgui.get_cursor_screen_pos(), ui.palette
    left, axis = corner.x + centred * (room - shrink * box.width) / 2, corner.y + shrink * box.above + 2
    inks = {"": colour or palette.text, **palette.inks}
    canvas, face = imgui.get_window_draw_list(), imgui.get_font()
    for x, y, height, text, ink in box.texts:
        canvas.add_text(face, max(height * shrink, 1), (left + x * shrink, axis + y * shrink), packed(inks[ink]), text)
    for stroke in box.strokes:
        canvas.add_polyline([(left + x * shrink, axis + y * shrink) for x, y in stroke], packed(inks[""]), size / 14, 0)
    imgui.dummy((shrink * box.width, shrink * (box.above + box.below) + 4))
