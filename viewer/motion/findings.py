"""What in a track is likely to surprise whoever interpolates it, and which order suits it best."""

import enum
import math
from dataclasses import dataclass

import numpy as np

from viewer.arrays import Floats, Ints
from viewer.motion.keys import AS_QUATERNION, Keys
from viewer.motion.lock import Approach, closest_in
from viewer.motion.motion import Motion
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, SEQUENCES, Order

_HALF_TURN = np.radians(179.9)
"""Rounding a file to three decimals moves a step by about the rest."""
_LOGGED = 10
"""Fewer keys than this were placed by hand, and have no usual step."""
_LEAST_SPIKE = np.radians(2)
_GAP = 3.5
"""Times the usual wait."""


class Flaw(enum.Enum):
    SIGN_FLIP = ("sign flip", "The quaternion changes sign. A player that does not check goes the long way round.")
    EULER_FLIP = ("Euler flip", "The angles jump to another set for nearly the same pose, so Euler methods spin.")
    HALF_TURN = ("half-turn step", "The keys are 180° apart, so which way it turns is arbitrary. Add a key between.")
    SPIKE = ("spike", "One sample leaps away and comes straight back, which is nearly always a fault of the sensor.")
    JUMP = ("jump", "The pose leaps in one sample and stays there, as when an estimator resets. Trim round it.")
    GAP = ("gap", "Samples are missing before this one, so the motion there is only interpolated.")
    NOT_UNIT = "non-unit key", "The file's value was far from a true rotation, and was normalised."

    def __init__(self, title: str, explanation: str) -> None:
        self.title, self.explanation = title, explanation


def _euler_flips(keys: Keys) -> np.ndarray:
    flips = np.zeros(max(len(keys) - 1, 0), dtype=bool)
    if (keys.orders == keys.orders[:1]).all() and np.abs(np.diff(keys.degrees, axis=0)).max(initial=0) < 45:
        return flips
    for index in np.flatnonzero(np.bincount(keys.orders + 1)[1:]).tolist():
        angles, authored = keys.authored_angles(ORDERS[index])
        step, other = (np.diff(angles, axis=0), euler.wrap(euler.other_branch(angles[1:], ORDERS[index]) - angles[:-1]))
        jumps = (np.abs(step).max(axis=1, initial=0) > np.pi + 1e-9) | (quat.norm(other) < quat.norm(step) / 2)
        flips |= jumps & authored[:-1] & authored[1:] & ~keys.follows[:-1]
    return flips


def _spikes(keys: Keys) -> Ints:
    """Keys that are far from both their neighbours, against the steps round about, while those two are close."""
    if len(keys) < _LOGGED:
        return np.empty(0, dtype=np.intp)
    steps = keys.steps
    leap, around = np.minimum(steps[:-1], steps[1:]), np.pad(steps, 1)
    rows = np.flatnonzero(leap > np.maximum(4 * np.minimum(around[:-3], around[3:]), _LEAST_SPIKE))
    rows = rows[leap[rows] > 4 * np.median(steps)] if len(rows) else rows
    return rows[quat.distance(keys.quaternions[rows], keys.quaternions[rows + 2]) < 0.6 * leap[rows]] + 1


def _jumps(keys: Keys) -> Ints:
    """Steps that are far quicker than both their neighbours, and than nearly all the others."""
    if len(keys) < 5 * _LOGGED or (steps := keys.steps).max() <= 2 * _LEAST_SPIKE:
        return np.empty(0, dtype=np.intp)
    speeds = steps / np.maximum(waits := np.diff(keys.times), np.median(waits[:5000]))
    around, usual = np.pad(speeds, 1), np.quantile(speeds[:: len(speeds) // 5000 + 1], 0.95)
    rows = np.flatnonzero((steps > 2 * _LEAST_SPIKE) & (speeds > 5 * usual))
    return rows[speeds[rows] > 5 * np.maximum(around[rows], around[rows + 2])]


def gaps(keys: Keys) -> Ints:
    """The keys after which samples are missing: only where the keys come at a steady rate, or in steady bursts."""
    if len(keys) < _LOGGED:
        return np.empty(0, dtype=np.intp)
    waits = np.diff(keys.times)
    if waits.max() <= _GAP * waits.min():
        return np.empty(0, dtype=np.intp)
    return np.flatnonzero(waits > _GAP * np.quantile(waits[:: len(waits) // 5000 + 1], 0.85, method="lower"))


def flaws(keys: Keys, non_unit: Floats) -> dict[Flaw, Floats]:
    """The times of each kind of flaw. A flawed step is reported at the key that it arrives at."""
    before, after, arrivals = keys.quaternions[:-1], keys.quaternions[1:], keys.times[1:]
    as_quaternions = np.maximum(keys.orders[:-1], keys.orders[1:]) == AS_QUATERNION
    return {
        Flaw.SIGN_FLIP: arrivals[as_quaternions & (quat.dot(before, after) < -quat.TIE)],
        Flaw.EULER_FLIP: arrivals[_euler_flips(keys)],
        Flaw.HALF_TURN: arrivals[(keys.steps > _HALF_TURN) & ~keys.follows[:-1]],
        Flaw.SPIKE: keys.times[_spikes(keys)],
        Flaw.JUMP: arrivals[_jumps(keys)],
        Flaw.GAP: arrivals[gaps(keys)],
        Flaw.NOT_UNIT: non_unit[np.isin(non_unit, keys.times)] if len(non_unit) else non_unit,
    }


@dataclass(frozen=True)
class Ranked:
    order: Order
    closest: Approach


def ranked_orders(motion: Motion) -> list[Ranked]:
    """The twelve sequences by their margin from lock on this motion, best first. The order in use wins ties."""
    orders = [motion.order if sequence == motion.order.twin else sequence for sequence in SEQUENCES]
    distinct = {order.ring_axes[::2]: order for order in orders}
    by_axles = dict(zip(distinct, closest_in(motion.curve, motion.samples, list(distinct.values())), strict=True))
    ranking = [Ranked(order, by_axles[order.ring_axes[::2]]) for order in orders]
    return sorted(ranking, key=lambda entry: (-round(entry.closest.distance, 7), entry.order != motion.order))


def about_strays(motion: Motion) -> list[str]:
    if not (strays := motion.strays):
        return []
    worst, others = max(strays, key=lambda stray: stray.angle), len(strays) - 1
    start, end = motion.keys.times[worst.key : worst.key + 2].tolist()
    return [
        f"Between the keys at {start:g} s and {end:g} s, {motion.method.name} strays {math.degrees(worst.angle):.1f}° "
        f"outside them"
        + f", and it strays in {others:,} more span{'s' * (others > 1)}" * bool(others)
        + ". Easing those keys mends that, and slerp never strays."
    ]
