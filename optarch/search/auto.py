"""The `auto` method: exact where that can serve, and evolution from where it stops."""

from dataclasses import replace

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search.proofs.proving import prove
from optarch.search.request import Request, Settings, was_interrupted

FALLBACK = "hybrid"
_EXACT_SHARE = 0.7  # of a time limit
_MOST_STARTS = 200


def search_automatically(problem: Problem, request: Request, settings: Settings) -> Result:
    if problem.goals.own_columns:
        found = _evolve(problem, request, settings)
        why = f"The exact method cannot see into a metric of your own, so {FALLBACK} searched."
        return replace(found, remarks=(why, *found.remarks))
    if settings is not None:  # refuse bad ones now, not after the long work
        from optarch.search.evolution.registry import find_method
        from optarch.search.evolution.settings import read_settings

        read_settings(find_method(FALLBACK), settings)
    limit = request.time_limit and _EXACT_SHARE * request.time_limit
    exact = prove(problem, replace(request, time_limit=limit))
    if exact.status in ("optimal", "infeasible") or was_interrupted(exact):
        return exact
    starts = exact.rows[:: len(exact.rows) // _MOST_STARTS + 1]
    evolved = _evolve(problem, request, settings, starts)
    rows, values = np.vstack([exact.rows, evolved.rows]), np.vstack([exact.values, evolved.values])
    picked = (problem.goals.best if request.task == "solve" else problem.goals.front)(values)
    proved = evolved.status == "optimal"
    return replace(
        evolved,
        status="feasible" if len(picked) and not proved else evolved.status,
        rows=rows[picked],
        values=values[picked],
        gap=0.0 if proved else exact.gap,
        work=exact.work,
        remarks=(
            *exact.remarks,
            f"The search went on by evolution, with {FALLBACK}.",
            *evolved.remarks,
        ),
    )


def _evolve(
    problem: Problem, request: Request, settings: Settings, starts: Ints | None = None
) -> Result:
    from optarch.search.evolution.driver import evolve

    return evolve(problem, FALLBACK, request, settings, starts)
