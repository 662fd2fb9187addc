"""Point estimates of the growth models, or the reason that a log has none.

The size of a curve has a closed form, so what is searched is a profile in the pace (and the shape).
An estimate is finite only if its peak stands above the profile's limits by more than rounding.
"""

import math

import numpy as np

from optarch.growth.curves import CURVES, JELINSKI_MORANDA, LOG_SHAPES, PACES, Curve, Sample
from optarch.growth.estimates import Estimate, FixedFaults
from optarch.growth.peaks import Function, Peak, crossing, highest_peak, nearest_peak
from optarch.inputs.logs.reading import FailureLog
from optarch.numerics.arrays import Floats

FEWEST_FAILURES = 3
MOST_TAIL_PERIODS = 100_000
ROUNDING = 1e-12  # of a log-likelihood, for each failure
PACE_GRID = np.r_[PACES[0], np.arange(-12, 14, 0.5), np.geomspace(14, PACES[1], 16)]
LOG_SHAPE_GRID = np.linspace(*LOG_SHAPES, 37)

NO_GROWTH = "no finite estimate: failures do not thin out as this model needs"
BUNCHED = "no finite estimate: the failures are bunched too closely to show a curve"
FAILURE_AT_ZERO = "no estimate: this model cannot have a failure at time 0; start the clock earlier"


class NoEstimateError(Exception):
    """The log has no finite estimate for a model. The message says why."""


def maximum_likelihood(model: str, log: FailureLog) -> Estimate:
    curve, sample = CURVES[model], Sample.of(log)
    _require_enough(curve, log)
    if log.counts is None and sample.times[-1] == 0:
        raise NoEstimateError(BUNCHED)
    if model == JELINSKI_MORANDA and log.counts is None:
        return _jelinski_moranda(sample, log.end)
    if sample.times[0] == 0 and (curve.has_shape or curve.steepest(0.0, 1.0) > 0):
        raise NoEstimateError(FAILURE_AT_ZERO)
    shape = _best_shape(curve, sample) if curve.has_shape else 1.0
    profile = _profile(curve, sample, shape)
    pace = _finite_peak(profile, _pace_grid(profile, sample), ROUNDING * sample.failures).at
    size = sample.failures / math.exp(curve.log_between(0.0, 1.0, pace, shape))
    found = Estimate(
        model, log.end, size, pace, shape, _log_likelihood(curve, log, size, pace, shape)
    )
    return FixedFaults(**vars(found), left=found.remaining) if model == JELINSKI_MORANDA else found


def least_squares(model: str, log: FailureLog) -> Estimate:
    """Minimise Σ (n_i - N k Δt e^(-k t_i))² (Mostovoy and Burzueva, formula 13)."""
    curve = CURVES[model]
    _require_enough(curve, log)
    edges, counts = _periods_with_even_tail(log)
    widths, since_first = np.diff(edges), edges[1:] - edges[1]

    def regress(pace: float) -> tuple[float, float]:
        weights = widths * np.exp(-math.exp(pace) * since_first)
        height = counts @ weights / (weights @ weights)
        return float(height), float(np.sum((counts - height * weights) ** 2))

    pace = _finite_peak(lambda x: -regress(x)[1], PACE_GRID, ROUNDING * np.sum(counts**2)).at
    size = float(regress(pace)[0] * np.exp(math.exp(pace) * edges[1] - pace))
    if not size < 2**53:
        raise NoEstimateError(BUNCHED)
    log_likelihood = _log_likelihood(curve, log, size, pace, 1.0)
    left = size * math.exp(-math.exp(pace))
    return FixedFaults(model, log.end, size, pace, 1.0, log_likelihood, False, left=left)


def constant_log_likelihood(log: FailureLog) -> float:
    """The log-likelihood of the constant rate n / T."""
    if log.failures == 0:
        return 0.0
    _, times, starts, counts = Sample.of(log)
    evidence = 0.0 if starts is None or counts is None else counts @ np.log(times - starts)
    return float(log.failures * (math.log(log.failures) - 1) + evidence - _offset(log))


def _require_enough(curve: Curve, log: FailureLog) -> None:
    if log.failures < FEWEST_FAILURES:
        raise NoEstimateError(f"too little data: a fit needs {FEWEST_FAILURES} failures or more")
    fewest_periods = 3 if curve.has_shape else 2
    if log.counts is not None and len(log.periods()[1]) < fewest_periods:
        raise NoEstimateError(f"too little data: this model needs {fewest_periods} periods or more")


