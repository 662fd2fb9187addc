"""A problem's blocks as tables, and one pass over them all."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from optarch.blocks.composite import Member
from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.limits import deadline
from optarch.problem.problem import Problem
from optarch.search.exact.bounds import Bounds
from optarch.search.exact.relaxation import Tables
from optarch.search.exact.steps import Step, stages_of, with_readers_last
from optarch.search.exact.sweep import sweep
from optarch.search.exact.tables import OptionTable, Unlisted, evaluated, offer_through, shortcut_of
from optarch.search.exact.tied.blocks import TiedBlocks
from optarch.search.exact.tied.options import TiedBlock, tied_block
from optarch.search.exact.work_limit import WorkLimit

ALWAYS_SETTLED = 300
"""A tied block with up to this many options is listed, unless the whole problem is large."""
_LARGE_PROBLEM = 10**6  # designs
_FEW = 12  # so few options are cheaper to try than to compare


class Designs(NamedTuple):
    """Whole designs, whose rows are traced only for those that are wanted."""

    values: Floats
    rows: Callable[[Ints], Ints]


class TabulatedProblem:
    """Each block as a table of options, or as the means to make one.

    Args:
        problem: The problem.
        bounds: Its limits. They must compare every column that any later pass will.
        work_limit: Counts the work.
    """

    def __init__(self, problem: Problem, bounds: Bounds, work_limit: WorkLimit) -> None:
        system = problem.system
        self._width, self._columns = len(system.sizes), bounds.weights.shape[1]
        members = system.members
        if bounds.wants_failure and system.reads:
            # A floor under a loss is then no bound, so the system is listed as one block.
            members = [Member("", system, slice(0, self._width))]
        self._listed: list[tuple[Member, OptionTable]] = []
        self._unlisted: list[tuple[Member, Unlisted]] = []
        self._tied_members: list[Member] = []
        tied: list[TiedBlock] = []
        alone, held = bounds.for_one_block(), 0
        few = 1 if system.reads and system.option_count > _LARGE_PROBLEM else ALWAYS_SETTLED
        for number, member in enumerate(members):
            work_limit.report("listing options", number / len(members))
            block = member.block
            shortcut = shortcut_of(block, alone)
            is_large = block.reads and block.option_count > min(few, ALWAYS_SETTLED)
            carrier = shortcut or (block.shortcut() if is_large else None)
            if carrier and (searched := tied_block(block, carrier, alone, work_limit)):
                self._tied_members.append(member)
                tied.append(searched)
            elif isinstance(made := offer_through(shortcut, block, alone, work_limit), OptionTable):
                self._listed.append((member, made))
                work_limit.hold(held := held + made.values.size)
            else:
                self._unlisted.append((member, made))
        self.tied = TiedBlocks(tied, problem.goals, system.reads)
        self._reading = np.array([bool(m.block.reads) for m in self._table_members()], dtype=bool)
        self.is_empty = not all(map(len, self._untied_tables()))
        """Whether some block has no option at all within the limits."""
        if system.reads or tied:
            self._prepare_readers(bounds.resources, work_limit)

    @property
    def all_listed(self) -> bool:
        """If not, the options in `tables` are partly floors, and a pass is costly to repeat."""
        return not self._unlisted

    def _table_members(self) -> list[Member]:
        return [member for member, _ in self._listed] + self._tied_members

    def _floors(self) -> list[Floats]:
        return [floors for _, unlisted in self._unlisted for floors in unlisted.floors]

    def _untied_tables(self) -> list[Floats]:
        return [table.values for _, table in self._listed] + self._floors()

    def _prepare_readers(self, resources: int, work_limit: WorkLimit) -> None:
        """Give the tied blocks their levels, and the listed readers floors at the least totals."""
        if self.is_empty:
            return
        spends = [([table.values[:, :resources]], True) for _, table in self._listed]
        if self._unlisted:  # their floors do not say what they may use at the most
            any_use = np.outer([0, 1], np.ones(resources))
            spends.append(([any_use, *(each[:, :resources] for each in self._floors())], False))
        spends += [block.spends() for block in self.tied.blocks]
        for block in self.tied.blocks:
            block.set_levels(spends)
        least = np.array([table.min(axis=0) for tables, _ in spends for table in tables])
        for index, (member, table) in enumerate(self._listed):
            if member.block.reads:
                others = np.delete(least, index, axis=0).sum(axis=0)
                table.values[:] = evaluated(member.block, table.rows, work_limit, others).values

    def widened(self, bounds: Bounds) -> Bounds:
        """The bounds for values that end in the tied blocks' balances, as those of `tables` do."""
        extra = len(self.tied.balanced)
        return bounds.reweighted(np.pad(bounds.weights, ((0, 0), (0, extra)))) if extra else bounds

    def extend(self, bounds: Bounds, width: int, found: Floats | None = None) -> None:
        """Find more options of the tied blocks. `TiedBlocks.extend` explains the arguments."""
        others = [self.tied.with_balances(table) for table in self._untied_tables()]
        self.tied.extend(others, bounds, width, found)

    def _options(self) -> list[OptionTable]:
        """The listed blocks' tables, then the tied ones', with their balances."""
        balanced = self.tied.with_balances
        listed = [table for _, table in self._listed]
        if self.tied.balanced:
            listed = [OptionTable(rows, balanced(values)) for rows, values in listed]
        return listed + [
            OptionTable(each.table.rows, balanced(each.table.values, each, each.carried()))
            for each in self.tied.blocks
        ]

    def tables(self, bounds: Bounds) -> Tables | None:
        """The options that are within the limits; None if no design is."""
        values = [table.values for table in self._options()]
        tables = Tables.of(values + [self.tied.with_balances(each) for each in self._floors()])
        return tables and tables.within(bounds)

    def are_tied(self, tables: Tables) -> Bools:
        """For each option, whether it is a tied block's."""
        numbers = np.arange(len(tables.starts)) - len(self._listed)
        return ((numbers >= 0) & (numbers < len(self.tied.blocks))).repeat(tables.lengths)

    def with_best_rows(self, tables: Tables, excess: Floats) -> Tables | None:
        """The tables, where each tied block has only the row of its option of least `excess`."""
        kept, lengths = np.ones(len(excess), dtype=bool), tables.lengths
        for index, block in enumerate(self.tied.blocks, start=len(self._listed)):
            own = slice(tables.starts[index], tables.starts[index] + lengths[index])
            rows = block.table.rows[tables.numbers[own]]
            kept[own] = (rows == rows[excess[own].argmin()]).all(axis=1)
        return tables.only(kept)

    def search(
        self, tables: Tables, bounds: Bounds, excess: Floats, work_limit: WorkLimit
    ) -> Designs:
        """The designs of these options that pass the bounds, without the dominated ones.

        `excess` holds each option's reduced cost.
        """
        members, options = self._table_members(), self._options()
        count, starts, lengths = len(members), tables.starts, tables.lengths
        settled = np.flatnonzero((lengths[:count] == 1) & ~self._reading)
        start = tables.values[:, starts[settled]].sum(axis=1)
        open_ = np.flatnonzero((lengths[:count] > 1) | self._reading)
        # Blocks whose other options cost most come first, which keeps partial designs few.
        runner_up = np.minimum.reduceat(np.where(excess > 0, excess, np.inf), starts)
        steps = self._unlisted_steps(tables, bounds, work_limit)
        for index in open_[np.argsort(-runner_up[open_], kind="stable")].tolist():
            kept = tables.numbers[starts[index] : starts[index] + lengths[index]]
            steps.append(self._step(index, members[index], options[index], kept, bounds))
        steps = with_readers_last(steps)
        stages = stages_of(steps, bounds, self._columns)
        with deadline(work_limit.deadline):
            values, trail = sweep(start, stages, bounds, work_limit, whole=True)

        def rows(ends: Ints) -> Ints:
            found = np.zeros((len(ends), self._width), dtype=np.int64)
            numbers = tables.numbers[starts[settled]]
            for index, number in zip(settled.tolist(), numbers, strict=True):
                found[:, members[index].cells] = options[index].rows[number]
            for step, picks in zip(steps, trail.picks(ends).T, strict=False):
                for member, own in step.shares(picks):
                    found[:, member.cells] = own
            return found

        return Designs(values[:, : self._columns], rows)

    def _step(
        self, index: int, member: Member, table: OptionTable, kept: Ints, bounds: Bounds
    ) -> Step:
        if not member.block.reads:
            kept = kept[bounds.undominated(table.values[kept])] if len(kept) > _FEW else kept
        elif index >= len(self._listed):
            block = self.tied.blocks[index - len(self._listed)]
            return Step([member], table.only(kept), block.spans().only(kept), block.is_exact)
        return Step([member], table.only(kept))

    def _unlisted_steps(self, tables: Tables, bounds: Bounds, work_limit: WorkLimit) -> list[Step]:
        steps, first = [], len(self._reading)
        least = tables.least(bounds.weights) if self._unlisted else np.zeros((0, 0))
        for member, unlisted in self._unlisted:
            own = slice(first, first := first + len(unlisted.floors))
            narrow = self.tied.folded(bounds).beside(np.delete(least, own, axis=1).sum(axis=1))
            with deadline(work_limit.deadline):
                rows = unlisted.rows(narrow, work_limit)
            with deadline(work_limit.deadline):  # it is later now if the search ran out of time
                table = evaluated(member.block, rows, work_limit)
            rows, values = table.only(narrow.sift(table.values))
            steps.append(Step([member], OptionTable(rows, self.tied.with_balances(values))))
        return steps
