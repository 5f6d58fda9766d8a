"""Writing a lesson as a person would: only the fields that matter, and no table headers inside a step."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec

from viewer.exhibits import runtime
from viewer.lessons import lesson_file
from viewer.lessons.records import StepRecord
from viewer.state.exhibit_state import NO_EXHIBIT, ExhibitState

Fields = dict[str, Any]
"""Fields of a lesson file by name, as plain values that can be written to TOML."""

_LINE_LENGTH = 120
_HOW_TO_ADD_A_QUESTION = """\
# To add a question, put lines like these at the end of a step:
#   question.ask = "Which way?"
#   question.answers = [{ text = "Up", why = "Look again." }, { text = "Down", right = true, why = "Yes." }]
# If the step already has a question or a task, first start its next page with these two lines:
#   [[step.reveal]]
#   text = "One more question."\
"""
_MEASURES_OF_VERSION_3 = ("axis", "rotor_z")
_LARGEST_EXACT_INTEGER = 2**53
_FIRST_FIELDS = ("text", "formula", "notes", "description", "further", "fresh")
_LAST_FIELDS = ("controls", "task", "question", "reveal")


def _plain(value: object) -> Any:
    """Return a value as TOML would give it back: with lists for tuples, tables for records and text for enums."""
    return json.loads(json.dumps(msgspec.to_builtins(value)))


_STEP_DEFAULTS: Fields = _plain(StepRecord(text=""))


def _default_entry(table: str, name: str) -> Any:
    """Return the default of one entry of a step's `view` or `stage` table."""
    if table == "view":
        return _STEP_DEFAULTS["view"][name]
    if name == "exhibit":
        return NO_EXHIBIT
    if name == "progress":
        return 1
    return _plain(runtime.read_setting(ExhibitState(), name))


def _differences(step: Fields, inherited: Fields) -> Fields:
    """Return what a step must set after inheriting these fields. None stands for a default that TOML cannot write."""
    fields: Fields = {}
    for name in step | inherited:
        if name in lesson_file.MERGED_TABLES:
            own, earlier = step.get(name, {}), inherited.get(name, {})
            defaults = {entry: _default_entry(name, entry) for entry in own | earlier}
            wanted, present = defaults | own, defaults | earlier
            changed = {entry: value for entry, value in wanted.items() if value != present[entry]}
            if changed:
                fields[name] = changed
        else:
            default = _STEP_DEFAULTS[name]
            if step.get(name, default) != inherited.get(name, default):
                fields[name] = step.get(name, default)
    return fields


def _shortest_form(step: Fields, inherited: Fields) -> Fields:
    """Return a complete step as its changes from the step before or, if that is shorter, as a `fresh` step."""
    step = _plain(step) | {"fresh": False}
    changes = _differences(step, inherited)
    fresh = _differences(step, {}) | {"fresh": True}
    values = [*changes.values(), *changes.get("stage", {}).values()]
    if None in values or len(json.dumps(fresh)) < len(json.dumps(changes)):
        return fresh
    return changes


def _needs_version_3(page: Fields) -> bool:
    """Whether a step, or one of its reveals, uses a field or a measure that version 2 does not have."""
    task = page.get("task", {})
    checks = [check for part in (task, *task.get("misses", ())) for check in part.get("checks", ())]
    return (
        "description" in page
        or "further" in page
        or "solution" in task
        or any(check["measure"] in _MEASURES_OF_VERSION_3 for check in checks)
        or "unit" in page.get("question", {})
        or any(map(_needs_version_3, page.get("reveal", ())))
    )


def _inline(value: object) -> str:
    """Return a value as TOML on one line. Text with backslashes, such as a formula, is left readable if it can be."""
    if isinstance(value, dict):
        entries = ", ".join(f"{name} = {_inline(entry)}" for name, entry in value.items())
        return f"{{ {entries} }}" if entries else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str) and "\\" in value and "'" not in value and value.isprintable():
        return f"'{value}'"
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_EXACT_INTEGER:
        return str(int(value))
    # TOML writes numbers, booleans and text as JSON does, except that it also escapes the Delete character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _lines(name: str, value: object) -> Iterator[str]:
    """Yield the lines that set one field: dotted keys for a task or question, and a line per item of a long list."""
    line = f"{name} = {_inline(value)}"
    is_long = len(line) > _LINE_LENGTH
    if isinstance(value, dict) and (is_long or name in ("task", "question")):
        for entry_name, entry in value.items():
            yield from _lines(f"{name}.{entry_name}", entry)
    elif isinstance(value, list | tuple) and (is_long or name == "question.answers"):
        yield f"{name} = ["
        yield from (f"    {_inline(item)}," for item in value)
        yield "]"
    else:
        yield line


def encode(header: Fields, steps: Sequence[Fields]) -> str:
    """Return the text of a lesson file, in the oldest version that has all its fields, but no older than version 2.

    `header` has the top-level fields, of which the empty ones are left out. Each of `steps` is complete in itself.
    """
    written_steps = []
    inherited: Fields = {}
    for step in steps:
        written_steps.append(_shortest_form(step, inherited))
        inherited = lesson_file.inherited_by_next_step(lesson_file.step_page_fields(_plain(step), {}))

    version = 3 if header.get("further") or any(map(_needs_version_3, written_steps)) else 2
    lines = [_HOW_TO_ADD_A_QUESTION, f"version = {version}"]
    for name, value in header.items():
        if value:
            lines += _lines(name, value)
    picture_fields = [name for name in _STEP_DEFAULTS if name not in (*_FIRST_FIELDS, *_LAST_FIELDS)]
    for step in written_steps:
        lines += ["", "[[step]]"]
        for name in (*_FIRST_FIELDS, *picture_fields, *_LAST_FIELDS):
            if name in step:
                lines += _lines(name, step[name])
    return "\n".join(lines) + "\n"
