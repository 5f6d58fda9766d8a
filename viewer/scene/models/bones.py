"""A mesh of bones for a skeleton that has no skin to show."""

from dataclasses import replace

import numpy as np

from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.scene.body import Skin
from viewer.scene.mesh import joined
from viewer.scene.models import solids
from viewer.scene.skeleton import NO_PARENT, Skeleton

_BONE = solids.lathe([(0, 0), (1, 0.16), (0.3, 1), (0, 1)], (0.84, 0.86, 0.9), 6)


def links(skeleton: Skeleton) -> list[tuple[int, int]]:
    """Each joint that hangs from another, after that one."""
    pairs = enumerate(skeleton.parents.tolist())
    return [(parent, node) for node, parent in pairs if parent != NO_PARENT and skeleton.is_bone[[node, parent]].all()]


def skin_for(skeleton: Skeleton, radius: float) -> Skin:
    """Each bone's far end follows the next joint, so it stretches if that slides. `radius` is the whole body's."""
    sizes, parts = np.maximum(np.abs(skeleton.at_rest[:, :3, :3]).max(axis=(1, 2)), 1e-12), []
    spans = [(parent, node, skeleton.offsets[node]) for parent, node in links(skeleton)]
    starts = {parent for parent, _, _ in spans}
    for node in set(np.flatnonzero(skeleton.is_bone).tolist()) - starts:
        tip = skeleton.tip(node)
        spans.append((node, node, tip if tip.any() or len(spans) else quat.BASIS[2] * radius / 2 / sizes[node]))
    for parent, node, reach in spans:
        if (length := float(quat.norm(reach))) * sizes[parent] > 1e-4 * radius:
            girth = min(0.16 * length, 0.04 * radius / sizes[parent])
            part = _BONE.moved(matrix.frame_along(reach / length) * [girth, girth, length])
            is_far = (_BONE.positions[:, 2] == 1) & (node != parent)
            binding, positions = np.zeros((len(is_far), 8)), part.positions.copy()
            binding[:, 0], binding[:, 4] = np.where(is_far, node, parent), 1
            # The far end is told in the next joint's axes.
            to_next = np.linalg.pinv(matrix.from_quaternion(skeleton.rotations[node]) * skeleton.scales[node])
            positions[is_far] = (positions[is_far] - reach) @ to_next.T
            normals = np.where(is_far[:, None], quat.unit(part.normals @ to_next.T), part.normals)
            parts.append(replace(part, positions=positions, normals=normals, binding=binding, closed=False))
    count = len(skeleton.names)
    return Skin((joined(*parts),) if parts else (), np.arange(count), np.tile(np.eye(4), (count, 1, 1)))
