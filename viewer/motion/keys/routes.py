"""The route of each span: the shortest turn, that with whole turns added, or along the authored Euler angles."""

import math
from itertools import pairwise

import numpy as np

from viewer import limits
from viewer.arrays import Floats, Ints
from viewer.errors import InputError
from viewer.motion.keys.keyframes import AS_QUATERNION, HELD, Keys
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import ORDERS, Order

_MAX_WAYPOINT_STEP_RADIANS = 2 * math.pi / 3
_WAYPOINTS_PER_TURN = 3
_ANGLE_TOLERANCE_RADIANS = 1e-9

# A large step in an Euler angle is either a turn that someone typed, or a recorded angle that wraps at ±180°.
_MAX_KEYS_SURELY_TYPED = 20
"""With up to this many keys, every large step is taken to be typed."""
_MAX_KEYS_POSSIBLY_TYPED = 200
"""With more keys than this, no large step is taken to be typed."""
_MIN_WRAP_RADIANS = 1.5 * math.pi
"""Between those two counts, a step of more than this and less than a whole turn is taken to be a wrap."""


def _authored_span_angles(keys: Keys, span: int) -> tuple[Floats, Floats, Order] | None:
    """Return the Euler angles at the start and the end of a span, and their order.

    The order is that of the end key, or else of the start key. Return None if both are quaternion keys.
    """
    order_index = int(keys.orders[span + 1])
    if order_index == AS_QUATERNION:
        order_index = int(keys.orders[span])
    if order_index == AS_QUATERNION:
        return None
    order = ORDERS[order_index]
    start_angles, end_angles = key_angles(keys[span : span + 2], order, follow_routes=False)
    return start_angles, end_angles, order


def _waypoint_fractions(total_angle: float) -> Floats:
    """Return the fractions, without 0 and 1, that cut a turn into equal steps of at most 120°."""
    limits.TURNS.check(total_angle / (2 * math.pi) - 1)
    step_count = max(math.ceil(total_angle / _MAX_WAYPOINT_STEP_RADIANS), 1)
    return np.linspace(0, 1, step_count + 1)[1:-1]


def shortest_turn(keys: Keys, span: int) -> tuple[Floats, float]:
    """Return the axis, in the body frame, and the angle of the shortest turn from key `span` to the next key."""
    step = quat.relative(keys.quaternions[span], keys.quaternions[span + 1])
    axis, angle = quat.to_axis_angle(quat.same_hemisphere(step))
    return axis, float(angle)


def _span_waypoints(keys: Keys, span: int) -> tuple[Floats, Floats]:
    """Return the waypoints that lead any method along one span's route: their fractions of the span, and poses.

    The route is the span's authored Euler angles if it follows those, or else its shortest turn plus any whole turns.
    Waypoints are extra poses along it, at most 120° apart.
    """
    authored = _authored_span_angles(keys, span) if keys.follows_angles[span] else None
    if authored is not None:
        start_angles, end_angles, order = authored
        change = end_angles - start_angles
        fractions = _waypoint_fractions(float(np.abs(change).sum()))
        return fractions, euler.to_quaternion(start_angles + fractions[:, None] * change, order)
    axis, angle = shortest_turn(keys, span)
    total_angle = angle + 2 * math.pi * int(keys.turns[span])
    fractions = _waypoint_fractions(abs(total_angle))
    return fractions, quat.multiply(keys.quaternions[span], quat.from_axis_angle(axis, fractions * total_angle))


def keys_with_waypoints(keys: Keys) -> tuple[Floats, Floats, Ints]:
    """Insert waypoints into each span that has added turns or follows its angles, so that every step is short.

    Return the times and the sign-aligned poses of the keys and waypoints together, and each key's index among them.
    """
    times, poses = keys.times, keys.quaternions
    key_indices = np.arange(len(keys))
    has_route = (keys.turns[:-1] != 0) | keys.follows_angles[:-1]
    routed_spans = np.flatnonzero(has_route & (keys.shapes[:-1] & HELD == 0))
    if len(routed_spans):
        limits.ROWS.check(_WAYPOINTS_PER_TURN * np.abs(keys.turns.astype(float)).sum())
        fractions, waypoint_poses = zip(*(_span_waypoints(keys, span) for span in routed_spans.tolist()), strict=True)
        waypoint_spans = np.repeat(routed_spans, [len(span_fractions) for span_fractions in fractions])
        durations = times[waypoint_spans + 1] - times[waypoint_spans]
        waypoint_times = times[waypoint_spans] + np.concatenate(fractions) * durations
        times = np.insert(times, waypoint_spans + 1, waypoint_times)
        poses = np.insert(poses, waypoint_spans + 1, np.concatenate(waypoint_poses), axis=0)
        key_indices = key_indices + np.searchsorted(waypoint_spans, key_indices)
        if not (np.diff(times) > 0).all():
            raise InputError(
                "keys-too-close-for-turns",
                "Two keys are too close in time for the number of turns between them. Move the keys apart.",
            )
    return times, quat.align_signs(poses), key_indices


def key_angles(keys: Keys, order: Order, follow_routes: bool = True) -> Floats:
    """Return each key's Euler angles in `order`, shape (n, 3).

    A key that was authored in this order keeps its angles. Any other key gets the angles that continue from the key
    before it. With `follow_routes`, they continue along the span's route, so that they include its added turns.
    """
    angles, is_authored = keys.authored_angles(order)
    if is_authored.all():
        return angles
    if follow_routes:
        _, poses, key_indices = keys_with_waypoints(keys)
    else:
        poses, key_indices = keys.quaternions, np.arange(len(keys))

    run_bounds = [0, *(np.flatnonzero(np.diff(is_authored)) + 1), len(keys)]
    for first, stop in pairwise(run_bounds):
        if is_authored[first]:
            continue
        first_pose = key_indices[first - 1] + 1 if first else 0
        previous_angles = angles[first - 1] if first else None
        path = euler.continuous_angles(poses[first_pose : key_indices[stop - 1] + 1], order, previous_angles)
        angles[first:stop] = path[key_indices[first:stop] - first_pose]
    return angles


def spans_with_dropped_turns(keys: Keys) -> Ints:
    """Return the indices of the spans where a typed angle changes by over 180°, which quaternion methods cut short.

    Spans that are held or have added turns or follow their angles are left out, and so are angles that only wrap at
    ±180° in a recording. A track of over 200 keys counts as a recording, and gives no spans.
    """
    if len(keys) > _MAX_KEYS_POSSIBLY_TYPED:
        return np.empty(0, dtype=np.intp)
    takes_shortest_turn = (keys.turns[:-1] == 0) & ~keys.follows_angles[:-1] & (keys.shapes[:-1] & HELD == 0)
    may_be_recorded = len(keys) > _MAX_KEYS_SURELY_TYPED
    spans = []
    for span in np.flatnonzero(takes_shortest_turn).tolist():
        authored = _authored_span_angles(keys, span)
        if authored is None:
            continue
        start_angles, end_angles, _ = authored
        step = np.abs(end_angles - start_angles).max()
        is_wrap = may_be_recorded and _MIN_WRAP_RADIANS < step < 2 * math.pi - _ANGLE_TOLERANCE_RADIANS
        if step > math.pi + _ANGLE_TOLERANCE_RADIANS and not is_wrap:
            spans.append(span)
    return np.array(spans, dtype=np.intp)
