import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.oracles import rotation, wxyz, zyx
from viewer.exhibits import showing
from viewer.exhibits.lock import build_up
from viewer.exhibits.lock.apollo import flying, views
from viewer.motion.keys import Keys
from viewer.scene.scene import Scene
from viewer.state.edits import posing
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport


def test_moving_and_fixed_axes_take_different_roads_to_one_pose():
    lab = Lab()
    posing.set_angles(lab, np.radians([50, 30, 70]))
    for progress, moving, fixed in ((1 / 3, (50, 0, 0), (0, 0, 70)), (1, (50, 30, 70), (50, 30, 70))):
        demonstrations.set_progress(lab, progress)
        for view, degrees in ((build_up.moving, moving), (build_up.fixed, fixed)):
            assert_allclose(view(lab).solids[0].linear, rotation(zyx(degrees)).as_matrix(), atol=1e-12)


def test_limited_motors_chase_a_pose_set_by_hand():
    lab = Lab()
    showing.show(lab, "apollo")
    showing.arrange(lab, top_speed=30)
    posing.set_angles(lab, np.radians([90, 0, 0]))
    showing.advance(lab, 1)
    assert np.degrees(flying.angles(lab)[0]) == pytest.approx(30)
    showing.advance(lab, 2.1)
    assert not showing.is_moving(lab)


def over_the_top(heading, tilt=0):
    path = Rotation.from_euler("x", tilt, degrees=True) * rotation(
        zyx(*((heading, -pitch, 0) for pitch in (0, 60, 120, 180)))
    )
    lab = Lab(Scene.of(Keys.from_quaternions([0, 3, 6, 9], wxyz(path))))
    showing.show(lab, "apollo")
    return lab


@pytest.mark.parametrize("tilt", [0, 4])
@pytest.mark.parametrize("heading", [0, 60, 80, 88, 100])
def test_four_rings_hold_a_pitch_over_the_top_at_any_heading(heading, tilt):
    assert np.degrees(flying.flight(over_the_top(heading, tilt), fourth=True).errors.max()) < 0.01


@pytest.mark.parametrize(
    ("tilt", "speed", "words"), [(0, 60, "buys nothing"), (4, 60, "Four hold it"), (4, 12, "too slow")]
)
def test_apollos_words_follow_its_numbers(tilt, speed, words):
    lab = over_the_top(80, tilt)
    showing.arrange(lab, top_speed=speed)
    assert words in views.outcome(lab)
    transport.pause_at(lab, 4.5)
    assert ("flat out" in views.mechanism(lab).caption[0][0]) == bool(tilt)
