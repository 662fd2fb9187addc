"""The best design, by passes that widen until one proves it."""

import math
from collections.abc import Sequence

import numpy as np

from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import TIE
from optarch.numerics.limits import OUT_OF_MEMORY
from optarch.problem.goals.base import Goals
from optarch.search.exact.bounds import Aim, Bounds
from optarch.search.exact.relaxation import Lagrangian, Tables
from optarch.search.exact.space import Designs, TabulatedProblem
from optarch.search.exact.tied.blocks import widths
from optarch.search.exact.work_limit import MOST_WIDTH, WorkLimit

_MUCH_BETTER = 0.03
_FIRST_WIDTH = 32
_FIRST_OTHERS = 48  # options in the first pass besides each block's best


class Optimum:
    """Holds the best design so far and the proved floor, for when the search is cut short.

    Args:
        goals: What the problem asks for.
        measures: The measure of each loss column.
        reads: The resources that blocks read, with the signs in which they must be compared.
        work_limit: Counts the work.
    """

    def __init__(
        self, goals: Goals, measures: Sequence[Measure], reads: list[Aim], work_limit: WorkLimit
    ) -> None:
        self._goals, self._measures = goals, measures
        self._reads, self._work_limit = reads, work_limit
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
        floor = max(floor, 0) if aim[1] > 0 else floor
        loss = aim[0] - len(self._goals.columns.resources)
        if loss >= 0 and self._measures[loss].is_probability:
            found, floor = (-aim[1] * math.expm1(-max(aim[1] * x, 0)) for x in (found, floor))
        if found == floor or math.isinf(floor):
            return 0.0 if floor >= found else 1.0
        return max(0.0, (found - floor) / max(abs(found), abs(floor)))

    def find(self, space: TabulatedProblem) -> None:
        """Settle the objectives in order, each under the ties of those before it."""
        limits, ranking = list(self._goals.limits), self._goals.ranking
        for level, aim in enumerate(() if space.is_empty else ranking):
            # What is compared anyway may as well break ties, and often that settles them all.
            limited = {limit[:2] for limit in limits} | set(self._reads)
            graded = [aim, *(later for later in ranking[level + 1 :] if later in limited)]
            bounds = space.widened(Bounds.of(self._goals.columns, graded, limits, self._reads))
            if space.tied.dropped < math.inf:
                self._settle_tied(space, bounds)
            else:
                self._settle(space, bounds)
            every_tie = len(graded) == len(ranking) - level and space.tied.dropped == math.inf
            if self.rows is None or every_tie:
                return
            limits.append((*aim, _with_ties(self._score(aim))))

    def _score(self, aim: Aim) -> float:
        return math.inf if self._values is None else float(aim[1] * self._values[aim[0]])

    def _settle_tied(self, space: TabulatedProblem, bounds: Bounds) -> None:
        """Find more options of the tied blocks, until none that is missing could be better."""
        aim = bounds.aims[0]
        for width in widths(self._work_limit):
            gap, narrowed = math.inf, True
            while narrowed:  # a much better design makes a pass of the same width worth repeating
                space.extend(bounds.capped(_with_ties(self._score(aim))), width)
                self._settle(space, bounds)
                if (score := self._score(aim)) == math.inf:
                    if space.tied.dropped == math.inf:
                        return
                    break
                space.tied.close(_with_ties(score))
                before, gap = gap, score - space.tied.dropped
                if gap <= TIE * abs(score) / 8:
                    return
                narrowed = gap < _MUCH_BETTER * min(before, abs(score))

    def _raise_floor(self, space: TabulatedProblem, aim: Aim, floor: float) -> None:
        """Note that no design of the options in the tables is better than this."""
        self._floors[aim] = max(self._floors.get(aim, -math.inf), min(floor, space.tied.dropped))

    def _settle(self, space: TabulatedProblem, bounds: Bounds) -> None:
        """Find the best design of the options in the tables, or a good one if more are to come."""
        aim, work_limit = bounds.aims[0], self._work_limit
        if (tables := space.tables(bounds)) is None:
            return
        lagrangian = Lagrangian(tables, bounds, len(space.tied.balanced))
        if lagrangian.hopeless:
            return
        excess = lagrangian.excess
        self._raise_floor(space, aim, lagrangian.floor)
        if space.tied.blocks and space.all_listed:
            self._try_best_rows(space, space.with_best_rows(tables, excess), bounds)
        # A tied block's option holds at one level alone, so the few best would rarely fit.
        tied = space.are_tied(tables)
        ranked = np.where(tied, np.inf, excess)
        others, work_limit.width = _FIRST_OTHERS, _FIRST_WIDTH
        while True:
            to_beat = _with_ties(self._score(aim))
            # An option further than `reach` above the floor is in no design better than that.
            reach = _smallest(ranked, len(tables.starts) + others) if space.all_listed else math.inf
            kept = ((excess <= reach) | tied) & (excess <= _with_ties(to_beat) - lagrangian.floor)
            if (near := tables.only(kept)) is None:
                return
            work_limit.dropped = math.inf
            work_limit.may_quit = self.rows is not None or others > _FIRST_OTHERS
            lower_bounds = lagrangian.lower_bounds(near, min(reach, excess[kept].max()))
            tested = bounds.with_bounds(*lower_bounds, to_beat)
            self.take(space.search(near, tested, excess[kept], work_limit))
            work_limit.may_quit = True
            complete = min(lagrangian.floor + reach, work_limit.dropped)
            self._raise_floor(space, aim, min(complete, self._score(aim)))
            if complete == math.inf or _with_ties(self._score(aim)) < complete:
                return
            if others > _FIRST_OTHERS and _with_ties(space.tied.dropped) < self._score(aim):
                return  # a proof would be wasted, as the tied blocks must find more options anyway
            self._widen(work_limit.dropped <= _with_ties(self._score(aim)))
            others *= 6

    def _try_best_rows(
        self, space: TabulatedProblem, tables: Tables | None, bounds: Bounds
    ) -> None:
        """Make a narrow pass with one row of each tied block, for a good design to beat.

        The relaxation blends rows that lie far apart, and would steer the pass to fit none of them.
        """
        if tables is None:
            return
        lagrangian = Lagrangian(tables, bounds, len(space.tied.balanced))
        excess, to_beat = lagrangian.excess, _with_ties(self._score(bounds.aims[0]))
        if lagrangian.hopeless or lagrangian.floor >= to_beat:
            return
        ranked = np.where(space.are_tied(tables), np.inf, excess)
        reach = min(_smallest(ranked, len(tables.starts) + _FIRST_OTHERS), excess.max())
        self._work_limit.width = _FIRST_WIDTH
        tested = bounds.with_bounds(*lagrangian.lower_bounds(tables, reach), to_beat)
        self.take(space.search(tables, tested, excess, self._work_limit))

    def _widen(self, was_narrow: bool) -> None:
        work_limit = self._work_limit
        if work_limit.spent or (was_narrow and work_limit.width >= MOST_WIDTH):
            work_limit.stop(OUT_OF_MEMORY)
        work_limit.width = min(
            MOST_WIDTH, work_limit.width * (32 if work_limit.width == _FIRST_WIDTH else 6)
        )

    def take(self, designs: Designs) -> None:
        """Keep the best of these designs, if it is better than the one so far."""
        values = designs.values
        if self._values is not None:
            values = np.vstack([values, self._values])
        best = self._goals.best(values)
        if len(best) and best[0] < len(designs.values):
            self.rows, self._values = designs.rows(best), values[best[0]]


def _with_ties(score: float) -> float:
    return score + TIE * abs(score) if math.isfinite(score) else score


def _smallest(values: Floats, rank: int) -> float:
    return float(np.partition(values, rank)[rank]) if rank < len(values) else math.inf
