"""The allowances that a search's limits, and the designs found so far, leave a tied block."""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from optarch.blocks.shortcuts import Carrier
from optarch.measures.base import Measure
from optarch.numerics.arrays import Floats, Ints
from optarch.numerics.dominance import TIE
from optarch.search.exact.bounds import WORKS, Bounds
from optarch.search.exact.relaxation import Tables
from optarch.search.exact.tied.allowance import Allowance, Axis
from optarch.search.exact.tied.branching import Branching, Ranking, Test
from optarch.search.exact.tied.levels import Levels
from optarch.search.exact.tied.rest import Rest
from optarch.search.exact.tied.shortfall import Shortfall
from optarch.search.exact.work_limit import WorkLimit

_MOST_TESTS = 6
_OPTIONS_A_ROW = 16
_OPTIONS_A_ROW_OF_A_FRONT = 64
_MOST_OPTIONS = 1_000_000
_TIE = TIE / 4  # a design that costs more must be better by this share


class Price(NamedTuple):
    """A weighted sum of a design's columns, and its limit."""

    weights: Floats
    own_weights: Floats
    """The same sum over the tied block's own values, which have no balances."""
    cap: float


class Known(NamedTuple):
    """Options of the block itself that are evaluated, with their losses at their levels' tops."""

    levels: Ints
    prices: Floats
    losses: Floats


class Setting(NamedTuple):
    """What surrounds a tied block in one pass."""

    others: Tables
    reads: Floats
    """The weight of each column in the total that the block reads."""
    levels: Levels
    prices: Sequence[Price]
    """The limited sums of resources, with the one to rank by first."""
    losses: Sequence[tuple[int, Measure, float]]
    """The column, the measure and the limit of each limited loss, with the one to rank by first."""
    in_price: bool
    """Whether the aim is to lower the first price, and not the first loss."""
    known: Known | None
    """Given if the first price and loss are all that tells the block's options apart."""
    front: Floats | None
    """Given if a front of the first price and loss is sought: those of the designs found so far."""


def limited_losses(bounds: Bounds, measures: Sequence[Measure]) -> list[tuple[int, Measure, float]]:
    """The losses that bound a tied block: the compared ones, or else one that must be finite."""
    found = [
        (column, measures[column - bounds.resources], float(cap))
        for (column, sign), cap in zip(bounds.aims, bounds.caps, strict=False)
        if column >= bounds.resources and sign > 0 and cap < np.inf
    ]
    found = [each for each in found if Shortfall.bounds(each[1])]
    return found[:1] + [each for each in found[1:] if each[2] < WORKS]


def search_carrier(
    carrier: Carrier, side: int, setting: Setting, width: int, work_limit: WorkLimit
) -> tuple[Ints, Ints, float]:
    """One pass over a carrier.

    Args:
        carrier: The block's structure.
        side: The number of cells along each side of the allowances' grids.
        setting: What surrounds the block.
        width: The most partial designs to hold.
        work_limit: Counts the work.

    Returns:
        The rows and levels of the options that could win, and a lower bound on the first price,
        or loss, of any design that was dropped for the width. It is infinite if none was.
    """
    pairs = list(itertools.product(setting.prices, setting.losses))[:_MOST_TESTS]
    makers = [_Maker(carrier, side, setting, price, loss, work_limit) for price, loss in pairs]
    lead = makers[0]
    order = np.argsort(lead.unit_prices, kind="stable").tolist()
    tests = [maker.test(order, maker is lead) for maker in makers]

    @cache
    def ranked() -> list[Test]:
        # Only a bound that rests on the limits alone says how good a dropped design could be.
        plain = setting.known is not None and setting.front is None
        more = [] if setting.in_price else tests[len(setting.losses) :: len(setting.losses)]
        return [lead.test(order, lead=False) if plain else tests[0], *more]

    options = width * (_OPTIONS_A_ROW if setting.front is None else _OPTIONS_A_ROW_OF_A_FRONT)
    ranking = Ranking(ranked, setting.in_price, min(options, _MOST_OPTIONS))
    branching = Branching(carrier, order, tests, ranking, width, work_limit)
    rows, levels = branching.run()
    cap = lead.price_cap if setting.in_price else lead.loss_cap
    return rows, levels, cap - branching.margin - 1e-15 * abs(cap)


def unit_prices(carrier: Carrier, weights: Floats) -> Floats:
    """For each cell, the price of a unit of capacity; -1 for a cell that has no capacity."""
    fullest = np.array([spend[-1] for spend in carrier.spends])
    carried = carrier.capacities * [max(counts[-1], 1) for counts in carrier.counts]
    prices = fullest @ weights[: fullest.shape[1]]
    each = np.full(len(prices), -1.0)
    np.divide(prices, carried, out=each, where=carried > 0)
    return each


