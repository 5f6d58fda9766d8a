"""Running a lesson: turning its pages, and judging its questions and tasks.

The user's own work is suspended, untouched, until the lesson ends.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import msgspec

from viewer.lessons import course, measures, page_setup, tasks
from viewer.lessons.lesson import Lesson, Page
from viewer.lessons.records import Answer, Task
from viewer.render.picture import Picture
from viewer.state.lab import Lab, Suspension
from viewer.state.playing import transport

_KEY_EDIT_REMINDER = "Your changes to the keys are lost when you leave this step. Ctrl+S saves the keys as a scene."

PagePosition = tuple[int, int]
"""A step's index, and how many of its reveals have been shown. The recap is one step past the last."""


class _PageState(NamedTuple):
    """The parts of the state that a learner can change on a page."""

    content: object
    """The scene, the pose override and the exhibits' settings."""
    time: float
    exhibit_progress: float


@dataclass
class LessonRun(Suspension):
    """A lesson in progress: the current page, the learner's answers so far, and the state of the page's task."""

    lesson: Lesson
    position: PagePosition = (0, 0)
    answers: dict[PagePosition, Answer] = field(default_factory=dict)
    hinted_pages: set[PagePosition] = field(default_factory=set)
    """The pages on which the learner has asked for the hint."""
    is_solved: bool = False
    """Whether the current page's task is done."""
    task_feedback: str = ""
    """What is wrong with the learner's present attempt at the task, or "" if there is nothing to say."""
    initial_state: _PageState | None = None
    """The state as the page set it up, before the learner changed anything."""
    is_changed: bool = False
    """Whether the learner has changed the page's scene, pose or exhibit settings."""

    @property
    def is_recap(self) -> bool:
        """Whether the closing recap is showing, after the last step."""
        step_index, _ = self.position
        return step_index == len(self.lesson.steps)

    @property
    def pages(self) -> tuple[Page, ...]:
        """The pages of the current step that have been revealed so far. The recap has none."""
        if self.is_recap:
            return ()
        step_index, reveal_index = self.position
        return self.lesson.steps[step_index].pages[: reveal_index + 1]

    @property
    def page(self) -> Page:
        """The current page, or during the recap the lesson's last page."""
        return self.pages[-1] if self.pages else self.lesson.steps[-1].pages[-1]

    @property
    def answer(self) -> Answer | None:
        """The learner's answer to the current page's question, or None if there is none yet."""
        return self.answers.get(self.position)


def current_run(lab: Lab) -> LessonRun | None:
    """Return the lesson in progress, or None."""
    return lab.suspension if isinstance(lab.suspension, LessonRun) else None


def page_positions(lesson: Lesson) -> list[PagePosition]:
    """Return the position of each of a lesson's pages in order, followed by that of its recap if it has one."""
    positions = []
    for step_index, step in enumerate(lesson.steps):
        positions += [(step_index, reveal_index) for reveal_index in range(len(step.pages))]
    if lesson.recap:
        positions.append((len(lesson.steps), 0))
    return positions


def start(lab: Lab, lesson: Lesson, position: PagePosition = (0, 0)) -> None:
    """Start a lesson at the given page. The user's own work is suspended, unless it already is."""
    lab.suspend(LessonRun(lab.users_work, _KEY_EDIT_REMINDER, lesson))
    _go_to_page(lab, position)


def _go_to_page(lab: Lab, position: PagePosition, keep_picture: bool = False) -> None:
    """Show a page of the running lesson, and reset its task. Unless `keep_picture`, set up its scene afresh.

    Reaching the recap stops playback, and marks a built-in lesson as finished.
    """
    run = current_run(lab)
    if run is None:
        return
    run.position = position
    run.is_solved = False
    run.task_feedback = ""
    run.initial_state = None
    run.is_changed = False
    if run.is_recap:
        lab.playback.pause()
        lab.stop_tween()
        finished = lab.preferences.finished
        if run.lesson.name and run.lesson.name not in finished:
            lab.update_preferences(finished=(*finished, run.lesson.name))
    elif not keep_picture:
        page_setup.show_page(lab, run.page, run.lesson.title)


def reset_page(lab: Lab) -> None:
    """Put the current page back as the lesson set it up, discarding the learner's changes to its scene."""
    if run := current_run(lab):
        _go_to_page(lab, run.position)


def can_turn_page(run: LessonRun, direction: int) -> bool:
    """Return whether there is a next (1) or previous (−1) page, in this lesson or in the adjacent one of the course."""
    positions = page_positions(run.lesson)
    index = positions.index(run.position) + direction
    return 0 <= index < len(positions) or course.adjacent_lesson_name(run.lesson, direction) is not None


