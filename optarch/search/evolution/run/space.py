"""The genes that optimisers vary: a view of the problem's genome."""

from functools import cached_property, lru_cache
from typing import Any, Literal, TypeAlias

import numpy as np

from optarch.blocks.base import Block
from optarch.numerics.arrays import Bools, Floats, Ints, distinct_rows, spread
from optarch.problem.choices import Choice, choices_in
from optarch.problem.genome import MOST_LISTED
from optarch.problem.problem import Problem
from optarch.problem.segments import Segment
from optarch.search.evolution.run.genes import Gene, Switch, Table, Unlisted
from optarch.search.evolution.run.neighbours import FINE, KEPT, Neighbours, in_order
from optarch.search.evolution.run.tables import Tabulator

Box: TypeAlias = Literal["black", "grey"]
BOXES: tuple[Box, ...] = ("black", "grey")


class SearchSpace:
    """The genes of one box.

    In the black box they are the genome's. In the grey box a listed block or choice is one gene,
    over its worthwhile options from cheap to dear.

    A space that is not `tabled` evaluates no option before a design has it.
    """

    def __init__(self, problem: Problem, box: Box = "grey", tabled: bool = True) -> None:
        self.problem, self.genome, self.box, self.tabled = problem, problem.genome, box, tabled
        self.unlisted: list[Unlisted] = []
        self.genes: list[Gene] = []
        choices = list(choices_in(problem.system))
        tabulator = Tabulator(problem) if box == "grey" and tabled else None
        self._add_genes(choices, tabulator)
        self._add_tied_blocks()
        if not self.genes:  # A fault tree by itself has nothing to decide.
            self.genes.append(Gene(1, slice(0, 0), None, in_order(1), np.zeros((1, 0), np.int64)))
        self.block_evaluations = tabulator.evaluations if tabulator else 0
        """What its tables took."""
        self.sizes: Ints = np.array([gene.size for gene in self.genes], dtype=np.int64)
        self.free: Ints = np.flatnonzero(self.sizes > 1)
        self.neighbours = Neighbours([gene.layout for gene in self.genes], self.sizes)
        self._switches = [each for choice in choices for each in self._switches_of(choice)]
        self.selectors = sorted({each.selector for each in self._switches})
        """The genes that say which child a choice takes, where it is not one gene."""
        inner = {gene for each in self._switches for gene in each.genes}
        outer = [selector for selector in self.selectors if selector not in inner]
        self.choices = [slice(first, 1 + max([first, *self.switched(first)])) for first in outer]
        """All the genes of each such choice that lies in no other."""
        readers = [i for i, gene in enumerate(self.genes) if gene.block and gene.block.reads]
        self.readers = readers if tabulator else []
        """The genes of the blocks that must carry a total, such as the software's load."""
        self.count = self._count(range(len(self.genes)))
        """How many designs it holds at most. Without unlisted blocks, they are all distinct."""
        self.graded = np.array([bool(g.block) and g.size <= FINE for g in self.genes], dtype=bool)
        """The genes whose values run from cheap to dear in the grey box."""
        self._index_picks()

    def _add_genes(self, choices: list[Choice], tabulator: Tabulator | None) -> None:
        whole = {c.cells.start: c for c in choices if c.block.option_count <= MOST_LISTED}
        segments, index = self.genome.segments, 0
        while index < len(segments):
            first, index = segments[index], index + 1
            choice = whole.get(first.cells.start) if first.leaf is None else None
            if tabulator and choice:
                while index < len(segments) and segments[index].cells.stop <= choice.cells.stop:
                    index += 1
                layout = tabulator.layout(choice.block, choice.cells, choice.block.options())
                own = slice(first.genes.start, segments[index - 1].genes.stop)
                picks = tabulator.in_genome(choice.cells, layout.cells, own)
                self.genes.append(Gene(len(picks), choice.cells, choice.block, layout, picks))
            else:
                self._add_segment(first, tabulator)

    def _add_segment(self, segment: Segment, tabulator: Tabulator | None) -> None:
        cells, leaf, options = segment.cells, segment.leaf, segment.options
        sizes = self.genome.sizes[segment.genes].tolist()
        if tabulator and leaf and options is not None and len(options) > 1:
            layout = tabulator.layout(leaf, cells, options)
            self.genes.append(Gene(len(layout.picks), cells, leaf, layout, layout.picks[:, None]))
        elif leaf and options is None:
            own = slice(len(self.genes), len(self.genes) + len(sizes))
            preferences = tabulator.preferences(leaf, cells) if tabulator else None
            self.unlisted.append(Unlisted(leaf, own, preferences, self._has_moves(leaf)))
            self.genes += [Gene(size, cells, leaf) for size in sizes]
        else:
            self.genes += [Gene(n, cells, leaf, in_order(n) if n <= KEPT else None) for n in sizes]

    def _add_tied_blocks(self) -> None:
        """The genome gives the cells of a block that names a problem's decision one by one."""
        system = self.problem.system
        at = {g.cells.start: i for i, g in enumerate(self.genes) if g.block is None}
        for member in system.tied:
            cells = range(member.cells.start, member.cells.stop)
            decisions = tuple(at[system.copies[cell]] for cell in cells if cell in system.copies)
            if own := [at[cell] for cell in cells if cell not in system.copies]:
                has_moves = self._has_moves(member.block)
                genes = slice(own[0], own[-1] + 1)
                self.unlisted.append(Unlisted(member.block, genes, None, has_moves, decisions))
                for index in own:
                    self.genes[index] = Gene(self.genes[index].size, member.cells, member.block)

    def _has_moves(self, leaf: Block[Any]) -> bool:
        row = leaf.make_valid(np.zeros((1, len(leaf.sizes)), dtype=np.int64))
        return self.box == "grey" and leaf.moves(row, np.random.default_rng(0)) is not None

    def _switches_of(self, choice: Choice) -> list[Switch]:
        def within(cells: slice) -> list[int]:
            spans = enumerate(gene.cells for gene in self.genes)
            return [i for i, own in spans if cells.start <= own.start < own.stop <= cells.stop]

        selector = within(slice(choice.cells.start, choice.cells.start + 1))
        if not selector or self.genes[selector[0]].block:  # The whole choice lies in one gene.
            return []
        return [Switch(selector[0], i, within(c.cells)) for i, c in enumerate(choice.children)]

    def _count(self, genes: range | list[int]) -> int:
        count, inner = 1, set()
        for gene in genes:
            if gene not in inner:
                own = [each.genes for each in self._switches if each.selector == gene]
                count *= sum(map(self._count, own)) or int(self.sizes[gene])
                inner |= {each for child in own for each in child}
        return count

    def _index_picks(self) -> None:
        """Put all the genes' picks in one array, so that `in_genome` is a single look-up."""
        columns = [
            (index, column)
            for index, gene in enumerate(self.genes)
            for column in ([None] if gene.picks is None else gene.picks.T)
        ]
        tables = [column for _, column in columns if column is not None]
        lengths = np.array(list(map(len, tables)), dtype=np.int64)
        self._owners = np.array([index for index, _ in columns], dtype=np.int64)
        self._mapped = np.flatnonzero([column is not None for _, column in columns])
        self._firsts = np.cumsum(lengths) - lengths
        self._picks = np.concatenate([lengths[:0], *tables])

    @cached_property
    def blocks(self) -> list[Ints]:
        """The free genes of each block. A choice with all that is in it counts as one."""
        firsts = np.arange(len(self.sizes))
        for own in (*(each.genes for each in self.unlisted), *self.choices):
            firsts[own] = own.start
        return np.split(self.free, np.flatnonzero(np.diff(firsts[self.free])) + 1)

    @cached_property
    def table(self) -> Table | None:
        """The genes' tables as one, if any has the columns that the system's blocks give."""
        none = np.zeros((0, self.problem.goals.columns.additive))
        tables = [gene.layout.values if gene.layout else none for gene in self.genes]
        tables = [each if each.shape[1] == none.shape[1] else none for each in tables]
        lengths = np.array([len(each) for each in tables])
        firsts = np.where(lengths > 0, np.cumsum(lengths) - lengths, -1)
        return Table(np.vstack(tables), firsts) if lengths.any() else None

    def switched(self, selector: int) -> list[int]:
        """The genes of all the children of a choice."""
        return [gene for each in self._switches if each.selector == selector for gene in each.genes]

    def active(self, genes: Ints) -> Bools:
        """Which genes count: those of a child that a choice does not take do not."""
        active = np.ones(genes.shape, dtype=bool)
        for selector, value, switched in self._switches:
            active[:, switched] &= genes[:, selector, None] == value
        return active

    def canonical(self, genes: Ints) -> Ints:
        """The same designs, where equal designs have equal genes."""
        if self.unlisted:
            genes = genes.copy()
        for each in self.unlisted:
            genes[:, each.genes] = each.own(each.leaf.make_valid(each.rows(genes)))
        return genes * self.active(genes) if self._switches else genes

    def in_genome(self, genes: Ints) -> Ints:
        """The same designs in the genes of `problem.sizes`."""
        if len(self._mapped) == len(self._owners) == len(self.sizes):
            picks: Ints = self._picks[genes + self._firsts]
        else:
            picks = genes[:, self._owners]
            picks[:, self._mapped] = self._picks[picks[:, self._mapped] + self._firsts]
        return picks

    def values(self, genes: Ints) -> Floats:
        """The designs' values (see `Columns`). Optimisers get them only through a run."""
        if not self.tabled:
            return self.problem.row_values(self.rows(genes))
        return self.problem.gene_values(self.in_genome(genes))

    def rows(self, genes: Ints) -> Ints:
        return self.problem.system.make_valid(self.genome.rows(self.in_genome(genes)))

    def from_rows(self, rows: Ints) -> Ints:
        """The genes of the system's rows. An option that was left out becomes a near one."""
        theirs, genes = self.genome.genes(rows), np.zeros((len(rows), len(self.sizes)), np.int64)
        rows, genes[:, self._owners] = self.genome.rows(theirs), theirs
        for index, (_, cells, _, layout, picks) in enumerate(self.genes):
            if layout and picks is not None and picks.size:
                firsts, back = distinct_rows(rows[:, cells])
                near = [np.abs(layout.cells - r).sum(axis=1).argmin() for r in rows[firsts, cells]]
                genes[:, index] = np.array(near, dtype=np.int64)[back]
        return genes

    def everything(self) -> Ints:
        """Every design once. It is for a space whose `count` is small."""
        genes = np.zeros((1, len(self.sizes)), dtype=np.int64)
        for gene in self.free.tolist():  # A choice's own gene comes before those it switches.
            owners, values = spread(np.where(self.active(genes)[:, gene], self.sizes[gene], 1))
            genes = genes[owners]
            genes[:, gene] = values
        return genes


@lru_cache(maxsize=4)
def space_of(problem: Problem, box: Box = "grey", tabled: bool = True) -> SearchSpace:
    """A problem's search space, kept for the next run on it."""
    return SearchSpace(problem, box, tabled)
