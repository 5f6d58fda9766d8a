import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.oracles import angle_between, assert_same_rotation, random_poses, rotation, wxyz
from viewer.notation import pasted, pasted_readings, snippets
from viewer.rotation import euler
from viewer.rotation.conventions import CONVENTIONS, DEFAULT, TOOLS, Axes
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.rotation.forms import FORMS


def test_everything_copied_pastes_back():
    q = random_poses(5, 1)[0]
    texts = [snippets.labelled(q), snippets.scipy(q), snippets.latex_matrix(q), snippets.latex_quaternion(q)]
    for text in texts + [snippets.code(q, DEFAULT, tool)[0] for tool in TOOLS.values()]:
        found = pasted_readings.candidates(pasted.parse(text), DEFAULT_ORDER, DEFAULT, radians=False)
        assert min(np.linalg.norm((rotation(c.quaternion) * rotation(q).inv()).as_rotvec()) for c in found) < 1e-3, text
    assert_same_rotation(wxyz(eval(snippets.scipy(q), {"Rotation": Rotation})), q, 1e-8)


@pytest.mark.parametrize("own", CONVENTIONS.values(), ids=CONVENTIONS)
@pytest.mark.parametrize("axes", Axes)
def test_code_for_any_tool_pastes_back_first_in_any_convention(own, axes):
    for q, tool in zip(random_poses(6, len(TOOLS)), TOOLS.values(), strict=True):
        text = snippets.code(q, own, tool, axes)[0]
        found = pasted_readings.candidates(pasted.parse(text), own.order, own, False, axes)
        # Godot's Quaternion(…) names neither its tool nor its parts, so the user is asked which it is.
        offered = found if tool.name == "godot" else found[:1]
        assert min(angle_between(one.quaternion, q) for one in offered) < 1e-7, text


@pytest.mark.parametrize("own", CONVENTIONS.values(), ids=CONVENTIONS)
@pytest.mark.parametrize("name", TOOLS)
def test_a_tools_bare_numbers_are_among_the_readings(own, name):
    q = random_poses(7, 1)[0]
    for form in (FORMS[f"{name}-euler"], FORMS[f"{name}-quat"]):
        text = snippets.numbers(q, euler.from_quaternion(q, own.order), own.order, own, form, False)[0]
        found = pasted_readings.candidates(pasted.parse(text), own.order, own, False)
        assert min(angle_between(one.quaternion, q) for one in found) < 1e-7, text
