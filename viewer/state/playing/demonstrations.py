"""Short animations that make a point."""

import math
from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.rotation import gimbal
from viewer.state.edits import posing
from viewer.state.lab import Lab, Tween

ANIMATION_SECONDS = 5.0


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


def set_progress(lab: Lab, progress: float) -> None:
    lab.stage = replace(lab.stage, progress=progress)


def play_exhibit(lab: Lab, start: float = 0.0, end: float = 1.0) -> None:
    seconds = ANIMATION_SECONDS * max(abs(end - start), 0.1)
    lab.tween = Tween(seconds, lambda s: set_progress(lab, (1 - s) * start + s * end))


def scrub_exhibit(lab: Lab, progress: float) -> None:
    lab.finish_arriving()
    lab.tween = None
    set_progress(lab, progress)
