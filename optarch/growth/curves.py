"""The growth curves, in time u = t / T, where T is the end of the log.

A model expects a F(u) failures by u. F depends on a `pace`, ln b with b = kT, and for Weibull on a
`shape`. Neither has a unit, so no result depends on the unit of the log. Everything is a logarithm,
which keeps both limits exact: b near 0 (no growth) and b huge (a long quiet tail).
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple, TypeAlias

import numpy as np

from optarch.growth.peaks import Function
from optarch.inputs.logs.reading import FailureLog
from optarch.numerics.arrays import Floats

Times: TypeAlias = Floats | float

PACES = (-25.0, 600.0)  # at these a curve is as good as at its limits
LOG_SHAPES = (math.log(1e-3), math.log(1e3))


class Sample(NamedTuple):
    """A log in time u: failures at `times`, or `counts` in the periods from `starts` to `times`."""

    failures: int
    times: Floats
    starts: Floats | None = None
    counts: Floats | None = None

    @classmethod
    def of(cls, log: FailureLog) -> "Sample":
        """The sample of `log`. Empty periods add no term to a likelihood, and are left out."""
        if log.counts is None:
            return cls(log.failures, log.times / log.end)
        edges, counts = log.periods()
        used = counts > 0
        edges = edges / log.end
        return cls(log.failures, edges[1:][used], edges[:-1][used], counts[used])


class Curve(ABC):
    """F(u), by its logarithms."""

    has_shape = False
    levels_off = True

    @abstractmethod
    def log_between(self, start: Times, stop: Times, pace: float, shape: float) -> Times:
        """ln(F(stop) - F(start))."""

    @abstractmethod
    def log_slope(self, u: Times, pace: float, shape: float) -> Times:
        """ln F'(u)."""

    @abstractmethod
    def log_left(self, u: float, pace: float, shape: float) -> float:
        """ln(F(∞) - F(u))."""

    def steepest(self, pace: float, shape: float) -> float:
        """The u from which F' only falls."""
        return 0.0

    def parameters(self, size: float, pace: float, shape: float, end: float) -> dict[str, float]:
        """The parameters in the log's own time."""
        return {"faults": size, "rate": float(np.exp(pace - shape * math.log(end)))}

    def evidence(self, sample: Sample, shape: float) -> Function:
        """Σ ln F'(u_i), or Σ n_i ln ΔF_i, as a function of the pace."""
        _, times, starts, counts = sample
        if starts is None or counts is None:
            return self._time_evidence(times, shape)
        return lambda pace: float(np.dot(counts, self.log_between(starts, times, pace, shape)))

    def _time_evidence(self, times: Floats, shape: float) -> Function:
        return lambda pace: float(np.sum(self.log_slope(times, pace, shape)))


class Exponential(Curve):
    """F = 1 - exp(-b u^c): Goel-Okumoto for c = 1, and Weibull where c is free."""

    def log_between(self, start: Times, stop: Times, pace: float, shape: float) -> Times:
        kept = np.divide(start, stop) ** shape
        log_stop = pace + shape * np.log(stop)
        log_gap = log_stop + np.log1p(-kept)
        floored = np.maximum(log_gap, -40.0)  # below it, ln(1 - e^-x) is ln x
        log_share = np.log(-np.expm1(-np.exp(floored))) + (log_gap - floored)
        between: Times = log_share - np.exp(pace + shape * np.log(start))
        return between

    def log_slope(self, u: Times, pace: float, shape: float) -> Times:
        log_exponent = pace + shape * np.log(u)
        slope: Times = log_exponent + np.log(shape / u) - np.exp(log_exponent)
        return slope

    def log_left(self, u: float, pace: float, shape: float) -> float:
        return -float(np.exp(pace + shape * np.log(u)))

    def _time_evidence(self, times: Floats, shape: float) -> Function:
        count, last = len(times), times[-1]
        fixed = count * math.log(shape) + (0.0 if shape == 1 else (shape - 1) * np.log(times).sum())
        log_total = float(shape * np.log(last) + np.log(np.sum((times / last) ** shape)))
        return lambda pace: float(fixed) + count * pace - math.exp(pace + log_total)


class Weibull(Exponential):
    has_shape = True

    def steepest(self, pace: float, shape: float) -> float:
        return math.exp((math.log1p(-1 / shape) - pace) / shape) if shape > 1 else 0.0

    def parameters(self, size: float, pace: float, shape: float, end: float) -> dict[str, float]:
        return super().parameters(size, pace, shape, end) | {"shape": shape}


class DelayedS(Curve):
    """F = 1 - (1 + b u) exp(-b u)."""

    def log_between(self, start: Times, stop: Times, pace: float, shape: float) -> Times:
        before, gap = math.exp(pace) * start, math.exp(pace) * (stop - start)
        between: Times = np.log(_two_stages(gap) - before * np.expm1(-gap)) - before
        return between

    def log_slope(self, u: Times, pace: float, shape: float) -> Times:
        return 2 * pace + np.log(u) - math.exp(pace) * u

    def log_left(self, u: float, pace: float, shape: float) -> float:
        return math.log1p(math.exp(pace) * u) - math.exp(pace) * u

    def steepest(self, pace: float, shape: float) -> float:
        return math.exp(-pace)

    def _time_evidence(self, times: Floats, shape: float) -> Function:
        count, log_product, total = len(times), float(np.log(times).sum()), float(times.sum())
        return lambda pace: 2 * count * pace + log_product - math.exp(pace) * total


def _two_stages(x: Times) -> Times:
    """1 - (1 + x) e^-x, by its series where that would cancel."""
    y = np.minimum(x, 0.01)
    series = y * y * (1 / 2 - y * (1 / 3 - y * (1 / 8 - y * (1 / 30 - y * (1 / 144 - y / 840)))))
    return np.where(x < 0.01, series, -np.expm1(-x) - x * np.exp(-x))


class Logarithmic(Curve):
    """F = ln(1 + b u): Musa-Okumoto, with b = λ0 θ T and a = 1 / θ."""

    levels_off = False

    def log_between(self, start: Times, stop: Times, pace: float, shape: float) -> Times:
        between: Times = np.log(np.log1p((stop - start) / (math.exp(-pace) + start)))
        return between

    def log_slope(self, u: Times, pace: float, shape: float) -> Times:
        slope: Times = -np.log(math.exp(-pace) + u)
        return slope

    def log_left(self, u: float, pace: float, shape: float) -> float:
        return math.inf

    def parameters(self, size: float, pace: float, shape: float, end: float) -> dict[str, float]:
        return {"initial_intensity": size * math.exp(pace) / end, "decay": 1 / size}


JELINSKI_MORANDA = "jelinski-moranda"
CURVES: dict[str, Curve] = {
    JELINSKI_MORANDA: Exponential(),
    "goel-okumoto": Exponential(),
    "delayed-s-shaped": DelayedS(),
    "weibull": Weibull(),
    "musa-okumoto": Logarithmic(),
}
