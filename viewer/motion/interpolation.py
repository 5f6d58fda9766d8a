"""Building the curve through some keys, by any method."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Bools, Floats, Ints
from viewer.errors import InputError
from viewer.motion.curve import Curve
from viewer.motion.keys import routes
from viewer.motion.keys.keyframes import EASE_IN, EASE_OUT, HELD, LENGTH_ROW, LINEAR, QUATERNION_CHANNELS, Keys
from viewer.motion.keys.loops import Loop, detect_loop, is_closed
from viewer.motion.methods import KnotSource, Method, angles, linear, method_named, span_shapes
from viewer.motion.methods.knots import Knots, Segments
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER, Order, order_named


def interpolate(
    times: ArrayLike,
    quaternions_wxyz: ArrayLike,
    method: str = "slerp",
    *,
    order: str = DEFAULT_ORDER.name,
    closed: bool | None = None,
) -> Curve:
    """Return the curve through n keys: increasing `times` in seconds, and quaternions of shape (n, 4).

    The quaternions are normalised. `order` names the angles that the Euler methods move. When the first
    and last keys are the same pose, splines are smooth across that seam unless `closed` is False;
    F-curves only if it is True.
    Bad input raises ValueError.
    """
    keys = _checked_keys(times, quaternions_wxyz)
    if closed and not is_closed(keys):
        raise InputError(
            "loop-not-closed",
            "A closed loop needs three or more keys, and the last key must have the same pose as the first.",
        )
    loop = None
    if closed is not None:
        loop = Loop.ON if closed else Loop.OFF
    return curve_through(keys, method_named(str(method)), order_named(str(order)), loop)


def _as_floats(times: ArrayLike, quaternions_wxyz: ArrayLike) -> tuple[Floats, Floats]:
    """Return copies of both arguments as arrays of floats. Raise `InputError` if they are not plain numbers."""
    try:
        # numpy would convert dates and durations to counts of their own unit, which need not be seconds.
        if np.asarray(times).dtype.kind in "mM":
            raise TypeError
        return np.array(times, dtype=float), np.array(quaternions_wxyz, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(
            "interpolate-not-numbers", "Times and quaternions must be arrays of numbers, with the times in seconds."
        ) from error


def _checked_keys(times: ArrayLike, quaternions_wxyz: ArrayLike) -> Keys:
    """Validate the arrays given to `interpolate`, and return them as keys with unit quaternions."""
    key_times, poses = _as_floats(times, quaternions_wxyz)
    if key_times.ndim != 1 or not len(key_times) or poses.shape != (len(key_times), 4):
        raise InputError(
            "interpolate-wrong-shapes",
            "Give one or more times and a quaternion for each, of shapes (n,) and (n, 4), "
            "not {times_shape} and {quaternions_shape}.",
            times_shape=key_times.shape,
            quaternions_shape=poses.shape,
        )
    is_not_finite = ~np.isfinite(key_times) | ~np.isfinite(poses).all(axis=1)
    if is_not_finite.any():
        raise InputError(
            "interpolate-key-not-finite", "Key {index} contains NaN or infinity.", index=int(is_not_finite.argmax())
        )
    is_zero = ~poses.any(axis=1)
    if is_zero.any():
        raise InputError(
            "interpolate-zero-quaternion",
            "Key {index} is a zero quaternion, which is not a rotation.",
            index=int(is_zero.argmax()),
        )
    is_out_of_order = np.append(False, key_times[1:] <= key_times[:-1])
    if is_out_of_order.any():
        raise InputError(
            "interpolate-times-not-increasing",
            "Key {index} is not later than the key before it. Times must increase.",
            index=int(is_out_of_order.argmax()),
        )
    return Keys.from_quaternions(key_times, quat.safe_unit(poses))


def _with_quaternion_handles(knots: Knots, keys: Keys, key_indices: Ints) -> Knots:
    """Return the knots with the slopes and lengths of the keys' quaternion handles. Waypoints stay automatic.

    `key_indices` is the index of each key among the knots. The other knots are the waypoints.
    """
    signs = np.sign(quat.dot(knots.quaternions[key_indices], keys.quaternions))[:, None, None]
    slopes = np.full((len(knots.times), 4, 2), np.nan)
    slopes[key_indices] = signs * keys.handles[:, QUATERNION_CHANNELS, :2]
    lengths = np.ones(len(knots.times))
    lengths[key_indices] = np.nan_to_num(keys.handles[:, LENGTH_ROW, 0], nan=1.0)
    return replace(knots, slopes=slopes, lengths=lengths)


def _knots_from_keys(keys: Keys, method: Method, order: Order) -> tuple[Knots, Ints]:
    """Return the knots that the method interpolates, before easing and looping, and each key's index among them."""
    key_indices = np.arange(len(keys))
    uses_handles = method.has_handles and keys.handles.size > 0
    match method.knot_source:
        case KnotSource.ROUTE:
            times, poses, key_indices = routes.keys_with_waypoints(keys)
            knots = Knots(times, poses)
            if uses_handles:
                knots = _with_quaternion_handles(knots, keys, key_indices)
        case KnotSource.KEYS:
            knots = Knots(keys.times, quat.align_signs(keys.quaternions))
        case KnotSource.ANGLES:
            slopes = keys.angle_slopes(order) if uses_handles else None
            knots = Knots(keys.times, keys.quaternions, routes.key_angles(keys, order), order, slopes=slopes)
        case KnotSource.TANGENTS:
            if not keys.has_tangents:
                raise InputError(
                    "method-needs-tangents",
                    "The method {method} can only play a glTF CUBICSPLINE track, because it needs stored tangents.",
                    method=method.name,
                )
            knots = Knots(keys.times, keys.quaternions, tangents=keys.tangents)
    return knots, key_indices


