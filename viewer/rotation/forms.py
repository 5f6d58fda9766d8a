"""Forms, which are the ways of writing a rotation as a row of numbers, and conversion to and from each."""

import enum
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from viewer.arrays import Bools, Floats
from viewer.errors import InputError, unknown
from viewer.notices import Hint, Notice, Option
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Axes, Convention, convert_between_tools
from viewer.rotation.euler import ORDERS, Order

_MAX_SILENT_ERROR = 1e-6
"""A quaternion or matrix that is further than this from a true rotation is repaired with a notice."""
_MAX_ORTHOGONALITY_ERROR = 0.2
_MAX_LAST_ROW_ERROR = 1e-3
_MAX_MAGNITUDE = 1e9
"""The limit on every number but a quaternion's components."""
_MAX_SUMMABLE_COMPONENT = 1e300
_SAME_POSE_RADIANS = 1e-9
_DEGREE_DECIMALS = 12
"""Only rounding noise lies past this many decimals of a degree, and it would print 30 as 29.999999999999996."""
_TOOL_PREFIX_LENGTH = 3
_ANGLE_NAME_BY_AXIS = ("roll", "pitch", "yaw")
_ANGLE_NAME_BY_RING = ("yaw", "pitch", "roll")


class FormKind(enum.Enum):
    """The representation of a rotation that a form uses."""

    QUATERNION = "quaternion"
    AXIS_ANGLE = "axis and angle"
    ROTVEC = "rotation vector"
    MATRIX = "matrix"
    EULER = "Euler angles"


class RowError(InputError):
    """A row of numbers that does not describe a rotation. `row` is its index, from 0."""

    def __init__(self, kind: str, template: str, /, *, row: int, hint: Hint | None = None, **values: Any) -> None:
        super().__init__(kind, template, hint=hint, **values)
        self.row = row


@dataclass(frozen=True)
class Form:
    """A way of writing a rotation as a row of numbers, such as "xyzw", "matrix" or "unity-euler"."""

    name: str
    kind: FormKind
    labels: tuple[str, ...]
    """A name for each number of the row."""
    order: Order = euler.DEFAULT_ORDER
    tool: Convention | None = None
    """The tool whose axes and listing the form uses, if any."""

    @property
    def sizes(self) -> tuple[int, ...]:
        """The numbers of values that a row may have. A matrix may be 3x3, 3x4 or 4x4."""
        return (9, 12, 16) if self.kind is FormKind.MATRIX else (len(self.labels),)

    @property
    def has_angles(self) -> bool:
        """Whether the choice of degrees or radians changes the form's numbers."""
        return self.kind in (FormKind.EULER, FormKind.AXIS_ANGLE)

    @property
    def title(self) -> str:
        """The name shown to the user, such as "quaternion x y z w"."""
        labels = " ".join(self.labels)
        if self.tool:
            return f"{self.tool.title} {labels}"
        if self.kind is FormKind.EULER:
            return self.order.title
        if self.kind is FormKind.QUATERNION:
            return f"{self.kind.value} {labels}"
        return str(self.kind.value)

    def indices_by_name(self, names: Sequence[str]) -> list[int] | None:
        """Return the index in `names` of each of the form's numbers, or None if the names do not fit the form.

        In an order that repeats an axis the names cannot tell the angles apart, so the values stay as listed.
        """
        if self.kind is not FormKind.EULER:
            expected = [label.split("_")[-1] for label in self.labels]
        elif self.order.repeats_axis:
            return list(range(len(names)))
        else:
            expected = self._listed_angle_names(as_letters="x" in names)
        if sorted(names) != sorted(expected):
            return None
        return [names.index(name) for name in expected]

    def _listed_angle_names(self, as_letters: bool) -> list[str]:
        """Return the names of the three angles as the form lists them: axis letters, or else yaw, pitch and roll.

        Yaw, pitch and roll are about Z, Y and X in the sequences XYZ and ZYX. In any other sequence they are the
        outer, middle and inner rings.
        """
        if as_letters:
            names = list(self.order.letters.lower())
        elif self.order.letters in ("XYZ", "ZYX"):
            names = [_ANGLE_NAME_BY_AXIS[axis] for axis in self.order.axes]
        else:
            names = [_ANGLE_NAME_BY_RING[ring] for ring in self.order.ring_angle_indices]
        return [names[index] for index in self.tool.listing] if self.tool else names

    def to_order_angles(self, rows: Floats) -> Floats:
        """Convert Euler angles from the sequence and signs in which the form lists them to those of `order`."""
        return rows if self.tool is None else rows[..., np.argsort(self.tool.listing)] * self.tool.signs

    def to_listed_angles(self, angles: Floats) -> Floats:
        """Convert Euler angles from the sequence and signs of `order` to those in which the form lists them."""
        return angles if self.tool is None else (angles * self.tool.signs)[..., list(self.tool.listing)]


