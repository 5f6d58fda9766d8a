"""A pose as text to paste elsewhere: bare numbers, a line of code, or LaTeX."""

from viewer.arrays import Floats
from viewer.notation.number_text import fixed, short
from viewer.rotation import forms, matrix
from viewer.rotation.conventions import Axes, Convention
from viewer.rotation.euler import Order
from viewer.rotation.forms import Form

_DECIMALS = 9
_CODE = {
    "unity": "new Quaternion({x}f, {y}f, {z}f, {w}f)",
    "unreal": "FQuat({x}, {y}, {z}, {w})",
    "godot": "Quaternion({x}, {y}, {z}, {w})",
    "blender": "mathutils.Quaternion(({w}, {x}, {y}, {z}))",
    "threejs": "new THREE.Quaternion({x}, {y}, {z}, {w})",
    "ros": "Quaternion(x={x}, y={y}, z={z}, w={w})",
    "aerospace": "matrix::Quatf({w}f, {x}f, {y}f, {z}f)",
    "camera": "cv::Quatd({w}, {x}, {y}, {z})",
}
_SCIPY = "Rotation.from_quat([{x}, {y}, {z}, {w}])"


def _filled(template: str, q: Floats) -> str:
    # With a decimal point, since ROS refuses an int and C++ refuses 1f.
    texts = (text if "." in (text := short(part, _DECIMALS)) else f"{text}.0" for part in q.tolist())
    return template.format(**dict(zip("wxyz", texts, strict=True)))


def numbers(
    q: Floats, angles: Floats, order: Order, own: Convention, form: Form, radians: bool, axes: Axes = Axes.WORLD
) -> tuple[str, list[str]]:
    """`angles` are the pose's own, in `order`; they are given as they are if the form is that order."""
    q, notices = forms.carry(q, own, form.tool, axes)
    row = forms.encode(
        q[None], form, radians, angles[None] if form.order == order and not forms.changes_axes(own, form.tool) else None
    )[0]
    texts = [short(value, _DECIMALS) for value in row.tolist()]
    if len(texts) == 9:
        return "[" + ", ".join(f"[{', '.join(texts[n : n + 3])}]" for n in (0, 3, 6)) + "]", notices
    return ", ".join(texts), notices


def code(q: Floats, own: Convention, tool: Convention, axes: Axes = Axes.WORLD) -> tuple[str, list[str]]:
    q, notices = forms.carry(q, own, tool, axes)
    return _filled(_CODE[tool.name], q), notices


def labelled(q: Floats) -> str:
    """With its parts named, so that pasting it back is never in doubt."""
    return _filled("w={w} x={x} y={y} z={z}", q)


def scipy(q: Floats) -> str:
    return _filled(_SCIPY, q)


def latex_matrix(q: Floats) -> str:
    rows = (" & ".join(fixed(value, 4) for value in row) for row in matrix.from_quaternion(q).tolist())
    return "\\begin{bmatrix} " + " \\\\ ".join(rows) + " \\end{bmatrix}"


def latex_quaternion(q: Floats) -> str:
    w, *vector = (fixed(part, 4) for part in q.tolist())
    terms = (
        f" {'-' if text[0] == '-' else '+'} {text.lstrip('-')}\\,\\mathbf{{{unit}}}"
        for text, unit in zip(vector, "ijk", strict=True)
    )
    return w + "".join(terms)
