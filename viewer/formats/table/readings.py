"""Deciding which columns to read as rotations and in what form, or refusing to guess."""

from dataclasses import dataclass, replace
from typing import TypedDict

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError, unknown
from viewer.formats.contract import ReadOptions, UnclearTable
from viewer.formats.table import header, numbers
from viewer.formats.table.layout import TableLayout
from viewer.formats.table.rotation_columns import ColumnGroup, track_name
from viewer.formats.table.splitting import used_width
from viewer.formats.table.time_column import MIN_VALUES_FOR_TREND, mostly_increases
from viewer.notices import Hint, Notice, Option
from viewer.rotation import matrix
from viewer.rotation.euler import SEQUENCES
from viewer.rotation.forms import FORMS, Form, FormKind

_TUM_WIDTH = 8
_TUM_QUATERNION_COLUMNS = (4, 5, 6, 7)
_KITTI_WIDTH = 12
_MAX_KITTI_SKEW = 0.05
_FORMS_TO_SUGGEST = {
    3: ("intrinsic-zyx", "extrinsic-xyz", *(order.name for order in SEQUENCES[1:6]), "rotvec"),
    4: ("wxyz", "xyzw", "axis-angle"),
    **dict.fromkeys((9, 12, 16), ("matrix",)),
}
"""The likely forms for each number of columns."""
_NUMBER_SAMPLE_ROWS = 20
_MAX_SAMPLED_MAGNITUDE = 9
_MAX_QUATERNION_LENGTH_ERROR = 0.02
_MAX_QUATERNIONS_SUGGESTED = 2
_MAX_COLUMN_NUMBER_DIGITS = 8
_MAX_COLUMNS_LISTED = 12
_EXCERPT_ROWS = 3
_EXCERPT_LINE_CHARACTERS = 200


@dataclass(frozen=True)
class Reading:
    """A way to read one rotation from a table: its columns, in the order that its form lists its numbers."""

    columns: tuple[int, ...]
    form: Form
    body_name: str = ""
    is_from_header: bool = False
    """Whether the header names these columns as a rotation."""
    notices: tuple[Notice, ...] = ()
    is_order_assumed: bool = False
    """Whether the columns were assumed to be in the customary order, which their names do not confirm."""
    is_kitti: bool = False
    """Whether the table was recognised as poses of the KITTI data set."""


def resolve_column(name_or_number: str, names: list[str], layout: TableLayout) -> int:
    """Return the index, from 0, of the column that the user gave by name or by its number from 1.

    An exact name wins. Otherwise letter case is ignored, and so is a unit in brackets. Raise `InputError` unless
    exactly one column matches.
    """
    if name_or_number.isascii() and name_or_number.isdigit() and len(name_or_number) <= _MAX_COLUMN_NUMBER_DIGITS:
        if not 1 <= int(name_or_number) <= layout.width:
            raise InputError(
                "no-such-column-number",
                "There is no column {number}. The columns are numbered from 1 to {width}.",
                number=name_or_number,
                width=layout.width,
            )
        return int(name_or_number) - 1
    matches = [column for column, name in enumerate(names) if name == name_or_number]
    if not matches:
        matches = [column for column, name in enumerate(names) if name_or_number.lower() in _loose_spellings(name)]
    if len(matches) > 1:
        raise InputError(
            "ambiguous-column-name",
            "Several columns are named {name:quoted}. Give the column's number, counted from 1.",
            name=name_or_number,
        )
    if not matches or matches[0] >= layout.width:
        listing = "" if names else f"1 to {layout.width}"
        raise unknown("column", name_or_number, names[: layout.width], listing)
    return matches[0]


def _loose_spellings(name: str) -> tuple[str, str]:
    """Return a column's name in lower case, with and without the unit in brackets that may follow it."""
    lower_case = name.lower()
    return lower_case, lower_case.split("(")[0].split("[")[0].strip()


