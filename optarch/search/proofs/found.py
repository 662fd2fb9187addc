"""The best designs found so far."""

from collections.abc import Callable

import numpy as np

from optarch.numerics.arrays import Floats, Ints, chunks
from optarch.numerics.limits import check_clock
from optarch.problem.problem import Problem


class Found:
    """The best design, or the front, among all that were offered. Each is evaluated in full."""

    def __init__(self, problem: Problem, whole_front: bool) -> None:
        self._problem, self.whole_front = problem, whole_front
        self.rows: Ints = np.zeros((0, len(problem.system.sizes)), dtype=np.int64)
        self.values: Floats = np.zeros((0, len(problem.goals.columns.names)))
        self.lift: Callable[[Ints], Ints] = lambda rows: rows
        """Turns the rows that are offered into the problem's."""

    @property
    def scores(self) -> Floats:
        """A row a design and a column an objective, to be minimised."""
        return self._problem.goals.scores(self.values)

    def offer(self, rows: Ints) -> None:
        goals = self._problem.goals
        for some in chunks(len(rows), rows.shape[1] + 20, cells=1_000_000):
            if some.start:
                check_clock()
            new = self.lift(rows[some])
            values = np.vstack([self.values, self._problem.row_values(new)])
            kept = (goals.front if self.whole_front else goals.best)(values)
            self.rows, self.values = np.vstack([self.rows, new])[kept], values[kept]
