"""Where the scene came from, and whether it holds work that is not saved."""

from dataclasses import dataclass
from pathlib import Path

from viewer.formats.readers import Opened
from viewer.scene.scene import Scene


def stamp_of(path: Path) -> tuple[int, int] | None:
    """Changes whenever the file does."""
    try:
        info = path.stat()
    except OSError:
        return None
    return info.st_mtime_ns, info.st_size


@dataclass
class Document:
    title: str
    saved: Scene | None
    """The scene as it was last opened or saved; None for recovered work, which never was."""
    path: Path | None = None
    """The scene file that Save writes. An imported table or animation is never written over."""
    source: Opened | None = None
    stamp: tuple[int, int] | None = None

    @property
    def watched(self) -> Path | None:
        return self.path or (self.source.path if self.source else None)

    def differs(self, scene: Scene) -> bool:
        """Trying methods and orders on an example or an import is looking, not work to be asked about."""
        if self.saved is None:
            return True
        return scene != self.saved if self.path else scene.keys != self.saved.keys
