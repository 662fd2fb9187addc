"""Whether a log shows growth at all, and whether a fitted model describes it."""

import math
from typing import NamedTuple

import numpy as np

from optarch.growth.estimates import Estimate
from optarch.inputs.logs.reading import FailureLog
from optarch.numerics.arrays import Floats

SIGNIFICANCE = 0.05
FEWEST_EXPECTED = 5.0  # in a cell of the chi-square test


class Check(NamedTuple):
    """A statistical test's outcome."""

    test: str
    statistic: float
    p_value: float

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANCE


def laplace_test(log: FailureLog) -> Check | None:
    """The standard score of the mean failure time under a constant rate: negative for growth.

    A log that stops at a failure leaves that one out, and counts stand at their periods' middles.
    """
    if log.counts is None:
        times = (log.times[:-1] if log.times[-1] == log.end else log.times) / log.end
        count, offset, variance = len(times), float(np.sum(times - 0.5)), 1 / 12
    else:
        edges, counts = log.periods()
        middles = (edges[:-1] + edges[1:]) / (2 * log.end) - 0.5
        count, offset = log.failures, float(counts @ middles)
        variance = float(np.diff(edges) @ middles**2) / log.end
    if count < 2 or variance == 0:
        return None
    score = offset / math.sqrt(count * variance)
    return Check("laplace", score, math.erfc(abs(score) / math.sqrt(2)))


def trend_of(laplace: Check | None) -> str:
    if laplace is None:
        return "unknown"
    if not laplace.significant:
        return "none"
    return "growth" if laplace.statistic < 0 else "decay"


def goodness_of_fit(estimate: Estimate, log: FailureLog) -> Check | None:
    if log.counts is None:
        return _kolmogorov_smirnov(estimate, log)
    edges, counts = log.periods()
    return _chi_square(np.cumsum(counts), estimate.mean(edges[1:]), len(estimate.parameters))


def _kolmogorov_smirnov(estimate: Estimate, log: FailureLog) -> Check:
    """m(t_i) / m(T) against the uniform law, with Stephens' correction for a small n."""
    from scipy.special import kolmogorov

    shares = estimate.mean(log.times) / estimate.mean(np.array([log.end]))
    steps = np.arange(log.failures + 1) / log.failures
    distance = float(max(np.max(steps[1:] - shares), np.max(shares - steps[:-1])))
    root = math.sqrt(log.failures)
    p_value = float(kolmogorov(distance * (root + 0.12 + 0.11 / root)))
    return Check("kolmogorov-smirnov", distance, p_value)


def _chi_square(found_by: Floats, expected_by: Floats, parameters: int) -> Check | None:
    """Pearson's test on running totals, with periods pooled until enough is expected in each."""
    from scipy.special import chdtrc

    cuts, pooled = [], 0.0
    for period, expected in enumerate(expected_by):
        if min(expected - pooled, expected_by[-1] - expected) >= FEWEST_EXPECTED:
            cuts.append(period)
            pooled = expected
    freedom = len(cuts) + 1 - parameters
    if freedom < 1:
        return None
    found, due = (np.diff(totals[[*cuts, -1]], prepend=0) for totals in (found_by, expected_by))
    statistic = float(np.sum((found - due) ** 2 / due))
    return Check("chi-square", statistic, float(chdtrc(freedom, statistic)))
