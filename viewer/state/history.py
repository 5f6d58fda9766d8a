"""Undo and redo. A step is the state before an edit; unchanged parts are shared, not copied."""

from dataclasses import dataclass, field

from viewer.arrays import Ints
from viewer.motion.keys import Keys
from viewer.rotation.pose import Pose
from viewer.scene.scene import Scene

_MOST_KEYS = 6_000_000
"""The oldest steps are let go when all steps together hold more keys than this."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    scene: Scene
    held: Pose | None
    time: float
    selection: Ints


@dataclass(eq=False)
class History:
    past: list[tuple[str, Snapshot]] = field(default_factory=list)
    future: list[tuple[str, Snapshot]] = field(default_factory=list)
    _dragging: bool = False
    _drag_start: Snapshot | None = None

    def set_dragging(self, dragging: bool) -> None:
        """All the edits of one kind made while a button stays down are one step."""
        self._dragging = dragging
        if not dragging:
            self._drag_start = None

    def _continues(self, label: str) -> bool:
        return self._drag_start is not None and self.past[-1][0] == label

    def before_drag(self, label: str, now: Snapshot) -> Snapshot:
        """The state that the drag under way started from; `now` if there is none."""
        return self.past[-1][1] if self._continues(label) else now

    def is_changing(self, keys: Keys) -> bool:
        """Whether these keys are a passing state of a drag."""
        return self._drag_start is not None and self._drag_start.scene.keys is not keys

    def record(self, label: str, before: Snapshot) -> None:
        if self._continues(label):
            return
        self._drag_start = before if self._dragging else None
        self.past.append((label, before))
        self.future.clear()
        if len(before.scene.keys) > 1000:
            while (
                len(self.past) > 1
                and sum({id(s.scene.keys): len(s.scene.keys) for _, s in self.past}.values()) > _MOST_KEYS
            ):
                del self.past[0]

    def step(self, now: Snapshot, back: bool) -> Snapshot:
        source, target = (self.past, self.future) if back else (self.future, self.past)
        label, snapshot = source.pop()
        target.append((label, now))
        self._drag_start = None
        return snapshot