def _all_forms() -> list[Form]:
    """Return every form: the five generic ones, one for each Euler order, and two for each tool."""
    forms = [
        Form("wxyz", FormKind.QUATERNION, tuple("wxyz")),
        Form("xyzw", FormKind.QUATERNION, tuple("xyzw")),
        Form("axis-angle", FormKind.AXIS_ANGLE, ("axis_x", "axis_y", "axis_z", "angle")),
        Form("rotvec", FormKind.ROTVEC, ("rotvec_x", "rotvec_y", "rotvec_z")),
        Form("matrix", FormKind.MATRIX, tuple(f"r{row}{column}" for row in "123" for column in "123")),
    ]
    for order in ORDERS:
        labels = tuple(f"{letter}{n}" for n, letter in enumerate(order.letters.lower(), start=1))
        forms.append(Form(order.name, FormKind.EULER, labels, order))
    for tool in TOOLS.values():
        angles = tuple(tool.names[n] for n in tool.listing)
        components = tuple("wxyz" if tool.scalar_first else "xyzw")
        forms.append(Form(f"{tool.name}-euler", FormKind.EULER, angles, tool.order, tool))
        forms.append(Form(f"{tool.name}-quat", FormKind.QUATERNION, components, tool.order, tool))
    return forms


FORMS = {form.name: form for form in _all_forms()}
FORM_LISTING = (
    "wxyz, xyzw, axis-angle, rotvec, matrix, an order such as intrinsic-zyx or extrinsic-xyz, "
    f"or TOOL-euler or TOOL-quat with TOOL one of {', '.join(TOOLS)}"
)


def form_named(name: str) -> Form:
    """Return the form with this name, in any letter case. Raise `InputError` if there is none."""
    if name.lower() not in FORMS:
        # A tool's form can change the axes, so one is suggested only to someone who has named the tool.
        prefix = name.lower()[:_TOOL_PREFIX_LENGTH]
        suggestions = [
            form.name for form in FORMS.values() if not form.tool or form.name[:_TOOL_PREFIX_LENGTH] == prefix
        ]
        raise unknown("form", name, suggestions, FORM_LISTING)
    return FORMS[name.lower()]


def _first_true(mask: Bools) -> int:
    """Return the index of the first true entry."""
    return int(np.argmax(mask))


def _decode_quaternions(rows: Floats, form: Form) -> tuple[Floats, Floats]:
    """Return the rows as unit quaternions in w x y z order, and how far each row's length was from 1.

    A row of zeros raises `RowError`.
    """
    is_zero = np.all(rows == 0, axis=1)
    if is_zero.any():
        raise RowError("row-zero-quaternion", "A zero quaternion is not a rotation.", row=_first_true(is_zero))
    wxyz = rows if form.labels[0] == "w" else np.roll(rows, 1, axis=1)
    q = quat.safe_unit(wxyz)
    lengths = quat.dot(q, np.clip(wxyz, -_MAX_SUMMABLE_COMPONENT, _MAX_SUMMABLE_COMPONENT))
    return q, np.abs(lengths - 1)