def _columns_in_form_order(group: ColumnGroup, form: Form) -> tuple[int, ...]:
    """Return a group's columns in the order that `form` lists the parts that they are named for.

    Numbered columns keep their order. Columns whose names do not suit the form are taken from left to right.
    """
    if not group.parts:
        return group.columns
    columns, parts = zip(*sorted(zip(group.columns, group.parts, strict=True)), strict=True)
    arrangement = form.indices_by_name(parts)
    return tuple(columns[index] for index in arrangement) if arrangement else columns


def _reading_from_group(group: ColumnGroup, names: list[str], chosen_form: Form | None) -> Reading:
    """Return the reading of columns that the header names, in the form that the user chose or else the header's."""
    form = chosen_form or group.form
    assert form is not None
    columns = _columns_in_form_order(group, form)
    assumption = None if chosen_form else group.assumption
    notices = [] if assumption is None else [assumption]
    if form.kind is FormKind.EULER and group.parts:
        notices.append(
            Notice(
                "euler-columns",
                "Read columns {columns:listed} as {form} angles.",
                columns=header.column_labels(names, columns),
                form=form.name,
                hint=Hint.to("choose another Euler order", Option.FORM),
            )
        )
    elif chosen_form and group.parts and columns != tuple(sorted(columns)):
        notices.append(
            Notice(
                "columns-read-by-name",
                "Read columns {columns:listed} by their names, not by their order in the file.",
                columns=header.column_labels(names, columns),
                hint=Hint.to("set the order of the columns yourself", Option.COLUMNS),
            )
        )
    return Reading(
        columns,
        form,
        body_name=track_name(group, names),
        is_from_header=True,
        notices=tuple(notices),
        is_order_assumed=assumption is not None,
    )


class _ImportHelp(TypedDict):
    """The fields of an `UnclearTable` error that help the user to choose how to read the table."""

    suggestions: list[ReadOptions]
    excerpt: list[str]


def _import_help(layout: TableLayout, options: ReadOptions, column_choices: list[tuple[int, ...]]) -> _ImportHelp:
    """Return options to try, with each likely form for each choice of columns, and the first lines of the table."""
    suggestions = []
    for columns in column_choices:
        column_numbers = tuple(str(column + 1) for column in columns)
        for form_name in _FORMS_TO_SUGGEST.get(len(columns), ()):
            suggestions.append(replace(options, form=FORMS[form_name], columns=column_numbers))
    header_line = [line.strip() for line in layout.preamble[-1:]]
    data_lines = ["   ".join(row) for row in layout.sample_rows[:_EXCERPT_ROWS]]
    excerpt = [line[:_EXCERPT_LINE_CHARACTERS] for line in header_line + data_lines]
    return _ImportHelp(suggestions=suggestions, excerpt=excerpt)


def _sample_numbers(layout: TableLayout) -> Floats:
    """Return the first complete rows as an array of shape (rows, numeric width), with NaN for text.

    Large values, which are no part of a quaternion or a matrix, are clipped so that they cannot overflow.
    """
    width = layout.numeric_width
    rows = [row[:width] for row in layout.sample_rows if len(row) >= width][:_NUMBER_SAMPLE_ROWS]
    values = [float(numbers.float_text(cell, layout.decimal_comma) or "nan") for row in rows for cell in row]
    return np.clip(values, -_MAX_SAMPLED_MAGNITUDE, _MAX_SAMPLED_MAGNITUDE).reshape(-1, width)


def _looks_like_kitti(layout: TableLayout) -> bool:
    """Return whether most of the first rows of a 12-column table are 3x4 matrices that start with a rotation."""
    rotations = _sample_numbers(layout).reshape(-1, 3, 4)[..., :3]
    return bool(np.mean(matrix.orthogonality_error(rotations) < _MAX_KITTI_SKEW) > 0.5)


