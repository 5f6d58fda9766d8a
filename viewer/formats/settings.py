"""Loads and saves the user's preferences, and locates the folder that holds them and the autosaves."""

import contextlib
import os
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import platformdirs

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files, json_text
from viewer.notices import Notice

VERSION = 3
TEXT_SCALE_RANGE = (0.75, 2.5)
_FILE_NAME = "settings.json"


_Count = Annotated[int, msgspec.Meta(ge=0, le=1_000_000)]


class Attempt(msgspec.Struct, frozen=True):
    """What a learner has done about one question or task of a lesson."""

    first_answer: str = ""
    """The choice or the typed text that they gave first. For a task it is "done" or "not done"."""
    tries: _Count = 0
    is_solved: bool = False
    """Whether they got it right without being shown."""
    was_shown: bool = False
    """Whether they were shown the answer or the solution before they got it right."""
    was_tried_after_showing: bool = False
    """Whether they then tried it themselves. That counts towards the lesson's tick, but not as one of the `tries`."""

    @property
    def was_tried(self) -> bool:
        """Whether the learner has ever tried it themselves."""
        return self.tries > 0 or self.was_tried_after_showing


class Bookmark(msgspec.Struct, frozen=True):
    """Where a learner stopped in one lesson, and their attempts so far."""

    lesson: str
    """A built-in lesson's name, or the path of a lesson file."""
    title: str
    fingerprint: str
    """The `Lesson.fingerprint` of the version that the attempts were made at."""
    step: _Count
    reveal: _Count
    """With `step`, the page's position. Both count from 0."""
    attempts: tuple[tuple[_Count, _Count, Attempt], ...] = ()
    """Each attempt, after the step and the reveal of its page."""
    is_handed_in: bool = False
    """Whether the attempts were saved as a results file, so that starting the lesson again starts afresh."""


class Preferences(msgspec.Struct, frozen=True):
    """The user's choices that last from one run to the next, as the settings file stores them."""

    version: int = VERSION
    theme: Literal["dark", "light"] = "dark"
    text_scale: Annotated[float, msgspec.Meta(ge=TEXT_SCALE_RANGE[0], le=TEXT_SCALE_RANGE[1])] = 1.0
    radians: bool = False
    """Whether angles are shown in radians rather than degrees."""
    recent: tuple[str, ...] = ()
    """The paths of recently opened files."""
    finished: tuple[str, ...] = ()
    """The names of the built-in lessons that the user has completed."""
    bookmarks: tuple[Bookmark, ...] = ()
    """The user's progress in each lesson that they have started, the latest first."""


def settings_folder() -> Path:
    """Return the folder for settings, autosaves and the program's log. GIMBAL_LAB_HOME overrides the usual one."""
    return Path(os.environ.get("GIMBAL_LAB_HOME") or platformdirs.user_config_dir("gimbal-lab", appauthor=False))


def load(folder: Path) -> tuple[Preferences, list[Notice]]:
    """Read the preferences in `folder`, or return the defaults if there are none.

    This never fails. A damaged file gives the defaults and a notice, and is renamed so that it is not overwritten.
    """
    path = folder / _FILE_NAME
    if not os.path.lexists(path):
        return Preferences(), []
    try:
        return json_text.decode(files.read_text(path, limits.TEXT_BYTES).encode(), Preferences), []
    except InputError as error:
        with contextlib.suppress(OSError):
            path.replace(path.with_suffix(".unreadable.json"))
        notice = Notice(
            "unusable-settings",
            "The settings in {path} could not be used, so the default settings are used. {reason}",
            path=path,
            reason=error.notice,
        )
        return Preferences(), [notice]


def save(folder: Path, preferences: Preferences) -> None:
    """Write the preferences to `folder`.

    Preferences that came from a newer version are not written, because that would drop the fields it added.
    """
    if preferences.version > VERSION:
        return
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    encoded = msgspec.json.encode(msgspec.structs.replace(preferences, version=VERSION))
    files.write_bytes(folder / _FILE_NAME, msgspec.json.format(encoded) + b"\n")
