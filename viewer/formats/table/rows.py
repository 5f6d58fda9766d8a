"""From a table's numbers to one track, with an account of every row left out and every unit assumed."""

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.errors import InputError
from viewer.formats.contract import NOT_UNIT, ReadOptions, in_time_order
from viewer.formats.table import clock, stamps
from viewer.formats.table.cells import Cells
from viewer.formats.table.header import ANGLE_UNITS, words
from viewer.formats.table.layout import Layout
from viewer.formats.table.plan import Plan, Reading
from viewer.motion.keys import Keys
from viewer.notices import counted
from viewer.rotation import forms
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import DEFAULT
from viewer.rotation.forms import Kind
from viewer.scene.track import Track


def dropped_notice(reason: str, lines: Ints | list[int]) -> list[str]:
    return [f"Dropped {counted(len(lines), 'row')} {reason}, first at line {lines[0]}."] if len(lines) else []


def _in_form_units(values: Floats, reading: Reading, plan: Plan, options: ReadOptions) -> tuple[Floats, list[str]]:
    """With angles in degrees, and a rotation vector in radians. A unit in the header overrules --radians."""
    kind = reading.form.kind
    if kind in (Kind.QUATERNION, Kind.MATRIX):
        return values, []
    names = [plan.names[c] for c in reading.columns if c < len(plan.names)]
    stated = {ANGLE_UNITS[word] for name in names for word in words(name) if word in ANGLE_UNITS}
    if len(stated) > 1:
        raise InputError(f"The columns {plan.titles(reading.columns)} mix units of angle. Convert them to one.")
    unit = next(iter(stated), ANGLE_UNITS["rad" if options.radians or kind is Kind.ROTVEC else "deg"])
    angles, values = slice(3, 4) if kind is Kind.AXIS_ANGLE else slice(3), np.clip(values, -1e30, 1e30)
    values[:, angles] *= unit / ANGLE_UNITS["rad"] if kind is Kind.ROTVEC else unit
    if stated or options.radians or kind is Kind.ROTVEC:
        return values, []
    if 0 < np.abs(values[:, angles]).max() < 6.2832:
        return values, ["Took the angles as degrees, but none passes 2π, so they may be radians (give --radians)."]
    return values, ["Took the angles as degrees (--radians changes that)."]


def _length_notice(errors: Floats, lines: Ints, reading: Reading, plan: Plan) -> tuple[Bools, list[str]]:
    far = errors > NOT_UNIT
    if not far.any():
        return far, []
    where = f"{counted(int(far.sum()), 'row')}, first at line {lines[far.argmax()]}"
    columns = f"Columns {plan.titles(reading.columns)}"
    if reading.form.kind is Kind.MATRIX:
        return far, [f"{columns} are not quite a rotation in {where}. The nearest rotation is used."]
    # Sensors that store quaternions as scaled integers are far from unit length, but steadily so.
    steady = errors.max() - errors.min() < 0.05 * errors.min()
    if (errors > 10 * NOT_UNIT).mean() > 0.5 and not steady and (not reading.named or len(errors) > 20):
        raise InputError(
            f"{columns} are far from unit length in {where}, so they are not a quaternion. "
            "Give the right ones with --columns and --from."
        )
    return far, [f"{columns} are far from unit length in {where}. They were normalised."]


def track(values: Floats, cells: Cells, reading: Reading, plan: Plan, layout: Layout, options: ReadOptions) -> Track:
    form = reading.form
    missing = ~np.all([*np.isfinite(values).T, *np.isfinite(cells.stamps).T], axis=0)
    zero = np.all([*(values == 0).T], axis=0) & ~missing & (form.kind in (Kind.QUATERNION, Kind.MATRIX))
    notices = [
        *reading.notices,
        *dropped_notice("with an empty or NaN value", cells.lines[missing]),
        *dropped_notice("that held only zeros", cells.lines[zero]),
    ]
    usable = ~(missing | zero)
    if not usable.any():
        raise InputError(f"No row holds a rotation: columns {plan.titles(reading.columns)} are empty, NaN or zero.")
    kept = slice(None) if usable.all() else usable
    values, lines = values[kept], cells.lines[kept]

    elapsed, first = (
        (np.flatnonzero(usable) * 1.0, 0.0) if plan.clock.column is None else stamps.since_first(cells.stamps[kept])
    )
    times, start, timing = clock.seconds(plan.clock, elapsed - elapsed.min(), first, layout, options)
    ordered, sorting = in_time_order(times, lines)
    times, values, lines = times[ordered], values[ordered], lines[ordered]

    values, units = _in_form_units(values, reading, plan, options)
    try:
        poses, errors = forms.decode(values, form)
    except forms.RowError as error:
        raise InputError(f"Line {lines[error.row]}: {error}") from error
    far, lengths = _length_notice(errors, lines, reading, plan)
    if form.kind is not Kind.EULER:
        # Only a quaternion has a sign of its own to keep.
        keys = Keys.from_quaternions(times, poses if form.kind is Kind.QUATERNION else quat.align_signs(poses))
    else:
        keys = Keys.from_degrees(times, np.round(form.in_order(values), 12), form.order)
    if plan.body is None and len(times) < 0.6 * len(elapsed):
        sorting.append(
            "If several bodies take turns in the rows, name the column that tells them apart (--body-column does that)."
        )
    notices += timing + units + sorting + lengths
    return Track(reading.name, keys, "slerp", form.order, form.tool or DEFAULT, tuple(notices), times[far], clock=start)
