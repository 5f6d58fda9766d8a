"""What all file readers share: their options, their errors, and the last steps of making a track."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.motion.keys.keyframes import AS_QUATERNION
from viewer.notices import Hint, Notice, Option
from viewer.rotation.conventions import Convention
from viewer.rotation.forms import Form
from viewer.scene.track import Track

UNIT_LENGTH_TOLERANCE = 0.01
"""A quaternion whose length is further than this from 1 is reported. Rounding alone never causes so large an error."""
_SAME_TIME_SECONDS = 1e-12


@dataclass(frozen=True)
class ReadOptions:
    """The user's choices of how to read a file. Each field but `preview` stands for a command-line option."""

    track: str | None = None
    """The name or alias of the track to select."""
    form: Form | None = None
    columns: tuple[str, ...] = ()
    """The rotation's columns, each as a name or as a number counted from 1."""
    time_column: str | None = None
    """A name, a number counted from 1, or "none". If None, the column is detected."""
    time_unit: str | None = None
    rate: float | None = None
    """Rows or frames a second."""
    radians: bool = False
    invert: bool = False
    body_column: str | None = None
    """The column that says which body each row belongs to, given as `time_column` is."""
    convention: Convention | None = None
    trim: tuple[float, float] | None = None
    """The start and end of the part to keep, in seconds from the first key."""
    zero: bool = False
    """Whether to make all poses relative to the first one."""
    preview: bool = False
    """Whether to read only the start of a table."""


@dataclass(frozen=True)
class Position:
    """A numbered place in a file. In a template, `{position}` gives "line 3" and `{position:capitalised}` "Line 3"."""

    unit: str
    """What is counted: "line", "record", "message" or "key"."""
    number: int
    """Counted from 1."""

    def __format__(self, format_spec: str) -> str:
        text = f"{self.unit} {self.number}"
        return text.capitalize() if format_spec == "capitalised" else text


class NoMotion(InputError):
    """The error for a file that holds a mesh but no rotations to play."""

    path = Path()
    """The file, which `readers.open_file` fills in."""


class InvalidRow(InputError):
    """The error for one row of a table that cannot be read. Its notice has the row's `position` as a value."""


class UnclearTable(InputError):
    """The error for a table that does not say which columns hold the rotation, or in what form.

    It suggests the sets of options that are worth trying, and `excerpt` holds the first lines to show the user.
    `readers.open_file` fills in `path` and `options`, the file and the options that it was opened with.
    """

    def __init__(
        self,
        kind: str,
        template: str,
        /,
        *,
        suggestions: list[ReadOptions],
        excerpt: list[str],
        hint: Hint | None = None,
        **values: Any,
    ) -> None:
        super().__init__(kind, template, hint=hint, **values)
        self.suggestions = suggestions
        self.excerpt = excerpt
        self.path = Path()
        self.options = ReadOptions()


def rows_in_time_order(times: Floats, row_numbers: Ints, unit: str = "line") -> tuple[Ints | slice, list[Notice]]:
    """Return an index that sorts rows by time and drops repeated times, and notices of what it changes.

    `times` are in seconds. Of rows with the same time, the last is kept. A notice points to a row by `unit` and its
    entry in `row_numbers`, as in "line 12".
    """
    limits.SECONDS.check(float(np.abs(times).max(initial=0)))
    steps = np.diff(times)
    if (steps > _SAME_TIME_SECONDS).all():
        return slice(None), []
    notices = []
    backward_steps = np.flatnonzero(steps < -_SAME_TIME_SECONDS)
    if backward_steps.size:
        notices.append(
            Notice(
                "sorted-by-time",
                "Sorted the rows by time, because the time goes backwards in {count:counted place}, first at {first}.",
                count=len(backward_steps),
                first=Position(unit, int(row_numbers[backward_steps[0] + 1])),
            )
        )
    sorted_rows = np.argsort(times, kind="stable")
    is_repeated = np.append(np.diff(times[sorted_rows]) <= _SAME_TIME_SECONDS, False)
    if is_repeated.any():
        notices.append(
            Notice(
                "dropped-repeated-times",
                "Dropped {count:counted row} with a repeated time, first at {first}. "
                "Of rows with the same time, the last is kept.",
                count=int(is_repeated.sum()),
                first=Position(unit, int(row_numbers[sorted_rows[is_repeated]].min())),
            )
        )
    return sorted_rows[~is_repeated], notices


def with_convention(track: Track, convention: Convention, is_convention_inferred: bool = False) -> Track:
    """Return the track labelled with a convention. The keys are not converted.

    A track with only quaternion keys also takes the convention's Euler order. `is_convention_inferred` records that
    the convention was inferred from the kind of file, and not stated.
    """
    has_only_quaternions = (track.keys.orders == AS_QUATERNION).all()
    order = convention.order if has_only_quaternions else track.order
    return replace(track, convention=convention, order=order, is_convention_inferred=is_convention_inferred)


def with_recognised_convention(track: Track, source: Notice | str, convention: Convention) -> Track:
    """Return the track labelled with the convention of the program that wrote its file, with a notice that says so.

    `source` names what was recognised, such as "a ROS bag". A track that already has a tool's convention is
    returned unchanged.
    """
    if track.convention.is_tool:
        return track
    notice = Notice(
        "recognised-source",
        "Recognised {source}, so the track is shown in {convention} axes.",
        source=source,
        convention=convention.title,
        hint=Hint.to("choose other axes", Option.CONVENTION),
    )
    return replace(with_convention(track, convention, is_convention_inferred=True), notices=(*track.notices, notice))


def with_distinct_names(tracks: list[Track]) -> list[Track]:
    """Return the tracks with a number added to each name that is shared. The shared name stays as an alias."""
    name_counts = Counter(track.name for track in tracks)
    last_numbers = Counter[str]()
    distinct_tracks = []
    for track in tracks:
        if name_counts[track.name] == 1:
            distinct_tracks.append(track)
            continue
        number = last_numbers[track.name] + 1
        while f"{track.name} {number}" in name_counts:
            number += 1
        last_numbers[track.name] = number
        distinct_tracks.append(replace(track, name=f"{track.name} {number}", aliases=(track.name, *track.aliases)))
    return distinct_tracks
