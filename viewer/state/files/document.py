"""Where the scene came from, and whether it holds work that is not saved."""

from dataclasses import dataclass
from pathlib import Path

from viewer.formats.readers import Opened
from viewer.motion import edits
from viewer.scene.scene import Scene


@dataclass
class Document:
    title: str
    saved: Scene | None
    """The scene as it was last opened or saved; None for recovered work, where that is not known."""
    path: Path | None = None
    """The scene file that Save writes. An imported table or animation is never written over."""
    source: Opened | None = None
    stamp: tuple[int, int] | None = None
    is_example: bool = False

    @property
    def watched(self) -> Path | None:
        return self.path or (self.source.path if self.source else None)

    def has_other_keys(self, scene: Scene) -> bool:
        return self.saved is None or [one.keys for one in scene.tracks] != [one.keys for one in self.saved.tracks]

    def differs(self, scene: Scene) -> bool:
        """Whether there is work to be asked about.

        Trying methods and orders on an imported track is only looking, as is the Euler filter on an example.
        Among several tracks such a choice goes out of sight, and is work.
        """
        if self.saved is None or self.path:
            return scene != self.saved
        if self.is_example and scene.keys == edits.euler_filtered(self.saved.keys, scene.order):
            return False
        return scene.tracks != self.saved.tracks if len(scene.tracks) > 1 else self.has_other_keys(scene)
