"""The FORMs: each way of writing a rotation as a row of numbers."""

import enum
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats
from viewer.errors import InputError, unknown
from viewer.rotation import euler, gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Axes, Convention, between_tools
from viewer.rotation.euler import ORDERS, Order

ROUNDED = 1e-6
"""Lengths and matrices that are off by more than this are mended with a notice."""
_LARGEST_SKEW = 0.2
_LARGEST_ANGLE = 1e9


class Kind(enum.Enum):
    QUATERNION = "quaternion"
    AXIS_ANGLE = "axis and angle"
    ROTVEC = "rotation vector"
    MATRIX = "matrix"
    EULER = "Euler angles"


class RowError(InputError):
    """One row of numbers is no rotation."""

    def __init__(self, message: str, row: int) -> None:
        super().__init__(message)
        self.row = row


@dataclass(frozen=True)
class Form:
    name: str
    kind: Kind
    labels: tuple[str, ...]
    order: Order = euler.DEFAULT_ORDER
    tool: Convention | None = None

    @property
    def sizes(self) -> tuple[int, ...]:
        """How many numbers it takes."""
        return (9, 12, 16) if self.kind is Kind.MATRIX else (len(self.labels),)

    @property
    def has_angles(self) -> bool:
        """Whether degrees or radians make a difference."""
        return self.kind in (Kind.EULER, Kind.AXIS_ANGLE)

    @property
    def title(self) -> str:
        if self.tool:
            return f"{self.tool.title} {' '.join(self.labels)}"
        if self.kind is Kind.EULER:
            return self.order.title
        return str(self.kind.value) + (f" {' '.join(self.labels)}" if self.kind is Kind.QUATERNION else "")

    def arrangement(self, names: Sequence[str]) -> list[int] | None:
        """Where each of the form's numbers is among values with these names, or None if the names do not fit.

        Yaw, pitch and roll are about Z, Y and X in those two sequences, and otherwise the outer, middle
        and inner rings.
        """
        if self.kind is not Kind.EULER:
            wanted = [label.split("_")[-1] for label in self.labels]
        elif self.order.repeats:
            return list(range(len(names)))
        else:
            if "x" in names:
                wanted = list(self.order.letters.lower())
            elif self.order.letters in ("XYZ", "ZYX"):
                wanted = [("roll", "pitch", "yaw")[axis] for axis in self.order.axes]
            else:
                wanted = [("yaw", "pitch", "roll")[ring] for ring in self.order.rings]
            wanted = [wanted[n] for n in (self.tool.listing if self.tool else range(3))]
        return [names.index(name) for name in wanted] if sorted(names) == sorted(wanted) else None

    def in_order(self, rows: Floats) -> Floats:
        """Euler angles as the form lists them, rearranged into those of `order`."""
        return rows if self.tool is None else rows[..., np.argsort(self.tool.listing)] * self.tool.signs

    def listed(self, angles: Floats) -> Floats:
        """The inverse of `in_order`."""
        return angles if self.tool is None else (angles * self.tool.signs)[..., list(self.tool.listing)]


def _all_forms() -> list[Form]:
    forms = [
        Form("wxyz", Kind.QUATERNION, tuple("wxyz")),
        Form("xyzw", Kind.QUATERNION, tuple("xyzw")),
        Form("axis-angle", Kind.AXIS_ANGLE, ("axis_x", "axis_y", "axis_z", "angle")),
        Form("rotvec", Kind.ROTVEC, ("rotvec_x", "rotvec_y", "rotvec_z")),
        Form("matrix", Kind.MATRIX, tuple(f"r{row}{column}" for row in "123" for column in "123")),
    ]
    for order in ORDERS:
        labels = tuple(f"{letter}{n}" for n, letter in enumerate(order.letters.lower(), start=1))
        forms.append(Form(order.name, Kind.EULER, labels, order))
    for tool in TOOLS.values():
        angles = tuple(tool.names[n] for n in tool.listing)
        components = tuple("wxyz" if tool.scalar_first else "xyzw")
        forms.append(Form(f"{tool.name}-euler", Kind.EULER, angles, tool.order, tool))
        forms.append(Form(f"{tool.name}-quat", Kind.QUATERNION, components, tool.order, tool))
    return forms


FORMS = {form.name: form for form in _all_forms()}
FORM_LISTING = (
    "wxyz, xyzw, axis-angle, rotvec, matrix, an order such as intrinsic-zyx or extrinsic-xyz, "
    f"or TOOL-euler or TOOL-quat with TOOL one of {', '.join(TOOLS)}"
)


def form_named(name: str) -> Form:
    if name.lower() not in FORMS:
        # A tool's form can change the axes, so one is suggested only to someone who has named the tool.
        likely = [other for other, form in FORMS.items() if not form.tool or other[:3] == name.lower()[:3]]
        raise unknown("form", name, likely, FORM_LISTING)
    return FORMS[name.lower()]


def _refuse(faulty: ArrayLike, message: str) -> None:
    if np.any(faulty):
        raise RowError(message, int(np.argmax(faulty)))


