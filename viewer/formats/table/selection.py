"""Keeping one track for each body when a table gives its rotation twice, and checking one against the other."""

import re
from dataclasses import replace

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.formats.contract import ReadOptions
from viewer.formats.table.plan import Plan
from viewer.formats.table.readings import Reading
from viewer.motion.keys.keyframes import Keys
from viewer.notices import Hint, Notice, Option
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.forms import FormKind
from viewer.scene.track import Track

_AGREEMENT_RADIANS = np.radians(2)
_CLOSE_AGREEMENT_RADIANS = _AGREEMENT_RADIANS / 20
_MIN_REORDERING_GAIN = 5
"""The other order of the columns is used only if it brings two rotations this many times closer."""
_MISMATCH_QUANTILE = 0.9
_MAX_COMPARED_KEYS = 2000
_MAX_ANGLE_IF_RADIANS = 6.3
_RIGHT_SIDE_MARK = re.compile(r"[\W_]r(?=[\W_]|$)", re.I)


def _is_same_body(first: Reading, second: Reading) -> bool:
    """Return whether two readings give one body's rotation in two forms. An unnamed one may be any body's."""
    names_agree = first.body_name == second.body_name or not first.body_name or not second.body_name
    return names_agree and first.form.kind is not second.form.kind


def _mismatch_radians(poses: Floats, reference: Keys) -> float:
    """Return the angle within which nine in ten of the poses match the reference keys, row for row.

    Small Euler angles in the reference may be radians that were read as degrees, so the closer reading counts.
    """
    candidates = [reference.quaternions]
    is_euler = reference.orders[0] >= 0
    if is_euler and np.abs(reference.degrees).max() < _MAX_ANGLE_IF_RADIANS:
        candidates.append(euler.to_quaternion(reference.degrees, euler.ORDERS[reference.orders[0]]))
    return min(float(np.quantile(quat.distance(poses, candidate), _MISMATCH_QUANTILE)) for candidate in candidates)


def _rows_at_shared_times(first: Track, second: Track) -> tuple[Ints, Ints]:
    """Return the indices in each track of the keys at the same times on the file's clock, thinned out if many."""
    _, first_rows, second_rows = np.intersect1d(
        first.keys.times + first.clock_offset, second.keys.times + second.clock_offset, return_indices=True
    )
    stride = len(first_rows) // _MAX_COMPARED_KEYS + 1
    return first_rows[::stride], second_rows[::stride]


def _in_other_column_order(poses: Floats, kind: FormKind) -> Floats:
    """Return the poses that the same numbers give as a matrix listed by columns, or as a quaternion with w last."""
    return quat.conjugate(poses) if kind is FormKind.MATRIX else np.roll(poses, 1, axis=1)


def _reordered_notice(kind: FormKind, reference_labels: tuple[str, ...]) -> Notice:
    """Return the notice that a matrix or quaternion was read in its other order, to agree with other columns."""
    if kind is FormKind.MATRIX:
        return Notice(
            "matrix-read-by-columns",
            "Read the matrix column by column, so that it matches the rotation in columns {columns:listed}.",
            columns=reference_labels,
        )
    return Notice(
        "quaternion-read-scalar-last",
        "Read the quaternion as x y z w, so that it matches the rotation in columns {columns:listed}.",
        columns=reference_labels,
    )


def _cross_check(
    track: Track, reading: Reading, reference: Track, reference_labels: tuple[str, ...], options: ReadOptions
) -> Track:
    """Check a track against the same body's rotation in other columns, and return the track to use.

    If the order of the track's columns was assumed and the other order agrees much better, the keys are corrected.
    If the two rotations still disagree, the track gets a notice. `reference_labels` names the other columns.
    """
    rows, reference_rows = _rows_at_shared_times(track, reference)
    if not len(rows):
        return track
    poses = track.keys.quaternions[rows]
    reference_keys = reference.keys[reference_rows]
    direct_mismatch = _mismatch_radians(poses, reference_keys)
    inverse_mismatch = _mismatch_radians(quat.conjugate(poses), reference_keys)
    mismatch = inverse_mismatch if options.invert else direct_mismatch
    # The user may be inverting both rotations, or only this one to make it agree.
    best_mismatch = min(mismatch, direct_mismatch)
    if best_mismatch < _CLOSE_AGREEMENT_RADIANS:
        return track
    kind = reading.form.kind
    if reading.is_order_assumed:
        reordered = _in_other_column_order(track.keys.quaternions, kind)
        reordered_mismatch = _mismatch_radians(reordered[rows], reference_keys)
        if reordered_mismatch < min(_AGREEMENT_RADIANS, mismatch / _MIN_REORDERING_GAIN):
            other_notices = [notice for notice in track.notices if notice not in reading.notices]
            notices = (_reordered_notice(kind, reference_labels), *other_notices)
            return replace(track, keys=replace(track.keys, quaternions=reordered), notices=notices)
    if best_mismatch < _AGREEMENT_RADIANS:
        return track
    if inverse_mismatch < _AGREEMENT_RADIANS:
        notice = Notice(
            "other-columns-are-inverse",
            "The table gives the rotation twice, and the {form} was used. "
            "The rotation in columns {columns:listed} is the inverse of the {form}.",
            form=kind.value,
            columns=reference_labels,
            hint=Hint.to("read the inverse rotation", Option.INVERT),
        )
    else:
        notice = Notice(
            "other-columns-disagree",
            "The table gives the rotation twice, and the {form} was used. "
            "The rotation in columns {columns:listed} differs from the {form} by {degrees:.0f}°.",
            form=kind.value,
            columns=reference_labels,
            degrees=float(np.degrees(mismatch)),
            hint=Hint.to("read those columns instead", Option.COLUMNS),
        )
    return replace(track, notices=(*track.notices, notice))


def _with_name(track: Track, name: str) -> Track:
    """Return the track with a name. A right-hand side, such as hand_r, also gets the plain name as an alias."""
    plain_name = _RIGHT_SIDE_MARK.sub("", name)
    aliases = () if plain_name == name else (plain_name,)
    return replace(track, name=name, aliases=aliases)


def one_track_per_body(plan: Plan, tracks: dict[int, Track], options: ReadOptions) -> list[Track]:
    """Return the best track for each body, named for the body and checked against its second best.

    `tracks` are keyed by their index in `plan.readings`. Those come best first, so a body's quaternion wins over
    its Euler angles. A track that shares a column with a better one is dropped.
    """
    readings = plan.readings
    chosen: dict[int, Track] = {}
    checked: set[int] = set()
    for index, track in tracks.items():
        reading = readings[index]
        if any(set(readings[other].columns) & set(reading.columns) for other in chosen):
            continue
        same_body = [other for other in chosen if _is_same_body(readings[other], reading)]
        if not same_body:
            chosen[index] = track
        elif len(same_body) == 1 and same_body[0] not in checked:
            best = same_body[0]
            checked.add(best)
            labels = plan.column_labels(reading.columns)
            chosen[best] = _cross_check(chosen[best], readings[best], track, labels, options)
    return [_with_name(track, readings[index].body_name or "rotation") for index, track in chosen.items()]