def _likely_column_choices(layout: TableLayout) -> list[tuple[int, ...]]:
    """Return sets of columns that may be the rotation: runs of four with unit length, all but the first, and all."""
    values = _sample_numbers(layout)
    quaternions = []
    for first in range(layout.numeric_width - 3):
        lengths = np.linalg.norm(values[:, first : first + 4], axis=1)
        if (np.abs(lengths - 1) < _MAX_QUATERNION_LENGTH_ERROR).all():
            quaternions.append(tuple(range(first, first + 4)))
    all_columns = tuple(range(layout.numeric_width))
    return list(dict.fromkeys([*quaternions[-_MAX_QUATERNIONS_SUGGESTED:], all_columns[1:], all_columns]))


def _starts_with_times(layout: TableLayout) -> bool:
    """Return whether the first column increases, or decreases over enough rows to be a log in reverse."""
    cells = layout.column_sample(0)
    if mostly_increases(cells, layout):
        return True
    return len(cells) >= MIN_VALUES_FOR_TREND and mostly_increases(cells[::-1], layout)


def _standard_reading(layout: TableLayout, form: Form | None) -> Reading | None:
    """Return the reading of a table with no header as a TUM or KITTI trajectory, or None if it is neither.

    `form` is the user's choice, if any. Only a quaternion form suits TUM, and KITTI is tried only if there is no form.
    """
    hint = Hint.to("read the table another way", Option.FORM, Option.COLUMNS)
    if layout.numeric_width == _TUM_WIDTH and form and form.kind is FormKind.QUATERNION:
        notice = Notice(
            "assumed-tum-columns",
            "The table has no header, so its 8 columns were read as TUM: time, position, quaternion.",
            hint=Hint.to("choose other columns", Option.COLUMNS),
        )
        return Reading(_TUM_QUATERNION_COLUMNS, form, notices=(notice,))
    if layout.numeric_width == _TUM_WIDTH and not form and _starts_with_times(layout):
        notice = Notice(
            "assumed-tum",
            "The table has no header, so its 8 columns were read as TUM: time, position, quaternion x y z w.",
            hint=hint,
        )
        return Reading(_TUM_QUATERNION_COLUMNS, FORMS["xyzw"], notices=(notice,))
    if layout.numeric_width == _KITTI_WIDTH and not form and _looks_like_kitti(layout):
        notice = Notice(
            "assumed-kitti",
            "The table has no header, so its 12 columns were read as KITTI: a 3x4 matrix, listed row by row.",
            hint=hint,
        )
        return Reading(tuple(range(_KITTI_WIDTH)), FORMS["matrix"], notices=(notice,), is_kitti=True)
    return None


def _unknown_columns_error(layout: TableLayout, names: list[str], options: ReadOptions) -> UnclearTable:
    """Return the error for a table in which neither the names nor the number of columns show where the rotation is."""
    width = layout.numeric_width
    import_help = _import_help(layout, options, _likely_column_choices(layout))
    if options.form:
        return UnclearTable(
            "form-needs-columns",
            "It is not clear which of the table's {count} columns hold the {form} rotation.",
            count=width,
            form=options.form.name,
            hint=Hint.to("choose the columns", Option.COLUMNS),
            **import_help,
        )
    hint = Hint.to(
        "give the rotation's form (wxyz, xyzw, intrinsic-zyx, ...) and, if needed, its columns",
        Option.FORM,
        Option.COLUMNS,
    )
    if names:
        return UnclearTable(
            "no-rotation-columns",
            "None of the columns ({columns:listed}) has the name of a rotation value, such as qw or yaw.",
            columns=header.column_labels(names, tuple(range(min(width, _MAX_COLUMNS_LISTED)))),
            hint=hint,
            **import_help,
        )
    return UnclearTable(
        "no-header",
        "The table has {count} columns and no header, so it is not clear which columns hold the rotation.",
        count=width,
        hint=hint,
        **import_help,
    )


