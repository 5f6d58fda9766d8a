"""Finding the columns that hold a rotation, from their names alone.

Columns belong together when their names are the same apart from one part, such as a letter, a number or the name of
an angle. The words that they share are their stem: imu_quat_w and imu_quat_x have the stem ("imu", "quat").
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from viewer.formats.table.header import DEGREES_PER_UNIT, name_words
from viewer.notices import Hint, Notice, Option
from viewer.rotation.forms import FORMS, Form, FormKind

Words = tuple[str, ...]
"""A column's name, or a stem, as lower-case words."""
Family = dict[str, list[int]]
"""The columns that share a stem, listed under the part that each is named for."""


def _word_set(text: str) -> frozenset[str]:
    """Return the set of the words in a text, split at spaces."""
    return frozenset(text.split())


_QUATERNION_WORDS = _word_set("q quat quats quaternion quaternions orientation orient ori rotation rot attitude att")
_EULER_WORDS = _word_set("euler eul e ang angle angles rot rotation r orientation attitude att rpy")
_FLAT_MATRIX_WORDS = _word_set("r m mat matrix rot rotation dcm pose transform")
"""The names of a matrix whose entries have one index, as in m0 to m8."""
_MATRIX_WORDS = _FLAT_MATRIX_WORDS | {"c", "t", "a"}
"""The names of a matrix whose entries have a row and a column, as in c11 to c33."""
_ROTVEC_WORDS = _word_set("rotvec rv rvec")
_GENERIC_WORDS = (
    _QUATERNION_WORDS
    | _EULER_WORDS
    | _ROTVEC_WORDS
    | _word_set("element field pose transform transforms mat matrix dcm axis vector")
)
"""Words that describe the data, and so are no part of a body's name."""
OTHER_QUANTITY_WORDS = _word_set(
    "rate rates speed vel velocity acc accel acceleration gyr gyro mag omega dot std stddev sigma var variance "
    "variances covariances cov covariance err error accuracy delta reset bias offset pos position translation torque "
    "force dq"
)
"""Words that mark columns as another quantity with the same parts as a rotation, as in yaw_rate."""
_SETPOINT_WORDS = _word_set("des desired d sp setpoint target cmd command rc stick")
_AXIS_LETTERS = {"a", "u", "n"}
"""The letters that stand for the axis in an axis and angle, as in ax, ay, az."""
_ROTATION_ANGLE_NAMES = ({"angle"}, {"theta"}, {"θ"})
_COMPONENT_BY_WORD = {
    **dict.fromkeys(("w", "scalar", "real", "cos"), "w"),
    **dict.fromkeys(("x", "i"), "x"),
    **dict.fromkeys(("y", "j"), "y"),
    **dict.fromkeys(("z", "k"), "z"),
}
_ANGLE_BY_WORD = {
    **dict.fromkeys(("yaw", "heading", "azimuth", "psi", "ψ", "pan"), "yaw"),
    **dict.fromkeys(("pitch", "theta", "θ", "elevation", "tilt"), "pitch"),
    **dict.fromkeys(("roll", "phi", "φ", "bank"), "roll"),
}
_WXYZ = ("w", "x", "y", "z")
_XYZ = ("x", "y", "z")
_YAW_PITCH_ROLL = ("yaw", "pitch", "roll")
_KINDS_BEST_FIRST = (FormKind.QUATERNION, FormKind.MATRIX, FormKind.AXIS_ANGLE, FormKind.ROTVEC, FormKind.EULER)

_ASSUMED_MATRIX_BY_ROWS = Notice(
    "assumed-matrix-by-rows",
    "Assumed that the matrix entries are listed row by row.",
    hint=Hint.to("read a 3x3 matrix column by column", Option.INVERT),
)
_ASSUMED_SCALAR_FIRST = Notice(
    "assumed-scalar-first",
    "Assumed that component 0 of the quaternion is w, so the order is w x y z.",
    hint=Hint.to("read the last component as w", (Option.FORM, "xyzw")),
)


