"""A run as a pymoo problem, with its starts and its mutation as pymoo operators."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from optarch.blocks.base import Design
from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.run.cache import HOPELESS, penalised
from optarch.search.evolution.run.run import Run


class RunProblem(Problem):  # type: ignore[misc]
    """A variable for each gene that has several values. Real numbers are rounded.

    F holds the first so many of a batch's `scores`, and G its `violation`, unless that goes into
    F as a `penalty`.
    """

    def __init__(self, run: Run, objectives: int, penalty: bool | float = False) -> None:
        sizes = run.sizes[run.space.free]
        # Each whole number gets a cell of the same width, the first and last too.
        bounds = {"xl": np.full(len(sizes), -0.499), "xu": sizes - 0.501}
        super().__init__(len(sizes), objectives, n_ieq_constr=int(not penalty), **bounds)
        self.run, self._penalty = run, penalty

    def genes(self, points: ArrayLike) -> Ints:
        """The run's genes for rows of variables."""
        given, run = np.atleast_2d(np.asarray(points, dtype=float)), self.run
        genes = np.zeros((len(given), len(run.sizes)), dtype=np.int64)
        genes[:, run.space.free] = np.rint(np.nan_to_num(given).clip(self.xl, self.xu))
        return genes

    def decode(self, point: ArrayLike) -> Design:
        """The design that one row of variables stands for."""
        return self.run.decode(self.genes(point))

    def _evaluate(self, points: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        self.run.asks_at_a_time(len(points))
        batch = self.run.evaluate(self.genes(points))
        violation = batch.violation[:, None]
        # A failed metric has no score, and pymoo scales by the worst that it has seen.
        scores = np.where(violation < HOPELESS, batch.scores[:, : self.n_obj], 0)
        if self._penalty:
            out["F"] = penalised(scores, batch.violation, self._penalty)
        else:
            out["F"], out["G"] = scores, violation

    def __deepcopy__(self, memo: object) -> Self:
        """pymoo copies its state to keep a history, but a copy of a run would not be counted."""
        return self


class RunSampling(Sampling):  # type: ignore[misc]
    """The designs that the run offers every optimiser to start from.

    With `real`, each point lies anywhere among those that are rounded to its design.
    """

    def __init__(self, real: bool = False) -> None:
        super().__init__()
        self._spread = 0.499 * real

    def _do(self, problem: RunProblem, count: int, *args: Any, **kwargs: Any) -> Floats:
        genes = problem.run.sample(count)[:, problem.run.space.free]
        return genes + self._spread * problem.run.rng.uniform(-1, 1, genes.shape)


class RunMutation(Mutation):  # type: ignore[misc]
    """The run's mutation, which changes so many genes of a design on average."""

    def __init__(self, changes: float) -> None:
        super().__init__()
        self._changes = changes

    def _do(self, problem: RunProblem, points: Floats, *args: Any, **kwargs: Any) -> Floats:
        run = problem.run
        return run.mutate(problem.genes(points), self._changes)[:, run.space.free].astype(float)
