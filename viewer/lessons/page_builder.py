"""Validating the fields of one lesson page, and building its scene and exhibit state from them."""

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, TypeVar

import msgspec

from viewer.errors import InputError, unknown
from viewer.exhibits.kit.controls import CommonControl
from viewer.exhibits.registry import catalogue
from viewer.formats import json_text, key_records
from viewer.lessons import measures
from viewer.lessons.lesson import Page
from viewer.lessons.records import Check, Fraction, Move, Question, StepRecord
from viewer.motion.keys.examples import EXAMPLES
from viewer.motion.keys.keyframes import NO_KEYS, Keys
from viewer.motion.methods import METHODS
from viewer.notation import markup
from viewer.notices import Notice
from viewer.rotation.conventions import convention_named
from viewer.rotation.euler import ORDER_NAMES, Order, order_named
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.models.choice import ModelChoice
from viewer.scene.record import Record
from viewer.scene.scene import Scene
from viewer.state.exhibit_state import NO_EXHIBIT, ExhibitState

T = TypeVar("T")

_NAME_MEASURES: dict[str, Collection[str]] = {"method": METHODS, "order": ORDER_NAMES}
"""The measures whose value is a name and not a number, each with the names that it can have."""


class _ExhibitChoice(Record, frozen=True):
    """The fields of a lesson's `stage` table that are not a setting of any one exhibit."""

    exhibit: str = NO_EXHIBIT
    progress: Fraction = 1.0


class FieldError(InputError):
    """An invalid field in a lesson file. The notice's values are the `field`, such as "keys[2].t", and the `reason`."""


def field_error(field: str, reason: Notice) -> FieldError:
    """Return the error which says that a field of a lesson file is invalid, and why."""
    return FieldError("lesson-field-invalid", "Field {field}: {reason}", field=field, reason=reason)


@contextlib.contextmanager
def _blame_field(field: str) -> Iterator[None]:
    """Re-raise any `InputError` from inside the `with` block as a `FieldError` that names this field.

    If the error names a more exact place, such as "keys[2].t", that place is used as the field.
    """
    try:
        yield
    except InputError as error:
        notice = error.notice
        if notice.kind == "damaged-field":
            raise field_error(notice.values["place"], notice.values["reason"]) from None
        raise field_error(field, notice) from None


def convert_fields(fields: dict[str, Any], record_type: type[T], field_prefix: str = "") -> T:
    """Convert a TOML table to a msgspec record, or raise an `InputError` that names the field of the wrong type.

    `field_prefix` is the path to the table, such as "stage.", which the error puts before the field's name.
    """
    try:
        return msgspec.convert(fields, record_type)
    except msgspec.ValidationError as error:
        field, problem = json_text.split_validation_error(error)
        mismatch = InputError("lesson-schema-mismatch", "{problem}.", problem=problem)
        if field:
            raise field_error(field_prefix + field, mismatch.notice) from error
        raise mismatch from error


def _require_known_name(what: str, name: str, choices: Collection[str]) -> None:
    """Raise an `InputError` that lists `choices` unless `name` is one of them. `what` is a noun such as "method"."""
    if name not in choices:
        raise unknown(what, name, choices)


def _validate_check(check: Check) -> None:
    """Raise `InputError` unless a task's check names a known measure and compares it in a way that suits it."""
    _require_known_name("measure", check.measure, [*measures.all_measures(), *_NAME_MEASURES])
    has_bounds = check.min is not None or check.max is not None
    if check.measure in _NAME_MEASURES:
        if not check.one_of or has_bounds or check.equals is not None:
            raise InputError(
                "check-needs-one-of",
                "A check of {measure:quoted} must set 'one_of', and must not set 'min', 'max' or 'equals'.",
                measure=check.measure,
            )
        for name in check.one_of:
            _require_known_name(check.measure, name, _NAME_MEASURES[check.measure])
        return

    size = measures.all_measures()[check.measure].size
    expected_values = _expected_value_count(check)
    if size == 1:
        has_comparison = expected_values == 1 or (expected_values == 0 and has_bounds)
        if check.one_of or not has_comparison:
            raise InputError(
                "check-needs-number",
                "A check of {measure:quoted} must set 'min', 'max' or 'equals' to one number, and no 'one_of'.",
                measure=check.measure,
            )
    elif check.one_of or has_bounds or expected_values != size:
        raise InputError(
            "check-needs-vector",
            "A check of {measure:quoted} must set 'equals' to {size} numbers, and no 'min', 'max' or 'one_of'.",
            measure=check.measure,
            size=size,
        )