def turn_page(lab: Lab, direction: int) -> None:
    """Go to the next (1) or previous (−1) page, as a presenter's clicker does. Outside a lesson, go from key to key.

    Going forward from an unsolved question first shows its right answer. Going past either end of a built-in lesson
    starts the adjacent lesson of the course.
    """
    run = current_run(lab)
    if run is None:
        transport.jump_to_key(lab, direction)
        return
    is_forward = direction > 0
    question = None if run.is_recap else run.page.record.question
    is_answered_rightly = run.answer is not None and run.answer.right
    positions = page_positions(run.lesson)
    index = positions.index(run.position) + direction
    if is_forward and question and not is_answered_rightly:
        run.answers[run.position] = question.right_answer
    elif 0 <= index < len(positions):
        step_index, reveal_index = positions[index]
        only_adds_text = reveal_index > 0 and not run.lesson.steps[step_index].pages[reveal_index].resets_picture
        _go_to_page(lab, positions[index], keep_picture=is_forward and only_adds_text)
    elif name := course.adjacent_lesson_name(run.lesson, direction):
        lesson = course.built_in_lesson(name)
        step_index = 0 if is_forward else len(lesson.steps) - 1
        start(lab, lesson, (step_index, 0))


def choose_answer(lab: Lab, index: int) -> None:
    """Record the choice at `index` as the learner's answer to the current page's question, if that choice exists."""
    run = current_run(lab)
    if run is None:
        return
    question = run.page.record.question
    if question and index < len(question.answers):
        run.answers[run.position] = question.answers[index]


def type_answer(lab: Lab, number: float) -> None:
    """Record a typed number as the learner's answer to the current page's question, with the feedback that fits it."""
    run = current_run(lab)
    if run is None:
        return
    if question := run.page.record.question:
        run.answers[run.position] = msgspec.structs.replace(tasks.matching_answer(question, number), number=number)


def ask_for_hint(lab: Lab) -> None:
    """Show the hint for the current page's question or task."""
    if run := current_run(lab):
        run.hinted_pages.add(run.position)


def update_task_status(lab: Lab, is_user_editing: bool) -> None:
    """Update whether the current page's task is solved, its feedback, and whether the page has been changed.

    Call this every frame. A task cannot become solved while a tween runs, or while a button or key is held down
    (`is_user_editing`). It stays solved only while its checks hold.
    """
    run = current_run(lab)
    if run is None or run.is_recap:
        return
    task = run.page.record.task
    if lab.tween or is_user_editing:
        run.is_solved = run.is_solved and task is not None and tasks.is_done(lab, task)
        run.task_feedback = ""
        return
    state = _PageState(
        (lab.scene, lab.editor.pose_override, lab.exhibit_state.values), lab.playback.time, lab.exhibit_state.progress
    )
    if run.initial_state is None:
        run.initial_state = state
    run.is_changed = run.initial_state.content != state.content
    if task:
        _judge_task(lab, run, task, is_attempted=run.initial_state != state)


def _judge_task(lab: Lab, run: LessonRun, task: Task, is_attempted: bool) -> None:
    """Update `run.is_solved` from the task's checks, and `run.task_feedback` if a wrong attempt has been made.

    `is_attempted` says whether the learner has changed anything on the page. During playback, a task that checks a
    moving value, such as the pose, stays unsolved and gets no feedback.
    """
    run.is_solved = False
    run.task_feedback = ""
    if lab.playback.playing and any(check.measure in measures.TRANSIENT_MEASURES for check in task.checks):
        return
    run.is_solved = tasks.is_done(lab, task)
    if is_attempted and not run.is_solved:
        run.task_feedback = tasks.feedback_for_attempt(lab, task)


def hide_unwanted_overlays(lab: Lab, picture: Picture) -> Picture:
    """Remove from a picture the labels, caption, formulas or lock meter that the lesson's page hides, and return it.

    Outside a lesson the picture is left as it is.
    """
    run = current_run(lab)
    if run is None:
        return picture
    overlays = run.page.record.show
    if "labels" not in overlays:
        picture.labels = []
    if "caption" not in overlays:
        picture.caption = []
        picture.verdict = None
        picture.gauge = None
        picture.divider_text = ""
    if "formula" not in overlays and not picture.is_formula_board:
        picture.formulas = []
    if "meter" not in overlays:
        picture.lock_distance = None
        if picture.subtitle:
            # A blank subtitle keeps the layout of a view that has one.
            picture.subtitle = " "
    return picture
