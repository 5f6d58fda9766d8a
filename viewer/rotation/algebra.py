"""The algebra of single quaternions of any length."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.rotation import quaternion as quat

UNITS = np.eye(4)
"""The quaternions 1, i, j and k."""

_MIN_SAFE_SQUARE = 1e-290
_MAX_SAFE_SQUARE = 1e290
"""Outside these two, a squared length may have underflowed or overflowed."""
_MAX_EXACT_EXPONENT = 64
_POLE_CLEARANCE_RADIANS = 1e-9
"""Keeps the projection of −1 finite."""


def length(q: Floats) -> float:
    """Return |q|, without overflow or underflow."""
    return math.hypot(*q.tolist())


def inverse(q: Floats) -> Floats:
    """Return q⁻¹ = q̄ / |q|². Raise `InputError` for zero."""
    if not q.any():
        raise InputError("inverse-of-zero", "Cannot divide by zero: zero has no inverse.")
    squared_length = float(q @ q)
    if _MIN_SAFE_SQUARE < squared_length < _MAX_SAFE_SQUARE:
        return quat.conjugate(q) / squared_length
    return quat.conjugate(q) / length(q) / length(q)


def exp(q: Floats) -> Floats:
    """Return the exponential of q = [w, v], which is eʷ [cos |v|, sin |v| v/|v|]."""
    value: Floats = np.exp(q[0]) * quat.from_rotvec(2 * q[1:])
    return value


def log(q: Floats) -> Floats:
    """Return the principal logarithm of q = |q| [cos φ, u sin φ], which is [ln |q|, φ u].

    A negative real number has a logarithm along every axis, and gets the one along i. Zero raises `InputError`.
    """
    if not q.any():
        raise InputError("logarithm-of-zero", "Zero has no logarithm.")
    axis, angle = quat.to_axis_angle(quat.safe_unit(q), quat.BASIS[0])
    return np.append(math.log(length(q)), axis * angle / 2)


def power(q: Floats, exponent: float) -> Floats:
    """Return q to a real power t, which is exp(t log q). Small whole powers are multiplied out, to be exact.

    Zero to a negative power raises `InputError`.
    """
    if float(exponent).is_integer() and abs(exponent) <= _MAX_EXACT_EXPONENT:
        factor = inverse(q) if exponent < 0 else q
        result = quat.IDENTITY
        for _ in range(abs(int(exponent))):
            result = quat.multiply(result, factor)
        return result
    if q.any() or exponent < 0:
        return exp(exponent * log(q))
    return q


def sandwich(q: Floats, p: Floats) -> Floats:
    """Return the product q p q⁻¹."""
    return quat.multiply(quat.multiply(q, p), inverse(q))


def left_matrix(p: Floats) -> Floats:
    """Return the 4x4 matrix L(p) that multiplies by p on the left: L(p) q = p q."""
    return quat.multiply(p, UNITS).T


def right_matrix(q: Floats) -> Floats:
    """Return the 4x4 matrix R(q) that multiplies by q on the right: R(q) p = p q."""
    return quat.multiply(UNITS, q).T


def reflect(normal: Floats, x: Floats) -> Floats:
    """Return −n x̄ n, the mirror image of x in the hyperplane whose normal is the unit quaternion n."""
    return -quat.multiply(quat.multiply(normal, quat.conjugate(x)), normal)


def stereographic(q: Floats, max_distance: float) -> tuple[Floats, Floats]:
    """Project unit quaternions stereographically from −1 into 3D space.

    Return the points and their true distances from the origin. A point beyond `max_distance` is pulled in to that
    distance, along its own direction.
    """
    axis, angle = quat.to_axis_angle(q)
    distance = np.tan(np.minimum(angle / 4, np.pi / 2 - _POLE_CLEARANCE_RADIANS))
    return axis * np.minimum(distance, max_distance)[..., None], distance
