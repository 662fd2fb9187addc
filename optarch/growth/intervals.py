"""Profile-likelihood intervals: the values whose best log-likelihood is near enough to the top."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeAlias

from scipy.special import chdtri

from optarch.growth.curves import LOG_SHAPES, PACES, Sample
from optarch.growth.estimates import Estimate, FixedFaults
from optarch.growth.peaks import Function, Range, crossing, nearest_peak

LEVEL = 0.95
DROP = float(chdtri(1, 1 - LEVEL)) / 2
TOLERANCE = 1e-5
UNBOUNDED = 1e6  # this many faults left for each one found is no bound at all

# (the quantity of interest, pace, shape) -> the log-likelihood less the curve's evidence
Term: TypeAlias = Callable[[float, float, float], float]


class Interval(NamedTuple):
    low: float
    high: float

    def including(self, value: float) -> "Interval":
        return Interval(float(min(self.low, value)), float(max(self.high, value)))


def remaining_interval(estimate: Estimate, sample: Sample) -> Interval:
    """For the whole number R of faults really left, and not merely its mean.

    Whether n + R is fixed or Poisson, finding n of them has a binomial probability.
    Its ratio to the best binomial for that R, times the likelihood of when they were found, has the
    logarithm (n + R) ln(n + R) - R ln R + evidence + R ln(1 - F(T)). The binomial alone would
    favour a small R for being less spread, and hold the truth too seldom on a short log.
    """

    def term(x: float, pace: float, shape: float) -> float:
        left = math.expm1(x)
        return _log_orders(sample, left) + left * estimate.curve.log_left(1.0, pace, shape)

    low, high = _from_zero(_profile(term, estimate, sample), estimate.remaining, sample)
    whole = Interval(round(low, 0), round(high, 0))
    return whole.including(math.floor(estimate.remaining)).including(math.ceil(estimate.remaining))


def intensity_interval(estimate: Estimate, sample: Sample) -> Interval:
    """For the intensity at the end of the log."""
    if isinstance(estimate, FixedFaults):
        return _fixed_faults_intensity(estimate, sample)
    curve = estimate.curve

    def term(x: float, pace: float, shape: float) -> float:
        log_size = x - float(curve.log_slope(1.0, pace, shape))
        log_mean = log_size + float(curve.log_between(0.0, 1.0, pace, shape))
        if log_mean > 100:  # far from the top: keep the direction, and do not overflow
            return -math.exp(100) * math.log(log_mean)
        return sample.failures * log_size - math.exp(log_mean)

    top = math.log(estimate.size) + float(curve.log_slope(1.0, estimate.pace, estimate.shape))
    if top < -700:  # the estimate itself is 0 to a float
        return Interval(0.0, math.inf)
    low, high = _ends(_profile(term, estimate, sample), top, (-700.0, 100.0))
    return Interval(math.exp(low) / estimate.end, math.exp(high) / estimate.end)


def constant_interval(failures: int, end: float) -> Interval:
    """Garwood's exact interval for the rate of a Poisson process."""
    tail = (1 - LEVEL) / 2
    low = float(chdtri(2 * failures, 1 - tail)) if failures else 0.0
    return Interval(low / (2 * end), float(chdtri(2 * failures + 2, tail)) / (2 * end))


def _fixed_faults_intensity(estimate: Estimate, sample: Sample) -> Interval:
    """For R k, which unlike a Poisson process's intensity can be 0."""

    def term(x: float, pace: float, shape: float) -> float:
        intensity = math.expm1(x)
        return _log_orders(sample, intensity * math.exp(-pace)) - intensity

    guess = estimate.intensity() * estimate.end
    low, high = _from_zero(_profile(term, estimate, sample), guess, sample)
    return Interval(low / estimate.end, high / estimate.end)


def _from_zero(profile: Function, guess: float, sample: Sample) -> Interval:
    """The interval of a quantity that may be 0, from its profile in x = ln(1 + quantity)."""
    limits = 0.0, math.log(UNBOUNDED * sample.failures)
    top = nearest_peak(profile, math.log1p(guess), limits, 1e-3).at
    low, high = _ends(profile, top, limits)
    return Interval(max(0.0, math.expm1(low)), math.expm1(high))


def _log_orders(sample: Sample, left: float) -> float:
    """(n + R) ln(n + R) - R ln R."""
    count = sample.failures
    return count * math.log(count + left) + (left and left * math.log1p(count / left))


def _profile(term: Term, estimate: Estimate, sample: Sample) -> Function:
    """The log-likelihood of a value of the quantity, at the pace and shape that suit it best."""

    def at_shape(x: float, shape: float) -> float:
        evidence = estimate.curve.evidence(sample, shape)
        return nearest_peak(
            lambda pace: evidence(pace) + term(x, pace, shape), estimate.pace, PACES, TOLERANCE
        ).height

    @cache
    def profile(x: float) -> float:
        if not estimate.curve.has_shape:
            return at_shape(x, 1.0)
        start = math.log(estimate.shape)
        return nearest_peak(lambda y: at_shape(x, math.exp(y)), start, LOG_SHAPES, TOLERANCE).height

    return profile


def _ends(profile: Function, top: float, limits: Range) -> Range:
    """Where the profile has fallen by DROP on each side; infinite where it never does."""
    level = profile(top) - DROP
    low, high = (crossing(lambda x: profile(x) - level, top, limit, TOLERANCE) for limit in limits)
    return -math.inf if low is None else low, math.inf if high is None else high
