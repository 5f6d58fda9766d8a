"""A scene: everything that Save keeps, but for the view."""

import enum
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from viewer.motion.keys import NO_KEYS, Keys
from viewer.motion.methods import method_named
from viewer.motion.motion import Motion
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order
from viewer.scene.body import Body, Clip
from viewer.scene.comparison import Against
from viewer.scene.models.choice import ModelChoice
from viewer.scene.track import Track


class Drive(enum.StrEnum):
    """What the timeline plays by."""

    EULER = "euler"
    QUATERNION = "quaternion"
    BOTH = "both"


@dataclass(frozen=True, eq=False)
class Origin:
    """The file that a scene was made from, to which it refers for a body, or for many tracks that were not edited."""

    path: Path
    checksum: Callable[[], str]
    """Its SHA-256, which only saving and opening a scene need."""
    options: Mapping[str, Any]
    """How it was read."""
    tracks: tuple[Track, ...] = ()
    """As they were read; none until the file has been."""
    stamp: tuple[int, int] | None = None
    holds_tracks: bool = True
    """Otherwise the scene stores them all, and needs the file only for its body."""


@dataclass(frozen=True)
class Scene:
    """`keys`, `method`, `order` and `convention` are those of the selected track."""

    tracks: tuple[Track, ...] = (Track(),)
    """One or more, with distinct names."""
    selected: int = field(default=0, compare=False)
    """Choosing another track is looking, not an edit."""
    compare: str | None = None
    model: ModelChoice = field(default_factory=ModelChoice)
    beside: str | None = None
    """With both drives, the method of the side that the track's own does not play."""
    origin: Origin | None = field(default=None, compare=False)
    body: Body | None = field(default=None, compare=False)
    shows_body: bool = True
    """Otherwise the selected track turns the model, even if there is a body."""
    against: Against | None = None

    @classmethod
    def of(
        cls,
        keys: Keys = NO_KEYS,
        method: str = "slerp",
        order: Order = DEFAULT_ORDER,
        convention: Convention = DEFAULT,
        **rest: Any,
    ) -> "Scene":
        """With one track."""
        return cls((Track(keys=keys, method=method, order=order, convention=convention),), **rest)

    @property
    def track(self) -> Track:
        return self.tracks[self.selected]

    @property
    def keys(self) -> Keys:
        return self.track.keys

    @property
    def method(self) -> str:
        return self.track.method

    @property
    def order(self) -> Order:
        return self.track.order

    @property
    def convention(self) -> Convention:
        return self.track.convention

    @property
    def drive(self) -> Drive:
        return Drive.BOTH if self.beside else Drive.EULER if method_named(self.method).is_euler else Drive.QUATERNION

    @property
    def clip(self) -> Clip | None:
        """The one that is playing, if the body is shown."""
        place = self.body.places.get(self.track.name) if self.body and self.shows_body else None
        return place[0] if place else None

    @property
    def rival(self) -> Track | None:
        """The recording that the selected one is being compared with."""
        if not self.against or self.against.reference != self.track.name or self.beside:
            return None
        return next((one for one in self.tracks if one.name == self.against.other and len(one.keys)), None)

    @property
    def span(self) -> tuple[float, float]:
        """The times between which something moves."""
        keys, clip = self.keys, self.clip
        return (min(keys.start, clip.start), max(keys.end, clip.end)) if clip else (keys.start, keys.end)

    def counterpart(self, *wishes: str | None) -> str:
        """A method of the other drive: the first wish that is one, or else one about as smooth as the track's own."""
        own = method_named(self.method)
        for name in filter(None, wishes):
            if method_named(name).is_euler != own.is_euler and self.track.can_play(name):
                return name
        return (("euler", "euler-spline"), ("slerp", "bezier"))[own.is_euler][own.continuity > 0]

    def edited(self, **changes: Any) -> "Scene":
        """With fields of the selected track changed."""
        before, after = self.tracks[: self.selected], self.tracks[self.selected + 1 :]
        return replace(self, tracks=(*before, replace(self.track, **changes), *after))

    def alone(self) -> "Scene":
        """With the selected track only."""
        return replace(self, tracks=(self.track,), selected=0, origin=None, body=None, shows_body=True, against=None)

    def motion(self) -> Motion:
        return self.track.motion()
