"""`solve` and `front`: choose the method, run it, and explain an empty answer."""

from dataclasses import replace
from functools import partial
from typing import Literal

from optarch.inputs.errors import InputError
from optarch.outputs.progress import progress_bar
from optarch.problem.loading import Source, load
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search.auto import search_automatically
from optarch.search.exact.engine import prove
from optarch.search.nearest import with_nearest
from optarch.search.request import Request, Settings


def solve(
    problem: Source,
    method: object = "auto",
    seed: int = 0,
    budget: int | None = None,
    *,
    time_limit: float | None = None,
    settings: Settings = None,
    progress: bool = False,
    jobs: int | None = None,
) -> Result:
    """The best design: objectives in order, ties to the one that uses less of each resource.

    `method` is auto (exact where it can serve, else hybrid), exact, or an optimiser: its name, a
    function of a `Run`, or a pymoo algorithm. An optimiser evaluates `budget` distinct designs at
    most, and takes `settings` as a dict or a file. `time_limit` is in seconds; given without a
    budget, all of it is used. A long search runs in `jobs` processes, by default one on each core.
    """
    return _search("solve", problem, method, seed, budget, time_limit, settings, progress, jobs)


def front(
    problem: Source,
    method: object = "auto",
    seed: int = 0,
    budget: int | None = None,
    *,
    time_limit: float | None = None,
    settings: Settings = None,
    progress: bool = False,
    jobs: int | None = None,
) -> Result:
    """A design for each non-dominated objective vector, sorted by the first objective.

    The arguments are those of `solve`.
    """
    return _search("front", problem, method, seed, budget, time_limit, settings, progress, jobs)


def _search(
    task: Literal["solve", "front"],
    source: Source,
    method: object,
    seed: int,
    budget: int | None,
    time_limit: float | None,
    settings: Settings,
    progress: bool,
    jobs: int | None,
) -> Result:
    problem = load(source)
    with progress_bar(progress) as report:
        request = Request(task, seed, budget, time_limit, report, jobs=jobs)
        result = _run(problem, method, request, settings)
        if result.status == "infeasible" and not problem.goals.own_columns:
            result = with_nearest(result, partial(prove, request=replace(request, task="solve")))
    return replace(result, seconds=request.elapsed)


def _run(problem: Problem, method: object, request: Request, settings: Settings) -> Result:
    if method == "exact":
        if settings is not None:
            raise InputError("exact has no settings", "Leave them out, or name an optimiser.")
        return prove(problem, request)
    if method == "auto":
        return search_automatically(problem, request, settings)
    from optarch.search.evolution.driver import evolve

    return evolve(problem, method, request, settings)
