"""Conversion of pasted numbers to a rotation: in one given form, or in each form that they are likely to be in."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.notation.pasted import PastedNumbers
from viewer.notices import Notice
from viewer.rotation import forms, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Axes, Convention
from viewer.rotation.euler import Order
from viewer.rotation.forms import FORMS, Form, FormKind

_ROUNDING_TOLERANCE = 0.02
"""How far rounding to a few decimals can move a length from 1, or a matrix from orthonormal."""
_UNIT_AXIS_TOLERANCE = 1e-6
_SAME_POSE_RADIANS = 1e-9
_FORMS_WITH_STATED_ORDER = ("threejs-euler", "blender-euler")
"""These tools name an order beside their angles, and list the angles as x, y and z whatever that order is."""


def _apply_stated_order(numbers: PastedNumbers, form: Form) -> tuple[PastedNumbers, Form]:
    """Return the numbers and the form to read them in, switching to the Euler order that the text names.

    Only three.js's and Blender's forms can switch. For any other Euler form, a different order raises `InputError`.
    """
    stated_name = f"{form.order.kind}-{numbers.euler_sequence}"
    if not numbers.euler_sequence or form.kind is not FormKind.EULER or stated_name == form.order.name:
        return numbers, form
    if stated_name not in FORMS or form.name not in _FORMS_WITH_STATED_ORDER:
        raise InputError(
            "pasted-order-mismatch",
            "The text names the order {sequence}, but the form {form} has a different Euler order.",
            sequence=numbers.euler_sequence.upper(),
            form=form.name,
        )
    stated_form = FORMS[stated_name]
    notice = Notice(
        "pasted-order-used", "The Euler order named in the text was used: {order}.", order=stated_form.title
    )
    return replace(numbers, labels=numbers.labels or tuple("xyz"), notices=(*numbers.notices, notice)), stated_form


def _convert_to_radians(numbers: PastedNumbers, form: Form, radians: bool) -> tuple[Floats, list[Notice]]:
    """Return the values with their angles in radians, and a notice if the text's unit overruled `radians`.

    An angle with no unit takes the unit of the other angles if they agree, and otherwise the one that `radians` gives.
    """
    values = np.array(numbers.values)
    stated_units = {unit for unit in numbers.in_radians if unit is not None}
    if not form.has_angles:
        if any(unit is False for unit in numbers.in_radians):
            raise InputError(
                "pasted-degrees-not-allowed",
                "The text gives degrees, but the form {form} does not take degrees. Choose a form with angles.",
                form=form.name,
            )
        return values, []

    default_is_radians = stated_units.pop() if len(stated_units) == 1 else radians
    notices = []
    if default_is_radians and not radians:
        notices.append(Notice("pasted-in-radians", "The angles were read as radians, as the text says."))
    elif radians and not default_is_radians:
        notices.append(Notice("pasted-in-degrees", "The angles were read as degrees, as the text says."))

    # In the axis-angle form, the angle comes after the axis unless a label says otherwise.
    angle_index = numbers.labels.index("angle") if "angle" in numbers.labels else 3
    for index, stated_unit in enumerate(numbers.in_radians):
        is_angle = form.kind is FormKind.EULER or index == angle_index
        is_radians = default_is_radians if stated_unit is None else stated_unit
        if is_angle and not is_radians:
            values[index] = np.radians(values[index])
    return values, notices


def _reorder_by_labels(values: Floats, labels: tuple[str, ...], form: Form) -> tuple[Floats, list[Notice]]:
    """Return labelled values in the order that the form lists them, and a notice if that moved any."""
    indices = form.indices_by_name(labels)
    if indices is None:
        raise InputError(
            "pasted-labels-mismatch",
            "The labels {labels:listed} do not fit the form {form}. Choose another form.",
            labels=labels,
            form=form.name,
        )
    if indices == sorted(indices):
        return values[indices], []
    notice = Notice(
        "pasted-reordered-by-labels",
        "The numbers were read by their labels, in the order {labels:listed}.",
        labels=tuple(labels[index] for index in indices),
    )
    return values[indices], [notice]


def _remove_matrix_scale(values: Floats) -> tuple[Floats, list[Notice]]:
    """Scale the columns of a flattened matrix to length 1, with a notice, if they are perpendicular but scaled."""
    rows = values.reshape(-1, 3 if len(values) == 9 else 4).copy()
    with np.errstate(all="ignore"):
        lengths = quat.norm(rows[:3, :3].T)
        rows[:3, :3] /= lengths
        is_scaled = np.abs(lengths - 1).max() > _ROUNDING_TOLERANCE
        if not (is_scaled and matrix.orthogonality_error(rows[:3, :3]) < _ROUNDING_TOLERANCE):
            return values, []
    x, y, z = lengths.tolist()
    notice = Notice(
        "pasted-scale-removed", "A scale of {x:.4g}, {y:.4g}, {z:.4g} was removed from the matrix.", x=x, y=y, z=z
    )
    return rows.ravel(), [notice]


def read_as_form(numbers: PastedNumbers, form: Form, radians: bool) -> tuple[Floats, Floats, list[Notice]]:
    """Read pasted numbers as a rotation in the given form, or raise `InputError` if they do not fit it.

    Return the unit quaternion, the numbers in the form's order with angles in radians, and notices. Labels in the
    text decide the numbers' order, and a unit in the text overrules `radians`.
    """
    numbers, form = _apply_stated_order(numbers, form)
    values, unit_notices = _convert_to_radians(numbers, form, radians)
    notices = [*numbers.notices, *unit_notices]
    if numbers.labels and len(values) in form.sizes:
        values, order_notices = _reorder_by_labels(values, numbers.labels, form)
        notices += order_notices
    if form.kind is FormKind.MATRIX and len(values) in form.sizes:
        values, scale_notices = _remove_matrix_scale(values)
        notices += scale_notices
    if numbers.tool and form.tool and numbers.tool != form.tool.name:
        notices.append(
            Notice(
                "pasted-from-other-tool",
                "The text looks like it came from {recognised_tool}, but was read in {tool}'s axes.",
                recognised_tool=TOOLS[numbers.tool].title,
                tool=form.tool.title,
            )
        )
    quaternions, errors = forms.decode(values[None], form, radians=True)
    notices += forms.repair_notices(form, float(errors[0]))
    return quaternions[0], values, notices


@dataclass(frozen=True)
class Candidate:
    """A pose that pasted numbers may mean, in the scene's axes."""

    title: str
    """The name of the reading, or of all the readings that give this pose."""
    quaternion: Floats
    angles: Floats | None
    """The pasted Euler angles in radians, if they are in the scene's own order and axes."""
    notices: tuple[Notice, ...]


