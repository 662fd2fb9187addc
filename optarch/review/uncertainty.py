"""What becomes of some designs when all the uncertain data is drawn at once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from optarch.review.designs import Candidate
from optarch.review.tornado import figures
from optarch.search.doubt.sampling import Sampled
from optarch.search.doubt.sources import Source

_PERCENTILES = (0.05, 0.5, 0.95)


class Interval(NamedTuple):
    """A design's metric as given, and its 5th, 50th and 95th percentiles.

    For a probability these are of its failure side.
    """

    design: str
    measure: str
    nominal: float
    low: float
    median: float
    high: float


class Spread(NamedTuple):
    """How the named designs fare over the draws."""

    draws: int
    unsolved: int
    sources: Sequence[Source]
    intervals: list[Interval]
    feasible: dict[str, float]
    """For each design, the share of the draws in which it keeps all the limits."""
    holds: list[float]
    """For each limit, the share of the draws in which the first design keeps it."""

    def interval(self, metric: str) -> Interval | None:
        """That of the first design, if the metric varies."""
        return next((each for each in self.intervals if each.measure == metric), None)


def spread(
    designs: Mapping[str, Candidate], sources: Sequence[Source], sampled: Sampled
) -> Spread | None:
    """The designs' figures from their values in the same draws. None if no draw was solved."""
    goals, draws = sampled.goals, len(sampled.values)
    if not (solved := sampled.solved).any():
        return None
    nominal, intervals = figures(goals, np.array([d.values for d in designs.values()])), []
    for metric, drawn in figures(goals, sampled.values[solved]).items():
        varies = not np.allclose(drawn, nominal[metric], rtol=1e-9, atol=0, equal_nan=True)
        if varies or metric in goals.columns.probabilities:
            ends = np.quantile(np.clip(drawn, -1e300, 1e300), _PERCENTILES, 0, method="hazen")
            table = np.column_stack([nominal[metric], ends.T]).tolist()
            intervals += [Interval(n, metric, *row) for n, row in zip(designs, table, strict=True)]
    feasible = dict(zip(designs, sampled.feasible[solved].mean(axis=0).tolist(), strict=True))
    holds, count = sampled.keeps[solved, 0].mean(axis=0).tolist(), int(solved.sum())
    return Spread(count, draws - count, sources, intervals, feasible, holds)
