"""Formulas of a design's sums, and what can be told of them over a box of those sums."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from optarch.formulas import Formula, Trend
from optarch.formulas.linear import Band, band_of
from optarch.formulas.tree import Name, Node
from optarch.numerics.arrays import Floats
from optarch.problem.goals.base import LEEWAY

T = TypeVar("T")


class Box(NamedTuple):
    """The least and the most of each sum, along the first axis."""

    least: Floats
    most: Floats

    def within(self, other: "Box") -> "Box":
        return Box(np.maximum(self.least, other.least), np.minimum(self.most, other.most))


def sum_node(column: int) -> Name:
    """The name of one of the sums. No name of a user's starts with a backquote."""
    return Name((f"`{column}",))


class Expression:
    """A tree whose names are sums, or `definitions`, of which each may name those before it."""

    def __init__(self, root: Node, definitions: Mapping[str, Formula]) -> None:
        self._formula = Formula("", root)
        needed = set(self._formula.names)
        for name in reversed(list(definitions)):
            needed.update(definitions[name].names if name in needed else ())
        self._steps = {name: each for name, each in definitions.items() if name in needed}
        self.names = frozenset(needed)

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: int(name[1:]) for name in sorted(self.names - self._steps.keys())}

    def _through(self, leaf: Callable[[int], T], step: Callable[[Formula, Any], T]) -> T:
        known = {name: leaf(column) for name, column in self._columns.items()}
        for name, formula in self._steps.items():
            known[name] = step(formula, known)
        return step(self._formula, known)

    def values(self, sum_of: Callable[[int], Floats]) -> Floats:
        """Its values, given those of each sum. One that has a fault is NaN."""
        return self._through(
            sum_of, lambda f, known: f.evaluate(known, leeway=LEEWAY, strict=False)
        )

    def trend(self, box: Box) -> tuple[Trend, dict[int, int]]:
        """Its range over the box, and its direction in each sum that can move it there."""

        def leaf(column: int) -> Trend:
            least, most = float(box.least[column]), float(box.most[column])
            return Trend.variable(str(column), least, most) if least < most else Trend(least, most)

        trend = self._through(leaf, Formula.trend)
        return trend, {int(column): sign for column, sign in trend.directions.items()}

    def band(self, box: Box, flat: frozenset[int]) -> Band:
        """Planes below and above it over the box. They have no slope along the sums in `flat`."""

        def leaf(column: int) -> Band:
            ends = float(box.least[column]), float(box.most[column])
            return Band.flat(*ends) if column in flat else Band.variable(column, count, *ends)

        count = len(box.least)
        band = self._through(leaf, lambda formula, known: band_of(formula.root, known))
        return band._replace(slopes=band.slopes + np.zeros(count))
