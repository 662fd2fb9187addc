"""Estimates from counted runs: of a probability, of its mean over scenarios, and of the mttf."""

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist

import numpy as np

from optarch.measures.mean_life import Grid
from optarch.review.simulation import Estimate
from optarch.simulation.counting import CONFIDENCE, Tally, interval

LIFE_RUNS = 40_000
"""Runs at each time of an mttf's integral, unless a number is asked for."""
_EARLIEST = 0.01  # of the mttf; the little that fails before then counts as failing then
_MOST_TIMES = 400
_MOST_HYPERGEOMETRIC = 10**9  # numpy's limit
_BEYOND_CHANCE = 1 - 1e-6


def both_sides(tally: Tally, up: float, down: float) -> tuple[Estimate, Estimate]:
    """The estimates of a probability and of its complement, beside their formulas' values."""
    failures, runs = tally
    hits, formulas = (runs - failures, failures), (up, down)
    rarer = int(failures < runs - failures)
    low, high = interval(hits[rarer], runs)
    agrees = low <= formulas[rarer] <= high
    ends = [(low, high) if side == rarer else (1 - high, 1 - low) for side in (0, 1)]
    first, second = (
        Estimate(hits[side] / runs, *ends[side], formulas[side], agrees, runs, failures)
        for side in (0, 1)
    )
    return first, second


def may_be_chance(sides: Sequence[Estimate]) -> bool:
    """Whether a formula outside its interval is near enough for chance to explain that."""
    rarer = min(sides, key=lambda side: side.mean)
    if len(sides) == 1:
        return abs(rarer.formula - rarer.mean) <= rarer.high - rarer.low
    low, high = interval(round(rarer.mean * rarer.runs), rarer.runs, _BEYOND_CHANCE)
    return low <= rarer.formula <= high


def mixed(tallies: Sequence[Tally], shares: Sequence[float], rng: np.random.Generator) -> Tally:
    """Runs that each draw their scenario, taken at random from the runs of those scenarios."""
    runs, failures = min(tally.runs for tally in tallies), 0
    for (failed, made), taken in zip(tallies, rng.multinomial(runs, shares), strict=True):
        if made < _MOST_HYPERGEOMETRIC:
            failures += int(rng.hypergeometric(failed, made - failed, taken)) if taken else 0
        else:
            failures += int(rng.binomial(failed, taken / made))
    return Tally(failures, runs)


def mean_life(count: Callable[[float], Tally], formula: float, step: float) -> Estimate:
    """The integral of a simulated R(t), on to the first time that no run survives.

    `count` makes new runs of the given length. The formula only says where to begin, and `step`
    is that of the times' logarithms. The interval is a normal one.
    """
    tallies: list[Tally] = []
    grid = Grid(first := math.floor(math.log(_EARLIEST * formula)), first + 100, step)
    for time in grid.times[: round(_MOST_TIMES / (4 * step))].tolist():
        tallies.append(count(time))
        if tallies[-1].failures == tallies[-1].runs:
            break
    failures, runs = np.array(tallies, dtype=float).T
    weights, steadied = grid.weights[: len(runs)], (failures + 1) / (runs + 2)
    mean = float(weights @ (1 - failures / runs))
    deviation = math.sqrt(weights**2 @ (steadied * (1 - steadied) / runs))
    reach = NormalDist().inv_cdf((1 + CONFIDENCE) / 2) * deviation
    low, high, counts = max(mean - reach, 0), mean + reach, (int(runs.sum()), int(failures.sum()))
    return Estimate(mean, low, high, formula, low <= formula <= high, *counts)
