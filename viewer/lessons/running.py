"""Running a lesson: turning its pages, showing its answers, and keeping the learner's place.

The user's own work is suspended, untouched, until the lesson ends.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from viewer.formats.settings import Attempt, Bookmark
from viewer.lessons import course, page_setup, progress, solutions
from viewer.lessons.lesson import Lesson, Page, PagePosition
from viewer.lessons.records import Answer
from viewer.notices import Notice
from viewer.render.picture import Picture
from viewer.state.lab import Lab, Suspension
from viewer.state.playing import transport

_KEY_EDIT_REMINDER = "Your changes to the keys are lost when you leave this step. Ctrl+S saves the keys as a scene."


class PageState(NamedTuple):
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
    """The answer on show for each question: the learner's latest, or the right one if they asked for it."""
    attempts: dict[PagePosition, Attempt] = field(default_factory=dict)
    is_handed_in: bool = False
    """Whether the attempts have been saved as a results file."""
    typed_text: str = ""
    """What the learner has typed as the answer to the current page's question."""
    is_typed_text_checked: bool = True
    """False from a keystroke until the learner asks for the answer to be checked."""
    typing_error: Notice | None = None
    """Why `typed_text` could not be read as a number, if it could not."""
    wants_keyboard: bool = False
    """Whether the box for a typed answer should take the keyboard: on a new page, and after a wrong answer."""
    is_solution_shown: bool = False
    """Whether the solution of the current page's task has been started since the page was set up."""
    has_solution_ended: bool = False
    """Whether that solution has played to its end, and was not interrupted."""
    counted_state: object = None
    """The state of the learner's last try at the task, so that one try is counted once."""
    hinted_pages: set[PagePosition] = field(default_factory=set)
    """The pages on which the learner has asked for the hint."""
    is_solved: bool = False
    """Whether the current page's task is done."""
    task_feedback: str = ""
    """What is wrong with the learner's present attempt at the task, or "" if there is nothing to say."""
    initial_state: PageState | None = None
    """The state as the page set it up, before the learner changed anything."""
    is_changed: bool = False
    """Whether the learner has changed the page's scene, pose or exhibit settings."""

    @property
    def is_recap(self) -> bool:
        """Whether the closing recap is showing, after the last step."""
        step_index, _ = self.position
        return step_index == len(self.lesson.steps)

    @property
    def step_number(self) -> int:
        """The current step's number, counting from 1. The recap counts as part of the last step."""
        return min(self.position[0] + 1, len(self.lesson.steps))

    @property
    def goes_further(self) -> bool:
        """Whether the current step, or its whole lesson, is one that a learner may pass by."""
        return not self.is_recap and (self.lesson.goes_further or self.lesson.steps[self.position[0]].goes_further)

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


def start_afresh(lab: Lab, lesson: Lesson, position: PagePosition = (0, 0)) -> None:
    """Start a lesson at the given page, with no attempts. The user's own work is suspended, unless it already is."""
    lab.suspend(LessonRun(lab.users_work, _KEY_EDIT_REMINDER, lesson))
    _go_to_page(lab, position)


def start_with_attempts(lab: Lab, lesson: Lesson, position: PagePosition = (0, 0)) -> None:
    """Start a lesson with the attempts in its bookmark, at the given page or, if that has gone, at the first."""
    bookmark = progress.bookmark_of(lab, lesson)
    attempts = progress.attempts_in(bookmark, lesson)
    is_handed_in = bool(attempts and bookmark and bookmark.is_handed_in)
    lab.suspend(LessonRun(lab.users_work, _KEY_EDIT_REMINDER, lesson, attempts=attempts, is_handed_in=is_handed_in))
    _go_to_page(lab, position if position in page_positions(lesson) else (0, 0))
    if progress.has_unsaved_answers(bookmark) and not attempts:
        lab.show_message("This lesson's questions or tasks have changed, so the earlier answers no longer count.")


def start(lab: Lab, lesson: Lesson, position: PagePosition = (0, 0)) -> None:
    """Start a lesson at the given page. Earlier answers that were never saved as results are kept, with a message."""
    if not progress.has_unsaved_answers(progress.bookmark_of(lab, lesson)):
        start_afresh(lab, lesson, position)
        return
    start_with_attempts(lab, lesson, position)
    if lab.message is None:
        lab.show_message("Earlier answers still count. To start afresh, open the lesson again from the Lessons menu.")


def continue_from(lab: Lab, bookmark: Bookmark) -> None:
    """Start a bookmark's lesson at the page where the learner stopped, with their attempts so far."""
    start_with_attempts(lab, course.find_lesson(bookmark.lesson), (bookmark.step, bookmark.reveal))


