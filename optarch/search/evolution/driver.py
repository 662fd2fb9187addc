"""Run one optimiser on one problem, and turn what it found into a result."""

from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.problem.problem import Problem
from optarch.results.result import Result, Status
from optarch.search.evolution.registry import Method, check_fit, find_method
from optarch.search.evolution.run import DEFAULT_BUDGET, PATIENCE, Ending, Run, RunOver
from optarch.search.evolution.settings import read_settings
from optarch.search.evolution.space import space_of
from optarch.search.request import INTERRUPTED, Request, Settings

__all__ = ["DEFAULT_BUDGET", "Outcome", "evolve", "traced"]

_LONGEST_ERROR = 200
_WHY: dict[Ending, str] = {
    "time": "The time limit ended the search",
    "interrupted": INTERRUPTED,
    "used up": "The search space was used up",
    "stalled": f"With no new design in {PATIENCE} generations, the search stalled",
    "returned": "The optimiser stopped by itself",
}


class Outcome(NamedTuple):
    """A result, with the designs that were the best or on the front when they were evaluated."""

    result: Result
    counts: Ints  # the evaluation at which each came, counted from 1
    entries: Floats  # their values, see `Columns`
    ended: Ending


def evolve(
    problem: Problem,
    method: str | Method,
    request: Request,
    settings: Settings = None,
    start: Ints | None = None,
) -> Result:
    """Search with an optimiser. `start` holds rows of the system to begin from."""
    return traced(problem, method, request, settings, start).result


def traced(
    problem: Problem,
    method: str | Method,
    request: Request,
    settings: Settings = None,
    start: Ints | None = None,
) -> Outcome:
    """As `evolve`, with the course of the search."""
    method = method if isinstance(method, Method) else find_method(method)
    check_fit(method, request.task, len(problem.goals.objectives))
    keywords, space = read_settings(method, settings), space_of(problem)
    seeds = space.genes(start) if start is not None and len(start) else None
    run = Run(space, request, seeds)
    ended: Ending = "returned"
    try:
        if seeds is not None:
            run.evaluate(seeds)
        if space.count == 1:  # nothing to vary, which not every optimiser can bear
            run.evaluate(run.sample(1))
        method.search(run, **keywords)
    except RunOver as over:
        ended = over.ending
    except KeyboardInterrupt:
        ended = "interrupted"
    entries = np.array(run.archive.entries, dtype=np.int64)
    return Outcome(_result(run, method, ended), entries + 1, run.ledger.values[entries], ended)


def _result(run: Run, method: Method, ended: Ending) -> Result:
    problem, request = run.space.problem, run.request
    seen = run.ledger.values[: run.evaluations]
    picked = (problem.goals.front if run.wants_front else problem.goals.best)(seen)
    rows, values = run.space.rows(run.ledger.genes[picked].astype(np.int64)), seen[picked]
    for some in chunks(len(rows), len(problem.system.members)):  # to the digits of `evaluate`
        values[some, : problem.goals.columns.additive] = problem.system.totals(rows[some])
    failed = int(problem.goals.failed(seen).sum())
    status: Status = "feasible" if len(picked) else "unknown"
    if ended == "used up" and not failed:
        status = "optimal" if len(picked) else "infeasible"
    spent = f"{run.evaluations:,} evaluation{'s' * (run.evaluations != 1)}"
    remarks = [f"{_WHY[ended]} after {spent}."] if ended in _WHY else []
    if failed:
        remarks.append(_failure_remark(run, failed))
    return Result(
        problem,
        request.task,
        status,
        method.name,
        rows,
        values,
        evaluations=run.evaluations,
        seconds=request.elapsed,
        seed=request.seed,
        failed=failed,
        history=run.history,
        remarks=tuple(remarks),
    )


def _failure_remark(run: Run, failed: int) -> str:
    """Asks again for the first design that failed, since the cause is often a slip in the code."""
    space, values, columns = run.space, run.ledger.values[: run.evaluations], run.goals.columns
    number, index = np.argwhere(np.isnan(values[:, run.goals.own_columns]))[0]
    name = columns.names[run.goals.own_columns[index]]
    row = space.rows(run.ledger.genes[[number]].astype(np.int64))[0]
    try:
        outcome = f"gave {float(columns.own[name](space.problem.system.design(row.tolist())))}"
    except Exception as error:
        outcome = f"raised {type(error).__name__}: {str(error)[:_LONGEST_ERROR]}"
    return (
        f"{failed:,} of {run.evaluations:,} designs were left out because a metric of your own "
        f"raised an error or gave no finite number. On the first, {name} {outcome}."
    )
