"""A lesson that has been read and validated: its steps, and the pages of each step."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import msgspec

from viewer.lessons.records import StepRecord
from viewer.scene.scene import Scene
from viewer.state.exhibit_state import ExhibitState

PagePosition = tuple[int, int]
"""A step's index, and how many of its reveals have been shown. The recap is one step past the last."""

_FINGERPRINT_DIGITS = 16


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

    @property
    def goes_further(self) -> bool:
        """Whether a learner may pass this step by."""
        return self.pages[0].record.further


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
    path: Path | None = None
    """The file that the lesson was read from. A draft has none."""
    goes_further: bool = False
    """Whether a learner may pass the whole lesson by."""

    @property
    def source(self) -> str:
        """What `course.find_lesson` finds this lesson by: its name, or else its file's path. A draft has ""."""
        return self.name or (str(self.path) if self.path else "")

    @cached_property
    def fingerprint(self) -> str:
        """A checksum of each question's and task's place, wording and marking. Attempts count while it is the same."""
        asked: list[object] = []
        for step_index, step in enumerate(self.steps):
            for reveal_index, page in enumerate(step.pages):
                if question := page.record.question:
                    answers = [(answer.text, answer.number, answer.right) for answer in question.answers]
                    asked.append((step_index, reveal_index, question.ask, answers, question.within, question.unit))
                elif task := page.record.task:
                    asked.append((step_index, reveal_index, task.ask, task.checks))
        return hashlib.sha256(msgspec.json.encode(asked)).hexdigest()[:_FINGERPRINT_DIGITS]
