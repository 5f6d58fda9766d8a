"""Which file the open scene came from, and whether the scene holds work that is not saved."""

from dataclasses import dataclass
from pathlib import Path

from viewer.formats.readers import OpenedFile
from viewer.scene import repair
from viewer.scene.scene import Scene


@dataclass
class Document:
    """The file or example behind the open scene, as it was when it was last opened or saved."""

    title: str
    saved_scene: Scene | None
    """The scene as it was last opened or saved; None for recovered work, where that is not known."""
    path: Path | None = None
    """The scene file that Save writes. An imported table or animation has none, and is never written over."""
    source: OpenedFile | None = None
    """The file that was opened, with the options that it was read with."""
    stamp: tuple[int, int] | None = None
    """The modification time and size of the watched file then, by which a change on disk is noticed."""
    is_example: bool = False

    @property
    def watched_path(self) -> Path | None:
        """The file to reload when it changes: the scene file, or else the imported file."""
        if self.path:
            return self.path
        return self.source.path if self.source else None

    def has_edited_keys(self, scene: Scene) -> bool:
        """Whether the keys of any track differ from the saved ones. Methods, orders and the rest are ignored."""
        if self.saved_scene is None:
            return True
        return [track.keys for track in scene.tracks] != [track.keys for track in self.saved_scene.tracks]

    def has_unsaved_work(self, scene: Scene) -> bool:
        """Whether the scene differs from the saved one in a way that the user should be asked about before closing.

        In a scene file, every change counts. Trying methods and orders on one imported track does not count, nor does
        the Euler filter on an example. Among several tracks such a choice goes out of sight, and so does count.
        """
        saved = self.saved_scene
        if saved is None or self.path:
            return scene != saved
        if (
            self.is_example
            and scene.keys == repair.euler_filtered(saved.track, scene.order, always_as_angles=True).keys
        ):
            return False
        if len(scene.tracks) > 1:
            return scene.tracks != saved.tracks
        return self.has_edited_keys(scene)
