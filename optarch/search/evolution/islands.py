"""A long search as waves of runs, which share the cores and whose caches fit in memory.

Each wave starts from the best that the earlier ones found. A last run joins what the others
found. The runs and their seeds follow from the budget alone, so the cores change only the time.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from optarch.numerics.arrays import Ints
from optarch.outputs.progress import Report, silent
from optarch.search.evolution.episode import Episode, Search
from optarch.search.evolution.processes import Workers
from optarch.search.evolution.run.run import DEFAULT_BUDGET
from optarch.search.request import Request

LONGEST_RUN = 400_000
"""Evaluations of one run. A search with a larger budget is split."""

_CACHE_BYTES = 300_000_000  # of one run
_MOST_ISLANDS = 16  # in a wave, under a budget
_MOST_STARTS = 100
_LAST_SHARE = 0.1  # of the budget or the time, for the last run
_SHORTEST_WAVE = 3.0  # seconds that repay the start of other processes
_GRACE = 0.5  # seconds for a worker's answer to arrive


def episodes(search: Search, request: Request, start: Ints | None) -> list[Episode]:
    """The runs of a search: one, unless the budget is large, or there is only a time limit."""
    longest, limit = _longest_run(search), request.time_limit
    if (request.budget or (math.inf if limit else DEFAULT_BUDGET)) <= longest:
        return [search((request, start))]
    first = replace(request, budget=DEFAULT_BUDGET, report=_reporter(request, 0, DEFAULT_BUDGET))
    done = [search((first, start))]
    if done[0].ended not in ("budget", "stalled", "repeating"):
        return done
    search = replace(search, tabled=done[0].tabled)
    if done[0].designs <= (request.budget or longest):
        # One run can list every design, which is a proof.
        return [*done, search((replace(request, budget=request.budget or longest), start))]
    with Workers(search, request.jobs) as workers:
        try:
            while wave := list(_wave(request, done, longest, workers.count)):
                starts = _starts(search, request, done)
                tasks = [(each, starts) for each in wave]
                before = len(done)
                for episode in workers.map(tasks, limit and request.began + limit + _GRACE):
                    done.append(episode)
                    if episode.ended in ("interrupted", "memory", "returned"):
                        return done
                if not limit and all(each.ended != "budget" for each in done[before:]):
                    return done
        except KeyboardInterrupt:
            return [*done[:-1], replace(done[-1], ended="interrupted")]
    spent = sum(each.evaluations for each in done) >= (request.budget or math.inf)
    return [*done[:-1], replace(done[-1], ended="budget" if spent else "time")]


def _longest_run(search: Search) -> int:
    genes, columns = len(search.problem.system.sizes), len(search.problem.goals.columns.names)
    return min(LONGEST_RUN, max(DEFAULT_BUDGET, _CACHE_BYTES // (150 + 2 * genes + 24 * columns)))


def _wave(request: Request, done: list[Episode], longest: int, cores: int) -> Iterator[Request]:
    """The requests of the next runs; none when the search is over."""
    spent, limit = sum(each.evaluations for each in done), request.time_limit
    if (limit and request.elapsed >= limit) or spent >= (request.budget or math.inf):
        return
    count, budget = 1, longest
    if request.budget and (left := request.budget - spent) > longest:
        count = min(math.ceil(left / longest), _MOST_ISLANDS)
        budget = min(longest, int((1 - _LAST_SHARE) * left / count))
    elif request.budget:
        budget = left
    elif limit and (1 - _LAST_SHARE) * limit - request.elapsed > _SHORTEST_WAVE:
        count, limit = cores, (1 - _LAST_SHARE) * limit
    for index in range(count):
        seed = int(np.random.SeedSequence([request.seed, len(done) + index]).generate_state(1)[0])
        report = silent if index else _reporter(request, spent, count * budget)
        jobs = 1 if count > 1 else request.jobs
        yield replace(request, seed=seed, budget=budget, time_limit=limit, report=report, jobs=jobs)


def _reporter(request: Request, spent: int, budget: int) -> Report:
    """Turns the progress of one run into that of the whole search."""

    def report(doing: str, share: float) -> None:
        by_time = request.elapsed / (request.time_limit or math.inf)
        by_budget = (spent + share * budget) / (request.budget or math.inf)
        request.report(doing, min(1.0, max(by_time, by_budget)))

    return report


def _starts(search: Search, request: Request, done: list[Episode]) -> Ints:
    """The front so far, or the best designs of the runs that did best."""
    goals = search.problem.goals
    rows, values = np.vstack([e.rows for e in done]), np.vstack([e.values for e in done])
    if request.task == "front":
        front = goals.front(values)
        return rows[front[:: 1 + len(front) // (10 * _MOST_STARTS)]]
    return rows[np.argsort(goals.scores(values)[:, 0], kind="stable")[:_MOST_STARTS]]
