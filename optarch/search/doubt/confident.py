"""The best design whose limits all hold in a given share of the draws."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from optarch.inputs.errors import InputError
from optarch.inputs.located import quoted
from optarch.inputs.quantities import parse_probability
from optarch.numerics.limits import OutOfReachError, deadline
from optarch.problem.problem import Problem
from optarch.results.result import Result, Status
from optarch.search.doubt.choosing import Choice, Search
from optarch.search.doubt.draws import Draws
from optarch.search.doubt.sampling import deviates, problem_at
from optarch.search.doubt.sources import Source, sources_of, used_by
from optarch.search.request import Request

LEAST_DRAWS = 1_000
MOST_CONFIDENCE = 0.999
_FAILING_DRAWS = 20  # that the draws must allow for


def read_confidence(given: object) -> float:
    """A confidence, such as 0.9 or "90%". Raises InputError."""
    with suppress(InputError):
        if 0 < (share := parse_probability(given).up) <= MOST_CONFIDENCE:
            return share
    cure = f"Give a share above 0 and up to {MOST_CONFIDENCE:.1%}, such as 90%."
    raise InputError(f"the confidence cannot be {quoted(given)}", cure)


def draws_for(confidence: float) -> int:
    """How many draws choose a design. As many fresh ones then judge it."""
    return max(LEAST_DRAWS, round(_FAILING_DRAWS / (1 - confidence)))


def solve_confidently(
    problem: Problem, confidence: float, request: Request, search: Search
) -> Result:
    """`solve` under doubt. `search` solves a problem as its data is given."""
    sources, count = sources_of(problem), draws_for(confidence)
    if not can_break(problem, sources):
        result = search(problem, request)
        remark = "No limit depends on uncertain data, so the confidence changes nothing."
        return replace(result, confidence=1.0, remarks=(*result.remarks, remark))
    result = choose(problem, sources, confidence, count, request, search)
    if not len(result.rows):
        return result
    own = used_by(problem, sources, result.rows)
    fresh = Draws(problem, own, deviates(count, len(own), np.random.default_rng([request.seed, 3])))
    share = float(fresh.of(result.rows).feasible.mean())
    remark = (
        f"It was chosen to keep every limit in {100 * confidence:g}% of {count:,} draws of the "
        f"uncertain data, and does so in {share:.1%} of {count:,} fresh ones. Its figures are "
        "those of the data as given."
    )
    remarks = remark, *result.remarks
    return replace(result, confidence=share, seconds=request.elapsed, remarks=remarks)


def can_break(problem: Problem, sources: Sequence[Source]) -> bool:
    """Whether any limit may hold in one draw and not in another."""
    goals = problem.goals
    if not (sources and goals.constraints):
        return False
    if any(column >= len(goals.columns.resources) for column, *_ in goals.limits):
        return True
    parameters = [source for source in sources if source.parameter]
    rows = problem.genome.rows(problem.sample(200))
    for source in parameters:
        with suppress(InputError):
            other = problem_at(problem, [source], [1.0])
            if other.goals.limits == goals.limits and np.array_equal(
                other.system.spend(rows), problem.system.spend(rows)
            ):
                continue
        return True
    return False


def choose(
    problem: Problem,
    sources: Sequence[Source],
    confidence: float,
    count: int,
    request: Request,
    search: Search,
) -> Result:
    """The best design that is feasible in a share of `count` draws, which the seed fixes."""
    normal = deviates(count, len(sources), np.random.default_rng([request.seed, 2]))
    choice = Choice(Draws(problem, sources, normal), confidence, request, search)
    unproved = "there are too many designs to try them all in every draw"
    try:
        with deadline(request.time_limit and request.began + request.time_limit):
            proved = choice.run() and not problem.continuous
    except OutOfReachError as error:
        proved, unproved = False, str(error)
    if problem.continuous:
        unproved = "a decision is continuous"
    found = len(choice.rows)
    status: Status = ("infeasible", "optimal")[found] if proved else ("unknown", "feasible")[found]
    remarks = [] if proved else [f"The search stopped short of a proof: {unproved}."]
    if not found:
        remarks.append(
            f"No design {'keeps' if proved else 'was found that keeps'} every limit in "
            f"{100 * confidence:g}% of {count:,} draws of the uncertain data."
            + f" The surest of those tried does in {choice.surest:.1%}."
            * bool(choice.surest)
        )
    if choice.refused:
        cause = choice.draws.refusal.cause if choice.draws.refusal else ""
        remarks.append(f"{choice.refused:.1%} of the draws count as broken, since {cause}.")
    values, gap = problem.row_values(choice.rows), 0.0 if status == "optimal" else None
    method = "exact" if proved else choice.method
    return Result(
        problem,
        "solve",
        status,
        method,
        choice.rows,
        values,
        seconds=request.elapsed,
        seed=request.seed,
        gap=gap,
        remarks=tuple(remarks),
    )
