"""Teaching by clicker, breaking off and coming back, typed answers, and what is kept of a learner's progress."""

import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from imgui_bundle import imgui

from tests.ui.test_lessons import visible_state
from viewer.errors import InputError
from viewer.exhibits import runtime
from viewer.formats import settings
from viewer.formats.settings import Attempt
from viewer.lessons import answering, course, drafting, lesson_file, progress, running, typed_answers
from viewer.lessons.records import Answer, Question
from viewer.state.lab import Lab
from viewer.ui.commands import file_flow
from viewer.ui.context import Mode

LESSON = """
version = 3
title = "Mine"
recap = ["Done."]

[[step]]
text = "Pitch."
angles = [0, 0, 0]
controls = ["angles"]
task.ask = "lock it."
task.done = "Locked."
task.checks = [{ measure = "lock_distance", max = 1 }]
task.solution = [{ angles = [30, 0, 0] }, { angles = [30, 90, 0] }]

[[step]]
text = "A number."
axis = [0, 0, 1]
angle = 120
question.ask = "What is w?"
question.answers = [{ number = 0.5, right = true, why = "Yes." }, { why = "Halve the angle." }]

[[step]]
text = "An extra."
further = true
question.ask = "Which?"
question.answers = [{ text = "{blue|This}", right = true, why = "Yes." }, { text = "That", why = "No." }]
"""


@pytest.fixture
def lesson(write):
    return lesson_file.read(write(LESSON, "mine.toml"))


def start(user, lesson, step=0):
    running.start(user.lab, lesson, (step, 0))
    user.settle()
    return user.ui.lesson


def type_blind(user, text):
    """Type and press Enter, without clicking anything first."""
    user.io.add_input_characters_utf8(text)
    user.frames()
    user.press("Enter")
    user.settle()


@pytest.mark.parametrize("name", course.built_in_paths())
def test_every_task_of_the_course_starts_undone_and_has_a_solution_that_passes(cli, name):
    status, output, _ = cli("check", "--lesson", name, "--json")
    verdicts = {(task["starts_done"], task["solution_passes"]) for task in json.loads(output)["tasks"]}
    assert (status, verdicts) == (0, {(False, True)})


@pytest.mark.parametrize(
    ("old", "new", "status", "words"),
    [
        ("angles = [0, 0, 0]", "angles = [0, 90, 0]", 1, "Step 1: the task is ALREADY DONE"),
        ("[30, 90, 0]", "[30, 80, 0]", 1, "its solution FAILS"),
        ("task.solution", "# task.solution", 0, "it has no solution"),
        ("{ angles = [30, 0, 0] }", "{ stage = { nonsense = 1 } }", 2, "Step 1, field task.solution[0]"),
        ("{ angles = [30, 0, 0] }", "{ axis = [0, 0, 0] }", 2, "non-zero 'axis'"),
    ],
)
def test_check_reports_each_fault_of_a_task(cli, write, old, new, status, words):
    actual_status, output, errors = cli("check", "--lesson", write(LESSON.replace(old, new), "a.toml"))
    assert actual_status == status
    assert words in output + errors


@pytest.mark.parametrize("extra", [["a.csv"], ["--fail-within", "5"], ["--order", "intrinsic-xyz"], ["--zero"]])
def test_check_refuses_a_lesson_together_with_a_files_options(cli, extra):
    status, _, errors = cli("check", "--lesson", "2", *extra)
    assert (status, "--lesson cannot be used" in errors) == (2, True)


@pytest.mark.parametrize("name", course.built_in_paths())
@pytest.mark.parametrize("frame_seconds", [0.07, 0], ids=["waiting", "hurrying"])
def test_page_down_alone_solves_every_task_before_it_moves_on_and_earns_no_tick(name, frame_seconds):
    lab, lesson = Lab(), course.built_in_lesson(name)
    running.start(lab, lesson)
    run, solved = lab.suspension, set()
    while not run.is_recap:
        running.turn_page(lab, 1)
        while frame_seconds and run.is_solution_shown and lab.tween:
            runtime.advance(lab, frame_seconds)
        answering.update_task_status(lab, is_user_editing=False)
        if run.is_solved:
            solved.add(run.position)
    activities = dict(progress.activity_pages(lesson))
    assert solved == {position for position, page in activities.items() if page.record.task}
    assert run.attempts == dict.fromkeys(activities, Attempt(was_shown=True))
    assert lab.preferences.finished == ()


def test_show_me_starts_from_the_page_and_moves_one_ring_at_a_time(user, lesson):
    run = start(user, lesson)
    user.type("angle 3", 50)
    user.click("show me")
    user.frames(1, 1)
    user.frames(1, 0.75)
    assert np.degrees(user.lab.pose.angles) == pytest.approx([15, 0, 0])
    user.frames(1, 0.75)
    user.frames(1, 0.75)
    assert np.degrees(user.lab.pose.angles) == pytest.approx([30, 45, 0])
    assert "right" not in user.ui.rects
    user.settle()
    assert "right" in user.ui.rects
    assert run.attempts == {(0, 0): Attempt("not done", tries=1, was_shown=True)}


