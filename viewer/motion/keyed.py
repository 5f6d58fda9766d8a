"""Making a key of a pose, without losing a number that was set or a turn that was there."""

import numpy as np

from viewer.motion import edits, routes
from viewer.motion.keys import AS_QUATERNION, Keys
from viewer.rotation import euler
from viewer.rotation.euler import ORDERS, Order
from viewer.rotation.pose import Pose

_NEARBY = 200
"""Angles that were typed more keys away than this have no turns that a new key should keep."""


def _own_order(keys: Keys, time: float, order: Order) -> Order:
    """The order that the key at this time, or a span that follows its angles there, is authored in."""
    row = keys.index_at(time)
    if row is None and 0 < (after := int(np.searchsorted(keys.times, time))) < len(keys) and keys.follows[after - 1]:
        row = after if keys.orders[after] != AS_QUATERNION else after - 1
    return order if row is None or keys.orders[row] == AS_QUATERNION else ORDERS[keys.orders[row]]


def _as_angles(keys: Keys, time: float, pose: Pose, order: Order) -> Keys:
    own = _own_order(keys, time, order)
    if pose.by_angles or own in (order, order.twin):
        return Keys.from_angles([time], pose.angles, order)
    before = routes.key_angles(keys, own)
    near = np.array([np.interp(time, keys.times, column) for column in before.T])
    return Keys.from_angles([time], euler.nearest(pose.quaternion, own, near), own)


def with_key(keys: Keys, time: float, pose: Pose, order: Order, prefer_angles: bool) -> Keys:
    """With the pose keyed in the form that it was set in, unless only the other form can hold its turns or sign.

    A key that is in angles stays so. `prefer_angles` decides for a new key of a pose that was not set by them.
    """
    in_angles, row = _as_angles(keys, time, pose, order), keys.index_at(time)
    was_angles = row is not None and keys.orders[row] != AS_QUATERNION
    keeps_sign = pose.by_angles is None or in_angles.quaternions[0] @ pose.quaternion > 0
    if pose.by_angles or (keeps_sign and (was_angles or prefer_angles)):
        return edits.with_pose(keys, in_angles)
    as_quaternion = edits.with_pose(keys, Keys.from_quaternions([time], pose.quaternion))
    here = int(np.searchsorted(as_quaternion.times, time - edits.SAME_TIME))
    if not prefer_angles and (keys.orders[max(here - _NEARBY, 0) : here + _NEARBY] == AS_QUATERNION).all():
        return as_quaternion
    as_angles, own = edits.with_pose(keys, in_angles), ORDERS[in_angles.orders[0]]
    near = slice(max(here - 1, 0), here + 2)
    spelt = routes.key_angles(as_quaternion[: near.stop], own)[here]
    follows = as_angles.follows[near][:-1].any()
    return (
        as_quaternion if np.allclose(spelt, np.radians(in_angles.degrees[0]), atol=1e-6) and not follows else as_angles
    )
