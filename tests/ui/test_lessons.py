import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.oracles import about_z
from viewer.exhibits import showing
from viewer.lessons import lesson_file, measures, running
from viewer.state.lab import Lab

SOLUTIONS = {
    "complex-rotors": lambda user: user.slide("rotor_angle", 0.25),
    "quaternion-arithmetic 4": lambda user: user.type("expression", "ji"),
    "quaternion-arithmetic 5": lambda user: user.type("factor q", "rot(k, 30)"),
    "euler-angles": lambda user: (user.slide("angle 1", 0.75), user.slide("angle 3", 1)),
    "gimbal-lock": lambda user: user.slide("angle 2", 0.25),
    "apollo": lambda user: user.click("Add a fourth gimbal"),
    "sandwich-product": lambda user: user.slide("angle", 0.25),
    "double-cover": lambda user: user.slide("angle", 1),
    "reflections 2": lambda user: user.slide("mirror_angle", 0.5),
    "reflections 4": lambda user: user.slide("right_angle", 0.375),
    "slerp": lambda user: user.slide("playhead", 0.24),
    "splines": lambda user: user.click("method", "method: arc"),
}
NEAR_MISSES = {
    "complex-rotors": lambda user: user.type("rotor_angle", 90),
    "quaternion-arithmetic 4": lambda user: user.type("expression", "-k"),
    "quaternion-arithmetic 5": lambda user: user.type("factor q", "1"),
    "euler-angles": lambda user: user.type("angle 1", 90),
    "gimbal-lock": lambda user: user.type("angle 2", -80),
    "apollo": lambda user: (user.type("top speed", 360), user.type("top speed", 60)),
    "sandwich-product": lambda user: user.type("angle", 90),
    "double-cover": lambda user: user.type("angle", 0),
    "reflections 2": lambda user: user.type("mirror_angle", 90),
    "reflections 4": lambda user: user.type("right_angle", 90),
    "slerp": lambda user: user.type("playhead", 1),
    "splines": lambda user: user.click("method", "method: slerp"),
}


def shown(lab):
    return lab.scene, lab.view, lab.stage, lab.pose.quaternion.tolist(), lab.pose.angles.tolist()


def test_there_are_ten_lessons_of_short_steps_and_every_measure_works():
    assert len(lesson_file.built_in()) == 10
    for one in lesson_file.built_in().values():
        assert any(step.record.task for step in one.steps)
        assert all(2 <= len(re.findall(r"[.?](?:\s|$)", step.record.text)) <= 3 for step in one.steps), one.title
    assert {name: measures.measure(Lab(), name).size for name in measures.every()} == {
        name: one.size for name, one in measures.every().items()
    }


@pytest.mark.parametrize("presenting", [False, True], ids=["in the tab", "presenting"])
@pytest.mark.parametrize("name", lesson_file.built_in_paths())
def test_walk_fail_and_solve(user, name, presenting):
    user.press("Delete")
    own = shown(user.lab)
    user.click("tab Lessons", f"lesson {name}")
    user.press(*["F5"] * presenting)
    for number, step in enumerate(lesson_file.built_in()[name].steps, start=1):
        user.settle()
        arrived = shown(user.lab)
        assert user.ui.lesson.step is step
        assert not user.message
        if step.record.task:
            task = name if name in SOLUTIONS else f"{name} {number}"
            NEAR_MISSES[task](user)
            assert not user.ui.lesson.is_solved
            SOLUTIONS[task](user)
            assert user.ui.lesson.is_solved
        if step.record.play != "keys":
            user.press("1", "Shift+Left")
            user.press(*(("Page Up", "Page Down") if number > 1 else ("Page Down", "Page Up")))
            user.settle()
            assert shown(user.lab) == arrived
        user.press("Page Down")
    user.press("Ctrl+W")
    assert shown(user.lab) == own
    assert user.lab.unsaved
    user.press("Ctrl+Z")
    assert len(user.lab.scene.keys) == 4


def test_quitting_from_a_lesson_still_asks_about_the_users_work(user):
    user.press("Delete")
    running.start(user.lab, lesson_file.named("4"))
    assert user.lab.own.unsaved
    user.press("Ctrl+Q")
    assert (user.ui.quit, user.ui.dialog.title) == (False, "Save your changes?")


def test_a_calculated_result_goes_to_the_model(user):
    user.click("tab Algebra")
    user.type("expression", "a = 2 rot(k, 20)")
    user.type("expression", "a a a")
    user.click("send")
    assert_allclose(user.lab.pose.quaternion, about_z(60))
    assert tuple(showing.views(user.lab)) == ("rig", "model")


def test_preferences_and_the_shortcut_sheet(user):
    user.press("Ctrl+L", "Ctrl+=", "F1")
    assert (user.lab.preferences.theme, user.ui.scale, user.ui.dialog.title) == ("light", 1.125, "Shortcuts")
    user.frames(2)
    assert user.ui.rects["shortcuts View"].x - user.ui.rects["shortcuts Files"].x > 400
    assert np.median(user.capture.picture()) > 200
