"""Derivatives of the rotation exp r, for a rotation vector r that changes with time.

Its body angular velocity is J ṙ, with J v = v − a r×v + b r×(r×v), a = (1 − cos θ)/θ² and
b = (θ − sin θ)/θ³. Its angular acceleration is J r̈ plus a drift that is quadratic in ṙ.
"""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.rotation.matrix import skew
from viewer.rotation.quaternion import cross, dot

_TERMS = 8
_SERIES = np.array(
    [
        [(-1) ** (k + n) * 2**n * math.perm(k + n, n) / math.factorial(2 * (k + n) + lead) for k in range(_TERMS)]
        for lead in (2, 3)
        for n in range(3)
    ]
)
"""Power series in θ² of a, a₁, a₂, b, b₁, b₂, each subscript being one application of (1/θ) d/dθ."""


def _coefficients(square: Floats) -> Floats:
    small = square < 1
    x = np.where(small, 1.0, square)
    theta = np.sqrt(x)
    cosine, sinc = np.cos(theta), np.sin(theta) / theta
    a, b = (1 - cosine) / x, (1 - sinc) / x
    a1, b1 = (sinc - 2 * a) / x, (a - 3 * b) / x
    values = np.array([a, a1, ((cosine - sinc) / x - 4 * a1) / x, b, b1, (a1 - 5 * b1) / x])
    values[:, small] = _SERIES @ np.vander(square[small], _TERMS, increasing=True).T
    return values


def _outer(u: Floats, v: Floats) -> Floats:
    return u[..., :, None] * v[..., None, :]


def _triple_by_r(r: Floats, v: Floats) -> Floats:
    """The derivative of r×(r×v) by r."""
    return _outer(r, v) - 2 * _outer(v, r) + dot(r, v)[..., None, None] * np.eye(3)


class Exponential:
    """The map at rotation vectors r of shape (..., 3)."""

    def __init__(self, r: Floats) -> None:
        self.r = r
        self.a, self.a1, self.a2, self.b, self.b1, self.b2 = _coefficients(dot(r, r))[..., None]

    def _mix(self, a: Floats, b: Floats, v: Floats) -> Floats:
        """−a r×v + b r×(r×v)."""
        turned = cross(self.r, v)
        return b * cross(self.r, turned) - a * turned

    def _mix_by_v(self, a: Floats, b: Floats) -> Floats:
        k = skew(self.r)
        return b[..., None] * (k @ k) - a[..., None] * k

    def _mix_by_r(self, a: Floats, b: Floats, v: Floats) -> Floats:
        """With a and b held fixed."""
        return b[..., None] * _triple_by_r(self.r, v) + a[..., None] * skew(v)

    def inverse_jacobian(self) -> Floats:
        """J⁻¹, for θ < 2π."""
        k = skew(self.r)
        inverse: Floats = np.eye(3) + k / 2 - (self.a1 / (2 * self.a))[..., None] * (k @ k)
        return inverse

    def drift(self, rate: Floats) -> Floats:
        growth = dot(self.r, rate)[..., None]
        drift: Floats = growth * self._mix(self.a1, self.b1, rate) + self.b * cross(rate, cross(self.r, rate))
        return drift

    def acceleration(self, rate: Floats, bend: Floats) -> Floats:
        return bend + self._mix(self.a, self.b, bend) + self.drift(rate)

    def drift_by_rate(self, rate: Floats) -> Floats:
        growth = dot(self.r, rate)[..., None, None]
        derivative: Floats = (
            _outer(self._mix(self.a1, self.b1, rate), self.r)
            + growth * self._mix_by_v(self.a1, self.b1)
            - self.b[..., None] * _triple_by_r(rate, self.r)
        )
        return derivative

    def partials(self, rate: Floats, bend: Floats) -> tuple[Floats, Floats, Floats]:
        """The acceleration's derivatives by r, ṙ and r̈, each of shape (..., 3, 3)."""
        r, growth, k = self.r, dot(self.r, rate)[..., None], skew(rate)
        through_theta = (
            self._mix(self.a1, self.b1, bend)
            + growth * self._mix(self.a2, self.b2, rate)
            + self.b1 * cross(rate, cross(r, rate))
        )
        by_r = (
            _outer(through_theta, r)
            + _outer(self._mix(self.a1, self.b1, rate), rate)
            + self._mix_by_r(self.a, self.b, bend)
            + growth[..., None] * self._mix_by_r(self.a1, self.b1, rate)
            - self.b[..., None] * (k @ k)
        )
        return by_r, self.drift_by_rate(rate), np.eye(3) + self._mix_by_v(self.a, self.b)
