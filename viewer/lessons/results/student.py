"""One student's results: their attempts at a lesson, in the form that a results file stores."""

import re

from viewer.formats import results_file
from viewer.formats.results_file import Activity, Results
from viewer.formats.settings import Attempt
from viewer.lessons import progress
from viewer.lessons.lesson import Lesson
from viewer.notation import captions

_MAX_FILE_NAME_PART = 30


def has_activities(lesson: Lesson) -> bool:
    """Return whether a lesson has a question or a task, and so has results to save."""
    return any(progress.activity_pages(lesson))


def results_of(name: str, lesson: Lesson, attempts: progress.Attempts) -> Results:
    """Return a student's results for every question and task of a lesson, tried or not."""
    activities = []
    for (step_index, reveal_index), page in progress.activity_pages(lesson):
        asked = page.record.question or page.record.task
        assert asked is not None
        attempt = attempts.get((step_index, reveal_index), Attempt())
        activities.append(
            Activity(
                step=step_index + 1,
                page=reveal_index + 1,
                kind="question" if page.record.question else "task",
                ask=captions.plain_text(asked.ask, lesson.has_markup),
                first_answer=attempt.first_answer,
                first_right=attempt.is_solved and attempt.tries == 1,
                tries=attempt.tries,
                solved=attempt.is_solved,
                shown=attempt.was_shown,
            )
        )
    return Results(results_file.FORMAT, results_file.VERSION, name, lesson.title, lesson.fingerprint, tuple(activities))


def file_stem(*parts: str) -> str:
    """Join the words of a name or a title with hyphens, as a file name that every system accepts."""
    words = re.findall(r"\w+", " ".join(part[:_MAX_FILE_NAME_PART] for part in parts))
    return "-".join(words)
