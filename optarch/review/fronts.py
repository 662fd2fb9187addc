"""Finding the front of a review: whole where that is quick, else traced through a few designs."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optarch.numerics.probability import Chance
from optarch.outputs.progress import progress_bar
from optarch.problem.goals.base import Constraint, Goals, Objective
from optarch.problem.metrics.columns import probability_of
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.review import effort
from optarch.review.designs import Candidate
from optarch.review.phrases import as_asked, failure_side
from optarch.review.searcher import Searcher
from optarch.review.tradeoff import axes

# By the number of metrics in play: log2 of the number of designs up to which a whole front takes
# seconds. Measured on pools in series with prices of two decimals.
_MOST_BITS = {1: math.inf, 2: 700, 3: 140}
_MOST_BITS_BEYOND = 65


def traded(goals: Goals) -> Goals:
    """The goals of the front. A lone objective is traded against cost, or against the measure."""
    columns = goals.columns
    if len({column for column, _ in goals.aims}) > 1:
        return goals
    if goals.objectives[0].metric in (*columns.resources, *columns.own, *columns.formulas):
        names = [as_asked(goals, name) for name in (*columns.probabilities, *columns.lives)[:1]]
        added = [Objective("max" if name in columns.names else "min", name) for name in names]
    else:
        resources = sorted(columns.resources, key=lambda name: name != "cost")
        added = [Objective("min", name) for name in resources[:1]]
    return replace(goals, objectives=(*goals.objectives, *added))


def find_front(best: Result, searcher: Searcher) -> Result:
    """The front of a problem whose best design has been searched for."""
    problem = best.problem.with_goals(traded(best.problem.goals))
    start = replace(best, problem=problem, task="front")
    if (
        best.status == "infeasible"
        or problem.system.option_count == 1
        or len(problem.goals.aims) == 1
    ):
        return start
    if searcher.method == "auto" and len(best.rows) and _is_large(problem):
        return _traced(start, searcher)
    front = searcher.front(problem)
    return front if front.status == "optimal" else merged(front, [best])


def _is_large(problem: Problem) -> bool:
    goals = problem.goals
    metrics = len({column for column, *_ in (*goals.aims, *goals.limits)})
    most = _MOST_BITS.get(metrics, _MOST_BITS_BEYOND)
    return goals.on_sums and math.log2(problem.system.option_count) > most


def _traced(start: Result, searcher: Searcher) -> Result:
    """The best design upwards under each of some evenly spaced limits across (ε-constraint)."""
    problem, goals = start.problem, start.problem.goals
    across, up = (goals.objectives[goals.aims.index(aim)] for aim in axes(goals)[:2])
    each = effort.search_effort(start, effort.evaluation_effort(Candidate.of(start)))
    count = max(effort.affordable(each, 0, 40), 10)
    share = searcher.repeated(count)

    def best(aims: Sequence[Objective], *limits: Constraint) -> Result:
        objectives = tuple(dict.fromkeys([*aims, *goals.objectives]))
        narrower = Goals(goals.columns, objectives, (*goals.constraints, *limits))
        return share.best(problem.with_goals(narrower))

    found = [best([across, up]), best([up, across])]
    ends = np.vstack([r.values for r in (start, *found)])[:, goals.columns.index(across.metric)]
    with progress_bar(searcher.progress) as report:
        for done, level in enumerate(np.linspace(ends.min(), ends.max(), count)[1:-1].tolist()):
            report("Tracing the front", done / count)
            found.append(best([up, across], _limit(across, level)))
    front = merged(start, found)
    proved = all(result.status == "optimal" for result in (start, *found))
    remark = (
        f"The whole front would take long, so it is traced by the best {up.metric} under {count} "
        f"limits on {across.metric}{', each proved' * proved}. --method exact asks for all of it."
    )
    return replace(front, gap=None, remarks=(remark,))


def _limit(aim: Objective, level: float) -> Constraint:
    """The limit that an objective's column be no worse than `level`."""
    side = "<=" if aim.sign > 0 else ">="
    if not probability_of(aim.metric):
        return Constraint(aim.metric, side, level)
    chance = Chance(math.exp(-level), -math.expm1(-level))
    return Constraint(failure_side(aim.metric), side, chance.down, chance)


def merged(result: Result, others: Sequence[Result]) -> Result:
    """An unproved result, with whatever better designs other searches came upon."""
    found = [result, *others]
    rows, values = np.vstack([r.rows for r in found]), np.vstack([r.values for r in found])
    goals = result.problem.goals
    kept = goals.front(values) if result.task == "front" else goals.best(values)
    if not len(kept):
        return result
    rows, values = rows[kept], values[kept]
    return replace(
        result, status="feasible", rows=rows, values=values, nearest=None, relaxations=()
    )
