"""Lower bounds on what the places will cost, before all replicas are placed."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from optarch.kinds.deployment.keys import LEEWAY
from optarch.kinds.deployment.layout import Grid, Layout
from optarch.numerics.arrays import Bools, Floats, Ints

_MOST_SIZES = 4  # of replica, that each give a valuation
_MOST_ROOMS = 300
_ROUNDING = 1e-7  # of a spot's room


class Tier(NamedTuple):
    """The spots at one depth that can hold replicas, of which no two overlap."""

    spots: Ints
    prices: Floats
    inside: Bools
    """The parts that cannot run outside them."""
    most: Ints
    """The most replicas of each part that one of them can hold."""


class _Knapsack(NamedTuple):
    """The most that replicas within some room are worth, by several ways to value them.

    Any valuation bounds a packing. Those here are a replica's size, whether it reaches some size,
    and the size with large ones rounded up and small ones down.
    """

    values: Floats  # [part, valuation]
    rooms: Floats  # rising; none if there are too many, and then only the size is valued
    best: Floats  # [room, valuation]

    def worth(self, rooms: Floats) -> Floats:
        if not len(self.rooms):
            return rooms[..., None]
        return self.best[np.searchsorted(self.rooms[1:], rooms * LEEWAY, side="right")]


@lru_cache(maxsize=1024)
def _knapsack(items: tuple[tuple[float, int], ...], room: float) -> _Knapsack:
    """`items` holds each part's size, and how many of it one spot may hold."""
    sizes = np.array([size for size, _ in items])
    steps = np.unique(sizes)[-_MOST_SIZES:]
    rounded = [
        np.where(sizes + step > room, room, sizes * (sizes >= step))
        for step in steps[2 * steps <= room]
    ]
    values = np.column_stack([sizes, sizes[:, None] >= steps, *rounded])
    rooms, best = np.zeros(1), np.zeros((1, values.shape[1]))
    for (size, most), value in zip(items, values, strict=True):
        for _ in range(int(min(most, room / size))):
            fits = rooms + size <= room * LEEWAY
            rooms = np.concatenate([rooms, rooms[fits] + size])
            order = np.argsort(rooms, kind="stable")
            best = np.maximum.accumulate(np.vstack([best, best[fits] + value])[order])
            rooms, first = np.unique(rooms[order][::-1], return_index=True)
            best = best[::-1][first]
            if len(rooms) > _MOST_ROOMS:
                return _Knapsack(sizes[:, None], rooms[:0], best[:0])
    return _Knapsack(values, rooms, best)


class PriceFloors:
    """A replica that waits needs room in each tier. What the bought spots lack must be bought."""

    def __init__(self, layout: Layout) -> None:
        self.layout, tree = layout, layout.tree
        prices = layout.place_prices.prices.copy()
        prices[layout.place_prices.owned > 0, :1] = 0
        self.prices: Floats = prices[tree.places]
        self.holds = [layout.holds(limit) for limit in layout.limits]
        depths, hosts = np.array(tree.depths), layout.most > 0
        carries = tree.within[hosts.any(axis=0)].any(axis=0)
        self.tiers = []
        for depth in np.unique(depths[carries]):
            spots = np.flatnonzero(carries & (depths == depth))
            inside = np.count_nonzero(hosts[:, depths < depth], axis=1) == 0
            most = (layout.most @ tree.within[:, spots]).max(axis=1)
            self.tiers.append(Tier(spots, self.prices[spots], inside, most))
        self.shares = self._shares()
        """[part, spot]: the share of the spot's tightest room that a replica in it takes."""

    def _shares(self) -> Floats:
        shares = np.zeros(self.layout.most.shape)
        for limit, holds in zip(self.layout.limits, self.holds, strict=True):
            if limit.is_room:
                own = limit.uses[:, None] / np.where(holds > 0, holds, np.inf)
                shares = np.where(own.sum(axis=0) > shares.sum(axis=0), own, shares)
        return shares

    def rents(self) -> Floats:
        """[part, resource]: the least that a replica's shares of its spots are worth."""
        within, rents = self.layout.tree.within.astype(float), []
        for shares, most in zip(self.shares, self.layout.most, strict=True):
            each = (within @ (shares[:, None] * self.prices))[most > 0]
            rents.append(each.min(axis=0) if len(each) else 0 * self.prices[0])
        return np.array(rents)

    def floors(self, grid: Grid) -> Floats:
        """The least that each design can come to; infinite if what waits cannot fit.

        Each service is either placed as a whole, or waits as a whole.
        """
        layout, floors = self.layout, self.layout.spend(grid)
        if not grid[:, :, -1].any():
            return floors
        bought = layout.bought(grid)
        used = [limit.used(grid) if limit.is_room else None for limit in layout.limits]
        for tier in self.tiers:
            waiting, has = grid[:, :, -1] * tier.inside.astype(float), bought[:, tier.spots]
            present, extra = waiting.any(axis=0), _Extra(tier, has)
            extra.count = (waiting.any(axis=1) & ~has.any(axis=1)).astype(float)
            for limit, every, taken in zip(layout.limits, self.holds, used, strict=True):
                parts, holds = np.flatnonzero(present & (limit.uses > 0)), every[tier.spots]
                if not len(parts) or np.isinf(holds).any():
                    continue
                if taken is None:
                    holds = np.floor(holds)
                    extra.cover(waiting @ limit.uses - has @ holds, holds)
                    continue
                items = zip(limit.uses[parts].tolist(), tier.most[parts].tolist(), strict=True)
                sack = _knapsack(tuple(items), float(holds.max()))
                free = sack.worth((holds - taken[:, tier.spots]) * has).sum(axis=1)
                lacking = waiting[:, parts] @ sack.values - free
                for each, own in zip(lacking.T, sack.worth(holds).T, strict=True):
                    extra.cover(each, own)
            floors += extra.price()
        return floors


class _Extra:
    """The spots of one tier that each design has yet to buy."""

    def __init__(self, tier: Tier, bought: Bools) -> None:
        self._prices, self._unbought = tier.prices, (~bought).astype(float)
        self.count = np.zeros(len(bought))
        self._worth = np.zeros((len(bought), tier.prices.shape[1]))
        self._hopeless = np.zeros(len(bought), dtype=bool)

    def cover(self, lacking: Floats, holds: Floats) -> None:
        """They must hold what is lacking, where each spot holds so much."""
        lacking = lacking - _ROUNDING * holds.max()
        self._hopeless |= lacking > self._unbought @ holds
        if (useful := holds > 0).any():
            np.maximum(self.count, np.ceil(lacking / holds.max()), out=self.count)
            rates = (self._prices[useful] / holds[useful, None]).min(axis=0)
            np.maximum(self._worth, lacking[:, None] * rates, out=self._worth)

    def price(self) -> Floats:
        price: Floats = np.maximum(self._worth, self.count[:, None] * self._prices.min(axis=0))
        price[self._hopeless] = np.inf
        return price
