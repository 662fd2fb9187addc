"""Draws of the uncertain data, and what designs come to in them.

Each source is multiplied by a lognormal factor with median 1, whose 95th percentile is its error
factor. The draws form a Latin hypercube.
"""

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Bools, Floats
from optarch.problem.goals.base import Goals
from optarch.problem.problem import Problem
from optarch.search.doubt.sources import Source, varied

_NORMAL = NormalDist()
AT_THE_FACTOR = _NORMAL.inv_cdf(0.95)
"""The deviate at which a source is multiplied by its error factor."""


def deviates(draws: int, sources: int, rng: np.random.Generator) -> Floats:
    """Standard normal numbers in a Latin hypercube: a row a draw, a column a source."""
    normal = np.array([_NORMAL.inv_cdf((k + 0.5) / draws) for k in range(draws)])
    shuffled: Floats = rng.permuted(np.tile(normal, (sources, 1)), axis=1).T
    return shuffled


def problem_at(problem: Problem, sources: Sequence[Source], normal: Sequence[float]) -> Problem:
    """The problem in one draw. Raises InputError if it does not allow the values."""
    powers = zip(sources, np.divide(normal, AT_THE_FACTOR).tolist(), strict=True)
    return varied(problem, {each: each.error_factor**power for each, power in powers if power})


class Sampled(NamedTuple):
    """Designs' values by [draw, design, column], and the limits' bounds by [draw, limit].

    The values are NaN in a draw that could not be solved.
    """

    goals: Goals
    values: Floats
    bounds: Floats

    @property
    def solved(self) -> Bools:
        return np.asarray(~np.isnan(self.values[:, :, : self.goals.columns.additive]).all((1, 2)))

    @property
    def keeps(self) -> Bools:
        """Whether each limit holds, by [draw, design, limit]."""
        columns = [column for column, _, _ in self.goals.limits]
        signs = [sign for _, sign, _ in self.goals.limits]
        return np.asarray(self.values[:, :, columns] * signs <= self.bounds[:, None])

    @property
    def feasible(self) -> Bools:
        """Whether a design works and keeps every limit, by [draw, design]."""
        flat = self.values.reshape(-1, self.values.shape[2])
        works = (self.goals.works(flat) & ~self.goals.failed(flat)).reshape(self.values.shape[:2])
        return np.asarray(works & self.keeps.all(axis=2))
