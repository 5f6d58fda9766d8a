"""Values that follow from the open scene, each worked out on demand and cached until its inputs change."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from viewer.arrays import Ints
from viewer.motion.analysis import ratings
from viewer.motion.analysis.lock_search import Approach
from viewer.motion.analysis.overshoot_detection import Overshoot
from viewer.motion.keys import routes
from viewer.motion.methods import method_named
from viewer.motion.motion import Motion
from viewer.rotation import gimbal
from viewer.rotation.pose import Pose
from viewer.scene import comparison
from viewer.scene.comparison import AngularErrors
from viewer.scene.scene import Scene
from viewer.state.editor import Editor
from viewer.state.work.memo import Memo
from viewer.state.work.motion_cache import MotionCache

T = TypeVar("T")

_MAX_KEYS_FOR_OVERSHOOT_SEARCH = 20_000
"""Among more keys than this, looking for overshoots would hold up a frame."""


class Cache:
    """The last result of each named calculation, and the selected track's motion."""

    def __init__(self) -> None:
        self.motions = MotionCache()
        self._memos: defaultdict[Hashable, Memo[Any]] = defaultdict(Memo)

    def get(self, name: Hashable, inputs: tuple[object, ...], compute: Callable[[], T]) -> T:
        """Return the value cached under `name`, calling `compute` first if `inputs` differ from last time's."""
        value: T = self._memos[name].get(inputs, compute)
        return value


class DerivedValues:
    """A read-only view of an editor that gives its motions, poses and measurements. All storage is in the cache."""

    def __init__(self, editor: Editor, cache: Cache) -> None:
        self._editor = editor
        self._cache = cache

    def motion_of(self, scene: Scene) -> Motion:
        """Return the motion of a scene's selected track, and cache it. Raises `InputError` if it cannot be played."""
        is_draft = self._editor.history.is_mid_drag(scene.keys)
        inputs = scene.keys, method_named(scene.method), scene.order, scene.track.loop, is_draft
        return self._cache.motions.get(inputs, self._editor.playback.time)

    @property
    def motion(self) -> Motion:
        """The selected track's motion, for drawing. Just after an edit to a long log it is only a preview."""
        return self.motion_of(self._editor.scene)

    @property
    def is_preview(self) -> bool:
        """Whether `motion` is a preview made from only some of a long log's keys."""
        return len(self.motion.keys) != len(self._editor.scene.keys)

    @property
    def is_motion_pending(self) -> bool:
        """Whether `motion` is a preview and the full motion is being worked out in the background."""
        return self.is_preview and self._cache.motions.is_computing

    @property
    def exact_motion(self) -> Motion:
        """The selected track's motion from all of its keys. For a long log this can take seconds."""
        return self._editor.scene.motion() if self.is_preview else self.motion

    @property
    def compared_motion(self) -> Motion | None:
        """The second motion on show, if any: a compared recording, the split view's other side, or the ghost."""
        scene = self._editor.scene
        other_track, alignment = scene.comparison_track, scene.alignment
        if other_track and alignment:
            return self._cache.get(
                "compared motion",
                (other_track, alignment, scene.track.clock_offset, scene.order),
                lambda: comparison.aligned_track(scene.track, other_track, alignment).motion(),
            )
        method = (
            scene.method_for_other_drive(scene.split_view_method) if scene.split_view_method else scene.ghost_method
        )
        if method is None or not scene.track.can_play(method):
            return None
        inputs = scene.keys, method_named(method), scene.order, scene.track.loop
        return self._cache.get("compared motion", inputs, lambda: Motion(*inputs))

    @property
    def comparison_errors(self) -> AngularErrors | None:
        """The angle to the compared recording at each sample; None if there is no such recording or no overlap."""
        motion = self.motion
        other = self.compared_motion if self._editor.scene.comparison_track else None
        errors = self._cache.get(
            "comparison errors",
            (motion, other),
            lambda: comparison.angular_errors(motion.curve, other.curve) if other else None,
        )
        return errors if errors and len(errors.times) else None

    @property
    def left_and_right_motions(self) -> tuple[Motion, Motion]:
        """The motions of the two views. In the split view the Euler one is first; otherwise both are the same."""
        motion = self.motion
        other = self.compared_motion if self._editor.scene.split_view_method else None
        if other is None:
            return motion, motion
        return (motion, other) if motion.method.is_euler else (other, motion)

    @property
    def largest_difference(self) -> Approach | None:
        """The largest angle between the motion and the compared motion, with its time; None if there is no other."""
        motion, other = self.motion, self.compared_motion
        return self._cache.get(
            "largest difference", (motion, other), lambda: ratings.largest_difference(motion, other) if other else None
        )

    @property
    def timeline_pose(self) -> Pose:
        """The pose at the playhead. Paused on a key, it has that key's own angles, so that posing starts from those."""
        editor = self._editor
        motion, playback = self.left_and_right_motions[0], editor.playback
        key_index = None if playback.playing or playback.is_recording else editor.key_at_playhead

        def compute() -> Pose:
            """Evaluate the motion at the playhead, preferring the authored angles of a key there."""
            quaternion, angles = motion.evaluate(playback.time)
            if key_index is not None:
                key = editor.scene.keys[key_index : key_index + 1]
                key_angles, is_authored = key.authored_angles(motion.order)
                if is_authored[0]:
                    angles = key_angles[0]
            return Pose.from_quaternion_and_angles(quaternion, angles)

        return self._cache.get("timeline pose", (motion, playback.time, key_index), compute)

    @property
    def pose(self) -> Pose:
        """The pose on screen: the one set by hand if there is one, and otherwise the timeline's."""
        override = self._editor.pose_override
        return self.timeline_pose if override is None else override

    @property
    def lock_distance(self) -> float:
        """How far the pose on screen is from gimbal lock, in radians."""
        pose, order = self.pose, self._editor.scene.order
        return self._cache.get(
            "lock distance", (pose, order), lambda: float(gimbal.lock_distance(pose.quaternion, order))
        )

    @property
    def dropped_turns(self) -> Ints:
        """The indices of the spans whose keyed angles turn further than the short way that a quaternion takes."""
        keys = self._editor.scene.keys
        return self._cache.get("dropped turns", (keys,), lambda: routes.spans_with_dropped_turns(keys))

    @property
    def overshoots(self) -> list[Overshoot]:
        """Where the curve goes far outside its keys. Empty during a drag, or if the search would hold up the frame."""
        motion = self.motion
        # A `cached_property` keeps its value in the instance's dictionary.
        is_already_searched = "overshoots" in vars(motion)
        is_slow = len(motion.keys) > _MAX_KEYS_FOR_OVERSHOOT_SEARCH and not is_already_searched
        return [] if motion.is_draft or is_slow else motion.overshoots
