"""Wrapped text in which some words have a colour of their own."""

import re
import textwrap

from imgui_bundle import imgui

from viewer.notation import captions
from viewer.render.camera import Rect
from viewer.scene.mesh import Colour
from viewer.ui.context import Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed

_LEADING = 1.2
_PIECES = re.compile(r"[^ ]+(?: [-+−×=<>] [^ ]+)* ?| ")
"""Words. A short formula counts as one, so that no line ends in the middle of it."""

Piece = tuple[float, int, str, str]
"""Its place along its line, the line's number, its text and the name of its colour."""


def _face(ui: Ui, ink: str, is_bold: bool) -> imgui.ImFont:
    return ui.fonts.bold if ink or is_bold else ui.fonts.regular


def _lay_out(ui: Ui, runs: tuple[tuple[str, str], ...], size: float, room: float, is_bold: bool) -> list[Piece]:
    words: list[list[tuple[str, str, float]]] = [[]]
    for text, ink in runs:
        with widgets.font(_face(ui, ink, is_bold), size):
            for piece in _PIECES.findall(widgets.typeset(text)):
                # A word that is wider than the room is cut, so that none of it is lost off the edge.
                for part in (
                    textwrap.wrap(piece, max(int(room / size), 1)) if widgets.width_of(piece) > room else [piece]
                ):
                    words[-1].append((part, ink, widgets.width_of(part)))
                    words += [[]] * (part.endswith(" ") or part != piece)
    pieces, x, line = list[Piece](), 0.0, 0
    for word in words:
        if x and x + sum(width for _, _, width in word) - 0.25 * size > room:
            x, line = 0.0, line + 1
        for text, ink, width in word:
            if pieces and pieces[-1][1] == line and pieces[-1][3] == ink:
                pieces[-1] = pieces[-1][0], line, pieces[-1][2] + text, ink
            else:
                pieces.append((x, line, text, ink))
            x += width
    return pieces


def _pieces(ui: Ui, text: str, size: float, room: float, is_bold: bool) -> list[Piece]:
    is_marked = ui.lesson is None or ui.lesson.lesson.is_marked
    if (key := (text, size, room, is_bold, is_marked, ui.scale)) not in ui.prose:
        if len(ui.prose) > 500:
            ui.prose.clear()
        ui.prose[key] = _lay_out(ui, tuple(captions.runs(text, is_marked)), size, room, is_bold)
    return ui.prose[key]


def height(ui: Ui, text: str, size: float, room: float, is_bold: bool = False) -> float:
    pieces = _pieces(ui, text, size, room, is_bold)
    return (pieces[-1][1] + 1 if pieces else 0) * _LEADING * size


def paint(
    ui: Ui,
    text: str,
    size: float,
    place: Rect,
    colour: Colour | None = None,
    is_bold: bool = False,
    opacity: float = 1.0,
) -> None:
    canvas = imgui.get_window_draw_list()
    for x, line, words, ink in _pieces(ui, text, size, place.width, is_bold):
        tint = packed(ui.palette.inks[ink] if ink else colour or ui.palette.text, opacity)
        canvas.add_text(_face(ui, ink, is_bold), size, (place.x + x, place.y + line * _LEADING * size), tint, words)


def draw(
    ui: Ui, text: str, size: float, colour: Colour | None = None, is_bold: bool = False, opacity: float = 1.0
) -> None:
    """As an item of the window."""
    corner, room = imgui.get_cursor_screen_pos(), widgets.room()
    paint(ui, text, size, Rect(corner.x, corner.y, room, 0), colour, is_bold, opacity)
    imgui.dummy((room, height(ui, text, size, room, is_bold) + 0.15 * size))
