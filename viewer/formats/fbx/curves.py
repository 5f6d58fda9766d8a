"""Converts an FBX animation curve into a plain cubic Hermite spline, whatever its keys, tangents and extrapolation."""

import math
from typing import Literal, NamedTuple

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.formats.fbx.tree import FbxRecord, damaged_fbx_error
from viewer.notices import Notice

STEP_SECONDS = 1e-4
"""The duration of the steep ramp that stands for a step between two constant values."""
MIN_KEY_GAP_SECONDS = 1e-8

# The bits of a key's flags. The first three give the interpolation of the span that follows the key.
_CONSTANT = 0x2
_LINEAR = 0x4
_CUBIC = 0x8
_CONSTANT_USES_NEXT_VALUE = 0x100
_TCB_TANGENT = 0x200
_USER_TANGENT = 0x400
_CLAMPED_TANGENT = 0x1000
_TIME_INDEPENDENT_TANGENT = 0x2000
_PROGRESSIVE_TANGENT = 0x4000
_WEIGHTED_OUT = 0x1000000
_WEIGHTED_NEXT_IN = 0x2000000

# The types of extrapolation. Any other type holds the last value.
_KEEP_SLOPE = "K"
_REPEAT = "R"
_REPEAT_WITH_OFFSET = "A"
_MIRROR = "M"
_ENDLESS_REPETITIONS = 2**31
_REPETITION_DELAY_SECONDS = STEP_SECONDS / 100
_REPETITION_DELAYS_PER_PERIOD = 1e3
_REPEATED_KEY_COST = 10
"""Each repeated key counts as so many against the limit on keys, because a tiny file can ask for any number."""

_DEFAULT_WEIGHT = 1 / 3
"""With this tangent weight, a Bézier span is a cubic in time."""
_DEFAULT_WEIGHT_TOLERANCE = 1e-3
_MIN_WEIGHT = 1e-4
_STORED_WEIGHT_SCALE = 9999
_PIECES_PER_WEIGHTED_SPAN = 24
"""A span with weighted tangents is not a cubic in time, so it is split into this many pieces that are."""
_MIN_RELATIVE_TIME_SPEED = 1e-3
"""Keeps the slope finite where a weighted span's time almost stops advancing along its Bézier curve."""
_SIDE_NUDGE_SECONDS = 1e-9
_MAX_VALUE = 1e12
_MAX_TICKS = 2.0**63

_KeyRows = Floats
"""(n, 4): the time, value, slope in and slope out of each of n keys."""


class HermiteCurve(NamedTuple):
    """A cubic Hermite spline of one number over time. It is constant before its first key and after its last."""

    times: Floats
    values: Floats
    slopes_in: Floats
    slopes_out: Floats
    """The slopes just before and just after each key, in units a second."""

    @classmethod
    def constant(cls, value: float) -> "HermiteCurve":
        """Make a curve that has no keys and the same value at all times."""
        return cls(np.empty(0), np.array([value]), np.zeros(1), np.zeros(1))

    def evaluate(self, times: Floats, side: Literal["left", "right"] = "right") -> tuple[Floats, Floats]:
        """Return the (values, slopes) at `times`. At a key, `side` chooses the slope before it or the one after it."""
        if len(self.times) < 2:
            return np.full(len(times), self.values[0]), np.zeros(len(times))
        nudge = _SIDE_NUDGE_SECONDS if side == "right" else -_SIDE_NUDGE_SECONDS
        unclipped_span = np.searchsorted(self.times, times + nudge) - 1
        span = np.clip(unclipped_span, 0, len(self.times) - 2)
        duration, rise = np.diff(self.times)[span], np.diff(self.values)[span]
        # m0 and m1 are the slopes at the ends of the span, and s is the fraction of the way through it.
        m0, m1 = self.slopes_out[span], self.slopes_in[span + 1]
        s = np.clip((times - self.times[span]) / duration, 0, 1)
        values = self.values[span] + s * s * (3 - 2 * s) * rise + duration * s * (1 - s) * ((1 - s) * m0 - s * m1)
        slopes = 6 * s * (1 - s) * rise / duration + (1 - s) * (1 - 3 * s) * m0 + s * (3 * s - 2) * m1
        return values, np.where(unclipped_span == span, slopes, 0.0)