def test_each_release_of_a_control_is_one_try(user, lesson):
    run = start(user, lesson)
    user.slide("angle 2", 0.55, 0.6, 0.65)
    user.frames(5)
    user.type("angle 2", 90)
    user.type("angle 2", 10)
    assert run.attempts == {(0, 0): Attempt("not done", tries=2, is_solved=True)}


def test_a_number_box_has_the_keyboard_and_typing_never_edits_the_picture(user, lesson):
    run = start(user, lesson, step=1)
    picture = visible_state(user.lab)
    type_blind(user, "half")
    assert ("wrong" in user.ui.rects, run.attempts, user.message) == (True, {}, "")
    type_blind(user, "cos 120")
    assert run.answer.why == "Halve the angle."
    type_blind(user, "cos 60")
    assert "right" in user.ui.rects and "wrong" not in user.ui.rects
    user.press("1", "K", "0", "D", "X")
    assert visible_state(user.lab) == picture
    assert run.attempts == {(1, 0): Attempt("cos 120", tries=2, is_solved=True)}


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("cos 60", "", 0.5),
        ("cos(60°)", "", 0.5),
        ("Sin(pi/6)", "", 0.5),
        ("sin 30 / sin 90", "", 0.5),
        ("sqrt(2)/2", "", 0.5**0.5),
        ("0,5", "", 0.5),
        ("90°", "", 90),
        ("-1+0k", "", -1),
        ("14k", "k", 14),
        ("14", "k", 14),
        ("3²", "", 9),
        ("2⁻¹", "", 0.5),
        ("0,5K", "k", 0.5),
        ("cos 60º", "", 0.5),
        ("cos pi/3", "", 0.5),
        ("14k", "", None),
        ("14j", "k", None),
        ("1+14k", "k", None),
    ],
)
def test_typed_answers(text, unit, number):
    question = Question("?", (Answer("Yes.", number=0, right=True),), unit=unit)
    assert typed_answers.number_in(text, question) == pytest.approx(number)


@pytest.mark.parametrize("is_presenting", [False, True])
def test_exploring_keeps_the_steps_pose_and_comes_back_to_the_step_as_it_was(user, lesson, is_presenting):
    user.press("Delete")
    own_work = visible_state(user.lab)
    run = start(user, lesson)
    if is_presenting:
        user.press("F5")
    user.type("angle 1", 25)
    page = visible_state(user.lab)
    user.press("F6")
    assert ("tab Pose" in user.ui.rects, visible_state(user.lab)[-1]) == (True, page[-1])
    user.type("angle 2", 90)
    user.press("K")
    user.click("back to lesson")
    user.settle()
    assert (user.ui.lesson, visible_state(user.lab), run.is_solved) == (run, page, False)
    assert (user.ui.mode is Mode.PRESENTING) == is_presenting
    user.press("F6", "Ctrl+W")
    assert (visible_state(user.lab), user.lab.editor.has_unsaved_work) == (own_work, True)


def test_the_key_explores_and_returns_even_from_a_number_box(user, lesson):
    run = start(user, lesson, step=1)
    user.press("F6")
    assert user.ui.lesson is None
    user.press("F6")
    assert (user.ui.lesson, run.position) == (run, (1, 0))


def test_the_menu_continues_on_a_later_day_with_the_attempts_so_far(user, lesson, home):
    start(user, lesson, step=2)
    user.press("2", "Page Up", "Ctrl+W")
    settings.save(home, user.lab.preferences)
    user.lab.preferences, notices = settings.load(home)
    user.click("menu Lessons", "menu continue lesson")
    run = user.ui.lesson
    assert (notices, run.position, run.attempts) == ([], (1, 0), {(2, 0): Attempt("That", tries=1)})


@pytest.mark.parametrize(
    ("change", "are_kept"), [("nothing", True), ("caption", True), ("question", False), ("handed in", False)]
)
def test_attempts_last_until_they_are_handed_in_or_the_questions_change(lesson, write, change, are_kept):
    lab = Lab()
    running.start(lab, lesson, (2, 0))
    answering.choose_answer(lab, 0)
    if change == "handed in":
        running.mark_handed_in(lab, lab.suspension)
    old_text = {"caption": "An extra.", "question": "Which?"}.get(change, "absent")
    running.start(lab, lesson_file.read(write(LESSON.replace(old_text, "Changed"), "mine.toml")))
    assert lab.suspension.attempts == ({(2, 0): Attempt("This", 1, is_solved=True)} if are_kept else {})


def test_a_lesson_is_ticked_once_all_but_the_further_steps_were_tried(user, lesson):
    start(user, replace(lesson, name="slerp"))
    user.type("angle 2", 10)
    user.press("Page Down", "Page Down", "Page Down")
    user.settle()
    type_blind(user, "3")
    user.press("Page Down", "Page Down")
    assert user.lab.preferences.finished == ()
    user.click("skip further")
    assert (user.ui.lesson.is_recap, user.lab.preferences.finished) == (True, ("slerp",))


