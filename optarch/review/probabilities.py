"""The probabilities that a problem reports, each with the measures behind it."""

from typing import NamedTuple

from optarch.measures.base import Measure
from optarch.problem.metrics.columns import Columns, complement_of


class Probability(NamedTuple):
    """A probability's names and column. A mean over scenarios has a measure for each of them."""

    name: str
    complement: str
    column: int
    shares: dict[Measure, float]

    @property
    def measure(self) -> Measure:
        """One of its measures, for what they have in common."""
        return next(iter(self.shares))


def probabilities(columns: Columns) -> dict[str, Probability]:
    """By name, means over scenarios first."""
    found, first = {}, len(columns.resources)
    for name in columns.probabilities:
        column, mean = columns.index(name), columns.conversions.get(name)
        parts = zip(mean.sources, mean.shares, strict=True) if mean else [(column, 1.0)]
        shares = {columns.asked[source - first]: share for source, share in parts if share}
        found[name] = Probability(name, complement_of(name), column, shares)
    return found
