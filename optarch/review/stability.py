"""Whether the recommended design stays the best in other draws, and which design holds in most."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.outputs.progress import Report
from optarch.problem.goals.base import Goals
from optarch.review.designs import Candidate
from optarch.review.effort import search_effort
from optarch.review.searcher import Searcher
from optarch.review.tornado import figures
from optarch.search.doubt.sampling import Sampled, deviates, problem_at
from optarch.search.doubt.sources import Source

CONFIDENCE = 0.9
"""The share of the draws in which the review's surer design keeps every limit."""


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


class Outcome(NamedTuple):
    """What one draw makes of the recommended design. `best` is None if nothing is feasible."""

    feasible: bool
    stays_best: bool
    best: Ints | None
    regret: float
    proved: bool


def surest(design: Candidate, rows: Ints, sampled: Sampled) -> tuple[Candidate | None, float]:
    """The best of some designs that holds at `CONFIDENCE`, and the greatest share of any."""
    problem, held = design.problem, sampled.feasible[sampled.solved].mean(axis=0)
    if not len(rows := rows[held >= CONFIDENCE]):
        return None, float(held.max())
    values = problem.row_values(rows)
    best = replace(problem.goals, constraints=()).best(values)
    return next((Candidate(problem, rows[at], values[at]) for at in best), None), float(held.max())


def among_all(rows: Ints, sampled: Sampled) -> Iterator[Outcome]:
    """Each draw's outcome, from the values of every design. The recommended one comes first."""
    goals, solved = replace(sampled.goals, constraints=()), sampled.solved
    for values, feasible in zip(sampled.values[solved], sampled.feasible[solved], strict=True):
        yield _outcome(goals, rows, values, feasible, proved=True)


def solved_again(
    design: Candidate,
    sources: Sequence[Source],
    draws: int,
    allowance: float,
    searcher: Searcher,
    report: Report,
) -> Iterator[Outcome]:
    """Other data can be far harder to solve for, so it stops early once `allowance` is spent."""
    normal = deviates(draws, len(sources), np.random.default_rng([searcher.seed, 1]))
    for done, own in enumerate(normal.tolist()):
        report("Solving again", done / draws)
        with suppress(InputError):
            problem = problem_at(design.problem, sources, own)
            result = searcher.repeated(draws).best(problem)
            values = problem.row_values(rows := np.vstack([design.row, result.rows]))
            proved = result.status in ("optimal", "infeasible")
            yield _outcome(problem.goals, rows, values, problem.goals.feasible(values), proved)
            allowance -= search_effort(result, 0)
        if allowance < 0:
            return


def _outcome(goals: Goals, rows: Ints, values: Floats, feasible: Bools, proved: bool) -> Outcome:
    """The first design keeps a tie."""
    if not len(some := np.flatnonzero(feasible)):
        return Outcome(False, False, None, 0.0, proved)
    best = some[goals.best(values[some])[0]]
    pair = np.clip(next(iter(figures(goals, values[[0, best]]).values())), -1e300, 1e300)
    regret = float(np.ptp(pair) / (np.abs(pair).max() or 1))
    return Outcome(bool(feasible[0]), bool(best == 0), rows[best], regret, proved)


def stability(design: Candidate, outcomes: Sequence[Outcome]) -> Stability | None:
    """The outcomes of the draws, summed up."""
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


def _blocks_kept(design: Candidate, winners: Sequence[Ints]) -> float:
    """The mean share of the blocks with a choice to make in which the best design agrees."""
    members = [m for m in design.problem.system.named if m.block.option_count > 1]
    if not (winners and members):
        return 0.0
    same = np.array(winners) == design.row
    return float(np.mean([same[:, member.cells].all(axis=1) for member in members]))