def _jelinski_moranda(sample: Sample, end: float) -> Estimate:
    """With R = N - n and s = Σ u_i the best kT is n / (R + s), and the profile's slope in R has
    the sign of Σ_j (s - j)² / (R + j) - n ((n + 1)/2 - s), for j = 1..n.

    That falls with R, so the estimate is unique, and finite just when s < (n + 1)/2.
    """
    count, total = sample.failures, float(sample.times.sum())
    ranks = np.arange(1.0, count + 1)
    squares, growth = (total - ranks) ** 2, count * ((count + 1) / 2 - total)
    if growth <= 1e-10 * count**2:
        raise NoEstimateError(NO_GROWTH)

    def slope(left: float) -> float:
        return float(np.sum(squares / (left + ranks))) - growth

    left = crossing(slope, 0.0, math.inf, 1e-14) or 0.0
    pace = math.log(count / (left + total))
    log_likelihood = float(np.log(left + ranks).sum()) + count * (pace - math.log(end) - 1)
    return FixedFaults(
        JELINSKI_MORANDA, end, count + left, pace, 1.0, log_likelihood, False, left=left
    )


def _profile(curve: Curve, sample: Sample, shape: float) -> Function:
    """The log-likelihood at the best size, n / F(1), less a constant."""
    evidence, count = curve.evidence(sample, shape), sample.failures
    return lambda pace: evidence(pace) - count * float(curve.log_between(0.0, 1.0, pace, shape))


def _pace_grid(profile: Function, sample: Sample) -> Floats:
    """The paces to try. A failure at time 0 gives Musa-Okumoto a spike at an infinite pace, which
    says nothing of the other failures, so the grid stops where the rise to that spike begins.
    """
    stop = len(PACE_GRID)
    if sample.times[0] == 0:
        while stop > 3 and profile(PACE_GRID[stop - 1]) > profile(PACE_GRID[stop - 2]):
            stop -= 1
    grid: Floats = PACE_GRID[:stop]
    return grid


def _best_shape(curve: Curve, sample: Sample) -> float:
    # A step fits one moment, or two neighbouring periods, better than any finite shape.
    if sample.times[0] >= (sample.times if sample.starts is None else sample.starts)[-1]:
        raise NoEstimateError(BUNCHED)
    noise = ROUNDING * sample.failures
    log_middle = math.log(np.average(sample.times, weights=sample.counts))

    def best_pace(log_shape: float) -> Peak:
        shape = math.exp(log_shape)
        return nearest_peak(_profile(curve, sample, shape), -shape * log_middle, PACES, 1e-7)

    def power_law(log_shape: float) -> float:
        return _profile(curve, sample, math.exp(log_shape))(PACES[0])

    found = highest_peak(lambda x: best_pace(x).height, LOG_SHAPE_GRID, noise)
    if found.height <= highest_peak(power_law, LOG_SHAPE_GRID, noise).height + noise:
        raise NoEstimateError(NO_GROWTH)
    if found.at in LOG_SHAPES or best_pace(found.at).at > PACES[1] - 10:
        raise NoEstimateError(BUNCHED)
    return math.exp(found.at)


def _finite_peak(profile: Function, grid: Floats, noise: float) -> Peak:
    peak = highest_peak(profile, grid, noise)
    if peak.at == grid[0]:
        raise NoEstimateError(NO_GROWTH)
    if peak.at == grid[-1]:
        raise NoEstimateError(BUNCHED)
    return peak


def _log_likelihood(curve: Curve, log: FailureLog, size: float, pace: float, shape: float) -> float:
    """Σ ln m'(t_i) - m(T), or Σ (n_i ln Δm_i - ln n_i!) - m(T)."""
    expected = size * math.exp(curve.log_between(0.0, 1.0, pace, shape))
    evidence = curve.evidence(Sample.of(log), shape)(pace)
    return log.failures * math.log(size) + evidence - expected - _offset(log)


def _offset(log: FailureLog) -> float:
    """The term of a log-likelihood that no parameter changes."""
    if log.counts is None:
        return log.failures * math.log(log.end)
    return math.fsum(map(math.lgamma, log.counts + 1))


def _periods_with_even_tail(log: FailureLog) -> tuple[Floats, Floats]:
    """The periods in time u, with a failure-free tail cut into periods like the last one."""
    edges, counts = log.periods()
    logged = len(log.times)
    if len(counts) > logged:
        before, last, end = edges[-3:]
        pieces = int(np.clip(np.round((end - last) / (last - before)), 1, MOST_TAIL_PERIODS))
        edges = np.r_[edges[:logged], np.linspace(last, end, pieces + 1)]
        counts = np.r_[counts[:logged], np.zeros(pieces)]
    return edges / log.end, counts
