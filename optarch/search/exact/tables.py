"""A block's worthwhile options as a table, by listing them or through its structure."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.own_search import OwnSearch
from optarch.blocks.shortcuts import Alternatives, Carrier, Coherent, Shortcut, Shortlist, Sum
from optarch.numerics.arrays import Floats, Ints, cartesian
from optarch.numerics.dominance import nondominated_within
from optarch.numerics.limits import OutOfReachError
from optarch.problem.segments import own_values
from optarch.problem.series import Series
from optarch.search.exact.bounds import NEVER, Bounds, clipped
from optarch.search.exact.sweep import Stage, sweep
from optarch.search.exact.work_limit import MOST_HELD, MOST_WIDTH, WorkLimit

ALWAYS_LISTED = 5_000
"""Up to this many options, listing them is quicker than any structure."""
_FEW_OPTIONS = 500  # of more, those over budget are not worth evaluating
_PAIRS_A_STEP = 40  # comparisons that take as long as one unit of work


class OptionTable(NamedTuple):
    """Options of a block. If it reads totals, the log losses are floors."""

    rows: Ints
    values: Floats

    def only(self, some: Ints) -> "OptionTable":
        """Some of the options."""
        return OptionTable(self.rows[some], self.values[some])


class Unlisted(Protocol):
    """A block whose table is made only once the bounds are tight."""

    floors: list[Floats]
    """For each design of the block, one row of each of these tables adds up to no more than its
    values, and to just its value in any resource that has a lower limit."""

    def rows(self, bounds: Bounds, work_limit: WorkLimit) -> Ints:
        """Rows that include the best of its designs that pass the bounds."""


def offer(block: Block[Any], bounds: Bounds, work_limit: WorkLimit) -> OptionTable | Unlisted:
    """The block's table, or the means to make it. Other blocks may meet the lower limits."""
    return offer_through(shortcut_of(block, bounds), block, bounds, work_limit)


def offer_through(
    shortcut: Shortcut | None, block: Block[Any], bounds: Bounds, work_limit: WorkLimit
) -> OptionTable | Unlisted:
    """As `offer`, for a caller that has the result of `shortcut_of` already."""
    if isinstance(shortcut, Carrier):
        shortcut = shortcut.otherwise
    if isinstance(shortcut, Sum):
        return _SumSearch(shortcut)
    if isinstance(shortcut, OwnSearch):
        from optarch.search.exact.own_search.search import InsideSearch, suits

        if suits(shortcut, bounds):
            return InsideSearch(block, shortcut)
    if isinstance(shortcut, Coherent):
        from optarch.search.exact.network.offer import offer_network

        made = offer_network(shortcut, bounds, work_limit, table_of, _listed)
        return evaluated(block, product(made), work_limit) if isinstance(made, list) else made
    if isinstance(shortcut, Alternatives):
        tables = [table_of(child, bounds, work_limit) for child in shortcut.children]
        lifted = [shortcut.lift(index, table.rows) for index, table in enumerate(tables)]
        return OptionTable(np.vstack(lifted), np.vstack([table.values for table in tables]))
    if isinstance(shortcut, Shortlist):
        return evaluated(block, shortcut.build(_Sift(bounds, work_limit)), work_limit)
    return _listed(block, bounds, work_limit)


def _listed(block: Block[Any], bounds: Bounds, work_limit: WorkLimit) -> OptionTable:
    _check_size(block.option_count, len(block.sizes))
    rows = block.options()
    if len(rows) > _FEW_OPTIONS:
        rows = rows[bounds.affords(block.spend(rows))]
    return evaluated(block, rows, work_limit)


def shortcut_of(block: Block[Any], bounds: Bounds) -> Shortcut | None:
    """The block's shortcut, if it is sound under these bounds and is worth its cost."""
    # Every shortcut assumes that a lower loss is better.
    if block.option_count <= ALWAYS_LISTED or bounds.wants_failure:
        return None
    return block.shortcut()


