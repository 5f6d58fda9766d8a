"""A track: one body's keys, and how they are played."""

from dataclasses import dataclass, field

import numpy as np

from viewer.arrays import Floats
from viewer.motion import loops
from viewer.motion.keys import NO_KEYS, Keys
from viewer.motion.loops import Loop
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
    loop: Loop | None = None
    """Unless it is given, it is found from the keys that the track is made with, and then stays as they are edited."""

    def __post_init__(self) -> None:
        if self.loop is None:
            object.__setattr__(self, "loop", loops.found(self.keys))

    def can_play(self, method: str) -> bool:
        return method != AUTHORED.name or self.keys.has_tangents

    def motion(self, method: str = "") -> Motion:
        """Made anew. It refuses keys that the method cannot play."""
        return Motion(self.keys, method_named(method or self.method), self.order, self.loop)
