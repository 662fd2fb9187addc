"""How many units wear out in a place where each is replaced at once: a renewal process.

P(j failures by t) is the convolution of the life's density with P(j - 1 failures). Each is kept as
its logarithm on a grid in ln t, where it is smooth even if the density is infinite at 0. All
terms are positive, so a chance of 1e-200 has as many right digits as one of 0.5.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.chain import UnsolvedError
from optarch.numerics.limits import check_clock
from optarch.units.ageing import Ageing

_FINENESS = (1, 1.5, 2.25, 3.4, 5, 7.5, 11, 17, 25)
_AGREEMENT = 1e-6  # the finer of two grids that agree so is some twenty times better
_FLOOR = -800.0  # the logarithm that stands for 0
_BEND = 2.0
_POINTS = 8  # of each interpolation
_MARGIN = 12  # grid points past the time that is asked for


@lru_cache(maxsize=4096)
def failure_counts(life: Ageing, age: float, share: float, time: float, most: int) -> Floats:
    """The chances of 0, 1, ... `most` failures in one place by `time`, and then of more.

    Each unit starts at `age`, and survives with the life's chance to the power `share`.
    """
    ends = share * life.hazard_after(np.array([time, time / (most + 1)]), age)
    counts = np.zeros(most + 2)
    if not most or ends[0] < 1e-200:
        counts[:2] = math.exp(-ends[0]), -math.expm1(-ends[0])
        return counts
    if ends[1] > 760:  # no unit lasts its share of the time
        counts[-1] = 1
        return counts
    if not age and share == 1 and (known := life.replacements(time, most)) is not None:
        return known
    coarse = None
    for fineness in _FINENESS:
        with np.errstate(all="ignore"):  # Extreme lives give no numbers, which never agree.
            counts = _collect(_Grid(life, age, share, time, most, fineness).chances(), most)
        # A pool's chance to fail is a sum of these tails, with weights that are positive.
        fine = np.cumsum(counts[::-1])
        if coarse is not None and np.allclose(fine, coarse, _AGREEMENT, 1e-280):
            return counts / float(fine[-1])
        coarse = fine
    raise UnsolvedError("Its cold spares' lives are too nearly equal, or too many, for six digits")


def in_places(counts: Floats, places: int) -> Floats:
    """From the chances of the failures in one place, those of their sum over several."""
    if places == 1:
        return counts
    half = in_places(counts, places // 2)
    both = _added(half, half)
    return _added(both, counts) if places % 2 else both


def _added(first: Floats, second: Floats) -> Floats:
    total = np.convolve(first, second)
    return np.append(total[: len(first) - 1], total[len(first) - 1 :].sum())


def _collect(chances: Iterator[float], most: int) -> Floats:
    """The first chances and the sum of the rest, which is added up unless it is large."""
    counts, total = np.zeros(most + 2), 0.0
    for failures, chance in enumerate(chances):
        if math.isnan(chance):
            return np.full(most + 2, np.nan)
        counts[min(failures, most + 1)] += chance
        total += chance
        if failures == most and total < 0.9:
            counts[-1] = 1 - total
            break
        spent = chance <= 1e-11 * counts[-1] + 1e-300
        if (spent and total > 0.5) or failures > 400 * (most + 1):
            break
    return counts


class _Grid:
    """Times t up to the one that is asked for, and for each the first lives x to sum over.

    Both are spaced by a hyperbolic sine: closely where ln(t / time) and logit(x / t) are near 0,
    and widely far out, where all is a power of time.
    """

    def __init__(
        self, life: Ageing, age: float, share: float, time: float, most: int, fineness: float
    ) -> None:
        def hazard(times: Floats) -> Floats:
            return share * life.hazard_after(times.ravel(), age).reshape(times.shape)

        # The grid starts where failures are negligible, even beside those of an equal share.
        depths = math.log(most + 1) + np.append(0, np.geomspace(2, 500, 60))
        early = hazard(np.maximum(time * np.exp(-depths), 1e-300))
        depth = depths[1:][np.argmax(np.append(early[1:-1] <= 1e-10 * min(early[0], 1), True))]
        size = int(48 * fineness)
        step = _straight(depth) / size
        self._log_times = _bent(step * np.arange(-size, _MARGIN + 1))
        times = time * np.exp(self._log_times)
        spacing = 0.25 / fineness
        first, last = _straight([-depth - 6, 24 + min(depth, 12)]).tolist()
        z = np.arange(first, last, spacing)[:, None]
        log_first, log_rest = -np.logaddexp(0, -_bent(z)), -np.logaddexp(0, _bent(z))
        lives = np.maximum(times * np.exp(log_first), 1e-300)
        log_density = math.log(share) + life.log_hazard(age + lives) - hazard(lives)
        self._log_weights = log_density + np.log(lives * spacing * np.cosh(z / _BEND)) + log_rest
        self._none = -hazard(times[size : size + 1])[0], -hazard(times * np.exp(log_rest))
        self._first, self._weights = _lagrange(size + _straight(self._log_times + log_rest) / step)
        beyond = np.arange(self._first.min(), len(times) + _POINTS)
        self._continued = _bent(step * (beyond - size))

    def chances(self) -> Iterator[float]:
        """The chance of 0, 1, 2, ... failures by the time that was asked for."""
        at_time, after_first = self._none
        while True:
            check_clock()
            yield math.exp(min(at_time, 0))
            terms = np.maximum(self._log_weights + after_first, 2 * _FLOOR)
            largest = terms.max(axis=0)
            sums = np.exp(np.maximum(terms - largest, -50)).sum(axis=0)
            logs = np.maximum(largest + np.log(sums), _FLOOR)
            at_time, after_first = logs[-_MARGIN - 1], self._at_remaining_times(logs)

    def _at_remaining_times(self, logs: Floats) -> Floats:
        """A function on the grid at t - x, for each x and t. Beyond the grid it is continued."""
        u, lowest, above = self._continued, -self._first.min(), np.arange(1, _POINTS + 1)
        power = max(logs[1] - logs[0], 0) / (u[lowest + 1] - u[lowest])
        slope, bend = logs[-1] - logs[-2], logs[-1] - 2 * logs[-2] + logs[-3]
        padded = np.concatenate(
            [
                logs[0] + power * (u[:lowest] - u[lowest]),
                logs,
                logs[-1] + above * (slope + min(bend, 0) * (above + 1) / 2),
            ]
        )
        first = self._first + lowest
        found = sum(w * padded[point:].take(first) for point, w in enumerate(self._weights))
        capped: Floats = np.minimum(found, 0)
        return capped


def _bent(even: Floats) -> Floats:
    return _BEND * np.sinh(even / _BEND)


def _straight(bent: ArrayLike) -> Floats:
    return _BEND * np.arcsinh(np.divide(bent, _BEND))


def _lagrange(places: Floats) -> tuple[Ints, list[Floats]]:
    """The first of the grid points around each place, and the weight of each of those points."""
    first = np.floor(places) - (_POINTS // 2 - 1)
    gaps = [places - first - point + 1e-100 for point in range(_POINTS)]
    product = math.prod(gaps)
    scales = [math.prod(n - m for m in range(_POINTS) if m != n) for n in range(_POINTS)]
    return first.astype(np.int64), [product / (g * s) for g, s in zip(gaps, scales, strict=True)]
