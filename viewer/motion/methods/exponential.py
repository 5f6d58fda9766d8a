"""Derivatives of the rotation exp r, for a rotation vector r that changes with time.

With θ = |r|, the angular velocity in the body frame is J ṙ, where J v = v − a r×v + b r×(r×v), a = (1 − cos θ)/θ² and
b = (θ − sin θ)/θ³. The angular acceleration is J r̈ + J̇ ṙ. The second term, which is quadratic in ṙ, is called the
drift. In the code, ṙ and r̈ are `r_dot` and `r_ddot`.
"""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.rotation.matrix import cross_product_matrix
from viewer.rotation.quaternion import cross, dot

_SERIES_TERMS = 8
_MAX_SERIES_THETA_SQUARED = 1
"""Below this, the closed forms lose digits to cancellation, so their power series are used."""


def _power_series(offset: int, derivative: int) -> list[float]:
    """Return the coefficients of θ⁰, θ², ... in Σ (−θ²)ᵏ / (2k + offset)!, with (1/θ) d/dθ applied `derivative` times.

    An offset of 2 gives a, and an offset of 3 gives b.
    """
    return [
        (-1) ** k * 2**derivative * math.perm(k, derivative) / math.factorial(2 * k + offset)
        for k in range(derivative, derivative + _SERIES_TERMS)
    ]


_SERIES = np.array([_power_series(offset, derivative) for offset in (2, 3) for derivative in range(3)])
"""Power series in θ² of a, a₁, a₂, b, b₁, b₂, each subscript being one application of (1/θ) d/dθ."""


def _coefficients(theta_squared: Floats) -> Floats:
    """Return a, a₁, a₂, b, b₁ and b₂ at θ², stacked on a new first axis. Each subscript applies (1/θ) d/dθ once."""
    is_small = theta_squared < _MAX_SERIES_THETA_SQUARED
    x = np.where(is_small, 1.0, theta_squared)
    theta = np.sqrt(x)
    cosine, sinc = np.cos(theta), np.sin(theta) / theta
    a, b = (1 - cosine) / x, (1 - sinc) / x
    a1, b1 = (sinc - 2 * a) / x, (a - 3 * b) / x
    a2, b2 = ((cosine - sinc) / x - 4 * a1) / x, (a1 - 5 * b1) / x
    values = np.array([a, a1, a2, b, b1, b2])
    values[:, is_small] = _SERIES @ np.vander(theta_squared[is_small], _SERIES_TERMS, increasing=True).T
    return values


def _outer(u: Floats, v: Floats) -> Floats:
    """Return the outer product u vᵀ of each pair of vectors."""
    return u[..., :, None] * v[..., None, :]


def _double_cross_derivative(r: Floats, v: Floats) -> Floats:
    """Return the 3x3 derivative of r×(r×v) with respect to r."""
    return _outer(r, v) - 2 * _outer(v, r) + dot(r, v)[..., None, None] * np.eye(3)


class ExponentialMap:
    """The Jacobian J of the exponential map, and its derivatives, at rotation vectors r of shape (..., 3)."""

    def __init__(self, r: Floats) -> None:
        self.r = r
        self.a, self.a1, self.a2, self.b, self.b1, self.b2 = _coefficients(dot(r, r))[..., None]

    def _cross_terms(self, a: Floats, b: Floats, v: Floats) -> Floats:
        """Return −a r×v + b r×(r×v), which is J v − v for the map's own a and b."""
        r_cross_v = cross(self.r, v)
        return b * cross(self.r, r_cross_v) - a * r_cross_v

    def _cross_terms_matrix(self, a: Floats, b: Floats) -> Floats:
        """Return the 3x3 matrix of the linear map v ↦ −a r×v + b r×(r×v)."""
        k = cross_product_matrix(self.r)
        return b[..., None] * (k @ k) - a[..., None] * k

    def _cross_terms_derivative(self, a: Floats, b: Floats, v: Floats) -> Floats:
        """Return the 3x3 derivative of −a r×v + b r×(r×v) with respect to r, with a and b held fixed."""
        return b[..., None] * _double_cross_derivative(self.r, v) + a[..., None] * cross_product_matrix(v)

    def inverse_jacobian(self) -> Floats:
        """Return J⁻¹, which turns an angular velocity in the body frame into ṙ. It needs θ < 2π."""
        k = cross_product_matrix(self.r)
        inverse: Floats = np.eye(3) + k / 2 - (self.a1 / (2 * self.a))[..., None] * (k @ k)
        return inverse

    def drift(self, r_dot: Floats) -> Floats:
        """Return J̇ ṙ, the part of the angular acceleration that does not come from r̈."""
        theta_theta_dot = dot(self.r, r_dot)[..., None]
        from_coefficients = theta_theta_dot * self._cross_terms(self.a1, self.b1, r_dot)
        drift: Floats = from_coefficients + self.b * cross(r_dot, cross(self.r, r_dot))
        return drift

    def acceleration(self, r_dot: Floats, r_ddot: Floats) -> Floats:
        """Return the angular acceleration in the body frame, J r̈ + J̇ ṙ."""
        return r_ddot + self._cross_terms(self.a, self.b, r_ddot) + self.drift(r_dot)

    def drift_derivative(self, r_dot: Floats) -> Floats:
        """Return the 3x3 derivative of the drift J̇ ṙ with respect to ṙ."""
        theta_theta_dot = dot(self.r, r_dot)[..., None, None]
        derivative: Floats = (
            _outer(self._cross_terms(self.a1, self.b1, r_dot), self.r)
            + theta_theta_dot * self._cross_terms_matrix(self.a1, self.b1)
            - self.b[..., None] * _double_cross_derivative(r_dot, self.r)
        )
        return derivative

    def acceleration_derivatives(self, r_dot: Floats, r_ddot: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the angular acceleration's derivatives with respect to r, ṙ and r̈, each of shape (..., 3, 3)."""
        r = self.r
        theta_theta_dot = dot(r, r_dot)[..., None]
        k = cross_product_matrix(r_dot)
        through_theta = (
            self._cross_terms(self.a1, self.b1, r_ddot)
            + theta_theta_dot * self._cross_terms(self.a2, self.b2, r_dot)
            + self.b1 * cross(r_dot, cross(r, r_dot))
        )
        by_r = (
            _outer(through_theta, r)
            + _outer(self._cross_terms(self.a1, self.b1, r_dot), r_dot)
            + self._cross_terms_derivative(self.a, self.b, r_ddot)
            + theta_theta_dot[..., None] * self._cross_terms_derivative(self.a1, self.b1, r_dot)
            - self.b[..., None] * (k @ k)
        )
        by_r_dot = self.drift_derivative(r_dot)
        by_r_ddot = np.eye(3) + self._cross_terms_matrix(self.a, self.b)
        return by_r, by_r_dot, by_r_ddot
