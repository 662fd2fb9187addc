"""`simulate`: a design's measures by Monte Carlo, beside those of the formulas."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.inputs.errors import InputError
from optarch.measures.base import Measure
from optarch.measures.probabilities import COMPLEMENTS
from optarch.problem.loading import Source, load
from optarch.problem.metrics.block_figures import lives, reliability_at
from optarch.problem.problem import Problem
from optarch.results.evaluating import Designs, evaluate
from optarch.results.result import Result
from optarch.review import estimates
from optarch.review.phrases import listed
from optarch.review.probabilities import Probability, probabilities
from optarch.review.simulation import Estimate, Origin, Simulation
from optarch.search.request import check_whole
from optarch.search.searching import solve
from optarch.simulation.counting import MOST_RUNS, Tally, count_failures
from optarch.simulation.trial import CannotSimulateError

_COUNTABLE = 10  # with fewer failures, the interval spans a factor of six or more
_MOST_FIX_SPREAD = 10
_LIFE_SHARE = 5e-4  # of the work that a given number of runs may take, for each time of an mttf


def simulate(
    problem: Source,
    design: Designs = None,
    *,
    seed: int = 0,
    runs: int | None = None,
    fix_spread: float = 0.0,
) -> Simulation:
    """Estimate a design's probabilities and mttf from its blocks' rules of failure and repair.

    Args:
        problem: A problem, or whatever `load` takes.
        design: One design, as for `evaluate`. By default the problem's own, or else the best.
        seed: One seed gives one answer.
        runs: Runs for each measure. By default as many as a second or two of work allow.
        fix_spread: Makes the sizes of a maintained block's fixes random. It is their standard
            deviation over their mean.

    Returns:
        The estimates by metric, each with its 99% interval, and notes on the metrics that are
        left out. It raises InputError if none can be simulated.

    Example:
        >>> fans = {"count": 2, "reliability": 0.9}
        >>> found = simulate({"blocks": {"fans": fans}, "objectives": "max reliability"}, runs=9000)
        >>> estimate = found.estimates["unreliability"]
        >>> estimate.low < 0.01 < estimate.high, estimate.runs
        (True, 9000)
    """
    _check_arguments(seed, runs, fix_spread)
    problem, seed, fix_spread = load(problem), int(seed), float(fix_spread)
    origin, result = _choose(problem, design, seed)
    if not len(result.rows):
        notes = ["No feasible design was found, so nothing was simulated."]
        return Simulation(problem, None, origin, seed, fix_spread, {}, notes)
    columns, found = problem.goals.columns, _Runs(result, seed, runs and int(runs), fix_spread)
    wanted: dict[str, Probability | Measure] = {**probabilities(columns), **columns.lives}
    reasons = {}
    for name, asked in wanted.items():
        try:
            found.add(name, asked)
        except CannotSimulateError as error:
            block = f" for {error.block!r}" if error.block else ""
            reasons[name] = f"{name} cannot be simulated{block}: {error}"
    if not found.estimates:
        cure = "Name another measure with --objective, or use `optarch evaluate`."
        raise InputError("; ".join(reasons.values()), cure, problem.reading.place(()))
    notes = [*found.notes, *(f"{why[0].upper()}{why[1:]}." for why in reasons.values())]
    others = [name for name in columns.shown[len(columns.resources) :] if name not in reasons]
    if left := [name for name in others if name not in found.estimates]:
        notes.append(f"Not simulated: {listed(left)}. A run only tells whether the system is up.")
    if fix_spread and not found.spread_fixes:
        notes.append("The design has no maintained block with fixes, so their spread is unused.")
    chosen, notes = result.designs[0].design, list(dict.fromkeys(notes))
    return Simulation(problem, chosen, origin, seed, fix_spread, found.estimates, notes)


def _check_arguments(seed: int, runs: int | None, fix_spread: object) -> None:
    check_whole("seed", seed, 0)
    if runs is not None:
        check_whole("number of runs", runs, 1)
        if runs > MOST_RUNS:
            raise InputError(f"{runs:,} runs are over the limit of {MOST_RUNS:,}", "Ask for fewer.")
    if not isinstance(fix_spread, Real) or not 0 <= float(fix_spread) <= _MOST_FIX_SPREAD:
        cure = f"Give a standard deviation over the mean, from 0 to {_MOST_FIX_SPREAD}."
        raise InputError(f"the spread of fixes cannot be {fix_spread!r}", cure)


def _choose(problem: Problem, design: Designs, seed: int) -> tuple[Origin, Result]:
    if design is None and problem.spec.design is None and problem.system.option_count > 1:
        return "solve", solve(problem, seed=seed)
    result = evaluate(problem, design)
    if len(result.rows) > 1:
        raise InputError(f"{len(result.rows):,} designs were given", "Simulate one at a time.")
    return "problem" if design is None else "given", result


@dataclass
class _Runs:
    """The runs of one design, and what has been found from them so far."""

    result: Result
    seed: int
    runs: int | None
    fix_spread: float
    estimates: dict[str, Estimate] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    spread_fixes: bool = False
    _tallies: dict[Measure, Tally] = field(default_factory=dict)

    def add(self, name: str, asked: Probability | Measure) -> None:
        """Estimate a probability, or the mttf of a measure. Raises CannotSimulateError."""
        if isinstance(asked, Measure):
            found, measure = {name: self._life(name, asked)}, asked
        else:
            found, measure = self._probability(asked), asked.measure
        self.estimates |= found
        self.notes += self._remarks(name, list(found.values()), measure)

    def _probability(self, asked: Probability) -> dict[str, Estimate]:
        scenarios = list(self.result.problem.parameters.scenarios)
        for measure in asked.shares:
            if measure not in self._tallies:
                own = [scenarios.index(measure.scenario) + 1] if measure.scenario else []
                share = 1 if self.runs else 1 / max(len(scenarios), 1)
                rng = self._rng(measure, *own)
                self._tallies[measure] = self._count(measure, rng, self.runs, share)
        tally, *others = (self._tallies[measure] for measure in asked.shares)
        if others:
            shares = list(asked.shares.values())
            tally = estimates.mixed([tally, *others], shares, self._rng(asked.measure))
        metrics, names = self.result.designs[0].metrics, (asked.name, asked.complement)
        sides = estimates.both_sides(tally, *(metrics[name] for name in names))
        return dict(zip(names, sides, strict=True))

    def _life(self, name: str, measure: Measure) -> Estimate:
        system, rows = self.result.problem.system, self.result.rows
        if not 0 < (formula := self.result.designs[0].metrics[name]) < math.inf:
            raise CannotSimulateError("it is endless" if formula else "the design never works")
        step = lives(system, rows, measure, system.spend(rows))[1].step
        rng, runs = self._rng(measure, 0, 1), self.runs or estimates.LIFE_RUNS
        share = _LIFE_SHARE * (100 if self.runs else 1)
        return estimates.mean_life(
            lambda time: self._count(reliability_at(measure, time), rng, runs, share), formula, step
        )

    def _rng(self, measure: Measure, *stream: int) -> np.random.Generator:
        names: list[str] = list(COMPLEMENTS)
        return np.random.default_rng([self.seed, names.index(measure.name), *stream])

    def _count(
        self, measure: Measure, rng: np.random.Generator, runs: int | None, share: float
    ) -> Tally:
        system, rows = self.result.problem.system, self.result.rows
        series, totals = system.children(rows[0].tolist()), system.spend(rows)
        return count_failures(series, totals, measure, rng, runs, self.fix_spread, share)

    def _remarks(self, name: str, sides: list[Estimate], measure: Measure) -> Iterator[str]:
        found, system, row = sides[0], self.result.problem.system, self.result.rows[0].tolist()
        if self.runs and found.runs < self.runs:
            yield f"For {name}, the limit on work allowed {found.runs:,} of the {self.runs:,} runs."
        if found.failures < _COUNTABLE:
            yield (
                f"For {name}, failures are too rare to count: {found.failures or 'none'} in "
                f"{found.runs:,} runs. The interval still holds, but is a weak check of the "
                "formula."
            )
        caveats = list(_caveats(system, row, measure, self.fix_spread))
        self.spread_fixes |= caveats != list(_caveats(system, row, measure, 0))
        yield from caveats
        if found.agrees or caveats:
            return
        if estimates.may_be_chance(sides):
            yield (
                f"The formula for {name} lies just outside the interval. That happens by chance "
                "with one seed in a hundred: try another."
            )
        else:
            yield (
                f"The formula for {name} lies too far outside the interval for chance. Trust "
                "neither figure, and report this problem as a bug."
            )


def _caveats(
    block: Block[Any], row: Sequence[int], measure: Measure, fix_spread: float
) -> Iterator[str]:
    """Why the formula and the runs may differ, from each block that the design uses."""
    block, row = block.pick(row, measure.scenario)
    if caveat := block.simulation_caveat(row, measure, fix_spread):
        yield caveat
    for child in block.children(row):
        yield from _caveats(child.block, child.row, measure, fix_spread)
