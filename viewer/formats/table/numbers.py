"""Recognising numbers in a table's cells, in the many ways that people and spreadsheets write them."""

import re
import unicodedata

_POINT_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_COMMA_NUMBER = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?", re.ASCII)
_GROUPED_NUMBER = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[ '’.,])\d{3}(?P<more_groups>(?P=mark)\d{3})*(?P<fraction>(?!(?P=mark))[.,]\d+)?",
    re.ASCII,
)
"""A number with a mark between its thousands, such as 1 234,5 or 1,234,567."""
_MISSING = re.compile(r"[+-]?(nan(\(\w*\))?|inf(inity)?|1\.#\w+)|#?n/?a|null|none|nil|#\w+(/0)?[!?]|-*|\?|\.", re.I)
_TO_ASCII_MINUS = str.maketrans("−–‒﹣", "----")


def clean_cell(cell: str) -> str:
    """Strip a cell of padding, degree signs, and the marks that spreadsheets put on numbers stored as text.

    Typographic minus signs and full-width digits become ASCII.
    """
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_TO_ASCII_MINUS).rstrip("°º ").strip("\ufeff\u200b"))
    return cell.strip().lstrip("='").strip("\"' \0\x1a")


def is_missing(text: str) -> bool:
    """Return whether a cleaned cell is empty or stands for no value, as NaN, inf, null, a dash and #N/A do."""
    return bool(_MISSING.fullmatch(text))


def is_number(text: str) -> bool:
    """Return whether a cleaned cell is a number, with either decimal mark and with or without thousands marks."""
    return bool(_POINT_NUMBER.fullmatch(text) or _COMMA_NUMBER.fullmatch(text) or _GROUPED_NUMBER.fullmatch(text))


def uses_decimal_comma(texts: list[str]) -> bool:
    """Return whether more of these cleaned cells have a decimal comma than have a decimal point.

    The mark in 1,234 or 1.234 may separate thousands, so such cells count only if no other cell has a decimal mark.
    """
    unambiguous_texts = [text for text in texts if not _GROUPED_NUMBER.fullmatch(text)]
    for sample in (unambiguous_texts, texts):
        commas = sum(1 for text in sample if _COMMA_NUMBER.fullmatch(text))
        points = sum(1 for text in sample if "." in text and _POINT_NUMBER.fullmatch(text))
        if commas or points:
            return commas > points
    return False


def float_text(text: str, decimal_comma: bool) -> str | None:
    """Rewrite a cleaned cell so that `float` reads it. Return None if it is no number with the table's decimal mark."""
    decimal_mark = "," if decimal_comma else "."
    grouped = _GROUPED_NUMBER.fullmatch(text)
    if grouped and grouped["mark"] != decimal_mark:
        may_be_other_decimal_mark = grouped["mark"] in ".," and not grouped["more_groups"] and not grouped["fraction"]
        if may_be_other_decimal_mark:
            return None
        return text.replace(grouped["mark"], "").replace(",", ".")
    if decimal_comma:
        text = text.replace(",", ".")
    return text if _POINT_NUMBER.fullmatch(text) else None