@dataclass(frozen=True)
class ColumnGroup:
    """The columns that together hold one rotation."""

    stem: Words
    kind: FormKind
    columns: tuple[int, ...]
    form: Form | None
    """How to read `columns`, or None if the names do not say."""
    parts: tuple[str, ...] = ()
    """The component or angle that each column is named for. It is empty if the columns are only numbered."""
    assumption: Notice | None = None
    """The notice to give if the names do not state the columns' order, so that the customary one was assumed."""

    @property
    def body_words(self) -> Words:
        """The words of the stem that name the rotating body, such as ("imu",) for imu_quat_w."""
        # The r of tibia_r means "right", but the r of rx or r11 means "rotation".
        starts_with_name = len(self.stem) > 1 and self.stem[0] not in _GENERIC_WORDS
        r_means_right = starts_with_name and self.parts in (_WXYZ, _YAW_PITCH_ROLL)
        return tuple(word for word in self.stem if word not in _GENERIC_WORDS or (word == "r" and r_means_right))


def _words_without_units(name: str) -> Words:
    """Split a column's name into words, leaving out units of angle."""
    return tuple(word for word in name_words(name) if word not in DEGREES_PER_UNIT)


def _component_splits(name: Words) -> Iterator[tuple[Words, str]]:
    """Yield each way to read a name as a stem and a component (w, x, y or z), as in quat_x, qx or xq."""
    for index, word in enumerate(name):
        before = name[:index]
        after = name[index + 1 :]
        if word in _COMPONENT_BY_WORD:
            yield before + after, _COMPONENT_BY_WORD[word]
        elif word[-1] in "wxyz" or (word[-1] in "ijkr" and word[:-1] in _QUATERNION_WORDS):
            # The r of qr is the real part.
            yield (*before, word[:-1], *after), _COMPONENT_BY_WORD.get(word[-1], "w")
        if word[0] in "wxyz" and word[1:] in _QUATERNION_WORDS:
            yield (*before, word[1:], *after), word[0]


def _index_splits(name: Words) -> Iterator[tuple[Words, str]]:
    """Yield each way to read a name as a stem and an index. Two numbers in a row, as in R[1][2], also give "12"."""
    for index, word in enumerate(name):
        if word.isdigit():
            yield name[:index] + name[index + 1 :], word
            if index + 1 < len(name) and name[index + 1].isdigit():
                yield name[:index] + name[index + 2 :], word + name[index + 1]


def _angle_splits(name: Words) -> Iterator[tuple[Words, str]]:
    """Yield each way to read a name as a stem and an angle (yaw, pitch or roll), as in imu_heading or desyaw."""
    standard_words = [word for word in name if word in _YAW_PITCH_ROLL]
    angle_words = standard_words or [word for word in name if word in _ANGLE_BY_WORD]
    if angle_words:
        stem = tuple(word for word in name if word not in _ANGLE_BY_WORD and word not in _XYZ)
        yield stem, _ANGLE_BY_WORD[angle_words[0]]
    for index, word in enumerate(name):
        for angle in _YAW_PITCH_ROLL:
            if word != angle and word.endswith(angle):
                yield (*name[:index], word.removesuffix(angle), *name[index + 1 :]), angle


def _families_by_stem(
    names: list[Words], split_name: Callable[[Words], Iterator[tuple[Words, str]]]
) -> dict[Words, Family]:
    """Sort the columns by stem and then by part. `split_name` yields the (stem, part) pairs that a name may mean."""
    families: dict[Words, Family] = defaultdict(lambda: defaultdict(list))
    for column, name in enumerate(names):
        for stem, part in split_name(name):
            families[stem][part].append(column)
    return {stem: dict(family) for stem, family in families.items()}


def _nearest_column(columns: list[int], target: int) -> int:
    """Return the one of `columns` that is closest to `target`, or the first of two that are equally close."""
    return min(columns, key=lambda column: abs(column - target))


