"""Reading lessons from TOML, with each mistake reported by step and field."""

import contextlib
import tomllib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import msgspec

from viewer import limits
from viewer.errors import InputError, unknown
from viewer.exhibits.kit.controls import Common
from viewer.exhibits.table import catalogue
from viewer.formats import files, json_text, key_records
from viewer.lessons import measures
from viewer.lessons.lesson import Lesson, Page, Step
from viewer.lessons.records import Check, LessonRecord, Question, Share, Shown, StepRecord
from viewer.motion.examples import EXAMPLES
from viewer.motion.keys import NO_KEYS
from viewer.motion.methods import METHODS
from viewer.notation import markup
from viewer.rotation.conventions import convention_named
from viewer.rotation.euler import ORDER_NAMES, order_named
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.models.choice import ModelChoice
from viewer.scene.record import Record
from viewer.scene.scene import Scene
from viewer.state.stage import NO_EXHIBIT, Stage

VERSION = 2
SUFFIX = ".toml"

CHOICES = {"method": METHODS, "order": ORDER_NAMES}


_CARRIED = (
    "keys",
    "method",
    "order",
    "compare",
    "beside",
    "loop",
    "convention",
    "model",
    "controls",
    "show",
    "view",
    "stage",
)
_POSE = ("angles", "axis", "angle")
_WORDS = {"text", "formula", "notes", "task", "question", "controls", "show"}


class _StageRecord(Record, frozen=True):
    exhibit: str = NO_EXHIBIT
    progress: Share = 1.0


@contextlib.contextmanager
def _in_field(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"field {name}: {error}".replace(f"{name}: It is damaged at ", "")) from None


def _one_of(kind: str, name: str, choices: Any) -> str:
    if name not in choices:
        raise unknown(kind, name, choices)
    return name


def _validate(check: Check) -> None:
    _one_of("measure", check.measure, [*measures.every(), *CHOICES])
    bounded = check.min is not None or check.max is not None
    if check.measure in CHOICES:
        if not check.one_of or bounded or check.equals is not None:
            raise InputError(f"{check.measure} is checked with one_of alone.")
        for name in check.one_of:
            _one_of(check.measure, name, CHOICES[check.measure])
        return
    size = measures.every()[check.measure].size
    given = len(check.equals) if isinstance(check.equals, tuple) else int(check.equals is not None)
    if check.one_of or (given != size and (size > 1 or given or not bounded)) or (size > 1 and bounded):
        raise InputError(
            f"{check.measure} needs " + ("min, max or equals." if size == 1 else f"equals with {size} numbers.")
        )


def _stage(fields: dict[str, Any]) -> Stage:
    """A lesson lists every exhibit's settings in one table."""
    owners: dict[str, type] = {**dict.fromkeys(_StageRecord.__struct_fields__, _StageRecord), **catalogue().settings}
    grouped: dict[type, dict[str, Any]] = {_StageRecord: {}}
    for name, value in fields.items():
        with _in_field("stage"):
            grouped.setdefault(owners[_one_of("setting", name, owners)], {})[name] = value
    kept = {kind: _converted(values, kind, "stage.") for kind, values in grouped.items()}
    own = kept.pop(_StageRecord)
    with _in_field("stage.exhibit"):
        stage = Stage(
            _one_of(
                "exhibit",
                own.exhibit,
                [NO_EXHIBIT, *(name for name, one in catalogue().exhibits.items() if not one.applies)],
            ),
            own.progress,
            kept=kept,
        )
    # The calculator's line reads other settings, whose own faults should be told first.
    for name, check in reversed(catalogue().checks.items()):
        with _in_field(f"stage.{name}"):
            check(stage)
    return stage


def _validate_question(question: Question) -> None:
    if sum(answer.right for answer in question.answers) != 1:
        raise InputError("Exactly one answer must have right = true.")
    if any(
        bool(answer.text) == question.is_typed or (answer.text and answer.number is not None)
        for answer in question.answers
    ):
        raise InputError("Either every answer has a text, to be chosen, or none has, for a number to be typed.")
    if question.is_typed and question.right.number is None:
        raise InputError("The right answer needs a number or a text.")


