"""The functions that a calculator expression can call. Each takes and returns quaternions (w, x, y, z)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.rotation import algebra
from viewer.rotation import quaternion as quat

_SCALAR_PART_TOLERANCE = 1e-12
"""A scalar part below this fraction of the quaternion's length is only rounding."""


def from_real(value: float) -> Floats:
    """Return a real number as a quaternion with a zero vector part."""
    return np.array([value, 0.0, 0.0, 0.0])


def is_real(q: Floats) -> bool:
    """Return whether the vector part of q is exactly zero."""
    return not q[1:].any()


def _has_scalar_part(q: Floats) -> bool:
    """Return whether the scalar part of q is more than rounding, so that q is not a vector."""
    return bool(abs(q[0]) > _SCALAR_PART_TOLERANCE * algebra.length(q))


def power(base: Floats, exponent: Floats) -> Floats:
    """Raise `base` to `exponent`. The exponent must be real, unless the base is a positive real number."""
    if is_real(exponent):
        return algebra.power(base, float(exponent[0]))
    if is_real(base) and base[0] > 0:
        return algebra.exp(math.log(base[0]) * exponent)
    raise InputError("exponent-not-real", "The exponent of a quaternion must be a real number.")


def _square_root(q: Floats) -> Floats:
    """Return the principal square root of a quaternion. That of a negative real number lies along i."""
    if is_real(q) and q[0] >= 0:
        return from_real(math.sqrt(q[0]))
    return algebra.power(q, 0.5)


def _normalise(q: Floats) -> Floats:
    """Scale q to length 1. Zero is an error."""
    if not q.any():
        raise InputError("unit-of-zero", "Zero has no direction, so it cannot be scaled to length 1.")
    return quat.safe_unit(q)


def _cross_product(u: Floats, v: Floats) -> Floats:
    """Return the cross product of two vectors, which are given and returned as pure quaternions."""
    if _has_scalar_part(u) or _has_scalar_part(v):
        raise InputError(
            "cross-of-non-vector", "Each argument of cross() must be a vector such as 2i+k, with no scalar part."
        )
    return quat.pure(quat.cross(u[1:], v[1:]))


def _slerp(p: Floats, q: Floats, t: Floats) -> Floats:
    """Interpolate the short way from p to q, by the real fraction t."""
    step = quat.same_hemisphere(quat.multiply(algebra.inverse(p), q))
    if not is_real(t):
        raise InputError("fraction-not-real", "The fraction t of slerp(p, q, t) must be a real number.")
    return quat.multiply(p, algebra.power(step, float(t[0])))


def _rotation_about(axis: Floats, degrees: Floats) -> Floats:
    """Return the unit quaternion that turns by a real angle in degrees about a vector of any non-zero length."""
    if _has_scalar_part(axis):
        raise InputError("axis-not-vector", "The axis must be a vector such as 2i+k, with no scalar part.")
    if not axis[1:].any():
        raise InputError("rot-about-zero-axis", "A zero axis has no direction. Give a vector such as 2i+k.")
    if not is_real(degrees):
        raise InputError("angle-not-real", "The angle must be a real number.")
    return quat.from_axis_angle(quat.safe_unit(axis[1:]), math.radians(degrees[0]))


class Function(NamedTuple):
    """A function of the calculator."""

    parameters: str
    """The parameters' names as the user is shown them, with commas between."""
    compute: Callable[..., Floats]

    @property
    def argument_count(self) -> int:
        """The number of arguments that the function takes."""
        return len(self.parameters.split(","))


FUNCTIONS = {
    "conj": Function("q", quat.conjugate),
    "norm": Function("q", lambda q: from_real(algebra.length(q))),
    "inv": Function("q", algebra.inverse),
    "unit": Function("q", _normalise),
    "exp": Function("q", algebra.exp),
    "log": Function("q", algebra.log),
    "sqrt": Function("q", _square_root),
    "dot": Function("p, q", lambda p, q: from_real(p @ q)),
    "cross": Function("u, v", _cross_product),
    "slerp": Function("p, q, t", _slerp),
    "rot": Function("axis, degrees", _rotation_about),
    "rotate": Function("q, p", algebra.sandwich),
}
