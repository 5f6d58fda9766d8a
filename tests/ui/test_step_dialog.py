"""Writing questions and tasks in the window, and then taking the lesson as a student."""

import pytest

from tests.ui.user import User
from viewer.lessons import answering, running
from viewer.ui.commands import teaching


def fill(user, texts):
    """Type each text into the field of that name, without pressing Enter."""
    for name, text in texts.items():
        user.type(name, text, enter=False)


@pytest.mark.slow
def test_a_teacher_writes_two_questions_and_a_task_that_a_student_can_do(user):
    user.press("Ctrl+K")
    user.click("activity Multiple choice")
    fill(user, {"caption": "Rings.", "step question": "How many?", "answer 1": "Three", "answer 2": "Two"})
    fill(user, {"answer 1 reason": "Yes.", "answer 2 reason": "Count again."})
    user.click("dialog Keep")
    assert user.ui.dialog.error == "Mark the right answer: click the circle beside it."
    user.click("activity Nothing", "activity Multiple choice", "answer 1 is right", "dialog Keep")

    user.press("Ctrl+K")
    user.click("activity Number question")
    fill(user, {"caption": "Halves.", "step question": "cos 60°?", "answer 1": "1/2", "answer 1 reason": "Half."})
    fill(user, {"answer 2 reason": "Draw it."})
    user.click("dialog Keep")

    user.type("angle 1", 70)
    user.press("Ctrl+K")
    fill(user, {"caption": "Aim."})
    user.click("activity Reach this pose", "dialog Keep", "tab Lessons", "draft Play")
    user.settle()
    run = running.current_run(user.lab)
    user.press("2")
    assert (run.answer.why, run.answer.right) == ("Count again.", False)
    user.press("1", "Page Down")
    for typed, why in (("3", "Draw it."), ("0.5", "Half.")):
        answering.type_answer(user.lab, typed)
        assert run.answer.why == why
    running.turn_page(user.lab, 1)
    user.settle()
    assert not run.is_solved
    user.type("angle 1", 65)
    user.settle()
    assert run.is_solved


@pytest.mark.slow
def test_the_fullest_dialog_fits_a_small_window(gl, request):
    user = User(size=(1024, 640))
    request.addfinalizer(user.capture.close)
    step = {"text": "a", "task": {"ask": "b", "done": "c", "checks": [{"measure": "time", "min": 1}]}}
    teaching.set_draft(user.ui, teaching.current_draft(user.ui).with_step(0, step))
    user.click("tab Lessons", "edit step 1", "activity Number question")
    for button in ["add answer"] * 7 + ["dialog Keep"]:
        user.frames(2)
        user.click(button)
    user.settle()
    assert (len(user.ui.dialog.form.rows), user.ui.dialog.error) == (9, "Type the question.")
    assert user.ui.rects["dialog Keep"].centre[1] < 605
