"""The mean time to failure: the integral of R(t)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optarch.measures.probabilities import Reliability
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.limits import check_clock

MTTF = "mttf"

_FIRST_STEP, _FINEST_STEP = 1 / 4, 1 / 512
_SHORTEST, _TYPICAL, _LONGEST = -40, 9, 140  # as logarithms of hours
_NEGLIGIBLE = 1e-10
_AGREEMENT = 1e-7


class LifelongReliability(Reliability):
    """Reliability at one `time`, which stands among a problem's measures if it asks for the mttf.

    Data that holds for one mission alone, such as a plain probability, refuses it.
    """

    lifelong = True


class Grid(NamedTuple):
    """Times whose logarithms run from `first` to `last`, `step` apart."""

    first: int
    last: int
    step: float

    @property
    def times(self) -> Floats:
        count = round((self.last - self.first) / self.step) + 1
        return np.exp(self.first + self.step * np.arange(count))

    @property
    def weights(self) -> Floats:
        """What R counts for at each time. The first stands for all earlier times too."""
        weights = self.step * self.times
        weights[0] /= -math.expm1(-self.step)
        return weights


def mean_life(
    log_loss: Callable[[Ints, float], Floats], count: int, finest: float = _FINEST_STEP
) -> tuple[Floats, Grid]:
    """The mttf of `count` designs, and a grid that serves them all.

    `log_loss(some, t)` gives -ln R(t) of the designs numbered `some`. The trapezoid rule in ln t
    doubles its digits as its step halves, so the step halves until two results agree, or it is
    the `finest`.
    """
    everyone = np.arange(count)
    alive = everyone[np.isfinite(log_loss(everyone, math.exp(_SHORTEST)))]
    lives = np.zeros(count)

    def survival(some: Ints, u: float) -> Floats:
        check_clock()
        return np.exp(-log_loss(some, math.exp(u)))

    if not len(alive):
        return lives, Grid(_TYPICAL, _TYPICAL, _FIRST_STEP)
    first, last, sums, earliest, endless = _extent(lambda u: survival(alive, u))
    step, open_ = 1.0, np.flatnonzero(~endless)
    totals = sums + earliest / math.expm1(step)
    while len(open_) and step > finest:
        for u in np.arange(first + step / 2, last, step).tolist():
            sums[open_] += math.exp(u) * survival(alive[open_], u)
        step, before = step / 2, totals[open_]
        totals[open_] = step * (sums[open_] + earliest[open_] / math.expm1(step))
        if step <= _FIRST_STEP:
            open_ = open_[np.abs(totals[open_] - before) > _AGREEMENT * before]
    lives[alive] = np.where(endless, np.inf, totals)
    return lives, Grid(first, last, min(step, _FIRST_STEP))


def _extent(survival: Callable[[float], Floats]) -> tuple[int, int, Floats, Floats, Bools]:
    """The whole logarithms between which R(t) falls, with the sum of t R(t) over them.

    Then come the first of those terms, and where R(t) never falls to 0.
    """
    first = last = _TYPICAL
    early = late = survival(_TYPICAL)
    sums = math.exp(_TYPICAL) * early
    start = survival(_SHORTEST)
    while first > _SHORTEST and (math.exp(first) * (start - early) > _NEGLIGIBLE * sums).any():
        first -= 1
        early = survival(first)
        sums += math.exp(first) * early
    while last < _LONGEST and (math.exp(last) * late > _NEGLIGIBLE * sums).any():
        last += 1
        late = survival(last)
        sums += math.exp(last) * late
    return first, last, sums, math.exp(first) * early, math.exp(last) * late > _NEGLIGIBLE * sums
