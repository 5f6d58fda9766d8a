"""What a lesson file says, field for field. docs/teaching.md describes the format."""

from typing import Annotated, Any, Literal

import msgspec

from viewer.formats.key_records import KeyRecord
from viewer.motion.loops import Loop
from viewer.rotation.conventions import DEFAULT
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.record import Part, Record, Vector
from viewer.scene.view import View

Text = Annotated[str, msgspec.Meta(min_length=1, max_length=2000)]
Remark = Annotated[str, msgspec.Meta(max_length=2000)]
Share = Annotated[float, msgspec.Meta(ge=0, le=1)]
Tolerance = Annotated[float, msgspec.Meta(ge=0, le=1e6)]
Shown = Literal["labels", "caption", "formula", "meter"]


class Check(Record, frozen=True):
    measure: str
    min: Part | None = None
    max: Part | None = None
    equals: Part | tuple[Part, ...] | None = None
    within: Tolerance = 0.01
    one_of: tuple[str, ...] = ()


Checks = Annotated[tuple[Check, ...], msgspec.Meta(min_length=1)]


class Miss(Record, frozen=True):
    """A wrong attempt at a task, and what is wrong with it. With no checks it fits any."""

    why: Text
    checks: tuple[Check, ...] = ()


class Task(Record, frozen=True):
    ask: Text
    done: Text
    checks: Checks
    hint: Remark = ""
    misses: tuple[Miss, ...] = ()


class Answer(Record, frozen=True):
    """A choice's words, or a number that may be typed. With neither, it is any other number."""

    why: Text
    text: Remark = ""
    number: Part | None = None
    right: bool = False


class Question(Record, frozen=True):
    ask: Text
    answers: Annotated[tuple[Answer, ...], msgspec.Meta(min_length=1, max_length=9)]
    hint: Remark = ""
    within: Tolerance = 0.01

    @property
    def is_typed(self) -> bool:
        return not self.answers[0].text

    @property
    def right(self) -> Answer:
        return next(answer for answer in self.answers if answer.right)


class StepRecord(Record, frozen=True):
    text: Text
    formula: str = ""
    notes: Remark = ""
    task: Task | None = None
    question: Question | None = None
    controls: tuple[str, ...] = ()
    show: tuple[Shown, ...] = ("labels", "caption", "formula")
    views: Annotated[tuple[str, ...], msgspec.Meta(max_length=3)] = ()
    keys: str | list[KeyRecord] = ""
    method: str = "slerp"
    order: str = DEFAULT_ORDER.name
    compare: str = ""
    beside: str = ""
    loop: Loop | None = None
    convention: str = DEFAULT.name
    model: str = "aircraft"
    view: View = View()
    stage: dict[str, Any] = msgspec.field(default_factory=dict)
    angles: Vector | None = None
    axis: Vector | None = None
    angle: Part = 0.0
    time: Part = 0.0
    play: Literal["nothing", "keys", "exhibit", "rings"] = "nothing"
    span: tuple[Share, Share] = (0.0, 1.0)
    """The part of an exhibit's animation that plays."""
    fresh: bool = False
    reveal: Annotated[list[dict[str, Any]], msgspec.Meta(max_length=20)] = msgspec.field(default_factory=list)


class LessonRecord(Record, frozen=True):
    version: int
    title: Annotated[str, msgspec.Meta(min_length=1, max_length=100)]
    step: Annotated[list[dict[str, Any]], msgspec.Meta(min_length=1, max_length=500)]
    summary: str = ""
    recap: Annotated[tuple[Text, ...], msgspec.Meta(max_length=12)] = ()
