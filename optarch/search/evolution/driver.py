"""Run an optimiser on a problem, and turn what it found into a result."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.problem.problem import Problem
from optarch.results.result import Result, Status
from optarch.search.evolution.episode import Episode, Search
from optarch.search.evolution.islands import episodes
from optarch.search.evolution.registry import as_method, check_fit
from optarch.search.evolution.run.run import DEFAULT_BUDGET, PATIENCE, Ending
from optarch.search.evolution.run.space import Box
from optarch.search.evolution.settings import read_settings
from optarch.search.request import INTERRUPTED, Request, Settings

__all__ = ["DEFAULT_BUDGET", "evolve", "prepared"]

_WHY: dict[Ending, str] = {
    "time": "The time limit ended the search",
    "memory": "The search would take too much memory, and ended",
    "interrupted": INTERRUPTED,
    "used up": "The search space was used up",
    "stalled": f"With no new design in {PATIENCE} generations, the search stalled",
    "repeating": "The optimiser asked mostly for designs seen before, and was stopped",
    "returned": "The optimiser stopped by itself",
}


def evolve(
    problem: Problem,
    method: object,
    request: Request,
    settings: Settings = None,
    start: Ints | None = None,
    box: Box = "grey",
) -> Result:
    """Search with an optimiser. `start` holds rows of the system to begin from."""
    search = prepared(problem, method, request.task, settings, box)
    done, goals = episodes(search, request, start), problem.goals
    rows, values = np.vstack([e.rows for e in done]), np.vstack([e.values for e in done])
    picked = (goals.front if request.task == "front" else goals.best)(values)
    failed = sum(each.failed for each in done)
    status: Status = "feasible" if len(picked) else "unknown"
    whole = not (failed or done[-1].out_of_reach or problem.continuous)
    if done[-1].ended == "used up" and whole:
        status = "optimal" if len(picked) else "infeasible"
    return Result(
        problem,
        request.task,
        status,
        search.method.name,
        rows[picked],
        _precise(problem, rows[picked], values[picked]),
        evaluations=sum(each.evaluations for each in done),
        seconds=request.elapsed,
        seed=request.seed,
        failed=failed,
        history=_history(problem, request, done),
        remarks=tuple(_remarks(done)),
    )


def prepared(problem: Problem, method: object, task: str, settings: Settings, box: Box) -> Search:
    """A search whose method fits the task, and whose settings are checked."""
    found = as_method(method)
    check_fit(found, task, len(problem.goals.objectives))
    return Search(problem, found, read_settings(found, settings), box)


def _precise(problem: Problem, rows: Ints, values: Floats) -> Floats:
    """The values to the digits of `evaluate`. The user's own metrics are not asked again."""
    if not problem.goals.columns.own:
        return problem.row_values(rows) if len(rows) else values
    for some in chunks(len(rows), len(problem.system.members)):
        totals = problem.system.totals(rows[some])
        values[some, : totals.shape[1]] = totals
    return values


def _history(problem: Problem, request: Request, done: list[Episode]) -> list[dict[str, Any]]:
    """The first run's generations, and then a record for each further run."""
    goals, history, values = problem.goals, list(done[0].history), done[0].values
    for count, episode in enumerate(done[1:], 2):
        values = np.vstack([values, episode.values])
        values = values[(goals.front if request.task == "front" else goals.best)(values)]
        bests = goals.columns.metrics(values)[goals.objectives[0].metric].tolist()
        record = {
            "generation": len(history),
            "evaluations": sum(each.evaluations for each in done[:count]),
            "block_evaluations": sum(each.block_evaluations for each in done[:count]),
            "best": bests[0] if bests else None,
        }
        history.append(record | ({"front": len(values)} if request.task == "front" else {}))
    return history


def _remarks(done: list[Episode]) -> Iterator[str]:
    count = sum(each.evaluations for each in done)
    if done[-1].ended in _WHY:
        yield f"{_WHY[done[-1].ended]} after {count:,} evaluation{'s' * (count != 1)}."
    if skipped := sum(each.out_of_reach for each in done):
        yield f"{skipped:,} of {count:,} designs were too large to evaluate, and were left out."
    if failing := [each for each in done if each.failed]:
        yield (
            f"{sum(each.failed for each in failing):,} of {count:,} designs were left out because "
            "a metric of your own raised an error or gave no finite number. On the first, "
            f"{failing[0].failure}."
        )
