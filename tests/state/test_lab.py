"""The lab changes only through its methods, and can set the user's work aside."""

import ast
import re

import numpy as np

from tests.oracles import ROOT
from viewer.scene.scene import Scene
from viewer.state.edits import keyframes, posing
from viewer.state.lab import Lab, Suspension


def test_no_code_assigns_to_a_part_of_the_lab():
    assignments = []
    for path in (ROOT / "viewer").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            is_assigned = isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load)
            if is_assigned and re.search(r"\b(lab|editor|playback)\.", ast.unparse(node)):
                assignments.append(f"{path.name}:{node.lineno}")
    assert assignments == []


def test_suspended_work_comes_back_with_its_view_selection_and_history():
    lab = Lab()
    keyframes.click_key(lab, 1)
    posing.set_angles(lab, np.radians([10, 20, 30]))
    lab.update_view(zoom=2.0)
    edited_scene = lab.scene

    lab.suspend(Suspension(lab.users_work, "These keys will not last."))
    lab.open_scene(Lab(Scene()).editor.snapshot(), lab.editor.document)
    lab.update_view(zoom=0.5)
    keyframes.set_key(lab)
    assert lab.message.text == "These keys will not last."
    assert lab.users_work.editor.scene is edited_scene

    lab.resume()
    assert (lab.scene, lab.view.zoom, lab.selection.tolist(), lab.message) == (edited_scene, 2.0, [1], None)
    lab.undo()
    assert lab.has_demo_keys