class _PastedReading(NamedTuple):
    """One way to read pasted numbers: a form, and the numbers as that form should be given them."""

    title: str
    form: Form
    numbers: PastedNumbers


def _matrix_readings(numbers: PastedNumbers) -> list[_PastedReading]:
    """Return the reading of a matrix by rows, and also by columns if the text leaves that possible."""
    readings = [_PastedReading("Matrix by rows", FORMS["matrix"], numbers)]
    count = len(numbers.values)
    may_be_columns = count == 16 or (count == 9 and not numbers.has_rows)
    if may_be_columns and not numbers.tool:
        size = math.isqrt(count)
        transposed = tuple(np.array(numbers.values).reshape(size, size).T.flat)
        readings.append(_PastedReading("Matrix by columns", FORMS["matrix"], replace(numbers, values=transposed)))
    return readings


def _forms_for_four_numbers(numbers: PastedNumbers, convention: Convention) -> list[str]:
    """Return the names of the quaternion and axis-angle forms that four numbers may be in, the likeliest first."""
    if numbers.tool:
        names = [f"{numbers.tool}-quat"]
    elif "w" in numbers.labels:
        names = ["wxyz"]
    elif "angle" in numbers.labels:
        names = ["axis-angle"]
    else:
        names = ["wxyz", "xyzw"]
        if convention.is_tool and not numbers.labels:
            names += [f"{tool}-quat" for tool in TOOLS]
    if numbers.labels:
        return names

    axis = numbers.values[:3]
    is_unit_quaternion = abs(math.hypot(*numbers.values) - 1) < _ROUNDING_TOLERANCE
    ends_with_angle_unit = numbers.in_radians[3] is not None
    if any(axis) and (ends_with_angle_unit or not is_unit_quaternion):
        return ["axis-angle", *names[:2]]
    if abs(math.hypot(*axis) - 1) < _UNIT_AXIS_TOLERANCE:
        return [*names, "axis-angle"]
    return names


