import numpy as np
from scipy.spatial.transform import Rotation

from tests.oracles import assert_same_rotation, random_poses, rotation, wxyz
from viewer.notation import pasted, pasted_readings, snippets
from viewer.rotation.conventions import DEFAULT, TOOLS
from viewer.rotation.euler import DEFAULT_ORDER


def test_everything_copied_pastes_back():
    q = random_poses(5, 1)[0]
    texts = [snippets.labelled(q), snippets.scipy(q), snippets.latex_matrix(q), snippets.latex_quaternion(q)]
    for text in texts + [snippets.code(q, DEFAULT, tool)[0] for tool in TOOLS.values()]:
        found = pasted_readings.candidates(pasted.parse(text), DEFAULT_ORDER, DEFAULT, radians=False)
        assert min(np.linalg.norm((rotation(c.quaternion) * rotation(q).inv()).as_rotvec()) for c in found) < 1e-3, text
    assert_same_rotation(wxyz(eval(snippets.scipy(q), {"Rotation": Rotation})), q, 1e-8)
