"""The complete front, or as much of it as the limits allow."""

import math

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import nondominated
from optarch.problem.goals.base import Goals
from optarch.search.exact.bounds import Bounds
from optarch.search.exact.space import Designs, TabulatedProblem
from optarch.search.exact.tied.blocks import widths
from optarch.search.exact.work_limit import WorkLimit


class Front:
    """Holds the front so far, for when the search is cut short."""

    gap = None

    def __init__(self, goals: Goals, bounds: Bounds, cells: int, work_limit: WorkLimit) -> None:
        self._goals, self._bounds, self._work_limit = goals, bounds, work_limit
        self._rows = np.zeros((0, cells), dtype=np.int64)
        self._values = np.zeros((0, goals.columns.additive))
        self._is_last = False  # whether the latest pass completes the front

    @property
    def rows(self) -> Ints | None:
        """The front's designs, sorted by the first objective; None if there are none."""
        if not len(self._rows):
            return None
        return self._rows if self._is_last else self._rows[self._goals.front(self._values)]

    def find(self, space: TabulatedProblem) -> None:
        """Merge the tables. Each front found lets the tied blocks look for better options."""
        bounds, work_limit = space.widened(self._bounds), self._work_limit
        for width in () if space.is_empty else widths(work_limit, repeats=2):
            space.extend(bounds, width, self._values)
            if (tables := space.tables(bounds)) is not None:
                work_limit.may_quit = len(self._rows) > 0
                designs = space.search(tables, bounds, np.zeros(len(tables.numbers)), work_limit)
                self._is_last = space.tied.dropped == math.inf
                self.take(designs)
                work_limit.may_quit = True
            if work_limit.dropped < math.inf:
                work_limit.stop(work_limit.spent)
            if space.tied.dropped == math.inf:
                return

    def take(self, designs: Designs) -> None:
        """Keep those of these designs, and of the ones so far, that no other dominates."""
        goals, known = self._goals, len(self._values)
        values = np.vstack([self._values, designs.values])
        # Near ties are kept until the end, since the best of them make the tighter bounds.
        kept = goals.front(values) if self._is_last else _undominated(goals, values)
        rows = np.vstack([self._rows, designs.rows(kept[kept >= known] - known)])
        places = np.where(kept < known, kept, known - 1 + np.cumsum(kept >= known))
        self._rows, self._values = rows[places], values[kept]


def _undominated(goals: Goals, values: Floats) -> Ints:
    kept = np.flatnonzero(goals.feasible(values))
    return kept[nondominated(goals.scores(values[kept]))]
