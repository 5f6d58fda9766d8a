"""Changing the world frame and the body frame of keys, so that the whole motion is the same one seen from them.

Rotating each key is enough for slerp and the quaternion splines. Euler methods, F-curves and whole turns depend on the
frame, so their keys may need other angles, and more keys between them.
"""

import math
from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.analysis.sampling import sample_curve
from viewer.motion.curve import Curve
from viewer.motion.interpolation import curve_through
from viewer.motion.keys import edits, routes
from viewer.motion.keys.keyframes import AS_QUATERNION, Keys
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import METHODS, Method
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order

TOLERANCE_RADIANS = math.radians(0.01)
"""How far the new curve may be from the rotated original, between the keys."""
MAX_KEYS_TO_REFINE = 5000
"""More keys than this are a dense log, whose keys say all that is known of the motion. They are only rotated."""
_MAX_REFINING_PASSES = 16
_ON_AXIS_TOLERANCE = 1e-12
_DEGREE_DECIMALS = 11
_CHECKED_FRACTIONS = np.array([0.25, 0.5, 0.75])


def _degrees_about_axis(rotation: Floats, axis: int) -> float | None:
    """Return a quaternion's angle, within ±180°, if it turns about this coordinate axis. Otherwise return None."""
    if np.abs(np.delete(rotation[1:], axis)).max() > _ON_AXIS_TOLERANCE:
        return None
    return math.degrees(float(euler.wrap(np.array(2 * math.atan2(rotation[1 + axis], rotation[0])))))


def _shared_order(keys: Keys) -> Order | None:
    """Return the Euler order that all the keys were authored in, or None if there is no such order."""
    if not len(keys) or keys.orders[0] == AS_QUATERNION or (keys.orders != keys.orders[0]).any():
        return None
    return ORDERS[int(keys.orders[0])]


def _with_degrees_added(keys: Keys, offsets: Floats, order: Order) -> Keys:
    """Return Euler keys of this order with three offsets added to their angles. Routes, easing and handles stay."""
    # Adding zero turns −0 into 0.
    offset_keys = Keys.from_degrees(keys.times, np.round(keys.degrees + offsets, _DEGREE_DECIMALS) + 0.0, order)
    return replace(keys, degrees=offset_keys.degrees, quaternions=offset_keys.quaternions)


def _with_offset_angles(keys: Keys, left: Floats, right: Floats) -> Keys | None:
    """Rotate Euler keys by adding to their outer and inner angles, which keeps their whole turns and their handles.

    Return None unless all the keys have one order, `left` turns about its outer axis, and `right` about its inner axis.
    """
    order = _shared_order(keys)
    if order is None:
        return None
    outer_axis, _, inner_axis = order.ring_axes
    outer_offset, inner_offset = _degrees_about_axis(left, outer_axis), _degrees_about_axis(right, inner_axis)
    if outer_offset is None or inner_offset is None:
        return None
    offsets = np.zeros(3)
    offsets[list(order.ring_angle_indices)] = outer_offset, 0, inner_offset
    return _with_degrees_added(keys, offsets, order)


