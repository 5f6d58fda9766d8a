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
    if attempt.is_solved:
        return attempt
    if attempt.was_shown:
        return msgspec.structs.replace(attempt, was_tried_after_showing=True)
    first_answer = attempt.first_answer if attempt.tries else answer[:_MAX_ANSWER_CHARACTERS]
    return Attempt(first_answer, attempt.tries + 1, is_solved=is_right)


def with_answer_shown(attempt: Attempt) -> Attempt:
    """Return an attempt after its answer or solution was shown. Once it is solved, that no longer counts."""
    return attempt if attempt.is_solved else msgspec.structs.replace(attempt, was_shown=True)


def has_tried_everything(lesson: Lesson, attempts: Attempts) -> bool:
    """Whether every question and task was tried at least once, apart from those in steps that go further."""
    return all(
        attempts.get(position, Attempt()).was_tried or lesson.steps[position[0]].goes_further
        for position, _ in activity_pages(lesson)
    )


def _is_of(bookmark: Bookmark, lesson: Lesson) -> bool:
    """Whether a bookmark is of this lesson: of the same file, or of the same questions under the same title."""
    is_moved_copy = (bookmark.title, bookmark.fingerprint) == (lesson.title, lesson.fingerprint)
    return bool(lesson.source) and (bookmark.lesson == lesson.source or is_moved_copy)


def bookmark_of(lab: Lab, lesson: Lesson) -> Bookmark | None:
    """Return what is stored of the learner's progress in a lesson, even if its file has been moved or edited since."""
    return next((bookmark for bookmark in lab.preferences.bookmarks if _is_of(bookmark, lesson)), None)


def has_unsaved_answers(bookmark: Bookmark | None) -> bool:
    """Whether a bookmark holds tries of the learner's own that have not been saved as a results file."""
    return bool(bookmark and not bookmark.is_handed_in and any(attempt.was_tried for *_, attempt in bookmark.attempts))


def attempts_in(bookmark: Bookmark | None, lesson: Lesson) -> dict[PagePosition, Attempt]:
    """Return a bookmark's attempts by their pages, or none if the lesson's questions or tasks have changed since."""
    if bookmark is None or bookmark.fingerprint != lesson.fingerprint:
        return {}
    return {(step, reveal): attempt for step, reveal, attempt in bookmark.attempts}


def remember(lab: Lab, lesson: Lesson, position: PagePosition, attempts: Attempts, is_handed_in: bool) -> None:
    """Store the learner's place and attempts as the newest bookmark.

    A draft gets none, and nor does a file whose name is not text, which the settings could not hold.
    """
    if not (lesson.source and lesson.source.isprintable()):
        return
    stored_attempts = tuple((*page, attempt) for page, attempt in sorted(attempts.items()))
    bookmark = Bookmark(lesson.source, lesson.title, lesson.fingerprint, *position, stored_attempts, is_handed_in)
    others = [other for other in lab.preferences.bookmarks if not _is_of(other, lesson)]
    lab.update_preferences(bookmarks=(bookmark, *others)[:_MAX_BOOKMARKS])
