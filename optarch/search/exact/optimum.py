"""The best design, by passes that widen until one proves it."""

import math

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import TIE
from optarch.problem.goals import Goals
from optarch.search.exact.bounds import Aim, Bounds
from optarch.search.exact.relaxation import Lagrangian
from optarch.search.exact.space import Designs, TabulatedProblem
from optarch.search.exact.work_limit import MOST_WIDTH, WorkLimit

_FIRST_WIDTH = 32
_FIRST_OTHERS = 48  # options in the first pass besides each block's best


class Optimum:
    """Holds the best design so far and the proved floor, for when the search is cut short."""

    def __init__(self, goals: Goals, reads: list[Aim], work_limit: WorkLimit) -> None:
        self._goals, self._reads, self._work_limit = goals, reads, work_limit
        self.rows: Ints | None = None
        self._values: Floats | None = None
        self._floors: dict[Aim, float] = {}

    @property
    def gap(self) -> float | None:
        """The share by which the first objective, or its failure side, can still be better."""
        aim = self._goals.ranking[0]
        if self._values is None or aim not in self._floors:
            return None
        found, floor = self._score(aim), self._floors[aim]
        if aim[0] >= len(self._goals.columns.resources):
            found, floor = (-aim[1] * math.expm1(-max(aim[1] * x, 0)) for x in (found, floor))
        return max(0.0, (found - floor) / max(abs(found), abs(floor))) if found != floor else 0.0

    def find(self, space: TabulatedProblem) -> None:
        """Settle the objectives in order, each under the ties of those before it."""
        limits, ranking = list(self._goals.limits), self._goals.ranking
        for level, aim in enumerate(ranking):
            # What is compared anyway may as well break ties, and often that settles them all.
            limited = {limit[:2] for limit in limits} | set(self._reads)
            graded = [aim, *(later for later in ranking[level + 1 :] if later in limited)]
            self._settle(space, Bounds.of(self._goals.columns, graded + self._reads, limits))
            if self.rows is None or len(graded) == len(ranking) - level:
                return
            limits.append((*aim, _with_ties(self._score(aim))))

    def _score(self, aim: Aim) -> float:
        return math.inf if self._values is None else float(aim[1] * self._values[aim[0]])

    def _settle(self, space: TabulatedProblem, bounds: Bounds) -> None:
        aim, work_limit = bounds.aims[0], self._work_limit
        tables = space.tables(bounds)
        if tables is None or (lagrangian := Lagrangian(tables, bounds)).hopeless:
            return
        excess, self._floors[aim] = lagrangian.excess, lagrangian.floor
        others, work_limit.width = _FIRST_OTHERS, _FIRST_WIDTH
        while True:
            to_beat = _with_ties(self._score(aim))
            # An option further than `reach` above the floor is in no design better than that.
            reach = _smallest(excess, len(tables.starts) + others) if space.all_listed else math.inf
            kept = excess <= min(reach, _with_ties(to_beat) - lagrangian.floor)
            near = tables.only(kept)
            if near is None:
                return
            work_limit.dropped, work_limit.may_quit = (
                math.inf,
                self.rows is not None or others > _FIRST_OTHERS,
            )
            lower_bounds = lagrangian.lower_bounds(near, excess[kept].max())
            self._take(
                space.search(
                    near, bounds.with_bounds(*lower_bounds, to_beat), excess[kept], work_limit
                )
            )
            complete = min(lagrangian.floor + reach, work_limit.dropped)
            self._floors[aim] = max(self._floors[aim], min(complete, self._score(aim)))
            if complete == math.inf or _with_ties(self._score(aim)) < complete:
                return
            self._widen(work_limit.dropped <= _with_ties(self._score(aim)))
            others *= 6

    def _widen(self, was_narrow: bool) -> None:
        work_limit = self._work_limit
        work_limit.may_quit = True
        if work_limit.spent or (was_narrow and work_limit.width >= MOST_WIDTH):
            work_limit.stop("it would take too much memory")
        work_limit.width = min(
            MOST_WIDTH, work_limit.width * (32 if work_limit.width == _FIRST_WIDTH else 6)
        )

    def _take(self, designs: Designs) -> None:
        values = designs.values
        if self._values is not None:
            values = np.vstack([values, self._values])
        best = self._goals.best(values)
        if len(best) and best[0] < len(designs.values):
            self.rows, self._values = designs.rows(best), values[best[0]]


def _with_ties(score: float) -> float:
    return score + TIE * abs(score)


def _smallest(values: Floats, rank: int) -> float:
    return float(np.partition(values, rank)[rank]) if rank < len(values) else math.inf
