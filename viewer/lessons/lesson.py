"""A lesson that has been read and checked."""

from dataclasses import dataclass

from viewer.lessons.records import StepRecord
from viewer.scene.scene import Scene
from viewer.state.stage import Stage


@dataclass(frozen=True)
class Page:
    """What one press of Page Down brings: a step, or one more reveal of it."""

    record: StepRecord
    scene: Scene
    stage: Stage
    restages: bool = True
    """A reveal that only adds words leaves the picture as the learner has it."""


@dataclass(frozen=True)
class Step:
    pages: tuple[Page, ...]


@dataclass(frozen=True, eq=False)
class Lesson:
    title: str
    summary: str
    steps: tuple[Step, ...]
    recap: tuple[str, ...] = ()
    is_marked: bool = True
    """Whether its captions may colour words. Version 1 had no markup, so its braces are only braces."""
    name: str = ""
    """A built-in lesson's."""
