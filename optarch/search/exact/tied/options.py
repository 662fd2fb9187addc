"""A tied block's table of options, which grows with each pass over its counts."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from optarch.blocks.base import Block
from optarch.blocks.shortcuts import Shortcut
from optarch.numerics.arrays import Floats, Ints, chunks, distinct_rows
from optarch.numerics.dominance import nondominated_within
from optarch.problem.segments import own_values
from optarch.search.exact.bounds import WORKS, Bounds, clipped
from optarch.search.exact.partials import Spans
from optarch.search.exact.relaxation import Tables
from optarch.search.exact.tables import OptionTable, table_of
from optarch.search.exact.tied.goal import (
    Known,
    Price,
    Setting,
    least_unit_price,
    limited_losses,
    search_carrier,
)
from optarch.search.exact.tied.levels import Levels, levels_of
from optarch.search.exact.tied.sources import Source, least_spend, most_carried, sources_of
from optarch.search.exact.work_limit import WorkLimit

MOST_SIDE = 400
"""The most cells along a side of an allowance's grid."""
_ROUGH_LEVELS = 64
_USABLE = 0.8  # about what is left of a capacity after spares and contention


def tied_block(
    block: Block[Any], shortcut: Shortcut | None, bounds: Bounds, work_limit: WorkLimit
) -> "TiedBlock | None":
    """The block as a tied one, if it is a carrier or a choice that has one among its options."""
    if bounds.wants_failure or not limited_losses(bounds, block.site.measures):
        return None
    sources = list(sources_of(block, shortcut, lambda rows: rows))
    carriers = [source.carrier for source in sources if source.carrier]
    if not carriers:
        return None
    reads = sorted(carriers[0].demand.resources)
    searched, listed = [], []
    for source in sources:
        if source.carrier and sorted(source.carrier.demand.resources) == reads:
            searched.append(source)
        else:
            rows, values = table_of(source.block, bounds, work_limit)
            listed.append((OptionTable(source.lift(rows), values), source.block))
    return TiedBlock(block, searched, listed, bounds.weights.shape[1], work_limit)


