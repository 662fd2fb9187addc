"""The parts that a search space is made of."""

from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Floats, Ints
from optarch.search.evolution.run.neighbours import Layout
from optarch.search.evolution.run.pruning import Preferences


class Gene(NamedTuple):
    """One of the optimisers' genes."""

    size: int
    cells: slice  # its part of the system's row
    block: Block[Any] | None
    layout: Layout | None = None
    picks: Ints | None = None  # for each value, the genome's genes; None where they are the same


class Table(NamedTuple):
    """The resources and losses of every value of the genes that have a table, a row each."""

    values: Floats
    firsts: Ints  # for each gene, the row of its first value, or -1


class Switch(NamedTuple):
    """`genes` count only while the gene `selector` has this `value`."""

    selector: int
    value: int
    genes: list[int]


class Unlisted(NamedTuple):
    """A block whose options are not listed, which has a gene for each cell of its row."""

    leaf: Block[Any]
    genes: slice
    preferences: Preferences | None
    has_moves: bool  # whether its kind's own moves are used
    decisions: tuple[int, ...] = ()  # the genes of the problem's decisions that begin its row

    @property
    def is_wide(self) -> bool:
        """Whether it has too many cells for a few hundred draws to cover its small changes."""
        return len(self.leaf.sizes) > 24

    def rows(self, genes: Ints) -> Ints:
        """Its rows in some designs."""
        own = genes[:, self.genes]
        return np.hstack([genes[:, self.decisions], own]) if self.decisions else own

    def own(self, rows: Ints) -> Ints:
        """Its own genes from its rows."""
        return rows[:, len(self.decisions) :]
