"""Drafting a teacher's own lesson, with each step captured from what is on screen."""

import contextlib
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import InputError
from viewer.exhibits import runtime
from viewer.exhibits.registry import catalogue
from viewer.formats import files, key_records, settings
from viewer.lessons import lesson_file, lesson_writer, running
from viewer.lessons.lesson import Lesson
from viewer.lessons.lesson_writer import Fields
from viewer.lessons.records import Overlay
from viewer.motion.keys import loops
from viewer.motion.keys.examples import EXAMPLES
from viewer.motion.methods import GLTF_CUBIC
from viewer.notation import captions
from viewer.scene.models.builtin import BUILT_IN_MODELS
from viewer.scene.scene import Scene
from viewer.state.lab import Lab

_ANGLE_DECIMALS = 9
_CAMERA_DECIMALS = 2
_FIELDS_WITH_MARKUP = {"text", "notes", "ask", "done", "hint", "why", "task", "question", "answers", "misses", "reveal"}
"""The fields of a step that are captions, or that hold captions."""


def _non_default_fields(record: msgspec.Struct) -> Fields:
    """Return those of a record's fields that differ from their defaults."""
    defaults = type(record)()
    fields = {}
    for name in record.__struct_fields__:
        value = getattr(record, name)
        if value != getattr(defaults, name):
            fields[name] = msgspec.to_builtins(value)
    return fields


def _pose_fields(lab: Lab) -> Fields:
    """Return the step fields that reproduce the current pose: a playback time, an axis and angle, or Euler angles."""
    pose = lab.editor.pose_override
    if pose is None:
        return {"time": lab.playback.time, "play": "keys" if lab.playback.playing else "nothing"}
    was_set_as_quaternion = pose.by_angles is False
    if was_set_as_quaternion:
        return {"axis": pose.unit_axis.tolist(), "angle": math.degrees(pose.angle)}
    degrees = np.degrees(pose.angles * lab.scene.convention.angle_signs(lab.scene.order))
    return {"angles": degrees.round(_ANGLE_DECIMALS).tolist()}


def _exhibit_fields(lab: Lab) -> Fields:
    """Return the current exhibit's name and progress, and every non-default exhibit setting, as a `stage` table."""
    fields = {"exhibit": lab.exhibit_state.exhibit, "progress": lab.exhibit_state.progress}
    settings_types = catalogue().settings.values()
    for settings_type, exhibit_settings in lab.exhibit_state.values.items():
        if settings_type in settings_types:
            fields.update(_non_default_fields(exhibit_settings))
    return fields


def _view_fields(lab: Lab) -> Fields:
    """Return the view's non-default settings as a `view` table, with the camera's numbers rounded."""
    fields = _non_default_fields(lab.view)
    for name in fields.keys() & {"azimuth", "elevation", "zoom"}:
        fields[name] = round(float(fields[name]), _CAMERA_DECIMALS)
    return fields


def _keys_field(scene: Scene) -> str | list[Fields]:
    """Return a step's `keys` field: the name of an example that has the scene's keys, or else the keys themselves."""
    records = list(key_records.records_from_keys(scene.keys))
    for name, keys in EXAMPLES.items():
        if records == list(key_records.records_from_keys(keys)):
            return name
    tables: list[Fields] = msgspec.to_builtins(records)
    for table in tables:
        if table.get("order") == scene.order.name:
            del table["order"]
    return tables or ""


def _with_markup_escaped(value: Any) -> Any:
    """Return a step of version 1, or a part of one, with its captions written so that their braces stay braces."""
    if isinstance(value, str):
        return captions.escaped(value)
    if isinstance(value, list):
        return [_with_markup_escaped(item) for item in value]
    return value | {name: _with_markup_escaped(value[name]) for name in value.keys() & _FIELDS_WITH_MARKUP}


def _control_names(lab: Lab) -> list[str]:
    """Return the names of the controls that a step captured from the current screen should offer the learner."""
    exhibit = runtime.current_exhibit(lab)
    names = []
    if exhibit:
        names = [name for name in exhibit.presenter_controls if name != "examples"]
    elif lab.editor.pose_override:
        names = ["angles"]
    plays_keys = lab.editor.pose_override is None and len(lab.scene.keys) > 1
    uses_timeline = exhibit is None or (exhibit.has_timeline and not exhibit.is_animated)
    if plays_keys and uses_timeline:
        names.append("time")
    return names


