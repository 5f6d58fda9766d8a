"""One channel's animation curve, brought to plain cubics in time whatever its keys, tangents and extrapolation."""

import math
from typing import NamedTuple

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.formats.fbx.tree import Record, damaged

_CONSTANT, _LINEAR, _CUBIC = 0x2, 0x4, 0x8
_TAKES_NEXT, _TCB, _USER, _CLAMPED, _TIME_INDEPENDENT, _PROGRESSIVE = 0x100, 0x200, 0x400, 0x1000, 0x2000, 0x4000
_WEIGHTED_OUT, _WEIGHTED_IN = 0x1000000, 0x2000000
JUMP = 1e-4
"""The seconds in which a channel steps."""
_PIECES = 24
"""A span with weighted tangents is no cubic in time, and is cut into so many that are."""


class Curve(NamedTuple):
    times: Floats
    values: Floats
    into: Floats
    out: Floats
    """The slopes on the two sides of each key."""

    @classmethod
    def still(cls, value: float) -> "Curve":
        return cls(np.empty(0), np.array([value]), np.zeros(1), np.zeros(1))

    def at(self, times: Floats, side: str = "right") -> tuple[Floats, Floats]:
        """Values, and slopes on one side."""
        if len(self.times) < 2:
            return np.full(len(times), self.values[0]), np.zeros(len(times))
        span = np.searchsorted(self.times, times + (1e-9 if side == "right" else -1e-9)) - 1
        i = np.clip(span, 0, len(self.times) - 2)
        h, rise, out, into = np.diff(self.times)[i], np.diff(self.values)[i], self.out[i], self.into[i + 1]
        s = np.clip((times - self.times[i]) / h, 0, 1)
        values = self.values[i] + s * s * (3 - 2 * s) * rise + h * s * (1 - s) * ((1 - s) * out - s * into)
        slopes = 6 * s * (1 - s) * rise / h + (1 - s) * (1 - 3 * s) * out + s * (3 * s - 2) * into
        return values, slopes * (span == i)


def _attributes(record: Record, count: int) -> tuple[Ints, Floats, Floats]:
    """For each key: its flags, its four numbers, and the weights of the two tangents that follow it."""
    flags, data, runs = (record[name].array() for name in ("KeyAttrFlags", "KeyAttrDataFloat", "KeyAttrRefCount"))
    if not len(flags):
        return np.full(count, _LINEAR, dtype=np.intp), np.zeros((count, 4)), np.full((count, 2), 1 / 3)
    if (
        len(data) != 4 * len(flags)
        or len(runs) != len(flags)
        or not 0 <= runs.min() <= runs.max() <= count
        or runs.sum() != count
    ):
        raise damaged("a curve's tangents do not match its keys")
    # Text files list the bits of each 32-bit number as a whole number.
    bits = (data.astype("<u4") if data.dtype.kind != "f" else data.astype("<f4").view("<u4")).reshape(-1, 4)
    rows = np.repeat(np.arange(len(flags)), runs.astype(np.intp))[:count]
    weights = np.column_stack([bits[:, 2] & 0xFFFF, bits[:, 2] >> 16]) / 9999
    flags = flags.astype(np.intp)
    weights = np.where(flags[:, None] & [_WEIGHTED_OUT, _WEIGHTED_IN], np.clip(weights, 1e-4, 1), 1 / 3)
    if len(rows) < count:
        raise damaged("a curve's tangents do not match its keys")
    return flags[rows], np.nan_to_num(bits.view("<f4").astype(float), posinf=0, neginf=0)[rows], weights[rows]


def _automatic(times: Floats, values: Floats, flags: Ints, weights: Floats) -> Floats:
    h, chords = np.diff(times), np.diff(values) / np.diff(times)
    across, share = (values[2:] - values[:-2]) / (h[:-1] + h[1:]), h[:-1] / (h[:-1] + h[1:])
    blended = (across + (1 - share) * chords[:-1] + share * chords[1:]) / 2
    slopes = np.concatenate([chords[:1], np.where(flags[1:-1] & _TIME_INDEPENDENT, across, blended), chords[-1:]])
    sign, before, after = (
        np.sign(slopes),
        np.append(0, chords / weights[:-1, 1]),
        np.append(chords / weights[:-1, 0], 0),
    )
    within = sign * np.clip(np.minimum(sign * before, sign * after), 0, np.abs(slopes))
    is_level = np.append(False, chords == 0) | np.append(chords == 0, False)
    return np.where(is_level & (flags & _CLAMPED > 0), 0.0, np.where(flags & _PROGRESSIVE, within, slopes))


def _slopes(times: Floats, values: Floats, flags: Ints, data: Floats, weights: Floats) -> tuple[Floats, Floats]:
    chords, automatic = np.diff(values) / np.diff(times), _automatic(times, values, flags, weights)
    before, after = np.append(0, chords), np.append(chords, 0)
    tension, continuity, bias = data[:, :3].T
    scale = (1 - tension) * np.pad(np.full(len(times) - 2, 0.5), 1, constant_values=1)
    is_cubic, is_tcb, is_given = flags & _CUBIC > 0, flags & _TCB > 0, flags & _USER > 0
    into, out = (
        np.where(is_tcb, scale * ((1 + bias) * (1 + c) * before + (1 - bias) * (1 - c) * after), automatic)
        for c in (-continuity, continuity)
    )
    # A key holds the slope out of itself and the slope into the next.
    out = np.where(is_cubic, np.where(is_given, data[:, 0], out), after * (flags & _LINEAR > 0))
    is_stated = np.where(is_cubic[1:], is_given[1:], is_given[:-1])
    into[1:] = np.where(is_cubic[:-1], np.where(is_stated, data[:-1, 1], into[1:]), out[:-1])
    return into, out


