"""Fitting the time shift d, world frame W and mounting M by which two recordings differ: B(t + d) = W A(t) M.

A is the first recording of a motion, and B is the second.
"""

from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.motion.curve import Curve
from viewer.notices import Notice
from viewer.rotation import quaternion as quat

_UNITS = np.eye(4)
_TRIPLE_PRODUCTS = quat.multiply(quat.multiply(_UNITS[:, None, None], _UNITS[None, :, None]), _UNITS[None, None])
"""Entry [w, a, m, b] is component b of the product of the unit quaternions numbered w, a and m."""

# Fitting the frames.
_SIGN_FITTING_PASSES = 4
_MIN_SPREAD_RADIANS = np.radians(0.5)
"""A motion that leaves a single axis by less than this cannot tell the world frame from the mounting."""
_MIN_IDENTITY_COMPONENT = 1e-6

# Correlating the speeds.
_MAX_GRID_POINTS = 1 << 15
_TARGET_GRID_POINTS = 200
"""The shorter recording gets at least this many, unless the longer one would get too many."""
_MIN_GRID_POINTS = 20
_MIN_GRID_STEP_SECONDS = 1e-9
_MAX_WINDOW_DIVISOR = 10
"""A speed is measured over at most the shorter recording's duration divided by this."""
_MIN_RELATIVE_SPEED_VARIATION = 0.01
_MIN_SPEED_VARIATION = 1e-6
_MIN_OVERLAP_FRACTION = 0.4
_MIN_VARIANCE_FRACTION = 1e-4
_MIN_CORRELATION = 0.5

# Choosing among the peaks of the correlation.
_MIN_PEAK_FRACTION = 0.85
_HIGHEST_PEAK_COUNT = 6
_NEAREST_PEAK_COUNT = 3
_MIN_FITTED_KEYS = 21
_MAX_FITTED_KEYS = 3000
_EVEN_FIT_SAMPLES = 200
_REFINING_ROUNDS = 9
_SEARCH_OFFSETS = np.linspace(-1, 1, 7)
_NARROWING_PER_ROUND = 3
_EQUAL_ERROR_RATIO = 1.2
_EQUAL_ERROR_RADIANS = 1e-3
_DISTINCT_SHIFT_WINDOWS = 3
"""Two shifts are different answers if they are more than this many speed windows apart."""


class FrameFit(NamedTuple):
    """The unit quaternions W and M that best satisfy B = W A M."""

    world: Floats
    mount: Floats
    is_determined: bool
    """Whether no other pair fits about as well."""


def _apply_frames(world: Floats, poses: Floats, mount: Floats) -> Floats:
    """Return the quaternion products world · pose · mount."""
    return quat.multiply(quat.multiply(world, poses), mount)


def fit_frames(first: Floats, second: Floats) -> FrameFit:
    """Return the world frame W and mounting M that best map the poses A = `first` to B = `second`: B ≈ W A M.

    Σ B·(W A M) is bilinear in W and M, so the best pair are a 4x4 matrix's first singular vectors. A motion about one
    axis makes the first two singular values equal. The smallest mounting that fits is then taken.
    """
    first, second = quat.align_signs(first), quat.align_signs(second)
    for _ in range(_SIGN_FITTING_PASSES):
        bilinear_form = np.einsum("wamb,ab->wm", _TRIPLE_PRODUCTS, first.T @ second) / len(first)
        worlds, singular_values, mounts = np.linalg.svd(bilinear_form)
        fitted = _apply_frames(worlds[:, 0], first, mounts[0])
        second = quat.same_hemisphere(second, fitted)
    rms_error = float(np.sqrt(np.mean(quat.distance(fitted, second) ** 2)))
    spreads = np.sqrt(2 * (singular_values[0] - singular_values))
    fits_as_well = spreads < max(_MIN_SPREAD_RADIANS, rms_error / 2)

    # Weighting the equally good mountings by their w components gives the mix that is nearest to the identity.
    weights = mounts[fits_as_well, 0]
    if np.abs(weights).max() <= _MIN_IDENTITY_COMPONENT:
        weights = np.eye(len(weights))[0]
    world = quat.unit(worlds[:, fits_as_well] @ weights)
    mount = quat.unit(weights @ mounts[fits_as_well])
    return FrameFit(
        quat.same_hemisphere(world), quat.same_hemisphere(mount), is_determined=bool(fits_as_well.sum() == 1)
    )