def _forms_for_three_numbers(numbers: PastedNumbers, order: Order, convention: Convention) -> list[str]:
    """Return the names of the Euler and rotation-vector forms that three numbers may be in, the likeliest first.

    `order` and `convention` are the scene's. A name may be listed twice.
    """
    if numbers.tool:
        return [f"{numbers.tool}-euler"]
    if numbers.euler_sequence:
        return list(_FORMS_WITH_STATED_ORDER)

    def form_has_yaw_angle(name: str) -> bool:
        """Return whether the Euler form with this name calls one of its angles yaw."""
        is_scene_order_with_yaw = name == order.name and "yaw" in convention.angle_names(order)
        return is_scene_order_with_yaw or name == "intrinsic-zyx" or "yaw" in FORMS[name].labels

    names = [order.name, "intrinsic-zyx", "extrinsic-xyz", *(f"{tool}-euler" for tool in TOOLS)]
    if convention.is_tool:
        names.insert(0, f"{convention.name}-euler")
    if "yaw" in numbers.labels:
        return [name for name in names if form_has_yaw_angle(name)]
    if math.hypot(*numbers.values) <= 2 * math.pi:
        names.append("rotvec")
    return names


def _likely_readings(numbers: PastedNumbers, order: Order, convention: Convention) -> list[_PastedReading]:
    """Return the ways in which the numbers are likely to be meant, the likeliest first, judging by their count."""
    count = len(numbers.values)
    if count in FORMS["matrix"].sizes:
        return _matrix_readings(numbers)
    if count == 4:
        names = _forms_for_four_numbers(numbers, convention)
    elif count == 3:
        names = _forms_for_three_numbers(numbers, order, convention)
    else:
        raise InputError(
            "pasted-wrong-count", "A rotation is 3, 4, 9, 12 or 16 numbers, but the text has {count}.", count=count
        )
    return [_PastedReading(FORMS[name].title, FORMS[name], numbers) for name in dict.fromkeys(names)]


def _add_or_merge(distinct: list[Candidate], candidate: Candidate) -> None:
    """Append a candidate to the list, or if one there has the same pose, add the new title to that one."""
    for index, existing in enumerate(distinct):
        if quat.distance(existing.quaternion, candidate.quaternion) < _SAME_POSE_RADIANS:
            distinct[index] = replace(existing, title=f"{existing.title}; {candidate.title}")
            return
    distinct.append(candidate)


def candidates(
    numbers: PastedNumbers, order: Order, convention: Convention, radians: bool, axes: Axes = Axes.WORLD
) -> list[Candidate]:
    """Return each distinct pose that the numbers are likely to mean, in the scene's axes, the likeliest first.

    `order` and `convention` are the scene's, and `radians` is the unit of angles that state none. If no reading gives
    a rotation, the error of the likeliest one is raised.
    """
    distinct: list[Candidate] = []
    errors = []
    for reading in _likely_readings(numbers, order, convention):
        form = reading.form
        try:
            q, values, notices = read_as_form(reading.numbers, form, radians)
        except InputError as error:
            errors.append(error)
            continue
        tool = form.tool or TOOLS.get(numbers.tool)
        angles = None
        if forms.changes_axes(tool, convention):
            q, axes_notices = forms.convert_axes(q, tool, convention, axes)
            notices += axes_notices
        elif form.kind is FormKind.EULER and form.order == order and not numbers.euler_sequence:
            angles = form.to_order_angles(values)
        _add_or_merge(distinct, Candidate(reading.title, q, angles, tuple(notices)))
    if not distinct:
        raise errors[0]
    return distinct
