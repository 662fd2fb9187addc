"""Which limits hold the best design back, and what a little more of each would buy."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optarch.numerics.probability import Chance
from optarch.outputs.progress import Report
from optarch.problem.goals.base import Constraint
from optarch.problem.metrics.columns import probability_of
from optarch.results import wording
from optarch.review.designs import Candidate
from optarch.review.searcher import Searcher

EASING = 0.1


class Limit(NamedTuple):
    constraint: Constraint
    binds: bool
    """Whether a better design exists without it."""
    eased: Constraint | None
    """A rule cannot be eased, only dropped."""
    bought: Candidate | None
    """The better design that the eased limit, or dropping the rule, lets in, if there is one."""
    proved: bool


def eased(constraint: Constraint, dimension: float = 0) -> Constraint:
    """The limit, looser by a tenth. For a probability that is a tenth of its failure side."""
    if constraint.chance is None:
        limit = constraint.limit + constraint.sign * EASING * abs(constraint.limit)
        return constraint._replace(limit=limit, written=wording.quantity(limit, dimension))
    up, down = constraint.chance
    shift = min(constraint.sign * EASING * down, up)
    chance = Chance(up - shift, down + shift)
    if probability_of(constraint.metric) == constraint.metric:
        return Constraint(*constraint[:2], chance.up, chance, wording.probability(*chance))
    return Constraint(*constraint[:2], chance.down, chance, wording.amount(chance.down))


def study_limits(best: Candidate, searcher: Searcher, report: Report) -> list[Limit]:
    """Solve the problem again with each limit eased, and if that buys nothing, without it."""
    goals = best.problem.goals
    searcher, found = searcher.repeated(2 * len(goals.constraints)), []
    for index, constraint in enumerate(goals.constraints):
        report("Easing the limits", index / len(goals.constraints))
        others = (*goals.constraints[:index], *goals.constraints[index + 1 :])
        if constraint.is_rule:
            freed, proved = _better(best, others, searcher)
            found.append(Limit(constraint, freed is not None, None, freed, proved))
            continue
        looser = eased(constraint, goals.columns.dimensions.get(constraint.metric, 0))
        bought, proved = _better(best, (*others, looser), searcher)
        freed, settled = (bought, True) if bought else _better(best, others, searcher)
        found.append(Limit(constraint, freed is not None, looser, bought, proved and settled))
    return found


def _better(
    best: Candidate, constraints: tuple[Constraint, ...], searcher: Searcher
) -> tuple[Candidate | None, bool]:
    """The best design under looser limits, if it needs them and beats `best`; and if proved."""
    goals = best.problem.goals
    looser = replace(goals, constraints=constraints)
    result = searcher.best(best.problem.with_goals(looser))
    wins = looser.best(np.vstack([best.values, result.values])).tolist() == [1]
    needs_them = not goals.feasible(result.values).any()
    return Candidate.of(result) if wins and needs_them else None, result.status == "optimal"
