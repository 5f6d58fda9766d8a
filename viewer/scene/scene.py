"""A scene: everything that Save keeps."""

from dataclasses import dataclass, field

from viewer.motion.keys import NO_KEYS, Keys
from viewer.motion.methods import method_named
from viewer.motion.motion import Motion
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order
from viewer.scene.models.choice import ModelChoice
from viewer.scene.track import Track


@dataclass(frozen=True)
class Scene:
    keys: Keys = NO_KEYS
    method: str = "slerp"
    order: Order = DEFAULT_ORDER
    convention: Convention = DEFAULT
    compare: str | None = None
    model: ModelChoice = field(default_factory=ModelChoice)

    @classmethod
    def of(cls, track: Track) -> "Scene":
        return cls(track.keys, track.method, track.order, track.convention)

    def motion(self) -> Motion:
        """Made anew. It refuses keys that the method cannot play."""
        return Motion(self.keys, method_named(self.method), self.order)
