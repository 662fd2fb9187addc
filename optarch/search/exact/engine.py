"""The `exact` method: a proved answer, or the best that fits its bounds on time and memory."""

import math

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Ints
from optarch.numerics.limits import OutOfReachError
from optarch.problem.problem import Problem
from optarch.results.result import Result, Status
from optarch.search.exact.bounds import Aim, Bounds
from optarch.search.exact.optimum import Optimum
from optarch.search.exact.space import TabulatedProblem
from optarch.search.exact.work_limit import WorkLimit
from optarch.search.request import INTERRUPTED, Request


def prove(problem: Problem, request: Request) -> Result:
    goals, work_limit = problem.goals, WorkLimit(request)
    if goals.own_columns:
        cure = "Use auto, or an optimiser such as hybrid."
        raise InputError("the exact method cannot see into a metric of your own", cure)
    reads = [(resource, 1) for resource in sorted(problem.system.reads)]
    optimum = Optimum(goals, reads, work_limit)
    rows, unproved = None, ""
    try:
        if request.task == "solve":
            bounds = Bounds.of(goals.columns, goals.ranking + reads, goals.limits)
            optimum.find(TabulatedProblem(problem, bounds, work_limit))
        else:
            rows = _front(problem, goals.aims + reads, work_limit)
            unproved = work_limit.spent if work_limit.dropped < math.inf else ""
    except OutOfReachError as error:
        unproved = str(error)
    except KeyboardInterrupt:
        if optimum.rows is None or not request.watched:
            raise
        unproved = INTERRUPTED
    rows = optimum.rows if rows is None else rows
    if rows is None:
        rows = np.zeros((0, len(problem.system.sizes)), dtype=np.int64)
    status: Status = "optimal" if len(rows) else "infeasible"
    if unproved:
        status = "feasible" if len(rows) else "unknown"
    return Result(
        problem,
        request.task,
        status,
        "exact",
        rows,
        problem.row_values(rows),
        work=int(work_limit.work),
        gap=0.0 if status == "optimal" else optimum.gap,
        remarks=(f"The exact method stopped short of a proof: {unproved}.",) if unproved else (),
    )


def _front(problem: Problem, graded: list[Aim], work_limit: WorkLimit) -> Ints | None:
    goals = problem.goals
    bounds = Bounds.of(goals.columns, graded, goals.limits)
    space = TabulatedProblem(problem, bounds, work_limit)
    if (tables := space.tables(bounds)) is None:
        return None
    work_limit.may_quit = False
    designs = space.search(tables, bounds, np.zeros(len(tables.numbers)), work_limit)
    return designs.rows(goals.front(designs.values))
