"""Checking a lesson's tasks by playing them: each must start undone, and its solution must do it."""

from dataclasses import dataclass

from viewer.lessons import page_setup, progress, solutions, tasks
from viewer.lessons.lesson import Lesson, Page, PagePosition
from viewer.state.lab import Lab


@dataclass(frozen=True)
class TaskReport:
    """What playing one task showed."""

    position: PagePosition
    starts_done: bool
    solution_passes: bool | None
    """None if the task has no solution."""

    @property
    def is_faulty(self) -> bool:
        """Whether a learner would find the task already done, or be shown a solution that fails."""
        return self.starts_done or self.solution_passes is False


def _check_task(lesson: Lesson, position: PagePosition, page: Page) -> TaskReport:
    """Set up a task's page as a learner would come to it, and then play its solution."""
    task = page.record.task
    assert task
    step_index, reveal_index = position
    pages = lesson.steps[step_index].pages[: reveal_index + 1]
    lab = Lab()
    # A reveal that only adds text keeps the picture of an earlier page, with that page's animation played out.
    page_setup.show_page(lab, next(page for page in reversed(pages) if page.resets_picture), lesson.title)
    solutions.skip_to_end(lab)
    starts_done = tasks.is_done(lab, task)
    if not task.solution:
        return TaskReport(position, starts_done, solution_passes=None)
    page_setup.show_page(lab, page, lesson.title, then=lambda: solutions.play(lab, task.solution))
    solutions.skip_to_end(lab)
    return TaskReport(position, starts_done, solution_passes=tasks.is_done(lab, task))


def check_tasks(lesson: Lesson) -> list[TaskReport]:
    """Return a report on each of a lesson's tasks, in order."""
    return [
        _check_task(lesson, position, page) for position, page in progress.activity_pages(lesson) if page.record.task
    ]
