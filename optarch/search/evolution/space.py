"""The search space that every optimiser shares: a gene a block, over its worthwhile options."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.composite import Composite
from optarch.numerics.arrays import Bools, Floats, Ints, distinct_rows, spread
from optarch.problem.genome import MOST_LISTED
from optarch.problem.problem import Problem
from optarch.search.evolution.neighbours import Layout, Neighbours, lay_out, line
from optarch.search.evolution.pruning import Taste, carriers, likely_totals, taste_of, worthwhile
from optarch.search.evolution.stretches import Stretch, Translator, alternatives, stretches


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
    """A listed block is one gene, whose values run from cheap to dear."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.genome = problem, problem.genome
        self.unlisted: list[Unlisted] = []
        self._layouts: list[Layout] = []
        self._cells: list[slice] = []  # for each gene, its part of the system's row
        self._columns: list[tuple[int, Ints]] = []  # for each of the genome's genes: ours, and how
        self._genes = self._lay_out()
        self.sizes: Ints = np.array([len(each.picks) for each in self._layouts], dtype=np.int64)
        self.starts: Ints = np.cumsum(self.sizes) - self.sizes
        """With all genes' values numbered in one row, where each gene's begin."""
        self.free: Ints = np.flatnonzero(self.sizes > 1)
        self.neighbours = Neighbours(self._layouts)
        self._owners = np.array([gene for gene, _ in self._columns])
        self._firsts = np.cumsum(self.sizes[self._owners]) - self.sizes[self._owners]
        self._picks = np.concatenate([picks for _, picks in self._columns])
        self._switches = self._find_switches()
        self.selectors = [own.start for stretch, own in self._genes if stretch.selects]
        """The genes that say which option a choice takes, where it is too large to list."""
        self.choices = [
            slice(own.start, 1 + max(self.switched(own.start)))
            for stretch, own in self._genes
            if stretch.selects and not stretch.conditions
        ]
        """All the genes of each such choice that lies in no other."""
        self.readers = [g for s, own in self._genes if s.block.reads and not s.selects for g in own]
        """The genes of the blocks that must carry a total, such as the software's load."""
        self.count = self._count()
        """How many distinct designs it holds."""

    def _lay_out(self) -> list[tuple[Stretch, range]]:
        system, taste = self.problem.system, taste_of(self.problem)
        in_series = {id(member.block) for member in system.members}
        wayward = {
            id(stretch.block)
            for member in system.members
            if not member.block.promises.monotone
            for stretch in stretches(member.block)
        } - in_series
        totals, translator, genes = likely_totals(self.genome), Translator(self.genome), []
        for stretch in stretches(system):
            block, first, segments = stretch.block, len(self._layouts), translator.take(stretch)
            own_taste = None if id(block) in wayward else taste
            if stretch.selects or block.option_count > MOST_LISTED:
                self._add_cells(stretch, own_taste)
            else:
                whole = bool(alternatives(block))
                rows = None if whole else self.genome.segments[segments.start].options
                rows = block.options() if rows is None else rows
                if block.reads:
                    options = carriers(block, rows, totals)
                else:
                    options = worthwhile(block, rows, own_taste, id(block) in in_series)
                layout = lay_out(options, rows, len(block.site.resources))
                picks = translator.genes(segments, layout.cells).T if whole else [layout.picks]
                self._add(layout, stretch.cells, list(picks))
            genes.append((stretch, range(first, len(self._layouts))))
        return genes

    def _add_cells(self, stretch: Stretch, taste: Taste | None) -> None:
        first, cells = len(self._layouts), range(stretch.cells.start, stretch.cells.stop)
        if not stretch.selects:
            self.unlisted.append(Unlisted(stretch.block, slice(first, first + len(cells)), taste))
        for cell, size in zip(cells, stretch.block.sizes, strict=False):
            layout = line(size, ordered=not stretch.selects)
            self._add(layout, slice(cell, cell + 1), [layout.picks])

    def _add(self, layout: Layout, cells: slice, columns: list[Ints]) -> None:
        self._columns += [(len(self._layouts), picks) for picks in columns]
        self._layouts.append(layout)
        self._cells.append(cells)

    def _find_switches(self) -> list[Switch]:
        selectors = {s.cells.start: own.start for s, own in self._genes if s.selects}
        switched: dict[tuple[int, int], list[int]] = {}
        for stretch, own in self._genes:
            for condition in stretch.conditions:
                switched.setdefault(condition, []).extend(own)
        return [Switch(selectors[cell], value, genes) for (cell, value), genes in switched.items()]

    def _count(self) -> int:
        firsts = {id(stretch.block): own.start for stretch, own in self._genes}

        def count(block: Block[Any]) -> int:
            if isinstance(block, Composite):
                return math.prod(count(member.block) for member in block.members)
            if block.option_count <= MOST_LISTED:
                return int(self.sizes[firsts[id(block)]])
            return sum(map(count, alternatives(block))) or block.option_count

        return count(self.problem.system)

    def switched(self, selector: int) -> list[int]:
        """The genes of all the options of a choice."""
        return [gene for each in self._switches if each.selector == selector for gene in each.genes]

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
            genes[:, own] = leaf.make_valid(genes[:, own])
        return genes * self.active(genes) if self._switches else genes

    def values(self, genes: Ints) -> Floats:
        """The designs' values (see `Columns`). Optimisers get them only through a run."""
        picks = self._in_genome(genes)
        return self.problem.gene_values(self.genome.canonical(picks) if self._switches else picks)

    def rows(self, genes: Ints) -> Ints:
        return self.problem.system.make_valid(self.genome.rows(self._in_genome(genes)))

    def _in_genome(self, genes: Ints) -> Ints:
        alike = len(self._owners) == len(self.sizes)
        picks: Ints = self._picks[(genes if alike else genes[:, self._owners]) + self._firsts]
        return picks

    def genes(self, rows: Ints) -> Ints:
        """The genes of the system's rows. An option that was left out becomes a near one."""
        rows = self.problem.system.make_valid(rows)
        genes = np.empty((len(rows), len(self.sizes)), dtype=np.int64)
        for gene, (layout, cells) in enumerate(zip(self._layouts, self._cells, strict=True)):
            firsts, back = distinct_rows(rows[:, cells])
            near = [np.abs(layout.cells - row).sum(axis=1).argmin() for row in rows[firsts, cells]]
            genes[:, gene] = np.array(near, dtype=np.int64)[back]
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