def shared_time_range(first: Curve, second: Curve, shift: float) -> tuple[float, float]:
    """Return the start and end of the time that both curves cover, on the first curve's clock.

    The second curve's times are later by `shift`. If the two do not overlap, the end is before the start.
    """
    start = max(first.times[0], second.times[0] - shift)
    end = min(first.times[-1], second.times[-1] - shift)
    return float(start), float(end)


def _speed_grid(first: Curve, second: Curve) -> tuple[float, float]:
    """Return the time between the speed samples of two curves, and the window over which each speed is measured."""
    shorter, longer = sorted((_duration(first), _duration(second)))
    key_intervals = [float(np.median(curve.durations)) for curve in (first, second)]
    wanted_step = min(*key_intervals, shorter / _TARGET_GRID_POINTS)
    step = max(wanted_step, longer / _MAX_GRID_POINTS, _MIN_GRID_STEP_SECONDS)
    # A window of several steps and keys smooths the noise of a sensor.
    wanted_window = max(4 * step, 2 * max(key_intervals), shorter / _TARGET_GRID_POINTS)
    return step, min(wanted_window, shorter / _MAX_WINDOW_DIVISOR)


def _duration(curve: Curve) -> float:
    """Return the seconds from the curve's first knot to its last."""
    return float(curve.times[-1] - curve.times[0])


def _angular_speeds(curve: Curve, step: float, window: float) -> Floats:
    """Return the curve's angular speed every `step` seconds, each measured across the next `window` seconds."""
    times = np.arange(curve.times[0], curve.times[-1] - window, step)
    return quat.distance(curve(times), curve(times + window)) / window


def _is_steady(speeds: Floats) -> bool:
    """Return whether the speeds vary too little to be matched in time with another recording's."""
    return bool(speeds.std() - _MIN_RELATIVE_SPEED_VARIATION * speeds.mean() < _MIN_SPEED_VARIATION)


def _cross_correlation(a: Floats, b: Floats) -> Floats:
    """Return Pearson's correlation of a and b over their overlap, for b later by each lag from 1 − len(a) on.

    A lag with a short overlap gets zero.
    """
    fft_size = 1 << (len(a) + len(b)).bit_length()

    def lagged_sums(x: Floats, y: Floats) -> Floats:
        """Return Σ x[k] y[k + lag] for every lag, by FFT."""
        spectrum = np.fft.rfft(x[::-1], fft_size) * np.fft.rfft(y, fft_size)
        return np.fft.irfft(spectrum, fft_size)[: len(a) + len(b) - 1]

    ones_a, ones_b = np.ones_like(a), np.ones_like(b)
    count = np.maximum(lagged_sums(ones_a, ones_b), 1)
    sum_a, sum_b = lagged_sums(a, ones_b), lagged_sums(ones_a, b)
    # These three are each `count` times the statistic, which cancels in the correlation.
    variance_a = lagged_sums(a * a, ones_b) - sum_a**2 / count
    variance_b = lagged_sums(ones_a, b * b) - sum_b**2 / count
    covariance = lagged_sums(a, b) - sum_a * sum_b / count
    min_product = _MIN_VARIANCE_FRACTION * count**2 * a.var() * b.var() + quat.TINY
    correlations: Floats = covariance / np.sqrt(np.maximum(variance_a * variance_b, min_product))
    return np.where(count >= _MIN_OVERLAP_FRACTION * min(len(a), len(b)), correlations, 0)


def _candidate_shifts(shifts: Floats, correlations: Floats, expected_shift: float) -> list[float]:
    """Return the shifts at the few highest peaks of the correlation, and at the high peaks nearest `expected_shift`."""
    padded = np.pad(correlations, 1)
    is_peak = (correlations >= padded[:-2]) & (correlations > padded[2:])
    peaks = np.flatnonzero(is_peak & (correlations > _MIN_PEAK_FRACTION * correlations.max()))
    highest = peaks[np.argsort(-correlations[peaks])][:_HIGHEST_PEAK_COUNT]
    nearest = peaks[np.argsort(np.abs(shifts[peaks] - expected_shift))][:_NEAREST_PEAK_COUNT]
    return [float(shifts[peak]) for peak in {*highest.tolist(), *nearest.tolist()}]


