"""Changes to keys. Each returns new keys and leaves the old ones as they were."""

import math
from dataclasses import replace

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.motion import routes
from viewer.motion.interpolation import curve_through
from viewer.motion.keys import ANGLE_CHANNELS, HELD, LINEAR, QUATERNION_CHANNELS, Keys
from viewer.motion.loops import Loop
from viewer.motion.methods import Method
from viewer.motion.sampling import sample
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order

SAME_TIME = 1e-9


def _with_tangents(keys: Keys, like: Keys) -> Keys:
    """Keys that join a glTF cubic track get flat tangents; those that leave one lose theirs."""
    if keys.tangents.shape[1] == like.tangents.shape[1]:
        return keys
    return replace(keys, tangents=np.zeros((len(keys), *like.tangents.shape[1:])))


def merged(keys: Keys, new: Keys) -> tuple[Keys, Ints]:
    """With `new` put in, replacing any keys at the same times; and where the new keys now are."""
    limits.ROWS.check(len(keys) + len(new))
    limits.SECONDS.check(float(np.abs(new.times).max(initial=0)))
    if (np.diff(new.times) <= 0).any():
        raise InputError("That would put two keys at the same time.")
    if keys.handles.size or new.handles.size:
        keys, new = replace(keys, handles=keys.every_handle), replace(new, handles=new.every_handle)
    else:
        keys, new = replace(keys, handles=keys.handles[:, :0]), replace(new, handles=new.handles[:, :0])
    first, stop = np.searchsorted(keys.times, [new.start - 2 * SAME_TIME, new.end + 2 * SAME_TIME])
    among = keys[first:stop]
    earlier = np.searchsorted(new.times, among.times - SAME_TIME)
    kept = among[earlier == np.searchsorted(new.times, among.times + SAME_TIME, "right")]
    places = np.searchsorted(kept.times, new.times)
    columns = zip(kept.columns, _with_tangents(new, keys).columns, strict=True)
    middle = Keys(*(np.insert(old, places, added, axis=0) for old, added in columns))
    return Keys.joined(keys[:first], middle, keys[stop:]), first + places + np.arange(len(new))


def without(keys: Keys, rows: Ints) -> Keys:
    first, stop = (rows.min(), rows.max() + 1) if len(rows) else (0, 0)
    return Keys.joined(keys[:first], keys[np.delete(np.arange(first, stop), rows - first)], keys[stop:])


def _turns_nearest(keys: Keys, i: int, turn: Floats) -> int:
    """The whole turns that bring segment i nearest to a rotation vector in the world's axes."""
    axis, angle = routes.short_turn(keys, i)
    return round((float(quat.rotate(keys.quaternions[i], axis) @ turn) - angle) / (2 * np.pi))


def _handles_for(key: Keys, old: Keys) -> Floats:
    handles = old.every_handle
    handles[:, QUATERNION_CHANNELS, :2] *= math.copysign(1, key.quaternions[0] @ old.quaternions[0])
    if key.orders[0] != old.orders[0]:
        is_twin = min(key.orders[0], old.orders[0]) >= 0 and ORDERS[key.orders[0]] == ORDERS[old.orders[0]].twin
        handles[:, ANGLE_CHANNELS] = handles[:, 2::-1].copy() if is_twin else np.nan
    return handles


def with_pose(keys: Keys, key: Keys) -> Keys:
    """With one key set, and the routes through it kept. A key that it replaces passes on its tangents and shape."""
    if (row := keys.index_at(key.start)) is not None:
        old = keys[row : row + 1]
        key = replace(
            key, times=old.times, turns=old.turns, follows=old.follows, tangents=old.tangents, shapes=old.shapes
        )
        key = key.with_handles(_handles_for(key, old))
    result, (new,) = merged(keys, key)
    for i in (new - 1, new):
        was = int(np.searchsorted(keys.times, result.times[max(i, 0)], "right")) - 1
        if i < 0 or not 0 <= was < len(keys) - 1:
            continue
        result.follows[i] = keys.follows[was]
        result.shapes[i] |= keys.shapes[was] & (LINEAR | HELD)
        if keys.turns[was]:
            axis, angle = routes.short_turn(keys, was)
            share = np.ptp(result.times[i : i + 2]) / np.ptp(keys.times[was : was + 2])
            whole = quat.rotate(keys.quaternions[was], axis) * (angle + 2 * np.pi * int(keys.turns[was]))
            result.turns[i] = _turns_nearest(result, i, share * whole)
    return result


