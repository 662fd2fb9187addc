"""What becomes of a design when all failure data is in doubt at once.

Each source's failures are multiplied by a lognormal factor with median 1, whose 95th percentile is
its error factor. The draws form a Latin hypercube.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.probability import failure
from optarch.outputs.progress import Report
from optarch.problem.goals import Goals
from optarch.review.designs import Candidate
from optarch.review.effort import search_effort
from optarch.review.searcher import Searcher
from optarch.review.variation import Source, all_failing, varied_problem

_NORMAL = NormalDist()
_PERCENTILES = (0.05, 0.5, 0.95)


class Interval(NamedTuple):
    """A design's probability of failure as given, and its 5th, 50th and 95th percentiles."""

    design: str
    measure: str
    nominal: float
    low: float
    median: float
    high: float


class Spread(NamedTuple):
    """How the named designs fare over the draws."""

    draws: int
    unsolved: int
    sources: int
    intervals: list[Interval]
    feasible: dict[str, float]
    """For each design, the share of the draws in which it keeps all the limits."""
    holds: list[float]
    """For each limit, the share of the draws in which the first design keeps it."""


class Stability(NamedTuple):
    """How a design fares when the problem is solved again for each draw. Figures are shares."""

    draws: int
    proved: bool
    stays_best: float
    breaks_a_limit: float
    regret: float | None
    """The median share of the first objective that the best design saves, where it is feasible."""
    blocks_kept: float
    rival: Candidate | None
    """The other design that is the best most often, if any is so twice."""
    rival_wins: float


def draw_factors(sources: Sequence[Source], draws: int, rng: np.random.Generator) -> Floats:
    """A row a draw, a column a source."""
    normal = np.array([_NORMAL.inv_cdf((k + 0.5) / draws) for k in range(draws)])
    shuffled = rng.permuted(np.tile(normal, (len(sources), 1)), axis=1).T
    error_factors = np.array([source.error_factor for source in sources])
    factors: Floats = error_factors ** (shuffled / _NORMAL.inv_cdf(0.95))
    return factors


def spread(
    designs: Mapping[str, Candidate],
    sources: Sequence[Source],
    draws: int,
    seed: int,
    report: Report,
) -> Spread | None:
    """The designs' figures under the same draws. None if there is nothing to tell."""
    if not (sources and draws):
        return None
    problem = next(iter(designs.values())).problem
    columns, found = problem.goals.columns, []
    rows = np.array([design.row for design in designs.values()])
    nominal = np.array([design.values for design in designs.values()])
    for done, factors in enumerate(draw_factors(sources, draws, np.random.default_rng([seed, 0]))):
        report("Sampling the failure data", done / draws)
        with suppress(InputError):
            varied = varied_problem(problem, all_failing(sources, factors.tolist()))
            found.append(np.hstack([varied.system.totals(rows), nominal[:, columns.additive :]]))
    if not found:
        return None
    samples = dict(zip(designs, np.stack(found, axis=1), strict=True))
    intervals = [
        Interval(name, measure, float(failure(own[column])), *_percentiles(values[:, column]))
        for column, measure in enumerate(columns.measures, start=columns.log_losses.start)
        for (name, values), own in zip(samples.items(), nominal, strict=True)
    ]
    feasible = {name: float(problem.goals.feasible(v).mean()) for name, v in samples.items()}
    first = next(iter(samples.values()))
    holds = [float(np.mean(s * first[:, c] <= bound)) for c, s, bound in problem.goals.limits]
    return Spread(len(found), draws - len(found), len(sources), intervals, feasible, holds)


def _percentiles(log_losses: Floats) -> list[float]:
    found: list[float] = np.quantile(failure(log_losses), _PERCENTILES, method="hazen").tolist()
    return found


class _Outcome(NamedTuple):
    feasible: bool
    stays_best: bool
    best: Ints | None
    regret: float
    proved: bool
    effort: float


def stability(
    design: Candidate,
    sources: Sequence[Source],
    draws: int,
    allowance: float,
    searcher: Searcher,
    report: Report,
) -> Stability | None:
    """Other data can be far harder to solve for, so it stops early once `allowance` is spent."""
    if not (sources and draws):
        return None
    rng, outcomes = np.random.default_rng([searcher.seed, 1]), []
    for done, factors in enumerate(draw_factors(sources, draws, rng)):
        report("Solving again", done / draws)
        with suppress(InputError):
            outcomes.append(_solve_again(design, sources, factors, searcher.repeated(draws)))
            allowance -= outcomes[-1].effort
        if allowance < 0:
            break
    if not outcomes:
        return None
    problem, count = design.problem, len(outcomes)
    winners = [each.best for each in outcomes if each.best is not None]
    others = Counter(tuple(row.tolist()) for row in winners if (row != design.row).any())
    rival, wins = None, max(others.values(), default=0)
    if wins > 1:
        rows = np.array([others.most_common(1)[0][0]])
        rival = Candidate(problem, rows[0], problem.row_values(rows)[0])
    regrets = [each.regret for each in outcomes if each.feasible]
    return Stability(
        count,
        all(each.proved for each in outcomes),
        sum(each.stays_best for each in outcomes) / count,
        1 - len(regrets) / count,
        float(np.median(regrets)) if regrets else None,
        _blocks_kept(design, winners),
        rival,
        wins / count if rival else 0.0,
    )


def _solve_again(
    design: Candidate, sources: Sequence[Source], factors: Floats, searcher: Searcher
) -> _Outcome:
    problem = varied_problem(design.problem, all_failing(sources, factors.tolist()))
    result, goals = searcher.solve(problem), problem.goals
    rows = np.vstack([design.row, result.rows])  # first, so that it keeps a tie
    values = problem.row_values(rows)
    best = goals.best(values)
    return _Outcome(
        bool(goals.feasible(values)[0]),
        best.tolist() == [0],
        rows[best[0]] if len(best) else None,
        _regret(goals, values[0], values[best[0]]) if len(best) else 0.0,
        result.status in ("optimal", "infeasible"),
        search_effort(result, 0),
    )


def _regret(goals: Goals, kept: Floats, best: Floats) -> float:
    column = goals.aims[0][0]
    pair = np.array([kept[column], best[column]])
    if goals.columns.names[column] in goals.columns.measures:
        pair = failure(pair)
    return float(np.ptp(pair) / (np.abs(pair).max() or 1))


def _blocks_kept(design: Candidate, winners: Sequence[Ints]) -> float:
    """The mean share of the blocks with a choice to make in which the best design agrees."""
    if not winners:
        return 0.0
    same = np.array(winners) == design.row
    members = [m for m in design.problem.system.members if m.block.option_count > 1]
    return float(np.mean([same[:, member.cells].all(axis=1) for member in members]))
