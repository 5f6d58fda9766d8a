"""What pasted numbers mean: in one given form, or in each likely one."""

import math
from dataclasses import dataclass, replace

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.notation.pasted import Pasted
from viewer.rotation import forms, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Axes, Convention
from viewer.rotation.euler import Order
from viewer.rotation.forms import FORMS, Form, Kind

_ROUNDED_LENGTH = 0.02


def _in_stated_order(pasted: Pasted, form: Form) -> tuple[Pasted, Form]:
    """three.js and Blender list x, y and z whatever order they name beside them."""
    name = f"{form.order.kind}-{pasted.sequence}"
    if not pasted.sequence or form.kind is not Kind.EULER or name == form.order.name:
        return pasted, form
    if name not in FORMS or form.name not in ("threejs-euler", "blender-euler"):
        raise InputError(f"The text names the order {pasted.sequence.upper()}, which is not that of {form.name}.")
    notices = (*pasted.notices, f"Used the order that the text names: {FORMS[name].title}.")
    return replace(pasted, labels=pasted.labels or tuple("xyz"), notices=notices), FORMS[name]


def _unscaled(values: Floats) -> tuple[Floats, list[str]]:
    """Perpendicular columns of any length hold one rotation."""
    full = values.reshape(-1, 3 if len(values) == 9 else 4).copy()
    with np.errstate(all="ignore"):
        lengths = quat.norm(full[:3, :3].T)
        full[:3, :3] /= lengths
        if not (np.abs(lengths - 1).max() > _ROUNDED_LENGTH and matrix.skewness(full[:3, :3]) < _ROUNDED_LENGTH):
            return values, []
    return full.ravel(), [f"Took out a scale of {', '.join(f'{length:.4g}' for length in lengths)}."]


def read(pasted: Pasted, form: Form, radians: bool) -> tuple[Floats, Floats, list[str]]:
    """The quaternion, the numbers in the form's order with angles in radians, and notices.

    Labels decide the order. A unit in the text overrules `radians`.
    """
    pasted, form = _in_stated_order(pasted, form)
    values, notices = np.array(pasted.values), list(pasted.notices)
    stated = {unit for unit in pasted.units if unit is not None}
    if form.has_angles:
        default = next(iter(stated)) if len(stated) == 1 else radians
        if default != radians:
            notices.append(f"Took the angles as {'radians' if default else 'degrees'}, as the text says.")
        is_angle = (
            [label == "angle" for label in pasted.labels]
            if "angle" in pasted.labels
            else [n == 3 for n in range(len(values))]
        )
        in_degrees = np.array([not (default if unit is None else unit) for unit in pasted.units])
        values = np.where(in_degrees & (np.array(is_angle) | (form.kind is Kind.EULER)), np.radians(values), values)
    elif False in stated:
        raise InputError(f"The text gives degrees, which {form.name} does not take. Choose a form with angles.")
    if pasted.labels and len(values) in form.sizes:
        if (places := form.arrangement(pasted.labels)) is None:
            raise InputError(f"The labels {', '.join(pasted.labels)} do not fit {form.name}. Choose another form.")
        if places != sorted(places):
            notices.append(f"Followed the labels, taking {', '.join(pasted.labels[place] for place in places)}.")
        values = values[places]
    if form.kind is Kind.MATRIX and len(values) in form.sizes:
        values, scaling = _unscaled(values)
        notices += scaling
    if pasted.tool and form.tool and pasted.tool != form.tool.name:
        notices.append(
            f"The text looks like {TOOLS[pasted.tool].title}'s, but was taken to be in {form.tool.title}'s axes."
        )
    q, error = forms.decode(values[None], form, radians=True)
    return q[0], values, notices + forms.mending_notice(form, float(error[0]))


@dataclass(frozen=True)
class Candidate:
    title: str
    quaternion: Floats
    angles: Floats | None
    """As pasted, when they are in the scene's own order."""
    notices: tuple[str, ...]


def _likely(pasted: Pasted, order: Order, convention: Convention) -> list[tuple[str, Form, Pasted]]:
    values, labels = np.array(pasted.values), set(pasted.labels)
    if len(values) in (9, 12, 16):
        side = 3 if len(values) == 9 else 4
        readings = [("Matrix by rows", FORMS["matrix"], pasted)]
        if not pasted.tool and (len(values) == 16 or (len(values) == 9 and not pasted.in_rows)):
            readings.append(
                ("Matrix by columns", FORMS["matrix"], replace(pasted, values=tuple(values.reshape(side, side).T.flat)))
            )
        return readings
    if len(values) == 4:
        is_unit = abs(math.hypot(*values) - 1) < 0.02
        names = ["wxyz"] if "w" in labels else ["axis-angle"] if "angle" in labels else ["wxyz", "xyzw"]
        if pasted.tool:
            names = [f"{pasted.tool}-quat"]
        elif not labels and convention.is_tool:
            names += [f"{name}-quat" for name in TOOLS]
        if not labels and values[:3].any() and (not is_unit or pasted.units[3] is not None):
            names = ["axis-angle", *names[:2]]
        elif not labels and abs(math.hypot(*values[:3]) - 1) < 1e-6:
            names.append("axis-angle")
    elif len(values) == 3:
        tools = [f"{name}-euler" for name in sorted(TOOLS, key=lambda name: name != convention.name)]
        names = [*tools[: convention.is_tool], order.name, "intrinsic-zyx", "extrinsic-xyz", *tools]
        if pasted.tool:
            names = [f"{pasted.tool}-euler"]
        elif pasted.sequence:
            names = ["threejs-euler", "blender-euler"]
        elif "yaw" in labels:
            names = [
                name
                for name in names
                if "yaw" in FORMS[name].labels
                or name == "intrinsic-zyx"
                or (name == order.name and "yaw" in convention.angle_names(order))
            ]
        elif math.hypot(*values) <= 2 * math.pi:
            names.append("rotvec")
    else:
        raise InputError(f"A rotation is 3, 4, 9, 12 or 16 numbers, and that text has {len(values)}.")
    return [(FORMS[name].title, FORMS[name], pasted) for name in dict.fromkeys(names)]


def _add(found: list[Candidate], new: Candidate) -> None:
    same = next((n for n, other in enumerate(found) if quat.distance(other.quaternion, new.quaternion) < 1e-9), None)
    if same is None:
        found.append(new)
    else:
        found[same] = replace(found[same], title=f"{found[same].title}; {new.title}")


def candidates(
    pasted: Pasted, order: Order, convention: Convention, radians: bool, axes: Axes = Axes.WORLD
) -> list[Candidate]:
    """Every likely reading that gives a different pose, in the scene's axes, the likeliest first."""
    found: list[Candidate] = []
    faults = []
    for title, form, numbers in _likely(pasted, order, convention):
        try:
            q, values, notices = read(numbers, form, radians)
        except InputError as error:
            faults.append(error)
            continue
        tool = form.tool or TOOLS.get(pasted.tool)
        if not forms.changes_axes(tool, convention):
            own = form.kind is Kind.EULER and form.order == order and not pasted.sequence
            _add(found, Candidate(title, q, form.in_order(values) if own else None, tuple(notices)))
            continue
        carried, said = forms.carry(q, tool, convention, axes)
        _add(found, Candidate(title, carried, None, (*notices, *said)))
    if not found:
        raise faults[0]
    return found
