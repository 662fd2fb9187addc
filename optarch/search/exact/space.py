"""A problem's blocks as tables, and one pass over them all."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from optarch.blocks.composite import Member
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.problem.genome import own_values
from optarch.problem.problem import Problem
from optarch.search.exact.bounds import NEVER, Bounds
from optarch.search.exact.relaxation import Tables
from optarch.search.exact.sweep import Stage, sweep
from optarch.search.exact.tables import OptionTable, Unlisted, evaluated, offer, product
from optarch.search.exact.work_limit import WorkLimit

_FEW = 12  # so few options are cheaper to try than to compare


class Designs(NamedTuple):
    """Whole designs, whose rows are traced only for those that are wanted."""

    values: Floats
    rows: Callable[[Ints], Ints]


class _Step(NamedTuple):
    """The options of one block, or of several that must be taken together."""

    members: Sequence[Member]
    table: OptionTable


class TabulatedProblem:
    def __init__(self, problem: Problem, bounds: Bounds, work_limit: WorkLimit) -> None:
        """`window` compares every column that any later pass will."""
        self._system, self._resources = problem.system, bounds.resources
        members = problem.system.members
        if bounds.wants_failure and problem.system.reads:
            # A floor under a log loss is then no bound, so the system is listed as one block.
            members = [Member("", problem.system, slice(0, len(problem.system.sizes)))]
        self._listed: list[tuple[Member, OptionTable]] = []
        self._unlisted: list[tuple[Member, Unlisted]] = []
        alone, held = bounds.for_one_block(), 0
        for number, member in enumerate(members):
            work_limit.report("listing options", number / len(members))
            made = offer(member.block, alone, work_limit)
            if isinstance(made, OptionTable):
                self._listed.append((member, made))
                work_limit.hold(held := held + made.values.size)
            else:
                self._unlisted.append((member, made))
        self._reading = np.array([bool(m.block.reads) for m, _ in self._listed], dtype=bool)
        self._raise_floors()

    @property
    def all_listed(self) -> bool:
        """If not, the options in `tables` are partly floors, and a pass is costly to repeat."""
        return not self._unlisted

    def _all_tables(self) -> list[Floats]:
        floors = [floors for _, unlisted in self._unlisted for floors in unlisted.floors]
        return [table.values for _, table in self._listed] + floors

    def _raise_floors(self) -> None:
        """Work out the log losses of blocks that read totals at the least totals there can be."""
        tables = self._all_tables() if self._reading.any() else []
        if not tables or not all(map(len, tables)):
            return
        least = np.array([table[:, : self._resources].min(axis=0) for table in tables])
        for index in np.flatnonzero(self._reading):
            member, table = self._listed[index]
            totals = table.values[:, : self._resources] + np.delete(least, index, axis=0).sum(0)
            table.values[:] = np.minimum(own_values(member.block, table.rows, totals), NEVER)

    def tables(self, bounds: Bounds) -> Tables | None:
        """The options that are within the window's limits; None if no design is."""
        tables = Tables.of(self._all_tables())
        return tables and tables.within(bounds)

    def search(
        self, tables: Tables, bounds: Bounds, excess: Floats, work_limit: WorkLimit
    ) -> Designs:
        """The designs of these options that pass the window, dominated ones aside.

        `excess` holds each option's reduced cost.
        """
        count, starts, lengths = len(self._listed), tables.starts, tables.lengths
        settled = np.flatnonzero((lengths[:count] == 1) & ~self._reading)
        start = tables.values[:, starts[settled]].sum(axis=1)
        open_ = np.flatnonzero((lengths[:count] > 1) | self._reading)
        # Blocks whose other options cost most come first, which keeps partial designs few.
        runner_up = np.minimum.reduceat(np.where(excess > 0, excess, np.inf), starts)
        steps = self._unlisted_steps(tables, bounds, work_limit)
        for index in open_[np.argsort(-runner_up[open_], kind="stable")].tolist():
            member, table = self._listed[index]
            kept = tables.numbers[starts[index] : starts[index] + lengths[index]]
            if len(kept) > _FEW and not member.block.reads:
                kept = kept[bounds.undominated(table.values[kept])]
            steps.append(_Step([member], table.only(kept)))
        steps = self._readers_last(steps)
        stages = [
            Stage(step.table.values, partial(self._settle, step) if _reads(step) else None)
            for step in steps
        ]
        values, trail = sweep(start, stages, bounds, work_limit, whole=True)

        def rows(ends: Ints) -> Ints:
            found = np.zeros((len(ends), len(self._system.sizes)), dtype=np.int64)
            for index, number in zip(
                settled.tolist(), tables.numbers[starts[settled]], strict=True
            ):
                member, table = self._listed[index]
                found[:, member.cells] = table.rows[number]
            for step, picks in zip(steps, trail.picks(ends).T, strict=False):
                for member, own in _shares(step, picks):
                    found[:, member.cells] = own
            return found

        return Designs(values, rows)

    def _unlisted_steps(self, tables: Tables, bounds: Bounds, work_limit: WorkLimit) -> list[_Step]:
        steps, first = [], len(self._listed)
        least = tables.least(bounds.weights) if self._unlisted else np.zeros((0, 0))
        for member, unlisted in self._unlisted:
            own = slice(first, first := first + len(unlisted.floors))
            narrow = bounds.beside(np.delete(least, own, axis=1).sum(axis=1))
            table = evaluated(member.block, unlisted.rows(narrow, work_limit), work_limit)
            steps.append(_Step([member], table.only(narrow.sift(table.values))))
        return steps

    def _readers_last(self, steps: list[_Step]) -> list[_Step]:
        """Put each block that reads a total after all that add to it; join those in a circle."""
        ordered = [step for step in steps if not _reads(step)]
        waiting = [step for step in steps if _reads(step)]
        while waiting:
            adds = np.array([step.table.values.any(axis=0) for step in waiting])
            others = adds.sum(axis=0) - adds
            ready = [
                not other[_reads(step)].any() for step, other in zip(waiting, others, strict=True)
            ]
            if not any(ready):
                return [*ordered, _joined(waiting)]
            ordered += [step for step, go in zip(waiting, ready, strict=True) if go]
            waiting = [step for step, go in zip(waiting, ready, strict=True) if not go]
        return ordered

    def _settle(self, step: _Step, before: Floats, picks: Ints) -> Floats:
        resources = self._resources
        values = before.copy()
        values[:, :resources] += step.table.values[picks, :resources]
        read = np.ascontiguousarray(values[:, _reads(step)]).view(np.int64)
        first, which = distinct_rows(np.column_stack([picks, read]))
        for member, rows in _shares(step, picks[first]):
            own = own_values(member.block, rows, values[first, :resources])
            values[:, resources:] += np.minimum(own[which, resources:], NEVER)
        return values


def _reads(step: _Step) -> list[int]:
    return sorted({resource for member in step.members for resource in member.block.reads})


def _shares(step: _Step, picks: Ints) -> list[tuple[Member, Ints]]:
    """Each member of a step, with its own cells of the options picked."""
    rows, shares, start = step.table.rows[picks], [], 0
    for member in step.members:
        shares.append((member, rows[:, start : (start := start + len(member.block.sizes))]))
    return shares


def _joined(steps: Sequence[_Step]) -> _Step:
    picks = product([np.arange(len(step.table.rows))[:, None] for step in steps]).T
    tables = [step.table.only(pick) for step, pick in zip(steps, picks, strict=True)]
    rows, values = np.hstack([t.rows for t in tables]), np.sum([t.values for t in tables], axis=0)
    return _Step([member for step in steps for member in step.members], OptionTable(rows, values))
