"""Captions, in which {blue|these words} take a colour and {bold|these} only weight. All else is plain text."""

import re

from viewer.notation.markup import COLOURS

_MARKED = re.compile(rf"\{{({'|'.join((*COLOURS, 'bold'))})\|([^{{}}]*)\}}")


def runs(text: str, is_marked: bool = True) -> list[tuple[str, str]]:
    """Each stretch of the text, with its colour's name or nothing."""
    parts = _MARKED.split(" ".join(text.split())) if is_marked else [" ".join(text.split())]
    return [(parts[0], "")] + [
        run
        for ink, words, plain in zip(parts[1::3], parts[2::3], parts[3::3], strict=True)
        for run in ((words, ink), (plain, ""))
    ]