class TiedBlock:
    """The options found so far: each is a row at one level, or a listed row at any level."""

    levels: Levels

    def __init__(
        self,
        block: Block[Any],
        sources: Sequence[Source],
        listed: Sequence[tuple[OptionTable, Block[Any]]],
        columns: int,
        work_limit: WorkLimit,
    ) -> None:
        self.block, self._sources, self._work_limit = block, sources, work_limit
        self._carriers = [source.carrier for source in sources if source.carrier]
        self._resources = len(block.site.resources)
        self.reads = np.bincount(
            np.array(self._carriers[0].demand.resources, dtype=np.int64), minlength=columns
        ).astype(float)
        """The weight of each column in the total that it reads."""
        rows = [np.zeros((0, len(block.sizes)), dtype=np.int64), *(t.rows for t, _ in listed)]
        values = [np.zeros((0, columns)), *(table.values for table, _ in listed)]
        self.table = self._listed = OptionTable(np.vstack(rows), np.vstack(values))
        self._listed_exactly = not any(child.reads for _, child in listed)
        self._level_of = np.full(len(self.table.rows), -1)
        self._uppers = np.full((len(self.table.rows), columns - self._resources), np.inf)
        self._passes = 0
        self.dropped = -math.inf
        """A design whose option is not in the table is at least this bad in the objective."""

    @property
    def is_exact(self) -> bool:
        """Whether the table holds true losses, and not only lower bounds."""
        return self.levels.are_points and self._listed_exactly

    def spends(self) -> tuple[list[Floats], bool]:
        """Tables of resources of which its spend is a sum, or of which just one gives its least."""
        each = [carrier.spends for carrier in self._carriers]
        if len(each) == 1 and not len(self._listed.rows):
            return each[0], True
        ends = [sum(end(t, axis=0) for t in terms) for terms in each for end in (np.min, np.max)]
        return [np.vstack([*ends, self._listed.values[:, : self._resources]])], False

    def set_levels(self, spends: Sequence[tuple[list[Floats], bool]]) -> None:
        """Cut the total into levels, given every block's `spends`."""
        weights = self.reads[: self._resources]
        terms = [table @ weights for tables, _ in spends for table in tables]
        complete = all(
            whole or not any((table @ weights).any() for table in tables)
            for tables, whole in spends
        )
        most = max(most_carried(c) * (1 + 2e-9) - c.demand.fixed for c in self._carriers)
        self.levels = levels_of(terms, complete, most)

    def spans(self) -> Spans:
        """The totals at which each option holds."""
        edges, listed = self.levels.edges, self._level_of < 0
        lows = np.where(listed, -np.inf, edges[self._level_of])
        return Spans(self.reads, lows, np.where(listed, np.inf, edges[self._level_of + 1]))

    def carried(self) -> Floats:
        """The greatest total that each option carries. It means nothing for a listed one."""
        return self.levels.highs.take(self._level_of) * (1 + 1e-11)

    @property
    def has_listed(self) -> bool:
        """Whether some of its options hold at any level."""
        return bool(len(self._listed.rows))

    def floors(self) -> tuple[Floats, Floats]:
        """Values of which some lie under any option that could win, and what each carries."""
        if self.dropped == math.inf:
            return self.table.values, self.carried()
        count = len(self.levels.lows)
        firsts = np.arange(0, count, math.ceil(count / _ROUGH_LEVELS))
        highs = self.levels.highs[np.append(firsts[1:], count) - 1] * (1 + 1e-11)
        spends = np.vstack([least_spend(c, self.levels.lows[firsts]) for c in self._carriers])
        values = np.pad(spends, ((0, 0), (0, len(self.reads) - self._resources)))
        carried = [*[highs] * len(self._carriers), np.zeros(len(self._listed.rows))]
        return np.vstack([values, self._listed.values]), np.concatenate(carried)

    def rough_terms(self) -> list[tuple[Floats, Floats]]:
        """For each cell of its first carrier, each count's values and about what it carries."""
        carrier, padding = self._carriers[0], ((0, 0), (0, len(self.reads) - self._resources))
        usable = _USABLE * carrier.capacities
        return [
            (np.pad(carrier.spends[cell], padding), usable[cell] * counts)
            for cell, counts in enumerate(carrier.counts)
        ]

    def unit_price(self, weights: Floats) -> float:
        """About the least that it pays, in a weighted sum of resources, for a unit of capacity."""
        return 0.0 if self.has_listed else min(least_unit_price(c, weights) for c in self._carriers)

    def extend(
        self,
        others: Tables,
        prices: Sequence[Price],
        bounds: Bounds,
        *,
        price_column: int | None,
        front: Floats | None,
        width: int,
    ) -> None:
        """Add the options that one more pass finds, and set `dropped`.

        Args:
            others: The other blocks' options.
            prices: The limited sums of resources, with the one to rank by first.
            bounds: The limits, with the value to beat among them.
            price_column: The resource of the first price, if all else being equal less of it wins.
            front: The price and loss of the designs found so far, if a front of those is sought.
            width: The most partial designs to hold.
        """
        losses = limited_losses(bounds, self.block.site.measures)
        column, sign = bounds.aims[0]
        in_price = column < self._resources and sign > 0
        if front is not None:  # one ranking lengthens a front, and the other fills its gaps
            in_price = self._passes % 2 == 1
        self._passes += 1
        reads = np.pad(self.reads, (0, len(others.values) - len(self.reads)))
        known = None if price_column is None else self._known(price_column)
        setting = Setting(others, reads, self.levels, prices, losses, in_price, known, front)
        dropped = math.inf
        for block, lift, carrier in self._sources:
            assert carrier is not None
            side = min(MOST_SIDE, 4 * min(block.option_count, 10**9) ** 0.3 + 2)
            side = int(min(side, math.sqrt(8e6 / len(carrier.counts))))
            rows, levels, bound = search_carrier(carrier, side, setting, width, self._work_limit)
            self._add(lift(rows), levels, bounds)
            dropped = min(dropped, bound)
        bounded = front is None and (in_price or column == losses[0][0])
        self.dropped = dropped if bounded or dropped == math.inf else -math.inf

    def _known(self, column: int) -> Known | None:
        """The options so far, if one that costs more and fails no less can be dropped."""
        if self._uppers.shape[1] > 1 or not self._has_uppers:
            return None
        return Known(self._level_of, self.table.values[:, column], self._uppers[:, 0])

    @property
    def _has_uppers(self) -> bool:
        return self.levels.are_points or self.block.promises.rises_with_totals

    def _add(self, rows: Ints, levels: Ints, bounds: Bounds) -> None:
        """Evaluate the options that are new, and drop those that others dominate."""
        old = len(self._level_of)
        rows, levels = np.vstack([self.table.rows, rows]), np.append(self._level_of, levels)
        first, _ = distinct_rows(np.column_stack([rows, levels]))  # this puts equal rows together
        new = first[first >= old]
        values = self._evaluated(rows[new], self.levels.lows[levels[new]])
        uppers = values[:, self._resources :].copy()
        if not self._has_uppers:
            values[:, self._resources :] = 0
        elif not self.levels.are_points:
            uppers = self._evaluated(rows[new], self.levels.highs[levels[new]])
            uppers = uppers[:, self._resources :]
        at = np.append(np.arange(old), new)
        table = OptionTable(rows[at], np.vstack([self.table.values, values]))
        levels, uppers = levels[at], np.vstack([self._uppers, uppers])
        kept = np.flatnonzero((table.values < WORKS).all(axis=1))
        if self.is_exact and len(kept):
            kept = kept[nondominated_within(bounds.all_keys(table.values[kept]), levels[kept])]
        self.table, self._level_of, self._uppers = table.only(kept), levels[kept], uppers[kept]

    def _evaluated(self, rows: Ints, totals: Floats) -> Floats:
        """The block's values where the total that it reads is as given."""
        shares = self.reads[: self._resources] / max(self.reads @ self.reads, 1)
        values = np.empty((len(rows), len(self.reads)))
        for some in chunks(len(rows), 1, cells=50_000):
            values[some] = own_values(self.block, rows[some], totals[some, None] * shares)
            self._work_limit.count(10 * len(values[some]))
        return clipped(values)
