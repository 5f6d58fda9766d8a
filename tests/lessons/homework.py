"""A short lesson with no recap, and results files for it."""

from viewer.formats import results_file
from viewer.formats.settings import Attempt
from viewer.lessons import lesson_file
from viewer.lessons.results import student

QUIZ = """
version = 3
title = "Quiz"

[[step]]
text = "Look at the rings."
question.ask = "Which ring is {blue|outermost}?"
question.answers = [{ text = "Yaw", why = "Yes.", right = true }, { text = "Roll", why = "No." }]

[[step]]
text = "Tilt the nose."
task = { ask = "Reach gimbal lock.", done = "Locked.", checks = [{ measure = "lock_distance", max = 2 }] }

[[step]]
text = "A number."
question.ask = "What is cos 60°?"
question.answers = [{ number = 0.5, why = "Yes.", right = true }, { why = "No." }]
"""
ALL_RIGHT = (Attempt("Yaw", 1, True), Attempt("not done", 3, True), Attempt("0.5", 1, True))


def write_results(path, name, attempts=ALL_RIGHT, lesson=QUIZ):
    """Write a student's results file, given an attempt for each of the first steps, and return its path."""
    by_position = {(step, 0): attempt for step, attempt in enumerate(attempts)}
    path.parent.mkdir(exist_ok=True)
    results_file.write(path, student.results_of(name, lesson_file.decode(lesson), by_position))
    return path


def write_class(folder):
    """Write the results of three students, and return the paths."""
    return [
        write_results(folder / "ada.json", "Ada", (*ALL_RIGHT[:2], Attempt("0.87", 2, True))),
        write_results(
            folder / "bo.json", "Bo", (Attempt("Roll", 2, True), Attempt(was_shown=True), Attempt("0.87", 1))
        ),
        write_results(folder / "zoe.json", "Zoë", (ALL_RIGHT[0], Attempt(), Attempt("-1", 1, was_shown=True))),
    ]
