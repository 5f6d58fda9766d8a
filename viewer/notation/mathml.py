"""Conversion of formulas to MathML, which a browser displays with no script and no network."""

import html

from viewer.notation import markup
from viewer.notation.markup import FormulaNode

_TAGS = {"frac": "mfrac", "sqrt": "msqrt", "^": "msup", "_": "msub"}


def _table_row(row: FormulaNode) -> str:
    """Return the MathML for one row of a matrix."""
    cells = "".join(f"<mtd>{_element(cell)}</mtd>" for cell in row.parts)
    return f"<mtr>{cells}</mtr>"


def _element(node: FormulaNode) -> str:
    """Return the MathML for a node of a parsed formula, with everything inside it."""
    if node.kind == "text":
        return f"<mtext>{html.escape(node.text).replace(' ', '&nbsp;')}</mtext>"
    if node.kind == "mat":
        return f"<mtable>{''.join(map(_table_row, node.parts))}</mtable>"
    content = "".join(map(_element, node.parts))
    if node.kind in ("^", "_"):
        # MathML needs a base inside the element, and the markup has none, so an empty space stands in.
        content = f"<mspace height='0.6em'></mspace>{content}"
    if tag := _TAGS.get(node.kind):
        return f"<{tag}>{content}</{tag}>"
    if node.kind == "run":
        return f"<mrow>{content}</mrow>"
    return f"<mrow class='{node.kind}'>{content}</mrow>"


def from_markup(source: str) -> str:
    """Convert a formula's markup to a MathML block. Colours and bars become CSS classes of the same names."""
    return f"<math display='block'>{_element(markup.parse(source))}</math>"
