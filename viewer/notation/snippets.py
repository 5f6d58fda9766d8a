"""Formatting of a pose as text to paste elsewhere: bare numbers, a line of code, or LaTeX."""

from viewer.arrays import Floats
from viewer.notation.number_text import fixed, short
from viewer.notices import Notice
from viewer.rotation import forms, matrix
from viewer.rotation.conventions import Axes, Convention
from viewer.rotation.euler import Order
from viewer.rotation.forms import Form

_DECIMALS = 9
_LATEX_DECIMALS = 4
_CODE_TEMPLATES = {
    "unity": "new Quaternion({x}f, {y}f, {z}f, {w}f)",
    "unreal": "FQuat({x}, {y}, {z}, {w})",
    "godot": "Quaternion({x}, {y}, {z}, {w})",
    "blender": "mathutils.Quaternion(({w}, {x}, {y}, {z}))",
    "threejs": "new THREE.Quaternion({x}, {y}, {z}, {w})",
    "ros": "Quaternion(x={x}, y={y}, z={z}, w={w})",
    "aerospace": "matrix::Quatf({w}f, {x}f, {y}f, {z}f)",
    "camera": "cv::Quatd({w}, {x}, {y}, {z})",
}
_SCIPY_TEMPLATE = "Rotation.from_quat([{x}, {y}, {z}, {w}])"


def _float_literal(value: float) -> str:
    """Format a number for source code, always with a decimal point, since ROS refuses an int and C++ refuses 1f."""
    text = short(value, _DECIMALS)
    return text if "." in text else f"{text}.0"


def _fill_template(template: str, q: Floats) -> str:
    """Replace {w}, {x}, {y} and {z} in the template with the components of q."""
    w, x, y, z = map(_float_literal, q.tolist())
    return template.format(w=w, x=x, y=y, z=z)


def numbers(
    q: Floats, angles: Floats, order: Order, convention: Convention, form: Form, radians: bool, axes: Axes = Axes.WORLD
) -> tuple[str, list[Notice]]:
    """Return a pose as comma-separated numbers in the given form, and notices about any change of axes.

    q is in the axes of `convention`, and `angles` are its Euler angles in `order`. If the form has that order and those
    axes, it gets these very angles, whole turns included. A matrix is written as a list of rows. `axes` says what stays
    the same if the form is another tool's.
    """
    q, notices = forms.convert_axes(q, convention, form.tool, axes)
    keeps_angles = form.order == order and not forms.changes_axes(convention, form.tool)
    values = forms.encode(q[None], form, radians, angles[None] if keeps_angles else None)[0]
    texts = [short(value, _DECIMALS) for value in values.tolist()]
    if len(texts) == 9:
        rows = [f"[{', '.join(texts[start : start + 3])}]" for start in (0, 3, 6)]
        return f"[{', '.join(rows)}]", notices
    return ", ".join(texts), notices


def code(q: Floats, convention: Convention, tool: Convention, axes: Axes = Axes.WORLD) -> tuple[str, list[Notice]]:
    """Return a line of the tool's code that constructs q, and notices about the change from `convention`'s axes."""
    q, notices = forms.convert_axes(q, convention, tool, axes)
    return _fill_template(_CODE_TEMPLATES[tool.name], q), notices


def labelled_quaternion(q: Floats) -> str:
    """Return q as "w=… x=… y=… z=…", which can be pasted back with no doubt about the order."""
    return _fill_template("w={w} x={x} y={y} z={z}", q)


def scipy_code(q: Floats) -> str:
    """Return a line of Python that constructs q as a scipy `Rotation`."""
    return _fill_template(_SCIPY_TEMPLATE, q)


def latex_matrix(q: Floats) -> str:
    """Return the rotation matrix of q as a LaTeX bmatrix."""
    rows = (" & ".join(fixed(value, _LATEX_DECIMALS) for value in row) for row in matrix.from_quaternion(q).tolist())
    return "\\begin{bmatrix} " + " \\\\ ".join(rows) + " \\end{bmatrix}"


def latex_quaternion(q: Floats) -> str:
    """Return q in LaTeX, as the sum w + xi + yj + zk."""
    text, *vector_parts = (fixed(component, _LATEX_DECIMALS) for component in q.tolist())
    for part, unit in zip(vector_parts, "ijk", strict=True):
        sign = "-" if part.startswith("-") else "+"
        text += f" {sign} {part.lstrip('-')}\\,\\mathbf{{{unit}}}"
    return text
