"""The built-in models' meshes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from viewer.scene.mesh import face_normals
from viewer.scene.models.builtin import BUILT_IN_MODELS, built_in_model


@pytest.mark.parametrize("name", BUILT_IN_MODELS)
def test_built_in_models_fit_the_unit_ball_and_face_outwards(name):
    (mesh,) = built_in_model(name)
    assert 0.9 < np.linalg.norm(mesh.positions, axis=1).max() < 1.01
    # This sum is six times the enclosed volume, and is positive only if the faces wind outwards.
    assert np.sum(mesh.positions[mesh.faces[:, 0]] * face_normals(mesh.positions, mesh.faces)) > 0.1
    assert_allclose(np.linalg.norm(mesh.normals, axis=1), 1)
