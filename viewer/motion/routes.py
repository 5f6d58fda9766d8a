"""The way that each segment takes: the short way, with added turns, or along the typed angles."""

import math
from itertools import pairwise

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.motion.keys import AS_QUATERNION, HELD, Keys
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order

_LONGEST_STEP = 2 * math.pi / 3
_SURELY_TYPED, _SURELY_LOGGED = 20, 200
"""Numbers of keys. In a log, an angle that jumps by nearly a turn is only wrapping at ±180°."""


def _typed_path(keys: Keys, i: int) -> tuple[Floats, Floats, Order] | None:
    """The angles at both ends of segment i, if either end has authored ones."""
    index = int(keys.orders[i] if keys.orders[i + 1] == AS_QUATERNION else keys.orders[i + 1])
    if index == AS_QUATERNION:
        return None
    first, last = key_angles(keys[i : i + 2], ORDERS[index], routed=False)
    return first, last, ORDERS[index]


def _fractions(total_angle: float) -> Floats:
    limits.TURNS.check(total_angle / (2 * math.pi) - 1)
    return np.linspace(0, 1, max(math.ceil(total_angle / _LONGEST_STEP), 1) + 1)[1:-1]


def short_turn(keys: Keys, i: int) -> tuple[Floats, float]:
    """The axis, in the body's own axes, and the angle of segment i's short way."""
    axis, angle = quat.to_axis_angle(quat.facing(quat.relative(keys.quaternions[i], keys.quaternions[i + 1])))
    return axis, float(angle)


def _detour(keys: Keys, i: int) -> tuple[Floats, Floats]:
    """Fractions of segment i, and poses at them, that lead any method along the segment's route."""
    if keys.follows[i] and (typed := _typed_path(keys, i)):
        first, last, order = typed
        s = _fractions(float(np.abs(last - first).sum()))
        return s, euler.to_quaternion(first + s[:, None] * (last - first), order)
    start, (axis, angle) = keys.quaternions[i], short_turn(keys, i)
    total = angle + 2 * math.pi * int(keys.turns[i])
    s = _fractions(abs(total))
    return s, quat.multiply(start, quat.from_axis_angle(axis, s * total))


def waypoints(keys: Keys) -> tuple[Floats, Floats, Ints]:
    """Times and aligned poses for the keys and their detours, and where the keys are among them."""
    times, poses, places = keys.times, keys.quaternions, np.arange(len(keys))
    routed = np.flatnonzero(((keys.turns[:-1] != 0) | keys.follows[:-1]) & (keys.shapes[:-1] & HELD == 0))
    if len(routed):
        limits.ROWS.check(3 * np.abs(keys.turns.astype(float)).sum())
        fractions, detours = zip(*(_detour(keys, i) for i in routed.tolist()), strict=True)
        after = np.repeat(routed, [len(s) for s in fractions])
        extra = times[after] + np.concatenate(fractions) * (times[after + 1] - times[after])
        times = np.insert(times, after + 1, extra)
        poses = np.insert(poses, after + 1, np.concatenate(detours), axis=0)
        places = places + np.searchsorted(after, places)
        if not (np.diff(times) > 0).all():
            raise InputError("Those keys are too close in time for that many turns. Move them apart.")
    return times, quat.align_signs(poses), places


def key_angles(keys: Keys, order: Order, routed: bool = True) -> Floats:
    """Each key's angles in `order`: as authored where they were, otherwise nearest to the key before."""
    angles, authored = keys.authored_angles(order)
    if authored.all():
        return angles
    _, poses, places = waypoints(keys) if routed else (None, keys.quaternions, np.arange(len(keys)))
    edges = [0, *(np.flatnonzero(np.diff(authored)) + 1), len(keys)]
    for first, stop in pairwise(edges):
        if not authored[first]:
            begin = places[first - 1] + 1 if first else 0
            path = euler.along_path(poses[begin : places[stop - 1] + 1], order, angles[first - 1] if first else None)
            angles[first:stop] = path[places[first:stop] - begin]
    return angles


def dropped_turns(keys: Keys) -> Ints:
    """The segments whose typed angles turn by more than 180°, which quaternion methods would cut short."""
    if len(keys) > _SURELY_LOGGED:
        return np.empty(0, dtype=np.intp)
    plain = (keys.turns[:-1] == 0) & ~keys.follows[:-1] & (keys.shapes[:-1] & HELD == 0)
    found = []
    for i in np.flatnonzero(plain & (np.maximum(keys.orders[:-1], keys.orders[1:]) != AS_QUATERNION)).tolist():
        typed = _typed_path(keys, i)
        if typed and (step := np.abs(typed[1] - typed[0]).max()) > math.pi + 1e-9:
            wraps = len(keys) > _SURELY_TYPED and 1.5 * math.pi < step < 2 * math.pi - 1e-9
            found += [] if wraps else [i]
    return np.array(found, dtype=np.intp)
