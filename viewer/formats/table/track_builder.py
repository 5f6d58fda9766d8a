"""Building one track from a table's numbers, with a notice for every row dropped and every unit assumed."""

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.errors import InputError
from viewer.formats.contract import UNIT_LENGTH_TOLERANCE, InvalidRow, Position, ReadOptions, rows_in_time_order
from viewer.formats.table import timestamps
from viewer.formats.table.cells import Cells
from viewer.formats.table.dropped_rows import DropReason, dropped_row_notices
from viewer.formats.table.header import DEGREES_PER_UNIT, name_words
from viewer.formats.table.layout import TableLayout
from viewer.formats.table.plan import Plan
from viewer.formats.table.readings import Reading
from viewer.formats.table.timing import Timing, convert_to_seconds
from viewer.motion.keys.keyframes import Keys
from viewer.notices import Hint, Notice, Option
from viewer.rotation import forms
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import DEFAULT
from viewer.rotation.forms import Form, FormKind
from viewer.scene.track import Track

_KINDS_WITHOUT_ANGLES = (FormKind.QUATERNION, FormKind.MATRIX)
_MAX_MAGNITUDE = 1e30
"""Angles are clipped to this, so that converting their unit cannot overflow."""
_FULL_TURN_RADIANS = 6.2832
_ANGLE_DECIMALS = 12
_GROSS_LENGTH_ERROR = 10 * UNIT_LENGTH_TOLERANCE
_MAX_STEADY_ERROR_SPREAD = 0.05
"""Length errors are steady if they vary by less than this fraction of the smallest."""
_MAX_ROWS_TO_TRUST_HEADER = 20
_MIN_DISTINCT_TIME_FRACTION = 0.6
"""If fewer of the rows than this have a time of their own, the table may hold several bodies."""


def _find_usable_rows(values: Floats, cells: Cells, form: Form, row_unit: str) -> tuple[Bools, list[Notice]]:
    """Return a mask of the rows that hold a time and a rotation, and notices that count the other rows."""
    # For a long, narrow array, going column by column is much quicker than `all(axis=1)`.
    is_usable = np.all([*np.isfinite(values).T, *np.isfinite(cells.time_parts).T], axis=0)
    notices = dropped_row_notices(DropReason.MISSING_VALUE, cells.row_numbers[~is_usable], row_unit)
    if form.kind in _KINDS_WITHOUT_ANGLES:
        is_zero = np.all([*(values == 0).T], axis=0) & is_usable
        notices += dropped_row_notices(DropReason.ALL_ZEROS, cells.row_numbers[is_zero], row_unit)
        is_usable &= ~is_zero
    return is_usable, notices


def _time_rows(cells: Cells, rows: Bools | slice, plan: Plan, layout: TableLayout, options: ReadOptions) -> Timing:
    """Return the times in seconds of the selected rows. With no time column, a skipped row leaves a gap in time."""
    if plan.time.column is None:
        elapsed = np.arange(len(cells.row_numbers), dtype=float)[rows]
        earliest = 0.0
    else:
        elapsed, earliest = timestamps.subtract_earliest(cells.time_parts[rows])
    return convert_to_seconds(plan.time, elapsed - elapsed.min(), earliest, layout, options)


def _stated_degrees_per_unit(reading: Reading, plan: Plan) -> float | None:
    """Return the size in degrees of the unit of angle that a rotation's column names state, or None for no unit."""
    names = [plan.names[column] for column in reading.columns if column < len(plan.names)]
    words = {word for name in names for word in name_words(name)}
    sizes = {DEGREES_PER_UNIT[word] for word in words if word in DEGREES_PER_UNIT}
    if len(sizes) > 1:
        raise InputError(
            "mixed-angle-units",
            "The columns {columns:listed} use different units of angle. Convert them to one unit.",
            columns=plan.column_labels(reading.columns),
        )
    return next(iter(sizes), None)


def _assumed_degrees_notice(angles: Floats) -> Notice:
    """Return the notice that angles were assumed to be degrees, with a warning if all are small enough for radians."""
    hint = Hint.to("read the angles as radians", Option.RADIANS)
    if 0 < np.abs(angles).max() < _FULL_TURN_RADIANS:
        return Notice(
            "angles-may-be-radians",
            "Assumed that the angles are in degrees. No angle is above 2π, so they may be radians.",
            hint=hint,
        )
    return Notice("assumed-table-degrees", "Assumed that the angles are in degrees.", hint=hint)


def _convert_angle_units(
    values: Floats, reading: Reading, plan: Plan, options: ReadOptions
) -> tuple[Floats, list[Notice]]:
    """Return the values with angles in degrees and a rotation vector in radians, and a notice if a unit was assumed.

    A unit in the header overrules the user's `radians` option.
    """
    kind = reading.form.kind
    if kind in _KINDS_WITHOUT_ANGLES:
        return values, []
    degrees_per_unit = _stated_degrees_per_unit(reading, plan)
    if degrees_per_unit is None and (options.radians or kind is FormKind.ROTVEC):
        degrees_per_unit = DEGREES_PER_UNIT["rad"]
    values = np.clip(values, -_MAX_MAGNITUDE, _MAX_MAGNITUDE)
    angle_columns = slice(3, 4) if kind is FormKind.AXIS_ANGLE else slice(3)
    if degrees_per_unit is None:
        return values, [_assumed_degrees_notice(values[:, angle_columns])]
    if kind is FormKind.ROTVEC:
        values[:, angle_columns] *= degrees_per_unit / DEGREES_PER_UNIT["rad"]
    else:
        values[:, angle_columns] *= degrees_per_unit
    return values, []


