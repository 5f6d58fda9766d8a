"""Every page of every lesson, with every task done wrongly and rightly by mouse and keyboard."""

from itertools import cycle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import about_z
from tests.ui.user import User
from viewer.exhibits import runtime
from viewer.lessons import course, drafting, lesson_file, measures, running
from viewer.state.lab import Lab
from viewer.ui.commands import chords


def drag_in(view, start, end):
    """Return an attempt that drags in a 3D view from one point of the scene to another."""
    return lambda user: user.drag(*user.ui.cameras[view].project(np.array([start, end], dtype=float)))


def typing(**fields):
    """Return an attempt that types a value into each named field. An underscore in a name may stand for a space."""

    def attempt(user):
        for name, value in fields.items():
            field_name = name if name in user.ui.rects else name.replace("_", " ")
            user.type(field_name, value)

    return attempt


def sliding(name, *fractions):
    """Return an attempt that drags a slider through these fractions of its track."""
    return lambda user: user.slide(name, *fractions)


def holding(key, seconds):
    """Return an attempt that holds a key down for this long."""

    def attempt(user):
        _, imgui_key = chords.parse(key)
        user.io.add_key_event(imgui_key, True)
        user.frames()
        user.frames(1, seconds)
        user.io.add_key_event(imgui_key, False)
        user.frames(3)

    return attempt


def on_sphere(longitude, latitude):
    """Return the point of the unit sphere at a longitude and latitude in degrees."""
    return Rotation.from_euler("ZY", [longitude, -latitude], degrees=True).apply([1, 0, 0])


# For each task in turn: a wrong attempt, then a right one. A slide through the answer is a wrong attempt.
TASKS = {
    "euler-angles": [
        (sliding("angle 1", 0.805, 0.95), sliding("angle 1", 0.805)),
        (typing(angle_1=100, angle_2=-30), typing(angle_3=45)),
        (typing(angle_1=90), typing(angle_1=-90, angle_2=180)),
    ],
    "gimbal-lock": [
        (typing(angle_1=-35), typing(angle_1=35)),
        (sliding("angle 2", 0.25, 0.45), sliding("angle 2", 0.25)),
        (typing(angle_2=-90), sliding("angle 2", 0.285)),
        (typing(angle_1=90), typing(angle_3=-90, angle_2=-55)),
        (sliding("angle 2", 0.75, 0.6), sliding("angle 2", 0.75)),
    ],
    "euler-vs-quaternion": [
        (typing(angle=90), typing(axis_y=-1, axis_z=0)),
        (holding("Left", 0.5), holding("Right", 1.5)),
    ],
    "apollo": [(typing(playhead=4.5), typing(playhead=3.8))],
    "complex-rotors": [
        (drag_in("complex", (3, 1, 0), (3, -2, 0)), drag_in("complex", (3, -2, 0), (-2, 3, 0))),
        (drag_in("complex", (1, 0.5, 0), (0, 1, 0)), drag_in("complex", (0, 1, 0), (1, 1, 0))),
        (typing(rotor_angle=90), sliding("rotor_angle", 0.25)),
    ],
    "quaternion-arithmetic": [(typing(second_x=2), typing(second_y=0))],
    "sandwich-product": [(typing(angle=90), sliding("angle", 0.2))],
    "matrices": [(typing(angle_1=-90), sliding("angle 1", 0.75))],
    "double-cover": [
        (sliding("angle", 0.8, 1.2), sliding("angle", 0.8)),
        (typing(angle=90), sliding("angle", 0.2)),
    ],
    "slerp": [(sliding("progress", 0.25, 0.7), sliding("progress", 0.25))],
    "splines": [
        (
            drag_in("tangents", on_sphere(-5, 52), on_sphere(15, 45)),
            drag_in("tangents", on_sphere(15, 45), on_sphere(10, 25)),
        ),
        (lambda user: user.click("curve Bézier"), lambda user: user.click("curve Arcs")),
    ],
    "reflections": [
        (typing(mirror_angle=30), sliding("mirror_angle", 2 / 3)),
        (typing(right_angle=90), sliding("right_angle", 0.375)),
    ],
}
RELEASED = (
    "complex-rotors quaternion-arithmetic euler-angles gimbal-lock apollo sandwich-product double-cover "
    "reflections slerp splines"
)


def visible_state(lab):
    """Return the scene, view, exhibit state and pose, to compare with those of another moment."""
    return lab.scene, lab.view, lab.exhibit_state, lab.pose.quaternion.tolist(), lab.pose.angles.tolist()


