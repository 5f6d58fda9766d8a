import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.oracles import rotation, zyx
from viewer.exhibits import showing
from viewer.exhibits.lock import build_up
from viewer.exhibits.lock.apollo import flying
from viewer.state.edits import posing
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations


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
