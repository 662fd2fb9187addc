"""When nothing is feasible: what comes closest, and what each limit would have to be."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from optarch.problem.goals.base import Constraint
from optarch.problem.problem import Problem
from optarch.results.result import Relaxation, Result


def with_nearest(result: Result, solve: Callable[[Problem], Result]) -> Result:
    """For each limit, optimise its metric under the other limits; failing that, under none.

    A rule has no metric, so it is only dropped.
    """
    problem, goals = result.problem, result.problem.goals

    def best(limit: Constraint, others: tuple[Constraint, ...]) -> Result:
        aims = goals.objectives if limit.is_rule else (limit.objective, *goals.objectives)
        return solve(problem.with_goals(replace(goals, objectives=aims, constraints=others)))

    relaxations, candidates = [], []
    for limit in goals.constraints:
        others = tuple(other for other in goals.constraints if other is not limit)
        found = best(limit, others)
        alone = bool(len(found.rows))
        if others and not (alone or limit.is_rule):
            found = best(limit, ())
        metrics = found.designs[0].metrics if len(found.rows) else None
        relaxations.append(Relaxation(limit, metrics, alone))
        candidates += [found] * len(found.rows)
    if not candidates and any(limit.is_rule for limit in goals.constraints):
        found = solve(problem.with_goals(replace(goals, constraints=())))
        candidates += [found] * len(found.rows)
    if not candidates:
        remark = "No design works at all: some block cannot meet its need with the counts on offer."
        proved = result.status == "infeasible"
        return replace(result, remarks=(*result.remarks, *[remark] * proved))
    values = np.vstack([found.values for found in candidates])
    closest = candidates[np.fmax(goals.excess(values), 0).sum(axis=1).argmin()]
    nearest = Result(problem, "evaluate", "evaluated", None, closest.rows, closest.values)
    return replace(result, nearest=nearest, relaxations=relaxations)
