"""A learner's progress: their attempts at a lesson's questions and tasks, and the page at which they stopped.

It is kept in the preferences, so that it lasts from one day to the next.
"""

from collections.abc import Iterator, Mapping

import msgspec

from viewer.formats.settings import Attempt, Bookmark
from viewer.lessons.lesson import Lesson, Page, PagePosition
from viewer.state.lab import Lab

Attempts = Mapping[PagePosition, Attempt]

_MAX_BOOKMARKS = 50
_MAX_ANSWER_CHARACTERS = 200


def activity_pages(lesson: Lesson) -> Iterator[tuple[PagePosition, Page]]:
    """Yield each page that has a question or a task, with its position."""
    for step_index, step in enumerate(lesson.steps):
        for reveal_index, page in enumerate(step.pages):
            if page.record.question or page.record.task:
                yield (step_index, reveal_index), page


def with_try(attempt: Attempt, answer: str, is_right: bool) -> Attempt:
    """Return an attempt with one more try. Tries after a right one, or after being shown the answer, do not count."""
    if attempt.is_solved or attempt.was_shown:
        return attempt
    first_answer = attempt.first_answer if attempt.tries else answer[:_MAX_ANSWER_CHARACTERS]
    return Attempt(first_answer, attempt.tries + 1, is_solved=is_right)


def with_answer_shown(attempt: Attempt) -> Attempt:
    """Return an attempt after its answer or solution was shown. Once it is solved, that no longer counts."""
    return attempt if attempt.is_solved else msgspec.structs.replace(attempt, was_shown=True)


def has_tried_everything(lesson: Lesson, attempts: Attempts) -> bool:
    """Whether every question and task was tried at least once, apart from those in steps that go further."""
    return all(
        attempts.get(position, Attempt()).tries or lesson.steps[position[0]].goes_further
        for position, _ in activity_pages(lesson)
    )


def bookmark_of(lab: Lab, lesson: Lesson) -> Bookmark | None:
    """Return what is stored of the learner's progress in a lesson, unless its questions or tasks have changed since."""
    wanted = lesson.source, lesson.fingerprint
    return next((mark for mark in lab.preferences.bookmarks if (mark.lesson, mark.fingerprint) == wanted), None)


def attempts_in(bookmark: Bookmark | None) -> dict[PagePosition, Attempt]:
    """Return a bookmark's attempts by the positions of their pages."""
    return {(step, reveal): attempt for step, reveal, attempt in bookmark.attempts} if bookmark else {}


def remember(lab: Lab, lesson: Lesson, position: PagePosition, attempts: Attempts, is_handed_in: bool) -> None:
    """Store the learner's place and attempts as the newest bookmark. A draft, which has no file, gets none."""
    if not lesson.source:
        return
    stored_attempts = tuple((*page, attempt) for page, attempt in sorted(attempts.items()))
    bookmark = Bookmark(lesson.source, lesson.title, lesson.fingerprint, *position, stored_attempts, is_handed_in)
    others = [other for other in lab.preferences.bookmarks if other.lesson != lesson.source]
    lab.update_preferences(bookmarks=(bookmark, *others)[:_MAX_BOOKMARKS])