def shifted(keys: Keys, rows: Ints, seconds: float) -> tuple[Keys, Ints]:
    """With some keys moved in time. It refuses to land one on a key that stays, which would be lost."""
    moved = keys[rows]
    result, places = merged(without(keys, rows), replace(moved, times=np.round(moved.times + seconds, 12)))
    if len(result) < len(keys):
        raise InputError("There is a key at that time already. Delete it first, or choose another time.")
    return result, places


def with_route(keys: Keys, segments: Ints, turns: int = 0, follows: bool = False) -> Keys:
    limits.TURNS.check(abs(turns))
    all_turns, all_follows = keys.turns.copy(), keys.follows.copy()
    all_turns[segments], all_follows[segments] = turns, follows
    return replace(keys, turns=all_turns, follows=all_follows)


def evenly_timed(keys: Keys, method: Method, order: Order, loop: Loop | None = None) -> Keys:
    """Retimed within the same span so that every segment has the same mean speed. Holds keep their length."""
    for _ in range(1 if method.continuity < 1 else 6):
        samples = sample(curve_through(keys, method, order, loop))
        travelled = np.append(0, np.cumsum(samples.steps))
        lengths = np.diff(travelled[np.searchsorted(samples.times, keys.times)])
        durations, moving = np.diff(keys.times), lengths > 1e-7
        if moving.any():
            durations[moving] = lengths[moving] * durations[moving].sum() / lengths[moving].sum()
        times: Floats = np.append(keys.start + np.append(0, np.cumsum(durations[:-1])), keys.end)
        if not (np.diff(times) > 0).all():
            break
        keys = replace(keys, times=times)
    return keys


def euler_filtered(keys: Keys, order: Order) -> Keys:
    """The same poses, with each key's angles the nearest to those of the key before."""
    if not len(keys):
        return keys
    angles = euler.along_path(keys.quaternions, order, routes.key_angles(keys[:1], order)[0])
    before, is_authored = keys.authored_angles(order)
    if is_authored.all() and np.abs(angles - before).max() < 1e-7:
        return keys
    filtered = replace(Keys.from_angles(keys.times, angles, order), turns=keys.turns, shapes=keys.shapes)
    if not keys.handles.size:
        return filtered
    # Only keys that keep their angles, or add whole turns to them, can keep their handles.
    is_kept = (keys.orders == filtered.orders) & (np.abs(euler.wrap(angles - before)).max(axis=1) < 1e-7)
    handles = np.full_like(keys.handles, np.nan)
    handles[is_kept, ANGLE_CHANNELS] = keys.handles[is_kept, ANGLE_CHANNELS]
    return filtered.with_handles(handles)


def inverted(keys: Keys) -> Keys:
    """Each rotation undone. Authored angles are negated and taken in the opposite sequence."""
    signs = np.ones((8, 3))
    signs[[0, 1, 2, 4, 5, 6], :2] = -1
    opposite = np.array([*(euler.ORDERS.index(Order(o.axes, not o.intrinsic)) for o in euler.ORDERS), -1], np.int8)
    return replace(
        keys,
        quaternions=quat.conjugate(keys.quaternions),
        degrees=0.0 - keys.degrees,
        orders=opposite[keys.orders],
        tangents=quat.conjugate(keys.tangents),
        handles=keys.handles * signs[: keys.handles.shape[1]],
    )


def with_shape(keys: Keys, rows: Ints, on: int = 0, off: int = 0) -> Keys:
    shapes = keys.shapes.copy()
    shapes[rows] = shapes[rows] & ~off | on
    return replace(keys, shapes=shapes)


def turned(keys: Keys, left: Floats = quat.IDENTITY, right: Floats = quat.IDENTITY) -> Keys:
    """Every pose as left · q · right: in another world frame, and on another mounting. They become quaternions."""
    poses, tangents = (quat.multiply(quat.multiply(left, part), right) for part in (keys.quaternions, keys.tangents))
    return replace(Keys.from_quaternions(keys.times, poses), turns=keys.turns, shapes=keys.shapes, tangents=tangents)
