"""Hamilton quaternions as float64 arrays of shape (..., 4), scalar first.

Rotations are active and right-handed: p' = q p q⁻¹. Angles are radians. Every function broadcasts.
"""

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats, in_blocks

IDENTITY = np.array([1.0, 0.0, 0.0, 0.0])
BASIS = np.eye(3)
_CONJUGATE: Floats = np.array([1.0, -1.0, -1.0, -1.0])
TINY = 1e-300
"""A divisor that turns 0/0 into 0 and changes no other quotient."""
TIE = 1e-12
"""Dot products within this of zero are exact half turns, and their sign is rounding noise."""


def pack(*components: ArrayLike) -> Floats:
    """Stack along a new last axis, keeping each component contiguous, which numpy works on fastest."""
    out = np.empty((len(components), *np.broadcast(*components).shape))
    for index, component in enumerate(components):
        out[index] = component
    return out.transpose(*range(1, out.ndim), 0)


def dot(p: Floats, q: Floats) -> Floats:
    """The dot product over the last axis."""
    product: Floats = np.einsum("...i,...i->...", p, q)
    return product


def norm(q: Floats) -> Floats:
    return np.sqrt(dot(q, q))


def unit(q: Floats) -> Floats:
    """Scaled to length 1 along the last axis; zero stays zero."""
    return q / np.maximum(norm(q), TINY)[..., None]


def safe_unit(q: Floats) -> Floats:
    """`unit` for users' numbers, whose squares may overflow or underflow."""
    with np.errstate(over="ignore"):
        length = norm(q)
    if np.all((length > 1e-100) & (length < 1e100)):
        return q / length[..., None]
    _, exponent = np.frexp(np.abs(q).max(axis=-1, keepdims=True))
    return unit(np.ldexp(q, -exponent))


def cross(u: Floats, v: Floats) -> Floats:
    a, b, c = u[..., 0], u[..., 1], u[..., 2]
    x, y, z = v[..., 0], v[..., 1], v[..., 2]
    return pack(b * z - c * y, c * x - a * z, a * y - b * x)


def conjugate(q: Floats) -> Floats:
    return q * _CONJUGATE


def multiply(p: Floats, q: Floats) -> Floats:
    """[a, u][b, v] = [ab − u·v, av + bu + u×v]: the rotation q, then p."""
    a, b, c, d = p[..., 0], p[..., 1], p[..., 2], p[..., 3]
    w, x, y, z = q[..., 0], q[..., 1], q[..., 2], q[..., 3]
    return pack(
        a * w - b * x - c * y - d * z,
        a * x + b * w + c * z - d * y,
        a * y + c * w + d * x - b * z,
        a * z + d * w + b * y - c * x,
    )


def pure(v: Floats) -> Floats:
    """The quaternion [0, v]."""
    return pack(0.0, v[..., 0], v[..., 1], v[..., 2])


def rotate(q: Floats, v: Floats) -> Floats:
    """The vector part of q v q⁻¹ for unit q."""
    twice = 2 * cross(q[..., 1:], v)
    return v + q[..., :1] * twice + cross(q[..., 1:], twice)


def from_axis_angle(axis: Floats, angle: ArrayLike) -> Floats:
    """cos(θ/2) + sin(θ/2) u for a unit axis. A turn of 360° gives −1."""
    half = np.asarray(angle, dtype=float) / 2
    sine = np.sin(half)
    return pack(np.cos(half), sine * axis[..., 0], sine * axis[..., 1], sine * axis[..., 2])


def to_axis_angle(q: Floats, fallback: Floats = BASIS[2]) -> tuple[Floats, Floats]:
    """The unit axis and the angle in [0, 2π], keeping q's sign. With no rotation the axis is `fallback`."""
    sine = norm(q[..., 1:])
    axis = np.where(sine[..., None] > 1e-14, unit(q[..., 1:]), fallback)
    return axis, 2 * np.arctan2(sine, q[..., 0])


def from_rotvec(v: Floats) -> Floats:
    angle = norm(v)
    scale = np.sin(angle / 2) / np.maximum(angle, TINY)
    return pack(np.cos(angle / 2), scale * v[..., 0], scale * v[..., 1], scale * v[..., 2])


def to_rotvec(q: Floats) -> Floats:
    """Axis times angle, keeping q's sign: longer than π when w is negative."""
    sine = norm(q[..., 1:])
    scale: Floats = 2 * np.arctan2(sine, q[..., 0]) / np.maximum(sine, TINY)
    return q[..., 1:] * scale[..., None]


def relative(p: Floats, q: Floats) -> Floats:
    """p⁻¹ q: the step from p to q, in the body's axes."""
    return multiply(conjugate(p), q)


def separation(p: Floats, q: Floats) -> Floats:
    """The angle between two unit vectors of any dimension, accurate near 0 and near π."""
    angle: Floats = 2 * np.arctan2(norm(p - q), norm(p + q))
    return angle


def line_angle(p: Floats, q: Floats) -> Floats:
    """The angle between the lines along two unit vectors, in [0, π/2]."""
    angle = separation(p, q)
    return np.minimum(angle, np.pi - angle)


def distance(p: Floats, q: Floats) -> Floats:
    """The angle of the smallest rotation from one pose to the other, in [0, π]."""
    return 2 * line_angle(p, q)


def steps(q: Floats) -> Floats:
    """The `distance` from each of (n, 4) to the next."""
    before, after = q[:-1], q[1:]
    return in_blocks(lambda part: distance(before[part], after[part]), len(after))


def facing(q: Floats, reference: Floats = IDENTITY) -> Floats:
    """q or −q, whichever is nearer `reference`. A tie keeps the sign given."""
    return np.where(dot(q, reference)[..., None] < -TIE, -q, q)


def align_signs(q: Floats) -> Floats:
    """(n, 4) with signs chosen so that each step goes the short way.

    A half-turn step keeps the direction that its two given signs imply.
    """
    flips = dot(q[:-1], q[1:]) < -TIE
    if not flips.any():
        return q
    negated = np.concatenate([[False], np.logical_xor.accumulate(flips)])
    return q * np.where(negated, -1.0, 1.0)[:, None]


def slerp(p: Floats, q: Floats, s: ArrayLike) -> Floats:
    """p (p⁻¹q)ˢ for unit p and q, with their signs as given: it does not pick the shorter way.

    Measured from the arc's midpoint, so nothing is divided by a small sine.
    """
    middle, chord = p + q, q - p
    along, across = np.maximum(norm(middle), TINY), np.maximum(norm(chord), TINY)
    angle = (2 * np.asarray(s, dtype=float) - 1) * np.arctan2(across, along)
    blend: Floats = middle * (np.cos(angle) / along)[..., None] + chord * (np.sin(angle) / across)[..., None]
    return blend
