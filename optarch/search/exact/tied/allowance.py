"""How likely a tied block may be to fall short, and still be part of a winning design."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optarch.numerics.arrays import Bools, Floats, Ints
from optarch.numerics.limits import check_clock
from optarch.numerics.probability import binomial
from optarch.search.exact.tied.shortfall import Shortfall, Staircases

_LIKELY = 0.6  # open cells are taken to have no more working units than they have this often
_ROUNDING = 1e-9  # of a grid cell


class Axis(NamedTuple):
    """Evenly spaced prices. Cell i holds those from point i up to the next."""

    start: float
    step: float
    size: int

    @property
    def points(self) -> Floats:
        """The least price in each cell."""
        return self.start + self.step * np.arange(self.size)

    def cells(self, prices: Floats) -> Ints:
        """The cell of each price; `size` for one beyond them all."""
        cells = np.clip((prices - self.start) / self.step, 0, self.size)
        return cells.astype(np.int64)


class Allowance:
    """The greatest chance to fall short that a design can afford, by its demand and its price.

    A design whose first cells are fixed is judged by a table that gives its open cells the best
    counts they could have. A design that fails the test cannot win, whatever is added to it.

    Args:
        shortfall: The block's units under the measure that is limited.
        prices: For each cell, the price of each of its counts.
        axis: The block's prices.
        losses: The most loss that the block may have, by level and by cell of `axis`. It never
            rises with the price, and is under 0 where nothing will do.
        amounts: For each level, the least that the block must carry there.
        order: The order in which the cells are fixed.
    """

    def __init__(
        self,
        shortfall: Shortfall,
        prices: Sequence[Floats],
        axis: Axis,
        losses: Floats,
        amounts: Floats,
        order: Sequence[int],
    ) -> None:
        self.shortfall, self.axis, self.amounts = shortfall, axis, amounts
        self.by_level = np.pad(losses / shortfall.scale, ((0, 0), (0, 1)), constant_values=-np.inf)
        self.by_level[self.by_level < 0] = -np.inf
        alive = np.flatnonzero(self.by_level[:, 0] >= 0)
        self._step = max(float(amounts[alive[-1]]) if len(alive) else 0, 1e-290) / axis.size
        # Row 0 stands for a state that is down, and row i + 1 for a demand of up to i steps.
        table = np.full((axis.size + 3, axis.size + 1), -np.inf)
        rows, firsts = np.unique(self._rows(amounts[alive]), return_index=True)
        table[rows] = np.maximum.reduceat(self.by_level[alive], firsts)
        self._tables = [np.maximum.accumulate(table, axis=0)]
        for cell in reversed(order[1:]):
            self._tables.append(self._opened(self._tables[-1], cell, prices[cell]))
        self._tables.reverse()

    def _rows(self, carried: Floats) -> Ints:
        rows: Floats = np.ceil(carried * ((1 + 1e-12) / self._step)) + 1
        return np.clip(rows, 0, self.axis.size + 2).astype(np.int64)

    def _opened(self, table: Floats, cell: int, prices: Floats) -> Floats:
        """The table for designs in which this cell, too, is still open.

        If at most j of the cell's units work with a chance P, then the other cells must carry the
        demand less j units, and may fall short of it 1/P times as often as the whole may.
        """
        carrier, result = self.shortfall.carrier, np.full(table.shape, -np.inf)
        steps = carrier.capacities[cell] / self._step * (1 + _ROUNDING)
        for count, price in zip(carrier.counts[cell].tolist(), prices.tolist(), strict=True):
            check_clock()
            if (shift := int(min(price / self.axis.step, 1e9) * (1 - _ROUNDING))) >= len(table[0]):
                continue
            source = table[:, shift:]
            at_most = np.cumsum(binomial(count, float(self.shortfall.unit_losses[cell])))
            if steps and (working := int(at_most.searchsorted(_LIKELY))) < count:
                _raise(result, np.minimum(source / at_most[working], 1), working * steps)
                source = np.where(source >= at_most[working], source, -np.inf)
            _raise(result, source, count * steps)
        return result

    def at_best(self, depth: int, carried: Floats, prices: Floats) -> Floats:
        """The allowance of designs with `depth` + 1 fixed cells that carry at most this much."""
        table = self._tables[depth]
        allowed: Floats = table.take(self._rows(carried) * len(table[0]) + self.axis.cells(prices))
        return allowed

    def judge(self, depth: int, stairs: Staircases, prices: Floats) -> tuple[Bools, Bools, Floats]:
        """Test partial designs by their likely states.

        Returns:
            Whether each passes; whether it would even if all its omitted states fell short; and
            the greatest allowance at which it passes.
        """
        allowed, short = self.at_best(depth, stairs.carried, prices[:, None]), stairs.short
        sure = np.asarray((short + stairs.omitted[:, None] <= allowed).any(axis=1))
        passing = np.where(short <= allowed, allowed, -1).max(axis=1)
        return passing >= 0, sure, passing

    def margins(self, depth: int, stairs: Staircases, prices: Floats, in_price: bool) -> Floats:
        """The most by which each partial design can stay under the limit on loss, or on price."""
        rows = self._rows(stairs.carried)
        each = self._margins(self._tables[depth], rows, stairs.short, prices[:, None], in_price)
        margins: Floats = each.max(axis=1)
        return margins

    def level_margins(self, levels: Ints, short: Floats, prices: Floats, in_price: bool) -> Floats:
        """As `margins`, for whole rows that each stand at one level."""
        return self._margins(self.by_level, levels, short, prices, in_price)

    def _margins(
        self, table: Floats, rows: Ints, short: Floats, prices: Floats, in_price: bool
    ) -> Floats:
        starts = rows * len(table[0])
        if not in_price:
            allowed: Floats = table.take(starts + self.axis.cells(prices))
            return (allowed - short) * self.shortfall.scale
        passed = np.zeros(rows.shape, dtype=np.int64)  # how many cells pass, found by bisection
        for power in reversed(range(self.axis.size.bit_length())):
            tried = np.minimum(passed + 2**power, self.axis.size)
            passed = np.where(table.take(starts + tried - 1) >= short, tried, passed)
        return np.where(passed > 0, self.axis.start + passed * self.axis.step - prices, -np.inf)

    def short_by_level(self, stairs: Staircases) -> Floats:
        """Each design's chance to fall short of each level; infinite where it cannot meet it."""
        count, width = len(stairs.carried), len(self.amounts) + 1
        met = self.amounts.searchsorted(stairs.carried * (1 + 1e-12), side="right")
        at = met + width * np.arange(count)[:, None]
        tally = np.bincount(at.ravel(), stairs.chances.ravel(), count * width).reshape(count, width)
        short = np.cumsum(tally[:, :-1], axis=1) * (1 - 1e-12)
        return np.where(np.arange(width - 1) < met[:, -1:], short, np.inf)


def _raise(target: Floats, source: Floats, steps: float) -> None:
    """Raise the target to the source as seen from a demand that is so many steps lower."""
    shift = math.ceil(min(steps, len(source) - 2))
    kept, width = len(source) - shift, source.shape[1]
    np.maximum(target[1:kept, :width], source[1 + shift :], out=target[1:kept, :width])
    np.maximum(target[kept:, :width], source[-1], out=target[kept:, :width])