def _expected_value_count(check: Check) -> int:
    """Return how many numbers a check's `equals` field holds, which is 0 if it has none."""
    if check.equals is None:
        return 0
    return len(check.equals) if isinstance(check.equals, tuple) else 1


def _validate_checks(checks: tuple[Check, ...], field: str) -> None:
    """Validate each check in the list at `field`, and name the first invalid check by its index."""
    for index, check in enumerate(checks):
        with _blame_field(f"{field}[{index}]"):
            _validate_check(check)


def _validate_question(question: Question) -> None:
    """Raise `InputError` unless a question has one right answer, and is wholly multiple choice or wholly numeric."""
    right_answers = [answer for answer in question.answers if answer.right]
    if len(right_answers) != 1:
        raise InputError("question-needs-one-right-answer", "Exactly one answer must have 'right = true'.")
    if question.is_typed:
        is_consistent = not any(answer.text for answer in question.answers)
    else:
        is_consistent = all(answer.text and answer.number is None for answer in question.answers)
    if not is_consistent:
        raise InputError(
            "question-mixes-answer-types",
            "In a multiple-choice question, every answer needs a 'text' field and no 'number' field. "
            "In a question with a typed number, no answer may have a 'text' field.",
        )
    if question.is_typed and question.right_answer.number is None:
        raise InputError("right-answer-empty", "The right answer needs a 'number' field or a 'text' field.")


def _validate_move(move: Move) -> None:
    """Raise `InputError` if a move of a solution gives two poses or a zero axis, or names something unknown."""
    has_two_poses = move.angles is not None and (move.axis is not None or move.angle is not None)
    if has_two_poses or (move.axis is not None and not any(move.axis)):
        raise InputError("move-pose-invalid", "Give a move either 'angles', or a non-zero 'axis', an 'angle' or both.")
    if move.method:
        _require_known_name("method", move.method, METHODS)
    if move.order:
        order_named(move.order)
    if "exhibit" in move.stage:
        raise InputError("move-changes-exhibit", "A move can change an exhibit's settings, but not the exhibit.")
    _build_exhibit_state(move.stage)


def _validate_interaction(record: StepRecord) -> None:
    """Raise `FieldError` if a page's question, task or list of controls is invalid."""
    with _blame_field("question"):
        if record.question and record.task:
            raise InputError(
                "question-with-task",
                "A question and a task cannot share a page. Start a new page between them, with the lines "
                '[[step.reveal]] and text = "Its caption".',
            )
        if record.question:
            _validate_question(record.question)
    if record.task:
        for index, miss in enumerate(record.task.misses):
            _validate_checks(miss.checks, f"task.misses[{index}].checks")
        for index, move in enumerate(record.task.solution):
            with _blame_field(f"task.solution[{index}]"):
                _validate_move(move)
    for index, name in enumerate(record.controls):
        with _blame_field(f"controls[{index}]"):
            _require_known_name("control", name, [*map(str, CommonControl), *catalogue().controls])
    if record.task:
        _validate_checks(record.task.checks, "task.checks")


def _validate_pose(record: StepRecord) -> None:
    """Raise `InputError` if a page gives both Euler angles and an axis, a zero axis, or an angle with no axis."""
    has_two_poses = record.axis is not None and record.angles is not None
    has_zero_axis = record.axis is not None and not any(record.axis)
    has_angle_without_axis = record.axis is None and record.angle != 0
    if has_two_poses or has_zero_axis or has_angle_without_axis:
        raise InputError(
            "lesson-pose-invalid", "Give the pose either as 'angles', or as a non-zero 'axis' with an 'angle'."
        )


