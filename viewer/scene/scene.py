"""The scene: the tracks, the model, and everything else that Save stores apart from the view settings."""

import enum
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from viewer.motion.keys.keyframes import NO_KEYS, Keys
from viewer.motion.methods import method_named
from viewer.motion.motion import Motion
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order
from viewer.scene.character import Character, Clip
from viewer.scene.comparison import TrackAlignment
from viewer.scene.models.choice import ModelChoice
from viewer.scene.source import NO_OUTSIDE_LINKS, OutsideLinks, SourceFile
from viewer.scene.track import Track


class Drive(enum.StrEnum):
    """What is interpolated between the keys: Euler angles, quaternions, or both side by side."""

    EULER = "euler"
    QUATERNION = "quaternion"
    BOTH = "both"


@dataclass(frozen=True)
class Scene:
    """An immutable set of tracks, one of them selected, with the model or character that they rotate."""

    tracks: tuple[Track, ...] = (Track(),)
    """One or more tracks, with distinct names."""
    selected_index: int = field(default=0, compare=False)
    """The index of the selected track. Selecting another track is not an edit, so equality ignores this."""
    ghost_method: str | None = None
    """The name of a second method, which plays the same keys as a ghost."""
    model: ModelChoice = field(default_factory=ModelChoice)
    split_view_method: str | None = None
    """When both drives play side by side, the name of the method on the side that the track's own does not play."""
    source_file: SourceFile | None = field(default=None, compare=False)
    character: Character | None = field(default=None, compare=False)
    """The character whose joints the tracks rotate, if the file had one."""
    shows_character: bool = True
    """Whether to draw the character, if there is one. If not, the selected track rotates the model."""
    alignment: TrackAlignment | None = None
    """Which two tracks are being compared, and how they are aligned."""
    reading_id: object = field(default_factory=object, compare=False, repr=False)
    """The same object in every scene that was made by editing one reading of a file."""
    outside_links: OutsideLinks = field(default=NO_OUTSIDE_LINKS, compare=False)
    """The files outside its own folder that the scene file named. An export names any whose content it holds."""

    @classmethod
    def from_keys(
        cls,
        keys: Keys = NO_KEYS,
        method: str = "slerp",
        order: Order = DEFAULT_ORDER,
        convention: Convention = DEFAULT,
        **scene_fields: Any,
    ) -> "Scene":
        """Make a scene that has one track, with these keys."""
        return cls((Track(keys=keys, method=method, order=order, convention=convention),), **scene_fields)

    @property
    def track(self) -> Track:
        """The selected track."""
        return self.tracks[self.selected_index]

    @cached_property
    def _tracks_by_name(self) -> dict[str, Track]:
        return {track.name: track for track in self.tracks}

    def track_named(self, name: str) -> Track | None:
        """Return the track with exactly this name, or None."""
        return self._tracks_by_name.get(name)

    @property
    def keys(self) -> Keys:
        """The selected track's keys."""
        return self.track.keys

    @property
    def method(self) -> str:
        """The name of the selected track's interpolation method."""
        return self.track.method

    @property
    def order(self) -> Order:
        """The selected track's Euler order."""
        return self.track.order

    @property
    def convention(self) -> Convention:
        """The selected track's axis convention."""
        return self.track.convention

    @property
    def drive(self) -> Drive:
        """Whether the selected track is played by an Euler method, by a quaternion method, or by both side by side."""
        if self.split_view_method:
            return Drive.BOTH
        return Drive.EULER if method_named(self.method).is_euler else Drive.QUATERNION

    @property
    def clip(self) -> Clip | None:
        """The character's clip that holds the selected track, or None if there is none or no character is shown."""
        if not self.character or not self.shows_character or self.track.name not in self.character.track_targets:
            return None
        clip, _ = self.character.track_targets[self.track.name]
        return clip

    @property
    def comparison_track(self) -> Track | None:
        """The track that the selected track is being compared with, or None. Playing both drives hides a comparison."""
        alignment = self.alignment
        if not alignment or alignment.reference != self.track.name or self.split_view_method:
            return None
        return next((track for track in self.tracks if track.name == alignment.other and len(track.keys)), None)

    @property
    def time_range(self) -> tuple[float, float]:
        """The start and the end of playback, in seconds. They cover the selected track's keys and its clip, if any."""
        if clip := self.clip:
            return min(self.keys.start, clip.start), max(self.keys.end, clip.end)
        return self.keys.start, self.keys.end

    def method_for_other_drive(self, *preferred_methods: str | None) -> str:
        """Return the name of a quaternion method if the selected track has an Euler method, and the other way round.

        It is the first of `preferred_methods` that qualifies and that the track can play. If there is none, it is a
        method about as smooth as the track's own.
        """
        current = method_named(self.method)
        for name in preferred_methods:
            if name and method_named(name).is_euler != current.is_euler and self.track.can_play(name):
                return name
        is_smooth = current.continuity > 0
        if current.is_euler:
            return "bezier" if is_smooth else "slerp"
        return "euler-spline" if is_smooth else "euler"

    def with_track_changes(self, **changes: Any) -> "Scene":
        """Return a copy of the scene in which these fields of the selected track are changed."""
        return self.with_track(replace(self.track, **changes))

    def with_track(self, track: Track) -> "Scene":
        """Return a copy of the scene with this track in place of the selected one."""
        tracks = list(self.tracks)
        tracks[self.selected_index] = track
        return replace(self, tracks=tuple(tracks))

    def with_only_selected_track(self) -> "Scene":
        """Return a copy that has only the selected track, and no source file, character or comparison."""
        return replace(
            self,
            tracks=(self.track,),
            selected_index=0,
            source_file=None,
            character=None,
            shows_character=True,
            alignment=None,
        )

    def motion(self) -> Motion:
        """Build the selected track's interpolated motion. The result is not cached."""
        return self.track.motion()
