"""Undo and redo. Each step holds the state before an edit, and shares whatever the edit did not change."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from viewer.arrays import Ints
from viewer.motion.keys.keyframes import Keys
from viewer.rotation.pose import Pose
from viewer.scene.scene import Scene

NO_SELECTION: Ints = np.empty(0, dtype=np.intp)

_MAX_KEYS_KEPT = 6_000_000
"""The oldest steps are dropped when all the steps together hold more keys than this."""
_MAX_KEYS_UNCOUNTED = 1000
"""An edit to a track this short adds too little memory to be worth counting the whole history for."""


def has_same_key_times(old: Scene, new: Scene) -> bool:
    """Whether the selected tracks of two scenes have keys at the same times, so that one selection suits both."""
    return old.keys is new.keys or np.array_equal(old.keys.times, new.keys.times)


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Everything that undo restores: the scene, the hand-set pose, the playhead's time and the selected keys."""

    scene: Scene
    pose_override: Pose | None
    time: float
    selection: Ints


class UndoStep(NamedTuple):
    """A state to return to, with the edit's label as the menu shows it after "Undo" or "Redo"."""

    label: str
    snapshot: Snapshot


@dataclass(eq=False)
class History:
    """The undo and redo stacks, each with its next step last. A whole mouse drag is one step."""

    undo_steps: list[UndoStep] = field(default_factory=list)
    redo_steps: list[UndoStep] = field(default_factory=list)
    _is_dragging: bool = False
    _drag_start: Snapshot | None = None

    def set_dragging(self, is_dragging: bool) -> None:
        """Note whether a mouse button is down. While it stays down, edits with the same label merge into one step."""
        self._is_dragging = is_dragging
        if not is_dragging:
            self._drag_start = None

    def _continues_drag(self, label: str) -> bool:
        """Whether an edit with this label merges into the last step, because both belong to one drag."""
        return self._drag_start is not None and self.undo_steps[-1].label == label

    def state_before_drag(self, label: str, current: Snapshot) -> Snapshot:
        """Return the state from which the drag with this label started, or `current` if no such drag is under way."""
        return self.undo_steps[-1].snapshot if self._continues_drag(label) else current

    def is_mid_drag(self, keys: Keys) -> bool:
        """Whether these keys were made by a drag that is still under way, and so are about to change again."""
        return self._drag_start is not None and self._drag_start.scene.keys is not keys

    def record(self, label: str, before: Snapshot) -> None:
        """Add an undo step for an edit that is about to be made, and forget what could be redone."""
        if self._continues_drag(label):
            return
        self._drag_start = before if self._is_dragging else None
        self.undo_steps.append(UndoStep(label, before))
        self.redo_steps.clear()
        if len(before.scene.keys) > _MAX_KEYS_UNCOUNTED:
            while len(self.undo_steps) > 1 and self._count_keys_kept() > _MAX_KEYS_KEPT:
                del self.undo_steps[0]

    def _count_keys_kept(self) -> int:
        """Count the selected tracks' keys in all the undo steps. Keys that several steps share count once."""
        all_keys = (step.snapshot.scene.keys for step in self.undo_steps)
        return sum({id(keys): len(keys) for keys in all_keys}.values())

    def replace_scenes(self, convert: Callable[[Scene], Scene]) -> None:
        """Replace the scene of every undo and redo step. A step whose selected keys change loses its selection."""
        converted: dict[int, Scene] = {}

        def converted_step(step: UndoStep) -> UndoStep:
            """Return the step with its scene converted. Steps that share a scene share the result too."""
            old = step.snapshot.scene
            if id(old) not in converted:
                converted[id(old)] = convert(old)
            new = converted[id(old)]
            selection = step.snapshot.selection if has_same_key_times(old, new) else NO_SELECTION
            return UndoStep(step.label, replace(step.snapshot, scene=new, selection=selection))

        # Both lists are built before either is replaced, so that no old scene's id can be used again meanwhile.
        undo_steps, redo_steps = ([*map(converted_step, steps)] for steps in (self.undo_steps, self.redo_steps))
        self.undo_steps, self.redo_steps = undo_steps, redo_steps
        self._drag_start = None

    def undo(self, current: Snapshot) -> Snapshot:
        """Take the last undo step and return its state. `current` is kept for redo."""
        return self._move_step(self.undo_steps, self.redo_steps, current)

    def redo(self, current: Snapshot) -> Snapshot:
        """Take the last redo step and return its state. `current` is kept for undo."""
        return self._move_step(self.redo_steps, self.undo_steps, current)

    def _move_step(self, source: list[UndoStep], target: list[UndoStep], current: Snapshot) -> Snapshot:
        """Pop a state from one stack and return it, pushing `current` onto the other under the same label."""
        label, snapshot = source.pop()
        target.append(UndoStep(label, current))
        self._drag_start = None
        return snapshot
