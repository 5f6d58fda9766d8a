"""Lessons as TOML. docs/teaching.md describes the format."""

import contextlib
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec

from viewer import limits
from viewer.errors import InputError, unknown
from viewer.exhibits.kit.controls import Common
from viewer.exhibits.table import catalogue
from viewer.formats import files, json_text, key_records
from viewer.formats.key_records import KeyRecord
from viewer.lessons import measures
from viewer.motion.examples import EXAMPLES
from viewer.motion.keys import NO_KEYS
from viewer.motion.methods import METHODS
from viewer.notation import markup
from viewer.resources import ASSETS
from viewer.rotation.conventions import DEFAULT, convention_named
from viewer.rotation.euler import DEFAULT_ORDER, ORDER_NAMES, order_named
from viewer.scene.models.builtin import BUILT_IN
from viewer.scene.models.choice import ModelChoice
from viewer.scene.record import Part, Record, Vector
from viewer.scene.scene import Scene
from viewer.scene.view import View
from viewer.state.stage import NO_EXHIBIT, Stage

VERSION = 1
SUFFIX = ".toml"

CHOICES = {"method": METHODS, "order": ORDER_NAMES}
_CARRIED = ("keys", "method", "order", "compare", "convention", "model", "controls", "view", "stage")
_Text = Annotated[str, msgspec.Meta(min_length=1, max_length=2000)]


class Check(Record, frozen=True):
    measure: str
    min: Part | None = None
    max: Part | None = None
    equals: Part | tuple[Part, ...] | None = None
    within: Annotated[float, msgspec.Meta(ge=0, le=1e6)] = 0.01
    one_of: tuple[str, ...] = ()


class Task(Record, frozen=True):
    ask: _Text
    done: _Text
    checks: Annotated[tuple[Check, ...], msgspec.Meta(min_length=1)]


class _StageRecord(Record, frozen=True):
    exhibit: str = NO_EXHIBIT
    progress: Annotated[float, msgspec.Meta(ge=0, le=1)] = 1.0


class StepRecord(Record, frozen=True):
    text: _Text
    formula: str = ""
    task: Task | None = None
    controls: tuple[str, ...] = ()
    keys: str | list[KeyRecord] = ""
    method: str = "slerp"
    order: str = DEFAULT_ORDER.name
    compare: str = ""
    convention: str = DEFAULT.name
    model: str = "aircraft"
    view: View = View()
    stage: dict[str, Any] = msgspec.field(default_factory=dict)
    angles: Vector | None = None
    axis: Vector | None = None
    angle: Part = 0.0
    time: Part = 0.0
    play: Literal["nothing", "keys", "exhibit", "rings"] = "nothing"


class _LessonRecord(Record, frozen=True):
    version: int
    title: Annotated[str, msgspec.Meta(min_length=1, max_length=100)]
    step: Annotated[list[dict[str, Any]], msgspec.Meta(min_length=1, max_length=500)]
    summary: str = ""


@dataclass(frozen=True)
class Step:
    record: StepRecord
    scene: Scene
    stage: Stage


@dataclass(frozen=True, eq=False)
class Lesson:
    title: str
    summary: str
    steps: tuple[Step, ...]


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
            kept,
        )
    # The calculator's line reads other settings, whose own faults should be told first.
    for name, check in reversed(catalogue().checks.items()):
        with _in_field(f"stage.{name}"):
            check(stage)
    return stage


def _step(record: StepRecord) -> Step:
    with _in_field("formula"):
        markup.parse(record.formula)
    stage = _stage(record.stage)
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
    with _in_field("model"):
        model = ModelChoice(_one_of("model", record.model, BUILT_IN))
    with _in_field("convention"):
        return Step(
            record,
            Scene.of(keys, method, order, convention_named(record.convention), compare=compare, model=model),
            stage,
        )


def _converted(data: dict[str, Any], schema: Any, within: str = "") -> Any:
    try:
        return msgspec.convert(data, schema)
    except msgspec.ValidationError as error:
        place, fault = json_text.describe(error)
        raise InputError(f"field {within}{place}: {fault}." if place else f"{fault}.") from error


def decode(text: str) -> Lesson:
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"It is not valid TOML: {'it is nested too deeply' if isinstance(error, RecursionError) else error}."
        ) from error
    if isinstance(version := data.get("version"), int) and version > VERSION:
        raise InputError(f"It is a version {version} lesson, for a newer Gimbal Lab. Update Gimbal Lab to open it.")
    record: _LessonRecord = _converted(data, _LessonRecord)
    steps, carried = [], dict[str, Any]()
    for number, own in enumerate(record.step, start=1):
        fields = carried | own
        for name in ("view", "stage"):
            if isinstance(own.get(name), dict):
                fields[name] = carried.get(name, {}) | own[name]
        try:
            steps.append(_step(_converted(fields, StepRecord)))
        except InputError as error:
            raise InputError(f"Step {number}, {error}") from None
        carried = {name: fields[name] for name in _CARRIED if name in fields}
    return Lesson(record.title, record.summary, tuple(steps))


def read(path: Path) -> Lesson:
    try:
        return decode(files.read_text(path, limits.TEXT_BYTES))
    except InputError as error:
        raise files.naming(path, error) from None


def built_in_paths() -> dict[str, Path]:
    """By name, in the order of the course. The files are numbered to give that order."""
    return {path.stem.partition("-")[2]: path for path in sorted((ASSETS / "lessons").glob(f"*{SUFFIX}"))}


@cache
def built_in() -> dict[str, Lesson]:
    return {name: read(path) for name, path in built_in_paths().items()}


def named(name: str) -> Lesson:
    """A built-in lesson by its name or number, or a file."""
    paths = built_in_paths()
    numbered = {str(number): key for number, key in enumerate(paths, start=1)}
    if (key := numbered.get(name, name.lower())) in paths:
        return built_in()[key]
    if not Path(name).suffix and not Path(name).is_file():
        raise unknown("lesson", name, paths, f"{', '.join(paths)}, or a {SUFFIX} file")
    return read(Path(name))