def _decode_matrices(rows: Floats) -> tuple[Floats, Floats]:
    """Return the quaternion nearest to each 3x3, 3x4 or 4x4 matrix, and each matrix's orthogonality error.

    Each matrix is listed row by row. A translation is ignored. Raise `RowError` for a reflection, a matrix that is far
    from orthogonal, or a 4x4 matrix whose last row is not 0 0 0 1.
    """
    column_count = 3 if rows.shape[1] == 9 else 4
    matrices = rows.reshape(len(rows), -1, column_count)
    if rows.shape[1] == 16:
        has_bad_last_row = np.abs(matrices[:, 3] - [0, 0, 0, 1]).max(axis=1) > _MAX_LAST_ROW_ERROR
        if has_bad_last_row.any():
            raise RowError(
                "matrix-bad-last-row",
                "The last row of this 4x4 matrix is not 0 0 0 1. If the matrix is listed by columns, transpose it.",
                row=_first_true(has_bad_last_row),
            )
    rotations = matrices[:, :3, :3]
    is_reflection = matrix.determinant(rotations) < 0
    if is_reflection.any():
        raise RowError(
            "matrix-is-reflection",
            "This matrix is a reflection (its determinant is negative), not a rotation.",
            row=_first_true(is_reflection),
        )
    errors = matrix.orthogonality_error(rotations)
    is_distorted = errors > _MAX_ORTHOGONALITY_ERROR
    if is_distorted.any():
        raise RowError(
            "matrix-not-orthogonal",
            "This matrix is far from a rotation: its columns are not perpendicular unit vectors.",
            row=_first_true(is_distorted),
        )
    return matrix.to_quaternion(rotations), errors


def _decode_axis_angles(rows: Floats, to_radians: float) -> Floats:
    """Return the quaternions for rows of an axis, of any length, and an angle.

    `to_radians` is the factor that converts the angles. A zero axis with a non-zero angle raises `RowError`.
    """
    axes, angles = rows[:, :3], rows[:, 3]
    lacks_axis = ~axes.any(axis=1) & (angles != 0)
    if lacks_axis.any():
        raise RowError(
            "row-zero-axis", "A rotation cannot have a zero axis, which has no direction.", row=_first_true(lacks_axis)
        )
    return quat.from_axis_angle(quat.safe_unit(axes), angles * to_radians)


def decode(rows: Floats, form: Form, radians: bool = False) -> tuple[Floats, Floats]:
    """Convert rows of numbers in a form, of shape (n, size), to unit quaternions.

    Return the quaternions, and how far each row was from a true rotation: a quaternion's error in length, a matrix's
    orthogonality error, or else 0. Raise `RowError` for a row that is not a rotation.
    """
    if rows.shape[1] not in form.sizes:
        raise InputError(
            "wrong-count-for-form",
            "The form {form} takes {expected} numbers, not {count}.",
            form=form.name,
            expected=" or ".join(map(str, form.sizes)),
            count=rows.shape[1],
        )
    is_not_finite = np.any(~np.isfinite(rows), axis=1)
    if is_not_finite.any():
        raise RowError("row-not-finite", "A rotation cannot contain NaN or infinity.", row=_first_true(is_not_finite))
    if form.kind is FormKind.QUATERNION:
        return _decode_quaternions(rows, form)

    is_too_large = np.abs(rows).max(axis=1) > _MAX_MAGNITUDE
    if is_too_large.any():
        raise RowError(
            "row-too-large", "These numbers are too large to describe a rotation.", row=_first_true(is_too_large)
        )
    no_errors = np.zeros(len(rows))
    to_radians = 1.0 if radians else np.pi / 180
    match form.kind:
        case FormKind.MATRIX:
            return _decode_matrices(rows)
        case FormKind.ROTVEC:
            return quat.from_rotvec(rows), no_errors
        case FormKind.AXIS_ANGLE:
            return _decode_axis_angles(rows, to_radians), no_errors
        case _:
            return euler.to_quaternion(form.to_order_angles(rows) * to_radians, form.order), no_errors


