"""Numbers as people and spreadsheets spell them in one cell."""

import re
import unicodedata

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '’.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_MISSING = re.compile(r"[+-]?(nan(\(\w*\))?|inf(inity)?|1\.#\w+)|#?n/?a|null|none|nil|#\w+(/0)?[!?]|-*|\?|\.", re.I)
_MINUSES = str.maketrans("−–‒﹣", "----")


def tidy(cell: str) -> str:
    """Without padding, degree signs and the marks that spreadsheets put on numbers kept as text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_MINUSES).rstrip("°º ").strip("\ufeff\u200b"))
    return cell.strip().lstrip("='").strip("\"' \0\x1a")


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text) or _COMMA.fullmatch(text) or _GROUPED.fullmatch(text))


def uses_decimal_comma(texts: list[str]) -> bool:
    """By vote. 1,234 and 1.234 could go either way, so they count only if nothing else speaks."""
    for voters in ([text for text in texts if not _GROUPED.fullmatch(text)], texts):
        commas = sum(bool(_COMMA.fullmatch(text)) for text in voters)
        points = sum("." in text and bool(_PLAIN.fullmatch(text)) for text in voters)
        if commas or points:
            return commas > points
    return False


def plain(text: str, decimal_comma: bool) -> str | None:
    """The spelling that `float` reads, or None for text that is no number in this table's style."""
    mark = "," if decimal_comma else "."
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != mark:
        if grouped[1] in ".," and not grouped[2] and not grouped[3]:
            return None
        return text.replace(grouped[1], "").replace(",", ".")
    if decimal_comma:
        text = text.replace(",", ".")
    return text if _PLAIN.fullmatch(text) else None
