"""Reduced keys stay within the angle that was asked for."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.oracles import SHARED, angle_between, needs_shared, wxyz
from viewer.formats.contract import ReadOptions
from viewer.formats.readers import open_file
from viewer.motion.keys import resampling
from viewer.motion.keys.keyframes import Keys
from viewer.motion.methods import METHODS
from viewer.motion.motion import Motion
from viewer.progress import ignore_progress
from viewer.rotation.euler import DEFAULT_ORDER
from viewer.rotation.forms import FORMS
from viewer.scene import repair
from viewer.scene.track import Track


def largest_reduction_error(keys, method, degrees):
    """Reduce the keys to a tolerance of `degrees`, and return the largest error of the result, in degrees."""
    motion = Motion(keys, METHODS[method], DEFAULT_ORDER)
    reduced = resampling.reduced_keys(motion, np.radians(degrees), ignore_progress)
    t = np.linspace(keys.times[:-1], keys.times[1:], 23, endpoint=False).ravel()
    reduced_poses = Motion(reduced, resampling.method_after_reduction(motion), DEFAULT_ORDER).curve(t)
    return np.degrees(angle_between(reduced_poses, motion.curve(t))).max()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("seed", "degrees"), [(0, 0.3), (1, 1), (2, 4)])
def test_every_method_stays_within_the_angle(method, seed, degrees):
    rng = np.random.default_rng(seed)
    times = np.cumsum(rng.choice([0.004, 0.1, 0.12], 60))
    poses = wxyz(Rotation.from_rotvec(np.cumsum(rng.normal(0.01, 0.02, (60, 3)), axis=0)))
    assert largest_reduction_error(Keys.from_quaternions(times, poses), method, degrees) <= degrees


@needs_shared
def test_a_log_whose_times_come_in_bursts_stays_within_the_angle():
    (path,) = SHARED.glob("data/**/witmotion_ble_short_rows.csv")
    options = ReadOptions(form=FORMS["wxyz"], columns=("8", "9", "10", "11"))
    keys = open_file(path, options).scene.keys
    assert largest_reduction_error(keys, "smooth", degrees=1) <= 1


def test_reducing_stops_once_it_needs_as_many_keys_as_the_track_has():
    keys = Keys.from_degrees([0, 1, 2], [[0, 0, 0], [7200, 80, 0], [0, 0, 7200]], DEFAULT_ORDER)
    track, passes = Track(keys=keys, method="euler"), []
    assert repair.reduced(track, 0.01, passes.append) is track
    assert len([fraction for fraction in passes if fraction > 0]) <= 1
