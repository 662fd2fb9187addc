"""The designs that a polish tries, and the limit on its work."""

import numpy as np

from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import OutOfReachError, check_clock
from optarch.problem.problem import Problem


class Trials:
    """Evaluates rows, counts them, and keeps the best feasible one since `start` was called."""

    def __init__(self, problem: Problem, allowed: float) -> None:
        self.problem, self.allowed, self.count = problem, allowed, 0
        self.rows: list[Ints] = []
        self.values: list[Floats] = []
        self._fresh = True

    def start(self) -> None:
        """Keep the best so far, and look for another."""
        self._fresh = True

    def evaluate(self, rows: Ints) -> Floats:
        """The rows' values. Raises OutOfReachError once the work or the time is spent."""
        check_clock()
        if self.count + len(rows) > self.allowed:
            raise OutOfReachError("the budget was spent")
        self.count += len(rows)
        return self.problem.row_values(rows)

    def offer(self, row: Ints, values: Floats, aim: int) -> None:
        """Keep one design, if it is feasible and beats the one that is held in this objective."""
        goals = self.problem.goals
        if not goals.feasible(values)[0]:
            return
        if self._fresh:
            self.rows.append(row)
            self.values.append(values)
        elif goals.scores(values)[0, aim] < goals.scores(self.values[-1])[0, aim]:
            self.rows[-1], self.values[-1] = row, values
        self._fresh = False

    def kept(self) -> tuple[Ints, Floats]:
        return np.vstack(self.rows), np.vstack(self.values)
