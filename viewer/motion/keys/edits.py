"""Changes to keys. Each returns new keys and leaves the old ones as they were."""

import math
from dataclasses import replace

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.motion.analysis.sampling import sample_curve
from viewer.motion.interpolation import curve_through
from viewer.motion.keys import routes
from viewer.motion.keys.keyframes import (
    ANGLE_CHANNELS,
    AS_QUATERNION,
    HANDLE_ROW_COUNT,
    HELD,
    LINEAR,
    QUATERNION_CHANNELS,
    SAME_TIME_SECONDS,
    Keys,
)
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import Method
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order

_TIME_DECIMALS = 12
_ANGLE_TOLERANCE_RADIANS = 1e-7
_SPLINE_RETIMING_PASSES = 6
"""Retiming the keys changes a spline's path, and so its lengths, so the retiming is repeated."""


def _with_matching_tangents(keys: Keys, track_keys: Keys) -> Keys:
    """Return `keys` with glTF tangents if `track_keys` has them, and otherwise without. Added tangents are flat."""
    if keys.tangents.shape[1] == track_keys.tangents.shape[1]:
        return keys
    return replace(keys, tangents=np.zeros((len(keys), *track_keys.tangents.shape[1:])))


def with_matching_handles(first: Keys, second: Keys) -> tuple[Keys, Keys]:
    """Return both sets of keys with handle arrays of one width, so that they can be joined."""
    if first.handles.size or second.handles.size:
        return replace(first, handles=first.full_handles), replace(second, handles=second.full_handles)
    return replace(first, handles=first.handles[:, :0]), replace(second, handles=second.handles[:, :0])


def with_keys_inserted(keys: Keys, new: Keys) -> tuple[Keys, Ints]:
    """Insert the `new` keys, replacing any keys at the same times. Return the result, and the new keys' rows in it.

    Raise `InputError` if the new keys' times do not increase, or if there would be too many keys.
    """
    limits.ROWS.check(len(keys) + len(new))
    limits.SECONDS.check(float(np.abs(new.times).max(initial=0)))
    if (np.diff(new.times) <= 0).any():
        raise InputError("edit-repeats-key-time", "This edit would put two keys at the same time.")
    keys, new = with_matching_handles(keys, new)
    new = _with_matching_tangents(new, keys)

    # Only the keys within the time range of the new ones are searched, which keeps an edit of a long log quick.
    first, stop = np.searchsorted(keys.times, [new.start - 2 * SAME_TIME_SECONDS, new.end + 2 * SAME_TIME_SECONDS])
    in_range = keys[first:stop]
    first_match = np.searchsorted(new.times, in_range.times - SAME_TIME_SECONDS)
    after_last_match = np.searchsorted(new.times, in_range.times + SAME_TIME_SECONDS, "right")
    kept = in_range[first_match == after_last_match]

    positions = np.searchsorted(kept.times, new.times)
    column_pairs = zip(kept.columns, new.columns, strict=True)
    middle = Keys(*(np.insert(old, positions, added, axis=0) for old, added in column_pairs))
    new_rows = first + positions + np.arange(len(new))
    return Keys.concatenate(keys[:first], middle, keys[stop:]), new_rows


def without_rows(keys: Keys, rows: Ints) -> Keys:
    """Return the keys with those at `rows` deleted."""
    first, stop = (rows.min(), rows.max() + 1) if len(rows) else (0, 0)
    kept_between = np.delete(np.arange(first, stop), rows - first)
    return Keys.concatenate(keys[:first], keys[kept_between], keys[stop:])


def _route_rotvec(keys: Keys, span: int) -> Floats:
    """Return the rotation vector of a span with its added whole turns, in the world frame."""
    axis, angle = routes.shortest_turn(keys, span)
    return quat.rotate(keys.quaternions[span], axis) * (angle + 2 * np.pi * int(keys.turns[span]))


def _turns_to_match(keys: Keys, span: int, world_rotvec: Floats) -> int:
    """Return how many whole turns to add to a span to bring its rotation nearest to `world_rotvec`."""
    axis, angle = routes.shortest_turn(keys, span)
    wanted_angle = float(quat.rotate(keys.quaternions[span], axis) @ world_rotvec)
    return round((wanted_angle - angle) / (2 * np.pi))


