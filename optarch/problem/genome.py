"""The one encoding of designs as vectors of small integers, and its fast evaluation."""

from functools import cached_property
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.composite import Composite, Member
from optarch.kinds.varying.decided import Decided
from optarch.numerics.arrays import Floats, Ints, chunks, row_keys
from optarch.problem.segments import Segment, own_values
from optarch.problem.series import Series
from optarch.problem.tabled import Tabled, Tabler

MOST_LISTED = 50_000
_MOST_SETTINGS = 3000  # Each one makes a block of its own.


class Genome:
    """A gene for each block that has no children and few enough options to list."""

    def __init__(self, system: Series) -> None:
        self.system = system
        self.segments: list[Segment] = []
        self._sizes: list[int] = []
        self._next = 0
        self.ordered: set[int] = set()
        """The genes of those cells that stand alone, in which near values make like designs."""
        tied = {id(member.block) for member in system.tied}
        for start, leaf in system.leaves():
            self._add_cells_before(start)
            if id(leaf) in tied:
                self._add_cells_before(start + len(leaf.sizes), ordered=True)
            else:
                self._add(len(leaf.sizes), leaf, _listed(leaf))
        self._add_cells_before(system.decision_cells.start)
        for decision in system.own:
            self._add(1, None, None, ordered=not decision.records)
        self.sizes: Ints = np.array(self._sizes, dtype=np.int64)
        """Gene i lies in range(sizes[i])."""
        self._sort_members()

    def _sort_members(self) -> None:
        """Find the quickest way to the values of each top-level block."""
        tabler = Tabler(self.segments)
        self._plain: list[Segment] = []  # blocks of one gene that read no total
        self._tabled: list[Tabled] = []
        self._others: list[Member] = []
        self._loose: list[Member] = []  # those in which different genes may be one design
        for member in self.system.members:
            if segment := tabler.listed(block := member.block):
                self._plain.append(segment)
                continue
            if quick := tabler.tabled(block, member.cells.start):
                self._tabled.append(quick)
            else:
                self._others.append(member)
            if not (quick and isinstance(block, Composite)):
                self._loose.append(member)
        self._other_segments = self._segments_of(self._others)
        self._loose_segments = self._segments_of(self._loose)

    def _segments_of(self, members: list[Member]) -> list[Segment]:
        """Those of their leaves, and of all the cells that stand alone."""
        leaves = {id(leaf) for member in members for _, leaf in member.block.leaves()}
        return [each for each in self.segments if not each.leaf or id(each.leaf) in leaves]

    def _add(
        self, width: int, leaf: Block[Any] | None, options: Ints | None, ordered: bool = False
    ) -> None:
        cells, first = slice(self._next, self._next + width), len(self._sizes)
        self._sizes += self.system.sizes[cells] if options is None else [len(options)]
        self.segments.append(Segment(cells, slice(first, len(self._sizes)), leaf, options))
        self.ordered.update([first] * ordered)
        self._next = cells.stop

    def _add_cells_before(self, stop: int, ordered: bool = False) -> None:
        for cell in range(self._next, stop):
            if cell in self.system.copies:
                self._next += 1
            else:
                self._add(1, None, None, ordered)

    def rows(self, genes: Ints) -> Ints:
        """Any genes within `sizes` as the system's rows."""
        return self._expand(genes, self.segments)

    def _expand(self, genes: Ints, segments: list[Segment]) -> Ints:
        rows = np.zeros((len(genes), len(self.system.sizes)), dtype=np.int64)
        for cells, own, leaf, options in segments:
            if options is not None:
                rows[:, cells] = options[genes[:, own.start]]
            else:
                rows[:, cells] = leaf.make_valid(genes[:, own]) if leaf else genes[:, own]
        self.system.in_step(rows)
        for member in self.system.tied:
            rows[:, member.cells] = member.block.make_valid(rows[:, member.cells])
        return rows

    def genes(self, rows: Ints) -> Ints:
        """The genes of valid rows. A recovery block is taken in its best order."""
        genes = np.zeros((len(rows), len(self.sizes)), dtype=np.int64)
        self._compress(self.system.make_valid(rows), genes, self.segments)
        return genes

    def _compress(self, rows: Ints, genes: Ints, segments: list[Segment]) -> None:
        for cells, own, _, options in segments:
            if options is None:
                genes[:, own] = rows[:, cells]
            elif len(options) > 1:
                keys, order = self._lookups[own.start]
                genes[:, own.start] = order[np.searchsorted(keys, row_keys(rows[:, cells]))]

    @cached_property
    def _lookups(self) -> dict[int, tuple[Any, Ints]]:
        listed = [s for s in self.segments if s.options is not None and len(s.options) > 1]
        shared = {id(s.options): s.options for s in listed if s.options is not None}
        sorted_keys = {
            key: np.unique(row_keys(options), return_index=True) for key, options in shared.items()
        }
        return {segment.genes.start: sorted_keys[id(segment.options)] for segment in listed}

    def canonical(self, genes: Ints) -> Ints:
        """The same designs, where equal designs have equal genes."""
        if all(segment.options is not None for segment in self._loose_segments):
            return genes
        rows, genes = self._expand(genes, self._loose_segments), genes.copy()
        for member in self._loose:
            rows[:, member.cells] = member.block.make_valid(rows[:, member.cells])
        self._compress(rows, genes, self._loose_segments)
        return genes

    @cached_property
    def _table(self) -> tuple[Ints, Ints, Floats]:
        """The plain blocks' genes, where each one's options start, and all options' values."""
        site = self.system.site
        tables = [np.zeros((0, len(site.resources) + len(site.measures)))]
        for _, _, leaf, options in self._plain:
            if leaf and options is not None:
                tables.append(own_values(leaf, options))
        starts = np.cumsum([len(table) for table in tables])[:-1]
        genes = np.array([segment.genes.start for segment in self._plain], dtype=np.int64)
        return genes, starts[:, None], np.vstack(tables)

    def values(self, genes: Ints) -> Floats:
        """Each design's resources and losses: a gather and a sum, where blocks are plain."""
        plain, starts, table = self._table
        values = np.empty((len(genes), table.shape[1]))
        resources = len(self.system.site.resources)
        measures = list(enumerate(self.system.site.measures, start=resources))
        joined = [(column, each) for column, each in measures if not each.adds_up]
        for some in chunks(len(genes), len(plain), cells=30_000):  # small enough to stay in cache
            parts = table.take(genes[some].T[plain] + starts, axis=0)
            parts.sum(axis=0, out=values[some])
            for column, measure in joined if len(plain) else ():
                values[some, column] = measure.in_series(parts[:, :, column].T)
        for each in self._tabled:
            values += each.values(genes)
        if self._others:
            rows, totals = self._expand(genes, self._other_segments), values[:, :resources]
            for member in self._others:
                totals += member.block.spend(rows[:, member.cells])
            for column, measure in measures:
                losses = [measure.of(m.block, rows[:, m.cells], totals) for m in self._others]
                so_far = [values[:, column]] if len(plain) or self._tabled else []
                values[:, column] = measure.in_series(np.array([*so_far, *losses]).T)
        return values


def _listed(leaf: Block[Any]) -> Ints | None:
    """A block's options, if they are few enough to be one gene."""
    if isinstance(leaf, Decided) and leaf.setting_count > _MOST_SETTINGS:
        return None
    return leaf.options() if leaf.option_count <= MOST_LISTED else None