def least_unit_price(carrier: Carrier, weights: Floats) -> float:
    """The lowest price above 0 at which a carrier's capacity comes; 0 if it is all free."""
    prices = unit_prices(carrier, weights)
    return float(prices[prices > 0].min()) if (prices > 0).any() else 0.0


class _Maker:
    """Makes the allowance for one price and one loss."""

    def __init__(
        self,
        carrier: Carrier,
        side: int,
        setting: Setting,
        price: Price,
        loss: tuple[int, Measure, float],
        work_limit: WorkLimit,
    ) -> None:
        self._side, self._setting, self._work_limit = side, setting, work_limit
        self._weights = price.own_weights[: carrier.spends[0].shape[1]]
        self._shortfall = Shortfall(carrier, loss[1], work_limit)
        self._prices = [spend @ self._weights for spend in carrier.spends]
        self._amounts = (carrier.demand.fixed + setting.levels.lows) * (1 - 1e-9)
        self.unit_prices = unit_prices(carrier, self._weights)
        values, starts, _ = setting.others
        self._rest = rest = Rest(
            price.weights @ values,
            setting.reads @ values,
            values[loss[0]],
            starts,
            1.2 * least_unit_price(carrier, self._weights),
        )
        self._most = float(sum(each.max() for each in self._prices))
        self._ranks_price = setting.in_price and price is setting.prices[0]
        # A limit that no design reaches stands in for none, so that margins can still be told.
        self.price_cap = min(price.cap, (self._most + max(rest.useful_price, 0)) * (1 + 1e-9))
        self.loss_cap = min(loss[2], (rest.most_loss + self._shortfall.scale) * (1 + 1e-9))

    def test(self, order: Sequence[int], lead: bool) -> Test:
        """The test. The `lead` one also draws on the designs and options that are known."""
        room = self.price_cap - self._rest.least_price
        top = room if self._ranks_price and self._setting.front is None else min(room, self._most)
        for count in (24, 24, self._side):  # rough grids find the prices that a fine one must span
            axis = Axis(0.0, max(top, 1e-290) * (1 + 1e-6) / count, count)
            losses = self._losses(axis, lead)
            top = axis.step * np.count_nonzero((losses >= 0).any(axis=0))
        self._work_limit.count(self._side**2 * sum(map(len, self._prices)) / 50)
        allowance = Allowance(self._shortfall, self._prices, axis, losses, self._amounts, order)
        return Test(allowance, self._weights, self.loss_cap)

    def _losses(self, axis: Axis, lead: bool) -> Floats:
        """The most loss that the block may have, by level and price."""
        setting, budgets = self._setting, self.price_cap - axis.points
        budgets += 1e-12 * abs(self.price_cap)
        losses = np.full((len(self._amounts), axis.size), -np.inf)
        highs = setting.levels.highs * (1 + 1e-12)
        alive = self._rest.least_loss(highs, budgets[:1])[:, 0] <= self.loss_cap
        alive &= self._amounts <= self._shortfall.ceiling(self._fullest())[0] * (1 + 1e-9)
        losses[alive] = self.loss_cap - self._rest.least_loss(highs[alive], budgets)
        self._work_limit.count(losses.size / 4)
        if lead and setting.front is not None and len(setting.front):
            losses[alive] = np.minimum(losses[alive], self._under_front(axis, highs[alive]))
        if lead and setting.known is not None:
            losses = np.minimum(losses, _under_known(setting.known, axis, len(losses)))
        return losses

    def _fullest(self) -> Ints:
        return np.array([[counts[-1] for counts in self._shortfall.carrier.counts]])

    def _under_front(self, axis: Axis, highs: Floats) -> Floats:
        """The most loss with which some spend on the other blocks escapes the front so far."""
        rest, front = self._rest, self._setting.front
        assert front is not None
        spends = np.linspace(rest.least_price, rest.useful_price, axis.size + 1)
        least = rest.least_loss(highs, spends[1:])
        totals = (spends[:-1, None] + axis.points) * (1 - 1e-9)
        to_beat = np.append(self.loss_cap, front[:, 1] * (1 - _TIE) - 1e-300)
        to_beat = np.where(totals > self.price_cap, -1, to_beat[front[:, 0].searchsorted(totals)])
        losses = np.full((len(highs), axis.size), -np.inf)
        for column, limits in zip(least.T, to_beat, strict=True):
            first = np.count_nonzero(column > limits[0])  # the bound falls as the level rises
            np.maximum(losses[first:], limits - column[first:, None], out=losses[first:])
        self._work_limit.count(losses.size * axis.size / 100)
        return losses


def _under_known(known: Known, axis: Axis, levels: int) -> Floats:
    """By level and price, a loss just under the least of any known option that is cheaper."""
    least = np.full((levels, axis.size + 2), np.inf)
    np.minimum.at(least, (known.levels, axis.cells(known.prices * (1 + 1e-9)) + 1), known.losses)
    return np.minimum.accumulate(least, axis=1)[:, :-2] * (1 - _TIE) - 1e-300
