"""Ranking the Euler orders by how far each keeps a motion from gimbal lock."""

from dataclasses import dataclass

from viewer.motion.analysis.lock_search import Approach, closest_approaches
from viewer.motion.motion import Motion
from viewer.rotation.euler import SEQUENCES, Order

_TIE_DECIMALS = 7
"""Lock distances, in radians, that agree to this many decimals are a tie."""


@dataclass(frozen=True)
class RankedOrder:
    """An Euler order, and a motion's closest approach to gimbal lock in that order."""

    order: Order
    closest_approach: Approach


def _outer_and_inner_axes(order: Order) -> tuple[int, int]:
    """Return the axes of the outer and inner rings. Orders that share those are equally far from lock."""
    outer, _, inner = order.ring_axes
    return outer, inner


def ranked_orders(motion: Motion) -> list[RankedOrder]:
    """Return the twelve Euler sequences, sorted by how far the motion stays from gimbal lock in each, best first.

    The motion's own order stands in for its intrinsic equivalent, and wins ties.
    """
    orders = [motion.order if sequence == motion.order.reversed_equivalent else sequence for sequence in SEQUENCES]
    order_by_axes = {_outer_and_inner_axes(order): order for order in orders}
    approaches = closest_approaches(motion.curve, motion.samples, list(order_by_axes.values()))
    approach_by_axes = dict(zip(order_by_axes, approaches, strict=True))
    ranking = [RankedOrder(order, approach_by_axes[_outer_and_inner_axes(order)]) for order in orders]
    return sorted(
        ranking, key=lambda entry: (-round(entry.closest_approach.distance, _TIE_DECIMALS), entry.order != motion.order)
    )
