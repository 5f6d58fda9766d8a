"""Converts a glTF file's nodes into a skeleton."""

import numpy as np

from viewer import limits
from viewer.arrays import Bools, Floats, Ints
from viewer.errors import InputError
from viewer.formats.gltf.document import checked_item
from viewer.formats.gltf.schema import Node, Root
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.skeleton import NO_PARENT, Skeleton

_MAX_MATRIX_ENTRY = 1e16
_MIN_SCALE = 1e-30


def _local_transform(node: Node) -> tuple[Floats, Floats, Floats]:
    """Return a node's (translation, wxyz rotation, scale) within its parent, decomposing its matrix if it has one."""
    if node.matrix is None:
        wxyz = np.roll(node.rotation, 1).astype(float)
        rotation = quat.safe_unit(wxyz) if wxyz.any() else quat.IDENTITY
        return np.array(node.translation), rotation, np.array(node.scale)
    transform = np.clip(np.reshape(node.matrix, (4, 4)).T, -_MAX_MATRIX_ENTRY, _MAX_MATRIX_ENTRY)
    linear = transform[:3, :3]
    scale = quat.norm(linear.T)
    if matrix.determinant(linear) < 0:
        scale = -scale
    rotation = matrix.to_quaternion(linear / np.where(np.abs(scale) < _MIN_SCALE, 1, scale))
    return transform[:3, 3], rotation, scale


def _parent_indices(root: Root) -> Ints:
    """Return the index of each node's parent, or `NO_PARENT`, refusing a node that has two parents."""
    parents = np.full(len(root.nodes), NO_PARENT, dtype=np.intp)
    for index, node in enumerate(root.nodes):
        for child in node.children:
            checked_item(root.nodes, child, "node")
            if parents[child] not in (NO_PARENT, index):
                raise InputError(
                    "gltf-two-parents", "The file's hierarchy is damaged: node {node} has two parents.", node=child
                )
            parents[child] = index
    return parents


def _bone_mask(root: Root) -> Bools:
    """Return which nodes are bones: the joints of the skins, or every node if the file has no skin and no mesh."""
    if not root.skins and not root.meshes:
        return np.ones(len(root.nodes), dtype=bool)
    is_bone = np.zeros(len(root.nodes), dtype=bool)
    for skin in root.skins:
        for joint in skin.joints:
            checked_item(root.nodes, joint, "node")
            is_bone[joint] = True
    return is_bone


def skeleton_of(root: Root) -> Skeleton:
    """Build the skeleton at rest from all of a file's nodes, keeping their indices."""
    limits.NODES.check(len(root.nodes))
    parents = _parent_indices(root)
    is_bone = _bone_mask(root)
    if not root.nodes:
        raise InputError("gltf-no-nodes", "The file has no nodes, so there is nothing to show.")
    offsets, rotations, scales = zip(*map(_local_transform, root.nodes), strict=True)
    return Skeleton(
        names=tuple(node.name or f"node{index}" for index, node in enumerate(root.nodes)),
        parents=parents,
        offsets=np.array(offsets, dtype=float),
        rotations=np.array(rotations, dtype=float),
        scales=np.array(scales, dtype=float),
        is_bone=is_bone,
    )


def default_scene_nodes(root: Root, skeleton: Skeleton) -> list[int]:
    """Return the sorted indices of the nodes in the file's default scene, or of all its nodes if it has no scene."""
    roots = set(checked_item(root.scenes, root.scene, "scene").nodes if root.scenes else skeleton.children[NO_PARENT])
    in_scene: set[int] = set()
    for node, _ in skeleton.depth_first_nodes:
        if node in roots or int(skeleton.parents[node]) in in_scene:
            in_scene.add(node)
    return sorted(in_scene)
