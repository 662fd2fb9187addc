"""The search for a problem with continuous decisions."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OutOfReachError, deadline
from optarch.problem.continuous import continuous_cells
from optarch.problem.problem import Problem
from optarch.results.result import Result
from optarch.search.polish.local import HELD, LocalSearch, Merit
from optarch.search.polish.neighbours import counts_of, promising
from optarch.search.polish.trials import Trials
from optarch.search.request import INTERRUPTED, Request, was_interrupted

_GRID_SHARE = 0.6  # of a time limit or a budget
_SCREEN, _ROUGH, _FINE = 1e-5, 1e-8, 1e-11
_CLOSE = 3e-4  # Screening cannot tell designs apart that differ by less than this share.
_TRIES = 10  # sets of counts in a row that bring no gain, after which the search ends
_WORK = 6000  # designs off the grid, each of which may mean building a block
_SAMPLED = 2000
_REMARK = (
    "Continuous decisions were searched on a coarse grid and then polished locally, "
    "which proves nothing about the values in between."
)


def polished(
    problem: Problem, request: Request, search: Callable[[Problem, Request], Result]
) -> Result:
    """The result of `search` on the decisions' grid, with its designs polished.

    Its status is feasible or unknown, since the grid leaves values out.
    """
    limit, budget = request.time_limit, request.budget
    shares = limit and _GRID_SHARE * limit, budget and math.ceil(_GRID_SHARE * budget)
    found = search(problem, replace(request, time_limit=shares[0], budget=shares[1]))
    trials = Trials(problem, math.inf if budget is None else budget - found.evaluations)
    remarks = [_REMARK]
    trials.rows, trials.values = [found.rows], [found.values]
    try:
        with deadline(limit and request.began + limit), suppress(OutOfReachError):
            if not was_interrupted(found):
                _polish(trials, found.rows, request)
    except KeyboardInterrupt:
        if not request.watched:
            raise
        remarks.append(f"{INTERRUPTED}.")
    rows, values = _without_near_copies(trials) if request.task == "front" else trials.kept()
    picked = (problem.goals.best if request.task == "solve" else problem.goals.front)(values)
    return replace(
        found,
        status="feasible" if len(picked) else "unknown",
        rows=rows[picked],
        values=values[picked],
        evaluations=found.evaluations + trials.count,
        gap=None,
        seed=request.seed,
        remarks=(*found.remarks, *remarks),
    )


def _without_near_copies(trials: Trials) -> tuple[Ints, Floats]:
    """The designs that were kept, less those that only a hair saves from a polished one."""
    rows, values = trials.kept()
    scores, kept = trials.problem.goals.scores(values), np.ones(len(rows), dtype=bool)
    slack = np.where(np.isfinite(scores), 2 * HELD * np.abs(scores), 0)
    for index in range(len(trials.rows[0]), len(rows)):
        if kept[index]:
            kept &= ~(scores[index] <= scores + slack).all(axis=1)
            kept[index] = True
    return rows[kept], values[kept]


def _polish(trials: Trials, rows: Ints, request: Request) -> None:
    if not len(rows):
        for row in _nearly_feasible(trials, request.seed):
            trials.start()
            LocalSearch(trials, row).run(_ROUGH)
        if not len(rows := trials.kept()[0]):
            return
    if request.task == "solve" or len(trials.problem.goals.objectives) == 1:
        _polish_best(trials, request)
    else:
        _polish_front(trials, rows, request)


def _nearly_feasible(trials: Trials, seed: int) -> Ints:
    """Where to start if no point of the grid is feasible: the sampled ones that miss least."""
    problem = trials.problem
    rows = problem.genome.rows(problem.sample(int(min(_SAMPLED, trials.allowed // 2)), seed))
    values = trials.evaluate(rows)
    misses = np.nan_to_num(problem.goals.excess(values), nan=np.inf).clip(0).sum(axis=1)
    order = np.lexsort([misses, ~problem.goals.works(values)])[: 20 * _TRIES]
    starts = {counts_of(problem.system, rows[index]): index for index in order[::-1]}
    return rows[sorted(starts.values(), key=misses.__getitem__)[:_TRIES]]


def _best(trials: Trials) -> Ints:
    rows, values = trials.kept()
    best: Ints = rows[trials.problem.goals.best(values)[0]]
    return best


def _polish_best(trials: Trials, request: Request) -> None:
    """Polish the best design, then the promising sets of counts around it, while that gains."""
    system, rng = trials.problem.system, np.random.default_rng(request.seed)
    tried, work = {counts_of(system, _best(trials))}, 0
    trials.start()
    merit = LocalSearch(trials, _best(trials)).run(_ROUGH)
    while merit is not None and work < _WORK:
        centre, fruitless = _best(trials), 0
        # A small budget is better spent on the last digits than on other counts.
        near = promising(trials, centre, merit, rng) if trials.allowed > 3 * _WORK else ()
        merit = None
        for row in near:
            if fruitless == _TRIES or work >= _WORK:
                break
            if (key := counts_of(system, row)) not in tried:
                tried.add(key)
                request.report("polishing", min(work / _WORK, 1.0))
                before, found = trials.count, _screened(trials, row)
                work, fruitless = work + trials.count - before, fruitless + 1
                if counts_of(system, _best(trials)) == key:
                    merit, fruitless = found, 0
    for aim in range(len(trials.problem.goals.objectives)):
        trials.start()
        LocalSearch(trials, _best(trials), aim, range(aim)).run(_FINE)


def _screened(trials: Trials, row: Ints) -> Merit | None:
    """Polish a design roughly, and further only if it may be the best."""
    goals, held = trials.problem.goals, len(trials.rows)
    values = trials.kept()[1]
    best = goals.scores(values[goals.best(values)])[0, 0]
    trials.start()
    merit = LocalSearch(trials, row).run(_SCREEN)
    if len(trials.rows) > held and goals.scores(trials.values[-1])[0, 0] < best + _CLOSE * abs(
        best
    ):
        return LocalSearch(trials, trials.rows[-1][0]).run(_ROUGH)
    return merit


def _polish_front(trials: Trials, rows: Ints, request: Request) -> None:
    """Stretch each end of the front, then better the first objective of its designs in turn."""
    goals, system = trials.problem.goals, trials.problem.system
    aims = range(len(goals.objectives))
    for aim, index in enumerate(goals.scores(trials.kept()[1]).argmin(axis=0).tolist()):
        trials.start()
        LocalSearch(trials, rows[index], aim).run(_FINE)
    until = trials.count + _WORK
    # In this order the designs that are reached before the work runs out are evenly spread.
    for index in np.argsort(np.arange(len(rows)) * (math.sqrt(5) - 1) / 2 % 1, kind="stable"):
        if trials.count > until:
            break
        # With one decision, the objectives that are held leave it no room as a rule.
        if len(continuous_cells(system, rows[index].tolist())) > 1:
            request.report("polishing", 1 - (until - trials.count) / _WORK)
            trials.start()
            LocalSearch(trials, rows[index], 0, aims[1:]).run(_ROUGH)
