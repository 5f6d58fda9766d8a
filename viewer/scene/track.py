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
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order
from viewer.scene.time_series import TimeSeries

_Quaternion = tuple[float, float, float, float]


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

    def __post_init__(self) -> None:
        if self.loop is None:
            object.__setattr__(self, "loop", loops.detect_loop(self.keys))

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
        """Whether the keys have no easing, holds, added turns or segments that follow their typed angles.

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
