"""Short animations that make a point."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.formats.stage import ANIMATION_SECONDS, Exhibit
from viewer.rotation import gimbal
from viewer.state import posing
from viewer.state.lab import Lab, Tween


def _glide(lab: Lab, target: Floats, seconds: float) -> None:
    """One step to undo: the edit is made at once, and the rings are then shown on their way there."""
    start, order = lab.pose, lab.scene.order
    posing.set_angles(lab, target)
    end = lab.pose

    def show(s: float) -> None:
        lab.held = end if s == 1 else start.with_angles(start.angles + s * (target - start.angles), order)

    lab.held, lab.tween = start, Tween(seconds, show)


def go_to_lock(lab: Lab) -> None:
    _glide(lab, gimbal.nearest_lock(lab.pose.angles, lab.scene.order), 1.2)


def spin_both_rings(lab: Lab) -> None:
    """Turn the outer ring a whole turn and the inner ring against it. At lock the model stays still."""
    start, order = lab.pose, lab.scene.order
    turn = 2 * math.pi * np.array([1, 0, -gimbal.lock_sign(start.angles, order)])

    def show(s: float) -> None:
        lab.held = start if s == 1 else start.with_angles(start.angles + s * turn, order)

    lab.playback.playing, lab.tween = False, Tween(4.0, show)


def play_exhibit(lab: Lab) -> None:
    lab.tween = Tween(ANIMATION_SECONDS, lambda s: lab.arrange(progress=s))


def adjust(lab: Lab, /, **settings: object) -> None:
    """Change an exhibit's settings, and show their whole effect."""
    lab.tween = None
    lab.arrange(progress=1.0, **settings)


def scrub_exhibit(lab: Lab, progress: float) -> None:
    lab.tween = None
    lab.arrange(progress=progress)


def _pose_if_at_rest(lab: Lab) -> None:
    """An exhibit has nothing to show of no rotation, so that is swapped for an everyday one."""
    if lab.held is None and not lab.playback.playing and abs(lab.pose.quaternion[0]) > 1 - 1e-9:
        pose, order = lab.pose, lab.scene.order
        if lab.stage.exhibit in ("sandwich", "rodrigues"):
            lab.held = pose.with_axis_angle(np.array([0.0, 0.0, 1.0]), math.radians(110), order)
        else:
            lab.held = pose.with_angles(np.radians([100.0, -30.0, 35.0]), order)


def show_exhibit(lab: Lab, exhibit: Exhibit) -> None:
    lab.tween = None
    lab.arrange(exhibit=exhibit, progress=1.0)
    if exhibit in ("axles", "build", "sandwich", "rodrigues"):
        _pose_if_at_rest(lab)
