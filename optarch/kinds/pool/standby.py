"""Identical units with spares and repair crews: a birth-death chain in the number that failed.

With j of n units working, failures come at λ (min(j, need) + dormancy max(j - need, 0)) and
repairs at μ min(n - j, crews). Units go on failing while the pool is down.
"""

import math
from typing import NamedTuple

import numpy as np

from optarch.numerics import markov
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.chain import Chain
from optarch.numerics.limits import check_clock
from optarch.numerics.markov_dense import down_log_loss
from optarch.numerics.probability import Chance, log_loss_of, tails

_UNDERFLOW = -745.0  # the logarithm of the smallest float


class Standby(NamedTuple):
    """The chain, for any number of units. `coverage` bears on reliability alone."""

    need: int
    failure_rate: float
    repair_rate: float
    crews: int
    dormancy: float
    coverage: Chance = Chance(1.0, 0.0)

    def _rates(self, units: int, steps: int) -> tuple[Floats, Floats]:
        """The rates from k failed units to k + 1, and back, for the first values of k."""
        failed = np.arange(steps)
        active = np.minimum(units - failed, self.need)
        failing = self.failure_rate * (active + self.dormancy * (units - failed - active))
        return failing, self.repair_rate * np.minimum(failed + 1, self.crews)

    def log_loss(self, units: int, time: float | None, *, first_failure: bool) -> float:
        """-ln of R(time) if `first_failure`, else of A(time), or of the long run without a time."""
        spares = units - self.need
        if spares < 0:
            return math.inf
        if self.need <= 0 or self.failure_rate == 0 or time == 0:
            return 0.0
        repaired = self.repair_rate > 0 and self.crews > 0
        if time is None and (first_failure or not repaired):
            return math.inf
        if time is not None and (not repaired or (first_failure and not spares)):
            chain = self if first_failure else self._replace(coverage=Chance(1.0, 0.0))
            return float(chain.without_repair(np.array([units]), time)[0])
        if time is not None and first_failure:
            return self._first_failure(units, time)
        if math.isinf(self.repair_rate):
            return 0.0
        failing, repairing = self._rates(units, units)
        down = np.arange(units + 1) > spares
        if time is None:
            return float(down_log_loss(_steady_state(failing, repairing), down))
        if _log_reach(failing, repairing, time)[spares] < _UNDERFLOW:
            return 0.0
        return float(markov.availability_log_losses(_chain(failing, repairing), down, [time])[0])

    def _first_failure(self, units: int, time: float) -> float:
        failing, repairing = self._rates(units, units - self.need + 1)
        covered, missed = self.coverage
        if math.isinf(self.repair_rate):
            return missed * float(failing[0]) * time
        # States that are far rarer than an uncovered first failure may as well be down.
        least = missed * -math.expm1(-failing[0] * time)
        rare = _log_reach(failing, repairing, time) < (
            math.log(least) - 32 if least else _UNDERFLOW
        )
        if rare.any() and not least:
            return 0.0
        steps = int(rare.argmax()) + 1 if rare.any() else len(failing)
        chain = _chain(covered * failing[:steps], repairing[:steps], missed * failing[:steps])
        return float(markov.reliability_log_losses(chain, np.arange(steps + 1) == steps, [time])[0])

    def without_repair(self, units: Ints, time: float) -> Floats:
        """-ln R(time) for each number of units, in closed form.

        The failure rates fall in equal steps, as if need / dormancy + spares independent units
        failed at the dormant rate. So the spares that are used up follow a negative binomial law,
        which for cold spares is Poisson's. Uncovered failures are split off as for single units.
        """
        (covered, missed), spares = self.coverage, units - self.need
        exposure = min(self.failure_rate * time, 1e100)
        dormant = self.dormancy * exposure
        if dormant < 1e-18:
            uncovered = (self.need + self.dormancy * spares) * missed * exposure
            none_used, first, growth = (self.need * covered * exposure,) * 2 + (covered * dormant,)
        else:
            size, up, down = self.need / self.dormancy, math.exp(-dormant), -math.expm1(-dormant)
            if not (safe := up + covered * down) or not up:
                return np.full(len(units), np.inf)
            uncovered = (size + spares) * Chance(safe, missed * down).log_loss
            growth = covered * down / safe
            none_used, first = size * Chance(up / safe, growth).log_loss, size * growth
        result: Floats = uncovered + _at_most(none_used, first, growth, int(spares.max()))[spares]
        return result

    def flows(self, units: Ints) -> tuple[Floats, Floats]:
        """For each hour up in the long run, the failures that leave too few units, and the rest."""
        fatal, masked = np.zeros((2, len(units)))
        for index, count in enumerate(units.tolist() if self.failure_rate else ()):
            check_clock()
            failing, repairing = self._rates(count, count - self.need + 1)
            flows = failing * _steady_state(failing[:-1], repairing[:-1])
            fatal[index], masked[index] = flows[-1], flows[:-1].sum()
        return fatal, masked


def _at_most(log_loss: float, first: float, growth: float, most: int) -> Floats:
    """-ln P(X <= s) for s up to `most`, if P(0) = e^-log_loss and P(j + 1) / P(j) is as below."""
    size = most + 2
    while True:
        steps = np.arange(size)
        with np.errstate(divide="ignore"):
            ratios = np.log((first + growth * steps) / (steps + 1))
        chances = np.exp(np.append(0, np.cumsum(ratios)) - log_loss)
        fewer, more = (side[0, 1 : most + 2] for side in tails(chances[None]))
        if fewer[-1] < 0.9:
            return log_loss_of(fewer, 1 - fewer)
        if chances[-1] <= 1e-17 * (1 - growth) * more[-1]:
            return log_loss_of(fewer, more)
        size = 2 * size + 30


def _chain(failing: Floats, repairing: Floats, fatal: Floats | None = None) -> Chain:
    """States in a row. `fatal` rates lead from each straight to the last."""
    steps, last = np.arange(len(failing)), np.full(len(failing), len(failing))
    rates = [failing, repairing, np.zeros(len(steps)) if fatal is None else fatal]
    sources, targets = [steps, steps + 1, steps], [steps + 1, steps, last]
    return Chain.of(len(steps) + 1, *map(np.concatenate, (sources, targets, rates)))


def _log_reach(failing: Floats, repairing: Floats, time: float) -> Floats:
    """For each step, ln of a bound on the chance that it is taken by `time`."""
    with np.errstate(divide="ignore"):
        # From all new, no state is likelier than its long-run odds against the first.
        odds = np.append(0, np.cumsum(np.log(failing[:-1] / repairing[:-1])))
        by_flow = odds + np.log(failing * time)
        by_count = np.cumsum(np.log(failing[0] * time / np.arange(1, len(failing) + 1)))
    bound: Floats = np.minimum(by_flow, by_count)
    return bound


def _steady_state(failing: Floats, repairing: Floats) -> Floats:
    """P(k + 1) = P(k) failing / repairing, worked outward from the mode so nothing overflows."""
    mode = int((failing > repairing).sum())
    below = np.cumprod((repairing[:mode] / failing[:mode])[::-1])[::-1]
    weights = np.concatenate([below, [1], np.cumprod(failing[mode:] / repairing[mode:])])
    shares: Floats = weights / weights.sum()
    return shares