def test_the_course_keeps_the_released_names_and_every_measure_works():
    assert list(course.titles_and_summaries()) == list(TASKS)
    assert set(RELEASED.split()) < set(TASKS)
    assert {name: measures.current_value(Lab(), name).size for name in measures.all_measures()} == {
        name: measure.size for name, measure in measures.all_measures().items()
    }


@pytest.mark.parametrize("name", TASKS)
def test_steps_are_short_and_the_learner_is_never_idle_for_long(name):
    lesson = course.built_in_lesson(name)
    records = [page.record for step in lesson.steps for page in step.pages]
    assert "?" in lesson.summary
    assert lesson.recap
    assert max(len(record.text.split()) for record in records) <= 42
    idle_steps_in_a_row = 0
    for step in lesson.steps:
        has_activity = any(page.record.task or page.record.question for page in step.pages)
        idle_steps_in_a_row = 0 if has_activity else idle_steps_in_a_row + 1
        assert idle_steps_in_a_row < 3


@pytest.mark.parametrize("name", TASKS)
def test_every_task_has_feedback_for_any_wrong_attempt(name):
    for step in course.built_in_lesson(name).steps:
        for page in step.pages:
            if task := page.record.task:
                assert task.misses
                assert not task.misses[-1].checks


def answer_wrongly_then_rightly(user, question):
    """Give a wrong answer and then the right one, and check the feedback on each."""
    run = user.ui.lesson
    wrong = next(answer for answer in question.answers if not answer.right)
    for chosen, outcome in ((wrong, "wrong"), (question.right_answer, "right")):
        assert "right" not in user.ui.rects
        if question.is_typed:
            user.type("answer", 77.7 if chosen.number is None else chosen.number)
        elif chosen.right:
            user.press(str(question.answers.index(chosen) + 1))
        else:
            user.click(f"choice {question.answers.index(chosen) + 1}")
        user.settle()
        assert run.answer.why == chosen.why
        assert outcome in user.ui.rects
        assert user.ui.lesson_overflow <= 0


@pytest.mark.slow
@pytest.mark.usefixtures("gl")
@pytest.mark.parametrize(("name", "size"), list(zip(TASKS, cycle([(1024, 768), (1280, 720)]), strict=False)))
def test_every_page_fits_and_every_task_can_be_failed_and_solved(name, size):
    user = User(size=size)
    attempts = iter(TASKS[name])
    user.press("Delete")
    state_before_lesson = visible_state(user.lab)
    user.click("tab Lessons", f"lesson {name}")
    if size[0] > 1024:
        user.press("F5")
    run = user.ui.lesson
    for place in running.page_positions(run.lesson)[:-1]:
        user.settle()
        assert (run.position, user.message) == (place, "")
        assert user.ui.lesson_overflow <= 0, place
        assert "tab Pose" not in user.ui.rects
        assert ("plot" in user.ui.rects) == ("plot" in run.page.record.controls)
        if run.page.record.task:
            assert not run.is_solved, place
            for attempt, outcome in zip(next(attempts), ("wrong", "right"), strict=True):
                attempt(user)
                user.settle()
                assert outcome in user.ui.rects, (place, outcome)
                assert user.ui.lesson_overflow <= 0, (place, outcome)
        elif run.page.record.question:
            answer_wrongly_then_rightly(user, run.page.record.question)
        user.press("Page Down")
    assert (run.is_recap, next(attempts, None), user.lab.preferences.finished) == (True, None, (name,))
    user.press("Ctrl+W")
    assert (visible_state(user.lab), user.lab.editor.has_unsaved_work) == (state_before_lesson, True)
    user.press("Ctrl+Z")
    assert len(user.lab.scene.keys) == 4
    user.capture.close()


def start_lesson(user, name, place):
    """Start a built-in lesson at a (step, page), wait for it to settle, and return its run."""
    running.start(user.lab, course.built_in_lesson(name), place)
    user.settle()
    return user.ui.lesson


def test_a_task_is_solved_only_after_the_mouse_is_released_and_until_the_pose_changes(user):
    run = start_lesson(user, "gimbal-lock", (4, 1))
    user.move("angle 2 slider", 0.26)
    user.button(True)
    user.frames(3)
    assert user.lab.derived.lock_distance < 1e-9 and not run.is_solved
    user.button(False)
    user.frames(2)
    assert run.is_solved
    user.move("angle 2 slider", 0.4)
    user.button(True)
    user.frames()
    assert "right" not in user.ui.rects