def table_of(block: Block[Any], bounds: Bounds, work_limit: WorkLimit) -> OptionTable:
    """The block's options that could win, as a table, whatever its structure."""
    table = offer(block, bounds, work_limit)
    if not isinstance(table, OptionTable):
        table = evaluated(block, table.rows(bounds, work_limit), work_limit)
    return table if block.reads else table.only(bounds.sift(table.values))


def evaluated(
    block: Block[Any], rows: Ints, work_limit: WorkLimit, others: Floats | float = 0
) -> OptionTable:
    """The table of these rows.

    A block that reads totals gets floors under its losses. The totals are at least its own spend
    plus `others`, so the losses there are floors if it promises that they rise with the totals.
    The whole system's own spend is the totals, so its losses are exact.
    """
    if block.reads and not (block.promises.rises_with_totals or isinstance(block, Series)):
        least = [0 if measure.adds_up else -NEVER for measure in block.site.measures]
        return OptionTable(rows, np.hstack([block.spend(rows), np.tile(least, (len(rows), 1))]))
    values: list[Floats] = []
    done = 0
    while not values or done < len(rows):
        # Batches grow, so that the clock is looked at early even where each option is slow.
        batch = rows[done : done + min(max(done, 1_000), 100_000)]
        values.append(
            own_values(block, batch, block.spend(batch) + others if block.reads else None)
        )
        done += len(batch)
        work_limit.count(len(batch))
    joined = values[0] if len(values) == 1 else np.vstack(values)
    return OptionTable(rows, clipped(joined))


def product(tables: Sequence[Ints]) -> Ints:
    """Every way to take a row of each table. Raises OutOfReachError if they are too many."""
    count = 1
    for table in tables:
        count *= len(table)
    _check_size(count, sum(table.shape[1] for table in tables))
    return cartesian(tables)


def _check_size(count: int, width: int) -> None:
    if count > MOST_WIDTH or count * width > MOST_HELD:
        raise OutOfReachError("a block has too many options to list")


class _Sift(NamedTuple):
    bounds: Bounds
    work_limit: WorkLimit

    def affordable(self, spend: Floats) -> Ints:
        self.work_limit.count(len(spend))
        kept = np.flatnonzero(self.bounds.affords(spend))
        _check_size(len(kept), 1)
        return kept

    def undominated(self, spend: Floats, dominance_keys: Floats, groups: Ints) -> Ints:
        signs = self.bounds.weights[self.bounds.on_resources().compared, : self.bounds.resources]
        keys = np.hstack([spend @ signs.T, dominance_keys])
        _check_size(*keys.shape)
        # Beyond three columns, nearly every pair in a group may have to be compared.
        pairs = (np.bincount(groups) ** 2).sum() if keys.shape[1] > 3 else 0
        self.work_limit.count(keys.size + pairs / _PAIRS_A_STEP)
        return nondominated_within(keys, groups)


class _SumSearch:
    def __init__(self, shortcut: Sum) -> None:
        self._terms = shortcut.terms
        self.floors = [clipped(np.hstack([t.spend, t.floors])) for t in self._terms]

    def rows(self, bounds: Bounds, work_limit: WorkLimit) -> Ints:
        bounds = bounds.on_resources()
        least = np.array([bounds.loads(floors).min(axis=1) for floors in self.floors])
        rows, stages = [], []
        for index, (term, floors) in enumerate(zip(self._terms, self.floors, strict=True)):
            values = np.hstack([floors, clipped(term.dominance_keys)])
            kept = bounds.beside(np.delete(least, index, axis=0).sum(axis=0)).sift(values)
            rows.append(term.rows[kept])
            stages.append(Stage(values[kept]))
        sums, trail = sweep(np.zeros(stages[0].values.shape[1]), stages, bounds, work_limit)
        if not len(sums):
            return np.zeros((0, sum(each.shape[1] for each in rows)), dtype=np.int64)
        picks = trail.picks(np.arange(len(sums)))
        return np.hstack([each[pick] for each, pick in zip(rows, picks.T, strict=True)])
