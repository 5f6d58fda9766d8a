"""What every reader is given, and what it returns."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.motion.keys import AS_QUATERNION
from viewer.notices import counted
from viewer.rotation.conventions import Convention
from viewer.rotation.forms import Form
from viewer.scene.track import Track

NOT_UNIT = 0.01
"""A quaternion whose length is further than this from 1 is reported; rounding never gets so far."""
_SAME_TIME = 1e-12


@dataclass(frozen=True)
class ReadOptions:
    """What the user has said about a file. Each field is the command-line option of that name."""

    track: str | None = None
    form: Form | None = None
    columns: tuple[str, ...] = ()
    time_column: str | None = None
    time_unit: str | None = None
    rate: float | None = None
    radians: bool = False
    invert: bool = False
    body_column: str | None = None
    convention: Convention | None = None
    trim: tuple[float, float] | None = None
    zero: bool = False
    preview: bool = False
    """Not an option: only the start of a table is wanted."""


class NoMotion(InputError):
    """A file that holds a mesh and nothing to play."""

    path = Path()


class UnclearTable(InputError):
    """A table that does not say how to read it. `readings` are the options worth trying."""

    def __init__(self, message: str, readings: list[ReadOptions], excerpt: list[str]) -> None:
        super().__init__(message)
        self.readings = readings
        self.excerpt = excerpt
        self.path, self.options = Path(), ReadOptions()


def in_time_order(times: Floats, places: Ints, unit: str = "line") -> tuple[Ints | slice, list[str]]:
    """The rows to keep so that times increase, with notices. `places` numbers the rows for the user."""
    limits.SECONDS.check(float(np.abs(times).max(initial=0)))
    steps = np.diff(times)
    if (steps > _SAME_TIME).all():
        return slice(None), []
    notices = []
    if (back := np.flatnonzero(steps < -_SAME_TIME)).size:
        where = f"first at {unit} {places[back[0] + 1]}"
        notices.append(f"Sorted by time: it runs backwards {counted(len(back), 'time')}, {where}.")
    ranked = np.argsort(times, kind="stable")
    repeated = np.append(np.diff(times[ranked]) <= _SAME_TIME, False)
    if repeated.any():
        notices.append(
            f"Dropped {counted(int(repeated.sum()), 'row')} with a repeated time, first at {unit} "
            f"{places[ranked[repeated]].min()}: the last of equal times wins."
        )
    return ranked[~repeated], notices


def in_convention(track: Track, convention: Convention, is_recognised: bool = False) -> Track:
    """The rig takes its order too, unless the keys have one of their own."""
    order = convention.order if (track.keys.orders == AS_QUATERNION).all() else track.order
    return replace(track, convention=convention, order=order, is_recognised=is_recognised)


def recognised(track: Track, source: str, convention: Convention) -> Track:
    if track.convention.is_tool:
        return track
    notice = f"Recognised {source}, so it is shown in {convention.title} axes (--convention changes that)."
    return replace(in_convention(track, convention, True), notices=(*track.notices, notice))


def with_distinct_names(tracks: list[Track]) -> list[Track]:
    """Tracks that share a name are numbered, and keep the shared name as an alias."""
    totals, seen, named = Counter(track.name for track in tracks), Counter[str](), []
    for track in tracks:
        seen[track.name] += 1
        while totals[track.name] > 1 and f"{track.name} {seen[track.name]}" in totals:
            seen[track.name] += 1
        numbered = replace(track, name=f"{track.name} {seen[track.name]}", aliases=(track.name, *track.aliases))
        named.append(numbered if totals[track.name] > 1 else track)
    return named
