"""The smooth method has the least squared angular acceleration."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from tests.oracles import DEMO, DEMO_TIMES, about_z, assert_same_rotation, random_poses, rotation, zyx
from viewer import interpolate


def weighted_accelerations(path, dt):
    """Return the second differences of a path, weighted so that their squares sum to ∫|ω̇|² dt."""
    velocity = (path[1:] * path[:-1].inv()).as_rotvec() / dt
    return (np.diff(velocity, axis=0) / np.sqrt(dt)).ravel()


def energy(times, poses, dt):
    """Return ∫|ω̇|² dt of the smooth curve through the keys, measured at steps of dt."""
    t = np.arange(times[0], times[-1] + dt / 2, dt)
    return np.sum(weighted_accelerations(rotation(interpolate(times, poses, "smooth")(t)), dt) ** 2)


@pytest.mark.parametrize(
    ("times", "poses", "optimum"),
    [(DEMO_TIMES, DEMO, 63.86), ([0, 1, 1.5, 3], zyx((0, 0, 0), (80, 10, 0), (100, 50, 60), (20, -20, 120)), 28.22)],
)
def test_is_within_one_percent_of_the_known_optimum(times, poses, optimum):
    assert energy(times, poses, 0.025) == pytest.approx(optimum, rel=0.01)


@pytest.mark.parametrize("seed", range(2))
def test_a_free_optimiser_cannot_do_much_better(seed):
    times = np.array([0, 1, 1.6, 3])
    poses = random_poses(seed, 4)
    dt = 0.1
    t = np.arange(31) * dt
    start = rotation(interpolate(times, poses, "bezier")(t))
    is_free = np.abs(t[:, None] - times).min(axis=1) > 1e-9

    def residuals(x):
        return weighted_accelerations(Rotation.from_rotvec(np.where(is_free[:, None], x.reshape(-1, 3), 0)) * start, dt)

    best_energy = 2 * least_squares(residuals, np.zeros(93), ftol=1e-4).cost
    assert energy(times, poses, dt) < 1.05 * best_energy


@pytest.mark.parametrize(("count", "max_step_degrees"), [(4500, 50), (20_000, 2)])
def test_about_one_axis_it_is_the_natural_cubic_spline_however_long(count, max_step_degrees):
    rng = np.random.default_rng(0)
    times = np.cumsum(rng.uniform(0.5, 1, count))
    steps = rng.uniform(max_step_degrees / 10, max_step_degrees, count) * rng.choice([-1, 1], count)
    degrees = np.cumsum(steps)
    t = np.linspace(times[0], times[-1], 2 * count)
    expected = about_z(CubicSpline(times, degrees, bc_type="natural")(t))
    assert_same_rotation(interpolate(times, about_z(degrees), "smooth")(t), expected, 1e-7)
