"""`solve` and `front`: choose the method, run it, and explain an empty answer."""

from dataclasses import replace
from functools import partial

from optarch.inputs.errors import InputError
from optarch.numerics.arrays import Ints
from optarch.outputs.progress import progress_bar
from optarch.problem.loading import Source, load
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search.auto import search_automatically
from optarch.search.nearest import with_nearest
from optarch.search.proofs.proving import prove
from optarch.search.request import Request, SearchTask, Settings

_QUICK_WORK = 1_000_000  # about a tenth of a second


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
    confidence: float | str | None = None,
) -> Result:
    """The best design: objectives in order, ties to the one that uses less of each resource.

    Args:
        problem: A problem, or whatever `load` takes.
        method: auto (exact where it can serve, else hybrid), exact, or an optimiser: its name, a
            function of a `Run`, or a pymoo algorithm.
        seed: One seed gives one answer.
        budget: The most distinct designs that an optimiser evaluates. It is no sum of money.
        time_limit: Seconds. An optimiser that is given no budget uses all of them.
        settings: The optimiser's, as a dict or a file.
        progress: Whether to show a progress bar on a terminal.
        jobs: Processes for a long search by evolution, by default one on each core.
        confidence: A share, such as 0.9 or "90%". The constraints must then all hold in that
            share of the draws of the uncertain data, and the design gains a `confidence`.

    Returns:
        A result with one design, or with none if none is feasible.

    Example:
        >>> fans = {"count": "1..4", "availability": 0.9, "cost": 5}
        >>> goals = {"objectives": ["min cost"], "constraints": ["availability >= 99.5%"]}
        >>> result = solve({"blocks": {"fans": fans}, **goals})
        >>> result.status, result.designs[0].design
        ('optimal', {'fans': 3})
    """
    if confidence is None:
        return _search("solve", problem, method, seed, budget, time_limit, settings, progress, jobs)
    from optarch.search.doubt.confident import read_confidence, solve_confidently

    share, problem = read_confidence(confidence), load(problem)
    with progress_bar(progress) as report:
        request = Request("solve", seed, budget, time_limit, report, jobs=jobs)
        return solve_confidently(problem, share, request, partial(found, method, settings))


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

    The arguments are those of `solve`, but for `confidence`.

    Example:
        >>> fans = {"count": "1..3", "availability": 0.9, "cost": 5}
        >>> aims = ["min cost", "max availability"]
        >>> result = front({"blocks": {"fans": fans}, "objectives": aims})
        >>> [design.metrics["cost"] for design in result.designs]
        [5.0, 10.0, 15.0]
    """
    return _search("front", problem, method, seed, budget, time_limit, settings, progress, jobs)


def _search(
    task: SearchTask,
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
        return answer(problem, method, request, settings)


def answer(problem: Problem, method: object, request: Request, settings: Settings) -> Result:
    """Search a loaded problem. An empty answer comes with the designs that are nearest."""
    result = found(method, settings, problem, request)
    if result.status == "infeasible" and not problem.goals.own_columns:
        result = with_nearest(result, partial(prove, request=replace(request, task="solve")))
    if request.budget is not None and result.method == "exact" and not result.evaluations:
        result = replace(result, remarks=(*result.remarks, _unused_budget(problem, request.budget)))
    is_quick = result.status == "optimal" and result.method == "exact" and result.work < _QUICK_WORK
    return replace(result, seconds=request.elapsed, quick_proof=_best_rows if is_quick else None)


def _best_rows(problem: Problem) -> Ints | None:
    # Other goals on the same blocks can be far harder, so this proof is kept as quick.
    result = prove(problem, Request("solve", most_work=2 * _QUICK_WORK))
    return result.rows if result.status in ("optimal", "infeasible") else None


def found(method: object, settings: Settings, problem: Problem, request: Request) -> Result:
    """What a method finds, with no more said about it."""
    if not problem.continuous:
        return _run(problem, method, request, settings)
    from optarch.search.polish.polishing import polished

    return polished(problem, request, lambda p, asked: _run(p, method, asked, settings))


def _unused_budget(problem: Problem, budget: int) -> str:
    resource = next(iter(problem.spec.resources), "cost")
    return (
        "--budget counts an optimiser's evaluations, so it had no effect on the exact method. "
        f"To limit what is spent, give --constraint '{resource} <= {budget}'."
    )


def _run(problem: Problem, method: object, request: Request, settings: Settings) -> Result:
    if method == "exact":
        if settings is not None:
            raise InputError("exact has no settings", "Leave them out, or name an optimiser.")
        return prove(problem, request)
    if method == "auto":
        return search_automatically(problem, request, settings)
    from optarch.search.evolution.driver import evolve

    return evolve(problem, method, request, settings)