def test_finish_leaves_the_lesson(user, lesson):
    running.start(user.lab, lesson, (3, 0))
    user.frames(2)
    user.click("finish lesson")
    assert user.ui.lesson is None


def test_a_repeated_id_is_noticed(user, repeated_ids, monkeypatch):
    draw = imgui.invisible_button
    monkeypatch.setattr(imgui, "invisible_button", lambda _, size, *flags: draw("same", size, *flags))
    user.frames()
    assert set(repeated_ids) == {"same"}
    repeated_ids.clear()


def test_escape_does_not_discard_a_typed_step(user):
    user.press("Ctrl+K")
    user.type("caption", "Much work", enter=False)
    user.click("step notes")
    user.press("Esc", "Esc", "Esc")
    assert user.ui.dialog.form.caption == "Much work"


def test_trying_a_question_after_being_shown_it_counts_for_the_tick_but_not_as_a_try(lesson):
    attempt = progress.with_try(Attempt(was_shown=True), "0.5", is_right=True)
    assert (attempt.tries, attempt.is_solved) == (0, False)
    assert progress.has_tried_everything(lesson, {(0, 0): attempt, (1, 0): attempt})


def test_a_lesson_whose_path_is_not_text_leaves_the_settings_writable(lesson, home):
    lab = Lab()
    running.start(lab, replace(lesson, path=Path(os.fsdecode(b"le") + "\udce7on.toml")))
    settings.save(home, lab.preferences)
    assert settings.load(home) == (settings.Preferences(), [])


def test_paging_into_the_next_lesson_and_back_keeps_saved_attempts():
    lab, lesson = Lab(), course.built_in_lesson("gimbal-lock")
    running.start(lab, lesson, (1, 0))
    answering.choose_answer(lab, 0)
    running.start_with_attempts(lab, lesson, running.page_positions(lesson)[-1])
    attempts = dict(lab.suspension.attempts)
    running.mark_handed_in(lab, lab.suspension)
    running.turn_page(lab, 1)
    running.turn_page(lab, -1)
    assert (len(attempts), lab.suspension.attempts) == (1, attempts)


@pytest.mark.parametrize(("choice", "step", "count"), [("Continue", 2, 1), ("Start afresh", 0, 0)])
def test_reopening_a_lesson_even_after_moving_it_asks_whose_answers_count(user, lesson, choice, step, count):
    start(user, lesson, step=2)
    user.press("2", "Ctrl+W")
    file_flow.open_path(user.ui, lesson.path.rename(lesson.path.with_name("moved.toml")))
    user.frames(3)
    user.click(f"dialog {choice}")
    assert (user.ui.lesson.position, len(user.ui.lesson.attempts)) == ((step, 0), count)


def test_a_half_typed_answer_is_not_a_try_and_page_down_checks_it_first(user, lesson):
    run = start(user, lesson, step=1)
    user.io.add_input_characters_utf8("0.5")
    user.frames(2)
    user.click((300, 300))
    assert run.attempts == {}
    user.press("Page Down")
    assert (run.position, run.attempts) == ((1, 0), {(1, 0): Attempt("0.5", 1, is_solved=True)})


def test_a_remote_blanks_the_screen_from_a_number_box(user, lesson):
    user.press("F5")
    run = start(user, lesson, step=1)
    user.io.add_input_characters_utf8("b")
    user.frames(2)
    assert (user.ui.is_blank, run.typed_text) == (True, "")


def test_page_down_plays_an_interrupted_solution_again(user, lesson):
    run = start(user, lesson)
    user.press("Page Down")
    user.frames(2, 0.6)
    user.type("angle 3", 20)
    user.press("Page Down")
    user.settle()
    assert (run.position, run.is_solved) == ((0, 0), True)


def test_quitting_asks_about_keys_made_while_exploring(user, lesson):
    start(user, lesson)
    user.press("F6", "K", "Ctrl+Q")
    assert (user.ui.should_quit, user.ui.dialog.title) == (False, "Save these keys?")
    user.frames(2)
    user.click("dialog Discard")
    assert user.ui.should_quit


def test_a_step_captured_from_a_lesson_keeps_its_controls_and_follows_the_saved_files_advice(user):
    start(user, course.built_in_lesson("gimbal-lock"), step=5)
    text = drafting.Draft(steps=(drafting.capture_step(user.lab, "Mine"),)).to_toml()
    ask, answers, reveal, caption = (line[4:] + "\n" for line in text.splitlines() if line.startswith("#   "))
    with pytest.raises(InputError, match=r"needs a page of its own"):
        lesson_file.decode(text + ask + answers + ask + answers)
    pages = lesson_file.decode(text + ask + answers + reveal + caption + ask + answers).steps[0].pages
    assert [(page.record.controls, page.record.question.ask) for page in pages] == [(("middle",), "Which way?")] * 2
