"""Short animations that demonstrate a point: going to gimbal lock, spinning the rings, and an exhibit's own."""

import math
from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import gimbal
from viewer.state.edits import posing
from viewer.state.lab import Lab
from viewer.state.tween import Tween

EXHIBIT_ANIMATION_SECONDS = 5.0
"""How long an exhibit's animation takes from start to end."""
_MIN_ANIMATION_FRACTION = 0.1
"""However little of an exhibit's animation is played, it takes at least this fraction of the full time."""
_GO_TO_LOCK_SECONDS = 1.2
_SPIN_SECONDS = 4.0


class _ExhibitTween(Tween):
    """The tween that runs an exhibit's own animation, which the player can pause."""


def _animate_to_angles(lab: Lab, target_angles: Floats, seconds: float) -> None:
    """Set the pose's Euler angles, in radians, and show the rings moving there over `seconds`.

    The edit itself is made at once, so that it is one step to undo.
    """
    start = lab.pose
    order = lab.scene.order
    posing.set_angles(lab, target_angles)
    end = lab.pose

    def show(fraction: float) -> None:
        """Pose the rig this fraction of the way to the target angles."""
        angles = start.angles + fraction * (target_angles - start.angles)
        lab.editor.override_pose(end if fraction == 1 else start.with_angles(angles, order))

    lab.editor.override_pose(start)
    lab.start_tween(Tween(seconds, show))


def go_to_lock(lab: Lab) -> None:
    """Animate the rig from its current pose to the nearest pose at gimbal lock."""
    _animate_to_angles(lab, gimbal.nearest_lock(lab.pose.angles, lab.scene.order), _GO_TO_LOCK_SECONDS)


def spin_both_rings(lab: Lab) -> None:
    """Animate a whole turn of the outer ring while the inner ring turns against it. At lock the model stays still."""
    start = lab.pose
    order = lab.scene.order
    ring_turns = 2 * math.pi * np.array([1, 0, -gimbal.lock_sign(start.angles, order)])

    def show(fraction: float) -> None:
        """Pose the rig this fraction of the way through the two rings' turns."""
        lab.editor.override_pose(
            start if fraction == 1 else start.with_angles(start.angles + fraction * ring_turns, order)
        )

    lab.playback.pause()
    lab.start_tween(Tween(_SPIN_SECONDS, show))


def set_exhibit_progress(lab: Lab, progress: float) -> None:
    """Set how far the exhibit's animation has run, from 0 to 1."""
    lab.set_exhibit_state(replace(lab.exhibit_state, progress=progress))


def play_exhibit(lab: Lab, start: float = 0.0, end: float = 1.0) -> None:
    """Play the exhibit's animation from progress `start` to progress `end`, each from 0 to 1."""
    seconds = EXHIBIT_ANIMATION_SECONDS * max(abs(end - start), _MIN_ANIMATION_FRACTION)
    lab.start_tween(
        _ExhibitTween(seconds, lambda fraction: set_exhibit_progress(lab, (1 - fraction) * start + fraction * end))
    )


def is_exhibit_playing(lab: Lab) -> bool:
    """Return whether the exhibit's own animation is running."""
    return isinstance(lab.tween, _ExhibitTween)


def toggle_exhibit(lab: Lab) -> None:
    """Pause the exhibit's animation, or play it on from where it is. From its end, it plays again from the start."""
    if is_exhibit_playing(lab):
        lab.stop_tween()
        return
    lab.finish_transition()
    progress = lab.exhibit_state.progress
    play_exhibit(lab, start=progress if progress < 1 else 0.0)


def scrub_exhibit(lab: Lab, progress: float) -> None:
    """Stop any running animation, and set the exhibit's animation to `progress`, from 0 to 1."""
    lab.finish_transition()
    lab.stop_tween()
    set_exhibit_progress(lab, progress)
