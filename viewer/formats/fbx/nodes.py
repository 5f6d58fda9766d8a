"""Converts an FBX file's models into the nodes of a skeleton, folding their pivots into plain offsets."""

from dataclasses import dataclass, replace

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.formats.fbx.objects import FbxObject, ObjectGraph, Properties
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order, order_named
from viewer.scene.skeleton import NO_PARENT, Skeleton
from viewer.scene.track import Track

TRANSLATION = "Lcl Translation"
ROTATION = "Lcl Rotation"
SCALE = "Lcl Scaling"
_ORDERS = dict(enumerate(order_named(f"extrinsic-{axes}") for axes in ("xyz", "xzy", "yzx", "yxz", "zxy", "zyx")))
"""The Euler order for each value of the RotationOrder property."""
_DEFAULT_ORDER = _ORDERS[0]
_INHERIT_WITHOUT_SCALE = 2
"""The InheritType of a node that ignores its parent's scale."""
_BONE_SUBTYPES = ("LimbNode", "Limb", "Root")


def _quaternion_from_degrees(xyz_degrees: Floats, order: Order = _DEFAULT_ORDER) -> Floats:
    """Return the quaternion for angles that are listed as X, Y and Z, whatever `order` they are applied in."""
    return euler.to_quaternion(np.radians(xyz_degrees)[list(order.axes)], order)


@dataclass(frozen=True)
class FbxNode:
    """An FBX model as a node of the skeleton, with its origin moved to its rotation pivot."""

    model: FbxObject
    name: str
    parent: int
    pivot_offset: Floats
    """What its own pivots and its parent's add to its translation."""
    scale_compensation: Floats
    """What its scale is multiplied by. This cancels its parent's scale if it does not inherit that."""

    @property
    def _is_rotation_active(self) -> bool:
        """Whether the model's rotation order, pre-rotation and post-rotation apply."""
        return bool(self.model.properties.number("RotationActive"))

    @property
    def order(self) -> Order:
        """The Euler order of the node's rotation."""
        code = int(self.model.properties.number("RotationOrder"))
        return _ORDERS.get(code, _DEFAULT_ORDER) if self._is_rotation_active else _DEFAULT_ORDER

    def with_pre_post_rotation(self, track: Track) -> Track:
        """Return the track with this node's pre-rotation and post-rotation, if the node has either."""
        pre_degrees = self.model.properties.vector("PreRotation")
        post_degrees = self.model.properties.vector("PostRotation")
        if not self._is_rotation_active or not (pre_degrees.any() or post_degrees.any()):
            return track
        pre_rotation = _quaternion_from_degrees(pre_degrees)
        # FBX applies the inverse of the PostRotation property.
        post_rotation = quat.conjugate(_quaternion_from_degrees(post_degrees))
        return replace(track, pre_post_rotation=(tuple(pre_rotation.tolist()), tuple(post_rotation.tolist())))

    def rest_value(self, property_name: str) -> Floats:
        """Return the (3,) `TRANSLATION`, `ROTATION` or `SCALE` that the model has when it is not animated."""
        return self.model.properties.vector(property_name, default=1.0 if property_name == SCALE else 0.0)

    def rest_rotation(self) -> Floats:
        """Return the node's whole rotation within its parent when it is not animated, as a quaternion."""
        return self.with_pre_post_rotation(Track()).apply_pre_post_rotation(
            _quaternion_from_degrees(self.rest_value(ROTATION), self.order)
        )


def _pivot_corrections(properties: Properties, parent: Properties) -> tuple[Floats, Floats]:
    """Return a node's (`pivot_offset`, `scale_compensation`), from its own properties and its parent's."""
    parent_scale = parent.vector(SCALE, default=1)
    parent_scale = np.where(parent_scale == 0, 1, parent_scale)
    between_pivots = parent.vector("ScalingOffset") + parent.vector("ScalingPivot") - parent.vector("RotationPivot")
    rotation_pivot = properties.vector("RotationOffset") + properties.vector("RotationPivot")
    pivot_offset = rotation_pivot + between_pivots / parent_scale - parent.vector("ScalingPivot")
    ignores_parent_scale = properties.number("InheritType") == _INHERIT_WITHOUT_SCALE
    return pivot_offset, 1 / parent_scale if ignores_parent_scale else np.ones(3)


def read_nodes(graph: ObjectGraph) -> list[FbxNode]:
    """Return a node for each model in the file, in the file's order."""
    models = graph.of_type("Model")
    limits.NODES.check(len(models))
    index_of = {model: index for index, model in enumerate(models)}
    nodes = []
    for index, model in enumerate(models):
        # A connection to one of a model's properties is not part of the hierarchy.
        parents = (parent for parent, property_name in graph.parents(model, "Model") if not property_name)
        parent = next(parents, None)
        parent_properties = parent.properties if parent else Properties()
        pivot_offset, scale_compensation = _pivot_corrections(model.properties, parent_properties)
        parent_index = index_of[parent] if parent else NO_PARENT
        nodes.append(FbxNode(model, model.name or f"node{index}", parent_index, pivot_offset, scale_compensation))
    return nodes


def skeleton_of(nodes: list[FbxNode]) -> Skeleton:
    """Build the skeleton at rest. If no node is marked as a bone, all of them count as bones."""
    is_bone = np.array([node.model.subtype in _BONE_SUBTYPES for node in nodes])
    return Skeleton(
        names=tuple(node.name for node in nodes),
        parents=np.array([node.parent for node in nodes], dtype=np.intp),
        offsets=np.array([node.rest_value(TRANSLATION) + node.pivot_offset for node in nodes]),
        rotations=np.array([node.rest_rotation() for node in nodes]),
        scales=np.array([node.rest_value(SCALE) * node.scale_compensation for node in nodes]),
        is_bone=is_bone if is_bone.any() else np.ones_like(is_bone),
    )
