"""The algebra of single quaternions of any length."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.rotation import quaternion as quat

UNITS = np.eye(4)
"""1, i, j and k."""


def length(q: Floats) -> float:
    return math.hypot(*q.tolist())


def inverse(q: Floats) -> Floats:
    """q̄ / |q|²."""
    if not q.any():
        raise InputError("Cannot divide by zero: it has no inverse.")
    square = float(q @ q)
    return quat.conjugate(q) / square if 1e-290 < square < 1e290 else quat.conjugate(q) / length(q) / length(q)


def exp(q: Floats) -> Floats:
    value: Floats = np.exp(q[0]) * quat.from_rotvec(2 * q[1:])
    return value


def log(q: Floats) -> Floats:
    """The principal value. A negative real number has one along every axis, and gets the one along i."""
    if not q.any():
        raise InputError("Zero has no logarithm.")
    axis, angle = quat.to_axis_angle(quat.safe_unit(q), quat.BASIS[0])
    return np.append(math.log(length(q)), axis * angle / 2)


def power(q: Floats, exponent: float) -> Floats:
    """Small whole powers are products, so that they come out exact."""
    if float(exponent).is_integer() and abs(exponent) <= 64:
        result, factor = quat.IDENTITY, inverse(q) if exponent < 0 else q
        for _ in range(abs(int(exponent))):
            result = quat.multiply(result, factor)
        return result
    return exp(exponent * log(q)) if q.any() or exponent < 0 else q


def sandwich(q: Floats, p: Floats) -> Floats:
    """q p q⁻¹."""
    return quat.multiply(quat.multiply(q, p), inverse(q))


def left_matrix(p: Floats) -> Floats:
    """L(p), with L(p) q = p q."""
    return quat.multiply(p, UNITS).T


def right_matrix(q: Floats) -> Floats:
    """R(q), with R(q) p = p q."""
    return quat.multiply(UNITS, q).T


def reflect(normal: Floats, x: Floats) -> Floats:
    """−n x̄ n: the mirror image in the hyperplane across the unit quaternion n."""
    return -quat.multiply(quat.multiply(normal, quat.conjugate(x)), normal)


def stereographic(q: Floats, farthest: float) -> tuple[Floats, Floats]:
    """Unit quaternions projected from −1 into 3-space, and their true distances from the origin.

    Points beyond `farthest` are drawn in to it along their own direction.
    """
    axis, angle = quat.to_axis_angle(q)
    distance = np.tan(np.minimum(angle / 4, np.pi / 2 - 1e-9))
    return axis * np.minimum(distance, farthest)[..., None], distance
