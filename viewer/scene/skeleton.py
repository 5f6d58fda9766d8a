"""Nodes that hang in a hierarchy, and where they are in the world."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.errors import InputError
from viewer.rotation import matrix

NO_PARENT = -1


@dataclass(frozen=True, eq=False)
class Skeleton:
    """n nodes at rest. Each is scaled, then turned, then moved, within its parent."""

    names: tuple[str, ...]
    parents: Ints
    offsets: Floats
    rotations: Floats
    scales: Floats
    is_bone: Bools
    """Whether a node is a joint, and not only a holder of others."""
    ends: Mapping[int, Floats] = field(default_factory=dict)
    """Where a last joint's bone stops, if the file says."""

    def __post_init__(self) -> None:
        if len(self._leaps) > len(self.names).bit_length():
            raise InputError("Its hierarchy is damaged: a node is its own ancestor.")
        if not all(
            (np.abs(part) < 1e15).all() for part in (self.offsets, self.rotations, self.scales, *self.ends.values())
        ):
            raise InputError("Its hierarchy is damaged: a node's place is NaN or far too large.")

    @cached_property
    def _leaps(self) -> list[Ints]:
        """Each node's ancestor 1, 2, 4… steps up, until none has one. Index n stands for the world."""
        count = len(self.names)
        above, leaps = np.append(np.where(self.parents < 0, count, self.parents), count), list[Ints]()
        while (above < count).any() and len(leaps) <= count.bit_length():
            leaps.append(above)
            above = above[above]
        return leaps

    @cached_property
    def children(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {node: [] for node in range(NO_PARENT, len(self.names))}
        for node, parent in enumerate(self.parents.tolist()):
            found[parent].append(node)
        return found

    @cached_property
    def outline(self) -> list[tuple[int, int]]:
        """Every node with its depth, each followed by all that hangs from it."""
        found, waiting = [], [(root, 0) for root in reversed(self.children[NO_PARENT])]
        while waiting:
            node, depth = waiting.pop()
            found.append((node, depth))
            waiting += [(child, depth + 1) for child in reversed(self.children[node])]
        return found

    def ancestors(self, node: int) -> list[int]:
        """From its parent upwards."""
        found = []
        while (node := int(self.parents[node])) != NO_PARENT:
            found.append(node)
        return found

    def tip(self, node: int) -> Floats:
        """Where its bone ends, in its own axes. A last joint with no stated end carries on half as far again."""
        if children := [child for child in self.children[node] if self.offsets[child].any()]:
            return np.asarray(self.offsets[children].mean(axis=0))
        return self.ends.get(node, self.offsets[node] / 2 * self.is_bone[node])

    def placed(self, offsets: Floats, rotations: Floats, scales: Floats) -> Floats:
        """(..., n, 4, 4) world_from_node, from each node's (..., n, k) own. The work doubles its reach at each step."""
        world = np.zeros((*rotations.shape[:-2], len(self.names) + 1, 4, 4))
        world[..., :-1, :3, :3] = matrix.from_quaternion(rotations) * scales[..., None, :]
        world[..., :-1, :3, 3], world[..., 3, 3], world[..., -1, :, :] = offsets, 1, np.eye(4)
        with np.errstate(all="ignore"):
            for above in self._leaps:
                world = world[..., above, :, :] @ world
        return np.clip(np.nan_to_num(world[..., :-1, :, :], copy=False), -1e30, 1e30)

    @cached_property
    def at_rest(self) -> Floats:
        return self.placed(self.offsets, self.rotations, self.scales)
