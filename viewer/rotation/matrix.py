"""Rotation matrices, shape (..., 3, 3), acting on column vectors."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import quaternion as quat

_MAX_ROUNDING_ERROR = 1e-3
"""A matrix that is further from orthogonal than this needs a full eigendecomposition."""
_POWER_ITERATIONS = 4


def from_quaternion(q: Floats) -> Floats:
    """Return the rotation matrix of a unit quaternion."""
    w, x, y, z = q[..., 0], q[..., 1], q[..., 2], q[..., 3]
    entries = quat.pack(
        *(1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        *(2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
        *(2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
    )
    return entries.reshape(*q.shape[:-1], 3, 3)


def to_quaternion(m: Floats) -> Floats:
    """Return the quaternion of the rotation nearest to m in the Frobenius norm, with w ≥ 0.

    For an exact rotation the symmetric matrix below is 4 q qᵀ. Otherwise its dominant eigenvector is
    the nearest rotation (Bar-Itzhack), which power iteration finds at once for a matrix that is only
    rounded.
    """
    (a, b, c), (d, e, f), (g, h, i) = np.moveaxis(m, (-2, -1), (0, 1))
    symmetric = quat.pack(
        *(1 + a + e + i, h - f, c - g, d - b),
        *(h - f, 1 + a - e - i, b + d, c + g),
        *(c - g, b + d, 1 - a + e - i, f + h),
        *(d - b, c + g, f + h, 1 - a - e + i),
    ).reshape(*m.shape[:-2], 4, 4)
    if np.max(orthogonality_error(m), initial=0) > _MAX_ROUNDING_ERROR:
        _, eigenvectors = np.linalg.eigh(symmetric)
        return quat.same_hemisphere(eigenvectors[..., -1])
    largest_diagonal = np.einsum("...ii->...i", symmetric).argmax(axis=-1)
    q = np.take_along_axis(symmetric, largest_diagonal[..., None, None], axis=-2)[..., 0, :]
    for _ in range(_POWER_ITERATIONS):
        q = np.einsum("...ij,...j->...i", symmetric, q)
    return quat.same_hemisphere(quat.unit(q))


def orthogonality_error(m: Floats) -> Floats:
    """Return how far m is from orthogonal: the largest entry of |mᵀm − I|. It is 0 for a rotation or reflection."""
    error: Floats = np.abs(np.einsum("...ki,...kj->...ij", m, m) - np.eye(3)).max(axis=(-2, -1))
    return error


def determinant(m: Floats) -> Floats:
    """Return the determinant of each 3x3 matrix."""
    return quat.dot(m[..., 0], quat.cross(m[..., 1], m[..., 2]))


def about_axis(axis: int, angle: float) -> Floats:
    """Return the matrix that rotates by `angle` radians about a coordinate axis (0, 1, 2 for X, Y, Z)."""
    j, k = (axis + 1) % 3, (axis + 2) % 3
    m = np.eye(3)
    m[j, j] = m[k, k] = math.cos(angle)
    m[k, j] = math.sin(angle)
    m[j, k] = -m[k, j]
    return m


def cross_product_matrix(v: Floats) -> Floats:
    """Return the skew-symmetric matrix K for which K u = v × u."""
    x, y, z = v[..., 0], v[..., 1], v[..., 2]
    return quat.pack(0.0, -z, y, z, 0.0, -x, -y, x, 0.0).reshape(*v.shape, 3)


def frame_along(direction: Floats) -> Floats:
    """Return a rotation matrix whose third column is the unit vector `direction`, without branches (Duff et al.)."""
    x, y, z = direction.tolist()
    sign = math.copysign(1.0, z)
    a = -1 / (sign + z)
    b = x * y * a
    return np.array([[1 + sign * x * x * a, b, x], [sign * b, sign + y * y * a, y], [-sign * x, -y, z]])
