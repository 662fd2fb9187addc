"""The `exact` method: a proved answer, or the best that fits its limits on time and memory."""

import numpy as np

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Ints
from optarch.numerics.limits import OutOfReachError, deadline
from optarch.problem.problem import Problem
from optarch.results.result import Result, Status
from optarch.search.exact.bounds import Aim, Bounds
from optarch.search.exact.easy_designs import easy_designs
from optarch.search.exact.front import Front
from optarch.search.exact.optimum import Optimum
from optarch.search.exact.space import TabulatedProblem
from optarch.search.exact.work_limit import WorkLimit
from optarch.search.request import INTERRUPTED, Request

STOPPED = "The exact method stopped short of a proof: "


def prove(problem: Problem, request: Request) -> Result:
    """The best design, or the front, with a proof if the limits on time and memory allow one.

    Args:
        problem: A problem whose goals are on resources, and on measures that add up.
        request: The task and its time limit.

    Returns:
        A result that is `optimal` or `infeasible` if it is proved. If not, a remark says why.

    Example:
        >>> import optarch
        >>> unit = {"count": "1..5", "reliability": 0.9, "cost": 2}
        >>> goals = {"objectives": "max reliability", "constraints": "cost <= 7"}
        >>> problem = optarch.load({"blocks": {"pump": unit}, **goals})
        >>> result = prove(problem, Request("solve"))
        >>> result.status, result.rows.tolist()
        ('optimal', [[3]])
    """
    goals, work_limit = problem.goals, WorkLimit(request)
    if goals.own_columns:
        cure = "Use auto, or an optimiser such as hybrid."
        raise InputError("the exact method cannot see into a metric of your own", cure)
    reads = read_aims(problem)
    search: Optimum | Front
    if request.task == "solve" or (reads and len(goals.aims) == 1):
        bounds = Bounds.of(goals.columns, goals.ranking, goals.limits, reads)
        search = Optimum(goals, problem.system.site.measures, reads, work_limit)
    else:
        bounds = Bounds.of(goals.columns, goals.aims, goals.limits, reads)
        search = Front(goals, bounds, len(problem.system.sizes), work_limit)
    unproved = ""
    try:
        with deadline(work_limit.deadline):
            search.find(TabulatedProblem(problem, bounds, work_limit))
    except OutOfReachError as error:
        unproved = str(error)
        if search.rows is None and (easy := easy_designs(problem, request)):
            search.take(easy)
    except KeyboardInterrupt:
        if search.rows is None or not request.watched:
            raise
        unproved = INTERRUPTED
    return proof_result(problem, request, search.rows, unproved, search.gap, work_limit)


def read_aims(problem: Problem) -> list[Aim]:
    """The resources that blocks read. Less of one is better only if its readers all promise so."""
    aims = {(resource, 1) for resource in problem.system.reads}
    for member in problem.system.members if aims else ():
        if not member.block.promises.rises_with_totals:
            aims |= {(resource, -1) for resource in member.block.reads}
    return sorted(aims)


def proof_result(
    problem: Problem,
    request: Request,
    rows: Ints | None,
    unproved: str,
    gap: float | None,
    work_limit: WorkLimit,
) -> Result:
    """The result of a proof. `unproved` is why it stopped short, if it did."""
    if rows is None:
        rows = np.zeros((0, len(problem.system.sizes)), dtype=np.int64)
    status: Status = "optimal" if len(rows) else "infeasible"
    if unproved:
        status = "feasible" if len(rows) else "unknown"
    with deadline(None):  # what was found in time must be reported
        values = problem.row_values(rows)
    return Result(
        problem,
        request.task,
        status,
        "exact",
        rows,
        values,
        work=int(work_limit.work),
        gap=0.0 if status == "optimal" else gap,
        remarks=(f"{STOPPED}{unproved}.",) if unproved else (),
    )
