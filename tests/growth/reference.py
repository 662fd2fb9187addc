"""The growth models written out literally in mpmath, and logs to try them on."""

from itertools import pairwise
from pathlib import Path

import mpmath as mp
import numpy as np

from optarch.growth.fitting import Questions, fit_log
from optarch.inputs.logs.reading import FailureLog

LOGS = Path(__file__).parent / "logs"

MEANS = {
    "goel-okumoto": lambda t, faults, rate: faults * -mp.expm1(-rate * t),
    "delayed-s-shaped": lambda t, faults, rate: faults * (1 - (1 + rate * t) * mp.exp(-rate * t)),
    "weibull": lambda t, faults, rate, shape: faults * -mp.expm1(-rate * t**shape),
    "musa-okumoto": lambda t, initial_intensity, decay: (
        mp.log1p(initial_intensity * decay * t) / decay
    ),
}
MEANS["jelinski-moranda"] = MEANS["goel-okumoto"]


def mean(model, parameters):
    exact = {name: mp.mpf(value) for name, value in parameters.items()}
    return lambda t: MEANS[model](mp.mpf(t), **exact)


@mp.workdps(60)
def log_likelihood(model, parameters, log):
    m = mean(model, parameters)
    if log.counts is not None:
        periods = zip(pairwise([0, *log.times]), log.counts, strict=True)
        terms = [n * mp.log(m(b) - m(a)) - mp.loggamma(n + 1) for (a, b), n in periods if n]
    elif model == "jelinski-moranda":
        faults, rate = map(mp.mpf, parameters.values())
        hazards = [rate * (faults - found) for found in range(log.failures + 1)]
        gaps = np.diff([0, *log.times, log.end])
        return sum(map(mp.log, hazards[:-1])) - mp.fdot(hazards, gaps)
    else:
        terms = [mp.log(mp.diff(m, t)) for t in log.times]
    return sum(terms) - m(log.end)


def timed(times, end=None):
    times = np.sort(np.array(times, dtype=float))
    return FailureLog(times, None, float(end or times[-1]))


def counted(counts, ends=None, end=None):
    ends = np.arange(1.0, len(counts) + 1) if ends is None else np.array(ends, dtype=float)
    return FailureLog(ends, np.array(counts, dtype=float), float(end or ends[-1]))


def fitted(log, models=tuple(MEANS), estimator="mle"):
    return fit_log(log, models, estimator, Questions(0.99, log.end / 10, 1 / log.end))


def by_model(result):
    return {fit.model: fit for fit in result.fits}