def _inherited_handles(key: Keys, old_key: Keys) -> Floats:
    """Return the handles of `old_key`, adapted to the sign and the Euler order of the one key that replaces it.

    The angle handles become automatic if the order changes to any but its reversed equivalent.
    """
    handles = old_key.full_handles
    handles[:, QUATERNION_CHANNELS, :2] *= math.copysign(1, key.quaternions[0] @ old_key.quaternions[0])
    new_order, old_order = key.orders[0], old_key.orders[0]
    if new_order == old_order:
        return handles
    both_have_angles = AS_QUATERNION not in (new_order, old_order)
    if both_have_angles and ORDERS[new_order] == ORDERS[old_order].reversed_equivalent:
        handles[:, ANGLE_CHANNELS] = handles[:, ANGLE_CHANNELS][:, ::-1].copy()
    else:
        handles[:, ANGLE_CHANNELS] = np.nan
    return handles


def _copy_route(old_keys: Keys, new_keys: Keys, span: int) -> None:
    """Give a span of `new_keys`, in place, the route and the linear or held shape of the old span that it starts in.

    Added turns are shared out in proportion to time. Nothing is done if there is no such old span.
    """
    old_span = int(np.searchsorted(old_keys.times, new_keys.times[span], "right")) - 1
    if not 0 <= old_span < len(old_keys) - 1:
        return
    new_keys.follows_angles[span] = old_keys.follows_angles[old_span]
    new_keys.shapes[span] |= old_keys.shapes[old_span] & (LINEAR | HELD)
    if old_keys.turns[old_span]:
        fraction = np.ptp(new_keys.times[span : span + 2]) / np.ptp(old_keys.times[old_span : old_span + 2])
        new_keys.turns[span] = _turns_to_match(new_keys, span, fraction * _route_rotvec(old_keys, old_span))


def with_key_set(keys: Keys, key: Keys) -> Keys:
    """Return the keys with one key inserted or replaced, keeping the routes of the spans on each side of it.

    A span's route is its added whole turns, or that it follows its Euler angles. A key that is replaced passes on its
    tangents, shape and handles.
    """
    old_row = keys.index_at(key.start)
    if old_row is not None:
        old = keys[old_row : old_row + 1]
        key = replace(
            key,
            times=old.times,
            turns=old.turns,
            follows_angles=old.follows_angles,
            tangents=old.tangents,
            shapes=old.shapes,
        )
        key = key.with_handles(_inherited_handles(key, old))
    result, (row,) = with_keys_inserted(keys, key)
    if row > 0:
        _copy_route(keys, result, row - 1)
    _copy_route(keys, result, row)
    return result


def with_rows_shifted(keys: Keys, rows: Ints, seconds: float) -> tuple[Keys, Ints]:
    """Move the keys at `rows` later by `seconds`. Return all the keys, and the moved keys' new rows.

    Raise `InputError` if a moved key would land on a key that stays, which would be lost.
    """
    selected = keys[rows]
    moved = replace(selected, times=np.round(selected.times + seconds, _TIME_DECIMALS))
    result, new_rows = with_keys_inserted(without_rows(keys, rows), moved)
    if len(result) < len(keys):
        raise InputError(
            "key-time-occupied",
            "There is already a key at that time. Delete that key first, or choose another time.",
        )
    return result, new_rows


def with_route(keys: Keys, spans: Ints, turns: int = 0, follows_angles: bool = False) -> Keys:
    """Return the keys with the route of some spans set: whole turns to add, or following the authored angles.

    The defaults give the shortest turn. A span has the index of the key that it starts from.
    """
    limits.TURNS.check(abs(turns))
    new_turns = keys.turns.copy()
    new_turns[spans] = turns
    new_follows = keys.follows_angles.copy()
    new_follows[spans] = follows_angles
    return replace(keys, turns=new_turns, follows_angles=new_follows)


def _span_lengths(keys: Keys, method: Method, order: Order, loop: Loop | None) -> Floats:
    """Return the total angle that the curve turns through in each span."""
    samples = sample_curve(curve_through(keys, method, order, loop))
    travelled = np.append(0, np.cumsum(samples.step_angles))
    return np.diff(travelled[np.searchsorted(samples.times, keys.times)])


