"""Making a key from a pose, without losing a number that the user set or a turn that the track had."""

import numpy as np

from viewer.motion.keys import edits, routes
from viewer.motion.keys.keyframes import AS_QUATERNION, SAME_TIME_SECONDS, Keys
from viewer.rotation import euler
from viewer.rotation.euler import ORDERS, Order
from viewer.rotation.pose import Pose

_NEARBY_KEY_COUNT = 200
"""Angles that were typed more keys away than this have no turns that a new key should keep."""
_SAME_ANGLE_RADIANS = 1e-6


def _authored_order_at(keys: Keys, time: float, default: Order) -> Order:
    """Return the Euler order of the key at `time`, or of the span there if it follows its angles, or else `default`."""
    row = keys.index_at(time)
    if row is None:
        next_row = int(np.searchsorted(keys.times, time))
        if not 0 < next_row < len(keys) or not keys.follows_angles[next_row - 1]:
            return default
        row = next_row if keys.orders[next_row] != AS_QUATERNION else next_row - 1
    order_index = int(keys.orders[row])
    return default if order_index == AS_QUATERNION else ORDERS[order_index]


def _euler_key(keys: Keys, time: float, pose: Pose, order: Order) -> Keys:
    """Return one Euler key for the pose, whose own angles are in `order`.

    If the track is authored in another order at `time`, and the user did not set the angles, the key takes that order
    and the angles nearest to the track's.
    """
    authored_order = _authored_order_at(keys, time, default=order)
    if pose.by_angles or authored_order in (order, order.reversed_equivalent):
        return Keys.from_angles([time], pose.angles, order)
    track_angles = routes.key_angles(keys, authored_order)
    reference = np.array([np.interp(time, keys.times, channel) for channel in track_angles.T])
    return Keys.from_angles([time], euler.nearest_angles(pose.quaternion, authored_order, reference), authored_order)


def with_pose_keyed(keys: Keys, time: float, pose: Pose, order: Order, prefer_angles: bool) -> Keys:
    """Return the keys with a key for `pose` set at `time`, stored either as Euler angles or as a quaternion.

    A pose that was set by its angles is stored as angles. So is one that replaces an Euler key, or any pose if
    `prefer_angles` is true, unless angles would lose the quaternion's sign. Any other is stored as a quaternion,
    unless that would lose whole turns or the branch of the angles, or a span beside the key follows its angles.
    """
    euler_key = _euler_key(keys, time, pose, order)
    old_row = keys.index_at(time)
    replaces_euler_key = old_row is not None and keys.orders[old_row] != AS_QUATERNION
    angles_keep_sign = pose.by_angles is None or euler_key.quaternions[0] @ pose.quaternion > 0
    if pose.by_angles or (angles_keep_sign and (replaces_euler_key or prefer_angles)):
        return edits.with_key_set(keys, euler_key)

    with_quaternion = edits.with_key_set(keys, Keys.from_quaternions([time], pose.quaternion))
    row = int(np.searchsorted(with_quaternion.times, time - SAME_TIME_SECONDS))
    nearby_orders = keys.orders[max(row - _NEARBY_KEY_COUNT, 0) : row + _NEARBY_KEY_COUNT]
    if not prefer_angles and (nearby_orders == AS_QUATERNION).all():
        return with_quaternion

    with_angles = edits.with_key_set(keys, euler_key)
    neighbourhood = slice(max(row - 1, 0), row + 2)
    implied_angles = routes.key_angles(with_quaternion[: neighbourhood.stop], ORDERS[euler_key.orders[0]])[row]
    quaternion_keeps_angles = np.allclose(implied_angles, np.radians(euler_key.degrees[0]), atol=_SAME_ANGLE_RADIANS)
    adjacent_span_follows_angles = with_angles.follows_angles[neighbourhood][:-1].any()
    if quaternion_keeps_angles and not adjacent_span_follows_angles:
        return with_quaternion
    return with_angles
