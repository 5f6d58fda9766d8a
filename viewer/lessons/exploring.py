"""Breaking off from a lesson to explore its pose and keys in the full window, and coming back to the same step."""

from dataclasses import dataclass, replace

from viewer.lessons import running, solutions
from viewer.lessons.running import LessonRun
from viewer.state.exhibit_state import NO_EXHIBIT
from viewer.state.lab import Lab, Suspension, Work

_KEY_EDIT_REMINDER = "These keys are lost when you go back to the lesson or leave it. Ctrl+S saves them as a scene."


@dataclass
class Exploration(Suspension):
    """A lesson that waits while a copy of its page is explored. The user's own work stays set aside too."""

    run: LessonRun
    page_work: Work
    """The page as the learner left it."""
    was_presenting: bool


def current_exploration(lab: Lab) -> Exploration | None:
    """Return the exploration that is under way, or None."""
    return lab.suspension if isinstance(lab.suspension, Exploration) else None


def has_unsaved_keys(lab: Lab) -> bool:
    """Whether a step is being explored, and its keys have been edited since and not saved."""
    exploration = current_exploration(lab)
    if exploration is None:
        return False
    return lab.editor.has_unsaved_work and lab.scene.keys != exploration.page_work.editor.scene.keys


def explore(lab: Lab, was_presenting: bool) -> None:
    """Set the running lesson aside, and show its pose and keys on the rig and the model, from the same camera."""
    run = running.current_run(lab)
    if run is None:
        return
    solutions.skip_to_end(lab)
    page_work = Work(lab.editor, lab.display)
    lab.suspend(Exploration(lab.users_work, _KEY_EDIT_REMINDER, run, page_work, was_presenting))
    lab.set_exhibit_state(replace(lab.exhibit_state, exhibit=NO_EXHIBIT, views=()))
    lab.dismiss_message()


def return_to_lesson(lab: Lab) -> None:
    """End the exploration, and show the lesson's page as the learner left it."""
    if exploration := current_exploration(lab):
        lab.show_work(exploration.page_work, exploration.run)