def _weighted(curve: Curve, spans: Ints, weights: Floats) -> Floats:
    """Rows of time, value and two slopes along these spans' Bézier curves."""
    u, h = np.linspace(0, 1, _PIECES + 1)[1:-1, None], np.diff(curve.times)[spans]
    first, second = weights[spans, 0] * h, weights[spans, 1] * h
    a = np.array([first, first * curve.out[spans]])[:, None]
    c = np.array([h, np.diff(curve.values)[spans]])[:, None]
    b = c - np.array([second, second * curve.into[spans + 1]])[:, None]
    points = 3 * u * (1 - u) * ((1 - u) * a + u * b) + u**3 * c
    along, up = (1 - u) ** 2 * a + 2 * u * (1 - u) * (b - a) + u**2 * (c - b)
    slopes = up / np.maximum(along, 1e-3 * h)
    return np.stack([curve.times[spans] + points[0], curve.values[spans] + points[1], slopes, slopes], -1).reshape(
        -1, 4
    )


def _in_order(rows: Floats) -> Curve:
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    return Curve(*rows[np.append(True, np.diff(rows[:, 0]) > 1e-8)].T)


def _backwards(curve: Curve) -> Curve:
    return Curve(-curve.times[::-1], curve.values[::-1], -curve.out[::-1], -curve.into[::-1])


def _beyond(curve: Curve, rule: Record, until: float) -> Floats:
    """The rows that follow its last key."""
    kind, most = rule["Type"].value, rule["Repetition"].value
    kind, end, period = chr(kind % 128) if isinstance(kind, int) else kind, curve.times[-1], np.ptp(curve.times)
    if until <= end or kind not in ("K", "R", "A", "M"):
        return np.empty((0, 4))
    if kind == "K":
        slope = curve.out[-1]
        return np.array([[until, curve.values[-1] + slope * (until - end), slope, 0]])
    laps = math.ceil((until - end) / period)
    laps = min(laps, most) if isinstance(most, int) and 0 <= most < 2**31 else laps
    limits.ROWS.check(10 * laps * len(curve.times))
    found, rise = [np.empty((0, 4))], curve.values[-1] - curve.values[0]
    for lap in range(1, laps + 1):
        rows = np.column_stack(_backwards(curve) if kind == "M" and lap % 2 else curve)
        rows[:, 0] += end + (lap - 1) * period - rows[0, 0]
        rows[:, 1] += lap * rise * (kind == "A")
        # The lap starts a hair late, so that the key before it keeps its own value and slope.
        rows[0, 0], rows[0, 2] = rows[0, 0] + min(JUMP / 100, period / 1e3), 0
        found.append(rows)
    return np.concatenate(found)


def read(record: Record, second: float, start: float, length: float) -> Curve | None:
    """In seconds from `start`, carried on as far as the take's `length` needs. `second` is in the file's ticks."""
    ticks, values = record["KeyTime"].array(), record["KeyValueFloat"].array().astype(float)
    if len(ticks) != len(values) or not (np.abs(values) < 1e12).all() or not (np.abs(ticks) < 2.0**63).all():
        raise damaged("a curve's values do not match its times, or are NaN")
    if len(ticks) < 2:
        return Curve(ticks / second - start, values, np.zeros(1), np.zeros(1)) if len(ticks) else None
    times, (flags, data, weights) = ticks / second - start, _attributes(record, len(ticks))
    if not (h := np.diff(times)).min() > 1e-8:
        raise damaged("a curve's times do not increase")
    curve = Curve(times, values, *_slopes(times, values, flags, data, weights))
    curve.into[0], curve.out[-1] = curve.out[0], curve.into[-1]
    steps = np.flatnonzero((flags[:-1] & _CONSTANT > 0) & (np.diff(values) != 0))
    is_early, brief = flags[steps] & _TAKES_NEXT > 0, np.minimum(JUMP, h[steps] / 4)
    brinks = np.zeros((len(steps), 4))
    brinks[:, 0], brinks[:, 1] = (
        np.where(is_early, times[steps] + brief, times[steps + 1] - brief),
        values[steps + is_early],
    )
    bent = np.flatnonzero((flags[:-1] & _CUBIC > 0) & (np.abs(weights[:-1] - 1 / 3).max(axis=1) > 1e-3))
    limits.ROWS.check(len(bent) * _PIECES)
    curve = _in_order(np.vstack([np.column_stack(curve), brinks, _weighted(curve, bent, weights)]))
    earlier = _backwards(Curve(*_beyond(_backwards(curve), record["Pre-Extrapolation"], 0.0).T))
    return _in_order(
        np.vstack(
            [np.column_stack(curve), np.column_stack(earlier), _beyond(curve, record["Post-Extrapolation"], length)]
        )
    )