def with_even_speed(keys: Keys, method: Method, order: Order, loop: Loop | None = None) -> Keys:
    """Return the keys retimed so that every span has the same mean angular speed.

    The first and last times stay, and a span in which nothing moves keeps its duration.
    """
    passes = _SPLINE_RETIMING_PASSES if method.is_spline else 1
    for _ in range(passes):
        lengths = _span_lengths(keys, method, order, loop)
        is_moving = lengths > _ANGLE_TOLERANCE_RADIANS
        durations = np.diff(keys.times)
        if is_moving.any():
            durations[is_moving] = lengths[is_moving] * durations[is_moving].sum() / lengths[is_moving].sum()
        span_starts = keys.start + np.append(0, np.cumsum(durations[:-1]))
        times: Floats = np.append(span_starts, keys.end)
        if not (np.diff(times) > 0).all():
            break
        keys = replace(keys, times=times)
    return keys


def euler_filtered(keys: Keys, order: Order) -> Keys:
    """Apply the Euler filter: return the same poses as Euler keys, each with the angles nearest to the key before.

    If that changes nothing, the same object is returned.
    """
    if not len(keys):
        return keys
    first_angles = routes.key_angles(keys[:1], order)[0]
    angles = euler.continuous_angles(keys.quaternions, order, first_angles)
    old_angles, is_authored = keys.authored_angles(order)
    if is_authored.all() and np.abs(angles - old_angles).max() < _ANGLE_TOLERANCE_RADIANS:
        return keys
    filtered = replace(Keys.from_angles(keys.times, angles, order), turns=keys.turns, shapes=keys.shapes)
    if not keys.handles.size:
        return filtered

    # Only keys that keep their angles, or add whole turns to them, can keep their handles.
    keeps_branch = np.abs(euler.wrap(angles - old_angles)).max(axis=1) < _ANGLE_TOLERANCE_RADIANS
    keeps_handles = (keys.orders == filtered.orders) & keeps_branch
    handles = np.full_like(keys.handles, np.nan)
    handles[keeps_handles, ANGLE_CHANNELS] = keys.handles[keeps_handles, ANGLE_CHANNELS]
    return filtered.with_handles(handles)


def with_inverse_rotations(keys: Keys) -> Keys:
    """Return the keys with each rotation replaced by its inverse.

    Authored angles are negated, and their order changes from intrinsic to extrinsic or back.
    """
    handle_signs = np.ones((HANDLE_ROW_COUNT, 3))
    handle_signs[ANGLE_CHANNELS, :2] = -1
    handle_signs[QUATERNION_CHANNELS, :2] = quat.conjugate(np.ones(4))[:, None]
    inverse_indices = [ORDERS.index(Order(order.axes, not order.intrinsic)) for order in ORDERS]
    # AS_QUATERNION is −1, so it picks the last entry and stays as it is.
    inverse_orders = np.array([*inverse_indices, AS_QUATERNION], np.int8)
    return replace(
        keys,
        quaternions=quat.conjugate(keys.quaternions),
        degrees=0.0 - keys.degrees,  # Unlike negation, this gives no −0.
        orders=inverse_orders[keys.orders],
        tangents=quat.conjugate(keys.tangents),
        handles=keys.handles * handle_signs[: keys.handles.shape[1]],
    )


def with_shape(keys: Keys, rows: Ints, set_bits: int = 0, clear_bits: int = 0) -> Keys:
    """Return the keys with shape bits, such as `EASE_IN` or `HELD`, cleared and then set on the keys at `rows`."""
    shapes = keys.shapes.copy()
    shapes[rows] = (shapes[rows] & ~clear_bits) | set_bits
    return replace(keys, shapes=shapes)


def with_pre_post_rotation(keys: Keys, left: Floats = quat.IDENTITY, right: Floats = quat.IDENTITY) -> Keys:
    """Return the keys with each pose q replaced by left · q · right, which changes the world frame and the mounting.

    All the keys become quaternion keys, with automatic handles.
    """
    poses = quat.multiply(quat.multiply(left, keys.quaternions), right)
    tangents = quat.multiply(quat.multiply(left, keys.tangents), right)
    return replace(Keys.from_quaternions(keys.times, poses), turns=keys.turns, shapes=keys.shapes, tangents=tangents)
