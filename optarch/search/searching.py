"""`solve` and `front`: choose the method, run it, and explain an empty answer."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, TypeAlias

from optarch.outputs.progress import progress_bar
from optarch.problem.loading import Source, load
from optarch.results.result import Result
from optarch.search.exact.engine import prove
from optarch.search.request import Request

Settings: TypeAlias = Mapping[str, Any] | str | os.PathLike[str] | None


def solve(
    problem: Source,
    method: str = "auto",
    seed: int = 0,
    budget: int | None = None,
    *,
    time_limit: float | None = None,
    settings: Settings = None,
    progress: bool = False,
) -> Result:
    """The best design: objectives in order, ties to the one that uses less of each resource.

    `method` is auto (exact where it can serve, else hybrid), exact, or an optimiser. An optimiser
    evaluates `budget` distinct designs at most, and takes `settings` as a dict or a file.
    `time_limit` is in seconds.
    """
    return _search("solve", problem, method, seed, budget, time_limit, settings, progress)


def front(
    problem: Source,
    method: str = "auto",
    seed: int = 0,
    budget: int | None = None,
    *,
    time_limit: float | None = None,
    settings: Settings = None,
    progress: bool = False,
) -> Result:
    """A design for each non-dominated objective vector, sorted by the first objective.

    The arguments are those of `solve`.
    """
    return _search("front", problem, method, seed, budget, time_limit, settings, progress)


def _search(
    task: Literal["solve", "front"],
    source: Source,
    method: str,
    seed: int,
    budget: int | None,
    time_limit: float | None,
    settings: Settings,
    progress: bool,
) -> Result:
    problem = load(source)
    with progress_bar(progress) as report:
        request = Request(task, seed, budget, time_limit, report=report)
        if method in ("auto", "exact"):
            result = prove(problem, request)
        else:
            from optarch.search.evolution.driver import evolve

            result = evolve(problem, method, request, settings)
    return replace(result, seconds=request.elapsed)
