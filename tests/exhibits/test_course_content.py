"""Checks the course's own content: fair questions, tasks that cannot be passed wrongly, and feedback that is true."""

from collections import Counter

import numpy as np
import pytest

from viewer.lessons import checking, course, page_setup, solutions, tasks
from viewer.lessons.records import Move
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport


def choice_questions():
    """Return every multiple-choice question of the course."""
    lessons = map(course.built_in_lesson, course.built_in_paths())
    questions = [page.record.question for lesson in lessons for step in lesson.steps for page in step.pages]
    return [question for question in questions if question and not question.is_typed]


def after_move(name, step_number, move):
    """Return the lab and the task of a step, counted from 1, after one move."""
    page = next(page for page in course.built_in_lesson(name).steps[step_number - 1].pages if page.record.task)
    lab = Lab()
    page_setup.show_page(lab, page, name, then=lambda: solutions.play(lab, [move]))
    solutions.skip_to_end(lab)
    return lab, page.record.task


@pytest.mark.parametrize("choices", [2, 3])
def test_the_right_answer_has_no_favourite_place(choices):
    questions = [question for question in choice_questions() if len(question.answers) == choices]
    places = Counter(question.answers.index(question.right_answer) for question in questions)
    assert [places[place] for place in range(choices)] == pytest.approx([len(questions) / choices] * choices, abs=1)


@pytest.mark.parametrize("pick", [min, max])
def test_picking_the_shortest_or_longest_answer_scores_as_guessing_does(pick):
    score = chance = 0
    for question in choice_questions():
        length = pick(len(answer.text) for answer in question.answers)
        score += np.mean([answer.right for answer in question.answers if len(answer.text) == length])
        chance += 1 / len(question.answers)
    assert score == pytest.approx(chance, abs=2.5)


@pytest.mark.parametrize("name", course.built_in_paths())
def test_every_page_that_sets_the_picture_describes_it(name):
    for step in course.built_in_lesson(name).steps:
        for page in step.pages:
            assert page.record.description or not page.resets_picture, page.record.text


def test_the_steps_and_the_lesson_that_go_further_are_marked():
    lessons = dict(enumerate(map(course.built_in_lesson, course.built_in_paths()), start=1))
    steps = [
        f"{number}.{step_number}"
        for number, lesson in lessons.items()
        for step_number, step in enumerate(lesson.steps, start=1)
        if step.goes_further
    ]
    assert steps == ["1.9", "6.12", "12.5", "12.6", "12.7", "12.8", "12.9"]
    assert [number for number, lesson in lessons.items() if lesson.goes_further] == [11]


@pytest.mark.parametrize("name", course.built_in_paths())
def test_every_task_starts_undone_and_its_solution_does_it(name):
    reports = checking.check_tasks(course.built_in_lesson(name))
    assert {(report.starts_done, report.solution_passes) for report in reports} == {(False, True)}


@pytest.mark.parametrize(
    ("name", "step_number", "move", "words"),
    [
        ("euler-angles", 10, Move(angles=(-90, 169, 0)), "Fix the pitch"),
        ("euler-angles", 10, Move(angles=(0, 180, 0)), "fix the heading"),
        ("gimbal-lock", 1, Move(angles=(15, 0, 0)), "Yaw is the right ring"),
        ("euler-vs-quaternion", 2, Move(axis=(0, -1, 0), angle=40), "The axis is right"),
        ("euler-vs-quaternion", 2, Move(axis=(1, 0, 0), angle=90), "The axis is not right"),
        ("complex-rotors", 9, Move(stage={"z": [0.26, -2.22]}), "You changed z"),
        ("matrices", 2, Move(angles=(90, 0, 40)), "The nose is right"),
    ],
)
def test_a_wrong_attempt_fails_and_is_told_its_own_mistake(name, step_number, move, words):
    lab, task = after_move(name, step_number, move)
    assert not tasks.is_done(lab, task)
    assert words in tasks.feedback_for_attempt(lab, task)


@pytest.mark.parametrize("pitch", [-70, -71, -80, -89, -90, -105])
def test_the_ring_speed_task_passes_wherever_the_speed_is_high_but_finite(pitch):
    lab, task = after_move("gimbal-lock", 6, Move(angles=(90, pitch, 0)))
    assert tasks.is_done(lab, task) == (3 < 1 / abs(np.cos(np.radians(pitch))) < 1e6)


def test_the_player_pauses_plays_on_and_starts_again_from_the_end():
    lab = Lab()
    demonstrations.toggle_exhibit(lab)
    transport.advance(lab, demonstrations.EXHIBIT_ANIMATION_SECONDS / 2)
    demonstrations.toggle_exhibit(lab)
    transport.advance(lab, 1)
    assert (lab.exhibit_state.progress, demonstrations.is_exhibit_playing(lab)) == (0.5, False)
    demonstrations.toggle_exhibit(lab)
    transport.advance(lab, demonstrations.EXHIBIT_ANIMATION_SECONDS / 4)
    assert (lab.exhibit_state.progress, demonstrations.is_exhibit_playing(lab)) == (0.75, True)
