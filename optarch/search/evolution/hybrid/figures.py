"""What local search may read of a design, which depends on the box."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Floats
from optarch.search.evolution.run.cache import Batch
from optarch.search.evolution.run.run import Run


class Figures(NamedTuple):
    """`of` gives a row of figures for each design. The rest name its columns, as in `Goals`."""

    of: Callable[[Batch], Floats]
    aims: list[tuple[int, int]]
    ranking: list[tuple[int, int]]
    limits: list[tuple[int, int, float]]


def figures_of(run: Run) -> Figures:
    """The grey box gives every metric, and the black box the objectives and the violation."""
    goals = run.goals
    if run.box == "grey":
        return Figures(lambda batch: batch.values, goals.aims, goals.ranking, goals.limits)
    aims = [(column, 1) for column in range(len(goals.objectives))]

    def of(batch: Batch) -> Floats:
        return np.column_stack([goals.scores(batch.values), batch.violation])

    return Figures(of, aims, aims, [(len(aims), 1, 0.0)])


def leader(batch: Batch) -> Batch:
    """The best feasible design, or else the nearest to feasible. Of equals, the first."""
    best = batch.cache.goals.best(batch.values)
    return batch[best if len(best) else batch.violation.argmin()]