class _KeyAttributes(NamedTuple):
    """What an FBX curve stores for each of its n keys besides the time and the value."""

    flags: Ints
    parameters: Floats
    """(n, 4), starting with the slope out and the slope into the next key, or else tension, continuity and bias."""
    weights: Floats
    """(n, 2): the weights of the tangent out of the key and of the tangent into the next key."""


def _tangent_mismatch_error() -> InputError:
    """Make the error for a curve whose lists of key attributes have the wrong lengths."""
    return damaged_fbx_error(Notice("fbx-tangent-mismatch", "an animation curve's tangents do not match its keys."))


def _read_key_attributes(record: FbxRecord, key_count: int) -> _KeyAttributes:
    """Expand a curve's run-length encoded attributes to one row for each key. A curve that has none is linear."""
    flags = record["KeyAttrFlags"].array()
    data = record["KeyAttrDataFloat"].array()
    run_lengths = record["KeyAttrRefCount"].array()
    if not len(flags):
        linear = np.full(key_count, _LINEAR, dtype=np.intp)
        return _KeyAttributes(linear, np.zeros((key_count, 4)), np.full((key_count, 2), _DEFAULT_WEIGHT))
    if len(data) != 4 * len(flags) or len(run_lengths) != len(flags):
        raise _tangent_mismatch_error()
    if not 0 <= run_lengths.min() <= run_lengths.max() <= key_count or run_lengths.sum() != key_count:
        raise _tangent_mismatch_error()
    run_of_key = np.repeat(np.arange(len(flags)), run_lengths.astype(np.intp))[:key_count]
    if len(run_of_key) < key_count:
        raise _tangent_mismatch_error()

    # An ASCII file lists the bits of each 32-bit float as a whole number.
    bits = data.astype("<f4").view("<u4") if data.dtype.kind == "f" else data.astype("<u4")
    bits = bits.reshape(-1, 4)
    parameters = np.nan_to_num(bits.view("<f4").astype(float), posinf=0, neginf=0)
    # The third number is not a float, but two 16-bit weights.
    stored_weights = np.column_stack([bits[:, 2] & 0xFFFF, bits[:, 2] >> 16]) / _STORED_WEIGHT_SCALE
    flags = flags.astype(np.intp)
    is_weighted = flags[:, None] & [_WEIGHTED_OUT, _WEIGHTED_NEXT_IN]
    weights = np.where(is_weighted, np.clip(stored_weights, _MIN_WEIGHT, 1), _DEFAULT_WEIGHT)
    return _KeyAttributes(flags[run_of_key], parameters[run_of_key], weights[run_of_key])


def _automatic_slopes(times: Floats, values: Floats, attributes: _KeyAttributes) -> Floats:
    """Return the slope at each key as FBX's "auto" tangent mode finds it from the neighbouring keys.

    A clamped key is flat beside a level span. A progressive key's slope is limited so that it does not overshoot.
    """
    flags, _, weights = attributes
    durations = np.diff(times)
    chord_slopes = np.diff(values) / durations
    pair_durations = durations[:-1] + durations[1:]
    central_slopes = (values[2:] - values[:-2]) / pair_durations
    share_before = durations[:-1] / pair_durations
    blended_slopes = (central_slopes + (1 - share_before) * chord_slopes[:-1] + share_before * chord_slopes[1:]) / 2
    inner_slopes = np.where(flags[1:-1] & _TIME_INDEPENDENT_TANGENT, central_slopes, blended_slopes)
    slopes = np.concatenate([chord_slopes[:1], inner_slopes, chord_slopes[-1:]])

    sign = np.sign(slopes)
    limit_before = np.append(0, chord_slopes / weights[:-1, 1])
    limit_after = np.append(chord_slopes / weights[:-1, 0], 0)
    limited_slopes = sign * np.clip(np.minimum(sign * limit_before, sign * limit_after), 0, np.abs(slopes))
    slopes = np.where(flags & _PROGRESSIVE_TANGENT, limited_slopes, slopes)

    is_beside_level_span = np.append(False, chord_slopes == 0) | np.append(chord_slopes == 0, False)
    return np.where(is_beside_level_span & (flags & _CLAMPED_TANGENT > 0), 0.0, slopes)


