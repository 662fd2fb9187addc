"""Blocks in series: the whole system."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from optarch.blocks.base import Block, BlockSpec, Design, Site
from optarch.blocks.composite import Member
from optarch.blocks.promises import Promises, passed_on
from optarch.inputs.errors import InputError, raise_all
from optarch.kinds.network.keys import NetworkSpec, inner_site
from optarch.kinds.registry import build_block
from optarch.kinds.varying.decided import MOST_VARIANTS, Decided
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.limits import check_clock
from optarch.problem.whole import Whole
from optarch.specs.calculator import Calculator
from optarch.specs.decisions import Decision, read_cells


class Series(Whole):
    """Independent blocks that must all be up.

    A row holds the blocks' cells, then a cell for each of the problem's decisions. A block that
    names one of those is *tied*: its row starts with a copy of that cell.

    Args:
        specs: The blocks, by name.
        site: What the problem asks.
        decisions: The problem's own decisions.
        known: Blocks that are built already. Each is used again if its spec is still the same.
        network: What joins the blocks, if they are not in series. It is then the one member.
    """

    grades_service = True

    def __init__(
        self,
        specs: Mapping[str, BlockSpec],
        site: Site,
        decisions: Sequence[Decision] = (),
        known: Mapping[str, Block[Any]] | None = None,
        network: NetworkSpec | None = None,
    ) -> None:
        blocks, errors, inside = {}, [], inner_site(site) if network else site
        for name, spec in specs.items():
            try:
                if known and name in known and known[name].spec is spec:
                    blocks[name] = known[name]
                else:
                    blocks[name] = build_block(spec, inside.within("blocks", name))
            except InputError as error:
                errors.append(error)
        raise_all(errors)
        super().__init__(site, blocks, network)
        self._tie(tuple(decisions))

    def _tie(self, decisions: tuple[Decision, ...]) -> None:
        self.own, start = decisions, len(self.sizes)
        self.decision_cells = slice(start, start + len(decisions))
        self.sizes += tuple(each.size for each in decisions)
        self.setting_count = math.prod(each.size for each in decisions)
        names = [each.name for each in decisions]
        self._ties: list[tuple[Member, Decided, list[int]]] = [
            (member, block, [names.index(each.name) for each in block.own])
            for member in (self.named if decisions else ())
            if isinstance(block := member.block, Decided) and block.spec.shared
        ]
        self.tied = [member for member, _, _ in self._ties]
        if decisions:
            self.option_count = self._count_options()

    def _count_options(self) -> int:
        """Exact, unless the settings are too many to go through."""
        free = self.option_count // math.prod(member.block.option_count for member in self.tied)
        if self.setting_count > MOST_VARIANTS:
            means = (block.option_count // block.setting_count for _, block, _ in self._ties)
            return self.setting_count * free * math.prod(means)
        return free * sum(
            math.prod(block.option_count_for([cells[i] for i in at]) for _, block, at in self._ties)
            for cells in self.settings()
        )

    def settings(self) -> Iterator[tuple[int, ...]]:
        """The cells of every setting of the problem's decisions."""
        return itertools.product(*(range(each.size) for each in self.own))

    def blocks_for(self, cells: Sequence[int]) -> dict[str, Block[Any]]:
        """The blocks by name, once the problem's decisions are taken."""
        check_clock()
        variants = {m.name: block.given([cells[i] for i in at]) for m, block, at in self._ties}
        return {member.name: variants.get(member.name, member.block) for member in self.named}

    def given(self, cells: Sequence[int]) -> "Series":
        """The system once the problem's decisions are taken."""
        blocks = self.blocks_for(cells)
        specs = {name: block.spec for name, block in blocks.items()}
        return Series(specs, self.site, (), blocks, self.network.spec if self.network else None)

    def lift(self, cells: Sequence[int], plain: "Series", rows: Ints) -> Ints:
        """The rows of the system `plain`, which is that for the setting `cells`, as this one's."""
        lifted = np.zeros((len(rows), len(self.sizes)), dtype=np.int64)
        starts = {member.name: block.start for member, block, _ in self._ties}
        for member, theirs in zip(self.named, plain.named, strict=True):
            start, own = member.cells.start + starts.get(member.name, 0), rows[:, theirs.cells]
            lifted[:, start : start + own.shape[1]] = own
        lifted[:, self.decision_cells] = cells
        return self.in_step(lifted)

    @cached_property
    def copies(self) -> dict[int, int]:
        """For each cell that is a copy of a decision's, that one."""
        return {
            member.cells.start + offset: self.decision_cells.start + index
            for member, _, at in self._ties
            for offset, index in enumerate(at)
        }

    def in_step(self, rows: Ints) -> Ints:
        """The rows, changed in place so that each copy of a decision's cell is right."""
        if self.copies:
            rows[:, list(self.copies)] = rows[:, list(self.copies.values())]
        return rows

    def options(self) -> Ints:
        if not self.own:
            return super().options()
        plain = ((cells, self.given(cells)) for cells in self.settings())
        return np.vstack([self.lift(cells, each, each.options()) for cells, each in plain])

    def make_valid(self, rows: Ints) -> Ints:
        if not self.own:
            return super().make_valid(rows)
        rows, start = rows.copy(), self.decision_cells.start
        for cell, decision in enumerate(self.own, start):
            rows[:, cell] = decision.nearest(rows[:, cell])
        rows[:, :start] = super().make_valid(self.in_step(rows))
        return rows

    def row(self, design: object) -> list[int]:
        with Calculator(self.site.reading.top_scope):  # A design's numbers may name parameters.
            if not self.own:
                return super().row(design)
            cells, rest = read_cells(self.own, design)
        plain = self.given(cells)
        row: list[int] = self.lift(cells, plain, np.array([plain.row(rest)]))[0].tolist()
        return row

    def design(self, row: Sequence[int]) -> Design:
        taken = zip(self.own, row[self.decision_cells], strict=True)
        return super().design(row) | {each.name: each.written(cell) for each, cell in taken}

    def describe(self, row: Sequence[int]) -> str:
        return "\n".join([super().describe(row), *self.spelt(row)])

    def spelt(self, row: Sequence[int]) -> list[str]:
        """The problem's decisions in words, such as "k = 6"."""
        taken = zip(self.own, row[self.decision_cells], strict=True)
        return [decision.spelt(cell) for decision, cell in taken]

    def declare(self) -> Promises:
        return passed_on((member.block.promises for member in self.members), shortcut=False)

    def failure_rate(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return measure.in_series(self.member_losses(rows, measure, totals))

    def smallest_cut(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        return 1 - measure.in_series(self.member_losses(rows, measure, totals))

    def member_losses(self, rows: Ints, measure: Measure, totals: Floats) -> Floats:
        """The loss under any measure: a row a design, a column a member."""
        return np.column_stack(
            [measure.of(m.block, rows[:, m.cells], totals) for m in self.members]
        )

    def breakdown(self, rows: Ints) -> Floats:
        """Indexed by [design, block, column]; the columns are resources, then losses."""
        spends = np.stack([m.block.spend(rows[:, m.cells]) for m in self.members], axis=1)
        totals = spends.sum(axis=1)
        losses = [self.member_losses(rows, measure, totals) for measure in self.site.measures]
        return np.dstack([spends, *losses])

    def totals(self, rows: Ints) -> Floats:
        """`breakdown` joined over the blocks, in extra precision where the machine has it."""
        parts = self.breakdown(rows)
        totals: Floats = parts.sum(axis=1, dtype=np.longdouble).astype(float)
        for column, measure in enumerate(self.site.measures, start=len(self.site.resources)):
            if not measure.adds_up:
                totals[:, column] = measure.in_series(parts[:, :, column])
        return totals