def _eases_by_time_warp(keys: Keys, method: Method, key_indices: Ints) -> Bools:
    """Return a mask of the spans in which any easing is done by warping time, and not by flattening tangents.

    Tangents can ease a span only if the method has them, and the span is one segment that is not linear.
    `key_indices` is the index of each key among the knots.
    """
    if not method.is_spline and method.knot_source is not KnotSource.TANGENTS:
        return np.ones(len(keys) - 1, dtype=bool)
    has_waypoints = np.diff(key_indices) > 1
    is_linear: Bools = keys.shapes[:-1] & LINEAR > 0
    return has_waypoints | is_linear


def is_looping(keys: Keys, method: Method, order: Order, loop: Loop | None) -> bool:
    """Return whether the method's curve continues smoothly from the last key into the first.

    If `loop` is None, it is detected from the keys.
    """
    if loop is None:
        loop = detect_loop(keys)
    if loop is not Loop.FOUND:
        return loop is Loop.ON
    if method.has_handles:
        return False
    if method.is_euler and len(keys) > 2:
        # Angles that end on their other branch cannot continue into another lap.
        euler_angles = routes.key_angles(keys, order)
        return bool(np.abs(euler.wrap(euler_angles[-1] - euler_angles[0])).max() < np.pi / 2)
    return True


class PreparedKnots(NamedTuple):
    """The knots to give to a method, and how they relate to the keys."""

    knots: Knots
    padding: int
    """How many knots at each end are copies from across a loop's seam."""
    key_indices: Ints
    """The index of each key among the knots, not counting the padding."""


def prepare_knots(keys: Keys, method: Method, order: Order, loop: Loop | None) -> PreparedKnots:
    """Return the knots that the method interpolates for two or more keys, with their easing and any loop padding."""
    knots, key_indices = _knots_from_keys(keys, method, order)
    if keys.shapes.any():
        by_tangents = ~_eases_by_time_warp(keys, method, key_indices)
        shapes = np.zeros(len(knots.times), dtype=np.int8)
        shapes[key_indices[:-1][by_tangents]] |= keys.shapes[:-1][by_tangents] & EASE_OUT
        shapes[key_indices[1:][by_tangents]] |= keys.shapes[1:][by_tangents] & EASE_IN
        knots = replace(knots, shapes=shapes)
    if method.reach and is_looping(keys, method, order, loop):
        return PreparedKnots(knots.with_loop_padding(method.reach), method.reach, key_indices)
    return PreparedKnots(knots, 0, key_indices)


def _constant_curve(keys: Keys, method: Method, order: Order) -> Curve:
    """Return a curve that stays at the only key, or at the identity if there are no keys."""
    key = keys if len(keys) else Keys.from_quaternions([0.0], quat.IDENTITY)
    euler_angles = routes.key_angles(key, order)
    angle_segments: Segments | None = (lambda i, _: euler_angles[i]) if method.is_euler else None
    return Curve(key.times, lambda i, _: key.quaternions[i], angle_segments)


def _linear_segments(knots: Knots, method: Method) -> Segments:
    """Return the linear interpolation that stands in for the method in spans that are marked linear."""
    if method.is_euler:
        return angles.linear(knots)
    if method.has_handles:
        return linear.nlerp(knots)
    return linear.slerp(knots)


def _without_padding(segments: Segments, padding: int) -> Segments:
    """Return the same segments, numbered from the first one after the loop padding."""
    return lambda i, s: segments(i + padding, s)


def curve_through(keys: Keys, method: Method, order: Order = DEFAULT_ORDER, loop: Loop | None = None) -> Curve:
    """Return the method's curve through valid keys, with their linear, eased and held spans applied.

    With one key the curve stays at that key, and with none at the identity. If `loop` is None, it is detected from
    the keys.
    """
    if len(keys) < 2:
        return _constant_curve(keys, method, order)

    knots, padding, key_indices = prepare_knots(keys, method, order, loop)
    segments = method.build(knots)
    times = knots.times[padding : len(knots.times) - padding]
    segment_shapes = np.repeat(keys.shapes[:-1], np.diff(key_indices))

    is_linear = segment_shapes & LINEAR > 0
    if is_linear.any():
        segments = span_shapes.with_linear_spans(segments, _linear_segments(knots, method), np.pad(is_linear, padding))
    if padding:
        segments = _without_padding(segments, padding)

    easings = (keys.shapes[:-1] & EASE_OUT) | (keys.shapes[1:] & EASE_IN)
    easings[~_eases_by_time_warp(keys, method, key_indices)] = 0
    if easings.any():
        segments, times = span_shapes.with_eased_spans(segments, times, keys.times, easings.astype(np.intp))

    is_held = (segment_shapes & HELD > 0) | method.is_stepped
    if is_held.any():
        segments = span_shapes.with_held_spans(segments, times, is_held)

    if method.is_euler:
        return Curve(times, lambda i, s: euler.to_quaternion(segments(i, s), order), angles=segments, held=is_held)
    return Curve(times, segments, held=is_held)