def _decode_matrices(rows: Floats) -> tuple[Floats, Floats]:
    full = rows.reshape(len(rows), -1, 3 if rows.shape[1] == 9 else 4)
    if rows.shape[1] == 16:
        _refuse(
            np.abs(full[:, 3] - [0, 0, 0, 1]).max(axis=1) > 1e-3,
            "The last row of this 4x4 matrix is not 0 0 0 1. If it is listed by columns, transpose it.",
        )
    m = full[:, :3, :3]
    _refuse(matrix.determinant(m) < 0, "This matrix is a reflection (its determinant is negative), not a rotation.")
    skew = matrix.skewness(m)
    _refuse(skew > _LARGEST_SKEW, "This matrix is far from a rotation: its columns are not perpendicular unit vectors.")
    return matrix.to_quaternion(m), skew


def decode(rows: Floats, form: Form, radians: bool = False) -> tuple[Floats, Floats]:
    """Unit quaternions for rows of shape (n, size), and how far each row was from a true rotation."""
    if rows.shape[1] not in form.sizes:
        counts = " or ".join(map(str, form.sizes))
        raise InputError(f"{form.name} takes {counts} numbers, and {rows.shape[1]} were given.")
    _refuse(~np.isfinite(rows).all(axis=1), "NaN or infinity is no part of a rotation.")
    if form.kind is Kind.QUATERNION:
        _refuse(~rows.any(axis=1), "A zero quaternion is no rotation.")
        ordered = rows if form.labels[0] == "w" else np.roll(rows, 1, axis=1)
        q = quat.safe_unit(ordered)
        return q, np.abs(quat.dot(q, np.clip(ordered, -1e300, 1e300)) - 1)
    _refuse(np.abs(rows).max(axis=1) > _LARGEST_ANGLE, "These numbers are too large to describe a rotation.")
    exact = np.zeros(len(rows))
    scale = 1.0 if radians else np.pi / 180
    match form.kind:
        case Kind.MATRIX:
            return _decode_matrices(rows)
        case Kind.ROTVEC:
            return quat.from_rotvec(rows), exact
        case Kind.AXIS_ANGLE:
            _refuse(~rows[:, :3].any(axis=1) & (rows[:, 3] != 0), "A zero axis gives nothing to turn about.")
            return quat.from_axis_angle(quat.safe_unit(rows[:, :3]), rows[:, 3] * scale), exact
        case _:
            return euler.to_quaternion(form.in_order(rows) * scale, form.order), exact


def encode(q: Floats, form: Form, radians: bool = False, angles: Floats | None = None) -> Floats:
    """Rows of numbers for unit quaternions of shape (n, 4). `angles` picks the branch of an Euler form."""
    scale = 1.0 if radians else 180 / np.pi
    match form.kind:
        case Kind.QUATERNION:
            return q if form.labels[0] == "w" else np.roll(q, -1, axis=1)
        case Kind.MATRIX:
            return matrix.from_quaternion(q).reshape(-1, 9)
        case Kind.ROTVEC:
            return quat.to_rotvec(quat.facing(q))
        case Kind.AXIS_ANGLE:
            axis, angle = quat.to_axis_angle(quat.facing(q))
            return np.column_stack([axis, angle * scale])
        case Kind.EULER:
            listed = form.listed(euler.from_quaternion(q, form.order) if angles is None else angles)
            # Only rounding noise lies past twelve decimals of a degree, and it would print 30 as 29.999999999999996.
            return listed if radians else np.round(listed * scale, 12)


def is_locked(q: Floats, form: Form) -> bool:
    return bool(gimbal.lock_distance(q, form.order) < 1e-13)


def changes_axes(source: Convention | None, target: Convention | None) -> bool:
    """They change only when both sides are tools."""
    return source is not None and target is not None and source != target and source.is_tool and target.is_tool


def carry(
    q: Floats, source: Convention | None, target: Convention | None, axes: Axes = Axes.WORLD
) -> tuple[Floats, list[str]]:
    """q in the target's axes, and what to say about that."""
    if source is None or target is None or not changes_axes(source, target):
        is_unconverted = target is not None and target.is_tool and source != target
        return q, [
            f"The numbers are laid out as {target.title} lists them, but their axes were not converted, since the "
            f"tool that they are from is not named."
        ] if target and is_unconverted else []
    carried, other = (between_tools(q, source, target, kind) for kind in (axes, axes.other))
    notice = f"Changed from {source.title} axes to {target.title} axes"
    if np.max(quat.distance(carried, other), initial=0) < 1e-9:
        return carried, [f"{notice}."]
    return carried, [f"{notice}, keeping {axes.kept} (--axes {axes.other} keeps {axes.other.kept})."]


def mending_notice(form: Form, error: float) -> list[str]:
    """What to tell the user about one value that `decode` found to be `error` from a true rotation."""
    if error <= ROUNDED:
        return []
    if form.kind is Kind.MATRIX:
        return [f"The matrix is off by up to {error:.2g}, so the nearest rotation is used."]
    return [f"The quaternion is {error:.2g} away from unit length, so it was normalised."]
