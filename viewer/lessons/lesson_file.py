"""Reading lessons from TOML, with each mistake reported by its step, reveal and field."""

import tomllib
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files, results_file
from viewer.lessons.lesson import Lesson, Page, Step
from viewer.lessons.page_builder import FieldError, build_page, convert_fields, field_error
from viewer.lessons.records import LessonRecord, Overlay
from viewer.notices import Notice

VERSION = 3
SUFFIX = ".toml"

_INHERITED_BY_STEPS = {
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
}
"""The fields that a step takes from the page before it, unless the step is `fresh`."""
_INHERITED_BY_REVEALS = _INHERITED_BY_STEPS | {"views", "time"}
_POSE_FIELDS = {"angles", "axis", "angle"}
"""A reveal inherits these too, unless it sets any one of them."""
MERGED_TABLES = ("view", "stage")
"""Fields that are tables, whose entries are inherited one by one."""
_TEXT_ONLY_FIELDS = {"text", "formula", "notes", "description", "task", "question", "controls", "show"}
"""A reveal that sets nothing but these leaves the picture as the learner has it."""


def _merged_fields(inherited: dict[str, Any], written: dict[str, Any]) -> dict[str, Any]:
    """Return inherited fields overridden by those written for a page. The `view` and `stage` tables are merged."""
    fields = inherited | written
    for name in MERGED_TABLES:
        if isinstance(written.get(name), dict):
            fields[name] = inherited.get(name, {}) | written[name]
    return fields


def _selected_fields(fields: dict[str, Any], names: Collection[str]) -> dict[str, Any]:
    """Return only those of the fields whose names are in `names`."""
    return {name: value for name, value in fields.items() if name in names}


def _reveal_tables(step: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the TOML tables of a step's reveals, which are its pages after the first.

    Anything of the wrong type is skipped here, and reported by validation.
    """
    reveals = step.get("reveal")
    if not isinstance(reveals, list):
        return []
    return [reveal for reveal in reveals if isinstance(reveal, dict)]


def step_page_fields(step: dict[str, Any], inherited: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the fields of each of a step's pages, given the fields that the step inherits."""
    pages = [_merged_fields(inherited, step)]
    for reveal in _reveal_tables(step):
        sets_pose = bool(reveal.keys() & _POSE_FIELDS)
        inherited_names = _INHERITED_BY_REVEALS if sets_pose else _INHERITED_BY_REVEALS | _POSE_FIELDS
        pages.append(_merged_fields(_selected_fields(pages[-1], inherited_names), reveal))
    return pages


def inherited_by_next_step(pages: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the fields that a step with these pages passes on to the step after it."""
    return _selected_fields(pages[-1], _INHERITED_BY_STEPS)


def resolved_page_fields(record: LessonRecord) -> Iterator[list[dict[str, Any]]]:
    """Yield, for each step, the fields of each of its pages, including those inherited from earlier pages."""
    # Version 1 had no `show` field, and showed every overlay.
    defaults: dict[str, Any] = {"show": list(get_args(Overlay))} if record.version == 1 else {}
    inherited = defaults
    for step in record.step:
        if step.get("fresh") is True:
            inherited = defaults
        pages = step_page_fields(step, inherited)
        yield pages
        inherited = inherited_by_next_step(pages)


def parse_record(text: str) -> LessonRecord:
    """Parse a lesson's TOML text, and validate its version and top-level fields but not its steps."""
    try:
        data = tomllib.loads(text)
    except RecursionError as error:
        raise InputError("toml-nested-too-deeply", "The file is not valid TOML: it is nested too deeply.") from error
    except ValueError as error:
        if str(error).startswith("Cannot overwrite a value"):
            raise InputError(
                "toml-field-repeated",
                "The file sets one field twice: {reason}. A second question or task needs a page of its own, which "
                'starts with the lines [[step.reveal]] and text = "Its caption".',
                reason=str(error),
            ) from error
        raise InputError("invalid-toml", "The file is not valid TOML: {reason}.", reason=str(error)) from error
    version = data.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            "lesson-version-too-new",
            "The file is a version {version} lesson, which needs a newer Gimbal Lab. Update Gimbal Lab.",
            version=version,
        )
    return convert_fields(data, LessonRecord)


def _error_with_location(error: InputError, step: int, reveal: int) -> InputError:
    """Return a page's error reworded to start with its step and reveal, which count from 1.

    A `reveal` of 0 means the step's first page.
    """
    if isinstance(error, FieldError):
        field, reason = error.notice.values["field"], error.notice.values["reason"]
        if reveal:
            return InputError(
                "lesson-reveal-field-invalid",
                "Step {step}, reveal {reveal}, field {field}: {reason}",
                step=step,
                reveal=reveal,
                field=field,
                reason=reason,
            )
        return InputError(
            "lesson-step-field-invalid", "Step {step}, field {field}: {reason}", step=step, field=field, reason=reason
        )
    if reveal:
        return InputError(
            "lesson-reveal-invalid",
            "Step {step}, reveal {reveal}: {reason}",
            step=step,
            reveal=reveal,
            reason=error.notice,
        )
    return InputError("lesson-step-invalid", "Step {step}: {reason}", step=step, reason=error.notice)


def _build_reveal(fields: dict[str, Any], written: dict[str, Any]) -> Page:
    """Build a reveal, which is a later page of a step, from all its `fields`, including inherited ones.

    `written` holds only the fields that the reveal itself sets. If those change only the text and controls, the page
    keeps the picture. Raise `InputError` if the page is invalid.
    """
    if "reveal" in fields:
        raise field_error(
            "reveal", Notice("nested-reveal", "A reveal cannot contain another reveal. Put each reveal in the step.")
        )
    return build_page(fields, resets_picture=not _TEXT_ONLY_FIELDS.issuperset(written))


def _build_step(step_number: int, written: dict[str, Any], page_fields: list[dict[str, Any]]) -> Step:
    """Build a step from its table as `written` and from each of its pages' fields. Errors say which page is invalid."""
    pages = []
    for reveal_number, fields in enumerate(page_fields):
        try:
            if reveal_number == 0:
                pages.append(build_page(fields, resets_picture=True))
            else:
                pages.append(_build_reveal(fields, written["reveal"][reveal_number - 1]))
        except InputError as error:
            raise _error_with_location(error, step_number, reveal_number) from None
    return Step(tuple(pages))


def build_lesson(record: LessonRecord) -> Lesson:
    """Validate every page of a parsed lesson file, and build the lesson. Raise `InputError` at the first mistake."""
    steps = []
    for index, page_fields in enumerate(resolved_page_fields(record)):
        steps.append(_build_step(index + 1, record.step[index], page_fields))
    return Lesson(
        record.title,
        record.summary,
        tuple(steps),
        record.recap,
        has_markup=record.version > 1,
        goes_further=record.further,
    )


def decode(text: str) -> Lesson:
    """Parse and validate a lesson from its TOML text."""
    return build_lesson(parse_record(text))


def read(path: Path) -> Lesson:
    """Read and validate a lesson file. Any `InputError` names the file."""
    try:
        text = files.read_text(path, limits.TEXT_BYTES)
        results_file.refuse_results(text)
        return replace(decode(text), path=path.absolute())
    except InputError as error:
        raise files.with_file_name(path, error) from None
