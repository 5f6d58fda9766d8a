"""The delay, world frame and mounting by which two recordings of one motion differ: B(t + d) = W A(t) M."""

from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.motion.curve import Curve
from viewer.rotation import quaternion as quat

_UNITS = np.eye(4)
_SANDWICHES = quat.multiply(quat.multiply(_UNITS[:, None, None], _UNITS[None, :, None]), _UNITS[None, None])
"""[w, a, m, b]: part b of the product of three units."""
_LEAST_SPREAD = np.radians(0.5)
_MOST_GRID, _MOST_FITTED, _MOST_PEAKS = 1 << 15, 3000, 6


class Frames(NamedTuple):
    world: Floats
    mount: Floats
    is_determined: bool


def frames(first: Floats, second: Floats) -> Frames:
    """Σ B·(W A M) is bilinear in W and M, so the best pair are a 4x4 matrix's first singular vectors.

    A motion about one axis makes the first two singular values equal. The smallest mounting that fits is then taken.
    """
    first, second = quat.align_signs(first), quat.align_signs(second)
    for _ in range(4):
        left, sizes, right = np.linalg.svd(np.einsum("wamb,ab->wm", _SANDWICHES, first.T @ second) / len(first))
        second = quat.facing(second, fitted := quat.multiply(quat.multiply(left[:, 0], first), right[0]))
    rms = float(np.sqrt(np.mean(quat.distance(fitted, second) ** 2)))
    as_good = np.sqrt(2 * (sizes[0] - sizes)) < max(_LEAST_SPREAD, rms / 2)
    share = right[as_good, 0] if np.abs(right[as_good, 0]).max() > 1e-6 else np.eye(4)[0, as_good]
    world, mount = quat.unit(left[:, as_good] @ share), quat.unit(share @ right[as_good])
    return Frames(quat.facing(world), quat.facing(mount), bool(as_good.sum() == 1))


def overlap(first: Curve, second: Curve, shift: float) -> tuple[float, float]:
    """In the first one's time. The second's is later by `shift`."""
    return float(max(first.times[0], second.times[0] - shift)), float(min(first.times[-1], second.times[-1] - shift))


def _speeds(curve: Curve, step: float, reach: float) -> Floats:
    times = np.arange(curve.times[0], curve.times[-1] - reach, step)
    return quat.distance(curve(times), curve(times + reach)) / reach


def _correlations(a: Floats, b: Floats) -> Floats:
    """Pearson's, over the overlap, for b later by each lag from 1 − len(a) on. Short overlaps count as none."""
    size = 1 << (len(a) + len(b)).bit_length()

    def sums(x: Floats, y: Floats) -> Floats:
        return np.fft.irfft(np.fft.rfft(x[::-1], size) * np.fft.rfft(y, size), size)[: len(a) + len(b) - 1]

    ones = np.ones_like(a), np.ones_like(b)
    count, sum_a, sum_b = np.maximum(sums(*ones), 1), sums(a, ones[1]), sums(ones[0], b)
    spread = (sums(a * a, ones[1]) - sum_a**2 / count) * (sums(ones[0], b * b) - sum_b**2 / count)
    floor = 1e-4 * count**2 * a.var() * b.var() + quat.TINY
    scores: Floats = (sums(a, b) - sum_a * sum_b / count) / np.sqrt(np.maximum(spread, floor))
    return np.where(count >= 0.4 * min(len(a), len(b)), scores, 0)


def _misfit(first: Curve, second: Curve, shift: float, times: Floats) -> float:
    """The mean error, which a spike or a jump sways less than it does the RMS."""
    poses, theirs = first(times), second(times + shift)
    world, mount, _ = frames(poses, theirs)
    return float(quat.distance(quat.multiply(quat.multiply(world, poses), mount), theirs).mean())


def _refined(first: Curve, second: Curve, shift: float, reach: float) -> tuple[float, float]:
    """The misfit and the shift, at the best one within reach. Each round narrows the search threefold."""
    start, end = overlap(first, second, shift)
    times = first.times[(first.times >= start + reach) & (first.times <= end - reach)]
    times = times[:: len(times) // _MOST_FITTED + 1] if len(times) > 20 else np.linspace(start, end, 200)
    for _ in range(9):
        best = min(
            (_misfit(first, second, one, times), one) for one in (shift + reach * np.linspace(-1, 1, 7)).tolist()
        )
        shift, reach = best[1], reach / 3
    return best


def shift_between(first: Curve, second: Curve, near: float) -> tuple[float, str]:
    """How much later the second's times are, and why that is in doubt, if it is. Of equal fits, the one nearest `near`.

    Angular speed depends on neither frame, so it gives the candidates. Fitting the frames at each then decides.
    """
    spans = [float(curve.times[-1] - curve.times[0]) for curve in (first, second)]
    waits = [float(np.median(curve.durations)) for curve in (first, second)]
    step = max(min(*waits, min(spans) / 200), max(spans) / _MOST_GRID, 1e-9)
    reach = min(max(4 * step, 2 * max(waits), min(spans) / 200), min(spans) / 10)
    a, b = (_speeds(curve, step, reach) if min(spans) > 20 * step else np.zeros(1) for curve in (first, second))
    if min(a.std() - 0.01 * a.mean(), b.std() - 0.01 * b.mean()) < 1e-6:
        return near, "its speed hardly changes"
    scores = _correlations(a - a.mean(), b - b.mean())
    if scores.max() < 0.5:
        return near, "the two speeds do not rise and fall alike"
    shifts = (np.arange(len(scores)) + 1 - len(a)) * step + second.times[0] - first.times[0]
    padded = np.pad(scores, 1)
    peaks = np.flatnonzero((scores >= padded[:-2]) & (scores > padded[2:]) & (scores > 0.85 * scores.max()))
    by_score, by_place = peaks[np.argsort(-scores[peaks])], peaks[np.argsort(np.abs(shifts[peaks] - near))]
    fits = [
        _refined(first, second, float(shifts[peak]), reach)
        for peak in {*by_score[:_MOST_PEAKS].tolist(), *by_place[:3].tolist()}
    ]
    least, best = min(fits)
    equals = [best] + [
        shift for misfit, shift in fits if misfit <= 1.2 * least + 1e-3 and abs(shift - best) > 3 * reach
    ]
    return min(equals, key=lambda shift: abs(shift - near)), "the motion repeats itself" * (len(equals) > 1)
