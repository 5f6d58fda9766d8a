"""Starting a lesson or continuing it from an earlier day, and leaving it to explore and coming back."""

from functools import partial

from viewer.formats.settings import Bookmark
from viewer.lessons import exploring, progress, running
from viewer.lessons.lesson import Lesson
from viewer.state.lab import Lab
from viewer.ui.context import Mode, Tool, Ui
from viewer.ui.dialogs.question import Answer, QuestionDialog


def start_or_continue(ui: Ui, lesson: Lesson) -> None:
    """Start a lesson. If it has answers that were never saved as results, first ask whether to go on with those."""
    bookmark = progress.bookmark_of(ui.lab, lesson)
    if not (bookmark and progress.has_unsaved_answers(bookmark) and bookmark.fingerprint == lesson.fingerprint):
        running.start(ui.lab, lesson)
        return
    text = (
        f"Someone stopped at step {bookmark.step + 1} of this lesson on this computer. Continue keeps their answers, "
        "and Start afresh discards them."
    )
    answers = (
        Answer("Continue", partial(running.start_with_attempts, ui.lab, lesson, (bookmark.step, bookmark.reveal))),
        Answer("Start afresh", partial(running.start_afresh, ui.lab, lesson)),
    )
    ui.show_dialog(QuestionDialog("Continue the lesson?", text, answers))


def latest_bookmark(lab: Lab) -> Bookmark | None:
    """Return the place where the user last stopped in any lesson, if they have started one."""
    return next(iter(lab.preferences.bookmarks), None)


def can_continue(lab: Lab) -> bool:
    """Whether no lesson is on screen, and there is one to go back to."""
    return running.current_run(lab) is None and bool(exploring.current_exploration(lab) or latest_bookmark(lab))


def continue_label(lab: Lab) -> str:
    """Return the label of the command that continues, which names the lesson and the step."""
    if exploration := exploring.current_exploration(lab):
        return f"Back to step {exploration.run.step_number}"
    if bookmark := latest_bookmark(lab):
        return f"Continue from step {bookmark.step + 1} of “{bookmark.title}”"
    return "Continue the last lesson"


def continue_lesson(ui: Ui) -> None:
    """Go back to the lesson that waits for an exploration, or else to the step where the user last stopped."""
    if exploration := exploring.current_exploration(ui.lab):
        exploring.return_to_lesson(ui.lab)
        if exploration.was_presenting:
            ui.mode = Mode.PRESENTING
    elif bookmark := latest_bookmark(ui.lab):
        running.continue_from(ui.lab, bookmark)


def explore_or_continue(ui: Ui) -> None:
    """In a lesson, open the full window on this step's pose and keys. Anywhere else, go back to the lesson."""
    if ui.lesson is None:
        continue_lesson(ui)
        return
    exploring.explore(ui.lab, was_presenting=ui.mode is Mode.PRESENTING)
    ui.mode, ui.tool, ui.is_blank = Mode.WORKING, Tool.HAND, False
    ui.tab = "Pose"
    ui.time_range = None
