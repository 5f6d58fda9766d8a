"""Formulas as MathML, which a browser sets with no script and no network."""

import html

from viewer.notation import markup
from viewer.notation.markup import Node

_TAGS = {"frac": "mfrac", "sqrt": "msqrt", "^": "msup", "_": "msub"}


def _element(node: Node) -> str:
    inside = [_element(part) for part in node.parts]
    match node.kind:
        case "text":
            return f"<mtext>{html.escape(node.text).replace(' ', '&nbsp;')}</mtext>"
        case "mat":
            rows = ("".join(f"<mtd>{_element(cell)}</mtd>" for cell in row.parts) for row in node.parts)
            return f"<mtable>{''.join(f'<mtr>{row}</mtr>' for row in rows)}</mtable>"
        case "^" | "_":
            return f"<{_TAGS[node.kind]}><mspace height='0.6em'></mspace>{inside[0]}</{_TAGS[node.kind]}>"
        case "frac" | "sqrt":
            return f"<{_TAGS[node.kind]}>{''.join(inside)}</{_TAGS[node.kind]}>"
        case "run":
            return f"<mrow>{''.join(inside)}</mrow>"
    return f"<mrow class='{node.kind}'>{''.join(inside)}</mrow>"


def of(source: str) -> str:
    """Colours and bars are classes of their own names, for a style sheet to draw."""
    return f"<math display='block'>{_element(markup.parse(source))}</math>"
