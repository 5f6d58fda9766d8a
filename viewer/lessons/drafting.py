"""A teacher's own lesson, made of what is on screen."""

import contextlib
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args

import msgspec
import numpy as np

from viewer import limits
from viewer.errors import InputError
from viewer.exhibits import showing
from viewer.exhibits.table import catalogue
from viewer.formats import files, key_records, settings
from viewer.lessons import lesson_file
from viewer.lessons.lesson import Lesson
from viewer.lessons.records import Shown
from viewer.motion.methods import AUTHORED
from viewer.scene.models.builtin import BUILT_IN
from viewer.state.lab import Lab

Fields = dict[str, Any]


def _changed(record: msgspec.Struct) -> Fields:
    usual = type(record)()
    return {
        name: msgspec.to_builtins(value)
        for name in record.__struct_fields__
        if (value := getattr(record, name)) != getattr(usual, name)
    }


def _pose(lab: Lab) -> Fields:
    if (held := lab.held) is None:
        return {"time": lab.playback.time, "play": "keys" if lab.playback.playing else "nothing"}
    if held.by_angles is False:
        return {"axis": held.unit_axis.tolist(), "angle": math.degrees(held.angle)}
    return {"angles": np.degrees(held.angles * lab.scene.convention.angle_signs(lab.scene.order)).round(9).tolist()}


def step_of(lab: Lab, text: str) -> Fields:
    """A step that shows what is on screen, and depends on no other."""
    scene, exhibit = lab.scene, showing.current(lab)
    limits.STEP_KEYS.check(len(scene.keys))
    if AUTHORED.name in (scene.method, scene.compare, scene.beside):
        raise InputError("A lesson cannot play glTF's own tangents. Choose another method first.")
    own = {
        name: value
        for kind, kept in lab.stage.kept.items()
        if kind in catalogue().settings.values()
        for name, value in _changed(kept).items()
    }
    controls = list(exhibit.presented if exhibit else ["angles"] if lab.held else [])
    return {
        "text": text,
        "fresh": True,
        "controls": [name for name in controls if name != "examples"]
        + ["time"]
        * (
            lab.held is None
            and len(scene.keys) > 1
            and not (exhibit and (exhibit.is_animated or not exhibit.has_timeline))
        ),
        "show": list(get_args(Shown)),
        "method": scene.method,
        "order": scene.order.name,
        "compare": scene.compare or "",
        "beside": scene.counterpart(scene.beside) if scene.beside else "",
        "loop": str(scene.track.loop),
        "convention": scene.convention.name,
        "model": scene.model.source if scene.model.source in BUILT_IN else "aircraft",
        **_pose(lab),
        "views": list(lab.stage.views),
        "view": _changed(lab.view),
        "stage": {"exhibit": lab.stage.exhibit, "progress": lab.stage.progress, **own},
        "keys": msgspec.to_builtins(list(key_records.records_of(scene.keys))),
    }


@dataclass(frozen=True)
class Draft:
    title: str = "My lesson"
    steps: tuple[Fields, ...] = ()
    summary: str = ""
    recap: tuple[str, ...] = ()

    @classmethod
    def of(cls, text: str) -> "Draft":
        """Each step is made to stand alone, so that they can be put in any order."""
        record = lesson_file.record_of(text)
        lesson_file.checked(record)
        return cls(
            record.title,
            tuple({**pages[0], "fresh": True} for pages in lesson_file.spelt_out(record)),
            record.summary,
            record.recap,
        )

    def with_step(self, index: int, step: Fields | None) -> "Draft":
        """In place of the one at this index, or at the end. None removes that one."""
        return replace(self, steps=(*self.steps[:index], *([step] if step else ()), *self.steps[index + 1 :]))

    def swapped(self, index: int) -> "Draft":
        """With this step and the next the other way round."""
        return self.with_step(index, self.steps[index + 1]).with_step(index + 1, self.steps[index])

    def toml(self) -> str:
        import tomli_w

        fields = {"version": lesson_file.VERSION, "title": self.title, "summary": self.summary, "recap": self.recap}
        return tomli_w.dumps({**fields, "step": self.steps}, multiline_strings=True)

    def lesson(self) -> Lesson:
        if not self.steps:
            raise InputError("The lesson has no steps yet. Set up a view, and press Ctrl+K to add it.")
        return lesson_file.decode(self.toml())

    def write(self, path: Path) -> None:
        data = self.toml().encode(errors="replace")
        limits.TEXT_BYTES.check(len(data))
        files.write_bytes(path, data)


def _kept_at() -> Path:
    return settings.home() / f"draft{lesson_file.SUFFIX}"


def kept() -> Draft:
    """The draft from last time. One that cannot be read is set aside, not written over."""
    if not (path := _kept_at()).exists():
        return Draft()
    try:
        return Draft.of(files.read_text(path, limits.TEXT_BYTES))
    except InputError:
        with contextlib.suppress(OSError):
            path.replace(path.with_suffix(".unreadable.toml"))
        return Draft()


def keep(draft: Draft) -> None:
    """Every change is written at once, so that a draft outlives the window."""
    with contextlib.suppress(OSError):
        _kept_at().parent.mkdir(parents=True, exist_ok=True)
        if not draft.steps:
            _kept_at().unlink(missing_ok=True)
    if draft.steps:
        draft.write(_kept_at())