def capture_step(lab: Lab, text: str) -> Fields:
    """Return the fields of a lesson step that recreates the current keys, pose, view and exhibit.

    `text` is the step's caption. The step inherits nothing from earlier steps. A model that is not built in is replaced
    by the aircraft, and a character or a comparison track is left out. Raise `InputError` if there are more than 500
    keys, or if a method uses a glTF file's own tangents.
    """
    scene = lab.scene
    limits.LESSON_STEP_KEYS.check(len(scene.keys))
    if GLTF_CUBIC.name in (scene.method, scene.ghost_method, scene.split_view_method):
        raise InputError(
            "lesson-authored-tangents",
            "A lesson cannot play a glTF file's own tangents. Choose another interpolation method first.",
        )
    # A step that is captured from a lesson keeps that page's controls and overlays.
    run = running.current_run(lab)
    step = {
        "text": text,
        "fresh": True,
        "controls": list(run.page.record.controls) if run else _control_names(lab),
        "show": list(run.page.record.show if run else get_args(Overlay)),
        "method": scene.method,
        "order": scene.order.name,
        "compare": scene.ghost_method or "",
        "beside": scene.method_for_other_drive(scene.split_view_method) if scene.split_view_method else "",
        "convention": scene.convention.name,
        "model": scene.model.source if scene.model.source in BUILT_IN_MODELS else "aircraft",
        **_pose_fields(lab),
        "views": list(lab.exhibit_state.views),
        "view": _view_fields(lab),
        "stage": _exhibit_fields(lab),
        "keys": _keys_field(scene),
    }
    if scene.track.loop != loops.detect_loop(scene.keys):
        step["loop"] = str(scene.track.loop)
    return step


@dataclass(frozen=True)
class Draft:
    """A lesson that is being written. Every step is complete in itself, so the steps can be put in any order."""

    title: str = "My lesson"
    steps: tuple[Fields, ...] = ()
    summary: str = ""
    recap: tuple[str, ...] = ()
    goes_further: bool = False

    @classmethod
    def from_toml(cls, text: str) -> "Draft":
        """Make a draft from a lesson's TOML text, copying into each step what it inherits from earlier steps.

        Raise `InputError` if the lesson is invalid.
        """
        record = lesson_file.parse_record(text)
        lesson_file.build_lesson(record)
        steps = tuple({**pages[0], "fresh": True} for pages in lesson_file.resolved_page_fields(record))
        recap = record.recap
        if record.version == 1:
            steps = tuple(map(_with_markup_escaped, steps))
            recap = tuple(map(captions.escaped, recap))
        return cls(record.title, steps, record.summary, recap, record.further)

    def with_step(self, index: int, step: Fields | None) -> "Draft":
        """Return a copy with the step at `index` replaced, or removed if `step` is None.

        An index past the last step appends.
        """
        replacement = (step,) if step else ()
        return replace(self, steps=(*self.steps[:index], *replacement, *self.steps[index + 1 :]))

    def with_steps_swapped(self, index: int) -> "Draft":
        """Return a copy in which the step at `index` and the step after it have changed places."""
        return self.with_step(index, self.steps[index + 1]).with_step(index + 1, self.steps[index])

    def to_toml(self) -> str:
        """Return the draft as the text of a lesson file."""
        header = {"title": self.title, "summary": self.summary, "further": self.goes_further, "recap": self.recap}
        return lesson_writer.encode(header, self.steps)

    def to_lesson(self) -> Lesson:
        """Return the draft as a lesson that can be run. Raise `InputError` if it is empty or invalid."""
        if not self.steps:
            raise InputError(
                "draft-has-no-steps",
                "The lesson has no steps yet. Set up a view, and press Ctrl+K to add it as a step.",
            )
        return lesson_file.decode(self.to_toml())

    def write(self, path: Path) -> None:
        """Write the draft to a lesson file. Raise `InputError` if that fails, or if the file would be too large."""
        data = self.to_toml().encode(errors="replace")
        limits.TEXT_BYTES.check(len(data))
        files.write_bytes(path, data)


def _autosave_path() -> Path:
    """Return the path in the settings folder where the draft is stored between sessions."""
    return settings.settings_folder() / f"draft{lesson_file.SUFFIX}"


def load_draft() -> Draft:
    """Load the autosaved draft, or return an empty draft if there is none or it cannot be read.

    A file that cannot be read is renamed, so that it is not overwritten later.
    """
    path = _autosave_path()
    if not path.exists():
        return Draft()
    try:
        return Draft.from_toml(files.read_text(path, limits.TEXT_BYTES))
    except InputError:
        with contextlib.suppress(OSError):
            path.replace(path.with_suffix(".unreadable.toml"))
        return Draft()


def autosave_draft(draft: Draft) -> None:
    """Autosave the draft, so that it outlives the window. A draft with no steps deletes the autosaved file.

    Raise `InputError` if the draft cannot be written.
    """
    path = _autosave_path()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if not draft.steps:
            path.unlink(missing_ok=True)
    if draft.steps:
        draft.write(path)
