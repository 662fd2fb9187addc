"""The `exact` method: a proved answer, or the best that fits its bounds on time and memory."""

import math

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Ints
from optarch.problem.problem import Problem
from optarch.results.result import Result, Status
from optarch.search.exact.effort import Effort, OutOfReachError
from optarch.search.exact.optimum import Optimum
from optarch.search.exact.space import Space
from optarch.search.exact.window import Aim, Window
from optarch.search.request import INTERRUPTED, Request


def prove(problem: Problem, request: Request) -> Result:
    goals, effort = problem.goals, Effort(request)
    if goals.own_columns:
        cure = "Use auto, or an optimiser such as hybrid."
        raise InputError("the exact method cannot see into a metric of your own", cure)
    reads = [(resource, 1) for resource in sorted(problem.system.reads)]
    optimum = Optimum(goals, reads, effort)
    rows, unproved = None, ""
    try:
        if request.task == "solve":
            window = Window.of(goals.columns, goals.ranking + reads, goals.limits)
            optimum.find(Space(problem, window, effort))
        else:
            rows = _front(problem, goals.aims + reads, effort)
            unproved = effort.spent if effort.dropped < math.inf else ""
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
        work=int(effort.work),
        gap=0.0 if status == "optimal" else optimum.gap,
        remarks=(f"The exact method stopped short of a proof: {unproved}.",) if unproved else (),
    )


def _front(problem: Problem, graded: list[Aim], effort: Effort) -> Ints | None:
    goals = problem.goals
    window = Window.of(goals.columns, graded, goals.limits)
    space = Space(problem, window, effort)
    if (tables := space.tables(window)) is None:
        return None
    effort.may_quit = False
    designs = space.search(tables, window, np.zeros(len(tables.numbers)), effort)
    return designs.rows(goals.front(designs.values))
