"""One run of an optimiser, from its set-up to what it found."""

import math
import time
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OUT_OF_TIME, OutOfReachError, deadline
from optarch.problem.problem import Problem
from optarch.search.evolution.processes import Workers
from optarch.search.evolution.registry import Method
from optarch.search.evolution.run.run import Ending, Run, RunOver
from optarch.search.evolution.run.space import Box, SearchSpace, space_of
from optarch.search.evolution.seeding import seeded_globals
from optarch.search.request import Request

_LONGEST_ERROR = 200
_TABLES_SHARE = 0.5  # of the time that is left
_SHARED_AFTER = 5.0  # seconds of evaluation, which repay the start of other processes
_SHORTEST_SHARE = 0.005  # seconds of evaluation that are worth sending to one of them


@dataclass(frozen=True)
class Episode:
    """What a run found. By default, nothing."""

    ended: Ending
    rows: Ints
    """The best design, or the front."""
    values: Floats
    entries: Floats
    """The values of the designs that were the best, or on the front, when they were evaluated."""
    found_at: Ints
    """The evaluation at which each of the entries came, counted from 1."""
    evaluations: int = 0
    block_evaluations: int = 0
    out_of_reach: int = 0
    failed: int = 0
    failure: str = ""
    """What a metric of the user's own did on the first design that failed."""
    history: list[dict[str, Any]] = field(default_factory=list)
    designs: float = math.inf
    """How many the search space holds at most."""
    tabled: bool = True


@dataclass(frozen=True)
class Search:
    """An optimiser with its settings, on a problem. Calling it makes one run."""

    problem: Problem
    method: Method
    settings: dict[str, Any]
    box: Box = "grey"
    tabled: bool = True

    def __call__(self, task: tuple[Request, Ints | None]) -> Episode:
        """`task` is the request, and any rows of the system to begin from."""
        (request, start), run = task, None
        ended: Ending = "returned"
        try:
            with deadline(request.time_limit and request.began + request.time_limit):
                space = self._space(request)
                given = space.from_rows(start) if start is not None and len(start) else None
                run = Run(space, request, given)
                self._search(run, given)
        except RunOver as over:
            ended = over.ending
        except OutOfReachError as error:
            ended = "time" if str(error) == OUT_OF_TIME else "memory"
        except KeyboardInterrupt:
            ended = "interrupted"
        if run is not None:
            return _found_by(run, ended)
        rows = np.zeros((0, len(self.problem.system.sizes)), dtype=np.int64)
        values = np.zeros((0, len(self.problem.goals.columns.names)))
        return Episode(ended, rows, values, values, np.zeros(0, dtype=np.int64))

    def _space(self, request: Request) -> SearchSpace:
        """With the blocks' tables, unless they take too much of the time or the memory."""
        left = request.time_limit and request.time_limit - request.elapsed
        with suppress(OutOfReachError):
            with deadline(left and time.perf_counter() + _TABLES_SHARE * left):
                space = space_of(self.problem, self.box, self.tabled)
                if self.tabled:  # This makes the genome's own tables.
                    space.genome.values(np.zeros((1, len(space.genome.sizes)), dtype=np.int64))
            return space
        return space_of(self.problem, self.box, False)

    def _search(self, run: Run, given: Ints | None) -> None:
        evaluate = partial(_values, self.problem, self.box, run.space.tabled)
        seeding = nullcontext() if self.method.is_ours else seeded_globals(run.request.seed)
        with Workers(evaluate, run.request.jobs) as workers, seeding:
            if run.goals.columns.own:
                run.evaluator = _Sharing(workers)
            if given is not None:
                run.given = run.evaluate(given)
            if run.space.count == 1:  # There is nothing to vary, which not every optimiser bears.
                run.evaluate(run.sample(1))
            self.method.search(run, **self.settings)


def _values(problem: Problem, box: Box, tabled: bool, genes: Ints) -> Floats:
    return space_of(problem, box, tabled).values(genes)


class _Sharing:
    """Evaluates designs here, and on every core once a metric has proved to be slow."""

    def __init__(self, workers: Workers[Floats]) -> None:
        self._workers, self._seconds, self._designs = workers, 0.0, 0

    def __call__(self, genes: Ints) -> Floats:
        if self._seconds < _SHARED_AFTER:
            began = time.perf_counter()
            (values,) = self._workers.map([genes])
            self._seconds += time.perf_counter() - began
            self._designs += len(genes)
            return values
        worth = int(len(genes) * self._seconds / self._designs / _SHORTEST_SHARE)
        shares = max(1, min(self._workers.count, len(genes), worth))
        return np.vstack(list(self._workers.map(np.array_split(genes, shares))))


def _found_by(run: Run, ended: Ending) -> Episode:
    goals, seen = run.goals, run.cache.values[: run.evaluations]
    picked = (goals.front if run.wants_front else goals.best)(seen)
    entries = np.array(run.archive.entries, dtype=np.int64)
    failed = np.flatnonzero(goals.failed(seen))
    return Episode(
        ended,
        run.space.rows(run.cache.genes[picked].astype(np.int64)),
        seen[picked],
        seen[entries],
        entries + 1,
        run.evaluations,
        run.block_evaluations,
        run.out_of_reach,
        len(failed),
        _failure(run, failed[0]) if len(failed) else "",
        run.history,
        run.space.count,
        run.space.tabled,
    )


def _failure(run: Run, number: int) -> str:
    """Ask again about a design that failed, since the cause is often a slip in the code."""
    columns, own = run.goals.columns, run.goals.own_columns
    name = columns.names[own[np.isnan(run.cache.values[number, own]).argmax()]]
    try:
        return f"{name} gave {float(columns.own[name](run.decode(run.cache.genes[number])))}"
    except Exception as error:
        return f"{name} raised {type(error).__name__}: {str(error)[:_LONGEST_ERROR]}"