def _tcb_slopes(chord_slopes: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    """Return the Kochanek-Bartels slopes (in, out) at n keys, from the n - 1 slopes of the chords between them."""
    tension, continuity, bias = parameters[:, :3].T
    before, after = np.append(0, chord_slopes), np.append(chord_slopes, 0)
    # An inner key averages two chords, and an end key has only one.
    scale = (1 - tension) * np.pad(np.full(len(chord_slopes) - 1, 0.5), 1, constant_values=1)
    slopes_in = scale * ((1 + bias) * (1 - continuity) * before + (1 - bias) * (1 + continuity) * after)
    slopes_out = scale * ((1 + bias) * (1 + continuity) * before + (1 - bias) * (1 - continuity) * after)
    return slopes_in, slopes_out


def _key_slopes(times: Floats, values: Floats, attributes: _KeyAttributes) -> tuple[Floats, Floats]:
    """Return the slopes (in, out) at each key, according to its type of interpolation and its tangent mode."""
    flags, parameters, _ = attributes
    is_cubic = flags & _CUBIC > 0
    is_tcb = flags & _TCB_TANGENT > 0
    is_user = flags & _USER_TANGENT > 0
    chord_slopes = np.diff(values) / np.diff(times)
    automatic = _automatic_slopes(times, values, attributes)
    tcb_in, tcb_out = _tcb_slopes(chord_slopes, parameters)

    cubic_out = np.where(is_user, parameters[:, 0], np.where(is_tcb, tcb_out, automatic))
    straight_out = np.where(flags & _LINEAR, np.append(chord_slopes, 0), 0.0)
    slopes_out = np.where(is_cubic, cubic_out, straight_out)

    # A user's slope into a key is stored with the key before it.
    slopes_in = np.where(is_tcb, tcb_in, automatic)
    has_user_slope_in = np.where(is_cubic[1:], is_user[1:], is_user[:-1])
    cubic_in = np.where(has_user_slope_in, parameters[:-1, 1], slopes_in[1:])
    slopes_in[1:] = np.where(is_cubic[:-1], cubic_in, slopes_out[:-1])

    slopes_in[0], slopes_out[-1] = slopes_out[0], slopes_in[-1]
    return slopes_in, slopes_out


def _step_keys(curve: HermiteCurve, flags: Ints) -> _KeyRows:
    """Return an extra flat key for each constant span, which makes the span level but for a brief ramp at one end."""
    times, values = curve.times, curve.values
    spans = np.flatnonzero((flags[:-1] & _CONSTANT > 0) & (np.diff(values) != 0))
    steps_at_start = flags[spans] & _CONSTANT_USES_NEXT_VALUE > 0
    ramp_seconds = np.minimum(STEP_SECONDS, np.diff(times)[spans] / 4)
    rows = np.zeros((len(spans), 4))
    rows[:, 0] = np.where(steps_at_start, times[spans] + ramp_seconds, times[spans + 1] - ramp_seconds)
    rows[:, 1] = np.where(steps_at_start, values[spans + 1], values[spans])
    return rows


def _weighted_span_keys(curve: HermiteCurve, attributes: _KeyAttributes) -> _KeyRows:
    """Return extra keys along each span that has weighted tangents, sampled from the span's 2D Bézier curve."""
    flags, _, weights = attributes
    is_weighted = np.abs(weights[:-1] - _DEFAULT_WEIGHT).max(axis=1) > _DEFAULT_WEIGHT_TOLERANCE
    spans = np.flatnonzero((flags[:-1] & _CUBIC > 0) & is_weighted)
    limits.ROWS.check(len(spans) * _PIECES_PER_WEIGHTED_SPAN)
    durations = np.diff(curve.times)[spans]
    out_seconds, in_seconds = weights[spans, 0] * durations, weights[spans, 1] * durations

    # The control points are (time, value) from the start of the span, so p0 is zero. u is the Bézier parameter.
    p1 = np.array([out_seconds, out_seconds * curve.slopes_out[spans]])[:, None]
    p3 = np.array([durations, np.diff(curve.values)[spans]])[:, None]
    p2 = p3 - np.array([in_seconds, in_seconds * curve.slopes_in[spans + 1]])[:, None]
    u = np.linspace(0, 1, _PIECES_PER_WEIGHTED_SPAN + 1)[1:-1, None]
    time_offsets, value_offsets = 3 * u * (1 - u) * ((1 - u) * p1 + u * p2) + u**3 * p3
    time_speeds, value_speeds = (1 - u) ** 2 * p1 + 2 * u * (1 - u) * (p2 - p1) + u**2 * (p3 - p2)
    slopes = value_speeds / np.maximum(time_speeds, _MIN_RELATIVE_TIME_SPEED * durations)
    rows = np.stack([curve.times[spans] + time_offsets, curve.values[spans] + value_offsets, slopes, slopes], axis=-1)
    return rows.reshape(-1, 4)


def _with_extra_keys(curve: HermiteCurve, *extra_keys: _KeyRows) -> HermiteCurve:
    """Return the curve with more keys sorted into it. A key at almost the same time as the one before is dropped."""
    rows = np.vstack([np.column_stack(curve), *extra_keys])
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    return HermiteCurve(*rows[np.append(True, np.diff(rows[:, 0]) > MIN_KEY_GAP_SECONDS)].T)


def _time_reversed(curve: HermiteCurve) -> HermiteCurve:
    """Return the curve mirrored about time zero."""
    return HermiteCurve(-curve.times[::-1], curve.values[::-1], -curve.slopes_out[::-1], -curve.slopes_in[::-1])


def _extrapolated_keys(curve: HermiteCurve, rule: FbxRecord, until: float) -> _KeyRows:
    """Return the keys that continue a curve from its last key to the time `until`, by an FBX extrapolation rule."""
    mode = rule["Type"].value
    # A binary file stores the letter as its character code.
    if isinstance(mode, int):
        mode = chr(mode % 128)
    end = curve.times[-1]
    if until <= end or mode not in (_KEEP_SLOPE, _REPEAT, _REPEAT_WITH_OFFSET, _MIRROR):
        return np.empty((0, 4))
    if mode == _KEEP_SLOPE:
        slope = curve.slopes_out[-1]
        return np.array([[until, curve.values[-1] + slope * (until - end), slope, 0]])

    period = np.ptp(curve.times)
    repetition_count = math.ceil((until - end) / period)
    max_repetitions = rule["Repetition"].value
    if isinstance(max_repetitions, int) and 0 <= max_repetitions < _ENDLESS_REPETITIONS:
        repetition_count = min(repetition_count, max_repetitions)
    limits.ROWS.check(_REPEATED_KEY_COST * repetition_count * len(curve.times))
    repetitions = [np.empty((0, 4))]
    for number in range(1, repetition_count + 1):
        is_reversed = mode == _MIRROR and number % 2 == 1
        rows = np.column_stack(_time_reversed(curve) if is_reversed else curve)
        rows[:, 0] += end + (number - 1) * period - rows[0, 0]
        if mode == _REPEAT_WITH_OFFSET:
            rows[:, 1] += number * (curve.values[-1] - curve.values[0])
        # Each repetition starts slightly late, so that the key before it keeps its own value and slope.
        rows[0, 0] += min(_REPETITION_DELAY_SECONDS, period / _REPETITION_DELAYS_PER_PERIOD)
        rows[0, 2] = 0
        repetitions.append(rows)
    return np.concatenate(repetitions)


def read_curve(record: FbxRecord, ticks_per_second: float, start: float, duration: float) -> HermiteCurve | None:
    """Read an AnimationCurve record, or return None if it has no keys.

    The curve's times are in seconds from the take's `start`, and it is extrapolated to cover the take's `duration`.
    """
    ticks = record["KeyTime"].array()
    values = record["KeyValueFloat"].array().astype(float)
    if len(ticks) != len(values) or not (np.abs(values) < _MAX_VALUE).all() or not (np.abs(ticks) < _MAX_TICKS).all():
        reason = Notice("fbx-bad-curve-values", "an animation curve has missing, extra or invalid values.")
        raise damaged_fbx_error(reason)
    if not len(ticks):
        return None
    times = ticks / ticks_per_second - start
    if len(times) == 1:
        return HermiteCurve(times, values, np.zeros(1), np.zeros(1))
    attributes = _read_key_attributes(record, len(times))
    if not np.diff(times).min() > MIN_KEY_GAP_SECONDS:
        raise damaged_fbx_error(Notice("fbx-unordered-times", "an animation curve's times do not increase."))

    curve = HermiteCurve(times, values, *_key_slopes(times, values, attributes))
    curve = _with_extra_keys(curve, _step_keys(curve, attributes.flags), _weighted_span_keys(curve, attributes))
    # Extrapolating backwards is extrapolating the reversed curve forwards.
    reversed_keys_before = _extrapolated_keys(_time_reversed(curve), record["Pre-Extrapolation"], until=0.0)
    keys_before = np.column_stack(_time_reversed(HermiteCurve(*reversed_keys_before.T)))
    keys_after = _extrapolated_keys(curve, record["Post-Extrapolation"], until=duration)
    return _with_extra_keys(curve, keys_before, keys_after)
