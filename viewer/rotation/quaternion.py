"""Hamilton quaternions as float64 arrays of shape (..., 4), scalar first.

Rotations are active and right-handed: p' = q p q⁻¹. Angles are radians. Every function broadcasts.
"""

import numpy as np
from numpy.typing import ArrayLike

from viewer.arrays import Floats, compute_in_blocks

IDENTITY = np.array([1.0, 0.0, 0.0, 0.0])
BASIS = np.eye(3)
"""The unit vectors along X, Y and Z."""
_CONJUGATE_SIGNS: Floats = np.array([1.0, -1.0, -1.0, -1.0])
TINY = 1e-300
"""A divisor that turns 0/0 into 0 and changes no other quotient."""
HALF_TURN_TOLERANCE = 1e-12
"""Dot products within this of zero are exact half turns, and their sign is rounding noise."""
_MIN_SAFE_LENGTH = 1e-100
_MAX_SAFE_LENGTH = 1e100
"""Between these two lengths, squaring neither underflows nor overflows."""
_MIN_AXIS_LENGTH = 1e-14
"""A shorter vector part is rounding noise, and gives no axis."""


def pack(*components: ArrayLike) -> Floats:
    """Stack the components along a new last axis.

    Each component stays contiguous in memory, which is the layout that numpy works on fastest.
    """
    out = np.empty((len(components), *np.broadcast(*components).shape))
    for index, component in enumerate(components):
        out[index] = component
    return out.transpose(*range(1, out.ndim), 0)


def dot(p: Floats, q: Floats) -> Floats:
    """Return the dot product over the last axis."""
    product: Floats = np.einsum("...i,...i->...", p, q)
    return product


def norm(q: Floats) -> Floats:
    """Return the Euclidean length over the last axis."""
    return np.sqrt(dot(q, q))


def unit(q: Floats) -> Floats:
    """Return the vectors or quaternions scaled to length 1. Zero stays zero."""
    return q / np.maximum(norm(q), TINY)[..., None]


def safe_unit(q: Floats) -> Floats:
    """Return q scaled to length 1, even if its squares would overflow or underflow. Use it for a user's numbers."""
    with np.errstate(over="ignore"):
        length = norm(q)
    if np.all((length > _MIN_SAFE_LENGTH) & (length < _MAX_SAFE_LENGTH)):
        return q / length[..., None]
    _, exponent = np.frexp(np.abs(q).max(axis=-1, keepdims=True))
    return unit(np.ldexp(q, -exponent))


def cross(u: Floats, v: Floats) -> Floats:
    """Return the cross product u × v of vectors of shape (..., 3)."""
    a, b, c = u[..., 0], u[..., 1], u[..., 2]
    x, y, z = v[..., 0], v[..., 1], v[..., 2]
    return pack(b * z - c * y, c * x - a * z, a * y - b * x)


def conjugate(q: Floats) -> Floats:
    """Return q̄ = [w, −x, −y, −z], which is the inverse of a unit quaternion."""
    return q * _CONJUGATE_SIGNS


def multiply(p: Floats, q: Floats) -> Floats:
    """Return the Hamilton product p q, which rotates by q and then by p.

    [a, u][b, v] = [ab − u·v, av + bu + u×v].
    """
    a, b, c, d = p[..., 0], p[..., 1], p[..., 2], p[..., 3]
    w, x, y, z = q[..., 0], q[..., 1], q[..., 2], q[..., 3]
    return pack(
        a * w - b * x - c * y - d * z,
        a * x + b * w + c * z - d * y,
        a * y + c * w + d * x - b * z,
        a * z + d * w + b * y - c * x,
    )


def pure(v: Floats) -> Floats:
    """Return the pure quaternion [0, v] for a vector v."""
    return pack(0.0, v[..., 0], v[..., 1], v[..., 2])


def rotate(q: Floats, v: Floats) -> Floats:
    """Return the vector v rotated by the unit quaternion q: the vector part of q v q⁻¹."""
    twice_cross = 2 * cross(q[..., 1:], v)
    return v + q[..., :1] * twice_cross + cross(q[..., 1:], twice_cross)


