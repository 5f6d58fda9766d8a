"""A track: one body's keys, and how they are played."""

from dataclasses import dataclass, field

import numpy as np

from viewer.arrays import Floats
from viewer.motion.keys import NO_KEYS, Keys
from viewer.motion.methods import AUTHORED, method_named
from viewer.motion.motion import Motion
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order


@dataclass(frozen=True)
class Track:
    name: str = "rotation"
    keys: Keys = NO_KEYS
    method: str = "slerp"
    order: Order = DEFAULT_ORDER
    convention: Convention = DEFAULT
    notices: tuple[str, ...] = field(default=(), compare=False)
    """What was assumed in reading it."""
    non_unit: Floats = field(default_factory=lambda: np.empty(0), compare=False)
    """The times of keys that were far from unit length in the file."""
    aliases: tuple[str, ...] = ()
    """Shorter names that --track accepts."""
    has_mesh: bool = field(default=False, compare=False)

    def can_play(self, method: str) -> bool:
        return method != AUTHORED.name or self.keys.has_tangents

    def motion(self) -> Motion:
        """Made anew. It refuses keys that the method cannot play."""
        return Motion(self.keys, method_named(self.method), self.order)