def _build_exhibit_state(table: dict[str, Any]) -> ExhibitState:
    """Build the exhibit state from a page's `stage` table, which lists the settings of all the exhibits together.

    Raise `FieldError` for an unknown exhibit, or for an unknown or invalid setting.
    """
    record_types: dict[str, type] = dict.fromkeys(_ExhibitChoice.__struct_fields__, _ExhibitChoice)
    record_types.update(catalogue().settings)
    fields_by_type: dict[type, dict[str, Any]] = {_ExhibitChoice: {}}
    for name, value in table.items():
        with _blame_field("stage"):
            _require_known_name("setting", name, record_types)
        fields_by_type.setdefault(record_types[name], {})[name] = value
    settings: dict[type, Any] = {
        record_type: convert_fields(fields, record_type, "stage.") for record_type, fields in fields_by_type.items()
    }

    choice = settings.pop(_ExhibitChoice)
    choosable_exhibits = [name for name, exhibit in catalogue().exhibits.items() if not exhibit.auto_show_when]
    with _blame_field("stage.exhibit"):
        _require_known_name("exhibit", choice.exhibit, [NO_EXHIBIT, *choosable_exhibits])
    exhibit_state = ExhibitState(choice.exhibit, choice.progress, values=settings)
    # The calculator's line reads other settings, whose own errors should be reported first.
    for name, validate in reversed(catalogue().validators.items()):
        with _blame_field(f"stage.{name}"):
            validate(exhibit_state)
    return exhibit_state


def _build_keys(record: StepRecord, order: Order) -> Keys:
    """Return a page's keys: those that it lists, those of the example that it names, or none."""
    if isinstance(record.keys, list):
        return key_records.keys_from_records(record.keys, order)
    if not record.keys:
        return NO_KEYS
    _require_known_name("example", record.keys, EXAMPLES)
    return EXAMPLES[record.keys]


def _validate_methods(record: StepRecord) -> None:
    """Raise `FieldError` unless a page's method, ghost method and split-view method are all known.

    In a split view, exactly one of the two sides must also use an Euler method.
    """
    with _blame_field("method"):
        _require_known_name("method", record.method, METHODS)
    if record.compare:
        with _blame_field("compare"):
            _require_known_name("method", record.compare, METHODS)
    if record.beside:
        with _blame_field("beside"):
            _require_known_name("method", record.beside, METHODS)
            if METHODS[record.beside].is_euler == METHODS[record.method].is_euler:
                raise InputError(
                    "lesson-methods-of-same-drive",
                    "Exactly one of the fields 'method' and 'beside' must name an Euler method.",
                )


def _build_scene(record: StepRecord) -> Scene:
    """Build the scene that a page shows. Raise `FieldError` if one of the fields that describe it is invalid."""
    with _blame_field("order"):
        order = order_named(record.order)
    with _blame_field("keys"):
        keys = _build_keys(record, order)
    if record.play == "keys" and len(keys) < 2:
        raise field_error(
            "play", Notice("lesson-too-few-keys-to-play", "To play keys, the step needs two or more keys.")
        )
    _validate_methods(record)
    with _blame_field("model"):
        _require_known_name("model", record.model, BUILT_IN_MODELS)
    with _blame_field("convention"):
        convention = convention_named(record.convention)
    scene = replace(
        Scene.from_keys(keys, record.method, order, convention),
        ghost_method=record.compare or None,
        split_view_method=record.beside or None,
        model=ModelChoice(record.model),
    )
    return scene.with_track_changes(loop=record.loop)


def build_page(fields: dict[str, Any], resets_picture: bool) -> Page:
    """Validate a page's fields, including those that it inherits, and build the page. Raise `InputError` if invalid.

    `resets_picture` is False for a page that leaves the scene as the learner has it.
    """
    record = convert_fields(fields, StepRecord)
    with _blame_field("formula"):
        markup.parse(record.formula)
    exhibit_state = replace(_build_exhibit_state(record.stage), views=record.views)
    with _blame_field("views"):
        for name in record.views:
            _require_known_name("view", name, catalogue().views)
    _validate_interaction(record)
    with _blame_field("axis"):
        _validate_pose(record)
    return Page(record, _build_scene(record), exhibit_state, resets_picture)
