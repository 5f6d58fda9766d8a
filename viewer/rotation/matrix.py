"""Rotation matrices, shape (..., 3, 3), acting on column vectors."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import quaternion as quat


def from_quaternion(q: Floats) -> Floats:
    w, x, y, z = q[..., 0], q[..., 1], q[..., 2], q[..., 3]
    entries = quat.pack(
        *(1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        *(2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
        *(2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
    )
    return entries.reshape(*q.shape[:-1], 3, 3)


def to_quaternion(m: Floats) -> Floats:
    """The rotation nearest to m in the Frobenius norm, with w ≥ 0.

    For an exact rotation the symmetric matrix below is 4 q qᵀ. Otherwise its dominant eigenvector is
    the nearest rotation (Bar-Itzhack), which power iteration finds at once for a matrix that is only
    rounded.
    """
    (a, b, c), (d, e, f), (g, h, i) = np.moveaxis(m, (-2, -1), (0, 1))
    outer = quat.pack(
        *(1 + a + e + i, h - f, c - g, d - b),
        *(h - f, 1 + a - e - i, b + d, c + g),
        *(c - g, b + d, 1 - a + e - i, f + h),
        *(d - b, c + g, f + h, 1 - a - e + i),
    ).reshape(*m.shape[:-2], 4, 4)
    if np.max(skewness(m), initial=0) > 1e-3:
        return quat.facing(np.linalg.eigh(outer)[1][..., -1])
    largest = np.einsum("...ii->...i", outer).argmax(axis=-1)
    q = np.take_along_axis(outer, largest[..., None, None], axis=-2)[..., 0, :]
    for _ in range(4):
        q = np.einsum("...ij,...j->...i", outer, q)
    return quat.facing(quat.unit(q))


def skewness(m: Floats) -> Floats:
    """The largest entry of |mᵀm − I|: zero for a rotation or a reflection."""
    error: Floats = np.abs(np.einsum("...ki,...kj->...ij", m, m) - np.eye(3)).max(axis=(-2, -1))
    return error


def determinant(m: Floats) -> Floats:
    return quat.dot(m[..., 0], quat.cross(m[..., 1], m[..., 2]))


def about(axis: int, angle: float) -> Floats:
    """The turn about one coordinate axis, 0 to 2."""
    j, k = (axis + 1) % 3, (axis + 2) % 3
    m = np.eye(3)
    m[j, j] = m[k, k] = math.cos(angle)
    m[k, j] = math.sin(angle)
    m[j, k] = -m[k, j]
    return m


def skew(v: Floats) -> Floats:
    """The matrix of u ↦ v × u."""
    x, y, z = v[..., 0], v[..., 1], v[..., 2]
    return quat.pack(0.0, -z, y, z, 0.0, -x, -y, x, 0.0).reshape(*v.shape, 3)


def frame_along(direction: Floats) -> Floats:
    """A rotation whose third column is the unit vector `direction`, without branches (Duff et al.)."""
    x, y, z = direction.tolist()
    sign = math.copysign(1.0, z)
    a = -1 / (sign + z)
    b = x * y * a
    return np.array([[1 + sign * x * x * a, b, x], [sign * b, sign + y * y * a, y], [-sign * x, -y, z]])
