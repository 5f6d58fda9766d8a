"""A lesson that has been read and validated: its steps, and the pages of each step."""

from dataclasses import dataclass

from viewer.lessons.records import StepRecord
from viewer.scene.scene import Scene
from viewer.state.exhibit_state import ExhibitState


@dataclass(frozen=True)
class Page:
    """What one press of Page Down shows: the start of a step, or one more reveal within that step."""

    record: StepRecord
    """The page's fields, including those that it inherits from earlier pages."""
    scene: Scene
    exhibit_state: ExhibitState
    resets_picture: bool = True
    """False for a reveal that only adds text, and so leaves the picture as the learner has it."""


@dataclass(frozen=True)
class Step:
    """One numbered step of a lesson: its first page, and then a page for each reveal."""

    pages: tuple[Page, ...]


@dataclass(frozen=True, eq=False)
class Lesson:
    """A whole lesson, ready to be run."""

    title: str
    summary: str
    steps: tuple[Step, ...]
    recap: tuple[str, ...] = ()
    """The points of a closing "What you learned" page."""
    has_markup: bool = True
    """Whether captions may colour words with markup. Version 1 had no markup, so its braces are only braces."""
    name: str = ""
    """The name of a built-in lesson in the course, or "" for any other lesson."""