def test_a_hint_shows_on_request_and_page_down_shows_the_answer_before_turning(user):
    run = start_lesson(user, "euler-angles", (2, 0))
    assert "hint text" not in user.ui.rects
    user.press("H")
    assert "hint text" in user.ui.rects and not user.lab.view.ghosts
    user.press("Page Down")
    assert (run.position, run.answer.text) == ((2, 0), "Down")
    user.press("Page Down")
    assert run.position == (2, 1)


def test_coming_back_or_starting_over_restores_a_step_and_a_recap_leads_to_the_next_lesson(user):
    start_lesson(user, "gimbal-lock", (2, 0))
    initial_state = visible_state(user.lab)
    for keys_to_restore in (("Ctrl+R",), ("Page Down", "Page Up")):
        user.press("1", "Shift+Left")
        assert visible_state(user.lab) != initial_state and "restore step" in user.ui.rects
        user.press(*keys_to_restore)
        user.settle()
        assert visible_state(user.lab) == initial_state
    start_lesson(user, "gimbal-lock", running.page_positions(user.ui.lesson.lesson)[-1])
    user.press("Page Down")
    assert user.ui.lesson.lesson.name == "euler-vs-quaternion"


def test_a_step_glides_in_from_the_one_before(user):
    start_lesson(user, "euler-angles", (1, 0))
    user.press("Page Down")
    user.frames(1, 0.45)
    assert (user.lab.view.azimuth, np.degrees(user.lab.pose.angles[0])) == pytest.approx((45, 10))


def test_the_plot_marks_velocity_jumps_for_slerp_but_not_for_a_spline(user):
    start_lesson(user, "splines", (8, 0))
    spikes = [rect.centre[0] for (_, name), rect in user.ui.label_rects.items() if name.startswith("jump")]
    assert spikes == pytest.approx([user.ui.rects[f"key {n}"].centre[0] for n in (2, 3)])
    user.click("curve Bézier")
    assert not any(name.startswith("jump") for _, name in user.ui.label_rects)


def test_a_teacher_makes_reorders_saves_and_plays_a_lesson(user, tmp_path):
    def add_step(caption):
        """Add what is on screen as a step, and return its (view, quaternion, view names)."""
        user.press("Ctrl+K")
        user.type("caption", caption, enter=False)
        user.click("dialog Keep")
        return user.lab.view, user.lab.pose.quaternion, list(runtime.visible_views(user.lab))

    user.type("angle 1", 400)
    user.press("Shift+Left")
    first = add_step('A "quoted" <b>yaw</b> \\ of 50%s')
    user.click("tab Algebra", "topic Mirrors")
    user.type("mirror_angle", 25)
    second = add_step("Two {green|mirrors}.")
    user.click("tab Lessons", "raise step 2")
    user.type("lesson title", "Mine")
    user.click("draft Save…")
    user.type("file name", tmp_path / "mine")
    saved = lesson_file.read(tmp_path / "mine.toml")
    assert [step.pages[0].record.text for step in saved.steps] == [
        "Two {green|mirrors}.",
        'A "quoted" <b>yaw</b> \\ of 50%s',
    ]
    assert drafting.load_draft().to_lesson().title == "Mine"
    user.click("draft Play")
    user.settle()
    assert runtime.read_setting(user.lab.exhibit_state, "mirror_angle") == pytest.approx(25)
    for view, pose, views in (second, first):
        user.settle()
        assert (user.lab.view, list(runtime.visible_views(user.lab))) == (view, views)
        assert_allclose(user.lab.pose.quaternion, pose, atol=1e-9)
        user.press("Page Down")


def test_quitting_from_a_lesson_still_asks_about_the_users_work(user):
    user.press("Delete")
    running.start(user.lab, course.find_lesson("4"))
    assert user.lab.users_work.editor.has_unsaved_work
    user.press("Ctrl+Q")
    assert (user.ui.should_quit, user.ui.dialog.title) == (False, "Save your changes?")


def test_a_calculated_result_goes_to_the_model(user):
    user.click("tab Algebra")
    user.type("expression", "a = 2 rot(k, 20)")
    user.type("expression", "a a a")
    user.click("send")
    assert_allclose(user.lab.pose.quaternion, about_z(60))
    assert tuple(runtime.visible_views(user.lab)) == ("rig", "model")


def test_preferences_and_the_shortcut_sheet(user):
    user.press("Ctrl+L", "Ctrl+=", "F1")
    assert (user.lab.preferences.theme, user.ui.scale, user.ui.dialog.title) == ("light", 1.125, "Shortcuts")
    user.frames(2)
    assert user.ui.rects["shortcuts View"].x - user.ui.rects["shortcuts Files"].x > 400
    assert np.median(user.capture.screenshot()) > 200