def _complete_sets(family: Family, parts: Sequence[str]) -> list[tuple[int, ...]]:
    """Return each set of a family's columns that has one column for each of `parts`, in that order.

    A name can repeat, as x does for a position and a quaternion. So each column of the first part is matched with
    the run of columns right before or after it, or failing that with the nearest column of each other part.
    """
    if not all(part in family for part in parts):
        return []
    choices = [family[part] for part in parts[1:]]
    column_sets = []
    for anchor in family[parts[0]]:
        run_before = range(anchor - len(choices), anchor)
        run_after = range(anchor + 1, anchor + 1 + len(choices))
        adjacent_sets = []
        for run in (run_before, run_after):
            if all(column in columns for column, columns in zip(run, choices, strict=True)):
                adjacent_sets.append((anchor, *run))
        if adjacent_sets:
            column_sets += adjacent_sets
        else:
            column_sets.append((anchor, *(_nearest_column(columns, anchor) for columns in choices)))
    return column_sets


def _xyz_group(stem: Words, columns: tuple[int, ...], names: list[Words]) -> ColumnGroup | None:
    """Return what x, y and z columns with no w hold: an axis and angle, a rotation vector, Euler angles, or None.

    `stem` is the words that the names of the three `columns` share, and `names` are the words of every column's name.
    """
    stem_words = set(stem)
    body_words = stem_words - _GENERIC_WORDS - _AXIS_LETTERS
    angle_columns = [column for column, name in enumerate(names) if set(name) - body_words in _ROTATION_ANGLE_NAMES]
    if angle_columns:
        y_column = columns[1]
        is_next_to_axis = abs(angle_columns[0] - y_column) == 2
        if "axis" in stem_words or is_next_to_axis:
            angle_column = _nearest_column(angle_columns, y_column)
            return ColumnGroup(
                stem, FormKind.AXIS_ANGLE, (*columns, angle_column), FORMS["axis-angle"], (*_XYZ, "angle")
            )
    if stem_words & _ROTVEC_WORDS:
        return ColumnGroup(stem, FormKind.ROTVEC, columns, FORMS["rotvec"], _XYZ)
    if stem_words & _EULER_WORDS:
        return ColumnGroup(stem, FormKind.EULER, columns, form=None, parts=_XYZ)
    return None


def _component_groups(names: list[Words]) -> Iterator[ColumnGroup]:
    """Yield the rotations whose columns are named for components: w, x, y and z, or only x, y and z."""
    families = _families_by_stem(names, _component_splits)
    bare_w_columns = families.get((), {}).get("w", [])
    for stem, family in families.items():
        # Some headers read qx, qy, qz, w.
        if "w" not in family and bare_w_columns and set(stem) & _QUATERNION_WORDS:
            family = {**family, "w": bare_w_columns}
        if "w" in family:
            for columns in _complete_sets(family, _WXYZ):
                yield ColumnGroup(stem, FormKind.QUATERNION, columns, FORMS["wxyz"], _WXYZ)
        else:
            for columns in _complete_sets(family, _XYZ):
                if group := _xyz_group(stem, columns, names):
                    yield group


def _indexed_group(stem: Words, family: Family) -> ColumnGroup | None:
    """Return the matrix or quaternion that a family of numbered columns holds, or None if it holds neither.

    `stem` is the words that their names share, and `family` lists the columns under each number.
    """
    stem_words = set(stem)
    if stem_words & _MATRIX_WORDS:
        for digits in ("012", "123"):
            entries = [row + column for row in digits for column in digits]
            if column_sets := _complete_sets(family, entries):
                return ColumnGroup(stem, FormKind.MATRIX, column_sets[0], FORMS["matrix"])
    indices = sorted(family, key=lambda index: (len(index), index))
    columns = tuple(family[index][0] for index in indices)
    if len(columns) in FORMS["matrix"].sizes and stem_words & _FLAT_MATRIX_WORDS:
        return ColumnGroup(stem, FormKind.MATRIX, columns, FORMS["matrix"], assumption=_ASSUMED_MATRIX_BY_ROWS)
    # The components e0 to e3 are the "Euler parameters" of aerospace texts.
    if indices == list("0123") and stem_words & (_QUATERNION_WORDS | {"e"}):
        return ColumnGroup(stem, FormKind.QUATERNION, columns, FORMS["wxyz"], assumption=_ASSUMED_SCALAR_FIRST)
    if indices == list("1234") and stem_words & _QUATERNION_WORDS:
        return ColumnGroup(stem, FormKind.QUATERNION, columns, form=None)
    return None


