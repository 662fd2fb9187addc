"""Quick values for a network or a choice whose leaves are each one gene."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.composite import Composite
from optarch.numerics.arrays import Floats, Ints
from optarch.problem.choices import as_choice
from optarch.problem.segments import Segment, own_values

Tabled: TypeAlias = "_Leaf | _Choice | _Composite"
"""Its `values(genes)` gives a block's resources and log losses in each design."""


class Tabler:
    """Finds the blocks whose values tables can give, from the genome's segments."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        self._leaves = {id(each.leaf): each for each in segments if each.options is not None}
        self._lone = {each.cells.start: each.genes.start for each in segments if not each.leaf}

    def listed(self, block: Block[Any]) -> Segment | None:
        """The segment of a block that is one gene and reads no total."""
        return None if block.reads else self._leaves.get(id(block))

    def tabled(self, block: Block[Any], cell: int) -> "Tabled | None":
        """The block whose row starts at `cell`, if its values follow from its leaves' tables."""
        if block.reads or not all(each.is_probability for each in block.site.measures):
            return None
        if (own := self.listed(block)) and own.options is not None:
            return _Leaf(block, own.genes.start, own.options)
        if isinstance(block, Composite) and type(block).spend is Composite.spend:
            members = (self.tabled(each.block, cell + each.cells.start) for each in block.members)
            leaves = [each for each in members if isinstance(each, _Leaf)]
            return _Composite(block, leaves) if 0 < len(leaves) == len(block.members) else None
        if cell in self._lone and (choice := as_choice(block, cell)):
            found = (self.tabled(each.block, each.cells.start) for each in choice.children)
            if len(children := [each for each in found if each]) == len(choice.children):
                columns = len(block.site.resources) + len(block.site.measures)
                return _Choice(self._lone[cell], children, columns)
        return None


class _Leaf:
    """A block whose gene picks one of its `options`."""

    def __init__(self, block: Block[Any], gene: int, options: Ints) -> None:
        self.block, self.gene, self.options = block, gene, options

    @cached_property
    def _table(self) -> Floats:
        return own_values(self.block, self.options)

    def values(self, genes: Ints) -> Floats:
        return self._table.take(genes[:, self.gene], axis=0)


class _Choice(NamedTuple):
    """A block whose gene picks one of its children."""

    gene: int
    children: list[Tabled]
    columns: int

    def values(self, genes: Ints) -> Floats:
        values, taken = np.empty((len(genes), self.columns)), genes[:, self.gene]
        for option in np.unique(taken).tolist():
            some = taken == option
            values[some] = self.children[option].values(genes[some])
        return values


class _Composite:
    """Evaluates each option of each member once, and then only sums and combines them."""

    def __init__(self, block: Composite[Any], members: Sequence[_Leaf]) -> None:
        self._block, self._members = block, members
        self._genes = [each.gene for each in members]
        self._measures = [m if block.grades_service else m.ungraded for m in block.site.measures]
        lengths = np.array([len(each.options) for each in members])
        self._starts = np.cumsum(lengths) - lengths

    @cached_property
    def _table(self) -> Floats:
        """A row for each resource and measure, and a column for each option of each member."""
        parts = []
        for each in self._members:
            spend = each.block.spend(each.options)
            losses = [measure.of(each.block, each.options, spend) for measure in self._measures]
            parts.append(np.column_stack([spend, *losses]))
        return np.ascontiguousarray(np.vstack(parts).T)

    def values(self, genes: Ints) -> Floats:
        picks, resources = genes[:, self._genes] + self._starts, len(self._block.site.resources)
        spend = [column.take(picks).sum(axis=1) for column in self._table[:resources]]
        losses = [
            self._block.combine(column.take(picks), measure)
            for column, measure in zip(self._table[resources:], self._measures, strict=True)
        ]
        return np.column_stack([*spend, *losses])