def _cannot_be_quaternions(length_errors: Floats, reading: Reading) -> bool:
    """Return whether four columns are too far from unit length, and too unevenly so, to be quaternions.

    Sensors that store quaternions as scaled integers are far from unit length too, but by a steady amount. A short
    table whose header names a quaternion is believed, since people type such values by hand.
    """
    is_mostly_far = (length_errors > _GROSS_LENGTH_ERROR).mean() > 0.5
    is_steady = length_errors.max() - length_errors.min() < _MAX_STEADY_ERROR_SPREAD * length_errors.min()
    is_header_trusted = reading.is_from_header and len(length_errors) <= _MAX_ROWS_TO_TRUST_HEADER
    return bool(is_mostly_far and not is_steady and not is_header_trusted)


def _check_deviations(
    deviations: Floats, row_numbers: Ints, reading: Reading, plan: Plan, row_unit: str
) -> list[Notice]:
    """Return a notice if some rows are far from a unit quaternion or a rotation matrix.

    `deviations` is each row's distance from one. Raise `InputError` if the columns cannot be quaternions at all.
    """
    far_rows = row_numbers[deviations > UNIT_LENGTH_TOLERANCE]
    if not len(far_rows):
        return []
    columns = plan.column_labels(reading.columns)
    first = Position(row_unit, int(far_rows[0]))
    if reading.form.kind is FormKind.MATRIX:
        notice = Notice(
            "inexact-matrix-rows",
            "The matrix in columns {columns:listed} is not an exact rotation in {count:counted row}, first at {first}. "
            "The nearest rotation is used.",
            columns=columns,
            count=len(far_rows),
            first=first,
        )
    elif _cannot_be_quaternions(deviations, reading):
        raise InputError(
            "columns-not-a-quaternion",
            "Columns {columns:listed} do not hold a quaternion: their values are far from unit length in "
            "{count:counted row}, first at {first}.",
            columns=columns,
            count=len(far_rows),
            first=first,
            hint=Hint.to("choose the right columns and form", Option.COLUMNS, Option.FORM),
        )
    else:
        notice = Notice(
            "normalised-rows",
            "The quaternion in columns {columns:listed} is far from unit length in {count:counted row}, "
            "first at {first}. Each such quaternion was normalised.",
            columns=columns,
            count=len(far_rows),
            first=first,
        )
    return [notice]


def _make_keys(times: Floats, values: Floats, poses: Floats, form: Form) -> Keys:
    """Make Euler keys from `values`, in degrees, for an Euler form, and otherwise quaternion keys from `poses`."""
    if form.kind is FormKind.EULER:
        return Keys.from_degrees(times, np.round(form.to_order_angles(values), _ANGLE_DECIMALS), form.order)
    if form.kind is FormKind.QUATERNION:
        return Keys.from_quaternions(times, poses)
    # The other forms have no sign of their own to keep.
    return Keys.from_quaternions(times, quat.align_signs(poses))


def build_track(cells: Cells, reading: Reading, plan: Plan, layout: TableLayout, options: ReadOptions) -> Track:
    """Build the track of one of a table's rotations: drop unusable rows, sort by time, and convert units.

    Raise `InputError` if the columns do not hold rotations of the reading's form.
    """
    form = reading.form
    values = cells.values_in(reading.columns)
    is_usable, dropped_notices = _find_usable_rows(values, cells, form, layout.row_unit)
    if not is_usable.any():
        raise InputError(
            "no-usable-rows",
            "No row holds a rotation: columns {columns:listed} are empty, NaN or zero.",
            columns=plan.column_labels(reading.columns),
        )
    # A slice spares a long log the copies that a mask would make.
    usable_rows = slice(None) if is_usable.all() else is_usable
    timing = _time_rows(cells, usable_rows, plan, layout, options)
    row_numbers = cells.row_numbers[usable_rows]
    sorted_rows, sorting_notices = rows_in_time_order(timing.seconds, row_numbers, layout.row_unit)
    times = timing.seconds[sorted_rows]
    row_numbers = row_numbers[sorted_rows]
    if plan.body_column is None and len(times) < _MIN_DISTINCT_TIME_FRACTION * len(timing.seconds):
        sorting_notices.append(
            Notice(
                "may-be-several-bodies",
                "Many rows share a time, so the table may hold several bodies.",
                hint=Hint.to("name the column that tells the bodies apart", Option.BODY_COLUMN),
            )
        )

    values, unit_notices = _convert_angle_units(values[usable_rows][sorted_rows], reading, plan, options)
    try:
        poses, deviations = forms.decode(values, form)
    except forms.RowError as error:
        raise InvalidRow(
            "row-not-a-rotation",
            "{position:capitalised}: {reason}",
            position=Position(layout.row_unit, int(row_numbers[error.row])),
            reason=error.notice,
        ) from error
    deviation_notices = _check_deviations(deviations, row_numbers, reading, plan, layout.row_unit)
    notices = [*reading.notices, *dropped_notices, *timing.notices, *unit_notices, *sorting_notices, *deviation_notices]
    return Track(
        name=reading.body_name,
        keys=_make_keys(times, values, poses, form),
        method="slerp",
        order=form.order,
        convention=form.tool or DEFAULT,
        notices=tuple(notices),
        non_unit_times=times[deviations > UNIT_LENGTH_TOLERANCE],
        clock_offset=timing.clock_offset,
    )
