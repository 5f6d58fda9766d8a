"""The schema of a lesson file, field for field. docs/lessons.md describes the format."""

from typing import Annotated, Any, Literal

import msgspec

from viewer.formats.key_records import KeyRecord
from viewer.motion.keys.loops import Loop
from viewer.rotation.conventions import DEFAULT
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.scene.record import BoundedFloat, Record, Vector
from viewer.scene.view import View

MAX_TEXT_CHARACTERS = 2000
MAX_ANSWERS = 9
DEFAULT_WITHIN = 0.01
"""How near a typed number or a measure must be to count as equal, unless the lesson says otherwise."""

Text = Annotated[str, msgspec.Meta(min_length=1, max_length=MAX_TEXT_CHARACTERS)]
OptionalText = Annotated[str, msgspec.Meta(max_length=MAX_TEXT_CHARACTERS)]
Fraction = Annotated[float, msgspec.Meta(ge=0, le=1)]
Deflection = Annotated[float, msgspec.Meta(ge=-1, le=1)]
Tolerance = Annotated[float, msgspec.Meta(ge=0, le=1e6)]
Overlay = Literal["labels", "caption", "formula", "meter"]
"""What a page can show over its views, or hide. "meter" is the gimbal lock meter."""


class Check(Record, frozen=True):
    """A condition on one measure: a range, a value to equal `within` a tolerance, or a list of allowed names."""

    measure: str
    min: BoundedFloat | None = None
    max: BoundedFloat | None = None
    equals: BoundedFloat | tuple[BoundedFloat, ...] | None = None
    within: Tolerance = DEFAULT_WITHIN
    one_of: tuple[str, ...] = ()


Checks = Annotated[tuple[Check, ...], msgspec.Meta(min_length=1)]


class Miss(Record, frozen=True):
    """A wrong attempt at a task, recognised by `checks` and explained by `why`. With no checks it matches any."""

    why: Text
    checks: tuple[Check, ...] = ()


class Move(Record, frozen=True):
    """One movement of a hand in a task's solution. Whatever it sets moves there together; the rest stays."""

    angles: Vector | None = None
    axis: Vector | None = None
    angle: BoundedFloat | None = None
    time: BoundedFloat | None = None
    method: str = ""
    order: str = ""
    stage: dict[str, Any] = msgspec.field(default_factory=dict)
    """New values for the settings of exhibits, and for the `progress` of the exhibit's animation."""
    stick: tuple[Deflection, Deflection, Deflection] | None = None
    """How far the joystick is held to the right, upwards and clockwise, for the whole move."""
    seconds: Annotated[float, msgspec.Meta(ge=0.1, le=30)] = 1.5


class Task(Record, frozen=True):
    """Something for the learner to do with the controls. It is done while all its `checks` hold."""

    ask: Text
    done: Text
    """What to say when the task is done."""
    checks: Checks
    hint: OptionalText = ""
    misses: tuple[Miss, ...] = ()
    solution: Annotated[tuple[Move, ...], msgspec.Meta(max_length=20)] = ()
    """The moves that do the task, starting from the page as the lesson sets it up."""


class Answer(Record, frozen=True):
    """One answer to a question, with `why` it is right or wrong.

    It has the `text` of a choice, or a `number` that may be typed. With neither, it stands for any other number.
    """

    why: Text
    text: OptionalText = ""
    number: BoundedFloat | None = None
    right: bool = False


class Question(Record, frozen=True):
    """A multiple-choice question, or one whose answer is a typed number that must match `within` a tolerance."""

    ask: Text
    answers: Annotated[tuple[Answer, ...], msgspec.Meta(min_length=1, max_length=MAX_ANSWERS)]
    hint: OptionalText = ""
    within: Tolerance = DEFAULT_WITHIN
    unit: Literal["", "i", "j", "k"] = ""
    """The imaginary unit that a typed number counts. With "k", both 14 and 14k stand for the number 14."""

    @property
    def is_typed(self) -> bool:
        """Whether the learner types a number, and does not choose from a list."""
        return not self.answers[0].text

    @property
    def right_answer(self) -> Answer:
        """The one answer that is marked as right."""
        return next(answer for answer in self.answers if answer.right)


class StepRecord(Record, frozen=True):
    """The fields of one page: a step, or a reveal within a step. Angles are in degrees."""

    text: Text
    formula: str = ""
    notes: OptionalText = ""
    """The speaker's notes."""
    description: OptionalText = ""
    """What the picture shows, for someone who cannot see it."""
    further: bool = False
    """Whether the step goes further than the lesson needs, so that a learner may pass it by."""
    task: Task | None = None
    question: Question | None = None
    controls: tuple[str, ...] = ()
    show: tuple[Overlay, ...] = ("labels", "caption", "formula")
    views: Annotated[tuple[str, ...], msgspec.Meta(max_length=3)] = ()
    keys: str | list[KeyRecord] = ""
    """The name of an example, or the keys themselves."""
    method: str = "slerp"
    order: str = DEFAULT_ORDER.name
    compare: str = ""
    """The method to play as a ghost."""
    beside: str = ""
    """The method of the other drive, to play in a split view."""
    loop: Loop | None = None
    convention: str = DEFAULT.name
    model: str = "aircraft"
    view: View = View()
    stage: dict[str, Any] = msgspec.field(default_factory=dict)
    """The exhibit, the progress of its animation, and the settings of any exhibits."""
    angles: Vector | None = None
    axis: Vector | None = None
    angle: BoundedFloat = 0.0
    time: BoundedFloat = 0.0
    play: Literal["nothing", "keys", "exhibit", "rings"] = "nothing"
    """What starts moving when the page is shown."""
    span: tuple[Fraction, Fraction] = (0.0, 1.0)
    """The part of an exhibit's animation that plays."""
    fresh: bool = False
    """Whether the step starts from the defaults, and inherits nothing from the step before."""
    reveal: Annotated[list[dict[str, Any]], msgspec.Meta(max_length=20)] = msgspec.field(default_factory=list)
    """The fields of each further page of this step."""


class LessonRecord(Record, frozen=True):
    """The top level of a lesson file. Each step stays a plain table until its inherited fields are filled in."""

    version: int
    title: Annotated[str, msgspec.Meta(min_length=1, max_length=100)]
    step: Annotated[list[dict[str, Any]], msgspec.Meta(min_length=1, max_length=500)]
    summary: str = ""
    further: bool = False
    """Whether the whole lesson goes further than the course needs."""
    recap: Annotated[tuple[Text, ...], msgspec.Meta(max_length=12)] = ()