class _RotatedCurve:
    """The curve left · q(t) · right that new keys must follow, with the method that is to play those keys."""

    def __init__(self, keys: Keys, method: Method, order: Order, loop: Loop | None, left: Floats, right: Floats):
        self._keys = keys
        self._method = method
        self._order = order
        self._loop = loop
        self._left = left
        self._right = right
        self._curve: Curve = curve_through(keys, method, order, loop)
        self._dense_times = sample_curve(self._curve).times

    def _poses_at(self, times: Floats) -> Floats:
        return quat.multiply(quat.multiply(self._left, self._curve(times)), self._right)

    def keys_at(self, times: Floats) -> Keys:
        """Return keys on this curve at `times`, which include those of the original keys.

        An Euler method gets angles that run on along the curve, so that whole turns are kept.
        """
        path_times = np.union1d(self._dense_times, times)
        path = quat.align_signs(self._poses_at(path_times))
        rows = np.searchsorted(path_times, times)
        if self._method.is_euler:
            keys = Keys.from_angles(times, euler.continuous_angles(path, self._order)[rows], self._order)
        else:
            keys = Keys.from_quaternions(times, path[rows])
        keys.shapes[np.searchsorted(times, self._keys.times)] = self._keys.shapes
        return keys

    def spans_that_miss(self, keys: Keys) -> Floats:
        """Return the middle time of each span in which the curve through `keys` is too far from this curve."""
        inner_times = keys.times[:-1, None] + np.diff(keys.times)[:, None] * _CHECKED_FRACTIONS
        times = np.append(self._dense_times, inner_times)
        errors = quat.distance(curve_through(keys, self._method, self._order, self._loop)(times), self._poses_at(times))
        spans = np.searchsorted(keys.times, times[errors > TOLERANCE_RADIANS], "right") - 1
        spans = np.unique(np.clip(spans, 0, len(keys) - 2))
        return (keys.times[spans] + keys.times[spans + 1]) / 2


def depends_on_frame(keys: Keys, method: Method) -> bool:
    """Whether rotating each key might give another motion between the keys than rotating the whole curve does."""
    if method.is_stepped or not 2 <= len(keys) <= MAX_KEYS_TO_REFINE:
        return False
    return bool(method.is_euler or method.has_handles or keys.follows_angles.any() or keys.turns.any())


def with_whole_turns_of(keys: Keys, reference: Keys) -> Keys:
    """Return Euler keys with the same whole turns added to each, so that they agree with one `reference` key.

    The keys are returned as they are unless they and the reference are all Euler keys of one order.
    """
    order = _shared_order(keys)
    if order is None or order != _shared_order(reference):
        return keys
    angles_there = [np.interp(reference.start, keys.times, angles) for angles in keys.degrees.T]
    whole_turns = np.round((reference.degrees[0] - angles_there) / 360)
    return _with_degrees_added(keys, 360 * whole_turns, order) if whole_turns.any() else keys


def without_whole_turns_at(keys: Keys, time: float) -> Keys:
    """Return Euler keys with the same whole turns taken off each, so that their angles at `time` are within ±180°.

    Keys that are not all Euler keys of one order are returned as they are.
    """
    order = _shared_order(keys)
    return with_whole_turns_of(keys, Keys.from_degrees([time], [0, 0, 0], order)) if order else keys


def _rotated_one_by_one(keys: Keys, left: Floats, right: Floats) -> Keys:
    """Return each key rotated, with none added. Typed angles that turn by over 180° keep their whole turns."""
    offset_keys = _with_offset_angles(keys, left, right)
    if offset_keys is not None:
        return offset_keys
    order = _shared_order(keys)
    if order and len(keys) <= MAX_KEYS_TO_REFINE and len(routes.spans_with_dropped_turns(keys)):
        typed_path = _RotatedCurve(keys, METHODS["euler"], order, Loop.OFF, left, right)
        return replace(typed_path.keys_at(keys.times), turns=keys.turns)
    return edits.with_pre_post_rotation(keys, left, right)


def rotated_keys(keys: Keys, method: Method, order: Order, loop: Loop | None, left: Floats, right: Floats) -> Keys:
    """Return keys that the same method plays as left · q(t) · right, where q(t) is how it plays `keys`.

    Every original key time is kept. Keys are added between those only where the curve would otherwise be more than
    `TOLERANCE_RADIANS` off.
    """
    if not len(keys):
        return keys
    rotated = _rotated_one_by_one(keys, left, right)
    if not depends_on_frame(keys, method):
        return rotated

    target = _RotatedCurve(keys, method, order, loop, left, right)
    if not len(target.spans_that_miss(rotated)):
        return rotated
    rotated = target.keys_at(keys.times)
    for _ in range(_MAX_REFINING_PASSES):
        added_times = target.spans_that_miss(rotated)
        if not len(added_times):
            break
        rotated = target.keys_at(np.union1d(rotated.times, added_times))
    return rotated
