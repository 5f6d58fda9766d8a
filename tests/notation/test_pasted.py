"""Copying a pose as text, and pasting that text back."""

import pytest
from scipy.spatial.transform import Rotation

from tests.oracles import angle_between, assert_same_rotation, random_poses, wxyz
from viewer.notation import pasted, pasted_readings, snippets
from viewer.rotation import euler
from viewer.rotation.conventions import CONVENTIONS, DEFAULT, TOOLS, Axes
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.rotation.forms import FORMS


def smallest_error(candidates, q):
    """Return the angle in radians from q to the nearest candidate."""
    return min(angle_between(candidate.quaternion, q) for candidate in candidates)


def test_every_snippet_pastes_back():
    q = random_poses(5, 1)[0]
    texts = [
        snippets.labelled_quaternion(q),
        snippets.scipy_code(q),
        snippets.latex_matrix(q),
        snippets.latex_quaternion(q),
        *(snippets.code(q, DEFAULT, tool)[0] for tool in TOOLS.values()),
    ]
    for text in texts:
        candidates = pasted_readings.candidates(pasted.parse(text), DEFAULT_ORDER, DEFAULT, radians=False)
        assert smallest_error(candidates, q) < 1e-3, text
    assert_same_rotation(wxyz(eval(snippets.scipy_code(q), {"Rotation": Rotation})), q, 1e-8)


@pytest.mark.parametrize("convention", CONVENTIONS.values(), ids=CONVENTIONS)
@pytest.mark.parametrize("axes", Axes)
def test_code_for_any_tool_pastes_back_as_the_first_candidate(convention, axes):
    for q, tool in zip(random_poses(6, len(TOOLS)), TOOLS.values(), strict=True):
        text, _ = snippets.code(q, convention, tool, axes)
        numbers = pasted.parse(text)
        candidates = pasted_readings.candidates(numbers, convention.order, convention, radians=False, axes=axes)
        # Godot's Quaternion(…) names neither its tool nor its components, so the user is asked which it is.
        accepted = candidates if tool.name == "godot" else candidates[:1]
        assert smallest_error(accepted, q) < 1e-7, text


@pytest.mark.parametrize("convention", CONVENTIONS.values(), ids=CONVENTIONS)
@pytest.mark.parametrize("tool_name", TOOLS)
def test_a_tools_bare_numbers_are_among_the_candidates(convention, tool_name):
    q = random_poses(7, 1)[0]
    order = convention.order
    for form in (FORMS[f"{tool_name}-euler"], FORMS[f"{tool_name}-quat"]):
        text, _ = snippets.numbers(q, euler.from_quaternion(q, order), order, convention, form, radians=False)
        candidates = pasted_readings.candidates(pasted.parse(text), order, convention, radians=False)
        assert smallest_error(candidates, q) < 1e-7, text
