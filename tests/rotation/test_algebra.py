"""Tests of the algebra of quaternions of any length."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.linalg import expm

from viewer.rotation import algebra
from viewer.rotation import quaternion as quat


def test_product_matrices_exp_and_reflection_satisfy_their_identities():
    p, q, x = np.random.default_rng(2).normal(size=(3, 4))
    assert_allclose(algebra.left_matrix(p) @ q, algebra.right_matrix(q) @ p)
    assert_allclose(algebra.exp(p), expm(algebra.left_matrix(p))[:, 0])
    assert_allclose(
        quat.multiply(quat.multiply(q, p), q), 2 * (quat.conjugate(p) @ q) * q - (q @ q) * quat.conjugate(p)
    )
    n = q / np.linalg.norm(q)
    assert_allclose(algebra.reflect(n, x), x - 2 * (x @ n) * n)
