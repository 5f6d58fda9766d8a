"""From keys and the name of a method to a curve."""

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.motion import routes
from viewer.motion.curve import Curve
from viewer.motion.keys import Keys
from viewer.motion.knots import Knots
from viewer.motion.methods import Method, Space, method_named
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import DEFAULT_ORDER, Order, order_named

_CLOSED = 1e-6
"""First and last keys within this many radians close a loop; float32 files are this exact."""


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
    and last keys are the same pose, splines are smooth across that seam unless `closed` is False.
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
    return curve_through(keys, method_named(str(method)), order_named(str(order)), closed is not False)


def is_closed(keys: Keys) -> bool:
    return len(keys) > 2 and bool(quat.distance(keys.quaternions[0], keys.quaternions[-1]) < _CLOSED)


def _knots(keys: Keys, method: Method, order: Order) -> Knots:
    match method.space:
        case Space.ROUTE:
            return Knots(*routes.waypoints(keys)[:2])
        case Space.KEYS:
            return Knots(keys.times, quat.align_signs(keys.quaternions))
        case Space.ANGLES:
            return Knots(keys.times, keys.quaternions, routes.key_angles(keys, order), order)
        case Space.TANGENTS:
            if not keys.has_tangents:
                raise InputError(f"The method {method.name} needs a glTF CUBICSPLINE track, which has tangents.")
            return Knots(keys.times, keys.quaternions, tangents=keys.tangents)


def prepared(keys: Keys, method: Method, order: Order, may_close: bool = True) -> tuple[Knots, int]:
    """The knots for two or more keys, and how many at each end are borrowed across the seam of a loop."""
    knots = _knots(keys, method, order)
    # Angles that come home on their other branch cannot be continued into another lap.
    repeats = knots.angles is None or np.abs(euler.wrap(knots.angles[-1] - knots.angles[0])).max() < 1e-4
    extra = method.reach if may_close and repeats and is_closed(keys) else 0
    return (knots.repeated(extra) if extra else knots), extra


def curve_through(keys: Keys, method: Method, order: Order = DEFAULT_ORDER, may_close: bool = True) -> Curve:
    """The curve for checked keys. With one key it stands still there, and with none at the identity."""
    if len(keys) < 2:
        only = keys if len(keys) else Keys.from_quaternions([0.0], quat.IDENTITY)
        rings = routes.key_angles(only, order)
        return Curve(
            only.times,
            lambda i, _: only.quaternions[i],
            (lambda i, _: rings[i]) if method.space is Space.ANGLES else None,
        )

    knots, extra = prepared(keys, method, order, may_close)
    built, times = method.build(knots), knots.times[extra : len(knots.times) - extra]

    def values(i: Ints, s: Floats) -> Floats:
        return built(i + extra, s)

    if method.space is Space.ANGLES:
        return Curve(times, lambda i, s: euler.to_quaternion(values(i, s), order), values)
    return Curve(times, values)
