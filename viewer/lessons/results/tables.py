"""The tables of a class's results that the command line and the window show: by student, and by what was missed."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from viewer.formats.results_file import Activity
from viewer.lessons.results.gathering import LessonGroup, comparable
from viewer.notices import counted

MISSED_MEANING = "A question is missed if the first answer was wrong or was shown, and a task if it was not solved."
NOTHING_MISSED = "No question or task was missed."

_UNPRINTABLE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_DIRECTION_CONTROLS = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")
"""Unicode's bidirectional classes of the characters that reorder the text after them."""


class Table(NamedTuple):
    """Column headings and rows of text, each cell on one line."""

    headings: tuple[str, ...]
    rows: list[tuple[str, ...]]


class Totals(NamedTuple):
    """One student's counts over a lesson."""

    questions: int
    right_first_time: int
    questions_solved: int
    tasks: int
    tasks_solved: int
    shown: int
    untried: int


def _is_control(letter: str) -> bool:
    """Return whether a character would break a line, reorder it, or command a terminal."""
    is_unprintable = unicodedata.category(letter) in _UNPRINTABLE_CATEGORIES
    return is_unprintable or unicodedata.bidirectional(letter) in _DIRECTION_CONTROLS


def one_line(text: str) -> str:
    """Return text with a space for each line break, tab or other control character."""
    return "".join(" " if _is_control(letter) else letter for letter in text).strip()


def heading(group: LessonGroup) -> str:
    """Return a group's lesson, version and size, as in "Gimbal lock (version 1a2b3c4d): 24 students"."""
    return one_line(f"{group.title} (version {group.version}): {counted(len(group.submissions), 'student')}")


def totals(activities: Sequence[Activity]) -> Totals:
    """Count what one student solved, was shown and left untried."""
    questions = [activity for activity in activities if activity.kind == "question"]
    tasks = [activity for activity in activities if activity.kind == "task"]
    return Totals(
        questions=len(questions),
        right_first_time=sum(question.first_right for question in questions),
        questions_solved=sum(question.solved for question in questions),
        tasks=len(tasks),
        tasks_solved=sum(task.solved for task in tasks),
        shown=sum(activity.shown for activity in activities),
        untried=sum(activity.is_untried for activity in activities),
    )


def outcome(activity: Activity) -> str:
    """Return in a few words how a question or task ended. Only a question can be "right first time"."""
    if activity.first_right and activity.kind == "question":
        return "right first time"
    if activity.solved:
        return "solved"
    if activity.shown:
        return "shown"
    return "not solved" if activity.tries else "not tried"


def by_student(group: LessonGroup) -> Table:
    """Return a table with a row of counts for each file."""
    rows: list[tuple[str, ...]] = []
    for submission in group.submissions:
        counts = totals(submission.results.activities)
        rows.append(
            (
                one_line(submission.results.name),
                f"{counts.right_first_time} of {counts.questions}",
                f"{counts.questions_solved} of {counts.questions}",
                f"{counts.tasks_solved} of {counts.tasks}",
                str(counts.shown),
                str(counts.untried),
                one_line(submission.file_name),
            )
        )
    return Table(("Name", "Right first time", "Questions solved", "Tasks solved", "Shown", "Not tried", "File"), rows)


def _is_missed(activity: Activity) -> bool:
    """Return whether a student missed it. A task takes several moves, so its first try is not held against anyone."""
    if activity.is_untried:
        return False
    return not (activity.first_right if activity.kind == "question" else activity.solved)


def _commonest_wrong_answer(attempts: Sequence[Activity]) -> str:
    """Return a question's commonest wrong first answer and how many gave it, or "" if it has none."""
    answers = sorted(
        one_line(attempt.first_answer)
        for attempt in attempts
        if attempt.kind == "question" and attempt.tries and not attempt.first_right
    )
    if not answers:
        return ""
    commonest, count = Counter(map(comparable, answers)).most_common(1)[0]
    spelling = next(answer for answer in answers if comparable(answer) == commonest)
    return f"{spelling} ({counted(count, 'student')})"


def most_missed(group: LessonGroup) -> Table:
    """Return a table of the questions and tasks that anyone missed, the most missed first."""
    rows: list[tuple[str, ...]] = []
    for attempts in sorted(group.attempts_by_activity, key=lambda attempts: -sum(map(_is_missed, attempts))):
        missed = sum(map(_is_missed, attempts))
        if not missed:
            break
        activity = attempts[0]
        rows.append(
            (
                activity.label,
                f"{missed} of {len(attempts)}",
                str(sum(attempt.shown for attempt in attempts)),
                str(sum(attempt.is_untried for attempt in attempts)),
                one_line(activity.ask if activity.kind == "question" else f"Task: {activity.ask}"),
                _commonest_wrong_answer(attempts),
            )
        )
    return Table(("Where", "Missed", "Shown", "Not tried", "Question or task", "Commonest wrong first answer"), rows)
