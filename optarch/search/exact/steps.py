"""The order in which blocks are merged, where some read the totals that others add to."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from optarch.blocks.composite import Member
from optarch.numerics.arrays import Floats, Ints, distinct_rows
from optarch.problem.segments import own_values
from optarch.search.exact.bounds import Bounds, clipped
from optarch.search.exact.partials import Spans, Stage
from optarch.search.exact.tables import OptionTable, product


class Step(NamedTuple):
    """The options of one block, or of several that must be taken together."""

    members: Sequence[Member]
    table: OptionTable
    spans: Spans | None = None
    """The totals at which each option holds, if not at all."""
    is_exact: bool = False
    """Whether the table has the true losses of a block that reads totals, and not only floors."""

    @property
    def reads(self) -> list[int]:
        """The resources whose totals its blocks read."""
        return sorted({resource for member in self.members for resource in member.block.reads})

    def shares(self, picks: Ints) -> list[tuple[Member, Ints]]:
        """Each member, with its own cells of the options picked."""
        rows, shares, start = self.table.rows[picks], [], 0
        for member in self.members:
            shares.append((member, rows[:, start : (start := start + len(member.block.sizes))]))
        return shares


def with_readers_last(steps: list[Step]) -> list[Step]:
    """Put each block that reads a total after all that add to it, and join those in a circle."""
    reading = [bool(step.reads) for step in steps]
    ordered = [step for step, reads in zip(steps, reading, strict=True) if not reads]
    waiting = [step for step, reads in zip(steps, reading, strict=True) if reads]
    while waiting:
        adds = np.array([step.table.values.any(axis=0) for step in waiting])
        others = adds.sum(axis=0) - adds
        ready = [not other[step.reads].any() for step, other in zip(waiting, others, strict=True)]
        if not any(ready):
            return [*ordered, _joined(waiting)]
        ordered += [step for step, go in zip(waiting, ready, strict=True) if go]
        waiting = [step for step, go in zip(waiting, ready, strict=True) if not go]
    return ordered


def stages_of(steps: Sequence[Step], bounds: Bounds, columns: int) -> list[Stage]:
    """The steps as a sweep takes them. The first `columns` values are resources and losses."""
    stages, read_later = [], set[int]()
    for step in reversed(steps):
        if not (reads := step.reads):
            stages.append(Stage(step.table.values))
            continue
        settle = None if step.is_exact else partial(_settle, step, bounds.resources, columns)
        stages.append(
            Stage(step.table.values, settle, step.spans, bounds.still_compared(read_later))
        )
        read_later.update(reads)
    return stages[::-1]


def _settle(step: Step, resources: int, columns: int, before: Floats, picks: Ints) -> Floats:
    """The true values of partial designs with these options, whose losses were only floors."""
    values = before + step.table.values[picks]
    losses = values[:, resources:columns]
    losses[:] = before[:, resources:columns]
    read = np.ascontiguousarray(values[:, step.reads]).view(np.int64)
    first, which = distinct_rows(np.column_stack([picks, read]))
    for member, rows in step.shares(picks[first]):
        own = own_values(member.block, rows, values[first, :resources])
        losses += clipped(own[which, resources:])
    return values


def _joined(steps: Sequence[Step]) -> Step:
    tables = [_by_row(step.table) if step.spans else step.table for step in steps]
    picks = product([np.arange(len(table.rows))[:, None] for table in tables]).T
    tables = [table.only(pick) for table, pick in zip(tables, picks, strict=True)]
    rows, values = np.hstack([t.rows for t in tables]), np.sum([t.values for t in tables], axis=0)
    return Step([member for step in steps for member in step.members], OptionTable(rows, values))


def _by_row(table: OptionTable) -> OptionTable:
    """One option for each row, with the least of its values at any level."""
    first, row_of = distinct_rows(table.rows)
    values = table.values[first]
    np.minimum.at(values, row_of, table.values)
    return OptionTable(table.rows[first], values)
