"""Reads and writes a results file: what one student did about each question and task of one lesson."""

import os
import re
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from viewer import limits
from viewer.errors import InputError
from viewer.formats import files, json_text

FORMAT = "gimbal-lab-results"
VERSION = 1
SUFFIX = ".json"
MAX_NAME_CHARACTERS = 100

_FORMAT_FIELD = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_Ordinal = Annotated[int, msgspec.Meta(ge=1, le=1_000_000)]


class Activity(msgspec.Struct, frozen=True):
    """One question or task, and what the student did about it."""

    step: _Ordinal
    page: _Ordinal
    """The page within the step. Both count from 1."""
    kind: Literal["question", "task"]
    ask: str
    first_answer: str
    """The choice or the typed text that was given first, "done" or "not done" for a task, or "" with no tries."""
    first_right: bool
    tries: Annotated[int, msgspec.Meta(ge=0, le=1_000_000)]
    solved: bool
    """Whether the student got it right without being shown."""
    shown: bool

    def __post_init__(self) -> None:
        if self.first_right != (self.solved and self.tries == 1) or (self.solved and (self.shown or not self.tries)):
            raise ValueError("its first_right, tries, solved and shown contradict each other")

    @property
    def label(self) -> str:
        """Where it is in the lesson, as in "Step 5" or "Step 5, page 2"."""
        return f"Step {self.step}" if self.page == 1 else f"Step {self.step}, page {self.page}"

    @property
    def is_untried(self) -> bool:
        """Whether the student neither tried it nor was shown the answer."""
        return not self.tries and not self.shown


class Results(msgspec.Struct, frozen=True):
    """The top level of a results file."""

    format: str
    version: _Ordinal
    name: Annotated[str, msgspec.Meta(pattern=r"\S", max_length=MAX_NAME_CHARACTERS)]
    lesson: str
    """The lesson's title."""
    fingerprint: str
    """A checksum of the lesson's questions and tasks, which tells one version of the lesson from another."""
    activities: Annotated[tuple[Activity, ...], msgspec.Meta(min_length=1)]

    def __post_init__(self) -> None:
        if len({(activity.step, activity.page) for activity in self.activities}) < len(self.activities):
            raise ValueError("a question or task is listed twice")


class _Header(msgspec.Struct):
    """The field that every version of the format has, besides `format`."""

    version: int


def write(path: Path, results: Results) -> None:
    """Write a results file as indented JSON."""
    files.write_bytes(path, msgspec.json.format(msgspec.json.encode(results)) + b"\n")


def looks_like_results(text: str) -> bool:
    """Return whether text starts a JSON object that names this format, even if the rest of it is damaged."""
    return text.lstrip().startswith("{") and _FORMAT_FIELD.search(text) is not None


def is_results_file(path: Path) -> bool:
    """Return whether a file says that it is a results file. A file that cannot be read does not."""
    try:
        with files.open_for_reading(path) as stream:
            return looks_like_results(files.decode_text(stream.read(files.SNIFF_BYTES)))
    except InputError:
        return False


def refuse_results(text: str) -> None:
    """Raise `InputError` if text that should be a motion or a lesson is the start of a results file."""
    if looks_like_results(text):
        raise InputError(
            "file-is-results",
            "This is a student's results file. To read it, run gimbal-lab results, or drop it on the window.",
        )


def files_in(folder: Path) -> list[Path]:
    """Return the JSON files in a folder and in its immediate sub-folders, in order, leaving out hidden ones."""
    found = [*folder.glob("*"), *folder.glob("[!.]*/*")]
    return sorted(path for path in found if path.suffix.lower() == SUFFIX and not path.name.startswith("."))


def holds_results(path: Path) -> bool:
    """Return whether a path is a results file, or a folder that holds one."""
    return any(map(is_results_file, files_in(path) if os.path.isdir(path) else [path]))  # noqa: PTH112


def read(path: Path) -> Results:
    """Read a results file. Raise `InputError` if it is damaged, of another format, or of a newer version."""
    data = files.read_bytes(path, limits.RESULTS_BYTES)
    text = files.decode_text(data)
    if not text.strip():
        raise InputError("empty-results", "The file is empty.")
    if not looks_like_results(text):
        raise InputError("not-results", "It is not a Gimbal Lab results file.")
    # Guessing a code page from one short name would often misspell the name.
    if not (files.detect_encoding(data) or "").startswith("utf"):
        raise InputError("results-not-unicode", "The text is not UTF-8: the file is damaged, or an editor changed it.")
    data = text.encode(errors="replace")
    version = json_text.decode(data, _Header).version
    if version > VERSION:
        raise InputError(
            "newer-results",
            "It is a results file of version {version}, and this Gimbal Lab reads version {known}. Update Gimbal Lab.",
            version=version,
            known=VERSION,
        )
    results = json_text.decode(data, Results)
    in_order = sorted(results.activities, key=lambda activity: (activity.step, activity.page))
    return msgspec.structs.replace(results, activities=tuple(in_order))
