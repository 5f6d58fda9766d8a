"""A mesh of bones, to draw a skeleton that has no skin."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.character import Skin
from viewer.scene.mesh import BONES_PER_VERTEX, Mesh, merge_meshes
from viewer.scene.models import solids
from viewer.scene.skeleton import NO_PARENT, Skeleton

_UNIT_BONE = solids.lathe([(0, 0), (1, 0.16), (0.3, 1), (0, 1)], (0.84, 0.86, 0.9), sides=6)
"""A bone of radius 1 that runs from z = 0 to z = 1."""
_MIN_NODE_SCALE = 1e-12
_BONE_RADIUS_PER_LENGTH = 0.16
# These two are fractions of the whole character's radius.
_MIN_BONE_LENGTH = 1e-4
_MAX_BONE_RADIUS = 0.04


class _Bone(NamedTuple):
    """A bone to draw between two nodes. A leaf joint's bone starts and ends on the same node."""

    start_node: int
    end_node: int
    vector: Floats
    """From the start of the bone to its end, in the start node's space."""


def joint_links(skeleton: Skeleton) -> list[tuple[int, int]]:
    """Return the pairs (parent, child) in which both nodes are joints."""
    return [
        (parent, node)
        for node, parent in enumerate(skeleton.parents.tolist())
        if parent != NO_PARENT and skeleton.is_bone[node] and skeleton.is_bone[parent]
    ]


def _list_bones(skeleton: Skeleton, character_radius: float, node_scales: Floats) -> list[_Bone]:
    """Return a bone from each joint to each of its child joints, and one from each leaf joint to its tip."""
    bones = [_Bone(parent, node, skeleton.offsets[node]) for parent, node in joint_links(skeleton)]
    joints = set(np.flatnonzero(skeleton.is_bone).tolist())
    for leaf in joints - {bone.start_node for bone in bones}:
        tip = skeleton.bone_tip(leaf)
        if not tip.any() and not bones:
            # A lone joint with no length would otherwise leave nothing to see.
            tip = quat.BASIS[2] * character_radius / 2 / node_scales[leaf]
        bones.append(_Bone(leaf, leaf, tip))
    return bones


def _bone_mesh(skeleton: Skeleton, bone: _Bone, length: float, radius: float) -> Mesh:
    """Build one bone's mesh. Its far end is bound to the end node, and the rest of it to the start node."""
    mesh = _UNIT_BONE.transformed(matrix.frame_along(bone.vector / length) * [radius, radius, length])
    follows_end_node = (_UNIT_BONE.positions[:, 2] == 1) & (bone.end_node != bone.start_node)

    binding = np.zeros((len(mesh.positions), 2 * BONES_PER_VERTEX))
    binding[:, 0] = np.where(follows_end_node, bone.end_node, bone.start_node)
    binding[:, BONES_PER_VERTEX] = 1

    # The inverse bind matrices are all the identity, so the far end's vertices must be in the end node's space.
    start_from_end = matrix.from_quaternion(skeleton.rotations[bone.end_node]) * skeleton.scales[bone.end_node]
    end_from_start = np.linalg.pinv(start_from_end)
    positions = mesh.positions.copy()
    positions[follows_end_node] = (positions[follows_end_node] - bone.vector) @ end_from_start.T
    normals = np.where(follows_end_node[:, None], quat.unit(mesh.normals @ end_from_start.T), mesh.normals)
    return replace(mesh, positions=positions, normals=normals, binding=binding, is_closed=False)


def bone_skin(skeleton: Skeleton, character_radius: float) -> Skin:
    """Build a skin that draws the skeleton as tapered bones, sized to suit the whole character's radius.

    Each bone's far end follows the next joint, so the bone stretches if that joint slides.
    """
    node_scales = np.maximum(np.abs(skeleton.rest_world_matrices[:, :3, :3]).max(axis=(1, 2)), _MIN_NODE_SCALE)
    meshes = []
    for bone in _list_bones(skeleton, character_radius, node_scales):
        length = float(quat.norm(bone.vector))
        scale = node_scales[bone.start_node]
        if length * scale > _MIN_BONE_LENGTH * character_radius:
            radius = min(_BONE_RADIUS_PER_LENGTH * length, _MAX_BONE_RADIUS * character_radius / scale)
            meshes.append(_bone_mesh(skeleton, bone, length, radius))
    node_count = len(skeleton.names)
    return Skin(
        parts=(merge_meshes(*meshes),) if meshes else (),
        bone_nodes=np.arange(node_count),
        node_from_mesh=np.tile(np.eye(4), (node_count, 1, 1)),
    )
