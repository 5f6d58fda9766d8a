"""Checks the "Build up" and "Apollo" exhibits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import rotation, wxyz, zyx
from viewer.exhibits import runtime
from viewer.exhibits.lock import build_up
from viewer.exhibits.lock.apollo import motorised_rig, views
from viewer.motion.keys.keyframes import Keys
from viewer.scene.scene import Scene
from viewer.state.edits import posing
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport


def test_moving_and_fixed_axes_take_different_paths_to_one_pose():
    lab = Lab()
    posing.set_angles(lab, np.radians([50, 30, 70]))
    for progress, moving, fixed in ((1 / 3, (50, 0, 0), (0, 0, 70)), (1, (50, 30, 70), (50, 30, 70))):
        demonstrations.set_exhibit_progress(lab, progress)
        for view, degrees in ((build_up.moving_axes_view, moving), (build_up.fixed_axes_view, fixed)):
            assert_allclose(view(lab).solids[0].linear, rotation(zyx(degrees)).as_matrix(), atol=1e-12)


def test_limited_motors_chase_a_pose_set_by_hand():
    lab = Lab()
    runtime.show_exhibit(lab, "apollo")
    runtime.update_settings(lab, top_speed=30)
    posing.set_angles(lab, np.radians([90, 0, 0]))
    runtime.advance(lab, 1)
    assert np.degrees(motorised_rig.ring_angles(lab)[0]) == pytest.approx(30)
    runtime.advance(lab, 2.1)
    assert not runtime.is_moving(lab)


def pitch_over_the_top_lab(heading, tilt=0):
    """Return a lab that shows the Apollo exhibit on a half loop at this heading, tilted about X. Both are degrees."""
    angles = [(heading, -pitch, 0) for pitch in (0, 60, 120, 180)]
    path = Rotation.from_euler("x", tilt, degrees=True) * rotation(zyx(*angles))
    lab = Lab(Scene.from_keys(Keys.from_quaternions([0, 3, 6, 9], wxyz(path))))
    runtime.show_exhibit(lab, "apollo")
    return lab


@pytest.mark.parametrize("tilt", [0, 4])
@pytest.mark.parametrize("heading", [0, 60, 80, 88, 100])
def test_four_rings_hold_a_pitch_over_the_top_at_any_heading(heading, tilt):
    flight = motorised_rig.simulated_flight(pitch_over_the_top_lab(heading, tilt), has_fourth_ring=True)
    assert np.degrees(flight.errors.max()) < 0.01


@pytest.mark.parametrize(
    ("tilt", "speed", "summary", "reaches_top_speed"),
    [(0, 60, "not needed", False), (4, 60, "Four rings keep up", True), (4, 12, "too slow", True)],
)
def test_apollos_summary_and_caption_match_the_simulation(tilt, speed, summary, reaches_top_speed):
    lab = pitch_over_the_top_lab(80, tilt)
    runtime.update_settings(lab, top_speed=speed)
    assert summary in views.fourth_ring_summary(lab)
    transport.pause_at(lab, 4.5)
    caption, _ = views.gimbals_view(lab).caption[0]
    assert ("at its top speed" in caption) == reaches_top_speed