def _indexed_groups(names: list[Words]) -> Iterator[ColumnGroup]:
    """Yield the rotations whose columns are numbered, as q0 to q3 and r11 to r33 are."""
    for stem, family in _families_by_stem(names, _index_splits).items():
        if group := _indexed_group(stem, family):
            yield group


def _yaw_pitch_roll_groups(names: list[Words]) -> Iterator[ColumnGroup]:
    """Yield the rotations whose columns are named yaw, pitch and roll, or by synonyms of those.

    A pitch and roll with no yaw borrow one of another stem, such as compass_heading, if there is exactly one spare.
    """
    families = _families_by_stem(names, _angle_splits)
    spare_yaws = [
        family["yaw"]
        for stem, family in families.items()
        if set(family) == {"yaw"} and not set(stem) & OTHER_QUANTITY_WORDS
    ]
    for stem, family in families.items():
        if set(family) == {"pitch", "roll"} and len(spare_yaws) == 1:
            family = {**family, "yaw": spare_yaws[0]}
        # The standard name wins over a synonym: a heading beside a yaw is a compass course.
        preferred = {}
        for angle, candidates in family.items():
            preferred[angle] = [column for column in candidates if angle in names[column]] or candidates
        for columns in _complete_sets(preferred, _YAW_PITCH_ROLL):
            yield ColumnGroup(stem, FormKind.EULER, columns, FORMS["intrinsic-zyx"], _YAW_PITCH_ROLL)


def _exported_euler_groups(names: list[Words]) -> Iterator[ColumnGroup]:
    """Yield the Euler angles that are named as this program exports them: intrinsic_x1, intrinsic_y2, intrinsic_z3."""
    for first in range(len(names) - 2):
        three_names = names[first : first + 3]
        if all(len(name) >= 3 and name[-1] == digit for name, digit in zip(three_names, "123", strict=True)):
            *stem, intrinsic_or_extrinsic, _axis, _digit = three_names[0]
            axes = "".join(name[-2] for name in three_names)
            if form := FORMS.get(f"{intrinsic_or_extrinsic}-{axes}"):
                yield ColumnGroup(tuple(stem), FormKind.EULER, (first, first + 1, first + 2), form)


def _with_tool_form(group: ColumnGroup) -> ColumnGroup:
    """Return the group with a tool's form if its column names start with one, as unity_euler_x does."""
    form = FORMS.get("-".join(group.stem[-2:]))
    if form and form.tool and form.kind is group.kind:
        return replace(group, form=form)
    return group


def _preference_key(group: ColumnGroup) -> tuple[bool, int, bool, int]:
    """Return a key that sorts the best rotation first.

    In order of importance: its form is known, its kind is the best, its name says "rotation" or the like, and it is
    the furthest left.
    """
    is_form_unknown = group.form is None
    lacks_rotation_word = not set(group.stem) & _QUATERNION_WORDS
    return is_form_unknown, _KINDS_BEST_FIRST.index(group.kind), lacks_rotation_word, min(group.columns)


def find_groups(names: list[str]) -> list[ColumnGroup]:
    """Return every rotation that the column names describe, best first. Set-points count only if there is no other."""
    words = [_words_without_units(name) for name in names]
    groups = [
        *_component_groups(words),
        *_indexed_groups(words),
        *_yaw_pitch_roll_groups(words),
        *_exported_euler_groups(words),
    ]
    rotations = [group for group in groups if not set(group.stem) & OTHER_QUANTITY_WORDS]
    measured = [_with_tool_form(group) for group in rotations if not set(group.stem) & _SETPOINT_WORDS]
    return sorted(measured or rotations, key=_preference_key)


def names_a_rotation(names: list[str]) -> bool:
    """Return whether a row's cells, read as column names, describe at least one rotation."""
    return bool(find_groups(names))


def track_name(group: ColumnGroup, names: list[str]) -> str:
    """Return the name of a group's body as the header spells it, or "" if the header names no body."""
    pattern = r"[\W_]*".join(map(re.escape, group.body_words))
    spelling = re.search(pattern, names[group.columns[0]], re.I)
    return spelling[0] if spelling else "_".join(group.body_words)
