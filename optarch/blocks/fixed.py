"""Blocks with nothing to decide."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from optarch.blocks.base import Block, BlockSpec, Design, Item, Site, entries
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.units.unit import Priced, prices


class FixedSpec(BlockSpec, Priced):
    """The keys of a block with nothing to decide, which takes resources itself.

    Example:
        >>> class OutageSpec(FixedSpec):
        ...     hours_a_year: float
        >>> OutageSpec(kind="outage", hours_a_year=2).hours_a_year
        2.0
    """

    def check(self, measure: Measure) -> None:
        if measure.over_mission:
            _ = measure.mission_time


F = TypeVar("F", bound=FixedSpec)


class FixedBlock(Block[F]):
    """A block with nothing to decide. A kind of this sort need only give `value`.

    Example:
        >>> import math, optarch
        >>> class Coin(FixedBlock):
        ...     spec_type = FixedSpec
        ...     def value(self, measure):
        ...         return -math.log(0.5)
        >>> optarch.register_block("coin", Coin)
        >>> problem = {"blocks": {"toss": {"kind": "coin"}}, "objectives": "max availability"}
        >>> optarch.evaluate(problem).designs[0].metrics["availability"]
        0.5
    """

    sizes = ()
    option_count = 1

    def __init__(self, spec: F, site: Site) -> None:
        super().__init__(spec, site)
        self._values: dict[Measure, float] = {}

    @abstractmethod
    def value(self, measure: Measure) -> float:
        """-ln of the measure. Raises InputError if the data cannot give it."""

    def options(self) -> Ints:
        return np.zeros((1, 0), dtype=np.int64)

    def row(self, design: object) -> list[int]:
        entries(design, (), "key")
        return []

    def design(self, row: Sequence[int]) -> Design:
        return {}

    def spend(self, rows: Ints) -> Floats:
        return prices([self.spec], self.site.resources, 1).repeat(len(rows), axis=0)

    def compute(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        if measure not in self._values:
            self._values[measure] = self.value(measure)
        return np.full(len(rows), self._values[measure])

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return np.ones(len(rows))

    def items(self, row: Sequence[int]) -> list[Item]:
        return [Item(str(self.site.at[-1]), 1, self.spec)]

    def describe(self, row: Sequence[int]) -> str:
        return f"{self.spec.kind} model"