def _reading_by_position(layout: TableLayout, names: list[str], options: ReadOptions) -> Reading:
    """Choose the rotation's columns from how many columns there are, or raise `UnclearTable`.

    The user's form may fill the whole row, or all of it but a first column of times.
    """
    form = options.form
    all_columns = tuple(range(layout.numeric_width))
    for columns in (all_columns, all_columns[1:]):
        if form and len(columns) in form.sizes:
            return Reading(columns, form)
    reading = None if names else _standard_reading(layout, form)
    if reading is None:
        raise _unknown_columns_error(layout, names, options)
    return reading


def _unknown_order_error(
    group: ColumnGroup, names: list[str], layout: TableLayout, options: ReadOptions
) -> UnclearTable:
    """Return the error for columns that are named as a quaternion or as angles, but not with their order."""
    import_help = _import_help(layout, options, [group.columns])
    # The header already shows where the columns are, so only a form is suggested.
    import_help["suggestions"] = [replace(suggestion, columns=()) for suggestion in import_help["suggestions"]]
    labels = header.column_labels(names, group.columns)
    if group.kind is FormKind.EULER:
        return UnclearTable(
            "unknown-euler-order",
            "The column names {columns:listed} do not say in which order the angles are applied.",
            columns=labels,
            hint=Hint.to("give an Euler order such as extrinsic-xyz (or rotvec, for a rotation vector)", Option.FORM),
            **import_help,
        )
    return UnclearTable(
        "unknown-quaternion-order",
        "The column names {columns:listed} do not say whether the quaternion's w is first or last.",
        columns=labels,
        hint=Hint.to("give the order of the components", (Option.FORM, "wxyz or xyzw")),
        **import_help,
    )


def _readings_from_header(
    layout: TableLayout, names: list[str], groups: list[ColumnGroup], options: ReadOptions
) -> list[Reading]:
    """Return a reading for each rotation in `groups`, the header's rotations, that suits `options.form` if given.

    If none does, the columns are chosen by position. Raise `UnclearTable` if the names are not enough to go by.
    """
    if groups and not header.fits_rows(names, layout):
        raise UnclearTable(
            "header-width-mismatch",
            "The header names {header_width} columns and the rows hold {row_width} values, so the column names cannot "
            "be trusted.",
            header_width=used_width(names),
            row_width=used_width(layout.sample_rows[0]),
            hint=Hint.to("give the columns' numbers, counted from 1, and their form", Option.COLUMNS, Option.FORM),
            **_import_help(layout, options, _likely_column_choices(layout)),
        )
    form = options.form
    groups = [group for group in groups if max(group.columns) < layout.width]
    if form:
        groups_of_same_kind = [group for group in groups if group.kind is form.kind]
        groups = groups_of_same_kind or [group for group in groups if len(group.columns) in form.sizes]
    if not groups:
        return [_reading_by_position(layout, names, options)]
    if not form and not groups[0].form:
        raise _unknown_order_error(groups[0], names, layout, options)
    return [_reading_from_group(group, names, form) for group in groups if form or group.form]


def choose_readings(
    layout: TableLayout, names: list[str], groups: list[ColumnGroup], options: ReadOptions
) -> list[Reading]:
    """Return the rotations to read from a table, best first. Raise `UnclearTable` if that would take a guess.

    `groups` are the rotations that the column `names` describe. The user's columns and form overrule them.
    """
    if not options.columns:
        return _readings_from_header(layout, names, groups, options)
    columns = tuple(resolve_column(text, names, layout) for text in options.columns)
    if len(set(columns)) < len(columns):
        raise InputError(
            "repeated-column",
            "The same column is listed twice for the rotation.",
            hint=Hint.to("list each column once", Option.COLUMNS),
        )
    if options.form:
        return [Reading(columns, options.form)]
    matching_groups = [group for group in groups if group.form and set(group.columns) == set(columns)]
    if not matching_groups or not header.fits_rows(names, layout):
        raise UnclearTable(
            "columns-need-form",
            "It is not clear what form of rotation the chosen columns hold.",
            hint=Hint.to("give the rotation's form", Option.FORM),
            **_import_help(layout, options, [columns]),
        )
    return _readings_from_header(layout, names, matching_groups, options)