def _store_progress(lab: Lab, run: LessonRun) -> None:
    """Bookmark the page. At the end of a built-in lesson, tick it if its questions and tasks have all been tried."""
    lesson, finished = run.lesson, lab.preferences.finished
    # The recap is bookmarked as the last step, so that there is a step to name and to continue from.
    position = (len(lesson.steps) - 1, 0) if run.is_recap else run.position
    progress.remember(lab, lesson, position, run.attempts, run.is_handed_in)
    is_finished = run.is_recap and progress.has_tried_everything(lesson, run.attempts)
    if is_finished and lesson.name and lesson.name not in finished:
        lab.update_preferences(finished=(*finished, lesson.name))


def update_attempt(lab: Lab, run: LessonRun, change: Callable[[Attempt], Attempt]) -> None:
    """Change the learner's attempt at the current page, and store it."""
    old = run.attempts.get(run.position, Attempt())
    new = change(old)
    if new != old:
        run.attempts[run.position] = new
        run.is_handed_in = False
        _store_progress(lab, run)


def mark_handed_in(lab: Lab, run: LessonRun) -> None:
    """Record that a run's attempts have been saved as a results file, so that the lesson next starts afresh."""
    run.is_handed_in = True
    _store_progress(lab, run)


def _go_to_page(lab: Lab, position: PagePosition, keep_picture: bool = False) -> None:
    """Show a page of the running lesson, and reset its task. Unless `keep_picture`, set up its scene afresh.

    Reaching the recap stops playback.
    """
    run = current_run(lab)
    if run is None:
        return
    run.position = position
    run.is_solved = False
    run.task_feedback = ""
    run.initial_state = None
    run.is_changed = False
    run.typed_text = ""
    run.typing_error = None
    run.wants_keyboard = True
    run.is_solution_shown = False
    run.has_solution_ended = False
    run.is_typed_text_checked = True
    run.counted_state = None
    _store_progress(lab, run)
    if run.is_recap:
        lab.playback.pause()
        lab.stop_tween()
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


def has_answer_to_show(run: LessonRun) -> bool:
    """Whether the page has a question that is not yet answered rightly, or an unsolved task with a solution to play."""
    if run.is_recap:
        return False
    record = run.page.record
    if record.question:
        return not (run.answer and run.answer.right)
    return bool(record.task and record.task.solution) and not (run.is_solved or run.has_solution_ended)


def _end_solution(run: LessonRun) -> None:
    run.has_solution_ended = True


def show_answer(lab: Lab) -> None:
    """Show the right answer to the page's question, or put the page back as it was and play its task's solution."""
    run = current_run(lab)
    if run is None or run.is_recap:
        return
    question, task = run.page.record.question, run.page.record.task
    if question:
        run.answers[run.position] = question.right_answer
        run.typed_text, run.typing_error, run.is_typed_text_checked = "", None, True
    elif task and task.solution:
        run.is_solution_shown = True
        run.has_solution_ended = False
        play = partial(solutions.play, lab, task.solution, on_end=partial(_end_solution, run))
        page_setup.show_page(lab, run.page, run.lesson.title, then=play)
    else:
        return
    update_attempt(lab, run, progress.with_answer_shown)


def next_required_position(run: LessonRun) -> PagePosition | None:
    """Return the first page after the current step and any others that go further, or None if the lesson has none."""
    steps = run.lesson.steps
    for step_index, reveal_index in page_positions(run.lesson):
        if step_index > run.position[0] and (step_index == len(steps) or not steps[step_index].goes_further):
            return step_index, reveal_index
    return None


def skip_further_steps(lab: Lab) -> None:
    """Pass by the steps that go further: go to the next step that does not, or to the next lesson if this one does."""
    run = current_run(lab)
    if run is None:
        return
    next_lesson_name = course.adjacent_lesson_name(run.lesson, 1)
    if run.lesson.goes_further and next_lesson_name:
        start_with_attempts(lab, course.built_in_lesson(next_lesson_name))
    elif position := next_required_position(run):
        _go_to_page(lab, position)


def turn_page(lab: Lab, direction: int) -> None:
    """Go to the next (1) or previous (−1) page, as a presenter's clicker does. Outside a lesson, go from key to key.

    Going forward first shows the answer to an unsolved question, or plays the solution of an unsolved task. While that
    plays, it jumps to the solution's end. Going past either end of a built-in lesson starts the adjacent lesson.
    """
    run = current_run(lab)
    if run is None:
        transport.jump_to_key(lab, direction)
        return
    is_forward = direction > 0
    positions = page_positions(run.lesson)
    index = positions.index(run.position) + direction
    if is_forward and run.is_solution_shown and lab.tween:
        solutions.skip_to_end(lab)
    elif is_forward and has_answer_to_show(run):
        show_answer(lab)
    elif 0 <= index < len(positions):
        step_index, reveal_index = positions[index]
        only_adds_text = reveal_index > 0 and not run.lesson.steps[step_index].pages[reveal_index].resets_picture
        _go_to_page(lab, positions[index], keep_picture=is_forward and only_adds_text)
    elif name := course.adjacent_lesson_name(run.lesson, direction):
        lesson = course.built_in_lesson(name)
        step_index = 0 if is_forward else len(lesson.steps) - 1
        start_with_attempts(lab, lesson, (step_index, 0))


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
