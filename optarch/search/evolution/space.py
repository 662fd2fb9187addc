"""The search space that every optimiser shares: a gene a block, over its worthwhile options."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.composite import Composite
from optarch.blocks.structures import Alternatives
from optarch.numerics.arrays import Bools, Floats, Ints, spread
from optarch.problem.genome import Segment
from optarch.problem.problem import Problem
from optarch.search.evolution.neighbours import Layout, Neighbours, lay_out, line
from optarch.search.evolution.pruning import Taste, taste_of, worthwhile

Conditions: TypeAlias = tuple[tuple[int, int], ...]
"""The cells of the choices around a block, each with the value that takes it."""


class Switch(NamedTuple):
    """`genes` count only while the gene `selector` has this `value`."""

    selector: int
    value: int
    genes: list[int]


class Unlisted(NamedTuple):
    """A block with too many options to list, which has a gene for each cell of its row."""

    leaf: Block[Any]
    genes: slice
    taste: Taste | None


class Space:
    """The genes are those of the problem's genome, with fewer values, from cheap to dear."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.genome = problem, problem.genome
        self._layouts: list[Layout] = []
        self.unlisted: list[Unlisted] = []
        taste, members = taste_of(problem), [m.block for m in problem.system.members]
        in_series = {id(block) for block in members}
        wayward = {id(leaf) for b in members if not b.monotone for _, leaf in b.leaves()}
        for segment in self.genome.segments:
            top = id(segment.leaf) in in_series
            self._add(segment, taste if top or id(segment.leaf) not in wayward else None, top)
        self.sizes: Ints = np.array([len(each.picks) for each in self._layouts], dtype=np.int64)
        self.starts: Ints = np.cumsum(self.sizes) - self.sizes
        """With all genes' values numbered in one row, where each gene's begin."""
        self.free: Ints = np.flatnonzero(self.sizes > 1)
        self.neighbours = Neighbours(self._layouts)
        self._picks = np.concatenate([each.picks for each in self._layouts])
        self._switches = self._find_switches()
        reading = [s.genes for s in self.genome.segments if s.leaf and s.leaf.reads]
        self.readers = [gene for own in reading for gene in range(own.start, own.stop)]
        """The genes of the blocks that must carry a total, such as the software's load."""
        self.has_choices = bool(self._switches)
        self.count = self._count(problem.system)
        """How many distinct designs it holds."""

    def _add(self, segment: Segment, taste: Taste | None, in_series: bool) -> None:
        leaf, rows = segment.leaf, segment.options
        if leaf and rows is not None:
            options = worthwhile(leaf, rows, taste, in_series)
            self._layouts.append(lay_out(options, rows, len(leaf.site.resources)))
            return
        if leaf:
            self.unlisted.append(Unlisted(leaf, segment.genes, taste))
        sizes = self.genome.sizes[segment.genes].tolist()
        self._layouts += [line(size, ordered=leaf is not None) for size in sizes]

    def _find_switches(self) -> list[Switch]:
        if all(segment.leaf for segment in self.genome.segments):
            return []
        selectors = {s.cells.start: s.genes.start for s in self.genome.segments if not s.leaf}
        leaves = {id(s.leaf): s.genes for s in self.genome.segments}
        switched: dict[tuple[int, int], list[int]] = {}
        for block, cell, conditions in _parts(self.problem.system, 0, ()):
            own = leaves.get(id(block)) or slice(selectors[cell], selectors[cell] + 1)
            for condition in conditions:
                switched.setdefault(condition, []).extend(range(own.start, own.stop))
        return [Switch(selectors[cell], value, genes) for (cell, value), genes in switched.items()]

    def _count(self, system: Block[Any]) -> int:
        listed = {
            id(segment.leaf): int(self.sizes[segment.genes.start])
            for segment in self.genome.segments
            if segment.options is not None
        }

        def count(block: Block[Any]) -> int:
            if isinstance(block, Composite):
                return math.prod(count(member.block) for member in block.members)
            return sum(map(count, _options(block))) or listed.get(id(block), block.option_count)

        return count(system)

    def active(self, genes: Ints) -> Bools:
        """Which genes count: those of an option that a choice does not take do not."""
        active = np.ones(genes.shape, dtype=bool)
        for selector, value, switched in self._switches:
            active[:, switched] &= genes[:, selector, None] == value
        return active

    def canonical(self, genes: Ints) -> Ints:
        """The same designs, where equal designs have equal genes."""
        if self.unlisted:
            genes = genes.copy()
        for leaf, own, _ in self.unlisted:
            genes[:, own] = leaf.repair(genes[:, own])
        return genes * self.active(genes) if self._switches else genes

    def values(self, genes: Ints) -> Floats:
        """The designs' values (see `Columns`). Optimisers get them only through a run."""
        picks = self._picks[genes + self.starts]
        return self.problem.gene_values(self.genome.canonical(picks) if self._switches else picks)

    def rows(self, genes: Ints) -> Ints:
        return self.problem.system.repair(self.genome.rows(self._picks[genes + self.starts]))

    def genes(self, rows: Ints) -> Ints:
        """The genes of the system's rows. An option that was left out becomes a near one."""
        genes = self.genome.genes(rows)
        for _, own, _, options in self.genome.segments:
            if options is not None:
                wanted, back = np.unique(genes[:, own.start], return_inverse=True)
                cells = self._layouts[own.start].cells
                nearest = [np.abs(cells - options[each]).sum(axis=1).argmin() for each in wanted]
                genes[:, own.start] = np.array(nearest, dtype=np.int64)[back]
        return genes

    def everything(self) -> Ints | None:
        """Every design once, unless a block's options cannot be listed."""
        if self.unlisted:
            return None
        genes = np.zeros((1, len(self.sizes)), dtype=np.int64)
        for gene in self.free.tolist():  # a choice's own gene comes before those it switches
            owners, values = spread(np.where(self.active(genes)[:, gene], self.sizes[gene], 1))
            genes = genes[owners]
            genes[:, gene] = values
        return genes


@lru_cache(maxsize=4)
def space_of(problem: Problem) -> Space:
    """A problem's space, kept for the next run on it."""
    return Space(problem)


def _options(block: Block[Any]) -> list[Block[Any]]:
    """The blocks that a choice picks from; none for any other block."""
    if next(block.leaves())[1] is block:
        return []
    structure = block.structure()
    return list(structure.children) if isinstance(structure, Alternatives) else []


def _parts(
    block: Block[Any], cell: int, conditions: Conditions
) -> Iterator[tuple[Block[Any], int, Conditions]]:
    """Every leaf and choice, with its first cell and what must hold for it to count."""
    if isinstance(block, Composite):
        for member in block.members:
            yield from _parts(member.block, cell + member.cells.start, conditions)
        return
    yield block, cell, conditions
    start = cell + 1
    for value, option in enumerate(_options(block)):
        yield from _parts(option, start, (*conditions, (cell, value)))
        start += len(option.sizes)