def from_axis_angle(axis: Floats, angle: ArrayLike) -> Floats:
    """Return the quaternion cos(θ/2) + sin(θ/2) u for a unit axis u and an angle θ. A turn of 360° gives −1."""
    half = np.asarray(angle, dtype=float) / 2
    sine = np.sin(half)
    return pack(np.cos(half), sine * axis[..., 0], sine * axis[..., 1], sine * axis[..., 2])


def to_axis_angle(q: Floats, fallback: Floats = BASIS[2]) -> tuple[Floats, Floats]:
    """Return the unit axis of q and its angle in [0, 2π], keeping q's sign.

    With no rotation, the axis is `fallback`.
    """
    sine = norm(q[..., 1:])
    axis = np.where(sine[..., None] > _MIN_AXIS_LENGTH, unit(q[..., 1:]), fallback)
    return axis, 2 * np.arctan2(sine, q[..., 0])


def from_rotvec(v: Floats) -> Floats:
    """Return the unit quaternion for a rotation vector, which is the axis times the angle."""
    angle = norm(v)
    scale = np.sin(angle / 2) / np.maximum(angle, TINY)
    return pack(np.cos(angle / 2), scale * v[..., 0], scale * v[..., 1], scale * v[..., 2])


def to_rotvec(q: Floats) -> Floats:
    """Return the rotation vector of q, axis times angle. It keeps q's sign, so it is longer than π when w < 0."""
    sine = norm(q[..., 1:])
    scale: Floats = 2 * np.arctan2(sine, q[..., 0]) / np.maximum(sine, TINY)
    return q[..., 1:] * scale[..., None]


def relative(p: Floats, q: Floats) -> Floats:
    """Return p⁻¹ q, the rotation from the unit quaternion p to q, in the body frame."""
    return multiply(conjugate(p), q)


def vector_angle(p: Floats, q: Floats) -> Floats:
    """Return the angle between two unit vectors of any dimension. It is accurate near 0 and near π."""
    angle: Floats = 2 * np.arctan2(norm(p - q), norm(p + q))
    return angle


def line_angle(p: Floats, q: Floats) -> Floats:
    """Return the angle between the lines along two unit vectors, in [0, π/2]."""
    angle = vector_angle(p, q)
    return np.minimum(angle, np.pi - angle)


def distance(p: Floats, q: Floats) -> Floats:
    """Return the angle of the smallest rotation from the pose p to the pose q, in [0, π]."""
    return 2 * line_angle(p, q)


def step_angles(q: Floats) -> Floats:
    """Return the angle of the smallest rotation from each pose to the next: shape (n − 1,) for q of shape (n, 4)."""
    before, after = q[:-1], q[1:]
    return compute_in_blocks(lambda rows: distance(before[rows], after[rows]), len(after))


def same_hemisphere(q: Floats, reference: Floats = IDENTITY) -> Floats:
    """Return q or −q, whichever is nearer `reference`. A tie keeps the sign given."""
    return np.where(dot(q, reference)[..., None] < -HALF_TURN_TOLERANCE, -q, q)


def align_signs(q: Floats) -> Floats:
    """Return the sequence q, of shape (n, 4), with signs flipped so that each step goes the short way.

    A half-turn step keeps the direction that its two given signs imply.
    """
    flips = dot(q[:-1], q[1:]) < -HALF_TURN_TOLERANCE
    if not flips.any():
        return q
    negated = np.concatenate([[False], np.logical_xor.accumulate(flips)])
    return q * np.where(negated, -1.0, 1.0)[:, None]


def slerp(p: Floats, q: Floats, s: ArrayLike) -> Floats:
    """Return the spherical linear interpolation p (p⁻¹q)ˢ between unit quaternions, at the fraction s.

    The signs are used as given: it does not pick the shorter way. The angle is measured from the arc's midpoint,
    so that nothing is divided by a small sine.
    """
    middle, chord = p + q, q - p
    middle_length = np.maximum(norm(middle), TINY)
    chord_length = np.maximum(norm(chord), TINY)
    angle = (2 * np.asarray(s, dtype=float) - 1) * np.arctan2(chord_length, middle_length)
    blend: Floats = (
        middle * (np.cos(angle) / middle_length)[..., None] + chord * (np.sin(angle) / chord_length)[..., None]
    )
    return blend