def encode(q: Floats, form: Form, radians: bool = False, angles: Floats | None = None) -> Floats:
    """Convert unit quaternions of shape (n, 4) to rows of numbers in a form.

    An Euler form writes `angles`, if given, in place of the principal angles. That picks the branch and the turns.
    """
    from_radians = 1.0 if radians else 180 / np.pi
    match form.kind:
        case FormKind.QUATERNION:
            return q if form.labels[0] == "w" else np.roll(q, -1, axis=1)
        case FormKind.MATRIX:
            return matrix.from_quaternion(q).reshape(-1, 9)
        case FormKind.ROTVEC:
            return quat.to_rotvec(quat.same_hemisphere(q))
        case FormKind.AXIS_ANGLE:
            axis, angle = quat.to_axis_angle(quat.same_hemisphere(q))
            return np.column_stack([axis, angle * from_radians])
        case FormKind.EULER:
            if angles is None:
                angles = euler.from_quaternion(q, form.order)
            rows = form.to_listed_angles(angles)
            return rows if radians else np.round(rows * from_radians, _DEGREE_DECIMALS)


def is_locked(q: Floats, form: Form) -> bool:
    """Return whether the pose q is at exact gimbal lock in the form's Euler order."""
    return bool(gimbal.lock_distance(q, form.order) < euler.EXACT_LOCK_TOLERANCE)


def changes_axes(source: Convention | None, target: Convention | None) -> bool:
    """Return whether converting from `source` to `target` changes the axes. It does only between different tools."""
    if source is None or target is None:
        return False
    return source != target and source.is_tool and target.is_tool


def convert_axes(
    q: Floats, source: Convention | None, target: Convention | None, axes: Axes = Axes.WORLD
) -> tuple[Floats, list[Notice]]:
    """Return q converted from the source tool's axes to the target tool's, and notices that say what was done.

    Unless the two are different tools, q is returned as it is.
    """
    if target is None or not target.is_tool or source == target:
        return q, []
    if source is None or not source.is_tool:
        notice = Notice(
            "axes-not-converted",
            "The numbers are in the order that {target} uses. The axes were not converted, because the tool that the "
            "rotation comes from is not known.",
            target=target.title,
        )
        return q, [notice]

    converted = convert_between_tools(q, source, target, axes)
    alternative = convert_between_tools(q, source, target, axes.other)
    if np.max(quat.distance(converted, alternative), initial=0) < _SAME_POSE_RADIANS:
        notice = Notice(
            "axes-converted", "Changed from {source} axes to {target} axes.", source=source.title, target=target.title
        )
    elif axes is Axes.WORLD:
        notice = Notice(
            "axes-converted-keeping-world",
            "Changed from {source} axes to {target} axes, keeping the world's axes.",
            source=source.title,
            target=target.title,
            hint=Hint.to("keep the model's front and top", (Option.AXES, Axes.MODEL.value)),
        )
    else:
        notice = Notice(
            "axes-converted-keeping-model",
            "Changed from {source} axes to {target} axes, keeping the model's front and top.",
            source=source.title,
            target=target.title,
            hint=Hint.to("keep the world's axes", (Option.AXES, Axes.WORLD.value)),
        )
    return converted, [notice]


def repair_notices(form: Form, error: float) -> list[Notice]:
    """Return a notice that a matrix or quaternion was repaired, or no notice if its `error` is only rounding.

    `error` is the distance from a true rotation that `decode` returned for the value.
    """
    if error <= _MAX_SILENT_ERROR:
        return []
    if form.kind is FormKind.MATRIX:
        notice = Notice(
            "matrix-repaired",
            "The matrix is not an exact rotation (off by up to {error:.2g}), so the nearest rotation is used.",
            error=error,
        )
    else:
        notice = Notice(
            "quaternion-normalised",
            "The quaternion's length differs from 1 by {error:.2g}, so the quaternion was normalised.",
            error=error,
        )
    return [notice]
