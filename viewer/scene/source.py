"""A scene's link to the file that holds its character, or its many unedited tracks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from viewer.scene.record import Record
from viewer.scene.track import Track


class SourceCopy(Record, frozen=True):
    """The bytes of a character's file, kept in a scene or beside an autosave so that the file itself is not needed."""

    content: bytes
    side_files: dict[str, bytes]
    """The buffers and pictures that the file links to, by the links as the file spells them."""


@dataclass(frozen=True)
class OutsideLinks:
    """The files that a scene file links to outside its own folder. In someone else's scene, they may be private."""

    models: tuple[Path, ...] = ()
    sources: tuple[Path, ...] = ()
    """Files that give tracks or a character, including to a scene that was opened for comparison."""


NO_OUTSIDE_LINKS = OutsideLinks()


@dataclass(frozen=True, eq=False)
class SourceFile:
    """The file that a scene was imported from, as it was when it was read."""

    path: Path
    checksum: Callable[[], str]
    """Returns the file's SHA-256. It is a function because only saving and opening a scene need the checksum."""
    options: Mapping[str, Any]
    """The options that the file was read with."""
    holds_tracks: bool = True
    """Whether unedited tracks are left to this file. If not, the scene stores all tracks, and links for a character."""
    tracks: tuple[Track, ...] = ()
    """The tracks as they were read. This is empty if the file has not been read, or could not be."""
    stamps: Mapping[Path, tuple[int, int]] = field(default_factory=dict)
    """The modification time and size of the file and of each side file when they were read. Empty for a copy."""
    copy: SourceCopy | None = None
    """A copy from a scene file, until it has been read."""
