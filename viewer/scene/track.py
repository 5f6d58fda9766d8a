"""A track: one body's keys, and how they are played."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from viewer.arrays import Floats
from viewer.motion import findings, loops
from viewer.motion.findings import Flaw
from viewer.motion.keys import NO_KEYS, Keys
from viewer.motion.loops import Loop
from viewer.motion.methods import AUTHORED, method_named
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order
from viewer.scene.bundle import Series

Four = tuple[float, float, float, float]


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
    is_minor: bool = field(default=False, compare=False)
    """Never the one that is taken unasked, as a set-point is not."""
    loop: Loop | None = None
    """Unless it is given, it is found from the keys that the track is made with, and then stays as they are edited."""
    frames: tuple[Four, Four] | None = None
    """Fixed rotations to the left and the right of the keys' own, as FBX's pre- and post-rotation are."""
    clock: float = 0.0
    """What the file's own clock reads, in seconds, at this track's time zero."""
    is_recognised: bool = False
    """Whether the convention was only inferred from the kind of file. It then never converts numbers."""

    def __post_init__(self) -> None:
        if self.loop is None:
            object.__setattr__(self, "loop", loops.found(self.keys))

    def can_play(self, method: str) -> bool:
        return method != AUTHORED.name or self.keys.has_tangents

    def motion(self, method: str = "") -> Motion:
        """Made anew. It refuses keys that the method cannot play."""
        return Motion(self.keys, method_named(method or self.method), self.order, self.loop)

    def local(self, poses: Floats) -> Floats:
        """The whole rotation within its parent, for poses as its keys have them."""
        if not self.frames:
            return poses
        return quat.multiply(quat.multiply(np.array(self.frames[0]), poses), np.array(self.frames[1]))

    @property
    def stated_convention(self) -> Convention:
        return DEFAULT if self.is_recognised else self.convention

    @property
    def is_plain(self) -> bool:
        """Whether its keys and its method are all that a player needs."""
        return not (self.keys.shapes.any() or self.keys.turns.any() or self.keys.follows.any())

    @cached_property
    def flaws(self) -> dict[Flaw, Floats]:
        return findings.flaws(self.keys, self.non_unit)

    @cached_property
    def path(self) -> Series:
        """Poses that plain slerp may join."""
        if self.method == "slerp" and self.is_plain:
            return Series(self.keys.times, quat.align_signs(self.keys.quaternions))
        samples = self.motion().samples
        return Series(samples.times, quat.align_signs(samples.poses))
