"""`simulate`: a design's measures by Monte Carlo, beside those of the formulas."""

from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.inputs.errors import InputError
from optarch.kinds.maintained.block import Maintained
from optarch.measures.probabilities import COMPLEMENTS, MeasureName, ProbabilityMeasure
from optarch.problem.loading import Source, load
from optarch.problem.problem import Problem
from optarch.results.evaluating import Designs, evaluate
from optarch.results.result import Result
from optarch.review.simulation import Estimate, Origin, Simulation
from optarch.search.request import check_whole
from optarch.search.searching import solve
from optarch.simulation.counting import MOST_RUNS, Tally, count_failures, interval
from optarch.simulation.trial import CannotSimulateError

_COUNTABLE = 10  # with fewer failures, the interval spans a factor of six or more
_MOST_FIX_SPREAD = 10
_BEYOND_CHANCE = 1 - 1e-6


def simulate(
    problem: Source,
    design: Designs = None,
    *,
    seed: int = 0,
    runs: int | None = None,
    fix_spread: float = 0.0,
) -> Simulation:
    """Estimate each of the problem's measures from its blocks' rules of failure and repair.

    The design is the one given, else the problem's own, else the best. By default `runs` is as
    many as a second or two of work allow. `fix_spread` makes the sizes of a maintained block's
    fixes random: it is their standard deviation over their mean. Raises InputError if no measure
    can be simulated.
    """
    _check_arguments(seed, runs, fix_spread)
    problem, seed, fix_spread = load(problem), int(seed), float(fix_spread)
    origin, result = _choose(problem, design, seed)
    if not len(result.rows):
        notes = ["No feasible design was found, so nothing was simulated."]
        return Simulation(problem, None, origin, seed, fix_spread, {}, notes)
    row, figures = result.rows[0].tolist(), result.designs[0]
    random_fixes = bool(fix_spread) and _has_fixes(problem.system, row)
    series, totals = problem.system.children(row), problem.system.spend(result.rows)
    estimates: dict[str, Estimate] = {}
    notes, reasons = [], []
    for measure in problem.system.site.measures:
        if not isinstance(measure, ProbabilityMeasure):
            continue
        name = measure.name
        rng = np.random.default_rng([seed, list(COMPLEMENTS).index(name)])
        try:
            tally = count_failures(series, totals, measure, rng, runs and int(runs), fix_spread)
        except CannotSimulateError as error:
            block = f" for {error.block!r}" if error.block else ""
            reasons.append(f"{name} cannot be simulated{block}: {error}")
            continue
        estimates |= _estimates(name, tally, figures.metrics)
        notes += _remarks(name, estimates, runs, random_fixes and name != "reliability")
    if not estimates:
        cure = "Name another measure with --objective, or use `optarch evaluate`."
        raise InputError("; ".join(reasons), cure, problem.reading.place(()))
    notes += [f"{reason[0].upper()}{reason[1:]}." for reason in reasons]
    if fix_spread and not random_fixes:
        notes.append("The design has no maintained block with fixes, so their spread is unused.")
    return Simulation(problem, figures.design, origin, seed, fix_spread, estimates, notes)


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


def _has_fixes(block: Block[Any], row: Sequence[int]) -> bool:
    if isinstance(block, Maintained):
        return bool(block.spec.removed_per_fix.amount or block.spec.added_per_fix.amount)
    return any(_has_fixes(child, own) for _, child, own in block.children(row))


def _estimates(name: MeasureName, tally: Tally, metrics: dict[str, float]) -> dict[str, Estimate]:
    failures, runs = tally
    hits: dict[str, int] = {name: runs - failures, COMPLEMENTS[name]: failures}
    rarer = min(hits, key=hits.__getitem__)
    low, high = interval(hits[rarer], runs)
    agrees = low <= metrics[rarer] <= high
    ends = dict.fromkeys(hits, (1 - high, 1 - low)) | {rarer: (low, high)}
    return {
        side: Estimate(count / runs, *ends[side], metrics[side], agrees, runs, failures)
        for side, count in hits.items()
    }


def _remarks(
    name: MeasureName, estimates: dict[str, Estimate], asked: int | None, random_fixes: bool
) -> Iterator[str]:
    found = estimates[name]
    if asked and found.runs < asked:
        yield f"For {name}, the limit on work allowed {found.runs:,} of the {asked:,} runs."
    if found.failures < _COUNTABLE:
        yield (
            f"For {name}, failures are too rare to count: {found.failures or 'none'} in "
            f"{found.runs:,} runs. The interval still holds, but is a weak check of the formula."
        )
    if random_fixes:
        yield f"Fixes were of random size, and the formula for {name} takes their mean size."
    elif not found.agrees:
        rarer = min(found, estimates[COMPLEMENTS[name]], key=lambda side: side.mean)
        low, high = interval(round(rarer.mean * rarer.runs), rarer.runs, _BEYOND_CHANCE)
        if low <= rarer.formula <= high:
            yield (
                f"The formula for {name} lies just outside the interval. That happens by chance "
                "with one seed in a hundred: try another."
            )
        else:
            yield (
                f"The formula for {name} lies too far outside the interval for chance. Trust "
                "neither figure, and report this problem as a bug."
            )
