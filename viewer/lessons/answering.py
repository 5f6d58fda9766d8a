"""Taking the learner's answers to a running lesson's questions, and judging their tries at its tasks."""

from functools import partial

from viewer.errors import InputError
from viewer.lessons import measures, progress, tasks, typed_answers
from viewer.lessons.records import Task
from viewer.lessons.running import LessonRun, PageState, current_run, turn_page, update_attempt
from viewer.notation import captions
from viewer.state.lab import Lab


def choose_answer(lab: Lab, index: int) -> None:
    """Record the choice at `index` as the learner's answer to the current page's question, if that choice exists."""
    run = current_run(lab)
    if run is None:
        return
    question = run.page.record.question
    if question and index < len(question.answers):
        answer = run.answers[run.position] = question.answers[index]
        plain_text = captions.plain_text(answer.text, run.lesson.has_markup)
        update_attempt(lab, run, partial(progress.with_try, answer=plain_text, is_right=answer.right))


def edit_typed_text(lab: Lab, text: str) -> None:
    """Keep what is in the answer box, without checking it."""
    if run := current_run(lab):
        run.typed_text, run.is_typed_text_checked = text, not text.strip()


def check_or_turn_page(lab: Lab) -> None:
    """Check an answer that was typed but not entered. If there is none, go forward as `turn_page` does."""
    run = current_run(lab)
    if run and not run.is_typed_text_checked:
        type_answer(lab, run.typed_text)
    else:
        turn_page(lab, 1)


def type_answer(lab: Lab, text: str) -> None:
    """Take typed text as the learner's answer to the page's question. Text that cannot be read is not a try."""
    run = current_run(lab)
    question = run.page.record.question if run else None
    if run is None or question is None or not text.strip():
        return
    run.typed_text, run.typing_error, run.is_typed_text_checked = text, None, True
    try:
        number = typed_answers.number_in(text, question)
    except InputError as error:
        run.typing_error = error.notice
        run.answers.pop(run.position, None)
        run.wants_keyboard = True
        return
    answer = run.answers[run.position] = tasks.matching_answer(question, number)
    run.wants_keyboard = not answer.right
    update_attempt(lab, run, partial(progress.with_try, answer=text.strip(), is_right=answer.right))


def mark_keyboard_taken(lab: Lab) -> None:
    """Record that the box for a typed answer has been given the keyboard, so that the learner may leave it again."""
    if run := current_run(lab):
        run.wants_keyboard = False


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
    state = PageState(
        (lab.scene, lab.editor.pose_override, lab.exhibit_state.values), lab.playback.time, lab.exhibit_state.progress
    )
    if run.initial_state is None:
        run.initial_state = state
    run.is_changed = run.is_solution_shown or run.initial_state.content != state.content
    if task:
        _judge_task(lab, run, task, is_attempted=run.initial_state != state)
        _count_try(lab, run, state)


def _count_try(lab: Lab, run: LessonRun, state: PageState) -> None:
    """Count a try at the task if the learner has let go of the controls in a new state. Playback alone is no try."""
    tried_state: object
    if lab.playback.playing:
        tried_state, is_untouched = state.content, not run.is_changed
    else:
        tried_state, is_untouched = state, state == run.initial_state
    if is_untouched or run.is_solution_shown or tried_state == run.counted_state:
        return
    run.counted_state = tried_state
    answer = "done" if run.is_solved else "not done"
    update_attempt(lab, run, partial(progress.with_try, answer=answer, is_right=run.is_solved))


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
