"""A fitted model, and what it foretells. Times are in the log's unit."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optarch.growth.curves import CURVES, Curve
from optarch.growth.peaks import Function, crossing
from optarch.numerics.arrays import Floats

FARTHEST = 700.0  # ln of the longest time looked at, in lengths of the log


@dataclass(frozen=True)
class Estimate:
    """A Poisson process with the mean `size` * F(t / `end`)."""

    model: str
    end: float
    size: float
    pace: float
    shape: float
    log_likelihood: float
    comparable: bool = True

    @property
    def curve(self) -> Curve:
        return CURVES[self.model]

    @property
    def parameters(self) -> dict[str, float]:
        return self.curve.parameters(self.size, self.pace, self.shape, self.end)

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def remaining(self) -> float:
        """N - n, taken as N (1 - F(T)), which is the same at the maximum and does not cancel."""
        return self.size * math.exp(self.curve.log_left(1.0, self.pace, self.shape))

    @property
    def past_its_peak(self) -> bool:
        """Whether the intensity is falling at the end of the log."""
        return self.curve.steepest(self.pace, self.shape) < 1

    def mean(self, times: Floats) -> Floats:
        """The failures expected by each time."""
        log_shares = self.curve.log_between(0.0, times / self.end, self.pace, self.shape)
        return np.where(times > 0, self.size * np.exp(log_shares), 0.0)

    def band(self, times: Floats, level: float) -> tuple[Floats, Floats]:
        """The central range of the number of failures by each time; past T, given those logged."""
        from scipy.special import gammaincc

        # At the maximum of the likelihood, m(T) is the number of failures logged.
        later = times > self.end * (1 + 1e-9)
        logged = np.where(later, np.round(self.mean(np.array(self.end))), 0.0)
        mean = np.maximum(self.mean(times) - logged, 0.0)
        low, high = _central_range(lambda k: gammaincc(k + 1, mean), 2 * mean + 50, level)
        return logged + low, logged + high

    def intensity(self, testing: float = 0.0) -> float:
        """m'(T + testing)."""
        log_slope = self.curve.log_slope(1 + testing / self.end, self.pace, self.shape)
        return self.size * math.exp(log_slope) / self.end

    def chance_of_no_failure(self, horizon: float) -> float:
        """exp(m(T) - m(T + horizon))."""
        log_share = self.curve.log_between(1.0, 1 + horizon / self.end, self.pace, self.shape)
        return math.exp(-self.size * math.exp(log_share))

    def testing_to_reach(self, target: float) -> float:
        """The further testing after which the intensity stays at or under `target`."""
        level = math.log(target) + math.log(self.end / self.size)
        start = max(1.0, self.curve.steepest(self.pace, self.shape))

        def excess(u: float) -> float:
            return float(self.curve.log_slope(u, self.pace, self.shape)) - level

        return self._time_of_zero(excess, start) - self.end if excess(start) > 0 else 0.0

    def time_to_clear(self, confidence: float) -> float:
        """The t at which exp(m(t) - N), the chance of no fault left, is `confidence`."""
        level = math.log(-math.log(confidence) / self.size)
        if level >= 0:
            return 0.0
        return self._time_of_zero(
            lambda u: self.curve.log_left(u, self.pace, self.shape) - level, math.exp(-FARTHEST)
        )

    def testing_to_clear(self, confidence: float) -> float:
        """The further testing that finds every remaining fault with this probability."""
        return max(0.0, self.time_to_clear(confidence) - self.end)

    def _time_of_zero(self, falling: Function, start: float) -> float:
        found = crossing(
            lambda x: max(falling(math.exp(x)), -1e3), math.log(start), FARTHEST, 1e-14
        )
        return math.inf if found is None else self.end * math.exp(found)


@dataclass(frozen=True, kw_only=True)
class FixedFaults(Estimate):
    """Jelinski-Moranda: `size` faults, `left` of them still there, each found at the same rate."""

    left: float

    @property
    def rate(self) -> float:
        return self.parameters["rate"]

    @property
    def remaining(self) -> float:
        return self.left

    def band(self, times: Floats, level: float) -> tuple[Floats, Floats]:
        """Binomial in N, rounded, and 1 - e^(-kt): Mostovoy and Burzueva's discrete model."""
        from scipy.special import betainc

        faults, missed = np.full_like(times, round(self.size)), np.exp(-self.rate * times)
        return _central_range(lambda k: betainc(faults - k, k + 1, missed), faults, level)

    def intensity(self, testing: float = 0.0) -> float:
        """(N - n) k, of which the share e^(-k testing) is expected to outlast further testing."""
        return self.left * self.rate * math.exp(-self.rate * testing)

    def chance_of_no_failure(self, horizon: float) -> float:
        return math.exp(-self.intensity() * horizon)

    def testing_to_reach(self, target: float) -> float:
        return (math.log(max(self.intensity(), target)) - math.log(target)) / self.rate

    def time_to_clear(self, confidence: float) -> float:
        return time_to_find(self.size, self.rate, confidence)

    def testing_to_clear(self, confidence: float) -> float:
        return time_to_find(self.left, self.rate, confidence)


def _central_range(
    at_most: Callable[[Floats], Floats], most: Floats, level: float
) -> tuple[Floats, Floats]:
    """The quantiles that leave (1 - level) / 2 on each side of a count, by bisection."""
    tails = np.array([[1 - level], [1 + level]]) / 2
    low, high = np.zeros((2, len(most))), np.ceil([most, most])
    for _ in range(int(high.max()).bit_length()):
        middle = (low + high) // 2
        enough = (at_most(middle) >= tails) | (middle == high)
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    return high[0], high[1]


def time_to_find(faults: float, rate: float, confidence: float) -> float:
    """The t at which (1 - e^(-kt))^N is `confidence` (Mostovoy and Burzueva, formula 9)."""
    if faults == 0:
        return 0.0
    return abs(math.log(-math.expm1(math.log(confidence) / faults))) / rate
