"""Preferences, and where they and the autosaves live."""

import contextlib
import os
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import platformdirs

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files, json_text

VERSION = 2
TEXT_SCALE_RANGE = (0.75, 2.5)


class Preferences(msgspec.Struct, frozen=True):
    version: int = VERSION
    theme: Literal["dark", "light"] = "dark"
    text_scale: Annotated[float, msgspec.Meta(ge=TEXT_SCALE_RANGE[0], le=TEXT_SCALE_RANGE[1])] = 1.0
    radians: bool = False
    recent: tuple[str, ...] = ()
    finished: tuple[str, ...] = ()
    """The names of the built-in lessons that have been taken to the end."""


def home() -> Path:
    """The folder for settings, autosaves and the log."""
    return Path(os.environ.get("GIMBAL_LAB_HOME") or platformdirs.user_config_dir("gimbal-lab", appauthor=False))


def load(folder: Path) -> tuple[Preferences, list[str]]:
    """Never fails. A damaged file is set aside, not overwritten."""
    path = folder / "settings.json"
    if not os.path.lexists(path):
        return Preferences(), []
    try:
        return json_text.decode(files.read_text(path, limits.TEXT_BYTES).encode(), Preferences), []
    except InputError as error:
        with contextlib.suppress(OSError):
            path.replace(path.with_suffix(".unreadable.json"))
        return Preferences(), [f"The settings in {path} could not be used, so the defaults apply. {error}"]


def save(folder: Path, preferences: Preferences) -> None:
    """A newer version's file is left as it is, since this one would drop what it does not know."""
    if preferences.version > VERSION:
        return
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    files.write_bytes(
        folder / "settings.json",
        msgspec.json.format(msgspec.json.encode(msgspec.structs.replace(preferences, version=VERSION))) + b"\n",
    )
