"""A track: the keys of one rigid body or joint, and how they are played."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from viewer.arrays import Floats
from viewer.motion.analysis import flaw_detection
from viewer.motion.analysis.flaw_detection import Flaw
from viewer.motion.keys import loops
from viewer.motion.keys.keyframes import NO_KEYS, Keys
from viewer.motion.keys.loops import Loop
from viewer.motion.methods import GLTF_CUBIC, method_named
from viewer.motion.motion import Motion
from viewer.notices import Notice
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order
from viewer.scene.time_series import TimeSeries

_Quaternion = tuple[float, float, float, float]


@dataclass(frozen=True)
class Adjustments:
    """A track's trim, zero and mounting. Times are in seconds, as the track had them before it was trimmed."""

    trim: tuple[float, float] | None = None
    """The start and the end of the part to keep."""
    time_origin: float | None = None
    """The time that becomes 0 in a trimmed track. None stands for the first key that is kept."""
    zero_time: float | None = None
    """The time whose pose becomes the identity, by rotating the world frame."""
    zero_pose: _Quaternion | None = None
    """The pose that was zeroed, if the keys at `zero_time` have been edited since. None stands for the pose there."""
    mounting: tuple[float, float, float] | None = None
    """The sensor's rotation on the body, which is taken out of every pose: Euler angles in degrees, as typed."""
    mounting_order: Order = DEFAULT_ORDER

    @property
    def rotates(self) -> bool:
        """Whether these settings change any pose, as opposed to only trimming."""
        return self.zero_time is not None or self.mounting is not None

    @property
    def mounting_quaternion(self) -> Floats:
        """The mounting as a quaternion, which is the identity if none is set."""
        return euler.to_quaternion(np.radians(self.mounting or (0, 0, 0)), self.mounting_order)


NO_ADJUSTMENTS = Adjustments()


@dataclass(frozen=True, eq=False)
class Adjusted:
    """What an adjusted track needs in order to take its adjustments off again. `scene.adjusting` makes these."""

    settings: Adjustments
    original: "Track"
    """The track before it was adjusted."""
    keys: Keys
    """The keys that the settings gave. The track's own keys differ from these only if they were edited afterwards."""
    time_shift: float
    """The seconds that were subtracted from every time."""
    left: Floats
    right: Floats
    """Each pose q became left · q · right."""
    zero_pose: Floats | None
    """The recorded pose that became the identity, if there is a zero."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Adjusted):
            return NotImplemented
        return (self.settings, self.original.keys) == (other.settings, other.original.keys)

    def __hash__(self) -> int:
        return hash(self.settings)


@dataclass(frozen=True)
class Track:
    """The rotation keys of one rigid body or joint, with their interpolation method, Euler order and convention."""

    name: str = "rotation"
    keys: Keys = NO_KEYS
    method: str = "slerp"
    order: Order = DEFAULT_ORDER
    convention: Convention = DEFAULT
    notices: tuple[Notice, ...] = field(default=(), compare=False)
    """What was assumed or skipped in reading the track."""
    non_unit_times: Floats = field(default_factory=lambda: np.empty(0), compare=False)
    """The times of the keys that were far from unit length in the file."""
    aliases: tuple[str, ...] = ()
    """Shorter names by which the user can ask for the track."""
    is_secondary: bool = field(default=False, compare=False)
    """Whether the file's other tracks are preferred when one is selected by default, as they are over a set-point."""
    loop: Loop | None = None
    """How the motion loops. None means to detect that from the keys, once: later edits of the keys do not change it."""
    pre_post_rotation: tuple[_Quaternion, _Quaternion] | None = None
    """Fixed quaternions that multiply each pose on the left and on the right, as FBX's pre- and post-rotation do."""
    clock_offset: float = 0.0
    """What the file's own clock reads, in seconds, at this track's time zero."""
    is_convention_inferred: bool = False
    """Whether the convention was only inferred from the kind of file. If so, it is never used to convert numbers."""
    adjusted: Adjusted | None = None
    """Set if the track is trimmed, zeroed or has a mounting. `keys` are then the adjusted keys."""

    def __post_init__(self) -> None:
        if self.loop is None:
            object.__setattr__(self, "loop", loops.detect_loop(self.keys))

    @property
    def adjustments(self) -> Adjustments:
        """The track's trim, zero and mounting."""
        return self.adjusted.settings if self.adjusted else NO_ADJUSTMENTS

    @property
    def trim_shift(self) -> float:
        """The seconds to add to one of the track's times to get that time as it was before trimming."""
        return self.adjusted.time_shift if self.adjusted else 0.0

    def can_play(self, method: str) -> bool:
        """Return whether the named method can interpolate this track. Only glTF's cubic spline needs tangents."""
        return method != GLTF_CUBIC.name or self.keys.has_tangents

    def motion(self, method: str = "") -> Motion:
        """Build the motion that interpolates the keys, by the named method or else the track's own.

        The result is not cached. Raises `InputError` if the method cannot play these keys.
        """
        return Motion(self.keys, method_named(method or self.method), self.order, self.loop)

    def apply_pre_post_rotation(self, poses: Floats) -> Floats:
        """Return pre-rotation · pose · post-rotation for (..., 4) poses: the whole rotation relative to the parent."""
        if not self.pre_post_rotation:
            return poses
        pre_rotation, post_rotation = np.array(self.pre_post_rotation)
        return quat.multiply(quat.multiply(pre_rotation, poses), post_rotation)

    @property
    def stated_convention(self) -> Convention:
        """The convention that the file or the user stated, or the default one if it was only inferred."""
        return DEFAULT if self.is_convention_inferred else self.convention

    @property
    def has_plain_keys(self) -> bool:
        """Whether the keys have no easing, holds, added turns or spans that follow their typed angles.

        Another program can then play the track from its poses and its method alone.
        """
        return not (self.keys.shapes.any() or self.keys.turns.any() or self.keys.follows_angles.any())

    @cached_property
    def flaws(self) -> dict[Flaw, Floats]:
        """The times of each kind of flaw in the keys, such as flips, spikes and gaps."""
        return flaw_detection.find_flaws(self.keys, self.non_unit_times)

    @cached_property
    def slerp_samples(self) -> TimeSeries:
        """Times and quaternions with aligned signs, dense enough that slerp between them follows the track's curve."""
        if self.method == "slerp" and self.has_plain_keys:
            return TimeSeries(self.keys.times, quat.align_signs(self.keys.quaternions))
        samples = self.motion().samples
        return TimeSeries(samples.times, quat.align_signs(samples.poses))
