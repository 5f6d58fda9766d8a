"""Writing a lesson: the step form, pose tasks, and the text of the saved file."""

import tomllib
from dataclasses import replace

import numpy as np
import pytest

from tests.lessons.test_lesson_file import FIXTURES, page_contents
from viewer.errors import InputError
from viewer.lessons import checking, course, drafting, lesson_file, measures, page_setup, solutions
from viewer.lessons.drafting import Draft
from viewer.lessons.step_form import Activity, AnswerRow, StepForm
from viewer.notation import captions
from viewer.rotation.conventions import CONVENTIONS
from viewer.rotation.euler import ORDERS
from viewer.state.lab import Lab

every_lesson = pytest.mark.parametrize(
    "path", [*course.built_in_paths().values(), *sorted(FIXTURES.glob("*.toml"))], ids=lambda path: path.stem
)


def lab_showing(step, solved=False):
    """Return a lab that shows a step, after its task's solution if `solved`."""
    lab, page = Lab(), Draft(steps=(step,)).to_lesson().steps[0].pages[0]
    page_setup.show_page(lab, page, "")
    solutions.skip_to_end(lab)
    if solved:
        solutions.play(lab, page.record.task.solution)
        solutions.skip_to_end(lab)
    return lab


def with_activity(step, activity, **typed):
    """Return a step after choosing an activity in its form, and typing into these fields."""
    return replace(StepForm.from_step(step), activity=activity, **typed).to_step()


@every_lesson
def test_a_lesson_is_unchanged_by_keeping_every_step_and_saving_twice(path):
    original = lesson_file.read(path)
    draft = Draft.from_toml(path.read_text(encoding="utf-8"))
    text = replace(draft, steps=tuple(StepForm.from_step(step).to_step() for step in draft.steps)).to_toml()
    saved = lesson_file.decode(text)
    assert page_contents(saved) == page_contents(original)
    for name in ("title", "summary", "recap", "goes_further"):
        assert getattr(saved, name) == getattr(original, name)
    assert tomllib.loads(Draft.from_toml(text).to_toml()) == tomllib.loads(text)
    assert {line for line in text.splitlines() if line.startswith("[")} == {"[[step]]"}


def test_captured_steps_are_short_and_take_a_question_added_by_hand():
    text = Draft(steps=tuple(drafting.capture_step(Lab(), caption) for caption in "abc")).to_toml()
    assert text.endswith('[[step]]\ntext = "b"\n\n[[step]]\ntext = "c"\n')
    assert len([line for line in text.splitlines() if not line.startswith("#")]) <= 16
    question = 'question.ask = "?"\nquestion.answers = [{ number = 1, right = true, why = "Yes" }]\n'
    header, *steps = text.split("[[step]]")
    lesson = lesson_file.decode("[[step]]".join([header, *(step + question for step in steps)]))
    assert [step.pages[0].record.question.ask for step in lesson.steps] == ["?"] * 3


@pytest.mark.parametrize(
    ("fields", "version"),
    [
        ({"further": False, "description": ""}, 2),
        ({"further": True}, 3),
        ({"reveal": [{"text": "b", "description": "c"}]}, 3),
        ({"task": {"solution": [{"time": 1}]}}, 3),
        ({"question": {"unit": "k"}}, 3),
        ({"question": {"ask": "?"}}, 2),
    ],
)
def test_the_oldest_version_that_holds_the_lesson_is_written(fields, version):
    assert tomllib.loads(Draft(steps=({"text": "a"} | fields,)).to_toml())["version"] == version


@pytest.mark.parametrize("text", ["a \\ b", 'it\'s \\ "so"', "two\nlines\t\x7f\x01 😀", "\\\n[[step]]"])
def test_any_text_survives_saving(text):
    assert Draft.from_toml(Draft(steps=({"text": text},)).to_toml()).steps[0]["text"] == text


def test_braces_of_a_version_1_lesson_stay_braces_after_editing():
    caption = "the set {x|x > 0}, not {bold|this}"
    draft = Draft.from_toml(f'version = 1\ntitle = "a"\n[[step]]\ntext = "{caption}"')
    lesson = draft.with_step(0, StepForm.from_step(draft.steps[0]).to_step()).to_lesson()
    runs = captions.styled_runs(lesson.steps[0].pages[0].record.text, lesson.has_markup)
    assert "".join(words for words, style in runs if not style) == caption


@pytest.mark.parametrize(
    "fields",
    [
        *({"order": order.name, "angles": [400, -100, 35]} for order in ORDERS[::5]),
        *(
            {"convention": name, "order": each.order.name, "angles": [50, 20, -70]}
            for name, each in CONVENTIONS.items()
        ),
        {"axis": [1, 2, 3], "angle": 100},
        {"axis": [1, 2, 3], "angle": 460},
        {"axis": [0, 0, 1], "angle": 360},
        {"angles": [0, 0, 0]},
        {"angles": [30, 90, 10]},
        {"keys": "demo", "time": 1.3, "play": "keys", "views": ["sphere"], "show": []},
    ],
    ids=str,
)
def test_a_pose_task_starts_undone_and_its_solution_is_the_steps_pose(fields):
    step = {"text": "a"} | fields
    pose = lab_showing(step).pose.quaternion
    task_step = with_activity(step, Activity.TASK, tolerance="30")
    (report,) = checking.check_tasks(Draft(steps=(task_step,)).to_lesson())
    assert (report.starts_done, report.solution_passes) == (False, True)
    solved = lab_showing(task_step, solved=True)
    assert measures.current_value(solved, "target_miss") < 0.01
    for lab in (solved, lab_showing(with_activity(task_step, Activity.NOTHING))):
        assert abs(np.dot(lab.pose.quaternion, pose)) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"stage": {"exhibit": "mirrors"}}, "cannot draw a target"),
        ({"keys": "demo", "beside": "euler"}, "cannot draw a target"),
        ({"reveal": [{"text": "b"}]}, "further pages"),
    ],
)
def test_a_pose_task_is_refused_with_a_reason(fields, reason):
    with pytest.raises(InputError, match=reason):
        with_activity({"text": "a"} | fields, Activity.TASK)


@pytest.mark.parametrize(
    ("activity", "rows", "message"),
    [
        (Activity.CHOICE, [("a", "b", True)], "at least two"),
        (Activity.CHOICE, [("a", "b"), ("c", "d")], "Mark the right answer"),
        (Activity.CHOICE, [("a", "b", True), (), ("c", " ")], "reason for answer 3"),
        (Activity.CHOICE, [("a", "b", True), ("c", "d" * 2001)], "Shorten the reason for answer 2"),
        (Activity.NUMBER, [("", "b", True)], "number.*answer 1"),
        (Activity.NUMBER, [("1", "b", True), ("nan", "c")], "number.*answer 2"),
        (Activity.NUMBER, [("0.5", "b", True), ("1/2", "c")], "1 and 2 are the same"),
    ],
)
def test_a_mistake_in_a_question_is_named(activity, rows, message):
    answers = [AnswerRow(*row) for row in rows]
    with pytest.raises(InputError, match=message):
        with_activity({"text": "a"}, activity, question="?", choices=answers, numbers=answers)


@pytest.mark.parametrize(("yaw", "azimuth"), [(128, 38), (50, -22), (-170, 68)])
def test_the_camera_orbits_only_if_it_would_see_the_target_end_on(yaw, azimuth):
    step = with_activity({"text": "a", "angles": [yaw, 0, 0]}, Activity.TASK)
    assert lab_showing(step).view.azimuth == azimuth
