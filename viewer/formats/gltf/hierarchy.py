"""A glTF file's nodes as a skeleton."""

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats.gltf.document import item
from viewer.formats.gltf.schema import Node, Root
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.skeleton import NO_PARENT, Skeleton


def _parts(node: Node) -> tuple[Floats, Floats, Floats]:
    """Its offset, rotation and scale."""
    if node.matrix is None:
        turn = np.roll(node.rotation, 1).astype(float)
        return np.array(node.translation), quat.safe_unit(turn) if turn.any() else quat.IDENTITY, np.array(node.scale)
    whole = np.clip(np.reshape(node.matrix, (4, 4)).T, -1e16, 1e16)
    scale = quat.norm(whole[:3, :3].T) * (-1 if matrix.determinant(whole[:3, :3]) < 0 else 1)
    return whole[:3, 3], matrix.to_quaternion(whole[:3, :3] / np.where(np.abs(scale) < 1e-30, 1, scale)), scale


def skeleton_of(root: Root) -> Skeleton:
    limits.NODES.check(len(root.nodes))
    parents, is_bone = np.full(len(root.nodes), NO_PARENT, dtype=np.intp), np.zeros(len(root.nodes), dtype=bool)
    for index, node in enumerate(root.nodes):
        for child in node.children:
            item(root.nodes, child, "node")
            if parents[child] not in (NO_PARENT, index):
                raise InputError(f"Its hierarchy is damaged: node {child} has two parents.")
            parents[child] = index
    for joint in (joint for skin in root.skins for joint in skin.joints):
        item(root.nodes, joint, "node")
        is_bone[joint] = True
    if not root.nodes:
        raise InputError("It has no nodes, and so nothing to show.")
    offsets, rotations, scales = (np.array(part, dtype=float) for part in zip(*map(_parts, root.nodes), strict=True))
    names = tuple(node.name or f"node{index}" for index, node in enumerate(root.nodes))
    return Skeleton(names, parents, offsets, rotations, scales, is_bone if root.skins or root.meshes else ~is_bone)


def shown_nodes(root: Root, skeleton: Skeleton) -> list[int]:
    """Those of the default scene, or all if it has none."""
    roots = set(item(root.scenes, root.scene, "scene").nodes if root.scenes else skeleton.children[NO_PARENT])
    found: set[int] = set()
    for node, _ in skeleton.outline:
        if node in roots or int(skeleton.parents[node]) in found:
            found.add(node)
    return sorted(found)
