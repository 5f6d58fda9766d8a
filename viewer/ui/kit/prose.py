"""Word-wrapped text in which marked words have their own colour, as in a lesson's captions."""

import re
import textwrap
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.notation import captions
from viewer.render.camera import Rect
from viewer.scene.mesh import Colour
from viewer.ui.context import PlacedText, Ui
from viewer.ui.kit import widgets
from viewer.ui.kit.theme import packed_colour

_MAX_CACHED_LAYOUTS = 500
# These three are in multiples of the font size.
_LINE_HEIGHT = 1.2
_PARAGRAPH_GAP = 0.15
_TRAILING_SPACE_WIDTH = 0.25

_WORD_PATTERN = re.compile(r"[^ ]+(?: [-+−×=<>] [^ ]+)* ?| ")
"""A word with the space after it. A short formula counts as one word, so that no line ends in the middle of it."""


class _Fragment(NamedTuple):
    """A word, or the part of a word that has one colour."""

    text: str
    colour_name: str
    width: float


def _font_for(ui: Ui, colour_name: str, is_bold: bool) -> imgui.ImFont:
    """Return the bold font for bold or coloured text, and otherwise the regular font."""
    return ui.fonts.bold if colour_name or is_bold else ui.fonts.regular


def _split_into_words(
    ui: Ui, runs: list[tuple[str, str]], size: float, max_width: float, is_bold: bool
) -> list[list[_Fragment]]:
    """Split (text, colour name) runs into words, each a list of fragments measured at this font size.

    A word stays on one line, so one that is wider than `max_width` is cut into several.
    """
    words: list[list[_Fragment]] = [[]]
    for text, colour_name in runs:
        with widgets.font(_font_for(ui, colour_name, is_bold), size):
            for word in _WORD_PATTERN.findall(widgets.display_text(text)):
                parts = [word]
                if widgets.text_width(word) > max_width:
                    # The word is cut up, so that none of it is lost off the edge.
                    parts = textwrap.wrap(word, max(int(max_width / size), 1))
                for part in parts:
                    words[-1].append(_Fragment(part, colour_name, widgets.text_width(part)))
                    if part.endswith(" ") or part != word:
                        words.append([])
    return words


def _wrap_words(words: list[list[_Fragment]], size: float, max_width: float) -> list[PlacedText]:
    """Place words on lines of at most `max_width`, and join neighbours of the same colour into one piece."""
    pieces: list[PlacedText] = []
    x = 0.0
    line = 0
    for word in words:
        word_right = x + sum(fragment.width for fragment in word) - _TRAILING_SPACE_WIDTH * size
        if x > 0 and word_right > max_width:
            x = 0.0
            line += 1
        for text, colour_name, width in word:
            if pieces and pieces[-1].line == line and pieces[-1].colour_name == colour_name:
                pieces[-1] = pieces[-1]._replace(text=pieces[-1].text + text)
            else:
                pieces.append(PlacedText(x, line, text, colour_name))
            x += width
    return pieces


def _cached_layout(ui: Ui, text: str, size: float, max_width: float, is_bold: bool) -> list[PlacedText]:
    """Return the text wrapped to `max_width` as positioned pieces, reusing an earlier layout if there is one."""
    has_markup = ui.lesson is None or ui.lesson.lesson.has_markup
    cache_key = text, size, max_width, is_bold, has_markup, ui.scale
    if cache_key not in ui.prose_cache:
        if len(ui.prose_cache) > _MAX_CACHED_LAYOUTS:
            ui.prose_cache.clear()
        words = _split_into_words(ui, captions.styled_runs(text, has_markup), size, max_width, is_bold)
        ui.prose_cache[cache_key] = _wrap_words(words, size, max_width)
    return ui.prose_cache[cache_key]


def required_height(ui: Ui, text: str, size: float, max_width: float, is_bold: bool = False) -> float:
    """Return the height of the text when it is wrapped to `max_width`."""
    pieces = _cached_layout(ui, text, size, max_width, is_bold)
    line_count = pieces[-1].line + 1 if pieces else 0
    return line_count * _LINE_HEIGHT * size


def draw_at(
    ui: Ui,
    text: str,
    size: float,
    rect: Rect,
    colour: Colour | None = None,
    is_bold: bool = False,
    opacity: float = 1.0,
) -> None:
    """Draw text from the top left of `rect`, wrapped to its width, without moving the cursor.

    `size` is the font size. Markup such as {blue|words} colours words, and `colour` is for the rest.
    """
    draw_list = imgui.get_window_draw_list()
    default_colour = colour or ui.palette.text
    for piece in _cached_layout(ui, text, size, rect.width, is_bold):
        piece_colour = ui.palette.markup_colours[piece.colour_name] if piece.colour_name else default_colour
        position = rect.x + piece.x, rect.y + piece.line * _LINE_HEIGHT * size
        font = _font_for(ui, piece.colour_name, is_bold)
        draw_list.add_text(font, size, position, packed_colour(piece_colour, opacity), piece.text)


def draw(
    ui: Ui, text: str, size: float, colour: Colour | None = None, is_bold: bool = False, opacity: float = 1.0
) -> None:
    """Draw a paragraph at the cursor, wrapped to the panel's width, and move the cursor below it."""
    cursor = imgui.get_cursor_screen_pos()
    width = widgets.available_width()
    draw_at(ui, text, size, Rect(cursor.x, cursor.y, width, 0), colour, is_bold, opacity)
    imgui.dummy((width, required_height(ui, text, size, width, is_bold) + _PARAGRAPH_GAP * size))