def _page(record: StepRecord, restages: bool) -> Page:
    with _in_field("formula"):
        markup.parse(record.formula)
    stage = replace(_stage(record.stage), views=record.views)
    with _in_field("views"):
        for name in record.views:
            _one_of("view", name, catalogue().views)
    with _in_field("question"):
        if record.question and record.task:
            raise InputError("A question and a task need a step or a reveal each.")
        if record.question:
            _validate_question(record.question)
    for number, miss in enumerate(record.task.misses if record.task else ()):
        for index, check in enumerate(miss.checks):
            with _in_field(f"task.misses[{number}].checks[{index}]"):
                _validate(check)
    for index, name in enumerate(record.controls):
        with _in_field(f"controls[{index}]"):
            _one_of("control", name, [*map(str, Common), *catalogue().controls])
    for index, check in enumerate(record.task.checks if record.task else ()):
        with _in_field(f"task.checks[{index}]"):
            _validate(check)
    with _in_field("axis"):
        if (record.axis and (record.angles or not any(record.axis))) or (record.angle and not record.axis):
            raise InputError("A pose is either angles, or an axis that is not zero with an angle.")
    with _in_field("order"):
        order = order_named(record.order)
    with _in_field("keys"):
        if isinstance(record.keys, list):
            keys = key_records.keys_from(record.keys, order)
        else:
            keys = EXAMPLES[_one_of("example", record.keys, EXAMPLES)] if record.keys else NO_KEYS
    with _in_field("play"):
        if record.play == "keys" and len(keys) < 2:
            raise InputError("Playing needs two or more keys.")
    with _in_field("method"):
        method = _one_of("method", record.method, METHODS)
    with _in_field("compare"):
        compare = _one_of("method", record.compare, METHODS) if record.compare else None
    with _in_field("beside"):
        beside = _one_of("method", record.beside, METHODS) if record.beside else None
        if beside and METHODS[beside].is_euler == METHODS[method].is_euler:
            raise InputError("Of method and beside, one must be an Euler method and the other not.")
    with _in_field("model"):
        model = ModelChoice(_one_of("model", record.model, BUILT_IN))
    with _in_field("convention"):
        convention = convention_named(record.convention)
    scene = Scene.of(keys, method, order, convention, compare=compare, model=model, beside=beside).edited(
        loop=record.loop
    )
    return Page(record, scene, stage, restages)


def _converted(data: dict[str, Any], schema: Any, within: str = "") -> Any:
    try:
        return msgspec.convert(data, schema)
    except msgspec.ValidationError as error:
        place, fault = json_text.describe(error)
        raise InputError(f"field {within}{place}: {fault}." if place else f"{fault}.") from error


def _over(before: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    fields = before | own
    for name in ("view", "stage"):
        if isinstance(own.get(name), dict):
            fields[name] = before.get(name, {}) | own[name]
    return fields


def spelt_out(record: LessonRecord) -> Iterator[list[dict[str, Any]]]:
    """For each step, the fields of each of its pages, with all that carries on from before."""
    start: dict[str, Any] = {"show": list(get_args(Shown))} if record.version == 1 else {}
    carried = start
    for step in record.step:
        pages = [_over(start if step.get("fresh") is True else carried, step)]
        reveals = step.get("reveal")
        for own in reveals if isinstance(reveals, list) else ():
            if isinstance(own, dict):
                lasting = (*_CARRIED, "views", "time", *(() if own.keys() & _POSE else _POSE))
                pages.append(_over({name: value for name, value in pages[-1].items() if name in lasting}, own))
        yield pages
        carried = {name: value for name, value in pages[-1].items() if name in _CARRIED}


def record_of(text: str) -> LessonRecord:
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"It is not valid TOML: {'it is nested too deeply' if isinstance(error, RecursionError) else error}."
        ) from error
    if isinstance(version := data.get("version"), int) and version > VERSION:
        raise InputError(f"It is a version {version} lesson, for a newer Gimbal Lab. Update Gimbal Lab to open it.")
    record: LessonRecord = _converted(data, LessonRecord)
    return record


def checked(record: LessonRecord) -> Lesson:
    steps = []
    for number, (own, spelt) in enumerate(zip(record.step, spelt_out(record), strict=True), start=1):
        pages: list[Page] = []
        for index, fields in enumerate(spelt):
            try:
                if index and "reveal" in fields:
                    raise InputError("field reveal: A reveal cannot have reveals of its own.")
                pages.append(
                    _page(_converted(fields, StepRecord), not index or not own["reveal"][index - 1].keys() <= _WORDS)
                )
            except InputError as error:
                raise InputError(f"Step {number}, {f'reveal {index}, ' * bool(index)}{error}") from None
        steps.append(Step(tuple(pages)))
    return Lesson(record.title, record.summary, tuple(steps), record.recap, record.version > 1)


def decode(text: str) -> Lesson:
    return checked(record_of(text))


def read(path: Path) -> Lesson:
    try:
        return decode(files.read_text(path, limits.TEXT_BYTES))
    except InputError as error:
        raise files.naming(path, error) from None
