"""The animations that demonstrate gimbal lock."""

import numpy as np
import pytest

from tests.oracles import assert_same_rotation
from viewer.rotation.euler import ORDERS
from viewer.state.edits import drives, posing
from viewer.state.lab import Lab
from viewer.state.playing import demonstrations, transport


@pytest.mark.parametrize("order", ORDERS, ids=lambda order: order.name)
def test_at_lock_both_rings_spin_while_the_model_stays_still(order):
    lab = Lab()
    drives.set_order(lab, order)
    posing.set_angles(lab, np.radians([20, -50, 70]))
    demonstrations.go_to_lock(lab)
    transport.advance(lab, 0.5)
    assert 0.1 < lab.derived.lock_distance < np.radians(50)
    transport.advance(lab, 5)
    locked = lab.pose
    demonstrations.spin_both_rings(lab)
    transport.advance(lab, 1.5)
    assert np.abs(lab.pose.angles - locked.angles)[[0, 2]].min() > 1
    assert_same_rotation(lab.pose.quaternion, locked.quaternion)
