"""The markup of captions: {blue|these words} take a colour, {bold|these} are bold, and the rest is plain text."""

import re

from viewer.notation.markup import COLOURS

_STYLED_WORDS = re.compile(rf"\{{({'|'.join((*COLOURS, 'bold'))})\|([^{{}}]*)\}}")


def escaped(text: str) -> str:
    """Return markup that shows this text as it is. An empty bold run goes after each brace that would start a style."""
    return _STYLED_WORDS.sub(lambda match: "{{bold|}" + match[0][1:], text)


def styled_runs(text: str, is_marked: bool = True) -> list[tuple[str, str]]:
    """Split a caption into (words, style) runs, where the style is a colour's name, "bold", or "" for plain text.

    Whitespace is collapsed to single spaces. If `is_marked` is false, the text has no markup and is one plain run.
    """
    text = " ".join(text.split())
    if not is_marked:
        return [(text, "")]
    pieces = []
    position = 0
    for match in _STYLED_WORDS.finditer(text):
        style, words = match.groups()
        pieces.append((text[position : match.start()], ""))
        pieces.append((words, style))
        position = match.end()
    pieces.append((text[position:], ""))
    return pieces


def plain_text(text: str, is_marked: bool = True) -> str:
    """Return a caption's words without its colour markup."""
    return "".join(words for words, _ in styled_runs(text, is_marked))
