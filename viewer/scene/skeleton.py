"""A hierarchy of nodes, and the forward kinematics that places them in the world."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from viewer.arrays import Bools, Floats, Ints
from viewer.errors import InputError
from viewer.rotation import matrix

NO_PARENT = -1
_MAX_REST_VALUE = 1e15
_MAX_MATRIX_ENTRY = 1e30


@dataclass(frozen=True, eq=False)
class Skeleton:
    """A hierarchy of n nodes in their rest pose. Within its parent, each is scaled, then rotated, then translated."""

    names: tuple[str, ...]
    parents: Ints
    """(n,): the index of each node's parent, or `NO_PARENT`."""
    offsets: Floats
    """(n, 3) translations."""
    rotations: Floats
    """(n, 4) quaternions."""
    scales: Floats
    """(n, 3)."""
    is_bone: Bools
    """(n,): whether each node is a joint, and not only a container of other nodes."""
    bone_ends: Mapping[int, Floats] = field(default_factory=dict)
    """Where the bone of a leaf joint ends, in the joint's own space, for the joints whose file gives that."""

    def __post_init__(self) -> None:
        has_cycle = len(self._ancestor_jumps) > len(self.names).bit_length()
        if has_cycle:
            raise InputError("hierarchy-cycle", "The file's node hierarchy is damaged: a node is its own ancestor.")
        rest_values = (self.offsets, self.rotations, self.scales, *self.bone_ends.values())
        if not all((np.abs(values) < _MAX_REST_VALUE).all() for values in rest_values):
            raise InputError(
                "invalid-node-transform",
                "The file's node hierarchy is damaged: a node's transform is NaN or far too large.",
            )

    @cached_property
    def _ancestor_jumps(self) -> list[Ints]:
        """Tables for pointer jumping: table k gives each node's ancestor 2^k levels up. Index n stands for the world.

        The list ends when no node has such an ancestor. A cycle makes it longer than any tree of n nodes could.
        """
        world = len(self.names)
        ancestors = np.append(np.where(self.parents < 0, world, self.parents), world)
        jumps: list[Ints] = []
        while (ancestors < world).any() and len(jumps) <= world.bit_length():
            jumps.append(ancestors)
            ancestors = ancestors[ancestors]
        return jumps

    @cached_property
    def children(self) -> dict[int, list[int]]:
        """The children of each node. The roots are listed under `NO_PARENT`."""
        children: dict[int, list[int]] = {node: [] for node in range(NO_PARENT, len(self.names))}
        for node, parent in enumerate(self.parents.tolist()):
            children[parent].append(node)
        return children

    @cached_property
    def depth_first_nodes(self) -> list[tuple[int, int]]:
        """Every node as a pair (node, depth), in depth-first order with each parent before its children."""
        visited = []
        stack = [(root, 0) for root in reversed(self.children[NO_PARENT])]
        while stack:
            node, depth = stack.pop()
            visited.append((node, depth))
            stack += [(child, depth + 1) for child in reversed(self.children[node])]
        return visited

    def ancestors(self, node: int) -> list[int]:
        """Return a node's ancestors, from its parent up to the root."""
        ancestors = []
        parent = int(self.parents[node])
        while parent != NO_PARENT:
            ancestors.append(parent)
            parent = int(self.parents[parent])
        return ancestors

    def bone_tip(self, node: int) -> Floats:
        """Return where a node's bone ends, in the node's own space.

        That is the mean position of its children, or else the end that the file gives. A leaf joint with no stated end
        continues for half its own offset, and a leaf that is no joint has a tip of zero.
        """
        if offset_children := [child for child in self.children[node] if self.offsets[child].any()]:
            return np.asarray(self.offsets[offset_children].mean(axis=0))
        if node in self.bone_ends:
            return self.bone_ends[node]
        return np.asarray(self.offsets[node] / 2) if self.is_bone[node] else np.zeros(3)

    def world_matrices(self, offsets: Floats, rotations: Floats, scales: Floats) -> Floats:
        """Return the (..., n, 4, 4) world_from_node matrices for the nodes' (..., n, k) local transforms.

        Overflow in a damaged file gives large finite numbers, never NaN or infinity.
        """
        # The extra last matrix is the identity, which stands for the world.
        matrices = np.zeros((*rotations.shape[:-2], len(self.names) + 1, 4, 4))
        matrices[..., :-1, :3, :3] = matrix.from_quaternion(rotations) * scales[..., None, :]
        matrices[..., :-1, :3, 3] = offsets
        matrices[..., :-1, 3, 3] = 1
        matrices[..., -1, :, :] = np.eye(4)
        with np.errstate(all="ignore"):
            # Each product doubles the number of ancestors that a matrix includes.
            for ancestors in self._ancestor_jumps:
                matrices = matrices[..., ancestors, :, :] @ matrices
        return np.clip(np.nan_to_num(matrices[..., :-1, :, :], copy=False), -_MAX_MATRIX_ENTRY, _MAX_MATRIX_ENTRY)

    @cached_property
    def rest_world_matrices(self) -> Floats:
        """The (n, 4, 4) world_from_node matrices of the rest pose."""
        return self.world_matrices(self.offsets, self.rotations, self.scales)
