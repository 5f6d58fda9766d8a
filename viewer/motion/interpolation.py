"""From keys and the name of a method to a curve."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Bools, Ints
from viewer.errors import InputError
from viewer.motion import routes, shaping
from viewer.motion.curve import Curve
from viewer.motion.keys import EASE_IN, EASE_OUT, HELD, LENGTH, LINEAR, QUATERNION_CHANNELS, Keys
from viewer.motion.knots import Knots, Segments
from viewer.motion.loops import Loop, found, is_closed
from viewer.motion.methods import Method, Space, angles, linear, method_named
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
    """The curve through n keys: increasing `times` in seconds, and quaternions of shape (n, 4).

    The quaternions are normalised. `order` names the angles that the Euler methods move. When the first
    and last keys are the same pose, splines are smooth across that seam unless `closed` is False;
    F-curves only if it is True.
    Bad input raises ValueError.
    """
    try:
        if np.asarray(times).dtype.kind in "mM":
            raise TypeError
        stamps, poses = np.array(times, dtype=float), np.array(quaternions_wxyz, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError("Times and quaternions must be arrays of numbers, the times in seconds.") from error
    if stamps.ndim != 1 or not len(stamps) or poses.shape != (len(stamps), 4):
        raise InputError(
            f"Give one or more times and a quaternion for each, of shapes (n,) and (n, 4), "
            f"not {stamps.shape} and {poses.shape}."
        )
    for faulty, fault in (
        (~np.isfinite(stamps) | ~np.isfinite(poses).all(axis=1), "holds NaN or infinity"),
        (~poses.any(axis=1), "is a zero quaternion, which is no rotation"),
        (np.append(False, stamps[1:] <= stamps[:-1]), "is not later than the one before: times must increase"),
    ):
        if faulty.any():
            raise InputError(f"Key {faulty.argmax()} {fault}.")
    keys = Keys.from_quaternions(stamps, quat.safe_unit(poses))
    if closed and not is_closed(keys):
        raise InputError("A closed loop needs three or more keys, the last with the same pose as the first.")
    return curve_through(
        keys,
        method_named(str(method)),
        order_named(str(order)),
        {None: None, True: Loop.ON, False: Loop.OFF}[closed if closed is None else bool(closed)],
    )


def _knots(keys: Keys, method: Method, order: Order) -> tuple[Knots, Ints]:
    """And where the keys are among them."""
    places = np.arange(len(keys))
    match method.space:
        case Space.ROUTE:
            times, poses, places = routes.waypoints(keys)
            knots = Knots(times, poses)
            if method.has_handles and keys.handles.size:
                slopes, lengths = np.full((len(times), 4, 2), np.nan), np.ones(len(times))
                signs = np.sign(quat.dot(poses[places], keys.quaternions))[:, None, None]
                slopes[places] = signs * keys.handles[:, QUATERNION_CHANNELS, :2]
                lengths[places] = np.nan_to_num(keys.handles[:, LENGTH, 0], nan=1.0)
                knots = replace(knots, slopes=slopes, lengths=lengths)
        case Space.KEYS:
            knots = Knots(keys.times, quat.align_signs(keys.quaternions))
        case Space.ANGLES:
            given = keys.angle_slopes(order) if method.has_handles and keys.handles.size else None
            knots = Knots(keys.times, keys.quaternions, routes.key_angles(keys, order), order, slopes=given)
        case Space.TANGENTS:
            if not keys.has_tangents:
                raise InputError(f"The method {method.name} needs a glTF CUBICSPLINE track, which has tangents.")
            knots = Knots(keys.times, keys.quaternions, tangents=keys.tangents)
    return knots, places


def _eased_in_time(keys: Keys, method: Method, places: Ints) -> Bools:
    """The spans whose easing is a warp of time. A spline eases a plain span by its own tangents."""
    has_tangents = method.continuity > 0 or method.space is Space.TANGENTS
    in_time: Bools = (np.diff(places) > 1) | (keys.shapes[:-1] & LINEAR > 0) | (not has_tangents)
    return in_time


def loops(keys: Keys, method: Method, order: Order, loop: Loop | None) -> bool:
    """Whether this method carries on across the seam."""
    loop = found(keys) if loop is None else loop
    if loop is Loop.FOUND and method.is_euler and not method.has_handles and len(keys) > 2:
        # Angles that come home on their other branch do not carry on into another lap.
        ends = routes.key_angles(keys, order)[[0, -1]]
        return bool(np.abs(euler.wrap(ends[1] - ends[0])).max() < np.pi / 2)
    return loop is Loop.ON or (loop is Loop.FOUND and not method.has_handles)


def prepared(keys: Keys, method: Method, order: Order, loop: Loop | None) -> tuple[Knots, int, Ints]:
    """The knots for two or more keys, how many at each end are borrowed across a loop's seam, and the keys' places."""
    knots, places = _knots(keys, method, order)
    if keys.shapes.any():
        shapes, own = np.zeros(len(knots.times), dtype=np.int8), ~_eased_in_time(keys, method, places)
        shapes[places[:-1][own]] |= keys.shapes[:-1][own] & EASE_OUT
        shapes[places[1:][own]] |= keys.shapes[1:][own] & EASE_IN
        knots = replace(knots, shapes=shapes)
    extra = method.reach if method.reach and loops(keys, method, order, loop) else 0
    return (knots.repeated(extra) if extra else knots), extra, places


def curve_through(keys: Keys, method: Method, order: Order = DEFAULT_ORDER, loop: Loop | None = None) -> Curve:
    """The curve for checked keys. With one key it stands still there, and with none at the identity.

    Unless `loop` is given, it is found from the keys.
    """
    if len(keys) < 2:
        only = keys if len(keys) else Keys.from_quaternions([0.0], quat.IDENTITY)
        rings = routes.key_angles(only, order)
        return Curve(
            only.times,
            lambda i, _: only.quaternions[i],
            (lambda i, _: rings[i]) if method.space is Space.ANGLES else None,
        )

    knots, extra, places = prepared(keys, method, order, loop)
    built, times = method.build(knots), knots.times[extra : len(knots.times) - extra]
    spans = np.repeat(keys.shapes[:-1], np.diff(places))
    if (spans & LINEAR).any():
        straight = angles.linear if method.is_euler else linear.nlerp if method.has_handles else linear.slerp
        built = shaping.with_linear_spans(built, straight(knots), np.pad(spans & LINEAR > 0, extra))

    values: Segments = (lambda i, s: built(i + extra, s)) if extra else built
    kinds = ((keys.shapes[:-1] & EASE_OUT) | (keys.shapes[1:] & EASE_IN)) * _eased_in_time(keys, method, places)
    if kinds.any():
        values, times = shaping.with_eased_spans(values, times, keys.times, kinds.astype(np.intp))
    held = (spans & HELD > 0) | (method.continuity < 0)
    if held.any():
        values = shaping.with_held_spans(values, times, held)
    if method.is_euler:
        return Curve(times, lambda i, s: euler.to_quaternion(values(i, s), order), values, held)
    return Curve(times, values, None, held)
