"""The file or example behind the open scene, and the one rule for whether the scene holds unsaved work."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from viewer.formats.files import Stamp
from viewer.formats.readers import OpenedFile
from viewer.scene.scene import Scene


@dataclass(frozen=True)
class Document:
    """What was opened, and what has been saved of it.

    The user's edits are the differences between `original_scene` and the open scene. Unsaved work is any difference
    between `saved_scene` and the open scene.
    """

    title: str
    saved_scene: Scene | None
    """The scene as it was last opened or saved; None for recovered work, if that is no longer known."""
    path: Path | None = None
    """The scene file that Save writes. An imported table or animation has none, and is never written over."""
    opened: OpenedFile | None = None
    """The file that was opened, with the options that it was read with, until the scene is saved."""
    stamps: Mapping[Path, Stamp | None] = field(default_factory=dict)
    """Which version of its files the scene started from: the scene file, or an imported file and its side files."""
    files_read: Mapping[Path, Stamp | None] = field(default_factory=dict)
    """Every input but the scene file itself, in the order read, including compared recordings. None may be written
    over. Each has the stamp of the version that the scene holds, or None if a change to it need not be reported."""
    links_to_source: bool = False
    """Whether the scene file relies on another file for its character or for some of its tracks."""
    has_lost_source: bool = False
    """Whether that other file has since changed or gone, so that the scene file no longer opens whole."""
    earlier_originals: tuple[Scene, ...] = ()
    """What earlier versions of the file gave, for as long as undo can bring back a scene that was made from one."""
    is_example: bool = False

    @property
    def watched_path(self) -> Path | None:
        """The file to reload when it changes: the scene file, or else the imported file."""
        if self.path:
            return self.path
        return self.opened.path if self.opened else None

    @property
    def namesake(self) -> Path | None:
        """The file whose folder and name are offered for saving: the watched one, or recovered work's first input."""
        return self.watched_path or (None if self.is_example else next(iter(self.files_read), None))

    @property
    def original_scene(self) -> Scene | None:
        """The scene that the watched file gives, with none of the user's edits; None if that is not known."""
        return self.opened.scene if self.opened else self.saved_scene

    def earlier_original_of(self, scene: Scene) -> Scene | None:
        """Return the earlier version of the file that a scene was made from, or None if it is of the present one."""
        return next((original for original in self.earlier_originals if original.reading_id is scene.reading_id), None)

    def original_of(self, scene: Scene) -> Scene | None:
        """Return the unedited scene that this one was made from. After undoing a reload, that is an earlier version."""
        return self.earlier_original_of(scene) or self.original_scene

    def has_unsaved_work(self, scene: Scene) -> bool:
        """Whether closing this scene would lose anything.

        Until there is a scene file, the choice of model does not count: like the camera, it is a way of looking.
        """
        saved = self.saved_scene
        if saved is None or self.has_lost_source:
            return True
        if self.path is None:
            scene = replace(scene, model=saved.model, shows_character=saved.shows_character)
        return scene != saved