def _mean_fit_error(first: Curve, second: Curve, shift: float, times: Floats) -> float:
    """Return the mean angle between the curves at `times`, after shifting the second and fitting the frames.

    A spike or a jump affects the mean less than it would the RMS.
    """
    first_poses, second_poses = first(times), second(times + shift)
    fit = fit_frames(first_poses, second_poses)
    return float(quat.distance(_apply_frames(fit.world, first_poses, fit.mount), second_poses).mean())


def _refine_shift(first: Curve, second: Curve, shift: float, radius: float) -> tuple[float, float]:
    """Search about `radius` seconds each side of `shift` for the shift that fits best. Return (mean error, shift).

    A shift is how much later the second curve's times are. The error is the angle between the curves, in radians.
    """
    start, end = shared_time_range(first, second, shift)
    times = first.times[(first.times >= start + radius) & (first.times <= end - radius)]
    if len(times) >= _MIN_FITTED_KEYS:
        times = times[:: len(times) // _MAX_FITTED_KEYS + 1]
    else:
        times = np.linspace(start, end, _EVEN_FIT_SAMPLES)
    for _ in range(_REFINING_ROUNDS):
        trials = (shift + radius * _SEARCH_OFFSETS).tolist()
        error, shift = min((_mean_fit_error(first, second, trial, times), trial) for trial in trials)
        radius /= _NARROWING_PER_ROUND
    return error, shift


def _equally_good_shifts(fits: list[tuple[float, float]], window: float) -> list[float]:
    """Return the best shift among (error, shift) pairs, then every clearly different shift that fits about as well.

    A shift is clearly different if it is more than three times `window` seconds from the best.
    """
    best_error, best_shift = min(fits)
    max_error = _EQUAL_ERROR_RATIO * best_error + _EQUAL_ERROR_RADIANS
    shifts = [best_shift]
    for error, shift in fits:
        if error <= max_error and abs(shift - best_shift) > _DISTINCT_SHIFT_WINDOWS * window:
            shifts.append(shift)
    return shifts


def estimate_time_shift(first: Curve, second: Curve, expected_shift: float) -> tuple[float, Notice | None]:
    """Estimate how many seconds later the second curve's times are than the first's, for the same motion.

    Return the shift, and the reason why it is in doubt, or None. The reason is a clause, to go inside another notice.
    Of shifts that fit equally well, the one nearest `expected_shift` is returned.

    Angular speed depends on neither frame, so correlating the speeds gives the candidates. Fitting the frames at each
    candidate then decides.
    """
    steady_speed = Notice("delay-doubt-steady-speed", "the angular speed hardly changes")
    step, window = _speed_grid(first, second)
    if min(_duration(first), _duration(second)) <= _MIN_GRID_POINTS * step:
        return expected_shift, steady_speed
    first_speeds = _angular_speeds(first, step, window)
    second_speeds = _angular_speeds(second, step, window)
    if _is_steady(first_speeds) or _is_steady(second_speeds):
        return expected_shift, steady_speed

    correlations = _cross_correlation(first_speeds - first_speeds.mean(), second_speeds - second_speeds.mean())
    if correlations.max() < _MIN_CORRELATION:
        return expected_shift, Notice(
            "delay-doubt-unlike-speeds", "the speeds of the two tracks do not rise and fall together"
        )
    lags = np.arange(len(correlations)) + 1 - len(first_speeds)
    shifts = lags * step + second.times[0] - first.times[0]

    fits = [
        _refine_shift(first, second, shift, window) for shift in _candidate_shifts(shifts, correlations, expected_shift)
    ]
    good_shifts = _equally_good_shifts(fits, window)
    if len(good_shifts) == 1:
        return good_shifts[0], None
    nearest_shift = min(good_shifts, key=lambda shift: abs(shift - expected_shift))
    return nearest_shift, Notice("delay-doubt-repeating-motion", "the same movement occurs several times")
